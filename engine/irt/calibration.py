"""Marginal maximum likelihood calibration in one dimension, for one group or several."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc

from engine.arrays import MISSING, Floats, Integers
from engine.irt import messages
from engine.irt.identification import category_problems, check_shapes, connection_problems
from engine.irt.item_set import (
    FitModel,
    FittedItem,
    ItemCurves,
    ItemSet,
    ItemSpec,
    add_missing_information,
    scaled_likelihoods,
)
from engine.irt.models import grid_points, information
from engine.irt.newton import Evaluation, maximise, maximise_near
from engine.irt.parameters import Grid, ItemParameters
from engine.problems import Problem, Refusal
from engine.progress import Progress, no_progress

_FIRST_GRID = Grid(-6.0, 6.0, 0.1)


@dataclass(frozen=True)
class Population:
    """One group's normal distribution of theta. A standard error is NaN where it was fixed."""

    mean: float
    variance: float
    mean_se: float = math.nan
    variance_se: float = math.nan


@dataclass(frozen=True, eq=False)
class Fit:
    """What every maximum likelihood fit reports."""

    log_likelihood: float
    parameter_count: int
    people: int
    converged: bool
    iterations: int
    runaways: tuple[str, ...]  # items whose slope grew without limit
    grid: Grid  # the quadrature points; its prior is not used
    covariance: Floats  # of the free parameters: the inverse of the observed information

    @property
    def aic(self) -> float:
        return 2 * self.parameter_count - 2 * self.log_likelihood

    @property
    def bic(self) -> float:
        return math.log(self.people) * self.parameter_count - 2 * self.log_likelihood

    def covariance_for(self, people: int) -> Floats:
        """About what `covariance` would be among this many like people."""
        return self.covariance * (self.people / people)

    def require_converged(self) -> None:
        if self.converged:
            return
        if self.runaways:
            raise messages.SLOPE_RUNS_AWAY.refusal(
                steps=self.iterations, items=", ".join(self.runaways)
            )
        raise messages.NOT_CONVERGED.refusal(steps=self.iterations)


@dataclass(frozen=True, eq=False)
class Calibration(Fit):
    shared: tuple[FittedItem, ...]  # by column
    own: Mapping[tuple[int, int], FittedItem]  # by (column, group)
    populations: tuple[Population, ...]  # by group
    estimates: Floats  # the free parameters, items in slope-intercept form

    @property
    def items(self) -> tuple[ItemParameters, ...]:
        return tuple(item.parameters for item in self.shared)

    def item(self, column: int, group: int) -> FittedItem:
        return self.own.get((column, group), self.shared[column])


@dataclass(frozen=True)
class RatioTest:
    chisq: float
    df: int
    p: float


def likelihood_ratio(restricted: Fit, full: Fit) -> RatioTest:
    """2 (log L_full - log L_restricted), for nested models fitted to the same answers."""
    df = full.parameter_count - restricted.parameter_count
    if df < 1 or full.people != restricted.people:
        raise ValueError("the full model needs the same people and more parameters")
    chisq = max(0.0, 2 * (full.log_likelihood - restricted.log_likelihood))
    return RatioTest(chisq, df, float(chdtrc(df, chisq)))


def calibrate(
    specs: Sequence[ItemSpec],
    answers: Integers,
    groups: Integers | None = None,
    *,
    group_names: Sequence[str] = (),
    start: Calibration | None = None,
    rough: bool = False,
    progress: Progress = no_progress,
) -> Calibration:
    """Maximise sum_i log sum_q w_g(theta_q) prod_j P_j(x_ij | theta_q) (Bock and Aitkin 1981).

    `answers` is (people, items), MISSING ones skipped; `groups` is (people,), from 0. Each group
    has a normal w_g. With fixed items every mean and variance is estimated. Without, group 0 has
    mean 0, and variance 1 unless a "pcm" item sets the unit. `start` gives starting values, by
    item ID; with `rough`, its standard errors are kept too, which saves most of the time. The
    grid is widened or refined until it holds the estimated distributions.
    """
    check_shapes(specs, answers)
    groups = np.zeros(len(answers), dtype=int) if groups is None else groups
    names = group_names or [str(g + 1) for g in range(int(groups.max(initial=0)) + 1)]
    # Neighbours who took the same items make the information matrix cheap.
    order = np.lexsort((*np.packbits(answers != MISSING, axis=1).T, groups))
    order = order[(answers[order] != MISSING).any(axis=1)]
    answers, groups = answers[order], groups[order]
    keys, items = _split_by_group(specs, answers, groups, names)
    model = Likelihood(items, groups, len(names))
    values = model.starting_values([_known(start, specs[j], group) for j, group in keys], start)
    grid, iterations = start.grid if start else _FIRST_GRID, 0
    for _ in range(4):
        model.use(grid, values)
        best = (
            maximise_near(
                model.evaluate, values[model.free], start.covariance_for(len(answers)), progress
            )
            if rough and start
            else None
        ) or maximise(model.evaluate, values[model.free], progress)
        values[model.free], iterations = best.estimates, iterations + best.iterations
        overflows = model.rein_in(values)
        fitted, runaways = items.fitted(values, best.covariance), items.runaways(values)
        populations = model.populations(values, best.covariance)
        used, grid = grid, covering_grid(grid, populations, [each.parameters for each in fitted])
        if grid == used or runaways or not best.converged:
            break
    return Calibration(
        log_likelihood=best.log_likelihood,
        parameter_count=best.estimates.size,
        people=len(answers),
        converged=best.converged and not (runaways or overflows) and grid == used,
        iterations=iterations,
        runaways=runaways,
        grid=used,
        shared=tuple(fitted[: len(specs)]),
        own={(j, g): item for (j, g), item in zip(keys, fitted, strict=True) if g is not None},
        populations=populations,
        estimates=best.estimates,
        covariance=best.covariance,
    )


def covering_grid(
    grid: Grid,
    populations: Sequence[Population],
    items: Sequence[ItemParameters],
    widest_step: float = 1.5,
) -> Grid:
    """A grid that spans 5 SD around each mean, in steps of at most `widest_step` posterior SD."""
    means = np.array([each.mean for each in populations])
    sds = np.sqrt([each.variance for each in populations])
    low, high, step = grid.low, grid.high, grid.step
    if (means - 5 * sds).min() < low or (means + 5 * sds).max() > high:
        low = max(min(low, math.floor((means - 6 * sds).min())), -40)
        high = min(max(high, math.ceil((means + 6 * sds).max())), 40)
    precision = information(items, grid_points(grid)).max() + sds.min() ** -2
    while step > max(widest_step / math.sqrt(precision), 0.03):
        step /= 2
    return Grid(low, high, step)


def _known(start: Calibration | None, spec: ItemSpec, group: int | None) -> ItemParameters | None:
    if start is None:
        return None
    wanted = (spec.id, spec.category_count, spec.is_graded)
    for column, item in enumerate(start.items):
        if (item.id, item.category_count, item.model == "graded") == wanted:
            return item if group is None else start.item(column, group).parameters
    return None


def _split_by_group(
    specs: Sequence[ItemSpec], answers: Integers, groups: Integers, names: Sequence[str]
) -> tuple[list[tuple[int, int | None]], ItemSet]:
    """One column for each item, then one for each group that has its own parameters for it."""
    keys: list[tuple[int, int | None]] = [(column, None) for column in range(len(specs))]
    all_specs, columns = list(specs), list(answers.T.copy())
    problems: list[Problem] = []
    for column, spec in enumerate(specs):
        takers = np.unique(groups[answers[:, column] != MISSING]).tolist()
        apart = [group for group in takers if group in spec.own_in]
        if apart == takers and not spec.fixed:
            apart = apart[1:]
        for group in apart:
            keys.append((column, group))
            graded: FitModel = "graded" if spec.is_graded else "gpcm"
            all_specs.append(replace(spec, fixed=None, model=graded if spec.fixed else spec.model))
            columns.append(np.where(groups == group, answers[:, column], MISSING))
            columns[column][groups == group] = MISSING
            where = f' in group "{names[group]}"'
            problems += category_problems(all_specs[-1], columns[-1], where, " in one group")
        problems += category_problems(spec, columns[column], " in the other groups" * bool(apart))
    split = np.column_stack(columns)
    if problems := problems or list(connection_problems(all_specs, split, groups, names)):
        raise Refusal(*problems)
    return keys, ItemSet(all_specs, split)


class Likelihood:
    """The likelihood. Each group adds two parameters, log w = e_1 theta + e_2 theta^2 + const."""

    def __init__(self, items: ItemSet, groups: Integers, group_count: int) -> None:
        self.items, self.groups = items, groups
        self.sizes = np.bincount(groups, minlength=group_count)
        self.slots = items.size + np.arange(2 * group_count).reshape(-1, 2)
        self.free = np.concatenate([items.free, np.ones(2 * group_count, dtype=bool)])
        if not any(spec.fixed for spec in items.specs):
            self.free[self.slots[0]] = False, any(spec.model == "pcm" for spec in items.specs)

    def starting_values(
        self, known: Sequence[ItemParameters | None], start: Calibration | None
    ) -> Floats:
        natural = np.tile([0.0, -0.5], (self.sizes.size, 1))
        for group, each in enumerate(start.populations[: len(natural)] if start else ()):
            given = np.array([each.mean, -0.5]) / each.variance
            natural[group] = np.where(self.free[self.slots[group]], given, natural[group])
        return np.concatenate([self.items.starting_values(known), natural.ravel()])

    def use(self, grid: Grid, values: Floats) -> None:
        self.theta, self.values = grid_points(grid), values.copy()
        self.powers = np.column_stack([self.theta, self.theta**2])

    def rein_in(self, values: Floats) -> bool:
        """Whether a group is wider than the grid. It then gets an SD that will widen the grid."""
        half = float(np.ptp(self.theta)) / 2
        too_wide = self.slots[values[self.slots[:, 1]] > -0.5 / half**2]
        for slots in too_wide:
            peak = self.theta[(self.powers @ values[slots]).argmax()] * self.free[slots[0]]
            values[slots] = np.array([peak, -0.5]) / (half / 2) ** 2
        return bool(too_wide.size)

    def evaluate(self, estimates: Floats) -> Evaluation | None:
        self.values[self.free] = estimates
        natural = self.values[self.slots]
        curves = self.items.at(self.values, self.theta)
        if curves is None:
            return None
        log_priors = natural @ self.powers.T
        log_priors -= np.logaddexp.reduce(log_priors, axis=1, keepdims=True)
        posterior, peaks = scaled_likelihoods(curves.log_likelihoods() + log_priors[self.groups])
        marginals = posterior.sum(axis=1)
        posterior /= marginals[:, None]
        counts, priors = curves.counts(posterior), np.exp(log_priors)
        located = np.add.reduceat(posterior, np.cumsum(self.sizes) - self.sizes)
        surplus = (located - self.sizes[:, None] * priors) @ self.powers
        return Evaluation(
            peaks + float(np.log(marginals).sum()),
            np.concatenate([curves.gradient(counts), surplus.ravel()])[self.free],
            lambda: self._complete_information(curves, counts, priors),
            lambda: self._missing_information(curves, posterior),
        )

    def _complete_information(self, curves: ItemCurves, counts: Floats, priors: Floats) -> Floats:
        total = np.pad(curves.complete_information(counts), (0, self.slots.size))
        for slots, size, prior in zip(self.slots, self.sizes, priors, strict=True):
            centred = self.powers - prior @ self.powers
            total[np.ix_(slots, slots)] = size * (centred.T * prior) @ centred
        return np.asarray(total[np.ix_(self.free, self.free)])

    def _missing_information(self, curves: ItemCurves, posterior: Floats) -> Floats:
        total = np.zeros((self.free.size, self.free.size))
        for slots, end, size in zip(self.slots, np.cumsum(self.sizes), self.sizes, strict=True):
            people = range(end - size, end)
            add_missing_information(total, curves, posterior, people, (slots, self.powers))
        return np.asarray(total[np.ix_(self.free, self.free)])

    def populations(self, values: Floats, covariance: Floats) -> tuple[Population, ...]:
        """variance = -1 / (2 e_2) and mean = e_1 variance, with delta-method standard errors."""
        positions, result = np.cumsum(self.free) - 1, []
        for slots in self.slots:
            variance = float(-0.5 / values[slots[1]])
            mean, free = float(values[slots[0]] * variance), self.free[slots]
            jacobian = np.array([[variance, 2 * mean * variance], [0, 2 * variance**2]])[:, free]
            own = positions[slots][free]
            errors = np.sqrt(np.diag(jacobian @ covariance[np.ix_(own, own)] @ jacobian.T))
            result.append(Population(mean, variance, *np.where(free, errors, np.nan).tolist()))
        return tuple(result)
