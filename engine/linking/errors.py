"""Moved."""

from engine.linking.evidence.errors import *  # noqa: F403
