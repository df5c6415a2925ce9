"""A document as a workbook that is fit to print: a sheet for each section."""

import io
import re
import textwrap
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import openpyxl
from openpyxl.cell.cell import Cell
from openpyxl.drawing.image import Image
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from engine.arrays import Integers
from engine.files import whole_file
from engine.progress import Progress, part_of
from engine.version import VERSION
from engine.writers.charts import add_chart
from engine.writers.columns import Field
from engine.writers.document import (
    AnyBlock,
    Bullets,
    Chart,
    Contents,
    Document,
    Facts,
    Gap,
    Heading,
    LongTable,
    Paragraph,
    Plot,
    ResultTable,
    Section,
    SheetWork,
    Title,
)
from engine.writers.long_pages import LANDSCAPE_WIDTH, Pages, fewest_pages, set_pages
from engine.writers.sheet import (
    BODY,
    LINE_HEIGHT,
    RULE,
    TALLEST,
    WIDEST,
    PlacedTable,
    SheetWriter,
    narrowed,
    number_format,
    text_height,
)
from engine.writers.sheet_limits import check_size
from engine.writers.text import printable
from engine.writers.xlsx_stream import CellStyles, StreamedRows, write_package

_MARKED = Font(name="Calibri", size=11, italic=True)
_LINK = Font(name="Calibri", size=11, color="0563C1", underline="single")
_TINT = PatternFill("solid", fgColor="FFF2CC")
_WIDEST_UPRIGHT, _WRAPPED_WIDTH, _KEY_WIDTH, _LEAST_WRAPPED = 150, 52, 30, 22  # characters
_PIXELS_PER_INCH, _ROWS_PER_INCH, _PLOT_ROWS_PER_PAGE = 90, 4.6, 46


def write_workbook(
    document: Document, path: Path, inputs: Sequence[Path], progress: Progress
) -> None:
    book, title = openpyxl.Workbook(), printable(document.title)
    book.remove(book.worksheets[0])
    book.properties.title, book.properties.creator = title[:255], f"ScoreBridge {VERSION}"
    placed: dict[object, PlacedTable] = {}
    sheets = [
        (each, SheetWriter(_new_sheet(book, each, title), placed)) for each in document.sections
    ]
    streamed = {
        f"xl/worksheets/sheet{number}.xml": _long_table(sheet, block)
        for number, (section, sheet) in enumerate(sheets, 1)
        for block in section.blocks
        if isinstance(block, LongTable)
    }
    share = 0.05 if streamed else 0.9
    # Formulas come last, so that the tables which they refer to have their places.
    sheets.sort(key=lambda pair: any(isinstance(each, SheetWork) for each in pair[0].blocks))
    for done, (section, sheet) in enumerate(sheets):
        sheet.one_page_wide |= section.one_page
        for at, block in enumerate(section.blocks):
            progress(share * (done + at / len(section.blocks)) / len(sheets), "Saving")
            add_block(sheet, block, book.sheetnames)
        if section.aside:
            sheet.aside(*section.aside)
        sheet.fit()
        if section.printed:
            section.printed.fill(sheet)
    with whole_file(path, inputs) as temporary:
        frame = io.BytesIO()
        book.save(frame)
        write_package(frame.getvalue(), streamed, temporary, part_of(progress, share, 1))


def _new_sheet(book: openpyxl.Workbook, section: Section, title: str) -> Worksheet:
    worksheet = book.create_sheet(_free_name(section.name, book.sheetnames))
    worksheet.sheet_view.showGridLines = False
    worksheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    worksheet.page_setup.fitToHeight = 0
    worksheet.page_setup.orientation = "landscape" if section.landscape else "portrait"
    worksheet.page_margins.left = worksheet.page_margins.right = 0.6
    worksheet.oddHeader.left.text = _margin_text(section.title or title)
    worksheet.oddFooter.left.text = _margin_text(section.footer or f"ScoreBridge {VERSION}")
    worksheet.oddFooter.left.size = worksheet.oddFooter.right.size = 8
    worksheet.oddFooter.right.text = "&A, page &P of &N"
    return worksheet  # type: ignore[no-any-return]


def _free_name(name: str, others: Sequence[str]) -> str:
    stem = " ".join(re.sub(r"[\[\]:*?/\\']", " ", printable(name)).split()) or "Sheet"
    taken = {each.casefold() for each in others}
    names = (stem[:31], *(f"{stem[:26]} {n}" for n in range(2, len(taken) + 2)))
    return next(each for each in names if each.casefold() not in taken)


def _margin_text(text: str) -> str:
    """Text for a page's header or footer, where "&" starts a code and 255 characters fit."""
    room = max(100, 210 - text.count("&"))
    return textwrap.shorten(printable(text), room, placeholder="…").replace("&", "&&")


def add_block(sheet: SheetWriter, block: AnyBlock, sheet_names: Sequence[str] = ()) -> None:
    match block:
        case Title(text):
            sheet.title(text)
        case Heading(text):
            sheet.heading(text)
        case Paragraph(text, style):
            sheet.paragraph(text, bold=style == "bold")
        case Bullets(texts) if texts:
            sheet.paragraph("\n".join(f"• {text}" for text in texts))
        case Facts(pairs):
            sheet.facts(pairs)
        case ResultTable():
            _add_table(sheet, block)
        case Plot():
            _add_plot(sheet, block)
        case Chart():
            add_chart(sheet, block)
        case Contents():
            _add_contents(sheet, block, sheet_names[sheet_names.index(sheet.worksheet.title) + 1 :])
        case Gap(ends_page=True):
            sheet.end_page()
        case Gap():
            sheet.row += 1
        case SheetWork(fill):
            fill(sheet)


def _add_table(sheet: SheetWriter, table: ResultTable) -> None:
    if table.title:
        sheet.heading(table.title)
    if table.caption:
        sheet.paragraph(table.caption)
    sheet.placed[table] = sheet.table(
        table.headers, table.rows, table.decimals, table.numeric, centred=table.centred
    )
    for column in range(2, len(table.columns) + 1):
        sheet.widen(column, table.least_width)
        if column > len(table.columns) - table.hidden:
            sheet.hide(column)


def _add_plot(sheet: SheetWriter, plot: Plot) -> None:
    rows = round(plot.height * _ROWS_PER_INCH) + 1
    page_start = max((each.id or 1 for each in sheet.worksheet.row_breaks.brk), default=1)
    if sheet.row + rows - page_start > _PLOT_ROWS_PER_PAGE:
        sheet.end_page()
    sheet.heading(plot.title)
    sheet.paragraph(plot.caption)
    image = Image(io.BytesIO(plot.png))
    scale = _PIXELS_PER_INCH * plot.height / image.height
    image.width, image.height = round(scale * image.width), round(scale * image.height)
    sheet.worksheet.add_image(image, f"A{sheet.row}")
    sheet.row += rows


def _add_contents(sheet: SheetWriter, contents: Contents, names: Sequence[str]) -> None:
    rows = [[name, *row] for name, row in zip(names, contents.rows, strict=False)]
    table = ResultTable("", dict.fromkeys(["Sheet", *contents.headers], 0), rows)
    _add_table(sheet, table)
    for row, name in zip(sheet.placed[table].rows, names, strict=False):
        cell = sheet.worksheet[f"A{row}"]
        cell.hyperlink = Hyperlink(cell.coordinate, location=f"{quote_sheetname(name)}!A1")
        cell.font = _LINK


def _long_table(sheet: SheetWriter, table: LongTable) -> StreamedRows:
    """Write the header, with filters. The rows are streamed in once the workbook is laid out."""
    fields, compact, worksheet = table.fields, table.compact, sheet.worksheet
    check_size(fields)
    sheet.one_page_wide = compact
    worksheet.sheet_view.showGridLines = True
    worksheet.print_title_cols = f"A:{get_column_letter(table.keys)}"
    sheet.header([field.header for field in fields])
    worksheet.freeze_panes = f"{get_column_letter(table.keys + 1)}2" if compact else "A2"
    widths: list[float] = [_column_width(field, compact) for field in fields]
    pages = Pages(compact and sum(widths) <= _WIDEST_UPRIGHT, [len(fields)])
    if table.needed_on_paper:
        widths = narrowed(widths, LANDSCAPE_WIDTH, _LEAST_WRAPPED)
        pages = fewest_pages(table, widths)
    set_pages(worksheet, table, pages)
    styles, heights = [], np.zeros(len(fields[0].indices), dtype=np.int32)
    for column, (field, width) in enumerate(zip(fields, widths, strict=True), 1):
        sheet.set_width(column, width)
        is_right = field.numeric or any(field.stored)
        side, indent = ("right", 0) if is_right else ("left", int(column > 1))
        # A last column that is not printed runs on to the right, and makes no row taller.
        runs_on = column == len(fields) > pages.ends[-1]
        wraps = compact and not runs_on and max(map(len, field.texts), default=0) + 3 > width
        alignment = Alignment(side, "top", wrap_text=wraps, indent=indent)
        styles.append(_cell_styles(worksheet, field, alignment))
        if wraps:
            np.maximum(heights, _text_heights(field.texts, width)[field.indices], out=heights)
        # On the right, a header must keep clear of its filter button.
        worksheet.cell(1, column).alignment = Alignment(
            side, "top", wrap_text=True, indent=2 if is_right and not compact else indent
        )
    sheet.header_room = LINE_HEIGHT if compact else 0
    worksheet.auto_filter.ref = f"A1:{get_column_letter(len(fields))}{len(heights) + 1}"
    return StreamedRows(fields, styles, heights if heights.any() else None)


def _column_width(field: Field, compact: bool) -> int:
    longest = max(map(len, field.texts), default=0)
    if not compact:
        return min(max(longest + 5, min(len(field.header), 60) + 5), WIDEST)
    longest_word = max(map(len, field.header.split()), default=0)
    widest = _KEY_WIDTH if field.is_key else _WRAPPED_WIDTH
    return min(max(longest + 3, longest_word + 3, len(field.header) // 4 + 3), widest)


def _cell_styles(worksheet: Worksheet, field: Field, alignment: Alignment) -> CellStyles:
    text, number, marked = (Cell(worksheet, row=2, column=1) for _ in range(3))
    text.alignment = number.alignment = marked.alignment = alignment
    text.border = number.border = marked.border = RULE
    text.quotePrefix = True
    shown = "yyyy-mm-dd" if field.is_date else number_format(field.decimals)
    number.number_format = marked.number_format = shown
    marked.font, marked.fill = _MARKED, _TINT
    return CellStyles(text.style_id, number.style_id, marked.style_id)


def _text_heights(texts: Sequence[str], width: float) -> Integers:
    """LibreOffice does not fit rows that it did not lay out itself. 0 for a single line."""
    heights = np.array([text_height(text, BODY, width - 3) for text in texts], dtype=np.int32)
    return np.where(heights > LINE_HEIGHT, np.minimum(heights + 1, TALLEST), 0).astype(np.int32)
