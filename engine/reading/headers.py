"""Finding the sheet and the row that name the columns."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from engine.problems import Place, Problem
from engine.reading import messages
from engine.reading.dictionary import dictionary_columns
from engine.reading.formats.workbook import SheetNeeded
from engine.reading.headerless import is_data, may_be_data
from engine.reading.layouts.systems import names_export
from engine.reading.names import distinct_names, names_person
from engine.reading.numbers import parse_number
from engine.reading.sheet import Book, Sheet

Recogniser = Callable[[str], bool]

_ROWS_SEARCHED = 60


@dataclass(frozen=True, eq=False)
class Header:
    sheet: Sheet
    row: int  # from 0
    recognised: int = 0  # how many of its names are known items or were named by the user
    is_overruled: bool = False  # it is taken for the header, though it may be data


def choose_header(
    book: Book, stated_row: int | None, recognises: Recogniser
) -> tuple[Header, list[Problem]]:
    """The header of the one sheet that holds the data."""
    sheets, header_row = book.sheets, 1 if book.names_variables else stated_row
    filled = [sheet for sheet in sheets if len(sheet.filled_rows)]
    if not filled:
        place = Place(sheets[0].name if len(sheets) == 1 else "")
        raise messages.EMPTY_SHEET.refusal(place)
    headers = [header for sheet in filled if (header := _header(sheet, header_row, recognises))]
    if not headers and header_row is not None:
        raise messages.HEADER_ROW_EMPTY.refusal(Place(filled[0].name), row=header_row)
    if not headers:
        _refuse_data(filled[0], _first_wide_row(filled[0]), recognises)
        raise messages.NO_ROW_OF_NAMES.refusal(Place(filled[0].name))
    tables = [each for each in headers if each.sheet.filled_rows[-1] > each.row] or headers
    most = max(each.recognised for each in tables)
    rivals = [each for each in tables if 2 * each.recognised >= most]
    rivals = [each for each in rivals if not each.sheet.hidden] or rivals
    if not most:
        rivals = [each for each in rivals if each.sheet.cells[each.row, 1:].any()] or rivals
    if len(rivals) > 1:
        names = tuple(each.sheet.name for each in rivals)
        raise SheetNeeded(messages.SHEET_AMBIGUOUS, names)
    chosen = rivals[0]
    if stated_row is not None and _holds_data(chosen.sheet, chosen.row, _knows_none):
        chosen = replace(chosen, is_overruled=True)
    elif not book.numbers_variables:
        if stated_row is None:
            _refuse_data(chosen.sheet, chosen.row, recognises)
        chosen = replace(chosen, is_overruled=may_be_data(chosen.sheet, chosen.row))
    return chosen, [
        (messages.SHEET_WITH_ITEMS_SKIPPED if each.recognised else messages.SHEET_SKIPPED)(
            Place(each.sheet.name), chosen=chosen.sheet.name
        )
        for each in tables
        if each.sheet is not chosen.sheet
    ]


def _refuse_data(sheet: Sheet, row: int, recognises: Recogniser) -> None:
    if _holds_data(sheet, row, recognises):
        raise messages.NO_HEADER.refusal(Place(sheet.name, row + 1))


def _holds_data(sheet: Sheet, row: int, recognises: Recogniser) -> bool:
    return not _is_known_header(sheet.row(row)) and is_data(sheet, row, recognises)


def _knows_none(_: str) -> bool:
    """Naming a patient's cell as a column must not make the rest of that row look like names."""
    return False


def _is_known_header(texts: Sequence[str]) -> bool:
    return names_export(texts) or bool(dictionary_columns(texts))


def _first_wide_row(sheet: Sheet) -> int:
    rows = sheet.filled_rows[:_ROWS_SEARCHED]
    widths = (sheet.cells[rows] > 0).sum(axis=1)
    return int(rows[(2 * widths > widths.max()).argmax()])


def _header(sheet: Sheet, header_row: int | None, recognises: Recogniser) -> Header | None:
    def known(texts: Sequence[str]) -> int:
        return sum(recognises(text) for text in set(texts) if text)

    if header_row is not None:
        if header_row > len(sheet) or not sheet.cells[header_row - 1].any():
            return None
        return Header(sheet, header_row - 1, known(sheet.row(header_row - 1)))
    rows = {
        int(row): [text for text in sheet.row(row) if text]
        for row in sheet.filled_rows[:_ROWS_SEARCHED]
    }
    for row, texts in rows.items():
        if _is_known_header(texts):
            return Header(sheet, row, max(known(texts), 1))
    by_shape = _first_row_of_names(rows)

    def score(row: int, texts: list[str]) -> int:
        if row == by_shape:
            return known(texts)
        count = known([text for text in texts if parse_number(text) is None])
        # A title or a person's ID may happen to look like an item, so one name is not enough.
        stands_out = by_shape is None or (row - 1 not in rows and by_shape + 1 not in rows)
        return count if count > 1 or (stands_out and len(texts) > 1 and not _numbers(texts)) else 0

    scores = {row: count for row, texts in rows.items() if (count := score(row, texts))}
    if scores:
        best = max(scores, key=lambda row: (scores[row], row == by_shape))
        return Header(sheet, best, scores[best])
    return None if by_shape is None else Header(sheet, by_shape)


def _numbers(texts: Sequence[str]) -> int:
    return sum(parse_number(text) is not None for text in texts)


def _first_row_of_names(rows: dict[int, list[str]]) -> int | None:
    """The first row that is about as wide as the data, is made of words, and is no title."""
    widths = Counter(len(texts) for texts in rows.values())
    usual = max(widths, key=lambda width: (widths[width] * width, width))
    candidates: list[int] = []
    for row, texts in rows.items():
        if 2 * len(texts) <= usual or re.match(r"sep=|```", texts[0]):
            continue
        numbers = _numbers(texts)
        # Questions may be headed by their numbers, as in "ID, 1, 2, 3".
        is_numbered = numbers > 1 and not candidates and names_person(texts[0])
        is_widest = all(len(rows[each]) < len(texts) for each in candidates)
        if is_numbered or (is_widest and not numbers and any(map(names_person, texts))):
            return row
        if 2 * numbers < len(texts) and not texts[0].endswith(":"):
            candidates.append(row)
        elif len(texts) > 2 or (candidates and len(texts) >= usual):
            break
    for row in candidates:
        below = rows.get(row + 1, [])
        # Under a title comes a gap, and under a row of group names a fuller row of names.
        is_group_row = len(set(below)) > len(rows[row]) and not re.search(r"\b\d", " ".join(below))
        if row == candidates[-1] or (below and not is_group_row):
            return row
    return None


def column_names(header: Header) -> tuple[list[str], list[str]]:
    """Each column's header as written, and a name for it that no other column has."""
    sheet = header.sheet
    written = sheet.row(header.row)
    above = sheet.row(header.row - 1) if header.row else [""] * len(written)
    for merge in sheet.merges:
        if merge.top < header.row <= merge.bottom and merge.left == merge.right < len(written):
            written[merge.left] = written[merge.left] or sheet.row(merge.top)[merge.left]
    if sum(map(bool, above)) > 1:
        written = [
            name or (over if names_person(over) else "")
            for name, over in zip(written, above, strict=True)
        ]
    names = [name or f"Column {position + 1}" for position, name in enumerate(written)]
    return written, distinct_names(_with_group_names(names, above))


def _with_group_names(names: list[str], above: list[str]) -> list[str]:
    """Repeated names under "Baseline" and "Week 6" become "Baseline x" and "Week 6 x"."""
    counts = Counter(names)
    grouped, group = [], ""
    for name, over in zip(names, above, strict=True):
        group = over or group
        grouped.append(f"{group} {name}" if group and counts[name] > 1 else name)
    return grouped if sum(map(bool, above)) > 1 and len(set(grouped)) == len(names) else names
