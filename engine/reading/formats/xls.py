"""Excel 97-2003 workbooks (.xls). Unlike calamine, xlrd tells error cells and number formats."""

import io
from collections.abc import Hashable
from dataclasses import replace
from functools import partial

import xlrd
from xlrd.compdoc import CompDoc, CompDocError

from engine.problems import Problem
from engine.progress import Progress
from engine.reading.formats import messages
from engine.reading.formats.detection import COMPOUND_FILE
from engine.reading.formats.encodings import require_encoding
from engine.reading.formats.number_formats import formatter
from engine.reading.formats.workbook import read_sheets
from engine.reading.options import ReadOptions
from engine.reading.sheet import Book, Merge, Sheet, SheetBuilder, cell_text


def read(content: bytes, options: ReadOptions, progress: Progress) -> Book:
    require_encoding(options.encoding)
    if content.startswith(COMPOUND_FILE):
        _require_streams_end(content)
    open_workbook = partial(
        xlrd.open_workbook,
        file_contents=content,
        formatting_info=True,
        logfile=io.StringIO(),
        ragged_rows=True,
        encoding_override=options.encoding or None,  # Excel 95 and older use code pages
    )
    problems: tuple[Problem, ...] = ()
    try:
        workbook = _XlsWorkbook(open_workbook())
    except CompDocError:  # some programs list a sector twice
        workbook = _XlsWorkbook(open_workbook(ignore_workbook_corruption=True))
        problems = (messages.WORKBOOK_IRREGULAR(),)
    book = read_sheets(workbook.sheet_names, workbook.sheet, options.sheet, progress)
    return replace(book, problems=problems)


class _XlsWorkbook:
    def __init__(self, book: xlrd.Book) -> None:
        self._book = book
        codes = {key: each.format_str or "" for key, each in self._book.format_map.items()}
        self._formats = [formatter(codes.get(style.format_key, "")) for style in self._book.xf_list]
        self.sheet_names = tuple(self._book.sheet_names())

    def sheet(self, name: str, progress: Progress) -> Sheet:
        sheet = self._book.sheet_by_name(name)
        builder = SheetBuilder(name)
        for row in range(sheet.nrows):
            builder.add([[self._value(cell) for cell in sheet.row(row)]])
            progress(row / sheet.nrows, "Reading the workbook")
        merges = tuple(
            Merge(top, left, below - 1, beyond - 1)
            for top, below, left, beyond in sheet.merged_cells
        )
        return replace(builder.finish(), hidden=bool(sheet.visibility), merges=merges)

    def _value(self, cell: xlrd.sheet.Cell) -> Hashable:
        value: Hashable = cell.value
        match cell.ctype:
            case xlrd.XL_CELL_ERROR:
                value = xlrd.error_text_from_code.get(cell.value, "#ERROR")
            case xlrd.XL_CELL_BOOLEAN:
                value = cell_text(bool(cell.value))
            case xlrd.XL_CELL_DATE if 0 <= cell.value < 2_958_466:  # up to the year 9999
                value = xlrd.xldate_as_datetime(cell.value, self._book.datemode)
            case xlrd.XL_CELL_NUMBER if show := self._formats[cell.xf_index]:
                value = show(cell.value)
        return value


def _require_streams_end(content: bytes) -> None:
    """xlrd would follow a damaged, circular chain of a small file's sectors without end."""
    document = CompDoc(content, logfile=io.StringIO())
    for stream in document.dirlist:
        if (
            stream.name.lower() in ("workbook", "book")
            and stream.tot_size < document.min_size_std_stream
        ):
            sector, seen = stream.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError("the sectors form a circle")
                seen.add(sector)
                sector = document.SSAT[sector]
