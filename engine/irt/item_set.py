"""The items of one dimension with their answers, laid out for calibration."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from engine.arrays import MISSING, Flags, Floats, Integers
from engine.irt import messages
from engine.irt.item_curves import (
    Curves,
    GradedCurves,
    PartialCreditCurves,
    item_information,
    score_functions,
)
from engine.irt.parameters import ItemParameters
from engine.problems import Refusal

# "pcm" is "gpcm" with the slope held at 1.
FitModel = Literal["graded", "gpcm", "pcm"]

# Beyond this an item is a step function, and its estimates are running off to infinity.
STEEPEST_SLOPE = 20.0
# Posterior weights below this add nothing to the information.
_NEGLIGIBLE = 1e-8
_PEOPLE_PER_BLOCK = 32
# A matrix with this share of ones is multiplied faster whole than as a sparse one.
_DENSE_SHARE = 0.1


@dataclass(frozen=True)
class ItemSpec:
    """An item to calibrate. `fixed` parameters are kept as they are, whatever `model` says.

    In each group of `own_in` the item has free parameters of its own; the other groups share.
    """

    id: str
    category_count: int
    model: FitModel = "graded"
    fixed: ItemParameters | None = None
    own_in: tuple[int, ...] = ()

    @property
    def is_graded(self) -> bool:
        return (self.fixed.model if self.fixed else self.model) == "graded"


@dataclass(frozen=True, eq=False)
class FittedItem:
    parameters: ItemParameters
    standard_errors: tuple[float, ...]  # of the slope, then each threshold; NaN where fixed
    positions: Integers  # of its free (a, d_1, ...) in the fit's `estimates` and `covariance`


@dataclass(frozen=True, eq=False)
class _Family:
    """Items that share a model and a number of categories, and are all free or all fixed."""

    graded: bool
    free: bool
    columns: Integers  # (items,)
    slots: Integers  # (items, categories)


class ItemSet:
    """Item j owns one run of slots, which number both its categories and its parameters."""

    def __init__(self, specs: Sequence[ItemSpec], answers: Integers) -> None:
        from scipy.sparse import csr_array

        self.specs, self.answers = specs, answers
        sizes = np.array([spec.category_count for spec in specs])
        self.starts = np.cumsum(sizes) - sizes
        self.size = int(sizes.sum())
        people, columns = np.nonzero(answers != MISSING)
        slots = self.starts[columns] + answers[people, columns]
        shape = (len(answers), self.size)
        self.chosen: Floats | csr_array
        if slots.size > _DENSE_SHARE * shape[0] * shape[1]:
            self.chosen = np.zeros(shape)
            self.chosen[people, slots] = 1
        else:
            self.chosen = csr_array((np.ones(slots.size), (people, slots)), shape)
        self.frequencies = np.bincount(slots, minlength=self.size)
        self.free: Flags = np.repeat([spec.fixed is None for spec in specs], sizes)
        self.free[self.starts[[spec.model == "pcm" for spec in specs]]] = False
        kinds = [(spec.is_graded, spec.fixed is None, spec.category_count) for spec in specs]
        self.families = []
        for graded, free, count in sorted(set(kinds)):
            members = np.flatnonzero([kind == (graded, free, count) for kind in kinds])
            family_slots = self.starts[members, None] + np.arange(count)
            self.families.append(_Family(graded, free, members, family_slots))

    def slots_of(self, column: int) -> slice:
        start = int(self.starts[column])
        return slice(start, start + self.specs[column].category_count)

    def starting_values(self, known: Sequence[ItemParameters | None]) -> Floats:
        """Fixed or `known` parameters; otherwise intercepts that fit the answers' frequencies."""
        values = np.empty(self.size)
        for column, (spec, guess) in enumerate(zip(self.specs, known, strict=True)):
            counts = self.frequencies[self.slots_of(column)] + 0.5
            if given := spec.fixed or guess:
                slope, intercepts = given.slope, -given.slope * np.array(given.thresholds)
            elif spec.is_graded:
                below = np.cumsum(counts)[:-1]
                slope, intercepts = 2.0, 1.6 * np.log((counts.sum() - below) / below)
            else:
                slope, intercepts = 1.0, np.diff(np.log(counts))
            held = spec.model == "pcm" and not spec.fixed
            values[self.slots_of(column)] = [1.0 if held else slope, *intercepts]
        return values

    def at(self, values: Floats, theta: Floats) -> "ItemCurves | None":
        """The curves for these parameters, or None where graded intercepts are out of order."""
        curves: list[Curves] = []
        for family in self.families:
            own = values[family.slots]
            if family.graded and (np.diff(own[:, 1:], axis=1) >= 0).any():
                return None
            curves.append((GradedCurves if family.graded else PartialCreditCurves)(own, theta))
        return ItemCurves(self, curves, theta)

    def runaways(self, values: Floats) -> tuple[str, ...]:
        """The free items whose slope grows without limit."""
        steep = self.free[self.starts] & (np.abs(values[self.starts]) > STEEPEST_SLOPE)
        return tuple(self.specs[column].id for column in np.flatnonzero(steep).tolist())

    def fitted(self, values: Floats, covariance: Floats, offset: int = 0) -> list[FittedItem]:
        """Slope-threshold parameters, b = -d / a, with standard errors by the delta method.

        The free parameters of this set start at `offset` in `covariance`.
        """
        self._refuse_backwards(values)
        positions = offset + np.cumsum(self.free) - 1
        result = []
        for column, spec in enumerate(self.specs):
            slots = self.slots_of(column)
            slope, free = float(values[slots][0]), self.free[slots]
            thresholds = -values[slots][1:] / slope
            jacobian = -np.eye(spec.category_count) / slope
            jacobian[:, 0] = [1.0, *(-thresholds / slope)]
            own, jacobian = positions[slots][free], jacobian[:, free]
            errors = np.sqrt(np.diag(jacobian @ covariance[np.ix_(own, own)] @ jacobian.T))
            parameters = spec.fixed or ItemParameters(
                spec.id, slope, tuple(thresholds.tolist()), "graded" if spec.is_graded else "gpcm"
            )
            errors = np.where(free, errors, np.nan)
            result.append(FittedItem(parameters, tuple(errors.tolist()), own))
        return result

    def _refuse_backwards(self, values: Floats) -> None:
        backwards = [s.id for s, a in zip(self.specs, values[self.starts], strict=True) if a <= 0]
        if backwards:
            raise Refusal(
                *(messages.ITEM_BACKWARDS(item=item) for item in dict.fromkeys(backwards))
            )


class ItemCurves:
    """An item set at one value of its parameters. `counts` are always (slots, points)."""

    def __init__(self, items: ItemSet, curves: Sequence[Curves], theta: Floats) -> None:
        self.items, self.theta = items, theta
        self._table = np.empty((items.size, theta.size))
        self._free = []
        for family, each in zip(items.families, curves, strict=True):
            self._table[family.slots] = each.log_probabilities
            if family.free:
                self._free.append((family, each, score_functions(each, theta)))

    def log_likelihoods(self) -> Floats:
        """log P(person's answers | theta). Shape (people, points)."""
        return np.asarray(self.items.chosen @ self._table)

    def counts(self, posterior: Floats) -> Floats:
        """The expected number of people at each point who chose each category."""
        return np.asarray(self.items.chosen.T @ posterior)

    def gradient(self, counts: Floats) -> Floats:
        """Fisher's identity: expected counts times score functions. Shape (slots,)."""
        result = np.zeros(self.items.size)
        for family, _, scores in self._free:
            result[family.slots] = np.einsum("jkq,jkpq->jp", counts[family.slots], scores)
        return result

    def complete_information(self, counts: Floats) -> Floats:
        """Block diagonal by item. Shape (slots, slots)."""
        result = np.zeros((self.items.size, self.items.size))
        for family, curves, _ in self._free:
            blocks = item_information(curves, counts[family.slots], self.theta)
            result[family.slots[:, :, None], family.slots[:, None, :]] = blocks
        return result

    @cached_property
    def _lookups(self) -> list[Floats]:
        """Score functions as (points, items, 1 + categories, parameters); 0 for no answer."""
        return [
            np.pad(scores.transpose(3, 0, 1, 2), ((0, 0), (0, 0), (1, 0), (0, 0))).copy()
            for _, _, scores in self._free
        ]

    def person_scores(
        self, people: Integers, points: Integers
    ) -> Iterator[tuple[Integers, Floats]]:
        """Complete-data scores of `people[n]` at `points[n]`, for the items any of them answered.

        Yields, family by family, the slots and the scores (pairs, slots).
        """
        distinct, owner = np.unique(people, return_inverse=True)
        for (family, _, _), lookup in zip(self._free, self._lookups, strict=True):
            answers = self.items.answers[np.ix_(distinct, family.columns)]
            used = np.flatnonzero((answers != MISSING).any(axis=0))
            _, items, choices, parameters = lookup.shape
            rows = (used * choices + answers[:, used] - MISSING)[owner]
            rows += (points * (items * choices))[:, None]
            scores = lookup.reshape(-1, parameters).take(rows, axis=0)
            yield family.slots[used].ravel(), scores.reshape(people.size, used.size * parameters)


def add_missing_information(
    total: Floats,
    curves: ItemCurves,
    posterior: Floats,
    people: range,
    shared: tuple[Integers, Floats] | None = None,
) -> None:
    """Add the sum over `people` of Var(complete-data score | answers) to `total`.

    `posterior` is (everyone, points). `shared` gives further slots and their score functions
    (points, slots), which are the same for all these people.
    """
    for first in people[::_PEOPLE_PER_BLOCK]:
        block = posterior[first : min(first + _PEOPLE_PER_BLOCK, people.stop)]
        owners, points = np.nonzero(block > _NEGLIGIBLE)
        parts = [*curves.person_scores(first + owners, points)]
        if shared:
            parts.append((shared[0], shared[1][points]))
        if not parts:
            return
        slots, roots = np.concatenate([part[0] for part in parts]), np.sqrt(block[owners, points])
        scores = np.hstack([part[1] for part in parts])
        scores *= roots[:, None]
        means = ((owners == np.arange(len(block))[:, None]) * roots) @ scores
        total[np.ix_(slots, slots)] += scores.T @ scores - means.T @ means


def scaled_likelihoods(log_likelihoods: Floats) -> tuple[Floats, float]:
    """Likelihoods with each row's peak at 1, in place, and the sum of the peaks' logarithms."""
    peaks = log_likelihoods.max(axis=1, keepdims=True)
    log_likelihoods -= peaks
    # Numbers near underflow slow the processor down a hundredfold.
    np.maximum(log_likelihoods, -200.0, out=log_likelihoods)
    return np.exp(log_likelihoods, out=log_likelihoods), float(peaks.sum())
