"""One sheet's cells, in which text is always text and numbers are numbers."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass
from typing import Any

from openpyxl.cell.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from engine.writers.sheet_limits import fitted
from engine.writers.text import P_VALUE, Value, is_count, value_text
from engine.writers.xlsx_stream import cell_text

_NAVY = "1F3A5F"
BODY = Font(name="Calibri", size=11)
_BOLD = Font(name="Calibri", size=11, bold=True)
_SMALL = Font(name="Calibri", size=10)
_HEADER = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
_HEADING = Font(name="Calibri", size=12, bold=True, color=_NAVY)
_TITLE = Font(name="Calibri", size=15, bold=True, color=_NAVY)
RULE = Border(bottom=Side("thin", color="D0D5DB"))

# Widths are in characters and heights in points, as Excel counts them.
_NARROWEST, WIDEST, PAGE_WIDTH = 9, 70, 96
_LABEL_WIDTH, _NOTE_WIDTH, _ASIDE_WIDTH = 30, 30, 50
_WIDEST_PAGE, _PIECE_LENGTH = 260, 1500
LINE_HEIGHT, TALLEST, _PIXEL = 15, 409, 0.75
LEAST_SCALE = 74  # per cent, at which the body prints at just over 8 points


@dataclass(frozen=True)
class Formula:
    """The only way to put a formula in a cell. Never build one from a user's text."""

    text: str


@dataclass(frozen=True)
class _Wrapped:
    """Text whose row must be tall enough for it. Without `last`, it runs to the page's edge."""

    row: int
    first: int
    last: int | None
    text: str
    font: Font


@dataclass(frozen=True)
class PlacedTable:
    """Where a table's data rows are, for the formulas and charts that use them."""

    worksheet: Worksheet
    rows: range

    def cells(self, column: int) -> str:
        """A column, from 0, as a formula on any sheet names it."""
        letter, name = get_column_letter(column + 1), quote_sheetname(self.worksheet.title)
        return f"{name}!${letter}${self.rows[0]}:${letter}${self.rows[-1]}"

    def values(self, column: int) -> list[object]:
        return [self.worksheet.cell(row, column + 1).value for row in self.rows]


class SheetWriter:
    """A sheet that is filled from the top down. `row` is the next free one, from 1."""

    def __init__(self, worksheet: Worksheet, placed: dict[object, PlacedTable]) -> None:
        self.worksheet = worksheet
        self.placed = placed  # the whole workbook's tables
        self.row = 1
        self.one_page_wide = False
        self.is_narrow = False  # its widest columns wrap, so that all fit an upright page
        self.header_room = 0  # added to the first row's height, for filter buttons
        self._widths: dict[int, float] = {}
        self._wrapped: list[_Wrapped] = []
        self._aside = ""

    def title(self, text: str) -> None:
        self._across(text, _TITLE)

    def heading(self, text: str) -> None:
        self.row += self.row > 1
        self._across(text, _HEADING)

    def paragraph(self, text: str, *, bold: bool = False) -> None:
        for piece in _pieces(text):
            self._across(piece, _BOLD if bold else BODY)

    def facts(self, pairs: Iterable[tuple[str, Value | Formula]], decimals: int | None = 2) -> None:
        """Labels in the first column, with their values beside them."""
        for label, value in pairs:
            self.put(self.row, 1, label).font = _BOLD
            self.widen(1, min(len(label) + 3, _LABEL_WIDTH))
            self._wrapped.append(_Wrapped(self.row, 1, 1, label, _BOLD))
            if isinstance(value, str) and value:
                for piece in _pieces(value):
                    self._across(piece, BODY, 2)
            else:
                cell = self.put(self.row, 2, value, decimals)
                cell.alignment = Alignment(horizontal="left", vertical="top")
                self.row += 1

    def aside(self, title: str, text: str) -> None:
        """Text to the right of a table that starts in row 1, in one cell, so it adds no rows."""
        column = max(self._widths) + 1
        self._widths = {key: min(width, _NOTE_WIDTH) for key, width in self._widths.items()}
        self._widths[column] = _ASIDE_WIDTH
        self._wrapped.append(_Wrapped(1, column, column, title, _HEADING))
        for row, content, font in ((1, title, _HEADING), (2, text, _SMALL)):
            cell = self.put(row, column, content)
            cell.font = font
            cell.alignment = Alignment("left", "top", wrap_text=True, indent=1)
        self._aside = text

    def table(
        self,
        headers: Sequence[str],
        rows: Iterable[Sequence[Value]],
        places: Sequence[int | None],
        numeric: Sequence[bool],
        *,
        centred: bool = False,
    ) -> PlacedTable:
        """A header in row 1 is frozen."""
        self.header(headers)
        first, alignments = self.row, []
        for j, cell in enumerate(
            next(self.worksheet.iter_rows(first - 1, first - 1, 1, len(headers)))
        ):
            side = "center" if centred else "right" if numeric[j] else "left"
            indent = int(side == "left" and j > 0 and numeric[j - 1])
            cell.alignment = alignment = Alignment(side, "top", wrap_text=True, indent=indent)
            alignments.append(alignment)
        # openpyxl hashes every style that it is given, so like cells copy the first one's.
        styles: dict[tuple[int, str, bool], Any] = {}
        for values in rows:
            for column, (value, digits) in enumerate(zip(values, places, strict=True), 1):
                cell = self._store(self.row, column, value, digits)
                look = (column, cell.number_format, cell.quotePrefix)
                if look in styles:
                    cell._style = copy(styles[look])  # type: ignore[attr-defined]
                else:
                    cell.alignment, cell.border = alignments[column - 1], RULE
                    styles[look] = copy(cell._style)  # type: ignore[attr-defined]
                text = value_text(value, digits)
                self.widen(column, len(text) + 3)
                self._wrapped.append(_Wrapped(self.row, column, column, text, BODY))
            self.row += 1
        return PlacedTable(self.worksheet, range(first, self.row))

    def header(self, headers: Sequence[str]) -> None:
        for column, header in enumerate(headers, 1):
            cell = self.put(self.row, column, header)
            cell.font, cell.fill = _HEADER, PatternFill("solid", fgColor=_NAVY)
            longest_word = max(map(len, header.split()), default=0)
            self.widen(column, max(longest_word, min(len(header), 12)) + 3)
            self._wrapped.append(_Wrapped(self.row, column, column, header, _HEADER))
        if self.row == 1:
            self.worksheet.freeze_panes = "A2"
            self.worksheet.print_title_rows = "1:1"
        self.row += 1

    def put(self, row: int, column: int, value: Value | Formula, decimals: int | None = 2) -> Cell:
        cell = self._store(row, column, value, decimals)
        cell.alignment = Alignment(vertical="top", wrap_text=isinstance(value, str))
        return cell

    def _store(self, row: int, column: int, value: Value | Formula, decimals: int | None) -> Cell:
        cell = self.worksheet.cell(row, column)
        assert isinstance(cell, Cell)
        if isinstance(value, str):
            cell.value = fitted(cell_text(value)) or None
            if value:
                cell.data_type = "s"
                cell.quotePrefix = not value[0].isalpha()  # stays text when it is edited
        elif isinstance(value, Formula):
            cell.value, cell.number_format = f"={value.text}", number_format(decimals)
        elif value is not None and math.isfinite(value):
            cell.value = int(value) if is_count(value) else float(value)
            cell.number_format = number_format(0 if is_count(value) else decimals)
        return cell

    def widen(self, column: int, width: float) -> None:
        self._widths[column] = max(self._widths.get(column, _NARROWEST), min(width, WIDEST))

    def set_width(self, column: int, width: float) -> None:
        self._widths[column] = width

    def hide(self, column: int) -> None:
        self.worksheet.column_dimensions[get_column_letter(column)].hidden = True

    def height_above(self, row: int) -> float:
        """In points, after `fit`."""
        rows = [self.worksheet.row_dimensions[each] for each in range(1, row)]
        for each in rows:  # in whole pixels, which every program draws alike
            each.height = (each.height or LINE_HEIGHT) // _PIXEL * _PIXEL
        return sum(each.height or 0 for each in rows if not each.hidden)

    def end_page(self) -> None:
        self.worksheet.row_breaks.append(Break(self.row))

    def _across(self, text: str, font: Font, first: int = 1) -> None:
        self.put(self.row, first, text).font = font
        self._wrapped.append(_Wrapped(self.row, first, None, text, font))
        self.row += 1

    def fit(self) -> None:
        """Set widths and heights. Excel does not fit a row to merged cells by itself."""
        count = max(self._widths, default=1)
        widths = [self._widths.get(column + 1, _NARROWEST) for column in range(count)]
        if self.is_narrow:
            widths = narrowed(widths, PAGE_WIDTH, _NARROWEST)
        if any(each.last is None for each in self._wrapped) and sum(widths) < PAGE_WIDTH:
            widths.append(PAGE_WIDTH - sum(widths))
        for column, width in enumerate(widths, 1):
            self.worksheet.column_dimensions[get_column_letter(column)].width = width
        # Too many columns on one page would print too small to read.
        pages = 1 if self.one_page_wide else math.ceil(sum(widths) / _WIDEST_PAGE)
        self.worksheet.page_setup.fitToWidth = pages
        heights: dict[int, float] = {}
        for each in self._wrapped:
            last = each.last or max(len(widths), each.first)
            if last > each.first:
                self.worksheet.merge_cells(None, each.row, each.first, each.row, last)
            height = text_height(each.text, each.font, sum(widths[each.first - 1 : last]))
            heights[each.row] = max(heights.get(each.row, 0), height)
        if self._aside:
            row, lacking = 1, text_height(self._aside, _SMALL, _ASIDE_WIDTH - 2) + LINE_HEIGHT
            while lacking > 0:
                row += 1
                lacking -= heights.setdefault(row, LINE_HEIGHT)
            self.worksheet.merge_cells(None, 2, count, row, count)
        for row, height in heights.items():
            room = self.header_room if row == 1 else 0
            self.worksheet.row_dimensions[row].height = min(height + 1 + room, TALLEST)


def narrowed(widths: Sequence[float], room: int, least: int) -> list[float]:
    """With the widest cut down until all fit, but to no less than `least`; else as they are."""
    trials = ([min(each, most) for each in widths] for most in range(WIDEST, least - 1, -1))
    return next((each for each in trials if sum(each) <= room), list(widths))


def _pieces(text: str) -> list[str]:
    """A row has a greatest height, so a long text takes several."""
    lines = [
        piece
        for line in text.split("\n")
        for piece in (_whole_sentences(line) if len(line) > _PIECE_LENGTH else [line])
    ]
    pieces = [lines[0]]
    for line in lines[1:]:
        joined = f"{pieces[-1]}\n{line}"
        if text_height(joined, BODY, PAGE_WIDTH - _LABEL_WIDTH) <= TALLEST:
            pieces[-1] = joined
        else:
            pieces.append(line)
    return pieces


def _whole_sentences(line: str) -> list[str]:
    pieces = []
    while len(line) > _PIECE_LENGTH:
        ends = (line.rfind(end, _PIECE_LENGTH // 2, _PIECE_LENGTH) for end in (". ", ", ", " "))
        cut = next((end + 1 for end in ends if end > 0), _PIECE_LENGTH)
        pieces.append(line[:cut])
        line = line[cut:].lstrip()
    return [*pieces, line]


def text_height(text: str, font: Font, width: float) -> float:
    scale = (font.size or 11) / 11
    room = max(_NARROWEST, int(width / scale) - 1)
    lines = sum(
        1 if len(line) <= room else len(textwrap.wrap(line, room)) or 1 for line in text.split("\n")
    )
    return lines * LINE_HEIGHT * scale


def number_format(decimals: int | None) -> str:
    if decimals == P_VALUE:
        return '[<0.001]"<0.001";0.000'
    return "General" if decimals is None else f"{0:.{decimals}f}"
