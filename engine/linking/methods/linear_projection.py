"""The linear approximation to calibrated projection, in both directions (Tulsky et al. 2019)."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from engine.diagnostics.scales.screening import MINIMUM_PEOPLE
from engine.linking.arithmetic.agreement import agreement
from engine.linking.arithmetic.constants import Constants
from engine.linking.arithmetic.projection import SOURCE, TARGET, Regression, averaged, regression
from engine.linking.arithmetic.tables import Scored, by_pattern
from engine.linking.methods.details import CrossCheck, ProjectionLines, SampleLines
from engine.linking.methods.projection import CalibratedProjection, along_line
from engine.problems import Refusal, refusal

if TYPE_CHECKING:
    from engine.answers.responses import Responses
    from engine.arrays import Floats
    from engine.irt.parameters import Grid
    from engine.irt.two_dimensions import PairFit
    from engine.linking.design.design import Design
    from engine.linking.design.fitter import Linker
    from engine.linking.methods.method import ScoringItems, Variant
    from engine.progress import Progress

_POOLED, _AVERAGE = "All people", "Average of the samples"


class LinearProjection(CalibratedProjection):
    id = "projection-linear"
    title = "Linear projection"
    explanation = (
        "Approximates projection by a straight line in each direction, which converts any score "
        "on one metric to the other."
    )
    options = ("average_groups",)
    preference = 2
    links_metrics = True

    def suits(self, design: Design) -> bool:
        return design.is_anchored(design.source) and design.is_anchored(design.target)

    def table(self, linker: Linker, variant: Variant, grid: Grid) -> Scored:
        design, items = linker.design, linker.pair_fit().items_of(SOURCE)
        own = linker.level_scores(design.source, items, grid, design.source_metric)
        return _forward(linker).applied(own)

    def scoring_items(self, linker: Linker, scale: str) -> ScoringItems:
        design, line = linker.design, _forward(linker).line
        own, metric = design.source_metric, design.metric
        intercept = (line.intercept + line.slope * own.origin - metric.origin) / metric.unit
        in_logits = Constants(line.slope * own.unit / metric.unit, intercept)
        return along_line(linker.pair_fit().items_of(SOURCE), design.settings.grid, in_logits)

    def details(self, linker: Linker, progress: Progress) -> Iterator[object]:
        """Both directions; for the chosen method also by sample, cross-checked as Tulsky does."""
        design, pair, fit = linker.design, linker.pair, linker.pair_fit()
        pooled = SampleLines(_POOLED, _line(linker, fit, SOURCE), _line(linker, fit, TARGET))
        lines, samples = {_POOLED: pooled}, []
        if design.method is self and pair.group_names:
            # Where the link is the samples' average, it has failed before this for the same reason.
            with suppress(Refusal):
                forward, backward = _sample_lines(linker, SOURCE), _sample_lines(linker, TARGET)
                samples = [
                    SampleLines(name, forward[name], backward[name], True) for name in forward
                ]
                there, back = (averaged(list(each.values())) for each in (forward, backward))
                lines[_AVERAGE] = SampleLines(_AVERAGE, there, back)
        used = lines.pop(_AVERAGE if design.settings.average_groups else _POOLED)
        every = (used, *lines.values(), *samples)
        people = linker.compared if len(linker.compared) >= MINIMUM_PEOPLE else pair
        source, target = _own_scores(linker, people)
        members = {_POOLED: np.ones(len(people), dtype=bool)} if not samples else {}
        members |= {each.name: people.groups == group for group, each in enumerate(samples)}
        checks = [
            CrossCheck(
                sample,
                each.name,
                agreement(each.forward.applied(source.at(own)), target.at(own)),
                agreement(each.backward.applied(target.at(own)), source.at(own)),
            )
            for sample, own in members.items()
            for each in every
            if own.sum() > 2 and people is not pair
        ]
        yield ProjectionLines(every, tuple(checks), _span(source.score), _span(target.score))


def _line(linker: Linker, fit: PairFit, start: int) -> Regression:
    return regression(fit, start, (linker.design.metric, linker.design.source_metric))


def _forward(linker: Linker) -> Regression:
    if linker.design.settings.average_groups:
        return averaged(list(_sample_lines(linker, SOURCE).values()))
    return _line(linker, linker.pair_fit(), SOURCE)


def _sample_lines(linker: Linker, start: int) -> dict[str, Regression]:
    """The line from dimension `start` in each group, taken as a sample of its own."""
    lines = {}
    for group, name in enumerate(linker.pair.group_names):
        people = linker.pair.of_people(linker.pair.groups == group)
        both = int(linker.design.answered_both(people).sum())
        if both < linker.least_people:
            raise refusal(
                "too_few_people",
                f'Sample "{name}" has {both} of the {MINIMUM_PEOPLE} people with both instruments '
                "that a line of its own needs. Add people, or pool the samples.",
            )
        lines[name] = _line(linker, linker.sample_fit(people, name), start)
    return lines


def _own_scores(linker: Linker, people: Responses) -> tuple[Scored, Scored]:
    design, fit = linker.design, linker.pair_fit()
    source, target = (
        by_pattern(people.of_scale(scale), fit.items_of(dimension), design.settings.grid, metric)
        for scale, dimension, metric in (
            (design.source, SOURCE, design.source_metric),
            (design.target, TARGET, design.metric),
        )
    )
    return source, target


def _span(scores: Floats) -> tuple[float, float]:
    return float(np.floor(10 * scores.min()) / 10), float(np.ceil(10 * scores.max()) / 10)
