"""Moved."""

from engine.linking.evidence.comparison import *  # noqa: F403
