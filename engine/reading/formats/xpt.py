"""SAS transport files (.xpt), versions 5 and 8."""

import io
import re

from engine.reading.formats import messages
from engine.reading.formats.statistical import BYTE_FOR_BYTE, SAS_CALENDAR, read_encoded
from engine.reading.options import ReadOptions
from engine.reading.sheet import Book


def read(content: bytes, options: ReadOptions) -> Book:
    from pyreadstat import read_xport

    if len(re.findall(rb"HEADER RECORD\*{7}MEMB", content)) > 1:
        raise messages.SEVERAL_DATA_SETS.refusal()
    _, about = read_xport(
        io.BytesIO(content), metadataonly=True, encoding=BYTE_FOR_BYTE, output_format="dict"
    )
    _require_whole_rows(content, sum(about.variable_storage_width.values()))
    return read_encoded(read_xport, content, options.encoding, SAS_CALENDAR)


def _require_whole_rows(content: bytes, row_length: int) -> None:
    """The file counts no rows, but is made of 80-byte lines and pads its last one with blanks."""
    start = content.index(b"HEADER RECORD*******OBS") + 80
    rest = (len(content) - start) % row_length
    if len(content) % 80 or content[len(content) - rest :].strip(b" \0"):
        raise ValueError("the last row is cut short")
