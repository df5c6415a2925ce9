"""The checks of one scale that need no item response model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.answers.keying import pairwise_covariances
from engine.answers.responses import Responses
from engine.arrays import MISSING, Floats, Integers
from engine.diagnostics import cutoffs, messages
from engine.diagnostics.dependence import MINIMUM_PAIR_PEOPLE, pair_people
from engine.diagnostics.factors.cfa import (
    DifferenceTest,
    FactorModel,
    Pairs,
    difference_test,
    fit_factors,
)
from engine.diagnostics.factors.omega import MINIMUM_ITEMS, Omega, omega
from engine.diagnostics.factors.polychoric import Polychorics, polychorics
from engine.diagnostics.factors.stepwise import Removal, remove_dependent_items
from engine.diagnostics.scales.classical import (
    Consistency,
    consistency,
    greatest_lower_bound,
)
from engine.diagnostics.scales.screening import MINIMUM_PEOPLE
from engine.problems import Refusal
from engine.progress import Progress, no_progress, part_of

# A factor model's work grows with the fourth power of the items.
MAX_FACTOR_ITEMS = 125


@dataclass(frozen=True, eq=False)
class ScaleFactors:
    """A factor for each scale, and whether they fit better than one (Hays et al. 2013)."""

    scales: tuple[str, ...]
    model: FactorModel
    test: DifferenceTest

    @property
    def correlations(self) -> Floats:
        """Where the scales are one, chance puts half of the estimates above 1. Those count as 1."""
        return np.clip(self.model.factor_correlations, -1, 1)

    @property
    def lowest_correlation(self) -> float:
        return float(self.correlations[np.triu_indices(len(self.scales), 1)].min())

    @property
    def are_distinct(self) -> bool:
        """Large samples tell any two factors apart, so they must differ by enough as well."""
        is_low = cutoffs.FACTOR_CORRELATION.fails(self.lowest_correlation)
        return is_low and cutoffs.ADJUSTED_P.fails(self.test.p)


@dataclass(frozen=True, eq=False)
class ScaleCheck:
    """A scale or a data set. Arrays run over `item_ids`. What is unknown is None or NaN."""

    name: str
    item_ids: tuple[str, ...]
    people: int
    complete_people: int
    consistency: Consistency
    glb: float
    floor: float  # the share of the complete people at the lowest possible raw score
    ceiling: float
    omega: Omega | None  # from Pearson correlations
    polychoric_omega: Omega | None = None
    polychorics: Polychorics | None = None
    cfa: FactorModel | None = None
    removals: tuple[Removal, ...] = ()
    reduced_cfa: FactorModel | None = None  # after the removals
    scale_factors: ScaleFactors | None = None  # where the items are of several scales
    without_cfa: str = ""  # why there is no factor model

    @property
    def is_one_dimension(self) -> bool | None:
        """Whether one factor fits or else dominates (Oude Voshaar et al. 2019); None if unknown."""
        evidence = {self.cfa_fits, self.general_factor_dominates} - {None}
        return (any(evidence) or self.is_short_and_sound) if evidence else None

    @property
    def cfa_fits(self) -> bool | None:
        if self.cfa is None or np.isnan(self.cfa.fit.cfi):
            return None
        fit = self.cfa.fit
        low = cutoffs.CFI_TLI.fails(fit.cfi) or cutoffs.CFI_TLI.fails(fit.tli)
        return not (low or cutoffs.RMSEA.fails(fit.rmsea))

    @property
    def is_short_and_sound(self) -> bool:
        """Whether a scale too short for omega misses only RMSEA, which few df inflate."""
        if self.cfa is None or self.cfa_fits is not False or len(self.item_ids) >= MINIMUM_ITEMS:
            return False
        return not (self.removals or cutoffs.CFI_TLI.fails(min(self.cfa.fit.cfi, self.cfa.fit.tli)))

    @property
    def general_factor_dominates(self) -> bool | None:
        if self.omega is None:
            return None
        weak = cutoffs.OMEGA_H.fails(self.omega.hierarchical)
        return not (weak or cutoffs.ECV.fails(self.omega.ecv))


def check_scale(
    name: str,
    responses: Responses,
    correlated: Sequence[tuple[str, str]] = (),
    progress: Progress = no_progress,
) -> ScaleCheck:
    """Check all items of `responses` as one scale.

    Alpha and omega use each pair's own people, as PROsetta does. In the factor models, the
    residuals of the `correlated` pairs of item IDs may correlate.
    """
    scores, ids = responses.item_scores(), responses.item_ids
    covariances, correlations = pairwise_covariances(scores)
    totals = scores[responses.complete].sum(axis=1)
    floor, ceiling = (
        float((totals == end).mean()) if totals.size else np.nan for end in responses.raw_range()
    )
    check = ScaleCheck(
        name,
        ids,
        int((responses.answers != MISSING).any(axis=1).sum()),
        totals.size,
        consistency(covariances),
        greatest_lower_bound(covariances),
        floor,
        ceiling,
        _omega(correlations),
    )
    pairs = [
        (ids.index(one), ids.index(other)) for one, other in correlated if {one, other} <= {*ids}
    ]
    try:
        data = polychorics(_factor_answers(responses, correlations), part_of(progress, 0, 0.6))
        check = replace(check, polychorics=data, polychoric_omega=_omega(data.correlations))
        model = fit_factors(data, pairs=pairs)
        if not model.converged:
            raise messages.CFA_NOT_CONVERGED.refusal()
    except Refusal as refused:
        return replace(check, without_cfa=str(refused))
    removals, reduced = remove_dependent_items(
        data, cutoffs.RESIDUAL.limit, pairs, part_of(progress, 0.6, 1)
    )
    factors = _scale_factors(responses, data, pairs)
    return replace(check, cfa=model, removals=removals, reduced_cfa=reduced, scale_factors=factors)


def _scale_factors(responses: Responses, data: Polychorics, pairs: Pairs) -> ScaleFactors | None:
    factors = [responses.columns_of(scale) for scale in responses.scales]
    is_partition = sum(map(len, factors)) == len(responses.items)
    if len(factors) < 2 or not is_partition or min(map(len, factors)) < 2:
        return None
    try:
        model = fit_factors(data, factors, pairs=pairs)
    except Refusal:
        return None
    if not model.converged:
        return None
    return ScaleFactors(responses.scales, model, difference_test(data, factors, pairs))


def _omega(correlations: Floats) -> Omega | None:
    usable = len(correlations) >= MINIMUM_ITEMS and np.isfinite(correlations).all()
    found = omega(correlations) if usable and correlations.sum() > 0 else None
    return found if found and found.hierarchical <= 1 else None


def _factor_answers(responses: Responses, correlations: Floats) -> Integers:
    """The complete people (Choi et al. 2012); if they are under half, everyone, pair by pair."""
    answers: Integers = responses.answers[(responses.answers != MISSING).any(axis=1)]
    if not 3 <= answers.shape[1] <= MAX_FACTOR_ITEMS:
        raise messages.CFA_ITEM_COUNT.refusal(most=MAX_FACTOR_ITEMS)
    complete = responses.answers[responses.complete]
    if len(complete) >= max(MINIMUM_PEOPLE, len(answers) / 2) and np.ptp(complete, axis=0).all():
        return complete
    if pair_people(answers).min() < MINIMUM_PAIR_PEOPLE or np.isnan(correlations).any():
        raise messages.CFA_TOO_FEW_PEOPLE.refusal(least=MINIMUM_PAIR_PEOPLE)
    return answers
