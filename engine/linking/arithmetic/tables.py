"""Scores on a metric, by answer pattern or by each level of an instrument's raw score."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.answers.responses import Responses
from engine.arrays import MISSING, Flags, Floats, Integers
from engine.irt.models import grid_points, prior_weights, probabilities
from engine.irt.parameters import Grid, ItemParameters
from engine.irt.scoring import Estimates, pattern_scores, posterior_estimates
from engine.library.figures import Rows
from engine.library.instruments import Metric
from engine.linking.arithmetic.raw_rule import RawRule

Items = tuple[ItemParameters, ...]


@dataclass(frozen=True, eq=False)
class Scored:
    """Scores on a metric with their errors: one for each person, or for each level from 0."""

    score: Floats
    se: Floats  # as the method itself gives it
    total: Floats | None = None  # with the linking error, where that is known
    link: Floats | None = None  # the part of `total` that is linking error

    @property
    def total_se(self) -> Floats:
        return self.se if self.total is None else self.total

    def levelled(self) -> "Scored":
        """A table by level, with its score held level where it would dip."""
        return Scored(np.maximum.accumulate(self.score), self.se, self.total, self.link)

    def at(self, chosen: Flags | Integers | slice) -> "Scored":
        total, link = (None if each is None else each[chosen] for each in (self.total, self.link))
        return Scored(self.score[chosen], self.se[chosen], total, link)


@dataclass(frozen=True, eq=False)
class LinkTable:
    """Source scores, rising, with their linked scores."""

    raw: Floats
    linked: Scored
    smooth: bool = False  # scores between the rows exist too

    @classmethod
    def of_levels(cls, rule: RawRule, by_level: Scored) -> "LinkTable":
        return cls(rule.values, by_level.at(slice(None, None, -1 if rule.opposed else 1)))

    @property
    def rows(self) -> Rows:
        """As a pack stores them, with the total SE."""
        linked = self.linked
        return Rows(
            tuple(self.raw.tolist()),
            tuple(linked.score.tolist()),
            tuple(linked.total_se.tolist()),
            link_se=() if linked.link is None else tuple(linked.link.tolist()),
            smooth=self.smooth,
        )


def on_metric(estimates: Estimates, metric: Metric) -> Scored:
    return Scored(metric.origin + metric.unit * estimates.theta, metric.unit * estimates.se)


def posterior_scores(likelihoods: Floats, grid: Grid, metric: Metric) -> Scored:
    """The EAP score for each row of `likelihoods`, (levels, points) (Thissen et al. 1995)."""
    powers = np.vander(grid_points(grid), 3, increasing=True)
    return on_metric(posterior_estimates((likelihoods * prior_weights(grid)) @ powers), metric)


def unmerged_curve(curve: Floats, categories: Sequence[int], counts: Floats) -> Floats:
    """A merged category's probability, divided among its answers in proportion to `counts`."""
    merged = np.array(categories)
    return np.asarray(curve[merged] * (counts / np.bincount(merged, counts)[merged])[:, None])


def answer_curves(
    part: Responses, items: Sequence[ItemParameters], thetas: Sequence[Floats]
) -> list[Floats]:
    """P(unmerged answer | theta) for each item of one scale, at that item's points in `thetas`.

    Merged answers are divided as in the sample, with half an answer added to each so that every
    raw score stays possible.
    """
    curves = []
    for item, known, theta, given in zip(part.items, items, thetas, part.unmerged.T, strict=True):
        counts = np.bincount(given[given != MISSING], minlength=len(item.categories)).astype(float)
        curves.append(unmerged_curve(probabilities(known, theta), item.categories, counts + 0.5))
    return curves


def by_pattern(
    part: Responses, items: Sequence[ItemParameters], grid: Grid, metric: Metric
) -> Scored:
    return on_metric(pattern_scores(items, part.answers, grid), metric)
