"""Long tables, held by column so that each distinct value is formatted only once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Flags, Floats, Integers
from engine.progress import Progress
from engine.reading.table import Column
from engine.writers.text import SCORE_DECIMALS, number_text

_BLOCK_CELLS = 100_000


@dataclass(frozen=True, eq=False)
class Field:
    """One column of an export. Row i holds `texts[indices[i]]`; "" is an empty cell."""

    header: str
    texts: Sequence[str]
    indices: Integers
    numeric: bool = False
    decimals: int | None = None
    # For a workbook. The number that it stores in place of each text; "" keeps the text.
    stored: Sequence[str] = ()
    is_date: bool = False  # the stored numbers are Excel's day numbers
    marked_from: int | None = None  # texts from this index on stand out
    is_key: bool = False  # it says whose row this is, on every printed page across


def text_field(header: str, column: Column) -> Field:
    return Field(header, column.texts, column.indices)


def number_field(header: str, values: Floats, decimals: int | None = SCORE_DECIMALS) -> Field:
    distinct, indices = np.unique(values, return_inverse=True)
    texts = [number_text(value, decimals) for value in distinct.tolist()]
    return Field(header, texts, indices.astype(np.int32), True, decimals)


def marked(field: Field, rows: Flags) -> Field:
    """The field with the chosen rows' cells set off in a workbook."""
    count = len(field.texts)
    indices = field.indices + count * rows.astype(np.int32)
    return replace(field, texts=[*field.texts] * 2, indices=indices, marked_from=count)


def column_decimals(values: Floats, *, exact: bool = False) -> int:
    """Two places for scores, or three where they go in eighths, as the HAQ's do.

    With `exact`, the fewest places that show every value in full, up to four.
    """
    known = values[np.isfinite(values)]
    if exact:
        return next((n for n in range(4) if np.allclose(known, known.round(n), 0, 1e-9)), 4)
    eighths = 8 * known
    # A slip, or a mean of seven categories, must not change how the others are shown.
    are_eighths = 2 * np.count_nonzero(eighths % 1 == 0) >= len(eighths)
    return 3 if are_eighths and (eighths % 2 == 1).any() else SCORE_DECIMALS


def blocks(
    fields: Sequence[Field], cells: Sequence[Sequence[str]], progress: Progress
) -> Iterator[tuple[int, list[list[str]]]]:
    """Each block's first row and its columns, with `cells[j]` standing in for field j's texts."""
    lookups: list[NDArray[np.object_]] = [np.array(each, dtype=object) for each in cells]
    count = len(fields[0].indices)
    size = max(1, _BLOCK_CELLS // len(fields))
    for start in range(0, count, size):
        progress(start / count, "Saving")
        pairs = zip(fields, lookups, strict=True)
        yield start, [look[field.indices[start : start + size]].tolist() for field, look in pairs]
    progress(1.0, "Saving")
