"""The step that a change of form can make in a cohort in which nobody changes."""

import math
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.library.figures import Line
from engine.library.routes import Route
from engine.study.means import group_means
from engine.study.metric_scores import MetricScores
from engine.study.study import Study


@dataclass(frozen=True)
class Step:
    """How far measured scores could lie above converted ones, by regression to the mean."""

    people: int
    source_mean: float
    linking_mean: float  # of the link's own sample, on the source metric
    likely: float  # by the symmetric line
    largest: float  # by the inverse of the link that runs the other way


@dataclass(frozen=True)
class Offset:
    """Measured minus converted score, where both forms were answered at one visit."""

    people: int
    visits: int
    mean: float
    ci_low: float  # NaN for one person
    ci_high: float


@dataclass(frozen=True)
class FormChange:
    """One link whose scores stand beside scores that were obtained in another way."""

    route: Route
    step: Step | None  # None unless the link is a line, with another that runs the other way
    offset: Offset | None


def form_changes(study: Study, scores: MetricScores) -> tuple[FormChange, ...]:
    """A link's cohort is the people with scores both by it and not by it, or else all it served."""
    by_link: dict[str, list[int]] = {}
    for number, part in enumerate(scores.parts):
        if part.route.link and part.counted.any():
            by_link.setdefault(part.route.link.id, []).append(number)
    found = []
    for numbers in by_link.values():
        route = scores.parts[numbers[0]].route
        others = scores.counted & ~np.isin(scores.chosen, numbers)
        if not others.any():
            continue
        source, converted = (_first_known(scores, numbers, n) for n in ("source_score", "score"))
        cohort = ~np.isnan(converted)
        crossing = cohort & np.isin(study.people, study.people[others])
        cohort = crossing if crossing.any() else cohort
        step = None
        if route.link and route.link.line and route.link_back and route.link_back.line:
            people = len(np.unique(study.people[cohort]))
            lines = (route.link.line, route.link_back.line)
            step = possible_step(*lines, float(source[cohort].mean()), people)
        measured = np.where(scores.converted | ~scores.counted, np.nan, scores.score)
        found.append(FormChange(route, step, _offset(study, measured - converted)))
    return tuple(found)


def possible_step(forward: Line, back: Line, source_mean: float, people: int) -> Step | None:
    """Compare the link y = a + b x with other lines through the linking sample's means.

    With the link back, x = c + d y, the two regressions cross at those means, m = (c + d a) /
    (1 - b d), and b d is the squared correlation. A cohort that is equally unusual on both scales
    lies on the symmetric line, of slope sqrt(b / d); one that was selected on the target scale
    lies on the line of slope 1 / d. The step is (that slope - b) x (source mean - m).
    """
    squared_correlation = forward.slope * back.slope
    if not 0 < squared_correlation < 1:
        return None
    linking_mean = (back.intercept + back.slope * forward.intercept) / (1 - squared_correlation)
    symmetric = forward.slope / math.sqrt(squared_correlation)
    likely, largest = (
        (slope - forward.slope) * (source_mean - linking_mean)
        for slope in (symmetric, 1 / back.slope)
    )
    return Step(people, source_mean, linking_mean, likely, largest)


def _first_known(scores: MetricScores, numbers: list[int], field: str) -> Floats:
    values = np.full(len(scores.chosen), np.nan)
    for part in (scores.parts[number] for number in reversed(numbers)):
        values = np.where(part.counted, part.numbers(field), values)
    return values


def _offset(study: Study, differences: Floats) -> Offset | None:
    both = ~np.isnan(differences)
    if not both.any():
        return None
    means = group_means(differences[both], np.zeros(both.sum(), np.int64), study.people[both])
    mean, low, high = (float(each[0]) for each in (means.mean, *means.interval()))
    return Offset(int(means.people[0]), int(means.rows[0]), mean, low, high)
