"""The sampling covariance of polychoric correlations, without its pairs-by-pairs matrix."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg.blas import ssyrk

from engine.arrays import Floats, Integers

_BLOCK_CELLS = 1_500_000


@dataclass(frozen=True, eq=False)
class PairCovariance:
    """Gamma = Z Z' + diag(added), where Z (pairs, people) is each person's influence on a pair.

    Gamma would take 250 MB for 106 items. Z follows from the answers, a block at a time.
    """

    cells: Integers  # (items, people): each answer's category, or the last one for none
    influence: Floats  # (pairs, categories, categories)
    added: Floats  # (pairs,): the variance of the counts that were added to a table
    variances: Floats  # (pairs,): the diagonal

    @property
    def weights(self) -> Floats:
        return 1 / np.maximum(self.variances, 1e-12)

    def of_items(self, columns: Sequence[int]) -> "PairCovariance":
        first, second = np.triu_indices(len(self.cells), 1)
        pairs = np.isin(first, columns) & np.isin(second, columns)
        return PairCovariance(
            self.cells[list(columns)],
            self.influence[pairs],
            self.added[pairs],
            self.variances[pairs],
        )

    def times(self, matrix: Floats) -> Floats:
        """Gamma x `matrix`, which is (pairs, any)."""
        product = self.added[:, None] * matrix
        for people in _blocks(self.cells.shape[1], len(self.added)):
            influences = self._influences(slice(None), people)
            product += influences @ (influences.T @ matrix)
        return product

    @cached_property
    def square_trace(self) -> float:
        """tr((W Gamma)^2) for W = diag(weights), from the smaller of Z Z' and Z' Z.

        Single precision halves time and memory, and a sum of so many squares keeps seven digits.
        """
        pairs, people = len(self.added), self.cells.shape[1]
        side, roots = min(pairs, people), np.sqrt(self.weights)[:, None]
        upper = np.zeros((side, side), dtype=np.float32, order="F")
        for part in _blocks(max(pairs, people), side):
            if people <= pairs:
                block = (roots[part] * self._influences(part, slice(None))).T
            else:
                block = roots * self._influences(slice(None), part)
            upper = ssyrk(1.0, block.astype(np.float32, order="F"), 1.0, upper, overwrite_c=True)
        squares = np.square(upper, out=upper)
        total = 2 * squares.sum(dtype=float) - squares.diagonal().sum(dtype=float)
        whole, of_people = (
            self.weights * self.variances,
            self.weights * (self.variances - self.added),
        )
        return float(total + whole @ whole - of_people @ of_people)

    def _influences(self, pairs: slice, people: slice) -> Floats:
        first, second = (each[pairs] for each in np.triu_indices(len(self.cells), 1))
        size, cells = self.influence.shape[1], self.cells[:, people]
        places = (cells * size)[first]
        places += cells[second]
        places += size**2 * np.arange(first.size)[:, None]
        return np.asarray(self.influence[pairs].ravel().take(places))


def _blocks(count: int, width: int) -> list[slice]:
    step = max(1, _BLOCK_CELLS // width)
    return [slice(start, start + step) for start in range(0, count, step)]
