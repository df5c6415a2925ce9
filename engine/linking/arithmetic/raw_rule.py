"""An instrument's raw score under an item response model, whatever its scoring rule."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arithmetic.raw_scores import raw_scores
from engine.arrays import MISSING, Flags, Floats, Integers
from engine.irt.scoring import sum_likelihoods
from engine.library.instruments import Instrument
from engine.library.provenance import Caution

_RULE_WORDS = {
    "sum": "the sum of {items} items",
    "mean": "the mean of {items} items",
    "percent": "the mean of {items} items, each as a percentage of its range",
    "highest_in_group": "the mean of the highest answer in each of {groups} categories",
}


@dataclass(frozen=True, eq=False)
class RawRule:
    """Answers are counted from 0 along the metric, and so are the raw score's *levels*."""

    instrument: Instrument
    opposed: bool  # a higher raw score lies lower on the metric
    columns: tuple[int, ...]  # where each of the instrument's items is among the answers

    @cached_property
    def values(self) -> Floats:
        """The possible raw scores, rising. Shape (levels,)."""
        low, high = self.instrument.raw_range or (0, 0)
        steps = np.flatnonzero(self._possible)
        return np.asarray(low + (high - low) * steps / steps[-1])

    @property
    def words(self) -> str:
        rule = self.instrument.rule
        return _RULE_WORDS[rule.kind].format(items=len(self.columns), groups=len(rule.groups))

    @property
    def cautions(self) -> tuple[Caution, ...]:
        text = (
            "This link knows nothing of aids or help. A total that counts them comes out worse "
            "than the same person's answers, which are the better input."
        )
        return (Caution("aids_not_linked", text),) * (self.instrument.rule.aid_floor is not None)

    def in_raw_order(self, by_level: Floats) -> Floats:
        return by_level[::-1] if self.opposed else by_level

    def raw(self, answers: Integers) -> Floats:
        """The raw score of each complete row of `answers`, and NaN for the others. (people,)."""
        given, items = answers[:, list(self.columns)], self.instrument.items
        lowest, highest = (np.array([end(item.points) for item in items]) for end in (min, max))
        points = (highest - given if self.opposed else lowest + given).astype(float)
        return np.where((given == MISSING).any(axis=1), np.nan, raw_scores(self.instrument, points))

    def levels(self, answers: Integers) -> Integers:
        """The level of each row of `answers`, which must be complete."""
        rank = np.searchsorted((self.values[1:] + self.values[:-1]) / 2, self.raw(answers))
        return self.values.size - 1 - rank if self.opposed else rank

    def likelihoods(self, curves: Sequence[Floats]) -> Floats:
        """P(level | theta), (levels, points), from each column's (answers, points).

        Lord and Wingersky's (1984) recursion adds up the rule's parts. A group of items is one
        part, with P(highest <= k) = the product of its items' P(answer <= k).
        """
        by_points = [self.in_raw_order(curves[column]) for column in self.columns]
        return self.in_raw_order(self._by_step(by_points)[self._possible])

    @cached_property
    def _possible(self) -> Flags:
        counts = [item.category_count for item in self.instrument.items]
        return np.asarray(self._by_step([np.full((n, 1), 1 / n) for n in counts])[:, 0] > 0)

    def _by_step(self, curves: Sequence[Floats]) -> Floats:
        """The distribution of the raw score in equal steps from its lowest."""
        rule, parts = self.instrument.rule, list(curves)
        if rule.groups:
            ends = np.cumsum([group.size for group in rule.groups]).tolist()
            parts = [
                _highest(curves[end - g.size : end])
                for g, end in zip(rule.groups, ends, strict=True)
            ]
        if rule.kind == "percent":
            steps = math.lcm(*(len(part) - 1 for part in parts))
            parts = [_stretched(part, steps) for part in parts]
        return sum_likelihoods(parts)


def _highest(curves: Sequence[Floats]) -> Floats:
    """Built up by pairs from sums of products, since differences lose their digits in the tails."""
    size = max(map(len, curves))
    highest, *others = (np.pad(curve, ((0, size - len(curve)), (0, 0))) for curve in curves)
    for curve in others:
        below = np.pad(np.cumsum(highest[:-1], axis=0), ((1, 0), (0, 0)))
        highest = highest * np.cumsum(curve, axis=0) + below * curve
    return highest


def _stretched(curve: Floats, steps: int) -> Floats:
    stretched = np.zeros((steps + 1, curve.shape[1]))
    stretched[:: steps // (len(curve) - 1)] = curve
    return stretched
