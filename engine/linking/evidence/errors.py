"""The linking error: how far a linked score lies from the true score on the target's own trait.

Whatever made the link, two correlated dimensions say where that true score lies for each raw
score. The same model tests whether one dimension would do.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc, ndtr

from engine.answers.responses import Responses
from engine.arrays import MISSING, Floats
from engine.irt.calibration import Calibration
from engine.irt.models import grid_points, prior_weights
from engine.irt.parameters import Grid
from engine.irt.scoring import posterior_estimates
from engine.irt.two_dimensions import HIGHEST_CORRELATION, PairFit
from engine.linking.arithmetic.projection import SOURCE, TARGET, theta_line
from engine.linking.arithmetic.tables import Scored, answer_curves, on_metric
from engine.linking.design.fitter import TWO_DIMENSIONS
from engine.linking.methods.linker import Linker
from engine.linking.methods.method import Method, Model, Variant
from engine.problems import Refusal

# With thousands of people the test rejects any correlation under 1. Above this one, the point
# scores of one dimension and of two differ by 2% of their distance from the mean.
SAME_TRAIT = 0.98
_CHANCE = 0.05
_NODES_FOR_SHARED_ITEMS = 15


@dataclass(frozen=True)
class DimensionTest:
    """Two dimensions against one, which is a correlation of 1."""

    correlation: float
    se: float
    kind: str  # of the test
    chisq: float
    p: float

    @property
    def traits_differ(self) -> bool:
        return self.p < _CHANCE and self.correlation < SAME_TRAIT


def dimension_test(linker: Linker) -> DimensionTest | None:
    """By the likelihood ratio where a fit in one dimension is nested, or else by Wald's test.

    A correlation of 1 is on the boundary, which halves p (Self and Liang 1987).
    """
    two = _two_dimensions(linker, linker.design.source)
    if two is None:
        return None
    rho, se, items = two.correlation, two.correlation_se, (*two.fitted[TARGET], *two.fitted[SOURCE])
    free = {item.parameters.id for item in items if item.positions.size}
    for one in linker.fits.values():
        if (
            isinstance(one, Calibration)
            and (one.people, one.parameter_count + 1) == (two.people, two.parameter_count)
            and {item.parameters.id for item in one.shared if item.positions.size} == free
        ):
            chisq = max(0.0, 2 * (two.log_likelihood - one.log_likelihood))
            p = float(chdtrc(1, chisq)) / 2 if chisq else 1.0
            return DimensionTest(rho, se, "Likelihood ratio", chisq, p)
    z = 0.0 if two.is_at_limit else (HIGHEST_CORRELATION - rho) / se
    return DimensionTest(rho, se, "Wald", z**2, float(ndtr(-z)) if z else 1.0)


def with_linking_error(linker: Linker, method: Method, scale: str, table: Scored) -> Scored:
    """A table by level, held level where it would dip, with its total SE where that is known.

    total^2 = Var(true | raw) + (E[true | raw] - score)^2. A method's own SE is its least value,
    unless that is a miss of observed scores, which holds the target's measurement error too.
    """
    table = table.levelled()
    if table.total is not None:
        return table
    truth = linker.once((_true_scores, scale), lambda: _true_scores(linker, scale))
    if truth is None:
        return table
    true, measured = truth
    least = measured
    if method.model is not Model.NONE:
        least = table.se
        measured = np.sqrt(table.se**2 - (0 if table.link is None else table.link**2))
    total = np.maximum(np.hypot(true.se, true.score - table.score), least)
    return Scored(table.score, table.se, total, np.sqrt(np.maximum(total**2 - measured**2, 0)))


def linked_scores(linker: Linker, variant: Variant, people: Responses) -> Scored:
    """The scores that a pack would give `people`, who answered every item of the source."""
    design, method = linker.design, variant.method
    source, plain = people.of_scale(design.source), replace(variant, pattern=False)
    own = linker.once(plain, lambda: method.table(linker, plain, design.settings.grid))
    table = with_linking_error(linker, method, design.source, own)
    if not variant.pattern:
        return table.at(design.rule(design.source).levels(source.unmerged))
    found = method.patterns(linker, source)
    # The method's own SE holds a linking error only where its table's does.
    se, total = (
        np.hypot(found.se, 0 if link is None else np.interp(found.score, table.score, link))
        for link in (own.link, table.link)
    )
    return Scored(found.score, se, total)


def _two_dimensions(linker: Linker, scale: str) -> PairFit | None:
    """The scale's own items against the target's; if nobody answered both, against all others."""
    design, responses = linker.design, linker.responses
    is_direct = design.were_given_together(scale, design.target)
    others = [each for each in responses.scales if design.were_given_together(scale, each)]
    references = [design.target] if is_direct else [each for each in others if each != scale]
    if scale == design.target or not references:
        return None
    try:
        if is_direct and scale == design.source and not design.shared_items:
            return linker.pair_fit()
        scoring = (linker.method.scoring_items(linker, each) for each in (scale, *references))
        known = (*(item for each in scoring if each for item in each.items), *linker.target_items)
        theirs = sorted({column for each in references for column in responses.columns_of(each)})
        own = [column for column in responses.columns_of(scale) if column not in theirs]
        given = responses.answers != MISSING
        people = responses.of_people(given[:, theirs].any(axis=1) & given[:, own].any(axis=1))
        if len(people) < linker.least_people:
            return None
        name = f"{TWO_DIMENSIONS}, scale {scale}"
        return linker.two_dimensions(name, people.of_items(theirs), people.of_items(own), known)
    except Refusal:
        return None


def _true_scores(linker: Linker, scale: str) -> tuple[Scored, Floats] | None:
    """By level: the true score's mean and SD, and the part of that SD which is measurement error.

    true = b_0 + b_1 theta_own + sqrt(MSE) z, over the grid of theta_own and Gauss-Hermite nodes z.
    Items that the scale shares with the target answer to the true score.
    """
    design, part = linker.design, linker.responses.of_scale(scale)
    if (fit := _two_dimensions(linker, scale)) is None:
        return None
    line, (mean, sd) = theta_line(fit), fit.moments[[SOURCE, 2 + SOURCE]].tolist()
    own = {item.id: item for item in fit.items_of(SOURCE)}
    every = {item.id: item for item in fit.items_of(TARGET)} | own
    has_shared = len(own) < len(part.items)
    nodes, weights = np.polynomial.hermite_e.hermegauss(
        _NODES_FOR_SHARED_ITEMS if has_shared else 2
    )
    grid = Grid(fit.grid.low, fit.grid.high, min(fit.grid.step, 0.1), mean, sd)
    theta = np.repeat(grid_points(grid), nodes.size)
    expected = line.intercept + line.slope * theta
    true = expected + math.sqrt(line.mse) * np.resize(nodes, theta.size)
    curves = answer_curves(
        part,
        [every[item] for item in part.item_ids],
        [theta if item in own else true for item in part.item_ids],
    )
    prior = np.outer(prior_weights(grid), weights).ravel()
    posterior = design.rule(scale).likelihoods(curves) * prior
    found, measured = (
        on_metric(posterior_estimates(posterior @ np.vander(x, 3, increasing=True)), design.metric)
        for x in (true, expected)
    )
    return found, np.minimum(measured.se, found.se)
