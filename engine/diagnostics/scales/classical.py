"""Classical test theory: alpha, item-total correlations and correlations between scales."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats

_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Consistency:
    alpha: float
    standardized_alpha: float
    item_total: Floats  # each item's correlation with the sum of the others
    alpha_without: Floats  # alpha once the item is dropped


def possible(correlations: Floats) -> Floats:
    """NaN for a value beyond 1, which covariances from different people can give."""
    return np.where(np.abs(correlations) <= 1 + _ROUNDING, correlations, np.nan)


def alpha(covariances: Floats) -> float:
    """Cronbach's (1951) alpha of k items: k / (k - 1) x (1 - trace(C) / sum(C))."""
    count, total = len(covariances), covariances.sum()
    if count < 2 or not total > 0:
        return np.nan
    value = float(count / (count - 1) * (1 - np.trace(covariances) / total))
    return value if value <= 1 + _ROUNDING else np.nan


def consistency(covariances: Floats) -> Consistency:
    """Alpha and corrected item-total correlations from an (items, items) covariance matrix.

    With c_i the sum of row i: r_i = (c_i - C_ii) / sqrt(C_ii (sum(C) - 2 c_i + C_ii)).
    """
    variances, with_total = np.diag(covariances), covariances.sum(axis=1)
    rest_variance = covariances.sum() - 2 * with_total + variances
    with np.errstate(divide="ignore", invalid="ignore"):
        item_total = (with_total - variances) / np.sqrt(variances * rest_variance)
        standardized = covariances / np.sqrt(np.outer(variances, variances))
    item_total = possible(item_total)
    without = [alpha(np.delete(np.delete(covariances, i, 0), i, 1)) for i in range(len(variances))]
    return Consistency(alpha(covariances), alpha(standardized), item_total, np.array(without))


def greatest_lower_bound(covariances: Floats) -> float:
    """The lowest reliability that the covariances allow (Jackson and Agunwamba 1977).

    glb = 1 - max sum(e) / sum(C), over error variances e >= 0 that leave C - diag(e) positive
    semidefinite. Solved by Newton steps on t sum(e) + log det(C - diag(e)) + sum(log e) with a
    growing t. NaN unless the (items, items) matrix is positive definite.
    """
    if not np.isfinite(covariances).all():
        return np.nan
    scaled = covariances / np.diag(covariances).mean()
    smallest = np.linalg.eigvalsh(scaled)[0]
    if smallest < 1e-9:
        return np.nan
    errors = np.full(len(scaled), smallest / 2)
    for weight in 10.0 ** np.arange(7):
        for _ in range(200):
            inverse = np.linalg.inv(scaled - np.diag(errors))
            gradient = weight - np.diag(inverse) + 1 / errors
            step = np.linalg.solve(inverse**2 + np.diag(errors**-2), gradient)
            decrement = np.sqrt(max(gradient @ step, 0.0))
            # This damping keeps every step of a self-concordant barrier inside its domain.
            errors = errors + step / (1 + decrement)
            if decrement < 0.01:
                break
    return float(1 - errors.sum() / scaled.sum())


def scale_correlation(
    covariances: Floats, first: Sequence[int], second: Sequence[int]
) -> tuple[float, float]:
    """The correlation of two sums of items: as observed, and corrected for the items they share.

    Shared items count their error on both sides, so its variance is taken off the covariance.
    That is (1 - alpha) times the variance of their sum, which gives Levy's (1967) correction
    when one scale lies within the other. A single shared item's error is the variance that
    the other items do not predict.
    """
    spread = np.sqrt(
        covariances[np.ix_(first, first)].sum() * covariances[np.ix_(second, second)].sum()
    )
    between = covariances[np.ix_(first, second)].sum()
    if not (spread > 0 and np.isfinite(between)):
        return np.nan, np.nan
    shared = sorted(set(first) & set(second))
    error = 0.0
    if len(shared) > 1:
        common = covariances[np.ix_(shared, shared)]
        error = (1 - alpha(common)) * common.sum()
    elif shared:
        both = sorted({*first, *second})
        precision = np.diag(np.linalg.pinv(covariances[np.ix_(both, both)]))
        error = 1 / precision[both.index(shared[0])]
    observed, corrected = possible(np.array([between, between - error]) / spread).tolist()
    return observed, corrected


def disattenuated(correlation: float, first: float, second: float) -> float:
    """Spearman's (1904) r / sqrt(first x second) for two reliabilities, kept within -1 and 1."""
    if not (first > 0 and second > 0):
        return np.nan
    return float(np.clip(correlation / np.sqrt(first * second), -1, 1))
