"""Reading a table from a file, from pasted cells or from a data frame."""

import hashlib
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from engine.progress import Progress, no_progress, part_of
from engine.reading.assembly import build_table
from engine.reading.dictionary import read_dictionary
from engine.reading.formats.delimited import split_text
from engine.reading.formats.opening import open_book, read_content
from engine.reading.headers import Recogniser
from engine.reading.options import ReadOptions
from engine.reading.sheet import Book, SheetBuilder, cell_text
from engine.reading.table import Table

if TYPE_CHECKING:
    import pandas as pd

_AUTOMATIC = ReadOptions()


def read_table(
    path: Path | str,
    options: ReadOptions = _AUTOMATIC,
    recognises: Recogniser | None = None,
    progress: Progress = no_progress,
) -> Table:
    """Read a workbook or a text, SPSS, Stata or SAS file, or raise a `Refusal`.

    `recognises` says whether a header is a known item or a column that the user named. It helps
    to find the sheet and the header row. Where several sheets fit, the refusal is a `SheetNeeded`.
    """
    path = Path(path)
    content = read_content(path)
    checksum = hashlib.sha256(content).hexdigest()
    book = open_book(content, path, options, part_of(progress, 0, 0.9))
    del content
    progress(0.9, "Finding the columns")
    table = _table(book, options, recognises, path.parent)
    return replace(table, name=path.name, paths=(path, *table.paths), sha256=checksum)


def read_pasted(
    text: str, options: ReadOptions = _AUTOMATIC, recognises: Recogniser | None = None
) -> Table:
    """Read cells copied from a spreadsheet, or the text of a CSV file."""
    book = split_text(text, no_progress)
    book = replace(book, how_read=(("Format", "Pasted cells"), *book.how_read))
    checksum = hashlib.sha256(text.encode(errors="replace")).hexdigest()
    return replace(_table(book, options, recognises), name="Pasted cells", sha256=checksum)


def read_frame(
    frame: "pd.DataFrame", options: ReadOptions = _AUTOMATIC, recognises: Recogniser | None = None
) -> Table:
    """Read a data frame row for row, from row 1. An index counts as columns if it has names."""
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    columns = []
    for _, column in frame.items():
        values = column.astype(object).where(column.notna(), "").tolist()
        if column.dtype.kind not in "iufM":
            values = [cell_text(value) for value in values]
        columns.append(values)
    builder = SheetBuilder()
    builder.add([[cell_text(name) for name in frame.columns]])
    builder.add(list(zip(*columns, strict=True)))
    book = Book(
        (builder.finish(),),
        how_read=(("Format", "Data frame"),),
        names_variables=True,
        numbers_variables=frame.columns.dtype.kind in "iuf",
    )
    return replace(_table(book, options, recognises), name="Data frame")


def _table(
    book: Book, options: ReadOptions, recognises: Recogniser | None, folder: Path = Path()
) -> Table:
    is_known = cache(recognises) if recognises else lambda name: False
    if not options.dictionary:
        return build_table(book, options, is_known, None)
    # A dictionary given by a relative name may also lie beside the data.
    path = Path(options.dictionary)
    if not path.exists() and (folder / path).exists():
        path = folder / path
    table = build_table(book, options, is_known, read_dictionary(path))
    return replace(table, paths=(path,), how_read=(*table.how_read, ("Dictionary", path.name)))
