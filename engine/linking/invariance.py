"""Moved."""

from engine.linking.arithmetic.invariance import *  # noqa: F403
