"""From a sheet as found to a table of named columns and people's rows."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Integers
from engine.problems import Place, Problem
from engine.reading import messages
from engine.reading.cautions import with_cautions
from engine.reading.dictionary import Dictionary, apply_dictionary, dictionary_columns
from engine.reading.headers import Header, Recogniser, choose_header, column_names
from engine.reading.headings import read_headings
from engine.reading.keys import key_columns, visit_columns
from engine.reading.layouts import redcap
from engine.reading.layouts.long_format import one_row_per_assessment
from engine.reading.layouts.long_signs import long_columns, sittings_within
from engine.reading.layouts.systems import find_system
from engine.reading.names import distinct_names
from engine.reading.options import LongColumns, ReadOptions
from engine.reading.rows import (
    check_line_lengths,
    rows_above,
    skipped,
    without_notes,
    without_repeated_headers,
)
from engine.reading.sheet import Book, Sheet
from engine.reading.stand_ins import note_stand_ins
from engine.reading.system_rules import MAPPED, SystemRules, Top
from engine.reading.table import MISALIGNED, Column, Table

_PREVIEW_ROWS = 30
_ROWS_SAMPLED = 200


def build_table(
    book: Book, options: ReadOptions, recognises: Recogniser, dictionary: Dictionary | None
) -> Table:
    long = options.long

    def is_known(name: str) -> bool:
        if long and name in (long.person, long.item, long.answer):
            return True
        fields = dictionary.fields_for(name) if dictionary else ()
        return recognises(name) or any(recognises(field.variable) for field in fields)

    header, problems = choose_header(book, options.header_row, is_known)
    sheet = header.sheet
    title, groups = read_headings(sheet, header.row)
    system, described, columns = _read_header(header, book, groups)
    note_stand_ins({column.name: column.stand_in for column in columns if column.stand_in})
    if long:
        system = replace(MAPPED, missing_words=system.missing_words)

    def find_keys(columns: Sequence[Column]) -> tuple[str, ...]:
        if long:
            return _stated_keys(columns, long, header)
        return key_columns(columns, system, is_known)

    problems += rows_above(header)
    problems += skipped(messages.DESCRIPTIONS_SKIPPED, sheet, described)
    if book.names_variables:
        rows = np.arange(1, len(sheet))
    else:
        rows, row_problems, sheet = _data_rows(header, described, columns, find_keys)
        problems += row_problems
    _require_rows(rows, header)
    columns = _filled(columns, sheet, rows)
    if dictionary:
        columns, holds_labels, dictionary_problems = apply_dictionary(columns, dictionary)
        problems += dictionary_problems
        system = redcap.with_dictionary(system, holds_labels)
    keys = find_keys(columns)
    seen, is_turned = (None, False) if system.item_rows else long_columns(columns, keys, is_known)
    if seen:
        note = messages.READ_AS_LONG if is_turned else messages.MAY_BE_LONG
        problems.append(note(person=seen.person, item=seen.item, answer=seen.answer))
    if is_turned:
        long, system = seen, replace(MAPPED, missing_words=system.missing_words)
        keys = find_keys(columns)
    columns = [_merged_down(c, sheet, rows) if c.name in keys else c for c in columns]
    table = Table(
        tuple(c if c.name in keys else _with_missing_words(c, system) for c in columns),
        # Statistics programs number their cases, and have no header row to count.
        rows if book.names_variables else rows + 1,
        sheet=sheet.name,
        sheets=book.sheet_names,
        header_row=header.row + 1,
        top_rows=tuple(
            tuple(header.sheet.row(row))
            for row in range(min(len(sheet), header.row + _PREVIEW_ROWS))
        ),
        title=title,
        system=system,
        key_columns=keys,
        found_long=seen if is_turned else None,
        how_read=(*book.how_read, ("Layout", system.name)),
        problems=(*book.problems, *problems),
    )
    if system.item_rows is not None:
        table = one_row_per_assessment(table, system.item_rows, long, is_known)
    return with_cautions(table, sheet, system)


def _stated_keys(columns: Sequence[Column], long: LongColumns, header: Header) -> tuple[str, ...]:
    """Where the user names no visit, those found keep two visits from being merged into one."""
    table = Table(
        tuple(columns), np.zeros(0, np.int32), sheet=header.sheet.name, header_row=header.row + 1
    )
    person, item, answer = map(table.column, (long.person, long.item, long.answer))
    others = [column for column in columns if column not in (item, answer)]
    visits = [table.column(name).name for name in long.visits]
    keys = (person.name, *(visits or visit_columns(others, MAPPED, person)))
    return (*keys, *sittings_within([*map(table.column, keys)], others))


def _with_missing_words(column: Column, system: SystemRules) -> Column:
    """Mark the words that the system writes for a missing answer. Never a number."""
    if system.missing_words is None:
        return column
    words = set(filter(system.missing_words.fullmatch, column.texts)).difference(
        column.value_labels
    )
    return replace(column, missing_codes=column.missing_codes | words)


def _read_header(
    header: Header, book: Book, groups: Sequence[str]
) -> tuple[SystemRules, list[int], list[Column]]:
    """The system, the rows that describe the columns, and the columns, still without cells."""
    sheet = header.sheet
    written, names = column_names(header)
    if dictionary_columns(written):
        raise messages.DICTIONARY_AS_DATA.refusal()
    below = sheet.filled_rows[sheet.filled_rows > header.row][:2].tolist()
    above = sheet.row(header.row - 1) if header.row else []
    top = Top(written, above, [sheet.row(row) for row in below])
    system = find_system(top)
    count = 0 if book.names_variables else system.described(top)
    if count:
        written = system.renamed(written, top.below[0])
        names = distinct_names(system.renamed(names, top.below[0]))
    labels = dict(enumerate(top.below[0])) if count else book.labels
    columns = [
        Column(
            name,
            (),
            np.zeros(0, dtype=np.int32),
            position,
            header=written[position] if written[position] != name else "",
            value_labels=book.value_labels.get(position, {}),
            missing_codes=book.missing_codes.get(position, frozenset()),
            label=labels.get(position, ""),
            group=groups[position],
            stand_in=f"column {position + 1}" if header.is_overruled else "",
        )
        for position, name in enumerate(names)
        if written[position] or sheet.cells[header.row :, position].any()
    ]
    return system, below[:count], columns


def _data_rows(
    header: Header,
    described: Sequence[int],
    columns: Sequence[Column],
    find_keys: Callable[[Sequence[Column]], tuple[str, ...]],
) -> tuple[Integers, list[Problem], Sheet]:
    """The rows that may be people, and the sheet with the cells of slipped rows struck out."""
    sheet = header.sheet
    first = max([header.row, *described]) + 1
    rows = sheet.filled_rows[sheet.filled_rows >= first]
    rows, problems = without_repeated_headers(header, rows, described)
    _require_rows(rows, header)
    sample = _filled(columns, sheet, rows[:_ROWS_SAMPLED])
    keys = find_keys(sample)
    person = next((column.position for column in sample if column.name in keys[:1]), None)
    rows, notes = without_notes(sheet, rows, person)
    slipped, uneven = check_line_lengths(header, rows)
    if len(slipped):
        cells = sheet.cells.copy(order="F")
        cells[slipped, 1:] = len(sheet.texts)
        cells[slipped, 0] = cells[slipped, 0] if person == 0 else len(sheet.texts)
        sheet = replace(sheet, texts=[*sheet.texts, MISALIGNED], cells=cells)
    if person is None and len(rows):
        # Without IDs only a row's place says whose it is, so an empty row must keep its place.
        empty = np.setdiff1d(np.arange(first, rows[-1]), sheet.filled_rows, assume_unique=True)
        rows = np.sort(np.concatenate([rows, empty]))
    return rows, problems + notes + uneven, sheet


def _require_rows(rows: Integers, header: Header) -> None:
    if not len(rows):
        raise messages.NO_ROWS.refusal(Place(header.sheet.name, header.row + 1))


def _filled(columns: Sequence[Column], sheet: Sheet, rows: Integers) -> list[Column]:
    unbroken = rows[-1] - rows[0] + 1 == len(rows)
    chosen = slice(int(rows[0]), int(rows[-1]) + 1) if unbroken else rows
    return [sheet.fill(column, sheet.cells[chosen, column.position]) for column in columns]


def _merged_down(column: Column, sheet: Sheet, rows: Integers) -> Column:
    """An ID or visit that is merged over several rows belongs to each. An answer never does."""
    merges = [m for m in sheet.merges if m.left == column.position and m.bottom > m.top >= rows[0]]
    if not merges:
        return column
    cells = sheet.cells[:, column.position].copy()
    for merge in merges:
        cells[merge.top : merge.bottom + 1] = cells[merge.top : merge.top + 1]
    return sheet.fill(column, cells[rows])
