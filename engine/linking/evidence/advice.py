"""The recommended method, and notes for whoever builds the link."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from engine.irt.calibration import Calibration
from engine.linking import messages
from engine.linking.arithmetic.agreement import (
    CORRELATION_BOUND,
    GROUP_CORRELATION_BOUND,
    LEAST_COVERAGE,
    Agreement,
)
from engine.linking.design.design import Design
from engine.linking.evidence.calibrated import EdgeEffect, LinkedItem
from engine.linking.evidence.comparison import Comparison
from engine.linking.evidence.errors import DimensionTest
from engine.linking.methods.linker import Linker
from engine.linking.methods.method import Method, Model
from engine.linking.methods.registry import METHODS
from engine.options.linking import LinkOptions
from engine.problems import Problem
from engine.remedies import use

_STEEP_SLOPE = 8.0
# A method whose error is within this share of the least is as good.
_AS_GOOD = 0.05


@dataclass(frozen=True)
class Recommendation:
    method: Method
    reason: str

    def agrees_with(self, method: Method) -> bool:
        """Whether `method` rests on the same model as the recommended one."""
        return method is self.method or (method.model is self.method.model is not Model.NONE)

    def notes(self, method: Method) -> Iterator[Problem]:
        if not self.agrees_with(method):
            yield messages.OTHER_METHOD_RECOMMENDED(
                remedy=use(LinkOptions.method, self.method.id),
                chosen=method.title,
                better=self.method.title,
            )

    def __str__(self) -> str:
        return f"{self.method.title} is recommended. {self.reason}"


def recommend(
    design: Design,
    chosen: Method,
    comparison: Comparison | None,
    dimensions: DimensionTest | None,
    one_dimension: bool | None,
) -> Recommendation:
    """`one_dimension` is the verdict of the item checks; None means not checked."""
    methods = [each for each in METHODS.values() if each.suits(design)]
    if (dimensions and dimensions.traits_differ) or one_dimension is False:
        methods = [each for each in methods if each.model is not Model.ONE_TRAIT]
    finding = _dimension_finding(dimensions, one_dimension)
    if comparison:
        advice = best_method(methods, comparison, chosen)
    else:
        # Of the models, only one that could be fitted can be recommended.
        fitted = (Model.ONE_TRAIT, Model.TWO_TRAITS) if dimensions else ()
        usable = sorted((each for each in methods if each.model in fitted), key=_preference)
        advice = Recommendation(
            usable[0] if usable and not design.shared_items else chosen,
            "Too few people have both scores for the methods to be compared. This one can use "
            "incomplete answers, but its errors could not be checked.",
        )
    reason, count = f"{finding} {advice.reason}".strip(), len(design.responses.scales)
    if count <= 2:
        return Recommendation(advice.method, reason)
    pair = "For the source and the target"
    pair += ":" if advice.method.every_scale else f" alone, {advice.method.title} would be better."
    return Recommendation(
        chosen, f"No other method puts {count} instruments on one metric. {pair} {reason}"
    )


def _preference(method: Method) -> float:
    return method.preference


def _dimension_finding(dimensions: DimensionTest | None, one_dimension: bool | None) -> str:
    if dimensions and dimensions.traits_differ:
        return (
            "Two dimensions fit better than one, and correlate only "
            f"{dimensions.correlation:.3f}: the instruments measure related but different things."
        )
    if one_dimension is False:
        return "The items do not form one dimension."
    if dimensions:
        found = "1" if math.isnan(dimensions.se) else f"{dimensions.correlation:.3f}"
        return f"A second dimension adds nothing that matters: the two would correlate {found}."
    return ""


def best_method(
    methods: Sequence[Method], comparison: Comparison, chosen: Method
) -> Recommendation:
    """The most preferred of `methods` whose error is about the least and whose interval holds.

    Scores that keep their spread stand in for the target's, which takes a high correlation.
    """
    r = comparison.raw_correlation
    evidence = {
        method: found
        for method in sorted(methods, key=_preference)
        if (found := _evidence(method, comparison))
        and (r >= CORRELATION_BOUND or not method.keeps_spread)
    } or {chosen: next(v.fairest for k, v in comparison.results.items() if k.method is chosen)}
    covering = {m: found for m, found in evidence.items() if found.coverage >= LEAST_COVERAGE}
    candidates = covering or evidence
    least = min(found.rmsd for found in candidates.values())
    method, found = next(
        pair for pair in candidates.items() if pair[1].rmsd <= (1 + _AS_GOOD) * least
    )
    is_fair = any(each.cross_validated for each in comparison.results.values())
    beside = (
        "the least" if round(found.rmsd, 2) == round(least, 2) else f"near the least, {least:.2f}"
    )
    reason = (
        f"Its {'cross-validated' if is_fair else 'in-sample'} error is {found.rmsd:.2f} points "
        f"({beside}), and its 95% interval covers {found.coverage:.0%}."
    )
    if not r >= GROUP_CORRELATION_BOUND:
        reason += f" The scores correlate only {r:.3f}, so any link is rough: consider making none."
    return Recommendation(method, reason)


def _evidence(method: Method, comparison: Comparison) -> Agreement | None:
    """That of its table; if it was not tried, that of another method with the same model."""
    tables = {v: result for v, result in comparison.results.items() if not v.pattern}
    own = [result for v, result in tables.items() if v.method is method]
    is_untried = method.model is not Model.NONE and all(
        v.method is not method for v in comparison.failures
    )
    alike = [result for v, result in tables.items() if v.method.model is method.model]
    return next((result.fairest for result in own or alike * is_untried), None)


def builder_notes(
    linker: Linker, items: Sequence[LinkedItem], edge: EdgeEffect
) -> Iterator[Problem]:
    """What the statistician should know before the link is handed on."""
    design = linker.design
    grid = design.settings.grid
    if edge.rows:
        raw, here, there = max(edge.rows, key=lambda row: abs(row[2] - row[1]))
        low, high = edge.wider.low, edge.wider.high
        yield messages.GRID_EDGE(
            count=len(edge.rows), low=low, high=high, raw=raw, there=there, here=here
        )
    dips = linker.method.table(linker, linker.chosen, grid).score
    if (deepest := float((np.maximum.accumulate(dips) - dips).max())) > design.metric.unit / 200:
        yield messages.TABLE_LEVELLED(depth=deepest)
    estimated = [item.parameters for item in items if not item.is_anchor]
    if steep := [item.id for item in estimated if item.slope > _STEEP_SLOPE]:
        yield messages.SLOPE_STEEP(items=", ".join(steep), limit=_STEEP_SLOPE)
    fit = next(iter(linker.fits.values()), None)
    if isinstance(fit, Calibration) and not design.anchors:
        sd = math.sqrt(fit.populations[0].variance)
        reach = math.ceil(4 * sd)
        if not 0.8 < sd / grid.prior_sd < 1.25:
            wider = use(LinkOptions.theta_min, -reach) & use(LinkOptions.theta_max, reach)
            remedy = use(LinkOptions.prior_sd, round(sd, 2)) & wider
            yield messages.PRIOR_UNSUITED(remedy=remedy, sd=sd, prior_sd=grid.prior_sd)
