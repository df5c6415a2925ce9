"""Dates as people write them in a column."""

import math
import re
from collections.abc import Sequence
from datetime import date, datetime

import numpy as np

from engine.arrays import Floats

_TIME = re.compile(r"[ T]\d{1,2}:\d\d.*$")
_YEAR_FIRST = ("%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%Y%m%d")
_MONTH_NAMED = ("%d-%b-%Y", "%d %b %Y", "%d%b%Y", "%d %B %Y", "%b %d, %Y", "%B %d, %Y")
_DAY_FIRST = ("%d/%m/%Y", "%d.%m.%Y", "%d-%m-%Y", "%d/%m/%y", "%d.%m.%y")
_MONTH_FIRST = ("%m/%d/%Y", "%m-%d-%Y", "%m/%d/%y")


def day_numbers(texts: Sequence[str]) -> Floats:
    """Each text's `date.toordinal()`, or NaN where it is no date.

    01/02/2024 is read only where the column's other dates show whether day or month comes first.
    """
    plain = [_TIME.sub("", text) for text in texts]
    days = _read(plain, (*_YEAR_FIRST, *_MONTH_NAMED))
    others = [text if math.isnan(day) else "" for text, day in zip(plain, days, strict=True)]
    by_day, by_month = _read(others, _DAY_FIRST), _read(others, _MONTH_FIRST)
    only_day = (np.isnan(by_month) & ~np.isnan(by_day)).any()
    only_month = (np.isnan(by_day) & ~np.isnan(by_month)).any()
    if only_day == only_month:
        return days
    return np.where(np.isnan(days), by_day if only_day else by_month, days)


def iso_date(day: float) -> str:
    return "" if math.isnan(day) else date.fromordinal(int(day)).isoformat()


def _read(texts: Sequence[str], formats: Sequence[str]) -> Floats:
    days = {text: _day(text, formats) for text in set(texts)}
    return np.array([days[text] for text in texts], dtype=float)


def _day(text: str, formats: Sequence[str]) -> float:
    for each in formats if len(text) >= len("1/1/24") else ():
        try:
            found = datetime.strptime(text, each)
        except ValueError:
            continue
        # "%Y%m%d" also takes shorter numbers, and Excel has no dates before 1900.
        if found.year > 1900 and (not text.isdigit() or len(text) == len("20240101")):
            return found.toordinal()
    return math.nan
