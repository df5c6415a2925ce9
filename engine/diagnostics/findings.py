"""A diagnosis in plain words: each check with its cut-off and what its result means."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.arrays import Flags, Floats
from engine.diagnostics import cutoffs
from engine.diagnostics.cutoffs import Cutoff
from engine.diagnostics.diagnosis import Diagnosis
from engine.diagnostics.item_models.dif import Dif
from engine.diagnostics.item_models.model_checks import ModelCheck
from engine.diagnostics.scales.scale_checks import ScaleCheck
from engine.diagnostics.verdicts import dif_verdict, dimension_evidence
from engine.wording import some_of

Outcome = Literal["passed", "flagged", "not checked"]


@dataclass(frozen=True)
class CheckVerdict:
    check: str
    scale: str
    result: str
    cutoff: str  # with its source
    outcome: Outcome
    meaning: str
    is_headline: bool = False  # it answers what the user asked, whatever its outcome


def findings(diagnosis: Diagnosis, *, discreet: bool = False) -> tuple[CheckVerdict, ...]:
    """With `discreet`, no group or data set is named."""
    found: list[CheckVerdict] = []
    for scale in diagnosis.distinct_scales:
        found += _classical(scale)
        found += _dimensionality(scale)
    whole = diagnosis.distinct_scales[-1].name
    found += _data_sets(diagnosis, whole, discreet)
    found += _across_scales(diagnosis, whole)
    if diagnosis.model:
        found += _model(diagnosis.model, whole)
        found += _precision(diagnosis)
    found += (_dif(dif, whole, discreet) for dif in diagnosis.difs)
    return tuple(found)


def _cited(cutoff: Cutoff, of: str = "") -> str:
    return f"{of} {cutoff} ({cutoff.source})".strip()


def _or_small(test: str, effect: Cutoff) -> str:
    return f"{test}, or {_cited(effect, 'effect')}"


def _judged(
    check: str, scale: str, value: float, cutoff: Cutoff, good: str, bad: str
) -> CheckVerdict:
    if np.isnan(value):
        reason = "There are too few items, or too few people who answered them together."
        return CheckVerdict(check, scale, "", _cited(cutoff), "not checked", reason)
    if cutoff.fails(value):
        return CheckVerdict(check, scale, f"{value:.3f}", _cited(cutoff), "flagged", bad)
    return CheckVerdict(check, scale, f"{value:.3f}", _cited(cutoff), "passed", good)


def _listed(
    check: str, scale: str, names: Sequence[str], tested: int, cutoff: str, good: str, bad: str
) -> CheckVerdict:
    """A check of many items or pairs. `bad` is followed by the `names` of those that fail."""
    if not tested:
        return CheckVerdict(
            check, scale, "", cutoff, "not checked", "The answers are too few for it."
        )
    result = f"{len(names):,} of {tested:,} fail"
    if not names:
        return CheckVerdict(check, scale, result, cutoff, "passed", good)
    return CheckVerdict(check, scale, result, cutoff, "flagged", f"{bad}: {some_of(names)}.")


def _classical(scale: ScaleCheck) -> Iterator[CheckVerdict]:
    yield _judged(
        "Alpha",
        scale.name,
        scale.consistency.alpha,
        cutoffs.RELIABILITY,
        "The summed score is reliable enough to compare groups.",
        "Too much of the summed score may be noise.",
    )
    yield _judged(
        "Greatest lower bound",
        scale.name,
        scale.glb,
        cutoffs.RELIABILITY,
        "In this sample, the summed score is at least this reliable.",
        "Even the most favourable bound leaves the summed score unreliable.",
    )
    correlations = dict(zip(scale.item_ids, scale.consistency.item_total, strict=True))
    yield _listed(
        "Item-total correlations",
        scale.name,
        [item for item, value in correlations.items() if cutoffs.ITEM_TOTAL.fails(value)],
        int(np.isfinite(scale.consistency.item_total).sum()),
        _cited(cutoffs.ITEM_TOTAL),
        "Every item follows the sum of the others.",
        "These items hardly follow the others, or run against them",
    )
    for check, share, end in (
        ("Floor", scale.floor, "lowest"),
        ("Ceiling", scale.ceiling, "highest"),
    ):
        yield _judged(
            check,
            scale.name,
            share,
            cutoffs.FLOOR_CEILING,
            f"Few people ({share:.0%}) have the {end} possible score.",
            f"The scale cannot tell apart the {share:.0%} who have the {end} possible score.",
        )


def _dimensionality(scale: ScaleCheck) -> Iterator[CheckVerdict]:
    if scale.cfa is None:
        yield CheckVerdict("One-factor model", scale.name, "", "", "not checked", scale.without_cfa)
    else:
        for check, value in (("CFI", scale.cfa.fit.cfi), ("TLI", scale.cfa.fit.tli)):
            yield _judged(
                check,
                scale.name,
                value,
                cutoffs.CFI_TLI,
                "One factor accounts for the items' correlations.",
                "One factor leaves part of the items' correlations unexplained.",
            )
        yield _judged(
            "RMSEA",
            scale.name,
            scale.cfa.fit.rmsea,
            cutoffs.RMSEA,
            "The misfit of one factor is small for the size of the model.",
            "The misfit of one factor is large for the size of the model.",
        )
        yield _listed(
            "Stepwise removal",
            scale.name,
            [scale.item_ids[removal.item] for removal in scale.removals],
            len(scale.item_ids) if len(scale.item_ids) > 3 else 0,
            _cited(cutoffs.RESIDUAL, "residuals"),
            "No two items share much beyond the factor.",
            "To be rid of large residual correlations, remove",
        )
    yield _judged(
        "Omega-hierarchical",
        scale.name,
        scale.omega.hierarchical if scale.omega else np.nan,
        cutoffs.OMEGA_H,
        "Differences in the summed score mostly reflect one general factor.",
        "Too little of the summed score reflects one general factor.",
    )
    yield _judged(
        "ECV",
        scale.name,
        scale.omega.ecv if scale.omega else np.nan,
        cutoffs.ECV,
        "The general factor holds most of what the items share.",
        "Narrower factors hold much of what the items share.",
    )


def _data_sets(diagnosis: Diagnosis, whole: str, discreet: bool) -> Iterator[CheckVerdict]:
    cutoff = "one factor fits or dominates (Oude Voshaar 2019)"
    for each in diagnosis.data_sets:
        name, check = "A data set" if discreet else f"Data set {each.name}", each.check
        result = f"{each.people:,} people, {each.item_count} items"
        if check is None or each.is_one_dimension is None:
            fault = "people differ too little" if each.is_narrow else "people or items are too few"
            reason = f"Its {fault} for a test of one factor."
            yield CheckVerdict(name, whole, result, cutoff, "not checked", reason)
        else:
            outcome: Outcome = "passed" if check.is_one_dimension else "flagged"
            meaning = f"In this data set {dimension_evidence(check)}."
            yield CheckVerdict(name, whole, result, cutoff, outcome, meaning)


def _scale_factors(check: ScaleCheck) -> Iterator[CheckVerdict]:
    if factors := check.scale_factors:
        yield CheckVerdict(
            "A factor for each scale",
            check.name,
            f"correlation {factors.lowest_correlation:.3f}",
            f"p {cutoffs.ADJUSTED_P}, or {_cited(cutoffs.FACTOR_CORRELATION, 'correlation')}",
            "flagged" if factors.are_distinct else "passed",
            "A factor for each scale fits better than one for all, so the scales differ."
            if factors.are_distinct
            else "A factor for each scale adds little or nothing to one for all.",
        )


def _across_scales(diagnosis: Diagnosis, whole: str) -> Iterator[CheckVerdict]:
    for pair in diagnosis.pairs:
        yield _judged(
            "Correlation of scales",
            f"{pair.first} with {pair.second}",
            pair.corrected,
            cutoffs.SCALE_CORRELATION,
            "The two summed scores rank people much alike.",
            "The two summed scores may measure different things.",
        )
    for check in diagnosis.factor_comparisons:
        yield from _scale_factors(check)
    yield _listed(
        "Monotonicity",
        whole,
        [item for item, curve in diagnosis.curves.items() if cutoffs.CURVE_FALL.fails(curve.fall)],
        len(diagnosis.curves),
        _cited(cutoffs.CURVE_FALL, "fall"),
        "No item's mean answer falls as the rest of its scale rises.",
        "The mean answer falls somewhere along the scale for",
    )
    if diagnosis.bifactor:
        yield _judged(
            "Bifactor ECV",
            whole,
            diagnosis.bifactor.ecv,
            cutoffs.ECV,
            "The clusters of items take little from the general factor.",
            "The clusters of items are strong enough to be scales of their own.",
        )


def _pairs(ids: Sequence[str], sizes: Floats, fails: Flags) -> tuple[list[str], int]:
    """The pairs that fail, the worst first, and how many were judged."""
    failing = sorted(np.argwhere(np.triu(fails)).tolist(), key=lambda pair: -sizes[tuple(pair)])
    names = [f"{ids[first]} with {ids[second]}" for first, second in failing]
    return names, int(np.triu(np.isfinite(sizes), 1).sum())


def _model(model: ModelCheck, scale: str) -> Iterator[CheckVerdict]:
    yield _listed(
        "Yen's Q3",
        scale,
        *_pairs(model.item_ids, model.q3, model.q3 > cutoffs.Q3.limit),
        _cited(cutoffs.Q3),
        "Once the trait is known, no answer says much about another.",
        "These items partly ask the same thing, which overstates precision",
    )
    yield _listed(
        "Chen-Thissen X2",
        scale,
        *_pairs(model.item_ids, model.chen_thissen.effect, model.chen_thissen.fails),
        _or_small(_cited(cutoffs.CHEN_THISSEN), cutoffs.PAIR_EFFECT),
        "The model reproduces the joint answers of every pair of items.",
        "The model misses the joint answers of these pairs, so compare their wording",
    )
    yield _listed(
        "S-X2",
        scale,
        list(dict.fromkeys(fit.id for fit in model.all_fits if fit.fails_summed)),
        len({fit.id for fit in model.all_fits if fit.summed.df > 0}),
        _or_small(f"adjusted p {cutoffs.ADJUSTED_P}", cutoffs.SUMMED_EFFECT),
        "At each summed score, answers are close to what the model expects.",
        "Answers depart from the model's curves for",
    )
    yield _listed(
        "Lagrange multiplier",
        scale,
        list(dict.fromkeys(fit.id for fit in model.all_fits if fit.fails_lagrange)),
        len({fit.id for fit in model.all_fits if fit.lagrange.df > 0}),
        _or_small(f"adjusted p {cutoffs.ADJUSTED_P}", cutoffs.LM_EFFECT),
        "No item's mean answer is far from the model at low, middle or high scores.",
        "The mean answer is far from the model at some score levels for",
    )


def _precision(diagnosis: Diagnosis) -> Iterator[CheckVerdict]:
    for scale in diagnosis.distinct_scales:
        if precision := diagnosis.precisions.get(scale.name):
            where = f"T {precision.range_text}" if precision.ranges else "no score"
            reach = f"they reach {cutoffs.RELIABILITY.limit:.2f} at {where}"
            yield _judged(
                "Marginal reliability",
                scale.name,
                precision.marginal,
                cutoffs.RELIABILITY,
                f"Pattern scores are reliable on average, and {reach}.",
                f"Pattern scores are unreliable on average; {reach}.",
            )


def _dif(dif: Dif, scale: str, discreet: bool) -> CheckVerdict:
    tested = sum(item.is_tested for item in dif.items)
    return CheckVerdict(
        f"DIF by {dif.column}",
        scale,
        f"{len(dif.flagged)} of {tested} fail" if tested else "",
        _or_small(f"adjusted p {cutoffs.ADJUSTED_P}", cutoffs.DIF_SIZE),
        "flagged" if dif.flagged else "passed" if tested else "not checked",
        dif_verdict(dif, discreet=discreet),
        is_headline=True,
    )
