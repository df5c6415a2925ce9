"""Qualtrics exports, current and legacy. Only the first header row is always in English."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from engine.reading import messages
from engine.reading.names import squashed
from engine.reading.numbers import parse_number
from engine.reading.system_rules import SystemRules, Top
from engine.reading.table import Column, RowWarning, Table

_OWN = frozenset(("responseid", "recordeddate", "distributionchannel", "durationinseconds"))
_ALWAYS_DIGITS = ("startdate", "enddate", "recordeddate", "progress", "durationinseconds")
_LEGACY_STATUS = 6  # the position of V7
# Each kind of response that no participant gave: its bit in a numeric Status, and its word in a
# worded Status or in DistributionChannel.
_NOT_PARTICIPANTS = (
    (1, "preview", messages.PREVIEW_RESPONSE),
    (2, "test", messages.TEST_RESPONSE),
    (8, "spam", messages.SPAM_RESPONSE),
)


def _is_response_id(text: str) -> bool:
    return text.startswith("R_")


def _is_legacy(top: Top) -> bool:
    return list(top.names[:3]) == ["V1", "V2", "V3"]


def _is_current(top: Top) -> bool:
    return "startdate" in top.plain and bool(top.plain & _OWN)


def _described(top: Top) -> int:
    for count, row in reversed(list(enumerate(top.below, start=1))):
        if any(text.startswith('{"ImportId"') for text in row):
            return count
    ids = top.under("responseid") or top.under("v1")
    if ids and "responseid" in map(squashed, top.below[0]):
        return 1
    if not top.below or any(map(_is_response_id, top.below[0])):
        return 0
    numeric = [text for name in _ALWAYS_DIGITS for text in top.under(name)[:1] if text]
    if numeric and _is_current(top):
        return int(not re.search(r"\d", "".join(numeric)))
    has_number = any(parse_number(text) is not None for text in top.below[0])
    return int(len(ids) > 1 and bool(ids[0]) and _is_response_id(ids[1]) and not has_number)


def _renamed(names: Sequence[str], descriptions: Sequence[str]) -> list[str]:
    """The legacy export heads its own columns V1, V2, ... and names them in the second row."""
    return [
        description if description and re.fullmatch(r"V([1-9]|10)", name) else name
        for name, description in zip(names, descriptions, strict=True)
    ]


def _response_id(columns: Sequence[Column]) -> Column | None:
    named = next((column for column in columns if squashed(column.name) == "responseid"), None)
    return named or (columns[0] if any(map(_is_response_id, columns[0].texts)) else None)


def _not_participants(table: Table) -> Iterator[RowWarning]:
    status = table.find("Status")
    if status is None and _is_legacy(Top(table.top_rows[table.header_row - 1])):
        status = next((each for each in table.columns if each.position == _LEGACY_STATUS), None)
    columns = [column for column in (status, table.find("DistributionChannel")) if column]
    for bit, word, message in _NOT_PARTICIPANTS:
        marked = np.zeros(len(table), dtype=bool)
        for column in columns:
            says = [
                bool(int(parse_number(text) or 0) & bit) or word in text.casefold().split()
                for text in column.texts
            ]
            marked |= np.array(says)[column.indices]
        if marked.any():
            yield RowWarning(message, np.flatnonzero(marked), is_nobody=True)


EXPORT = SystemRules(
    "Qualtrics export",
    survey_tool=True,
    numbers_responses=True,
    matches=lambda top: _is_current(top) or _described(top) > 0,
    marks_header=lambda top: (
        ("ResponseId" in top.names and len(top.names) > 1)
        or ("StartDate" in top.names and _is_current(top))
        or _is_legacy(top)
    ),
    described=_described,
    renamed=_renamed,
    person=_response_id,
    row_warnings=_not_participants,
)
