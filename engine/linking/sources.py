"""Moved."""

from engine.linking.design.sources import *  # noqa: F403
