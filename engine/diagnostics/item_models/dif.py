"""Differential item functioning (DIF): do groups at the same level answer an item differently?"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import ndtri

from engine.arrays import MISSING, Integers
from engine.diagnostics import messages
from engine.diagnostics.cutoffs import ADJUSTED_P, DIF_SIZE
from engine.diagnostics.item_models.dif_models import Effect, GroupItem, GroupModels
from engine.diagnostics.item_models.item_fit import (
    ChiSquare,
    SizedTest,
    benjamini_hochberg,
    lagrange_test,
)
from engine.irt.calibration import Population
from engine.irt.item_set import ItemSpec
from engine.problems import Refusal
from engine.progress import Progress, no_progress, part_of

MINIMUM_GROUP = 30
RARE_CELL = 5
# An anchor is given up a little below the size that is flagged, since the quick gap runs low.
_SUSPECT_SIZE = 0.75 * DIF_SIZE.limit
# Each round of purifying gives up the anchors whose gap is at least this share of the widest.
_WORST_SHARE = 0.8


@dataclass(frozen=True)
class ItemDif:
    """`ratio` and `wald` are against the first anchors. The rest is against the purified ones."""

    id: str
    smallest_cell: int  # the fewest people of one group in one category
    ratio: ChiSquare = field(default_factory=ChiSquare)
    wald: ChiSquare = field(default_factory=ChiSquare)
    lagrange: SizedTest = field(default_factory=SizedTest)
    adjusted_p: float = np.nan
    wald_adjusted_p: float = np.nan
    purified: ChiSquare = field(default_factory=ChiSquare)
    purified_adjusted_p: float = np.nan
    size: float = np.nan  # the gap between groups' expected answers, in SDs of the answers
    effect: Effect = field(default_factory=Effect)
    by_group: tuple[GroupItem, ...] = ()
    note: str = ""

    @property
    def is_tested(self) -> bool:
        return self.purified.df > 0

    @property
    def is_significant(self) -> bool:
        return ADJUSTED_P.fails(self.purified_adjusted_p)

    @property
    def is_flagged(self) -> bool:
        """Large samples make any difference significant, so it must be large as well."""
        return self.is_significant and DIF_SIZE.fails(self.size)

    @property
    def verdict(self) -> str:
        if not self.is_significant:
            return "none" if self.is_tested else "not tested"
        return "DIF" if self.is_flagged else "trivial"


@dataclass(frozen=True, eq=False)
class Dif:
    column: str  # that the groups come from
    items: tuple[ItemDif, ...]
    group_names: tuple[str, ...]
    group_sizes: tuple[int, ...]
    populations: tuple[Population, ...]  # with all items equal across groups
    small_groups: tuple[str, ...]  # left out
    anchors: tuple[str, ...]  # the first ones; empty where all other items were an item's anchors
    impure: tuple[str, ...]  # taken out of the anchors
    joint_items: tuple[str, ...]  # the flagged ones, or without any the significant ones
    joint_effect: Effect  # of those together

    @property
    def ranked(self) -> tuple[ItemDif, ...]:
        """The largest effect size first."""
        return tuple(sorted(self.items, key=lambda item: -np.nan_to_num(item.size, nan=-1)))

    @property
    def flagged(self) -> tuple[ItemDif, ...]:
        return tuple(item for item in self.ranked if item.is_flagged)


def find_dif(
    specs: Sequence[ItemSpec],
    answers: Integers,
    groups: Integers,
    group_names: Sequence[str],
    *,
    column: str = "",
    anchors: Sequence[int] = (),
    tested: Sequence[int] = (),
    purify: bool = True,
    unit: float = 10.0,
    progress: Progress = no_progress,
) -> Dif:
    """Test items, by default all but the anchors, by freeing their parameters in each group.

    Likelihood ratio (Thissen et al. 1993): 2 (log L_freed - log L_equal). Wald (Lord 1980):
    d' V^-1 d for the differences d from the first group in the freed fit. Both fits hold the
    anchors, by default all items, and the tested one. A category that a group never used has
    probability 0 there, which is its maximum likelihood estimate, so nothing is merged.

    An anchor with DIF makes sound items look biased the other way. With `purify`, such anchors
    are given up and every item is tested again.
    `answers` is (people, items) and `groups` is (people,), MISSING where unknown.
    """
    known = (groups != MISSING) & (answers != MISSING).any(axis=1)
    sizes = np.bincount(groups[known], minlength=len(group_names))
    large = np.flatnonzero(sizes >= MINIMUM_GROUP)
    if large.size < 2:
        raise messages.GROUPS_TOO_SMALL.refusal(least=MINIMUM_GROUP)
    kept = known & np.isin(groups, large)
    names = tuple(group_names[group] for group in large.tolist())
    members = np.searchsorted(large, groups[kept])
    models = GroupModels(specs, answers[kept], members, names, unit, progress)
    tested = tested or [each for each in range(len(specs)) if each not in anchors]
    first = list(anchors or range(len(specs)))
    results = _test_all(models, tested, first, part_of(progress, 0, 0.6), with_wald=True)
    pure = first
    if purify:
        models.announce(progress, 0.6, "Purifying the anchors")
        flagged = sorted((-r.size, c) for c, r in zip(tested, results, strict=True) if r.is_flagged)
        pure = _purified(models, first, [c for _, c in flagged if c in first][:1])
    if pure != first:
        again = _test_all(models, tested, pure, part_of(progress, 0.6, 1), with_wald=False)
        results = [_retested(*pair) for pair in zip(results, again, strict=True)]
    joint = _joint_columns(dict(zip(tested, results, strict=True)), len(specs))
    return Dif(
        column,
        tuple(results),
        names,
        tuple(sizes[large].tolist()),
        models.equal.populations,
        tuple(name for name in group_names if name not in names),
        tuple(specs[each].id for each in anchors),
        tuple(specs[each].id for each in first if each not in pure),
        tuple(specs[each].id for each in joint),
        _joint_effect(models, joint),
    )


def _purified(models: GroupModels, anchors: Sequence[int], worst: Sequence[int]) -> list[int]:
    """Give up `worst`, then round by round the anchors with the widest gaps; never over half."""
    pure, suspects = list(anchors), list(worst)
    fewest, groups = max(2, (len(anchors) + 1) // 2), len(models.names)
    # Bonferroni's bound over every anchor and pair of groups.
    least_z = -float(ndtri(ADJUSTED_P.limit / (len(anchors) * groups * (groups - 1))))
    while True:
        given_up = suspects[: max(len(pure) - fewest, 0)]
        trial = [each for each in pure if each not in given_up]
        try:
            gaps = models.residual_gaps(trial, least_z)
        except Refusal:
            return pure
        pure, limit = trial, max(_SUSPECT_SIZE, _WORST_SHARE * gaps.max())
        suspects = [pure[index] for index in np.argsort(-gaps) if gaps[index] >= limit]
        if not suspects or len(pure) <= fewest:
            return pure


def _test_all(
    models: GroupModels,
    tested: Sequence[int],
    anchors: Sequence[int],
    progress: Progress,
    *,
    with_wald: bool,
) -> list[ItemDif]:
    equal = {frozenset(range(len(models.specs))): models.equal.log_likelihood}
    results = []
    for done, column in enumerate(tested):
        models.announce(progress, done / len(tested), f"DIF of {models.specs[column].id}")
        results.append(_test(models, column, anchors, equal, with_wald))
    ratio_p = benjamini_hochberg([each.ratio.p for each in results]).tolist()
    wald_p = benjamini_hochberg([each.wald.p for each in results]).tolist()
    return [
        replace(each, adjusted_p=ratio, wald_adjusted_p=wald, purified_adjusted_p=ratio)
        for each, ratio, wald in zip(results, ratio_p, wald_p, strict=True)
    ]


def _test(
    models: GroupModels,
    column: int,
    anchors: Sequence[int],
    equal: dict[frozenset[int], float],
    with_wald: bool,
) -> ItemDif:
    """`equal` remembers the log-likelihoods of sets of items that are equal across groups."""
    spec, given, groups = models.specs[column], models.answers[:, column], models.groups
    cells = np.zeros((len(models.names), spec.category_count), dtype=int)
    np.add.at(cells, (groups[given != MISSING], given[given != MISSING]), 1)
    cells = cells[cells.any(axis=1)]
    result = ItemDif(spec.id, int(cells.min()) if cells.size else 0)
    if len(cells) < 2:
        return replace(result, note="Not tested: only one group answered it.")
    item = models.equal.shared[column].parameters
    lagrange = lagrange_test(item, given, models.log_posterior, models.grids[0], groups)
    result = replace(result, lagrange=lagrange)
    if np.count_nonzero(cells, axis=1).min() < 2:
        return replace(result, note="Not tested: everyone in one group gave the same answer.")
    held = [each for each in anchors if each != column]
    try:
        if (together := frozenset([*held, column])) not in equal:
            equal[together] = models.fit([*held, column]).fit.log_likelihood
        freed = models.fit(held, [column])
    except Refusal as refused:
        backwards = "item_backwards" in refused.codes
        reason = "runs backwards in one group" if backwards else "cannot be fitted by group"
        return replace(result, note=f"Not tested: it {reason}.")
    ratio = ChiSquare(
        max(0.0, 2 * (freed.fit.log_likelihood - equal[together])),
        (spec.category_count - (spec.model == "pcm")) * (len(cells) - 1),
    )
    note = ""
    if not cells.all():
        note = "One group never gave an answer: rough p, no Wald test."
    elif cells.min() < RARE_CELL:
        note = f"A cell under {RARE_CELL}: rough p."
    return replace(
        result,
        ratio=ratio,
        purified=ratio,
        wald=freed.wald(column) if with_wald and cells.all() else ChiSquare(),
        size=models.size(column, freed.items[column]),
        effect=models.effect(freed),
        by_group=freed.items[column],
        note=note,
    )


def _retested(first: ItemDif, again: ItemDif) -> ItemDif:
    return replace(
        again,
        ratio=first.ratio,
        wald=first.wald,
        adjusted_p=first.adjusted_p,
        wald_adjusted_p=first.wald_adjusted_p,
    )


def _joint_columns(results: dict[int, ItemDif], count: int) -> list[int]:
    """The largest first. At least two of the `count` items must remain to hold the scale."""
    ranked = sorted((c for c in results if results[c].is_tested), key=lambda c: -results[c].size)
    flagged = [column for column in ranked if results[column].is_flagged]
    significant = [column for column in ranked if results[column].is_significant]
    return flagged[: count - 2] or significant[: count // 2]


def _joint_effect(models: GroupModels, columns: Sequence[int]) -> Effect:
    if not columns:
        return Effect()
    try:
        return models.total_effect(columns)
    except Refusal:
        return Effect()
