"""Tables from a common metric's parameters: onto the metric, and between instruments."""

import numpy as np

from engine.arrays import Floats
from engine.irt.models import grid_points, prior_weights, probabilities
from engine.irt.parameters import Grid
from engine.library.instruments import Metric
from engine.linking.arithmetic.tables import LinkTable, Scored, posterior_scores, unmerged_curve
from engine.linking.common_metric.forms import CalibratedForm


def level_likelihoods(form: CalibratedForm, grid: Grid) -> Floats:
    """P(level of the raw score | theta), with merged answers equally likely. (levels, points)."""
    theta = grid_points(grid)
    return form.rule.likelihoods(
        [
            unmerged_curve(probabilities(item, theta), categories, np.ones(len(categories)))
            for item, categories in zip(form.items, form.categories, strict=True)
        ]
    )


def metric_table(
    form: CalibratedForm, likelihoods: Floats, grid: Grid, metric: Metric
) -> LinkTable:
    return LinkTable.of_levels(form.rule, posterior_scores(likelihoods, grid, metric).levelled())


def crosswalk_table(
    source: CalibratedForm, given: Floats, target: CalibratedForm, wanted: Floats, grid: Grid
) -> LinkTable:
    """The mean and SD of the target's raw score, for each raw score of the source.

    P(y | x) = sum over theta of P(y | theta) P(theta | x). `given` and `wanted` are the two
    forms' likelihoods, each (levels, points).
    """
    posterior = given * prior_weights(grid)
    chances = (posterior / posterior.sum(axis=1, keepdims=True)) @ wanted.T
    values = target.rule.in_raw_order(target.rule.values)
    mean = chances @ values
    sd = np.sqrt((chances * (values - mean[:, None]) ** 2).sum(axis=1))
    level = (np.minimum if target.rule.opposed else np.maximum).accumulate(mean)
    return LinkTable.of_levels(source.rule, Scored(level.clip(values.min(), values.max()), sd))
