"""A visit's name as a person would write it."""

import re


def visit_words(label: str) -> str:
    """For a label that was part of a column's name: "6 months" for "6_months"."""
    return label.replace("_", " ").strip() or label


def without_arm(name: str) -> str:
    """REDCap ends each event's name with its arm: "month_6_arm_1", or "Month 6 (Arm 1: Drug)"."""
    return re.sub(r"_arm_\d+[a-z]?$| \(Arm \d+: .*\)$", "", name)
