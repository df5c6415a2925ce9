"""Removing items until no two share much beyond the factor."""

from dataclasses import dataclass

import numpy as np

from engine.diagnostics.factors.cfa import FactorModel, Pairs, fit_factors, one_factor_residuals
from engine.diagnostics.factors.polychoric import Polychorics
from engine.progress import Progress, no_progress


@dataclass(frozen=True)
class Removal:
    item: int
    partner: int  # the item with which it had its largest residual correlation
    residual: float


def remove_dependent_items(
    data: Polychorics, limit: float, pairs: Pairs = (), progress: Progress = no_progress
) -> tuple[tuple[Removal, ...], FactorModel | None]:
    """Drop items and refit until no residual correlation reaches `limit` (Hays et al. 2013).

    Each step drops the item in most such pairs, then the one whose residuals are largest, then
    the one with the lower loading. Returns the removals, and after any the model of the rest.
    The residuals of `pairs` may correlate throughout.
    """
    kept = list(range(len(data.correlations)))
    removals: list[Removal] = []
    while True:
        progress(len(removals) / (len(removals) + len(kept)), "Removing dependent items")
        free = [(kept.index(i), kept.index(j)) for i, j in pairs if i in kept and j in kept]
        loadings, residuals = one_factor_residuals(data, free)
        sizes = np.abs(residuals)
        large = np.where(sizes >= limit, sizes, 0)
        # With one item fewer there must still be as many correlations as parameters.
        if not large.any() or (len(kept) - 1) * (len(kept) - 4) // 2 < len(free):
            return tuple(removals), fit_factors(data, pairs=free) if removals else None
        order = np.lexsort((-np.abs(loadings), large.sum(1), (large > 0).sum(1)))
        worst = int(order[-1])
        partner = int(sizes[worst].argmax())
        removals.append(Removal(kept[worst], kept[partner], float(residuals[worst, partner])))
        data = data.of_items([index for index in range(len(kept)) if index != worst])
        del kept[worst]
