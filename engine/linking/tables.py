"""Moved."""

from engine.linking.arithmetic.tables import *  # noqa: F403
