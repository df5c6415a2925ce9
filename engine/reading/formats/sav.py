"""SPSS data files (.sav, .zsav)."""

from engine.reading.formats.statistical import SPSS_CALENDAR, read_encoded
from engine.reading.options import ReadOptions
from engine.reading.sheet import Book


def read(content: bytes, options: ReadOptions) -> Book:
    from pyreadstat import read_sav

    return read_encoded(read_sav, content, options.encoding, SPSS_CALENDAR, user_missing=True)
