"""Calibrated projection: each instrument on its own dimension (Tulsky et al. 2019)."""

import math
from collections.abc import Iterator

import numpy as np

from engine.irt.item_set import FittedItem
from engine.irt.models import grid_points
from engine.irt.parameters import Grid
from engine.library.provenance import Caution
from engine.linking.arithmetic.constants import Constants
from engine.linking.arithmetic.projection import SOURCE, TARGET, projected_scores, theta_line
from engine.linking.arithmetic.tables import Items, Scored, on_metric
from engine.linking.design.design import Design
from engine.linking.design.fitter import Fitter
from engine.linking.methods.method import Method, Model, ScoringItems, Variant

ONE_WAY = Caution("one_way", "One-way link: converting back does not return the starting score.")


class CalibratedProjection(Method):
    id = "projection"
    title = "Calibrated projection"
    explanation = (
        "Gives each instrument its own dimension and predicts the target from the source. For "
        "instruments that measure related but different things."
    )
    model = Model.TWO_TRAITS
    cautions = (ONE_WAY,)
    preference = 3

    def rivals(self, design: Design) -> list[Variant]:
        return [Variant(self, pattern=True), Variant(self)]

    def fitted(self, fitter: Fitter) -> Iterator[tuple[str, FittedItem]]:
        yield from super().fitted(fitter)
        yield from (("", item) for item in fitter.pair_fit().fitted[SOURCE])

    def table(self, fitter: Fitter, variant: Variant, grid: Grid) -> Scored:
        fit, theta, metric = fitter.pair_fit(), grid_points(grid), fitter.design.metric
        likelihoods = fitter.likelihoods(fitter.design.source, fit.items_of(SOURCE), theta)
        found = on_metric(projected_scores(likelihoods, fit.moments, theta), metric)
        variance = (metric.unit * fit.moments[2 + TARGET]) ** 2
        # A correlation at its limit stands for 1, and leaves nothing open. The grid's edge can cut
        # a posterior to less than that surplus, so at least half of the SE stays.
        surplus = (1 - fit.correlation**2 - fit.unshared) * variance
        se = np.sqrt(np.maximum(found.se**2 - surplus, found.se**2 / 4))
        return Scored(found.score, se, link=np.minimum(se, math.sqrt(fit.unshared * variance)))

    def scoring_items(self, fitter: Fitter, scale: str) -> ScoringItems:
        """Under a bivariate normal, a pattern's projection is the line at its EAP score."""
        fit, grid = fitter.pair_fit(), fitter.design.settings.grid
        line, prior = theta_line(fit), fit.moments[[SOURCE, 2 + SOURCE]].tolist()
        own = Grid(grid.low, grid.high, grid.step, *prior)
        return along_line(fit.items_of(SOURCE), own, Constants(line.slope, line.intercept))


def along_line(items: Items, grid: Grid, line: Constants) -> ScoringItems:
    """Parameters and a prior that give, directly, the line's value at a pattern's EAP score."""
    slope, intercept = line.slope, line.intercept
    low, high, mean = (intercept + slope * x for x in (grid.low, grid.high, grid.prior_mean))
    moved = Grid(low, high, slope * grid.step, mean, slope * grid.prior_sd)
    return ScoringItems(line.applied(items), moved, projected=True)
