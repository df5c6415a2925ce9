"""Signs, in how the items go together, that some are keyed the wrong way."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.arrays import Flags, Floats

_FEWEST_PEOPLE = 8
_FEWEST_FOR_TWO_SETS = 6
# An item is weak below this share of the typical item's correlation, or else this far below it
# and itself this low.
_WEAK_SHARE = 1 / 3
_GAP = 0.35
_WEAK = 0.3
# Fisher's z has SE 1 / sqrt(n - 3). Twenty items are tested at once, so 2 SEs would be too few.
_STANDARD_ERRORS = 2.8
# The largest eigenvalue of unrelated items is near (1 + sqrt(items / people))^2.
_BEYOND_CHANCE = 1.2
_CLEAR_LEAN = 0.15
_CLEAR_CORRELATION = 0.2
_STRONG_CORRELATION = 0.5
_AT_OPPOSITE_ENDS = -0.6

# How one set of items goes with another. "doubtful" is against it, though not beyond belief.
Agreement = Literal["agree", "unknown", "doubtful", "opposed"]


@dataclass(frozen=True)
class KeyingFault:
    item: int  # its column in the scores
    correlation: float  # with the other items
    typical: float  # the median size of that correlation
    is_tie: bool = False  # as many items run its way as the other way

    @property
    def is_backwards(self) -> bool:
        return self.correlation < 0


def pairwise_covariances(scores: Floats) -> tuple[Floats, Floats]:
    """Covariances and correlations, each from the people who answered both items.

    `scores` is (people, items) with NaN for no answer. Both results are (items, items), with
    NaN where a pair has under two people, and for correlations where an item is constant.
    """
    answered = (~np.isnan(scores)).astype(float)
    filled = np.nan_to_num(scores)
    people, sums = answered.T @ answered, filled.T @ answered
    with np.errstate(divide="ignore", invalid="ignore"):
        products = filled.T @ filled - sums * sums.T / people
        squares = (filled**2).T @ answered - sums**2 / people
        spread = np.sqrt(np.where(squares * squares.T > 1e-12, squares * squares.T, np.nan))
        return np.where(people > 1, products / (people - 1), np.nan), products / spread


def keying_correlations(scores: Floats) -> Floats:
    """Each item's correlation with the sum of the others, once those point the majority's way.

    `scores` is (people, items) with NaN for no answer; the result is (items,), with NaN for an
    item that is constant or has too few answers. The plain item-total correlation hides backwards
    items when there are several, because they cancel the rest.
    """
    return _against_the_rest(scores, None)[0]


def keying_faults(scores: Floats, health: Floats | None = None) -> list[KeyingFault]:
    """The items whose `keying_correlations` are negative or low, by more than chance allows.

    `health`, (items,), is each item's mean from 0 (its sickest answer) to 1. Most people are
    nearer health, so where the items split evenly, the clearly healthier half is taken to run
    forwards. Otherwise the first item's half is.
    """
    r, signs = _against_the_rest(scores, health)
    if np.isnan(r).all():
        return []
    typical = max(float(np.nanmedian(r * signs)), 0.0)
    is_low = r < max(_WEAK_SHARE * typical, min(_WEAK, typical - _GAP))
    people = (~np.isnan(scores)).sum(axis=0)
    distance = (np.arctanh(typical) - np.arctanh(r)) * np.sqrt(np.maximum(people - 3, 0))
    return [
        KeyingFault(item, float(r[item]), typical, bool(signs.sum() == 0))
        for item in np.flatnonzero(is_low & (distance > _STANDARD_ERRORS)).tolist()
    ]


def _against_the_rest(scores: Floats, health: Floats | None) -> tuple[Floats, Floats]:
    """The correlations, and the direction in which each item was taken to run."""
    people = (~np.isnan(scores)).sum(axis=0)
    correlations = pairwise_covariances(np.where(people >= _FEWEST_PEOPLE, scores, np.nan))[1]
    varies = ~np.isnan(np.diag(correlations))
    if varies.sum() < 2:
        return np.full(len(varies), np.nan), np.zeros(len(varies))
    correlations = np.nan_to_num(correlations)
    signs = _directions(correlations, varies, float(np.median(people[varies])), health)
    with_all = correlations @ signs
    rest_variance = np.maximum(signs @ with_all - 2 * signs * with_all + 1, 1e-9)
    r = np.clip((with_all - signs) / np.sqrt(rest_variance), -0.999, 0.999)
    return np.where(varies, r, np.nan), signs


def _directions(
    correlations: Floats, varies: Flags, people: float, health: Floats | None
) -> Floats:
    """1 or -1 for each item, by the first principal component; 0 where an item is constant."""
    values, vectors = np.linalg.eigh(correlations)
    if values[-1] < _BEYOND_CHANCE * (1 + np.sqrt(varies.sum() / people)) ** 2:
        return varies.astype(float)
    signs = np.where(vectors[:, -1] < 0, -1.0, 1.0) * varies
    forwards = signs.sum()
    if not forwards and health is not None:
        lean = health[signs > 0].mean() - health[signs < 0].mean()
        forwards = lean if abs(lean) > _CLEAR_LEAN else 0
    return np.asarray(signs * np.sign(forwards or signs[varies.argmax()]))


def agreement(places: Floats, part: Flags) -> Agreement:
    """How the items in `part` go with the others, by the correlation of their two means.

    `places` is (people, items): each answer's score, from -1 at the lowest to 1 at the highest.
    Too few people for a correlation still tell, if they all sit at opposite ends of the two sets.
    """
    first, second = _mean(places[:, part]), _mean(places[:, ~part])
    both = ~np.isnan(first + second)
    first, second, r = first[both], second[both], np.nan
    if first.size >= _FEWEST_FOR_TWO_SETS and min(np.ptp(first), np.ptp(second)) > 1e-9:
        r = float(np.clip(np.corrcoef(first, second)[0, 1], -0.999, 0.999))
    is_clear = np.arctanh(abs(r)) * np.sqrt(max(first.size - 3, 0)) > _STANDARD_ERRORS
    if is_clear and abs(r) > _CLEAR_CORRELATION:
        return "agree" if r > 0 else "opposed" if r < -_STRONG_CORRELATION else "doubtful"
    is_apart = first.size >= 2 and (first * second).mean() <= _AT_OPPOSITE_ENDS
    return "opposed" if is_apart else "unknown"


def _mean(places: Floats) -> Floats:
    answered = (~np.isnan(places)).sum(axis=1)
    return np.where(answered > 0, np.nansum(places, axis=1) / np.maximum(answered, 1), np.nan)
