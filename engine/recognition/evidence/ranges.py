"""Whether a column's numbers could be a form's totals, or T-scores."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.arrays import Flags, Floats
from engine.library.instruments import Instrument, LookAlike
from engine.reading.table import Column
from engine.recognition.evidence.values import CellEvidence

# Shares of a column's numbers that must be possible, to offer it and to be sure of it.
_MOST = 0.75
_NEARLY_ALL = 0.95
_T_RANGE = (10, 90)
_LOWEST_USUAL_T = 30  # as a median
# Rows from which on it tells something that nobody scores high.
_SOME_ROWS = 10
_MANY_ROWS = 100


def may_be_t_scores(values: CellEvidence, column: Column) -> bool:
    numbers = values.scores(column, _T_RANGE[1])
    numbers = numbers[numbers != 0]  # what a spreadsheet's formula leaves for no score
    return _is_numeric(values, column) and _share(_within(numbers, *_T_RANGE)) >= _MOST


def doubts_about_t_scores(values: CellEvidence, column: Column) -> Iterator[str]:
    numbers = values.scores(column, _T_RANGE[1])
    if _share(_within(numbers, *_T_RANGE)) < _NEARLY_ALL:
        yield "Some values are not T-scores."
    elif look_like_sums(values, column):
        yield "The values look like raw sums."


def look_like_sums(values: CellEvidence, column: Column) -> bool:
    numbers = values.scores(column, _T_RANGE[1])
    return bool(numbers.size and not (numbers % 1).any() and np.median(numbers) < _LOWEST_USUAL_T)


def possible_totals(values: CellEvidence, column: Column, instrument: Instrument) -> float:
    """The share of its numbers that lie in the instrument's range."""
    low, high = instrument.raw_range or (0, 0)
    return _share(_within(values.scores(column, high), low, high))


def filling_of_range(values: CellEvidence, column: Column, instrument: Instrument) -> float:
    """From 0 to 2. The form whose range the values fill is likelier than one whose foot they lie
    at, and most forms' lowest total is common."""
    low, high = instrument.raw_range or (0, 1)
    numbers = values.scores(column, high)
    if not numbers.size or possible_totals(values, column, instrument) < _NEARLY_ALL:
        return 0
    inside = numbers[_within(numbers, low, high)]
    return float(0.5 + np.ptp(inside) / (high - low) + (inside.min() == low) / 2)


def may_be_totals(
    values: CellEvidence, column: Column, instrument: Instrument, *, is_said: bool
) -> bool:
    """Unless the name says that they are totals, they must not pass for one item's answers."""
    if instrument.raw_range is None or not _is_numeric(values, column):
        return False
    numbers = values.scores(column, instrument.raw_range[1])
    if instrument.items and instrument.rule.kind == "sum" and _share(numbers % 1 == 0) < _MOST:
        return False
    if not is_said and _like_one_answer(numbers, instrument):
        return False
    return possible_totals(values, column, instrument) >= _MOST


def doubts_about_totals(
    values: CellEvidence, column: Column, instrument: Instrument, shorter: Sequence[LookAlike]
) -> Iterator[str]:
    """`shorter` holds the look-alikes whose totals would be called the same."""
    low, high = instrument.raw_range or (0, 0)
    numbers, count = values.scores(column, high), len(instrument.items)
    is_shifted = numbers.min() >= low + count > low and (numbers > high).any()
    if possible_totals(values, column, instrument) < _NEARLY_ALL or is_shifted:
        yield "Some values lie outside its range, so the answers may have been coded otherwise."
    elif numbers.size >= _SOME_ROWS and _like_one_answer(numbers, instrument):
        yield "The values are so low that they may be means or classes."
    elif instrument.rule.kind == "percent" and numbers.max() < 0.75 * high:
        yield "The values are so low that they may be sums or norm-based scores."
    else:
        for other in shorter:
            part = other.item_count / count
            enough = _SOME_ROWS if part < 1 / 3 else _MANY_ROWS * (0.3 if part < 0.5 else 1)
            if numbers.size >= enough and numbers.max() <= high * part:
                yield f"The values would also fit the shorter {other.name}."
                return


def _like_one_answer(numbers: Floats, instrument: Instrument) -> bool:
    highest = max((item.codes[-1] for item in instrument.items), default=0)
    return bool(numbers.size and numbers.max() <= highest + 1 and not (numbers % 1).any())


def _is_numeric(values: CellEvidence, column: Column) -> bool:
    return _share(~np.isnan(values.numbers(column))) >= 0.25


def _within(numbers: Floats, low: float, high: float) -> Flags:
    return (numbers >= low) & (numbers <= high)


def _share(flags: Flags) -> float:
    return float(flags.mean()) if flags.size else 0.0
