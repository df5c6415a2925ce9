"""A look-up table's pages as a sheet's print area, to the right of what the sheet holds."""

import math
from collections.abc import Sequence
from copy import copy
from itertools import accumulate
from typing import Any

from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.header_footer import HeaderFooter
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from engine.writers.document import Lookup
from engine.writers.lookup_layout import (
    PAGE_WIDTH,
    TEXT_SIZE,
    GridBox,
    Look,
    lines_taken,
    page_grid,
)
from engine.writers.sheet import RULE, SheetWriter

# At this scale, in per cent, a full page fits A4 and Letter, and its text has 9 pt. That holds
# even where a wider font stands in for Calibri, and so widens the columns.
_SCALE, _FONT_SIZE = 83, 11
_CHARACTERS_ACROSS, _LINE = 90, 14.25
_HEADER_LINES = 3  # of the sheet's own table, which leaves one to spare beside the title


def print_lookup(lookup: Lookup, sheet: SheetWriter) -> None:
    """The sheet's own table starts in row 1, and shares its rows with the pages."""
    grid, worksheet = page_grid(lookup), sheet.worksheet
    first, table_end = worksheet.max_column + 2, sheet.row - 1
    for column, width in enumerate(grid.widths, first):
        dimension = worksheet.column_dimensions[get_column_letter(column)]
        dimension.width = width * _CHARACTERS_ACROSS / PAGE_WIDTH
    _make_rows_even(worksheet, table_end)
    top = 1
    styles: dict[object, Any] = {}
    for boxes in grid.pages:
        if top > 1:
            worksheet.row_breaks.append(Break(top - 1))
        rows = _rows_of_lines(boxes, top, table_end)
        for row in set(rows):
            worksheet.row_dimensions[row].height = _LINE * rows.count(row)
        for box in boxes:
            row, last_row = rows[box.line], rows[box.line + box.lines - 1]
            cell = sheet.put(row, first + box.column, box.value, box.decimals)
            # openpyxl hashes every style that it is given, so like cells copy the first one's.
            if (kind := (box.look, cell.number_format, cell.quotePrefix)) not in styles:
                _dress(cell, box.look)
                styles[kind] = cell._style  # type: ignore[attr-defined]
            cell._style = copy(styles[kind])  # type: ignore[attr-defined]
            if last_row > row or box.columns > 1:
                last = cell.column + box.columns - 1
                worksheet.merge_cells(None, row, cell.column, last_row, last)
        top = rows[-1] + 1
    letters = get_column_letter(first), get_column_letter(first + len(grid.widths) - 1)
    worksheet.print_area = f"{letters[0]}1:{letters[1]}{top - 1}"
    _set_up_page(worksheet, len(grid.pages))


def _make_rows_even(worksheet: Worksheet, table_end: int) -> None:
    """Each row of the table gets one line. The text beside it gets the rows that it then lacks."""
    for merged in list(worksheet.merged_cells.ranges):
        left, top, right, bottom = merged.bounds
        height = sum(worksheet.row_dimensions[row].height or 0 for row in range(top, bottom + 1))
        worksheet.unmerge_cells(merged.coord)
        worksheet.merge_cells(None, top, left, max(bottom, top + math.ceil(height / _LINE)), right)
    for row, cells in enumerate(worksheet.iter_rows(1, table_end), 1):
        worksheet.row_dimensions[row].height = _LINE
        for cell in cells:
            if isinstance(cell.value, str) and cell.coordinate not in worksheet.merged_cells:
                width = len(cell.value) / (_HEADER_LINES if row == 1 else 1) + 3
                dimension = worksheet.column_dimensions[get_column_letter(cell.column)]
                dimension.width = max(dimension.width, min(width, 255))


def _rows_of_lines(boxes: Sequence[GridBox], top: int, table_end: int) -> list[int]:
    """The sheet's row for each line of a page. The title's lines share one.

    A value below the sheet's table would give a program empty rows. So beside a short table,
    each box above the figures takes one tall row.
    """
    count, last_start = lines_taken(boxes), boxes[-1].line
    is_short = top + last_start - boxes[0].lines + 1 > table_end
    tall = [box for box in boxes if box.line < last_start] if is_short else boxes[:1]
    joined = {line for box in tall for line in range(box.line + 1, box.line + box.lines)}
    return list(accumulate((line not in joined for line in range(1, count)), initial=top))


def _dress(cell: Any, look: Look) -> None:
    size = round(look.size * _FONT_SIZE / TEXT_SIZE)
    cell.font = Font(name="Calibri", size=size, bold=look.bold, color=look.colour)
    cell.alignment = Alignment(look.side, "top" if look.is_prose else "center", wrap_text=True)
    if look.fill:
        cell.fill = PatternFill("solid", fgColor=look.fill)
    if look.ruled:
        cell.border = RULE


def _set_up_page(worksheet: Worksheet, pages: int) -> None:
    # Excel may ignore page breaks where it picks the scale itself.
    worksheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=pages == 1)
    setup = worksheet.page_setup
    setup.orientation, setup.scale, setup.fitToWidth, setup.fitToHeight = "portrait", _SCALE, 1, 1
    worksheet.page_margins = PageMargins(0.4, 0.4, 0.35, 0.35, 0, 0)
    worksheet.print_options.horizontalCentered = True
    worksheet.HeaderFooter = HeaderFooter()
    worksheet._print_rows = None  # type: ignore[attr-defined]  # its setter ignores None
