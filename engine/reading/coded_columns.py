"""Making columns from others, by their distinct texts and never row by row."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Flags, Integers
from engine.reading.table import Column


def coded_column(name: str, texts: Sequence[str], indices: Integers) -> Column:
    """A column from `texts` that may repeat or go unused."""
    used = np.flatnonzero(np.bincount(indices, minlength=len(texts)))
    distinct: dict[str, int] = {}
    renumbered = np.zeros(len(texts), dtype=np.int32)
    renumbered[used] = [distinct.setdefault(texts[at], len(distinct)) for at in used.tolist()]
    return Column(name, list(distinct), renumbered[indices])


def recoded(column: Column, texts: Sequence[str], indices: Integers) -> Column:
    """The column with other cells, as `coded_column` takes them."""
    coded = coded_column(column.name, texts, indices)
    return replace(column, texts=coded.texts, indices=coded.indices)


def emptied(column: Column, rows: Flags) -> Column:
    return recoded(column, [*column.texts, ""], np.where(rows, len(column.texts), column.indices))


def distinct_pairs(
    first: Integers, second: Integers, second_count: int
) -> tuple[list[tuple[int, int]], Integers]:
    """The pairs of indices that occur, and each row's place among them."""
    found, places = _distinct(first.astype(np.int64) * second_count + second)
    return [divmod(key, second_count) for key in found.tolist()], places


def combined(columns: Sequence[Column]) -> Integers:
    """One number for each combination of the columns' cells."""
    keys: Integers = np.zeros(len(columns[0].indices), dtype=np.int64)
    for column in columns:
        keys = _distinct(keys.astype(np.int64) * len(column.texts) + column.indices)[1]
    return keys


def _distinct(keys: Integers) -> tuple[Integers, Integers]:
    if keys.max(initial=0) > 4 * len(keys):
        return np.unique(keys, return_inverse=True)
    occurs = np.bincount(keys) > 0  # counting is several times faster than sorting
    return np.flatnonzero(occurs), (np.cumsum(occurs) - 1)[keys]


def joined_column(first: Column, second: Column) -> Column:
    """Each row's text of `first`, followed by its text of `second`."""
    if not any(second.texts):
        return first
    pairs, places = distinct_pairs(first.indices, second.indices, len(second.texts))
    texts = [f"{first.texts[one]} {second.texts[other]}".strip() for one, other in pairs]
    return coded_column(first.name, texts, places)


def chosen_column(columns: Sequence[Column], chosen: Integers) -> Column:
    """For each row, the text of the column that was chosen for it; "" where `chosen` is -1."""
    indices = np.zeros(len(chosen), dtype=np.int64)
    texts = [""]
    for number, column in enumerate(columns):
        np.add(column.indices, len(texts), out=indices, where=chosen == number, dtype=np.int64)
        texts += column.texts
    return coded_column(columns[0].name, texts, indices)
