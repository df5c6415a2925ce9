"""How much clusters of similar items take from the general factor (Quinn et al. 2014)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.diagnostics.factors.cfa import FactorModel, fit_factors
from engine.diagnostics.factors.polychoric import Polychorics


@dataclass(frozen=True, eq=False)
class Bifactor:
    """A general factor, and an uncorrelated factor for each cluster."""

    clusters: tuple[tuple[int, ...], ...]
    general: Floats  # (items,)
    specific: tuple[Floats, ...]  # each cluster's loadings
    z: tuple[Floats, ...]  # loading / SE; for a pair, its residual covariance / SE
    ecv: float
    model: FactorModel

    @property
    def is_proper(self) -> bool:
        common = self.general**2
        for cluster, loadings in zip(self.clusters, self.specific, strict=True):
            common[list(cluster)] += loadings**2
        return self.model.converged and bool((common < 1).all())


def fit_bifactor(data: Polychorics, clusters: Sequence[Sequence[int]]) -> Bifactor:
    """ECV = sum of squared general loadings / sum of all squared loadings (Reise et al. 2010).

    Two items identify only the product of their loadings, so a pair's are equal in size.
    """
    pairs = [(cluster[0], cluster[1]) for cluster in clusters if len(cluster) == 2]
    larger = [cluster for cluster in clusters if len(cluster) > 2]
    model = fit_factors(
        data, [range(len(data.correlations)), *larger], correlated=False, pairs=pairs
    )
    specific, z = [], []
    for cluster in clusters:
        if len(cluster) == 2:
            index = pairs.index((cluster[0], cluster[1]))
            product = model.pair_covariances[index]
            specific.append(np.sqrt(abs(product)) * np.array([1, np.sign(product)]))
            z.append(np.full(2, product / model.pair_se[index]))
        else:
            place = (list(cluster), 1 + larger.index(cluster))
            specific.append(model.loadings[place])
            z.append(model.loadings[place] / model.loading_se[place])
    general = model.loadings[:, 0]
    ecv = float(general @ general / sum(each @ each for each in (general, *specific)))
    return Bifactor(tuple(map(tuple, clusters)), general, tuple(specific), tuple(z), ecv, model)
