"""Dates as people write them in a column."""

import math
import re
from collections.abc import Sequence
from datetime import date, datetime
from functools import lru_cache

import numpy as np

from engine.arrays import Floats

EXCEL_DAY_ZERO = date(1899, 12, 30).toordinal()
_SERIAL = re.compile(r"([1-5]\d{4})([.,]\d+)?")
_SLASHED = re.compile(r"\d{1,2}[/.-]\d{1,2}[/.-]\d\d")
_HOURS = re.compile(r"[ T](\d{1,2}):(\d\d)[\d:.]* ?(?:([aApP])[mM])?")
_OUTVOTES = 3  # so that one date typed the other way round does not cost all the others
_TIME = re.compile(r"[ T]\d{1,2}:\d\d.*$")
_YEAR_FIRST = ("%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%Y%m%d")
_MONTH_NAMED = ("%d-%b-%Y", "%d %b %Y", "%d%b%Y", "%d %B %Y", "%b %d, %Y", "%B %d, %Y")
_SHORT_YEAR = ("%d-%b-%y", "%d %b %y", "%d%b%y")
_DAY_FIRST = ("%d/%m/%Y", "%d.%m.%Y", "%d-%m-%Y", "%d/%m/%y", "%d.%m.%y")
_MONTH_FIRST = ("%m/%d/%Y", "%m-%d-%Y", "%m/%d/%y")


def day_numbers(texts: Sequence[str], *, earliest_serial: int | None = None) -> Floats:
    """Each text's `date.toordinal()`, or NaN where it is no date.

    01/02/2024 is read only where the column's other dates show whether day or month comes first.
    Excel's day numbers are read from the year `earliest_serial` on.
    """
    return _day_numbers(tuple(texts), earliest_serial).copy()


@lru_cache(maxsize=4)  # each step of a conversion asks for the same column's
def _day_numbers(texts: tuple[str, ...], earliest_serial: int | None) -> Floats:
    plain = [_TIME.sub("", text) for text in texts]
    days = _read(plain, (*_YEAR_FIRST, *_MONTH_NAMED, *_SHORT_YEAR))
    others = [text if math.isnan(day) else "" for text, day in zip(plain, days, strict=True)]
    by_day, by_month = _read(others, _DAY_FIRST), _read(others, _MONTH_FIRST)
    only_day = np.count_nonzero(np.isnan(by_month) & ~np.isnan(by_day))
    only_month = np.count_nonzero(np.isnan(by_day) & ~np.isnan(by_month))
    if max(only_day, only_month) > _OUTVOTES * min(only_day, only_month):
        days = np.where(np.isnan(days), by_day if only_day > only_month else by_month, days)
    if earliest_serial:
        serials = np.array([_serial_day(text) for text in others], dtype=float)
        days = np.where(serials >= date(earliest_serial, 1, 1).toordinal(), serials, days)
    return days


def visit_days(texts: Sequence[str]) -> Floats:
    """As `day_numbers`. SAS and Stata count from 1960, so low day numbers may be theirs."""
    return day_numbers(texts, earliest_serial=1990)


def birth_days(texts: Sequence[str]) -> Floats:
    return day_numbers(texts, earliest_serial=1927)


def looks_like_date(text: str) -> bool:
    """Also one whose day and month cannot be told apart."""
    return bool(_SLASHED.match(text))


def time_of_day(text: str) -> float:
    """As a share of the day; 0 without a time."""
    if not (found := _HOURS.search(text)):
        return 0.0
    hours = int(found[1]) % 12 + 12 * (found[3] in "pP") if found[3] else int(found[1])
    return (hours + int(found[2]) / 60) / 24


def iso_date(day: float) -> str:
    return "" if math.isnan(day) else date.fromordinal(int(day)).isoformat()


def _serial_day(text: str) -> float:
    found = _SERIAL.fullmatch(text)
    return EXCEL_DAY_ZERO + int(found[1]) if found else math.nan


def _read(texts: Sequence[str], formats: Sequence[str]) -> Floats:
    days = {text: _day(text, formats) for text in set(texts)}
    return np.array([days[text] for text in texts], dtype=float)


def _day(text: str, formats: Sequence[str]) -> float:
    for each in formats if len(text) >= len("1/1/24") else ():
        try:
            found = datetime.strptime(text, each)
        except ValueError:
            continue
        if "%y" in each and found.year > date.today().year + 1:  # a birth in "58"
            found = found.replace(year=found.year - 100)
        # "%Y%m%d" also takes shorter numbers, and Excel has no dates before 1900.
        if found.year > 1900 and (not text.isdigit() or len(text) == len("20240101")):
            return found.toordinal()
    return math.nan
