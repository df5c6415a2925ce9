"""Moved."""

from engine.linking.arithmetic.raw_rule import *  # noqa: F403
