"""Moved."""

from engine.linking.methods.details import *  # noqa: F403
