"""Moved."""

from engine.linking.arithmetic.agreement import *  # noqa: F403
