"""Workbooks that are fit to print, in which text is always text and numbers are numbers."""

import io
import math
import re
import textwrap
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import openpyxl
from openpyxl.cell.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from engine.arrays import Integers
from engine.files import whole_file
from engine.progress import Progress, no_progress
from engine.version import VERSION
from engine.writers.columns import Field
from engine.writers.text import (
    P_VALUE,
    Decimals,
    Value,
    decimals_by_column,
    is_count,
    printable,
    value_text,
)
from engine.writers.xlsx_stream import (
    CellStyles,
    StreamedRows,
    cell_text,
    check_size,
    fitted,
    write_package,
)

_NAVY, _TINT = "1F3A5F", "FFF2CC"
_BODY = Font(name="Calibri", size=11)
_BOLD = Font(name="Calibri", size=11, bold=True)
_MARKED = Font(name="Calibri", size=11, italic=True)
_SMALL = Font(name="Calibri", size=10)
_HEADER = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
_HEADING = Font(name="Calibri", size=12, bold=True, color=_NAVY)
_TITLE = Font(name="Calibri", size=15, bold=True, color=_NAVY)
_RULE = Border(bottom=Side("thin", color="D0D5DB"))

# Widths are in characters and heights in points, as Excel counts them.
_NARROWEST, _WIDEST, _PAGE_WIDTH = 9, 70, 96
_LABEL_WIDTH, _NOTE_WIDTH, _ASIDE_WIDTH, _WRAPPED_WIDTH = 30, 30, 50, 52
_WIDEST_PAGE, _WIDEST_UPRIGHT, _PIECE_LENGTH = 260, 150, 1500
_LINE_HEIGHT, _TALLEST = 15, 409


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


class SheetWriter:
    """A sheet that is filled from the top down. `row` is the next free one, from 1."""

    def __init__(self, worksheet: Worksheet) -> None:
        self.worksheet = worksheet
        self.row = 1
        self.one_page_wide = False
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
            self._across(piece, _BOLD if bold else _BODY)

    def facts(self, pairs: Iterable[tuple[str, Value | Formula]], decimals: int | None = 2) -> None:
        """Labels in the first column, with their values beside them."""
        for label, value in pairs:
            self.put(self.row, 1, label).font = _BOLD
            self.widen(1, min(len(label) + 3, _LABEL_WIDTH))
            self._wrapped.append(_Wrapped(self.row, 1, 1, label, _BOLD))
            if isinstance(value, str) and value:
                for piece in _pieces(value):
                    self._across(piece, _BODY, 2)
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
        rows: Iterable[Sequence[Value | Formula]],
        decimals: Decimals = 2,
        *,
        centred: bool = False,
    ) -> range:
        """Write a table and return its data rows. A header in row 1 is frozen."""
        rows = list(rows)
        places = decimals_by_column(decimals, len(headers))
        numeric = [
            any(not isinstance(row[j], str | None) for row in rows) for j in range(len(headers))
        ]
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
                    cell.alignment, cell.border = alignments[column - 1], _RULE
                    styles[look] = copy(cell._style)  # type: ignore[attr-defined]
                if not isinstance(value, Formula):
                    text = value_text(value, digits)
                    self.widen(column, len(text) + 3)
                    self._wrapped.append(_Wrapped(self.row, column, column, text, _BODY))
            self.row += 1
        return range(first, self.row)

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
            cell.value, cell.number_format = f"={value.text}", _number_format(decimals)
        elif value is not None and math.isfinite(value):
            cell.value = int(value) if is_count(value) else float(value)
            cell.number_format = _number_format(0 if is_count(value) else decimals)
        return cell

    def widen(self, column: int, width: float) -> None:
        self._widths[column] = max(self._widths.get(column, _NARROWEST), min(width, _WIDEST))

    def set_width(self, column: int, width: float) -> None:
        self._widths[column] = width

    def hide(self, column: int) -> None:
        self.worksheet.column_dimensions[get_column_letter(column)].hidden = True

    def _across(self, text: str, font: Font, first: int = 1) -> None:
        self.put(self.row, first, text).font = font
        self._wrapped.append(_Wrapped(self.row, first, None, text, font))
        self.row += 1

    def fit(self) -> None:
        """Set widths and heights. Excel does not fit a row to merged cells by itself."""
        count = max(self._widths, default=1)
        widths = [self._widths.get(column + 1, _NARROWEST) for column in range(count)]
        if any(each.last is None for each in self._wrapped) and sum(widths) < _PAGE_WIDTH:
            widths.append(_PAGE_WIDTH - sum(widths))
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
            height = _height(each.text, each.font, sum(widths[each.first - 1 : last]))
            heights[each.row] = max(heights.get(each.row, 0), height)
        if self._aside:
            row, lacking = 1, _height(self._aside, _SMALL, _ASIDE_WIDTH - 2) + _LINE_HEIGHT
            while lacking > 0:
                row += 1
                lacking -= heights.setdefault(row, _LINE_HEIGHT)
            self.worksheet.merge_cells(None, 2, count, row, count)
        for row, height in heights.items():
            room = self.header_room if row == 1 else 0
            self.worksheet.row_dimensions[row].height = min(height + 1 + room, _TALLEST)


class Workbook:
    """`title` heads every printed page."""

    def __init__(self, title: str) -> None:
        self._title = printable(title)
        self._book = openpyxl.Workbook()
        self._book.remove(self._book.worksheets[0])
        self._book.properties.title = self._title[:255]
        self._book.properties.creator = f"ScoreBridge {VERSION}"
        self._sheets: list[SheetWriter] = []
        self._streamed: dict[str, StreamedRows] = {}

    def sheet(
        self, name: str, *, landscape: bool = False, header: str = "", footer: str = ""
    ) -> SheetWriter:
        worksheet = self._book.create_sheet(self._free_name(name))
        worksheet.sheet_view.showGridLines = False
        worksheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        worksheet.page_setup.fitToHeight = 0
        worksheet.page_setup.orientation = "landscape" if landscape else "portrait"
        margins = worksheet.page_margins
        margins.left = margins.right = 0.6
        worksheet.oddHeader.left.text = _margin_text(header or self._title)
        worksheet.oddFooter.left.text = _margin_text(footer or f"ScoreBridge {VERSION}")
        worksheet.oddFooter.left.size = worksheet.oddFooter.right.size = 8
        worksheet.oddFooter.right.text = "&A, page &P of &N"
        self._sheets.append(SheetWriter(worksheet))
        return self._sheets[-1]

    def long_sheet(
        self, name: str, fields: Sequence[Field], *, compact: bool = False, footer: str = ""
    ) -> None:
        """A sheet that is one table of any length, with a frozen header and filters.

        A `compact` one wraps its headers and long texts, and prints one page wide.
        """
        check_size(fields)
        sheet = self.sheet(name, landscape=True, footer=footer)
        sheet.one_page_wide = compact
        worksheet = sheet.worksheet
        worksheet.sheet_view.showGridLines = True
        worksheet.print_title_cols = "A:A"
        sheet.header([field.header for field in fields])
        worksheet.freeze_panes = "B2" if compact else "A2"
        styles, heights = [], np.zeros(len(fields[0].indices), dtype=np.int32)
        for column, field in enumerate(fields, 1):
            width = _column_width(field, compact)
            sheet.set_width(column, width)
            is_right = field.numeric or any(field.stored)
            side, indent = ("right", 0) if is_right else ("left", int(column > 1))
            wraps = compact and width == _WRAPPED_WIDTH
            alignment = Alignment(side, "top", wrap_text=wraps, indent=indent)
            styles.append(_cell_styles(worksheet, field, alignment))
            if wraps:
                np.maximum(heights, _text_heights(field.texts, width)[field.indices], out=heights)
            # On the right, a header must keep clear of its filter button.
            worksheet.cell(1, column).alignment = Alignment(
                side, "top", wrap_text=True, indent=2 if is_right and not compact else indent
            )
        if compact and sum(_column_width(each, compact) for each in fields) <= _WIDEST_UPRIGHT:
            worksheet.page_setup.orientation = "portrait"
        sheet.header_room = _LINE_HEIGHT if compact else 0
        last_cell = f"{get_column_letter(len(fields))}{len(heights) + 1}"
        worksheet.auto_filter.ref = f"A1:{last_cell}"
        part = f"xl/worksheets/sheet{len(self._sheets)}.xml"
        self._streamed[part] = StreamedRows(fields, styles, heights if heights.any() else None)

    def save(
        self, path: Path, inputs: Iterable[Path] = (), progress: Progress = no_progress
    ) -> None:
        with whole_file(path, inputs) as temporary:
            for sheet in self._sheets:
                sheet.fit()
            frame = io.BytesIO()
            self._book.save(frame)
            write_package(frame.getvalue(), self._streamed, temporary, progress)

    def _free_name(self, name: str) -> str:
        stem = " ".join(re.sub(r"[\[\]:*?/\\']", " ", printable(name)).split()) or "Sheet"
        taken = {each.casefold() for each in self._book.sheetnames}
        names = (stem[:31], *(f"{stem[:26]} {n}" for n in range(2, len(taken) + 2)))
        return next(each for each in names if each.casefold() not in taken)


def _column_width(field: Field, compact: bool) -> int:
    longest = max(map(len, field.texts), default=0)
    if not compact:
        return min(max(longest + 5, min(len(field.header), 60) + 5), _WIDEST)
    longest_word = max(map(len, field.header.split()), default=0)
    return min(max(longest + 3, longest_word + 3, len(field.header) // 4 + 3), _WRAPPED_WIDTH)


def _cell_styles(worksheet: Worksheet, field: Field, alignment: Alignment) -> CellStyles:
    text, number, marked = (Cell(worksheet, row=2, column=1) for _ in range(3))
    text.alignment = number.alignment = marked.alignment = alignment
    text.border = number.border = marked.border = _RULE
    text.quotePrefix = True
    shown = "yyyy-mm-dd" if field.is_date else _number_format(field.decimals)
    number.number_format = marked.number_format = shown
    marked.font, marked.fill = _MARKED, PatternFill("solid", fgColor=_TINT)
    return CellStyles(text.style_id, number.style_id, marked.style_id)


def _text_heights(texts: Sequence[str], width: int) -> Integers:
    """LibreOffice does not fit rows that it did not lay out itself. 0 for a single line."""
    heights = np.array([_height(text, _BODY, width - 3) for text in texts], dtype=np.int32)
    return np.where(heights > _LINE_HEIGHT, np.minimum(heights + 1, _TALLEST), 0).astype(np.int32)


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
        if _height(joined, _BODY, _PAGE_WIDTH - _LABEL_WIDTH) <= _TALLEST:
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


def _height(text: str, font: Font, width: float) -> float:
    scale = (font.size or 11) / 11
    room = max(_NARROWEST, int(width / scale) - 1)
    lines = sum(
        1 if len(line) <= room else len(textwrap.wrap(line, room)) or 1 for line in text.split("\n")
    )
    return lines * _LINE_HEIGHT * scale


def _number_format(decimals: int | None) -> str:
    if decimals == P_VALUE:
        return '[<0.001]"<0.001";0.000'
    return "General" if decimals is None else f"{0:.{decimals}f}"


def _margin_text(text: str) -> str:
    """Text for a page's header or footer, where "&" starts a code and 255 characters fit."""
    room = max(100, 210 - text.count("&"))
    return textwrap.shorten(printable(text), room, placeholder="…").replace("&", "&&")
