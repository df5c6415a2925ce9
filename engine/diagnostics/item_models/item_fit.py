"""Whether each item's answers follow its fitted curves."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import add

import numpy as np
from msgspec.structs import replace
from scipy.special import chdtrc

from engine.arrays import MISSING, Floats, Integers
from engine.diagnostics.item_models.monotonicity import rest_scores
from engine.diagnostics.item_models.posteriors import answer_chances, log_posteriors
from engine.irt.models import grid_points, prior_weights, probabilities
from engine.irt.parameters import Grid, ItemParameters
from engine.irt.scoring import sum_likelihoods
from engine.progress import Progress, no_progress

LEAST_EXPECTED = 1.0
SCORE_LEVELS = 3
_MINIMUM_PEOPLE = 50


@dataclass(frozen=True)
class ChiSquare:
    """A test, with NaN where it could not be made."""

    chisq: float = np.nan
    df: int = 0

    @property
    def p(self) -> float:
        return float(chdtrc(self.df, self.chisq)) if self.df > 0 else np.nan


@dataclass(frozen=True)
class SizedTest(ChiSquare):
    effect: float = np.nan  # a size that does not grow with the sample


def benjamini_hochberg(p: Sequence[float]) -> Floats:
    """Adjusted p_(i) = min over j >= i of m p_(j) / j. A NaN is no test, and stays NaN."""
    adjusted = np.array(p, dtype=float)
    order = np.argsort(adjusted)[: np.isfinite(adjusted).sum()]
    scaled = adjusted[order] * order.size / np.arange(1, order.size + 1)
    adjusted[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return adjusted


def summed_score_fits(
    items: Sequence[ItemParameters], answers: Integers, grid: Grid, columns: Sequence[int]
) -> list[SizedTest]:
    """S-X2 (Orlando and Thissen 2000; Kang and Chen 2008), on people who answered every item.

    At summed score s, P(X = k | s) = int P_k(theta) L_others(s - k | theta) / int L(s | theta).
    Scores at which a category is impossible join the nearest score at which none is. Going up,
    scores are pooled until two cells expect 1 or more. Within a score, the smallest cell joins
    its smaller neighbour until all expect 1. df = cells - scores - the item's parameters.
    The effect is Cohen's w less its chance level, sqrt((X2 - df) / people).
    """
    complete = answers[(answers != MISSING).all(axis=1)]
    if len(complete) < _MINIMUM_PEOPLE:
        return [SizedTest() for _ in columns]
    curves = [probabilities(item, grid_points(grid)) for item in items]
    totals, tests = complete.sum(axis=1), {}
    for column, others in enumerate(_without_each(curves, prior_weights(grid)[None, :])):
        if column in columns:
            tests[column] = _summed_score_fit(
                others @ curves[column].T, totals, complete[:, column]
            )
    return [tests[column] for column in columns]


def _without_each(curves: Sequence[Floats], outside: Floats) -> Iterator[Floats]:
    """For each item, `outside` (sums, points) with all other items added to its sums.

    Each half of the items is added once for the whole other half: n log n steps, not n squared.
    """
    if len(curves) == 1:
        yield outside
        return
    halves = curves[: len(curves) // 2], curves[len(curves) // 2 :]
    for own, other in (halves, halves[::-1]):
        yield from _without_each(own, _added(outside, sum_likelihoods(other)))


def _added(first: Floats, second: Floats) -> Floats:
    """The likelihoods of the total of two sums, each (sums, points)."""
    by_point = np.ascontiguousarray(first.T), np.ascontiguousarray(second.T)
    return np.array([np.convolve(*pair) for pair in zip(*by_point, strict=True)]).T


def _summed_score_fit(with_rest: Floats, totals: Integers, given: Integers) -> SizedTest:
    """`with_rest` is P(the others' sum, the item's category), of shape (sums, categories)."""
    rests, size = with_rest.shape
    joint = np.zeros((rests + size - 1, size))
    for category in range(size):
        joint[category : category + rests, category] = with_rest[:, category]
    observed = np.zeros_like(joint)
    np.add.at(observed, (totals, given), 1)
    expected = joint * (observed.sum(axis=1) / np.maximum(joint.sum(axis=1), 1e-300))[:, None]
    # The lowest and highest sums fix the answer, so they say nothing.
    observed, expected = observed[1:-1], expected[1:-1]
    starts = _pooled_scores(expected)
    observed, expected, cells = _merge_small_cells(
        np.add.reduceat(observed, starts), np.add.reduceat(expected, starts)
    )
    used = (np.arange(size) < cells[:, None]) & (cells[:, None] > 1)
    chisq = float(((observed - expected)[used] ** 2 / expected[used]).sum())
    df = int((cells - 1).sum()) - size
    effect = float(np.sqrt(max(chisq - df, 0) / totals.size))
    return SizedTest(chisq, df, effect) if df > 0 else SizedTest()


def _pooled_scores(expected: Floats) -> list[int]:
    """The first row of each pool of scores."""
    size, starts = expected.shape[1], [0]
    from_row = np.sort(np.cumsum(expected[::-1], axis=0)[::-1], axis=1)[:, -2].tolist()
    pool, rows = expected[: size - 1].sum(axis=0).tolist(), expected.tolist()
    for row in range(size - 1, len(expected) - size + 2):
        if min(sorted(pool)[-2], from_row[row]) >= LEAST_EXPECTED:
            starts.append(row)
            pool = rows[row]
        else:
            pool = list(map(add, pool, rows[row]))
    return starts


def _merge_small_cells(observed: Floats, expected: Floats) -> tuple[Floats, Floats, Integers]:
    """Both are (pools, categories). Also returns how many cells each pool keeps, at its left."""
    size = expected.shape[1]
    cells = np.full(len(expected), size)
    # Infinite cells at both ends are never the smallest, nor the smaller neighbour.
    observed = np.pad(observed, ((0, 0), (1, 1)))
    expected = np.pad(expected, ((0, 0), (1, 1)), constant_values=np.inf)
    for _ in range(size - 1):
        pools = np.flatnonzero(expected.min(axis=1) < LEAST_EXPECTED)
        small = expected[pools].argmin(axis=1)
        into = small + np.where(expected[pools, small - 1] <= expected[pools, small + 1], -1, 1)
        places = np.arange(size + 2)
        closed_up = np.minimum(places + (places >= small[:, None]), size + 1)
        for counts in (observed, expected):
            counts[pools, into] += counts[pools, small]
            counts[pools] = np.take_along_axis(counts[pools], closed_up, axis=1)
        cells[pools] -= 1
    return observed[:, 1:-1], expected[:, 1:-1], cells


def score_levels(items: Sequence[ItemParameters], answers: Integers, column: int) -> Integers:
    """Each person's third of the rest score, or MISSING. Equal scores stay together."""
    rest = rest_scores(answers, [item.category_count for item in items], column)
    known = ~np.isnan(rest) & (answers[:, column] != MISSING)
    _, level, counts = np.unique(rest[known], return_inverse=True, return_counts=True)
    levels = np.full(len(answers), MISSING)
    levels[known] = (SCORE_LEVELS * (np.cumsum(counts) - counts / 2) // known.sum())[level]
    return levels


def lagrange_tests(
    items: Sequence[ItemParameters],
    answers: Integers,
    grid: Grid,
    columns: Sequence[int],
    progress: Progress = no_progress,
) -> list[SizedTest]:
    """Lagrange-multiplier tests of fit across score levels (Glas 1999), for `columns`."""
    log_posterior = log_posteriors(items, answers, [grid], np.zeros(len(answers), dtype=int))
    tests = []
    for done, column in enumerate(columns):
        progress(done / len(columns), "Item fit")
        levels = score_levels(items, answers, column)
        tests.append(lagrange_test(items[column], answers[:, column], log_posterior, grid, levels))
    return tests


def lagrange_test(
    item: ItemParameters, given: Integers, log_posterior: Floats, grid: Grid, levels: Integers
) -> SizedTest:
    """The score test that the item's mean departs from the model in some of the `levels`.

    The alternative multiplies P(X = k | other answers) by exp(k d_level). Its scores are
    h_level = sum of x - E[X | other answers], and LM = h' W^-1 h, where W is their conditional
    covariance less the part that estimating the item's parameters absorbs. df = levels - 1.
    The effect is the mean |observed - expected| of the levels, as a share of the item's range.
    `given` and `levels` are (people,).
    """
    used = (given != MISSING) & (levels != MISSING)
    given, members = given[used], np.unique(levels[used]) == levels[used][:, None]
    if members.shape[1] < 2 or given.size < _MINIMUM_PEOPLE:
        return SizedTest()
    theta, categories = grid_points(grid), np.arange(item.category_count)
    chance, posterior = answer_chances(item, given, log_posterior[used], theta)
    by_parameter = np.stack([posterior @ change.T for change in _derivatives(item, theta)], axis=2)
    deviation = categories - (chance @ categories)[:, None]
    # Scores for each answer that a person could have given: (people, categories, parameters).
    scores = np.concatenate(
        [deviation[:, :, None] * members[:, None, :], by_parameter / chance[:, :, None]], axis=2
    )
    totals = scores[np.arange(given.size), given].sum(axis=0)
    flat = (scores * np.sqrt(chance)[:, :, None]).reshape(-1, scores.shape[2])
    information, count = flat.T @ flat, members.shape[1]
    # One level's shift is all but a change of the thresholds, so the first is the reference.
    tested, own = slice(1, count), slice(count, None)
    absorbed = information[tested, own] @ np.linalg.pinv(information[own, own], hermitian=True)
    surplus = totals[tested] - absorbed @ totals[own]
    spread = information[tested, tested] - absorbed @ information[own, tested]
    effect = np.abs(totals[:count] / members.sum(axis=0)).mean() / categories[-1]
    chisq = surplus @ np.linalg.pinv(spread, hermitian=True) @ surplus
    return SizedTest(float(chisq), count - 1, float(effect))


def _derivatives(item: ItemParameters, theta: Floats) -> list[Floats]:
    """d P(X = k | theta) by the slope and by each threshold, by central differences."""

    def moved(change: Floats) -> Floats:
        slope, *thresholds = (np.array([item.slope, *item.thresholds]) + change).tolist()
        return probabilities(replace(item, slope=slope, thresholds=tuple(thresholds)), theta)

    step = 1e-6
    return [
        (moved(each) - moved(-each)) / (2 * step) for each in step * np.eye(item.category_count)
    ]
