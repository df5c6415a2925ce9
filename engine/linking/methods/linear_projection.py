"""The linear approximation to calibrated projection, in both directions (Tulsky et al. 2019)."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from engine.answers.responses import Responses
from engine.arrays import Floats
from engine.diagnostics.scales.screening import MINIMUM_PEOPLE
from engine.irt.parameters import Grid
from engine.irt.two_dimensions import PairFit
from engine.linking import messages
from engine.linking.arithmetic.agreement import agreement
from engine.linking.arithmetic.constants import Constants
from engine.linking.arithmetic.projection import SOURCE, TARGET, Regression, averaged, regression
from engine.linking.arithmetic.tables import Scored, by_pattern
from engine.linking.design.design import Design
from engine.linking.design.fitter import Fitter
from engine.linking.methods.details import CrossCheck, ProjectionLines, SampleLines
from engine.linking.methods.method import ScoringItems, Variant
from engine.linking.methods.projection import CalibratedProjection, along_line
from engine.options.linking import MethodOptions
from engine.problems import Refusal
from engine.progress import Progress

_POOLED, _AVERAGE = "All people", "Average of the samples"


class LinearProjection(CalibratedProjection):
    id = "projection-linear"
    title = "Linear projection"
    explanation = (
        "Approximates projection by a straight line in each direction, which converts any score "
        "on one metric to the other."
    )
    options = (MethodOptions.average_groups,)
    preference = 2
    links_metrics = True

    def suits(self, design: Design) -> bool:
        return design.is_anchored(design.source) and design.is_anchored(design.target)

    def table(self, fitter: Fitter, variant: Variant, grid: Grid) -> Scored:
        design, items = fitter.design, fitter.pair_fit().items_of(SOURCE)
        own = fitter.level_scores(design.source, items, grid, design.source_metric)
        return _forward(fitter).applied(own)

    def scoring_items(self, fitter: Fitter, scale: str) -> ScoringItems:
        design, line = fitter.design, _forward(fitter).line
        own, metric = design.source_metric, design.metric
        intercept = (line.intercept + line.slope * own.origin - metric.origin) / metric.unit
        in_logits = Constants(line.slope * own.unit / metric.unit, intercept)
        return along_line(fitter.pair_fit().items_of(SOURCE), design.settings.grid, in_logits)

    def details(self, fitter: Fitter, progress: Progress) -> Iterator[object]:
        """Both directions; for the chosen method also by sample, cross-checked as Tulsky does."""
        design, pair, fit = fitter.design, fitter.pair, fitter.pair_fit()
        pooled = SampleLines(_POOLED, _line(fitter, fit, SOURCE), _line(fitter, fit, TARGET))
        lines, samples = {_POOLED: pooled}, []
        if design.settings.method == self.id and pair.group_names:
            # Where the link is the samples' average, it has failed before this for the same reason.
            with suppress(Refusal):
                forward, backward = _sample_lines(fitter, SOURCE), _sample_lines(fitter, TARGET)
                samples = [
                    SampleLines(name, forward[name], backward[name], True) for name in forward
                ]
                there, back = (averaged(list(each.values())) for each in (forward, backward))
                lines[_AVERAGE] = SampleLines(_AVERAGE, there, back)
        used = lines.pop(_AVERAGE if design.settings.average_groups else _POOLED)
        every = (used, *lines.values(), *samples)
        people = fitter.compared if len(fitter.compared) >= MINIMUM_PEOPLE else pair
        source, target = _own_scores(fitter, people)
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


def _line(fitter: Fitter, fit: PairFit, start: int) -> Regression:
    return regression(fit, start, (fitter.design.metric, fitter.design.source_metric))


def _forward(fitter: Fitter) -> Regression:
    if fitter.design.settings.average_groups:
        return averaged(list(_sample_lines(fitter, SOURCE).values()))
    return _line(fitter, fitter.pair_fit(), SOURCE)


def _sample_lines(fitter: Fitter, start: int) -> dict[str, Regression]:
    """The line from dimension `start` in each group, taken as a sample of its own."""
    lines = {}
    for group, name in enumerate(fitter.pair.group_names):
        people = fitter.pair.of_people(fitter.pair.groups == group)
        both = int(fitter.design.answered_both(people).sum())
        if both < fitter.least_people:
            raise messages.SAMPLE_TOO_SMALL.refusal(
                name=name, column=people.group_column, count=both, least=MINIMUM_PEOPLE
            )
        lines[name] = _line(fitter, fitter.sample_fit(people, name), start)
    return lines


def _own_scores(fitter: Fitter, people: Responses) -> tuple[Scored, Scored]:
    design, fit = fitter.design, fitter.pair_fit()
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
