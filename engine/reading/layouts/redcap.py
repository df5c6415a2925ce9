"""REDCap's raw and label exports."""

import re
from collections.abc import Sequence
from dataclasses import replace

from engine.reading.keys import could_be_record_id
from engine.reading.names import squashed
from engine.reading.system_rules import PLAIN, SystemRules, Top
from engine.reading.table import Column

_MISSING = "NI|INV|UNK|NASK|ASKU|NAV|NAVU|MSK|NP|OTH"
_OWN_COLUMN = re.compile(r"redcap_\w+|\w+_complete", re.IGNORECASE)
_OWN_LABELS = frozenset(("complete?", "repeat instrument", "survey identifier"))


def _is_raw(top: Top) -> bool:
    return any(name.casefold() == "record_id" or _OWN_COLUMN.fullmatch(name) for name in top.names)


def _is_labelled(top: Top) -> bool:
    lower = {name.casefold() for name in top.names}
    return bool(lower & _OWN_LABELS) or {"record id", "event name"} <= lower


def _record_id(columns: Sequence[Column]) -> Column | None:
    """REDCap puts the record's ID first, under any name. A rearranged file has no such promise."""
    first, *others = columns
    names = [column.name for column in columns]
    is_export = any(map(_OWN_COLUMN.fullmatch, names)) or _is_labelled(Top(names))
    if not is_export and any(squashed(column.name) == "recordid" for column in others):
        return None
    is_form_status = first.name.casefold().endswith("_complete")
    return first if not is_form_status and could_be_record_id(first, columns) else None


RAW = SystemRules(
    "REDCap raw export",
    survey_tool=True,
    has_dictionary=True,
    redcap_import=True,
    form_keys=("redcaprepeatinstrument", "repeatinstrument"),
    matches=_is_raw,
    marks_header=lambda top: "redcapeventname" in top.plain,
    person=_record_id,
    own_visits=True,
    # A label export writes the code in brackets after its meaning. A bare NA is no answer
    # in any file, so it is not marked here.
    missing_words=re.compile(rf"{_MISSING}|[^()]+ \((NA|{_MISSING})\)"),
)
LABELS = replace(
    RAW,
    name="REDCap label export",
    holds_words=True,
    redcap_import=False,
    matches=_is_labelled,
)


def with_dictionary(system: SystemRules, holds_labels: bool) -> SystemRules:
    """A file that a REDCap dictionary describes is a REDCap export, unless it is another's."""
    if system not in (PLAIN, RAW):
        return system
    return LABELS if holds_labels else RAW
