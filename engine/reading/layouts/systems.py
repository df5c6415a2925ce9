"""Recognising the system that exported a file."""

from collections.abc import Sequence

from engine.reading.layouts import cdisc, healthmeasures, nda, qualtrics, rave, redcap
from engine.reading.system_rules import PLAIN, SystemRules, Top

# The first that matches is taken, so those with the plainest marks come first.
SYSTEMS = (
    cdisc.QS,
    healthmeasures.TOOLBOX_ITEMS,
    healthmeasures.ITEMS,
    healthmeasures.SERVICE_OUTPUT,
    healthmeasures.TOOLBOX_SCORES,
    qualtrics.EXPORT,
    nda.DOWNLOAD,
    nda.SUBMISSION,
    healthmeasures.SERVICE_INPUT,
    rave.EXPORT,
    redcap.RAW,
    redcap.LABELS,
)


def names_export(names: Sequence[str]) -> bool:
    """Whether a row is the header of an export in which other rows can pass for one."""
    top = Top(names)
    return any(system.marks_header(top) for system in SYSTEMS)


def find_system(top: Top) -> SystemRules:
    return next((system for system in SYSTEMS if system.matches(top)), PLAIN)
