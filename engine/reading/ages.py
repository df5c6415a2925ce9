"""Ages as people write them in a column."""

import re
from typing import Literal

import numpy as np

from engine.arrays import Floats
from engine.reading.names import squashed
from engine.reading.numbers import parse_number
from engine.reading.table import Column
from engine.reading.vocabulary import Vocabulary

AgeUnit = Literal["years", "months"]

OLDEST = 125
DAYS_IN = {"day": 1, "week": 7, "month": 30.4375, "year": 365.25}
_COUNT_AND_UNIT = re.compile(r"(\d+(?:[.,]\d+)?)\s*([^\W\d_]*)")
_YEARS_AND_MONTHS = re.compile(r"(\d{1,2}) ?[;:] ?(\d|1[01]|0\d)")  # "17;3", as clinicians write
_TEXTS_SAMPLED = 200


def age_unit(column: Column, vocabulary: Vocabulary) -> AgeUnit:
    """Months where the name says so, or where most are older than anyone gets."""
    name = column.variable or column.header or column.name
    tokens = ["", *re.findall(r"\d+|[^\W\d_]+", name.casefold()), ""]
    # In "age_12_months" they are the visit's.
    is_named = vocabulary.says("months_age", squashed(name)) or any(
        vocabulary.says("in_months", word) and not (before.isdigit() or after.isdigit())
        for before, word, after in zip(tokens, tokens[1:], tokens[2:], strict=False)
    )
    numbers = {n for n in map(parse_number, column.texts[:_TEXTS_SAMPLED]) if n is not None}
    too_old = sum(OLDEST < each != 999 for each in numbers)
    return "months" if is_named or (too_old > 2 and 2 * too_old > len(numbers)) else "years"


def years_of(column: Column, unit: AgeUnit, vocabulary: Vocabulary) -> Floats:
    """Each of the column's texts as an age in years, or NaN. A bare number is in `unit`."""
    years = np.array([_years(text, unit, vocabulary) for text in column.texts], dtype=float)
    return np.where((years >= 0) & (years <= OLDEST), years, np.nan)


def _years(text: str, unit: AgeUnit, vocabulary: Vocabulary) -> float:
    if (number := parse_number(text)) is not None:
        return number / (12 if unit == "months" else 1)
    if found := _YEARS_AND_MONTHS.fullmatch(text):
        return int(found[1]) + int(found[2]) / 12
    parts = _COUNT_AND_UNIT.findall(vocabulary.spelled_out(text)) if text[:1].isdigit() else []
    if not parts or any(word not in DAYS_IN for _, word in parts):
        return np.nan
    days = sum(float(count.replace(",", ".")) * DAYS_IN[word] for count, word in parts)
    return float(days / DAYS_IN["year"])
