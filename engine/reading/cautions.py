"""What a finished table says against its own cells and rows."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.problems import Problem
from engine.reading import messages
from engine.reading.sheet import SPREADSHEET_DIGITS, Sheet
from engine.reading.system_rules import SystemRules
from engine.reading.table import UNCALCULATED, RowWarning, Table

_SCIENTIFIC = re.compile(r"\n(\d(?:[.,]\d+)?[eE]\+\d+)\n")


def with_cautions(table: Table, sheet: Sheet, system: SystemRules) -> Table:
    """The table with its row warnings, each of which is also one problem of the file."""
    warnings = (*system.row_warnings(table), *_shortened_ids(table, sheet))
    summaries = (
        each.message(table.place(int(each.rows[0]))).between(
            after=f" ({len(each.rows):,} rows in all)" * (len(each.rows) > 1)
        )
        for each in warnings
    )
    problems = (*table.problems, *_uncalculated(table), *_rounded_ids(table), *summaries)
    return replace(table, problems=problems, row_warnings=warnings)


def _shortened_ids(table: Table, sheet: Sheet) -> Iterator[RowWarning]:
    """Long IDs that all end in zeros have been through a spreadsheet as numbers."""
    if not table.key_columns:
        return
    person = table.column(table.key_columns[0])
    if max(map(len, person.texts)) <= SPREADSHEET_DIGITS:
        return
    is_text_file = sheet.line_lengths is not None
    long = {
        number: text
        for number, text in enumerate(person.texts)
        if text.isdecimal()
        and len(text.lstrip("0")) > SPREADSHEET_DIGITS
        and (is_text_file or text.lstrip("0") in sheet.long_numbers)
    }
    if long and all(len(text.strip("0")) <= SPREADSHEET_DIGITS for text in long.values()):
        yield RowWarning(messages.ID_SHORTENED, np.flatnonzero(np.isin(person.indices, list(long))))


def _rounded_ids(table: Table) -> list[Problem]:
    if not table.key_columns:
        return []
    person = table.column(table.key_columns[0])
    lines = "\n".join(["", *person.texts, ""])
    found = _SCIENTIFIC.search(lines) if "+" in lines else None
    if found is None or found[1] not in person.texts:
        return []
    row = int(np.argmax(person.indices == person.texts.index(found[1])))
    return [messages.ID_ROUNDED(table.place(row, person))]


def _uncalculated(table: Table) -> Iterator[Problem]:
    for column in table.columns:
        if table.sheets and UNCALCULATED in column.texts:
            rows = np.flatnonzero(column.indices == column.texts.index(UNCALCULATED))
            yield messages.FORMULA_UNCALCULATED(table.place(int(rows[0]), column), count=len(rows))
