"""The checks that rest on an item response model: item fit and local dependence."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Integers
from engine.diagnostics import cutoffs
from engine.diagnostics.data_sets import DataSet, StudyDesign
from engine.diagnostics.dependence import PairTables, chen_thissen, yen_q3
from engine.diagnostics.item_models.item_fit import (
    SizedTest,
    benjamini_hochberg,
    lagrange_tests,
    summed_score_fits,
)
from engine.diagnostics.item_models.posteriors import log_posteriors, normalised, population_grid
from engine.irt.calibration import Calibration
from engine.irt.models import grid_points
from engine.irt.parameters import Grid
from engine.progress import Progress, no_progress, part_of


@dataclass(frozen=True)
class ItemFit:
    """An item's fit in one data set. Misfit must be both significant and large."""

    id: str
    data_set: str
    summed: SizedTest  # S-X2
    summed_adjusted_p: float
    lagrange: SizedTest
    lagrange_adjusted_p: float

    @property
    def fails_summed(self) -> bool:
        significant = cutoffs.ADJUSTED_P.fails(self.summed_adjusted_p)
        return significant and cutoffs.SUMMED_EFFECT.fails(self.summed.effect)

    @property
    def fails_lagrange(self) -> bool:
        significant = cutoffs.ADJUSTED_P.fails(self.lagrange_adjusted_p)
        return significant and cutoffs.LM_EFFECT.fails(self.lagrange.effect)

    @property
    def fails(self) -> bool:
        return self.fails_summed or self.fails_lagrange


@dataclass(frozen=True, eq=False)
class ModelCheck:
    """Matrices run over the calibration's items."""

    calibration: Calibration
    all_fits: tuple[ItemFit, ...]  # of each tested item in each data set, the largest set first
    q3: Floats
    chen_thissen: PairTables
    empirical_reliability: float

    @property
    def item_ids(self) -> tuple[str, ...]:
        return tuple(item.id for item in self.calibration.items)

    @property
    def fits(self) -> dict[str, ItemFit]:
        """By item ID: its fit in the largest data set where it fails, or else in the largest."""
        failing_first = sorted(self.all_fits, key=lambda fit: not fit.fails)
        chosen = {fit.id: fit for fit in reversed(failing_first)}
        return {item: chosen[item] for item in self.item_ids if item in chosen}

    def closest_partner(self, item_id: str, but: Collection[str] = ()) -> tuple[str, float]:
        """The item with which this one has its largest Q3, and that Q3."""
        row = self.q3[self.item_ids.index(item_id)]
        row = np.where([item in but for item in self.item_ids], np.nan, row)
        if np.isnan(row).all():
            return "", np.nan
        return self.item_ids[int(np.nanargmax(row))], float(np.nanmax(row))


def check_model(
    calibration: Calibration,
    answers: Integers,
    columns: Sequence[int],
    design: StudyDesign | None = None,
    progress: Progress = no_progress,
) -> ModelCheck:
    """Check a calibration of the `design`'s populations against its `answers`.

    The fit of `columns` is tested in each data set that holds them.
    Empirical reliability is var(EAP) / (var(EAP) + mean posterior variance).
    """
    items, theta = calibration.items, grid_points(calibration.grid)
    everybody = DataSet("", np.arange(len(answers)), tuple(range(len(items))))
    design = design or StudyDesign((everybody,), np.zeros(len(answers), dtype=int))
    grids = [population_grid(calibration.grid, each) for each in calibration.populations]
    tests = []
    for done, each in enumerate(design.sets):
        step = part_of(progress, done / len(design.sets), (done + 1) / len(design.sets))
        grid = grids[design.populations[each.people[0]]]
        tests += _fit_tests(calibration, answers, columns, each, grid, step, design.is_routed)
    summed_p = benjamini_hochberg([summed.p for _, _, summed, _ in tests]).tolist()
    lagrange_p = benjamini_hochberg([lagrange.p for *_, lagrange in tests]).tolist()
    fits = (
        ItemFit(item, name, summed, summed_p[index], lagrange, lagrange_p[index])
        for index, (item, name, summed, lagrange) in enumerate(tests)
    )
    posterior = normalised(log_posteriors(items, answers, grids, design.populations))
    scores = posterior @ theta
    variance, error = scores.var(ddof=1), (posterior @ theta**2 - scores**2).mean()
    return ModelCheck(
        calibration,
        tuple(fits),
        yen_q3(items, answers, scores),
        chen_thissen(items, answers, grids[0], posterior, is_one_population=len(grids) == 1),
        float(variance / (variance + error)),
    )


def _fit_tests(
    calibration: Calibration,
    answers: Integers,
    columns: Sequence[int],
    data_set: DataSet,
    grid: Grid,
    progress: Progress,
    is_routed: bool,
) -> list[tuple[str, str, SizedTest, SizedTest]]:
    items = [calibration.shared[column].parameters for column in data_set.columns]
    tested = [index for index, column in enumerate(data_set.columns) if column in columns]
    if not tested:
        return []
    progress(0, "Item fit")
    own = answers[data_set.people][:, data_set.columns]
    # S-X2 conditions on the summed score alone, and routing has selected on a part of it.
    summed = (
        [SizedTest()] * len(tested) if is_routed else summed_score_fits(items, own, grid, tested)
    )
    lagrange = lagrange_tests(items, own, grid, tested, part_of(progress, 0.5, 1))
    return [
        (items[index].id, data_set.name, one, other)
        for index, one, other in zip(tested, summed, lagrange, strict=True)
    ]
