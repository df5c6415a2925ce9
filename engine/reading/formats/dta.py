"""Stata data files (.dta)."""

from engine.reading.formats.statistical import STATA_CALENDAR, read_encoded
from engine.reading.options import ReadOptions
from engine.reading.sheet import Book


def read(content: bytes, options: ReadOptions) -> Book:
    from pyreadstat import read_dta

    return read_encoded(read_dta, content, options.encoding, STATA_CALENDAR, user_missing=True)
