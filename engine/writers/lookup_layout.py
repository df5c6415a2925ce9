"""A look-up table in blocks side by side, as boxes on a grid that a PDF and a sheet both draw.

Lengths are a PDF's points. Text is measured in its font, which is wider than a sheet's.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from engine.writers.document import Lookup, LookupColumn
from engine.writers.pdf_text import text_width, wrapped
from engine.writers.text import Value, value_text

# An A4 page that is shrunk onto Letter paper still has 9 pt.
TEXT_SIZE, TITLE_SIZE = 9.6, 13
PAGE_WIDTH, PAGE_LINES = 535, 62
_GUTTER, _PADDING = 8, 5
_TITLE_LINES = 4  # a sheet's first row also holds the headers of its own table
_MOST_BLOCKS, _MOST_LINES_ABOVE, _FEWEST_ROWS = 6, 12, 10
_WIDEST_WORD, _LONGEST_TITLE = 90, 400


@dataclass(frozen=True)
class Look:
    size: float = TEXT_SIZE
    bold: bool = False
    colour: str = "000000"
    fill: str = ""
    side: Literal["left", "center", "right"] = "center"
    ruled: bool = False
    is_prose: bool = False  # starts at the top of its box, where all else is in the middle


_TEXT = Look(side="left", is_prose=True)
_TITLE = Look(TITLE_SIZE, True, "1F3A5F", side="left")
_FIGURE = Look(colour="404852", ruled=True)
_KEY = Look(bold=True, fill="E9EDF2", ruled=True)
_ANSWER = Look(bold=True, fill="FFF2CC", side="right", ruled=True)
_MAIN_HEADER = Look(bold=True, colour="FFFFFF", fill="1F3A5F")


@dataclass(frozen=True)
class GridBox:
    """`line` and `column` count from 0. `texts` is `value`, broken into lines."""

    value: Value
    texts: Sequence[str]
    look: Look
    line: int = 0
    lines: int = 1
    column: int = 0
    columns: int = 1
    decimals: int | None = None


@dataclass(frozen=True)
class PageGrid:
    widths: Sequence[float]
    pages: Sequence[Sequence[GridBox]]


def lines_taken(boxes: Sequence[GridBox]) -> int:
    return max((box.line + box.lines for box in boxes), default=0)


def page_grid(lookup: Lookup) -> PageGrid:
    """On the fewest pages; then with the most columns; then in the fewest blocks."""
    best: PageGrid | None = None
    for count in range(len(lookup.columns), min(len(lookup.columns), lookup.needed) - 1, -1):
        narrower = replace(lookup, columns=lookup.columns[:count])
        least = [_least_width(each) for each in narrower.columns]
        most = int((PAGE_WIDTH + _GUTTER) // (sum(least) + _GUTTER))
        for blocks in range(2, min(most, _MOST_BLOCKS) + 1):
            grid = _in_blocks(narrower, least, blocks)
            if len(grid.pages) == 1:
                return grid
            if best is None or len(grid.pages) < len(best.pages):
                best = grid
    return best or _in_blocks(narrower, least, 1)


def _figures_width(column: LookupColumn) -> float:
    texts = {value_text(cell, column.decimals) for cell in column.cells}
    return max(text_width(text, TEXT_SIZE, bold=column.stands_out) for text in texts)


def _marks_width(column: LookupColumn) -> float:
    return max((text_width(each, TEXT_SIZE, bold=True) + 4 for each in {*column.marks}), default=0)


def _least_width(column: LookupColumn) -> float:
    words = (text_width(word, TEXT_SIZE, bold=column.stands_out) for word in column.header.split())
    figures = _figures_width(column) + _marks_width(column)
    return max(figures, min(max(words, default=0), _WIDEST_WORD)) + _PADDING


def _box(text: str, look: Look, width: float) -> GridBox:
    texts = wrapped(text, width, look.size, bold=look.bold)
    if not look.is_prose and " ".join(texts) == text:
        text = "\n".join(texts)  # a sheet would break "T-score" at its hyphen
    return GridBox(text, texts, look, lines=math.ceil(len(texts) * look.size / TEXT_SIZE))


def _in_blocks(lookup: Lookup, least: Sequence[float], blocks: int) -> PageGrid:
    spare = ((PAGE_WIDTH + _GUTTER) / blocks - _GUTTER - sum(least)) / len(least)
    widths: list[float] = []
    headers: list[GridBox] = []
    for column, width in zip(lookup.columns, (each + spare for each in least), strict=True):
        look = _MAIN_HEADER if column.stands_out else _FIGURE
        header = _box(column.header, look, width - _PADDING + 0.01)
        headers.append(replace(header, column=len(widths), columns=1 + bool(column.marks)))
        beside = max(_marks_width(column), (width - _figures_width(column)) / 2)
        widths += [width - beside, beside] if column.marks else [width]
    header_lines, stride = max(2, lines_taken(headers)), len(widths) + 1
    widths = [*widths, _GUTTER] * (blocks - 1) + widths

    def add(page: list[GridBox], box: GridBox) -> None:
        page.append(replace(box, line=lines_taken(page), columns=len(widths)))

    def new_page(ending: str) -> list[GridBox]:
        title = _box(lookup.title[:_LONGEST_TITLE] + ending, _TITLE, PAGE_WIDTH)
        return [replace(title, lines=max(title.lines, _TITLE_LINES), columns=len(widths))]

    def add_rows(page: list[GridBox], rows: range, room: int) -> range:
        """Returns the rows that are left."""
        top, height = lines_taken(page), min(room, math.ceil(len(rows) / blocks))
        for block in range(min(blocks, math.ceil(len(rows) / height))):
            part = rows[block * height : (block + 1) * height]
            for header, column in zip(headers, lookup.columns, strict=True):
                at = block * stride + header.column
                page.append(replace(header, line=top, lines=header_lines, column=at))
                page += _figures(column, part, top + header_lines, at)
        return rows[blocks * height :]

    above, below = _texts(lookup)
    pages = [new_page("")]
    for box in above:
        add(pages[0], box)
    # All the words stand on the first page, where they are seen before the table is used.
    room = PAGE_LINES - lines_taken(pages[0]) - header_lines - below.lines
    rows = add_rows(pages[0], range(len(lookup.columns[0].cells)), max(room, _FEWEST_ROWS))
    texts = below.texts
    while (room := PAGE_LINES - lines_taken(pages[-1])) < len(texts):
        add(pages[-1], GridBox("\n".join(texts[:room]), texts[:room], _TEXT, lines=room))
        texts = texts[room:]
        below = GridBox("\n".join(texts), texts, _TEXT, lines=len(texts))
        pages.append(new_page(" (continued)"))
    add(pages[-1], below)
    while rows:
        pages.append(new_page(" (continued)"))
        rows = add_rows(pages[-1], rows, PAGE_LINES - lines_taken(pages[-1]) - header_lines)
    return PageGrid(widths, pages)


def _texts(lookup: Lookup) -> tuple[list[GridBox], GridBox]:
    """What stands above the table, and what below. Too much for above it goes below."""
    above = [
        _box(each.text, replace(_TEXT, bold=each.style == "bold"), PAGE_WIDTH)
        for each in lookup.above
    ]
    below = list(lookup.below)
    while sum(box.lines for box in above) > _MOST_LINES_ABOVE:
        below.insert(0, str(above.pop().value))
    if above:
        above[-1] = replace(above[-1], lines=above[-1].lines + 1)
    return above, _box("\n" + "\n".join(below).strip(), _TEXT, PAGE_WIDTH)


def _figures(column: LookupColumn, rows: range, top: int, at: int) -> Iterator[GridBox]:
    look = _ANSWER if column.marks else _KEY if column.stands_out else _FIGURE
    for line, row in enumerate(rows, top):
        value, places = column.cells[row], column.decimals
        yield GridBox(value, [value_text(value, places)], look, line, column=at, decimals=places)
        if column.marks:
            mark = column.marks[row]
            yield GridBox(mark, [mark], replace(look, side="left"), line, column=at + 1)
