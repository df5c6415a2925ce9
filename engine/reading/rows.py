"""Telling people's rows from the rest. A row that might be a person is kept."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.arrays import Flags, Integers
from engine.problems import Message, Place, Problem
from engine.reading import messages
from engine.reading.headers import Header
from engine.reading.names import names_person
from engine.reading.numbers import parse_number
from engine.reading.sheet import Sheet
from engine.wording import some_of

_SUMMARY = re.compile(
    r"((grand|sub|column|overall)[ -]?)?(totals?|sum|summe|gesamt|means?|averages?|avg|median)"
    r"( scores?| ?\(.*\))?:?",
    re.IGNORECASE,
)
# Anywhere in the ID column, alone or after a group's name: "Site A mean".
_GROUP_SUMMARY = re.compile(
    r"^(?:\w+ ){0,3}(?:(?:sub)?total|mean|average)$", re.IGNORECASE | re.MULTILINE
)
# These could be someone's ID, so they count only beside a plainer summary row.
_STATISTIC = re.compile(r"(n|count|sd|std\.? ?dev\.?|stdev|min(imum)?|max(imum)?):?", re.IGNORECASE)
_FOOTNOTE = re.compile(
    r"[*†‡]+ ?\D|# |```|(notes?|source|legend|key)\b[:. ]|[^\d:]+: ", re.IGNORECASE
)
_DESCRIBES_ID = re.compile(r"units?|text|string|code|number|identifier|range|values", re.IGNORECASE)
_ROWS_SAMPLED = 50


def skipped(message: Message, sheet: Sheet, rows: Sequence[int], **values: Any) -> list[Problem]:
    """One problem that names all of `rows` (from 0), or none if there are no rows."""
    if not rows:
        return []
    were = "was" if len(rows) == 1 else "were"
    return [message(Place(sheet.name, rows[0] + 1), rows=_row_list(rows), were=were, **values)]


def _row_list(rows: Sequence[int]) -> str:
    if len(rows) == 1:
        return "This row"
    return f"Rows {some_of([str(row + 1) for row in rows], 10)}"


def rows_above(header: Header) -> list[Problem]:
    sheet = header.sheet
    above = sheet.filled_rows[sheet.filled_rows < header.row]
    width = np.count_nonzero(sheet.cells[header.row])
    wide = above[2 * np.count_nonzero(sheet.cells[above], axis=1) > max(width, 4)]
    if any(_has_number(sheet.row(row)) for row in wide[:_ROWS_SAMPLED]):
        return skipped(messages.ROWS_ABOVE_HEADER, sheet, above.tolist(), header_row=header.row + 1)
    return skipped(messages.TITLE_SKIPPED, sheet, above.tolist())


def without_repeated_headers(
    header: Header, rows: Integers, descriptions: Sequence[int]
) -> tuple[Integers, list[Problem]]:
    """Drop copies of the header, as left by joining files. Refuse a different second header."""
    sheet = header.sheet
    names = sheet.cells[header.row]
    worded = [p for p, name in enumerate(sheet.row(header.row)) if name and not _has_number([name])]
    is_name: Flags = np.zeros(len(sheet.texts), dtype=bool)
    is_name[_in_any_case(sheet, [sheet.texts[name] for name in names[worded]])] = True
    counts = np.zeros(len(sheet), dtype=np.int32)
    for cells in sheet.cells.T:
        counts += is_name[cells]
    wanted = [name.casefold() for name in sheet.row(header.row)]
    persons = [position for position in worded if names_person(wanted[position])]
    enough = min(max(2, len(worded) / 2), len(worded))
    repeats = []
    for row in rows[counts[rows] > 0].tolist():
        if counts[row] < enough and not is_name[sheet.cells[row, persons]].any():
            continue
        texts = sheet.row(row)
        if [text.casefold() for text in texts] == wanted:
            repeats.append(row)
            for offset, described in enumerate(descriptions, start=1):
                if np.array_equal(
                    sheet.cells[row + offset : row + offset + 1], [sheet.cells[described]]
                ):
                    repeats.append(row + offset)
        elif (
            not _has_number(texts)
            and len(set(texts) - {""}) == np.count_nonzero(sheet.cells[row]) > 1
        ):
            raise messages.SECOND_HEADER.refusal(
                Place(sheet.name, row + 1), header_row=header.row + 1
            )
    problems = skipped(messages.REPEATED_HEADER, sheet, repeats)
    return rows[~np.isin(rows, repeats)], problems


def without_notes(
    sheet: Sheet, rows: Integers, person: int | None
) -> tuple[Integers, list[Problem]]:
    """Drop a row of units under the header, and totals and footnotes under the data.

    `person` is the position of the ID column.
    """
    units = rows[:1].tolist() if _starts_with_units(sheet, rows, person) else []
    footnotes, summaries, statistics = [], [], []
    for row in rows[:0:-1][:_ROWS_SAMPLED].tolist():
        label = _label(sheet, row, person)
        if _SUMMARY.fullmatch(label):
            summaries.append(row)
        elif _STATISTIC.fullmatch(label):
            statistics.append(row)
        elif _is_footnote(sheet, row, rows):
            footnotes.append(row)
        else:
            break
    summaries = sorted({*summaries, *statistics}) if summaries else []
    if person is not None:
        summaries = sorted({*summaries, *_subtotals(sheet, rows, person)})
        if _ids_are_words(sheet, rows, person):
            ids = {row: sheet.row(row)[person].casefold() for row in summaries + footnotes}
            summaries = [row for row in summaries if not ids[row] or "total" in ids[row]]
            footnotes = [row for row in footnotes if not re.fullmatch(r"[\w '-]+", ids[row])]
    problems = [
        *skipped(messages.UNITS_SKIPPED, sheet, units),
        *skipped(messages.TOTALS_SKIPPED, sheet, summaries),
        *skipped(messages.FOOTNOTE_SKIPPED, sheet, footnotes[::-1]),
    ]
    return rows[~np.isin(rows, units + summaries + footnotes)], problems


def _subtotals(sheet: Sheet, rows: Integers, person: int) -> list[int]:
    """Rows anywhere whose ID is "Total" or the like."""
    lines = "\n".join(sheet.texts)
    if not any(map(lines.lower().__contains__, ("total", "mean", "average"))):
        return []
    numbers = _in_any_case(sheet, _GROUP_SUMMARY.findall(lines))
    found: list[int] = rows[np.isin(sheet.cells[rows, person], numbers)].tolist()
    return found if len(found) < len(rows) else []


def _ids_are_words(sheet: Sheet, rows: Integers, person: int) -> bool:
    """Among names such as "low", "average" and "Max", only a total is plainly not a person."""
    ids = (sheet.texts[number] for number in sheet.cells[rows[:_ROWS_SAMPLED], person])
    return not any(re.search(r"\d", text) for text in ids)


def _in_any_case(sheet: Sheet, words: Sequence[str]) -> Integers:
    """The numbers of these texts in the sheet: as given, in lower, upper or title case."""
    spellings = {each for w in words for each in (w, w.lower(), w.upper(), w.title())}
    return np.flatnonzero(np.frombuffer(bytes(map(spellings.__contains__, sheet.texts)), bool))


def _has_number(texts: Sequence[str]) -> bool:
    return any(parse_number(text) is not None for text in texts)


def _label(sheet: Sheet, row: int, person: int | None) -> str:
    """What stands where the person's ID would: that cell, or else a word found in no other row."""
    if person is not None and sheet.cells[row, person]:
        return sheet.row(row)[person]
    for position, text in enumerate(sheet.row(row)):
        if text and not _has_number([text]):
            alone = np.count_nonzero(sheet.cells[:, position] == sheet.cells[row, position]) == 1
            return text if alone else ""
    return ""


def _is_footnote(sheet: Sheet, row: int, rows: Integers) -> bool:
    filled = np.flatnonzero(sheet.cells[row])
    if len(filled) == 0 or sheet.cells[rows[0], : filled[0]].any():
        return False
    texts = [text for text in sheet.row(row) if text]
    # A comma in a footnote splits it over the first cells of a CSV line.
    if _has_number(texts) or filled[-1] - filled[0] >= len(filled):
        return False
    sample = [each for each in rows[:_ROWS_SAMPLED] if each != row]
    others = [
        sheet.texts[sheet.cells[each, filled[0]]]
        for each in sample
        if np.count_nonzero(sheet.cells[each]) > len(filled) or _has_number(sheet.row(each))
    ]
    if not others or any(_FOOTNOTE.match(text) for text in others):
        return False
    if _FOOTNOTE.match(texts[0]):
        return 2 * len(filled) <= max(sheet.cells.shape[1], 2)
    words = len(texts[0].split())
    most_words = max(len(text.split()) for text in others)
    is_sentence = words >= (3 if most_words == 1 else most_words + 3)
    return is_sentence and len(filled) == 1 < sheet.cells.shape[1]


def _starts_with_units(sheet: Sheet, rows: Integers, person: int | None) -> bool:
    """Whether the first row has words where all the next rows have numbers, and has no ID."""
    if len(rows) < 3:
        return False
    first, *others = (sheet.row(row) for row in rows[:_ROWS_SAMPLED])
    if _has_number(first):
        return False
    over_numbers = [
        text
        for text, *below in zip(first, *others, strict=True)
        if text and any(below) and all(_has_number([each]) for each in set(below) if each)
    ]
    bracketed = all(re.fullmatch(r"[(\[].*[)\]]", text) for text in over_numbers)
    if person is None:
        return bool(over_numbers) and bracketed
    has_id = re.match(r"\w", first[person]) and not (
        names_person(first[person]) or _DESCRIBES_ID.fullmatch(first[person])
    )
    return bool(over_numbers) and (bracketed or not has_id)


def check_line_lengths(header: Header, rows: Integers) -> tuple[Integers, list[Problem]]:
    """The rows of a text file whose cells have slipped out from under their names."""
    sheet = header.sheet
    if sheet.line_lengths is None or not len(rows):
        return rows[:0], []
    expected, lengths = int(sheet.line_lengths[header.row]), sheet.line_lengths[rows]
    usual = int(np.bincount(lengths).argmax())
    overflows = np.count_nonzero(sheet.cells[rows, expected:], axis=1) > 0
    slipped = rows[overflows | (lengths > max(usual, expected))]
    if 2 * len(slipped) > len(rows):
        raise messages.HEADER_TOO_SHORT.refusal(Place(sheet.name, header.row + 1), count=expected)
    if (
        sheet.ends_mid_line
        and rows[-1] == len(sheet) - 1
        and lengths[-1] < lengths[:-1].min(initial=expected)
        and len(rows) > 1
    ):
        raise messages.FILE_CUT_SHORT.refusal(Place(sheet.name, int(rows[-1]) + 1))
    uneven = np.setdiff1d(rows[(lengths != usual) & (lengths != expected)], slipped)
    problems = [
        message(Place(row=int(some[0]) + 1), rows=_row_list(some.tolist()))
        for message, some in ((messages.ROW_TOO_LONG, slipped), (messages.ROW_UNEVEN, uneven))
        if len(some)
    ]
    return slipped, problems
