"""SPSS portable files (.por). They carry their own table of characters, not an encoding."""

from engine.reading.formats.statistical import SPSS_CALENDAR, book_of, read_variables
from engine.reading.options import ReadOptions
from engine.reading.sheet import Book


def read(content: bytes, options: ReadOptions) -> Book:
    from pyreadstat import read_por

    if not content.rstrip(b"\x1a\0 \r\n").endswith(b"Z"):
        raise ValueError("the mark that ends the data is missing")
    return book_of(read_variables(read_por, content), SPSS_CALENDAR)
