"""Array types and helpers. People are rows, items are columns, and categories count from 0."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.signedinteger[Any]]
Flags = NDArray[np.bool_]

# The category of an item that was not answered.
MISSING = -1


def connected_sets(joined: Flags) -> list[list[int]]:
    """The sets that a symmetric matrix connects, directly or through others."""
    reach = joined | np.eye(len(joined), dtype=bool)
    for _ in range(len(joined).bit_length()):
        reach = reach @ reach
    sets = dict.fromkeys(tuple(np.flatnonzero(row).tolist()) for row in reach)
    return [list(members) for members in sets]
