"""A visit's name as a person would write it."""

import re

# REDCap ends each event's name with its arm: "month_6_arm_1", or "Month 6 (Arm 1: Drug)".
_ARM = re.compile(r"_arm_(\d+)[a-z]?$| \((Arm \d+: .*)\)$")


def visit_words(label: str) -> str:
    """For a label that was part of a column's name: "6 months" for "6_months"."""
    return label.replace("_", " ").strip() or label


def without_arm(name: str) -> str:
    return _ARM.sub("", name)


def event_words(name: str) -> tuple[str, str]:
    """The visit and the arm: "month 6" and "Arm 1". Any other name stays, and has no arm."""
    if not (found := _ARM.search(name)):
        return name, ""
    return visit_words(without_arm(name)), found[2] or f"Arm {found[1]}"


def event_in_words(name: str) -> str:
    """With its arm: "month 6 arm 1". Any other name stays."""
    return visit_words(name) if _ARM.search(name) else name
