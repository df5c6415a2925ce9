"""Smoothed item curves, which show without a model whether answers rise with the scale."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from engine.arrays import MISSING, Floats, Integers

_POINTS = 41
# The curve is drawn between these shares of the people; beyond them it rests on too few.
_SPAN = (0.01, 0.99)
# A fall counts when it is this many standard errors deep: it is the worst of many comparisons.
_FALL_Z = 3.0


@dataclass(frozen=True, eq=False)
class ItemCurve:
    position: Floats  # the normal score of the rank on the other items
    mean: Floats  # the smoothed category
    se: Floats
    fall: float  # the deepest fall beyond chance, as a share of the item's range; 0 if none


def rest_scores(answers: Integers, category_counts: Sequence[int], column: int) -> Floats:
    """The share of the possible points on the other items answered; NaN without any. (people,)"""
    others = np.delete(answers, column, axis=1)
    possible = (others != MISSING) @ (np.delete(category_counts, column) - 1.0)
    shares: Floats = np.maximum(others, 0).sum(axis=1) / np.where(possible, possible, np.nan)
    return shares


def item_curve(answers: Integers, category_counts: Sequence[int], column: int) -> ItemCurve | None:
    """Kernel regression of one item on the rank of its rest score (Ramsay 1991).

    m(t) = sum_n K((t - z_n) / h) x_n / sum_n K((t - z_n) / h), with a Gaussian K, z the normal
    scores of the mid-ranks and h = 1.06 n^-0.2. None if the other items tell nobody apart.
    """
    rest = rest_scores(answers, category_counts, column)
    used = (answers[:, column] != MISSING) & ~np.isnan(rest)
    _, level, counts = np.unique(rest[used], return_inverse=True, return_counts=True)
    if len(counts) < 2:
        return None
    given = answers[used, column].astype(float)
    scores = ndtri((np.cumsum(counts) - counts / 2) / given.size)
    low, high = np.clip(ndtri(_SPAN), scores[0], scores[-1])
    position = np.linspace(low, high, _POINTS)
    exponent = -0.5 * ((position[:, None] - scores) / (1.06 * given.size**-0.2)) ** 2
    weights = np.exp(exponent - exponent.max(axis=1, keepdims=True))
    weights /= (weights @ counts)[:, None]
    mean = weights @ np.bincount(level, given)
    variance = np.maximum(weights @ np.bincount(level, given**2) - mean**2, 0)
    se = np.sqrt(variance * (weights**2 @ counts))
    falls = np.triu(mean[:, None] - mean[None, :])
    beyond_chance = falls > _FALL_Z * np.hypot(se[:, None], se[None, :]) + 1e-9
    fall = falls[beyond_chance].max(initial=0) / (category_counts[column] - 1)
    return ItemCurve(position, mean, se, float(fall))
