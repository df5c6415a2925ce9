"""SAS data sets (.sas7bdat). Their value labels lie in a catalog file, which is not read."""

import io
from importlib import import_module
from typing import Any

from engine.reading.formats.encodings import Recoder
from engine.reading.formats.statistical import (
    BYTE_FOR_BYTE,
    SAS_CALENDAR,
    Variable,
    read_encoded,
    recoded_book,
)
from engine.reading.limits import MAX_WORKBOOK_CELLS, check_size
from engine.reading.options import ReadOptions
from engine.reading.sheet import Book


def read(content: bytes, options: ReadOptions) -> Book:
    from pyreadstat import ReadstatError, read_sas7bdat

    try:
        return read_encoded(
            read_sas7bdat, content, options.encoding, SAS_CALENDAR, user_missing=True
        )
    except ReadstatError:
        return recoded_book(_through_pandas(content), SAS_CALENDAR, Recoder(options.encoding))


def _through_pandas(content: bytes) -> list[Variable]:
    """The second reader, with a parser of its own."""
    sas: Any = import_module("pandas.io.sas.sas7bdat")
    reader = sas.SAS7BDATReader(io.BytesIO(content), convert_dates=False, encoding=BYTE_FOR_BYTE)
    check_size(reader.row_count, reader.column_count, max_cells=MAX_WORKBOOK_CELLS)
    frame = reader.read()
    if len(frame) != reader.row_count:
        raise ValueError("rows are missing")
    return [
        Variable(
            each.name,
            frame[each.name].astype(object).where(frame[each.name].notna(), None).tolist(),
            each.label,
            each.format,
            is_text=each.ctype == b"s",
        )
        for each in reader.columns
    ]
