"""Equipercentile linking (Kolen and Brennan 2004). Scores count from 0 over the possible range."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Integers
from engine.linking import messages
from engine.linking.arithmetic.smoothing import loglinear_counts, smoothing_spline
from engine.problems import Refusal
from engine.progress import Progress, no_progress

MAX_DEGREE = 10
# Percentile ranks closer than this are the same rank.
_TIE = 1e-12
_POINTS_PER_SCORE = 100


@dataclass(frozen=True)
class Smoothing:
    """0 means none. `degree` presmooths both distributions; `spline` postsmooths the result."""

    degree: int = 0
    spline: float = 0.0

    def __str__(self) -> str:
        steps = (
            f"log-linear degree {self.degree}" if self.degree else "",
            f"spline {self.spline:g}" if self.spline else "",
        )
        return " and ".join(filter(None, steps)) or "unsmoothed"


UNSMOOTHED = Smoothing()


@dataclass(frozen=True, eq=False)
class Equivalents:
    """For each source score, the target score with the same percentile rank."""

    scores: Floats
    se: Floats  # Lord's (1982) formula, which takes the two samples to be independent


def percentile_ranks(counts: Floats) -> Floats:
    """The share below each score plus half the share at it. Shape (scores,)."""
    return np.asarray((np.cumsum(counts) - counts / 2) / counts.sum())


def equipercentile(
    source: Floats, target: Floats, smoothing: Smoothing = UNSMOOTHED
) -> Equivalents:
    """Link two distributions, given as counts (scores,).

    A postsmoothed result is the mean of the source-to-target spline and the inverse of the
    target-to-source spline. The formula's errors ignore what smoothing gains.
    """
    if smoothing.degree:
        source, target = (loglinear_counts(each, smoothing.degree) for each in (source, target))
    plain = _unsmoothed(source, target)
    if not smoothing.spline:
        return plain
    scores = np.arange(source.size)
    forward = np.interp(scores, *_postsmoothed(source, target, smoothing.spline))
    backward = np.interp(scores, *_postsmoothed(target, source, smoothing.spline)[::-1])
    return Equivalents((forward + backward) / 2, plain.se)


def _unsmoothed(source: Floats, target: Floats) -> Equivalents:
    """e(x) = y - 0.5 + (P(x) - G(y - 1)) / g(y), where G first passes the rank P(x) at y.

    Across empty target scores the upper and lower percentile points are averaged. Rank 0 goes
    to -0.5 and rank 1 to the highest score + 0.5.
    """
    ranks, shares = percentile_ranks(source), target / target.sum()
    cumulative = np.cumsum(shares)
    inside = (ranks > _TIE) & (ranks < 1 - _TIE)
    scores, errors = np.where(ranks < 0.5, -0.5, target.size - 0.5), np.zeros(source.size)
    rank = ranks[inside]
    upper, lower = (
        np.searchsorted(cumulative, rank + nudge).clip(max=np.flatnonzero(shares)[-1])
        for nudge in (_TIE / 2, -_TIE / 2)
    )
    scores[inside] = sum(y + 0.5 - (cumulative[y] - rank) / shares[y] for y in (upper, lower)) / 2
    above, share = cumulative[upper] - rank, shares[upper]
    variance = rank * (1 - rank) * (1 / source.sum() + 1 / target.sum())
    variance -= above * (share - above) / (target.sum() * share)
    errors[inside] = np.sqrt(np.maximum(variance, 0.0)) / share
    return Equivalents(scores, errors)


def _postsmoothed(source: Floats, target: Floats, smoothness: float) -> tuple[Floats, Floats]:
    """Points along the spline, which spans ranks 0.5% to 99.5%; lines run on to the corners."""
    plain, ranks = _unsmoothed(source, target), percentile_ranks(source)
    nodes = np.flatnonzero((ranks >= 0.005) & (ranks <= 0.995))
    if np.count_nonzero(source[nodes]) < 3:
        raise messages.SPLINE_FAILED.refusal()
    spline = smoothing_spline(nodes.astype(float), plain.scores[nodes], plain.se[nodes], smoothness)
    x = np.linspace(nodes[0], nodes[-1], (nodes.size - 1) * _POINTS_PER_SCORE + 1)
    y = np.maximum.accumulate(spline(x).clip(-0.5, target.size - 0.5))
    return np.r_[-0.5, x, source.size - 0.5], np.r_[-0.5, y, target.size - 0.5]


def bootstrap_equivalents(
    pairs: Integers,
    sizes: tuple[int, int],
    smoothing: Smoothing,
    replications: int,
    random: np.random.Generator,
    progress: Progress = no_progress,
) -> Floats:
    """The link in samples of people drawn with replacement, each with both of their scores.

    `pairs` is (people, 2), and `sizes` gives the numbers of possible scores. The result is
    (samples, source scores); a sample that cannot be smoothed is left out.
    """
    results = []
    for replication in range(replications):
        progress(replication / replications, "Bootstrapping the link")
        drawn = pairs[random.integers(len(pairs), size=len(pairs))]
        try:
            results.append(equipercentile(*score_counts(drawn, sizes), smoothing).scores)
        except Refusal:
            if replication - len(results) > replications / 10:
                raise
    return np.array(results)


def score_counts(pairs: Integers, sizes: tuple[int, int]) -> tuple[Floats, Floats]:
    source, target = (np.bincount(pairs[:, j], minlength=sizes[j]).astype(float) for j in (0, 1))
    return source, target


def lattice(scores: Floats, most: int) -> Floats:
    """Equal steps over the range of `scores`: those that they move in, if there are at most
    `most`, or else the finest power of ten that there is room for."""
    millionths = np.rint(scores * 1e6).astype(np.int64)
    low, high, span = millionths.min() / 1e6, millionths.max() / 1e6, np.ptp(millionths) / 1e6
    if not span:
        raise messages.CONSTANT_SCORE.refusal()
    steps = np.ptp(millionths) // np.gcd.reduce(millionths - millionths.min())
    if steps <= most:
        return np.linspace(low, high, steps + 1).round(9)
    step = 10.0 ** np.ceil(np.log10(span / most))
    first, last = np.floor(low / step + 1e-6), np.ceil(high / step - 1e-6)
    return np.asarray((step * np.arange(first, last + 1)).round(9))
