"""The columns by which REDCap finds a row's place. An ID that it does not know makes a record."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from engine.arrays import Flags
from engine.problems import Problem, Refusal
from engine.reading.keys import group_rows
from engine.reading.messages import ID_SHORTENED
from engine.reading.table import Column, Table
from engine.reports.redcap import messages

EVENT, REPEATED_FORM, INSTANCE = (
    "redcap_event_name",
    "redcap_repeat_instrument",
    "redcap_repeat_instance",
)
_RAW_KEY = re.compile(r"[a-z0-9_]*")
_CHANGED_IDS = {
    "a date": re.compile(
        r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d.*|\d\d?[./]\d\d?[./](19|20)\d\d|\d\d?/\d\d?/\d\d"
        # Day and month, as Excel abbreviates them in other European languages.
        r"|\d\d?[-./] ?(janv|ene|gen|févr|fev|mrz|mär|mars|mrt|avr|abr|mai|mag|mei|juin|giu|juil"
        r"|lug|août|ago|sept|set|okt|ott|out|dez|déc|dic)\.?",
        re.IGNORECASE,
    ),
    "a number in scientific notation": re.compile(r"\d([.,]\d+)?[eE]\+\d+"),
    "a formatted number": re.compile(r"\d+[.,]00?|[1-9]\d{0,2}(,\d{3})+"),
    "an error": re.compile(r"#+|#[A-Z/0]+[!?]|#N/A"),
}
_ISO_DATE = re.compile(r"(19|20)\d\d-(0[1-9]|1[0-2])-[0-3]\d")
_THREE_NUMBERS = re.compile(r"\d{4}-\d+-\d+")
_LONG_ID = 5  # digits; shorter numbers of mixed length are usual, as REDCap counts records itself


def is_raw_export(table: Table) -> bool:
    # Through the API, raw headers can come with labels in the cells: "Visit 1".
    texts = [text for column in _event_columns(table) for text in column.texts]
    return table.system.redcap_import and all(map(_RAW_KEY.fullmatch, texts))


def key_columns(table: Table, defined: Sequence[str]) -> list[Column]:
    """The record ID, then the event and repeat columns. `defined` are the dictionary's fields."""
    if not is_raw_export(table):
        raise messages.KEYS_MISSING.refusal()
    others = _event_columns(table)
    record = table.column(table.key_columns[0]) if table.key_columns else None
    name = record.name.lower() if record else ""
    if (
        record is None
        or record in others
        or not _RAW_KEY.fullmatch(name)
        or not (record is table.columns[0] or name == "record_id" or name in defined[:1])
        or name in defined[1:]
    ):
        raise messages.RECORD_ID_UNKNOWN.refusal(column=table.columns[0].name)
    _require_unchanged(table, record)
    return [record, *others]


def require_one_row_each(table: Table, keys: Sequence[Column], written: Flags) -> None:
    """Refuse unless each written row has a place in REDCap, which no other row has."""
    groups, firsts = group_rows(keys)
    repeats = firsts[groups] != np.arange(len(groups))
    form, instance = (filled(table.find(name), len(table)) for name in (REPEATED_FORM, INSTANCE))
    faults = {
        "has no ID": written & ~filled(keys[0], len(table)),
        "repeats an earlier row's record and event": repeats & np.isin(groups, groups[written]),
        "is of a repeating form but has no instance number": written & form & ~instance,
    }
    if (event := table.find(EVENT)) and any(event.texts):
        faults["has no event"] = written & ~filled(event, len(table))
    for fault, rows in faults.items():
        if rows.any():
            place = table.place(int(rows.argmax()), keys[0])
            raise messages.KEYS_AMBIGUOUS.refusal(place, fault=fault)


def lost_zeros(table: Table, record: Column) -> Iterator[Problem]:
    """12 may once have been 0012. The file cannot prove it, so a sign of it is only a warning."""
    numbers = [text for text in record.texts if text.isdecimal()]
    if not numbers:
        return
    padded = [text for text in numbers if len(text) > 1 and text[0] == "0"]
    usual, count = Counter(map(len, padded or numbers)).most_common(1)[0]
    is_fixed = bool(padded) or (usual >= _LONG_ID and 2 * count > len(numbers))
    if is_fixed and (short := next((text for text in numbers if len(text) < usual), "")):
        yield messages.ID_SHORT(table.place(_first_row(record, short), record))
    elif table.sheets and not padded:
        yield messages.IDS_FROM_WORKBOOK(table.place(0, record))


def filled(column: Column | None, rows: int) -> Flags:
    """Where the column holds a value. One that the export lacks holds none."""
    if column is None:
        return np.zeros(rows, dtype=bool)
    holds = [bool(text) and text not in column.missing_codes for text in column.texts]
    return np.asarray(np.array(holds, dtype=bool)[column.indices])


def _event_columns(table: Table) -> list[Column]:
    return [column for name in (EVENT, REPEATED_FORM, INSTANCE) if (column := table.find(name))]


def _require_unchanged(table: Table, record: Column) -> None:
    """One changed ID casts doubt on all: the same program has taken the zeros off others."""
    # 2024-01-15 is a date among other IDs, and a project's own pattern where all are like it.
    is_mixed = not all(map(_THREE_NUMBERS.fullmatch, filter(None, record.texts)))
    for text in record.texts:
        if text in record.date_texts or (is_mixed and _ISO_DATE.fullmatch(text)):
            raise _changed(table, record, _first_row(record, text), "a date")
        for kind, pattern in _CHANGED_IDS.items():
            if pattern.fullmatch(text):
                raise _changed(table, record, _first_row(record, text), kind)
    for warning in table.row_warnings:
        if warning.code == ID_SHORTENED.code:
            raise _changed(table, record, int(warning.rows[0]), "a number that ends in zeros")


def _changed(table: Table, record: Column, row: int, kind: str) -> Refusal:
    return messages.IDS_CHANGED.refusal(table.place(row, record), kind=kind)


def _first_row(column: Column, text: str) -> int:
    return int(np.argmax(column.indices == column.texts.index(text)))
