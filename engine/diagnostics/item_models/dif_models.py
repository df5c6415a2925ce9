"""The models that DIF compares: items equal across groups, or with each group's own parameters."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from engine.arrays import MISSING, Floats, Integers
from engine.diagnostics.item_models.item_fit import ChiSquare
from engine.diagnostics.item_models.posteriors import (
    answer_chances,
    as_used,
    log_likelihoods,
    log_posteriors,
    normalised,
    population_grid,
)
from engine.irt.calibration import calibrate
from engine.irt.identification import connection_problems
from engine.irt.item_set import ItemSpec
from engine.irt.models import grid_points, prior_weights, probabilities
from engine.irt.parameters import ItemParameters
from engine.irt.refitting import Refit, Refitter
from engine.problems import Refusal
from engine.progress import Progress


@dataclass(frozen=True)
class Effect:
    """What ignoring the DIF does to scores, in points of the metric."""

    group: str = ""  # the group that is moved furthest against the first
    mean: float = np.nan  # by how much its mean score is raised against the first group's
    largest: float = np.nan  # the most that any one person's score is moved
    raw: float = np.nan  # by how much that group's mean summed score is raised, in raw points


@dataclass(frozen=True)
class GroupItem:
    """An item as one group answers it."""

    group: int
    parameters: ItemParameters
    categories: tuple[int, ...]  # those that the group used

    def expected(self, theta: Floats) -> Floats:
        return np.asarray(self.categories @ probabilities(self.parameters, theta))


@dataclass(frozen=True, eq=False)
class Freed:
    """A fit in which some items have a column of their own for each group that took them."""

    fit: Refit
    answers: Integers
    parts: dict[int, list[int]]  # item -> its columns in this fit
    items: dict[int, tuple[GroupItem, ...]]

    def wald(self, column: int) -> ChiSquare:
        first, *others = (self.fit.positions[part] for part in self.parts[column])
        unit = np.eye(self.fit.estimates.size)
        contrast = np.vstack([unit[positions] - unit[first] for positions in others])
        return ChiSquare(self.fit.wald(contrast), len(contrast))


class GroupModels:
    """`answers` is (people, items) and `groups` is (people,), from 0. Scores are `unit` x theta."""

    def __init__(
        self,
        specs: Sequence[ItemSpec],
        answers: Integers,
        groups: Integers,
        names: Sequence[str],
        unit: float,
        progress: Progress,
    ) -> None:
        self.specs, self.answers = list(specs), answers.copy()
        self.groups, self.names, self.unit = groups, names, unit
        # The people who were left out may have been the only ones in a category.
        for column, spec in enumerate(specs):
            if not spec.fixed:
                self.specs[column], self.answers[:, column] = as_used(spec, answers[:, column])
        self.announce(progress, 0.0, "Comparing groups")
        self.equal = calibrate(
            self.specs, self.answers, groups, group_names=names, progress=self.progress
        )
        self.equal.require_converged()
        self.grids = [population_grid(self.equal.grid, each) for each in self.equal.populations]
        self.theta = grid_points(self.equal.grid)
        self.log_posterior = log_posteriors(self.equal.items, self.answers, self.grids, groups)
        self._posterior = normalised(self.log_posterior)
        self._refitter = Refitter(self.equal, self.specs, self.answers, groups)

    def announce(self, progress: Progress, share: float, activity: str) -> None:
        """Name what the next fits are for. They keep calling `progress`, so they can be stopped."""
        self.progress: Progress = lambda *_: progress(share, activity)

    def fit(self, held: Sequence[int], freed: Sequence[int] = ()) -> Freed:
        """The `held` items equal across groups and the `freed` ones not; others are left out."""
        specs = [self.specs[column] for column in held]
        columns = [self.answers[:, column] for column in held]
        parts: dict[int, list[int]] = {column: [] for column in freed}
        used: dict[int, tuple[int, tuple[int, ...]]] = {}
        for column in freed:
            given = self.answers[:, column]
            for group in np.unique(self.groups[given != MISSING]).tolist():
                own = np.where(self.groups == group, given, MISSING)
                used[len(specs)] = group, tuple(np.unique(own[own != MISSING]).tolist())
                parts[column].append(len(specs))
                spec, own = as_used(self.specs[column], own)
                specs.append(spec)
                columns.append(own)
        answers = np.column_stack(columns)
        if problems := list(connection_problems(specs, answers, self.groups, self.names)):
            raise Refusal(*problems)
        fit = self._refitter.refit(specs, answers, self.progress)
        items = {
            column: tuple(GroupItem(used[p][0], fit.items[p], used[p][1]) for p in own_parts)
            for column, own_parts in parts.items()
        }
        return Freed(fit, answers, parts, items)

    def size(self, column: int, items: Sequence[GroupItem]) -> float:
        """The mean absolute gap between two groups' expected answers, in SDs of the answers.

        Levels of theta are weighted by n1 n2 / (n1 + n2), so that the gap counts where both
        groups have people. Of several groups, the pair counts whose gap is furthest beyond chance.
        """
        given = self.answers[:, column]
        takers = (self.groups[:, None] == [each.group for each in items]) & (given != MISSING)[
            :, None
        ]
        people, sd = takers.T @ self._posterior, self._within_sd(given)
        curves = [each.expected(self.theta) for each in items]
        found = []
        for one, other in combinations(range(len(items)), 2):
            weights = people[one] * people[other] / (people[one] + people[other])
            gap = weights @ np.abs(curves[one] - curves[other]) / weights.sum() / sd
            chance = 2 * np.sqrt(1 / people[one].sum() + 1 / people[other].sum())
            found.append((gap - chance, float(gap)))
        return max(found)[1]

    def residual_gaps(self, held: Sequence[int], least_z: float) -> Floats:
        """A quick stand-in for `size`, for each of the `held` items in a model of those alone.

        It is the largest gap between two groups' means of x - E[X | other answers], in SDs of
        the answers, among the gaps that are `least_z` standard errors wide.
        """
        fit, count = self.fit(held).fit, len(self.names)
        grids = [population_grid(self.equal.grid, each) for each in fit.populations]
        log_posterior = log_posteriors(fit.items, self.answers[:, held], grids, self.groups)
        gaps = np.zeros(len(held))
        for index, (item, given) in enumerate(zip(fit.items, self.answers.T[held], strict=True)):
            used = given != MISSING
            chances = answer_chances(item, given[used], log_posterior[used], self.theta)[0]
            residuals = given[used] - chances @ np.arange(item.category_count)
            sizes = np.bincount(self.groups[used], minlength=count)
            means = np.bincount(self.groups[used], residuals, count)[sizes > 0] / sizes[sizes > 0]
            if means.size > 1:
                apart, shares = np.abs(means[:, None] - means), 1 / sizes[sizes > 0]
                errors = residuals.std() * np.sqrt(shares[:, None] + shares)
                gaps[index] = apart[apart > least_z * errors].max(initial=0) / self._within_sd(
                    given
                )
        return gaps

    def effect(self, freed: Freed) -> Effect:
        """Pattern scores on all items with common parameters, less those with the groups' own."""
        log_posterior = self.log_posterior.copy()
        for column, parts in freed.parts.items():
            common = self.equal.shared[column].parameters
            log_posterior -= log_likelihoods(common, self.answers[:, column], self.theta)
            for part in parts:
                own = freed.fit.items[part]
                log_posterior += log_likelihoods(own, freed.answers[:, part], self.theta)
        return self._effect(freed, log_posterior)

    def total_effect(self, columns: Sequence[int]) -> Effect:
        """The same for several items at once. Their bias has bent the other items' common
        parameters as well, so all are taken from the model that frees them.
        """
        freed = self.fit([each for each in range(len(self.specs)) if each not in columns], columns)
        return self._effect(
            freed, log_posteriors(freed.fit.items, freed.answers, self.grids, self.groups)
        )

    def _effect(self, freed: Freed, log_posterior: Floats) -> Effect:
        shift = self.unit * (self._posterior - normalised(log_posterior)) @ self.theta
        means = np.bincount(self.groups, shift) / np.bincount(self.groups)
        group = 1 + int(np.abs(means[1:] - means[0]).argmax())
        levels = prior_weights(population_grid(self.equal.grid, freed.fit.populations[group]))
        raw = 0.0
        for items in freed.items.values():
            curves = {each.group: each.expected(self.theta) for each in items}
            if group in curves and 0 in curves:
                raw += float(levels @ (curves[group] - curves[0]))
        mean, largest = float(means[group] - means[0]), float(np.abs(shift).max())
        return Effect(self.names[group], mean, largest, raw)

    def _within_sd(self, given: Integers) -> float:
        groups, given = self.groups[given != MISSING], given[given != MISSING]
        means = np.bincount(groups, given) / np.maximum(np.bincount(groups), 1)
        return max(float((given - means[groups]).std()), 1e-9)
