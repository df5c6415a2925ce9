"""Reading a raw-to-T table from a file, or from text copied out of a scoring manual."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from engine.importing import messages
from engine.problems import Place, Problem
from engine.reading.names import squashed
from engine.reading.numbers import parse_number
from engine.reading.table import Table

_RAW = re.compile(r"(.*raw|sum|summed|total)(sum|summed|total)?(score)?")
_SCORE = re.compile(r"(.*tscore|t|scaled?score|score|eap)")
_SE = re.compile(r"(t|tscore)?(se|sem|sd|stderr|stderror|standarderror)(t|oft|ontscoremetric)?")
_FOOTNOTE_MARKS = "*†‡"
_LONGEST_TEXT = 1_000_000


class TableRow(NamedTuple):
    raw: float
    score: float
    se: float | None
    place: Place


@dataclass(frozen=True)
class TableText:
    """Rows in the order found. Blocks that stood side by side share their places."""

    rows: tuple[TableRow, ...]
    problems: tuple[Problem, ...] = ()


def names_table_column(header: str) -> bool:
    return any(pattern.fullmatch(squashed(header)) for pattern in (_RAW, _SCORE, _SE))


def rows_in_table(table: Table) -> TableText | None:
    """The rows under the headers raw, t and se, once or in several blocks.

    None without those headers, or where a cell under them is no number.
    """
    raws, scores, errors = (
        [c for c in table.columns if pattern.fullmatch(squashed(c.header or c.name))]
        for pattern in (_RAW, _SCORE, _SE)
    )
    if not raws or len(scores) != len(raws) or len(errors) not in (0, len(raws)):
        return None
    blocks = [(*pair, *errors[n : n + 1]) for n, pair in enumerate(zip(raws, scores, strict=True))]
    rows = []
    for row in range(len(table)):
        for block in blocks:
            if not any(column.cell(row) for column in block):
                continue
            raw, score, se = (*(_number(column.cell(row)) for column in block), None)[:3]
            if raw is None or score is None or (se is None and errors and block[2].cell(row)):
                return None
            rows.append(TableRow(raw, score, se, table.place(row)))
    return TableText(tuple(rows), table.problems)


def rows_in_text(text: str, could_be_raw: Callable[[float], bool]) -> TableText:
    """Rows of "raw T SE" or "raw T", however a PDF viewer has broken them into lines."""
    if len(text) > _LONGEST_TEXT:
        raise messages.TEXT_TOO_LONG.refusal()
    lines: dict[int, list[float]] = {}
    worded = []
    for number, line in enumerate(text.splitlines(), start=1):
        numbers = [_number(word) for word in _words(line)]
        if None in numbers:
            worded.append(number)
        elif numbers:
            lines[number] = [each for each in numbers if each is not None]
    lone = [number for number, numbers in lines.items() if len(numbers) == 1]
    if 2 * len(lone) > len(lines):
        rows = _rows_from_stream(lines, could_be_raw)
    else:  # a lone number among full lines is a page number
        worded = sorted(worded + lone)
        rows = _rows_from_lines({n: v for n, v in lines.items() if len(v) > 1}, could_be_raw)
    listed = ", ".join(map(str, worded[:12])) + (", ..." if len(worded) > 12 else "")
    return TableText(tuple(rows), (messages.TEXT_SKIPPED(lines=listed),) if worded else ())


def _number(word: str) -> float | None:
    return parse_number(word.strip(_FOOTNOTE_MARKS).replace("–", "-").replace("·", "."))


def _words(line: str) -> list[str]:
    # Commas are decimal marks, unless the line has points or is one run of commas and digits.
    if "." in line or re.fullmatch(r"\s*\d*(,\d*){2,}\s*", line):
        line = line.replace(",", " ")
    words = re.split(r"[\s;|()]+", line)
    return [word for word in words if word.strip(_FOOTNOTE_MARKS + "-–—")]


def _in_rows(
    numbers: Sequence[float], places: Sequence[Place], width: int, is_raw: Callable[[float], bool]
) -> list[TableRow] | None:
    if len(numbers) % width or not all(map(is_raw, numbers[::width])):
        return None
    return [
        TableRow(numbers[at], numbers[at + 1], numbers[at + 2] if width == 3 else None, places[at])
        for at in range(0, len(numbers), width)
    ]


def _rows_from_lines(
    lines: dict[int, list[float]], is_raw: Callable[[float], bool]
) -> list[TableRow]:
    attempts = [
        {
            number: _in_rows(numbers, [Place(row=number)] * len(numbers), width, is_raw)
            for number, numbers in lines.items()
        }
        for width in (3, 2)
    ]
    best = max(attempts, key=lambda attempt: sum(map(bool, attempt.values())))
    failed = next((number for number, rows in best.items() if rows is None), None)
    if failed is not None or not best:
        raise messages.TABLE_UNREADABLE.refusal(Place(row=failed))
    return list(chain.from_iterable(rows or () for rows in best.values()))


def _rows_from_stream(
    lines: dict[int, list[float]], is_raw: Callable[[float], bool]
) -> list[TableRow]:
    """One number to a line: cell after cell along the rows, or down one column after another."""
    numbers = list(chain.from_iterable(lines.values()))
    places = [Place(row=number) for number, each in lines.items() for _ in each]
    for width in (3, 2):
        if rows := _in_columns(numbers, places, width, is_raw):
            return rows
    for width in (3, 2):
        if rows := _in_rows(numbers, places, width, is_raw):
            return rows
    raise messages.TABLE_UNREADABLE.refusal()


def _in_columns(
    numbers: Sequence[float], places: Sequence[Place], width: int, is_raw: Callable[[float], bool]
) -> list[TableRow] | None:
    rows: list[TableRow] = []
    while (start := len(rows) * width) < len(numbers):
        height = 1
        while start + (height + 1) * width <= len(numbers) and (
            is_raw(numbers[start + height])
            and 0 < numbers[start + height] - numbers[start + height - 1] <= 1
        ):
            height += 1
        order = [start + row + column * height for row in range(height) for column in range(width)]
        if height < 3 or order[-1] >= len(numbers):
            return None
        block = _in_rows([numbers[at] for at in order], [places[at] for at in order], width, is_raw)
        if block is None:
            return None
        rows += block
    return rows
