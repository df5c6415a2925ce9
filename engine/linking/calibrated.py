"""Moved."""

from engine.linking.evidence.calibrated import *  # noqa: F403
