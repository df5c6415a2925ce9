"""Every check of whether items belong on one scale, in one call."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np

from engine.answers.responses import COMBINED, Responses
from engine.arrays import MISSING, connected_sets
from engine.diagnostics import cutoffs, messages
from engine.diagnostics.data_sets import SMALLEST_SET, DataSet, StudyDesign, study_design
from engine.diagnostics.factors.bifactor import Bifactor, fit_bifactor
from engine.diagnostics.factors.polychoric import Polychorics
from engine.diagnostics.item_models.dif import Dif
from engine.diagnostics.item_models.item_model import (
    ItemModel,
    compare_groups,
    dif_groupings,
    fit_item_model,
)
from engine.diagnostics.item_models.model_checks import ModelCheck, check_model
from engine.diagnostics.item_models.monotonicity import ItemCurve, item_curve
from engine.diagnostics.precision import Precision, precision
from engine.diagnostics.scales.correlations import (
    ScalePair,
    ScoreCorrelation,
    scale_pairs,
    score_correlations,
)
from engine.diagnostics.scales.scale_checks import ScaleCheck, check_scale
from engine.diagnostics.scales.screening import (
    ADVISED_PEOPLE,
    MINIMUM_PEOPLE,
    category_faults,
    screen,
)
from engine.irt.calibration import Calibration
from engine.problems import Problem, Refusal
from engine.progress import Progress, no_progress, part_of

_LEFT_OUT = frozenset({messages.CONSTANT_ITEM.code, messages.TOO_FEW_ANSWERS.code})


@dataclass(frozen=True, eq=False)
class DataSetCheck:
    name: str
    people: int
    scales: tuple[str, ...]
    item_count: int
    check: ScaleCheck | None  # None where the people or their items are too few
    is_narrow: bool

    @property
    def is_one_dimension(self) -> bool | None:
        """A miss is no evidence if it is within chance, or among people who hardly differ."""
        if self.check is None or self.check.is_one_dimension is None:
            return None
        is_chance = self.check.cfa is not None and self.check.cfa.fit.p >= cutoffs.ADJUSTED_P.limit
        return self.check.is_one_dimension or (None if self.is_narrow or is_chance else False)


@dataclass(frozen=True, eq=False)
class Diagnosis:
    responses: Responses
    design: StudyDesign
    faults: tuple[Problem, ...]  # of the data, and checks that could not be made
    scales: tuple[ScaleCheck, ...]  # the last is all usable items together
    data_sets: tuple[DataSetCheck, ...]  # none where the file is one data set
    pairs: tuple[ScalePair, ...]
    curves: dict[str, ItemCurve]  # against the other items of each item's own scale
    bifactor: Bifactor | None = None
    model: ModelCheck | None = None
    precisions: dict[str, Precision] = field(default_factory=dict)  # by scale, from `model`
    difs: tuple[Dif, ...] = ()  # one for each grouping
    correlations: tuple[ScoreCorrelation, ...] = ()  # where there are outside scores

    @property
    def combined(self) -> ScaleCheck:
        return self.scales[-1]

    @property
    def distinct_scales(self) -> tuple[ScaleCheck, ...]:
        """Without the repeat that a single scale makes of itself as "combined"."""
        return self.scales[:1] if len(self.scales) <= 2 else self.scales

    @property
    def factor_comparisons(self) -> tuple[ScaleCheck, ...]:
        """Where one factor was tested against one for each scale: in all items, or else by set."""
        in_sets = (each.check for each in self.data_sets if each.check)
        checks = [self.combined] if self.combined.scale_factors else in_sets
        return tuple(check for check in checks if check.scale_factors)

    @property
    def judged_sets(self) -> tuple[ScaleCheck, ...]:
        """The data sets that bear on the verdict. Small ones do only where nothing else does."""
        known = [s.check for s in self.data_sets if s.check and s.is_one_dimension is not None]
        large = [check for check in known if check.people >= ADVISED_PEOPLE]
        covered = {item for check in large for item in check.item_ids}
        is_enough = self.combined.is_one_dimension is not None or covered == {
            *self.combined.item_ids
        }
        return tuple(large if is_enough else known)

    @property
    def is_one_dimension(self) -> bool | None:
        """Whether all items together, and each data set's, are one dimension; None if unknown."""
        together = self.combined.is_one_dimension
        if together is False or not all(check.is_one_dimension for check in self.judged_sets):
            return False
        covered = {item for check in self.judged_sets for item in check.item_ids}
        is_chained = self.design.is_connected and covered == {*self.combined.item_ids}
        return True if together or is_chained else None


def diagnose(
    responses: Responses,
    *,
    anchors: Sequence[str] = (),
    clusters: Sequence[Sequence[str]] = (),
    correlated: Sequence[Sequence[str]] = (),
    item_model: bool = True,
    dif: bool = True,
    start: Calibration | None = None,
    progress: Progress = no_progress,
) -> Diagnosis:
    """Check each scale, all items together and each data set, and compare any groups.

    `anchors` are items or scales that are taken to be free of DIF; without, anchors are purified.
    `clusters` are the sets of items for the bifactor model; by default, those that dependence
    joins. Within each set of `correlated` items, residuals may correlate in the factor models.
    Without `item_model`, the slower checks that need a calibration are left out; a `start`
    for that calibration saves time.
    """
    faults = [_as_finding(problem) for problem in screen(responses)]
    usable = responses.of_items(
        [
            column
            for column in range(len(responses.items))
            if _LEFT_OUT.isdisjoint(fault.code for fault in category_faults(responses, column))
        ]
    )
    if len(usable.items) < 2:
        raise Refusal(*screen(responses), messages.SCALE_TOO_SHORT())
    anchor_ids = [usable.item_ids[column] for column in _columns(usable, anchors)]
    if len(anchor_ids) == len(usable.items):
        raise messages.ALL_ANCHORS.refusal()
    chosen_clusters, design = _chosen_clusters(usable, clusters), study_design(usable)
    dif = dif and bool(dif_groupings(usable))
    share = (0.2 if dif else 0.5) if item_model else 1.0
    checks = _check_parts(usable, design, _pairs(usable, correlated), part_of(progress, 0, share))
    result = Diagnosis(
        responses, design, (), *checks, scale_pairs(usable, design), _curves(usable, design)
    )
    model = None
    if item_model:
        model = fit_item_model(usable, faults, part_of(progress, share, 1.5 * share), start)
    if model:
        result = _with_model(result, model, part_of(progress, 1.5 * share, 2 * share))
    if model and dif:
        difs = _difs(model, anchor_ids, faults, part_of(progress, 2 * share, 1))
        result = replace(result, difs=difs)
    if result.combined.polychorics and result.combined.cfa:
        chosen_clusters = chosen_clusters or _suspect_clusters(result)
        bifactor = _bifactor(result.combined.polychorics, chosen_clusters, faults)
        result = replace(result, bifactor=bifactor)
    correlations = score_correlations(usable, model, part_of(progress, 1, 1))
    return replace(result, faults=tuple(dict.fromkeys(faults)), correlations=correlations)


def _as_finding(problem: Problem) -> Problem:
    """What stops a link is a warning here, with what was done about it."""
    done = ""
    if problem.code in _LEFT_OUT:
        done = " The checks go on without it."
    elif problem.code == messages.EMPTY_CATEGORY.code:
        done = " The models give an unused answer probability 0."
    return replace(problem.between(after=done), severity="warning")


def _columns(responses: Responses, names: Sequence[str]) -> list[int]:
    ids = {item.id.casefold(): [column] for column, item in enumerate(responses.items)}
    known = {scale.casefold(): responses.columns_of(scale) for scale in responses.scales} | ids
    if unknown := [name for name in names if name.casefold() not in known]:
        raise messages.ITEMS_NOT_USABLE.refusal(names=", ".join(unknown))
    return sorted({column for name in names for column in known[name.casefold()]})


def _chosen_clusters(responses: Responses, clusters: Sequence[Sequence[str]]) -> list[list[int]]:
    chosen = [_columns(responses, cluster) for cluster in clusters]
    members = [column for cluster in chosen for column in cluster]
    if len(set(members)) < len(members) or any(
        not 2 <= len(cluster) < len(responses.items) for cluster in chosen
    ):
        raise messages.CLUSTER_UNUSABLE.refusal()
    return chosen


def _pairs(responses: Responses, sets: Sequence[Sequence[str]]) -> list[tuple[str, str]]:
    chosen = [[responses.item_ids[each] for each in _columns(responses, names)] for names in sets]
    if any(not 2 <= len(items) <= len(responses.items) - 2 for items in chosen):
        raise messages.PAIR_UNUSABLE.refusal()
    return list(dict.fromkeys(pair for items in chosen for pair in combinations(items, 2)))


def _check_parts(
    responses: Responses,
    design: StudyDesign,
    correlated: Sequence[tuple[str, str]],
    progress: Progress,
) -> tuple[tuple[ScaleCheck, ...], tuple[DataSetCheck, ...]]:
    names = [*(scale for scale in responses.scales if scale != COMBINED), COMBINED]
    sets = design.sets if len(design.sets) > 1 else ()
    known: dict[tuple[tuple[str, ...], bytes], ScaleCheck] = {}

    def checked(name: str, part: Responses) -> ScaleCheck:
        """A scale is often all the items, and a data set all the people who took them."""
        part = part.of_people((part.answers != MISSING).any(axis=1))
        if (key := (part.item_ids, part.rows.tobytes())) not in known:
            ends = ((len(known) + end) / (len(names) + len(sets)) for end in (0, 1))
            known[key] = check_scale(name, part, correlated, part_of(progress, *ends))
        return replace(known[key], name=name)

    def set_check(each: DataSet) -> DataSetCheck:
        part = responses.of_items(each.columns).of_people(each.people)
        counts = map(part.frequencies, range(len(part.items)))
        varied = [i for i, n in enumerate(counts) if n.max() < n.sum() and n.sum() >= SMALLEST_SET]
        is_enough = len(part) >= MINIMUM_PEOPLE and len(varied) > 1
        check = checked(each.name, part.of_items(varied)) if is_enough else None
        scales = tuple(dict.fromkeys(item.scale for item in part.items))
        return DataSetCheck(each.name, len(part), scales, len(part.items), check, each.is_narrow)

    samples = {name: design.sample_for(responses.columns_of(name)) for name in names}
    return (
        tuple(checked(name, responses.of_scale(name).of_people(samples[name])) for name in names),
        tuple(map(set_check, sets)),
    )


def _curves(responses: Responses, design: StudyDesign) -> dict[str, ItemCurve]:
    """Rest scores compare only among people who had the same items, so the most such count."""
    curves, membership = {}, design.membership
    for scale in responses.scales:
        columns, part = responses.columns_of(scale), responses.of_scale(scale)
        forms = [frozenset(each.columns).intersection(columns) for each in design.sets]
        form_of = np.array([forms.index(form) for form in forms])[membership]
        if design.is_routed and len(set(forms) - {frozenset()}) > 1:
            continue  # People with the same items were chosen for having the same score.
        for column, item in enumerate(part.items):
            if item.scale == scale and len(part.items) > 1:
                usual = np.bincount(form_of[part.answers[:, column] != MISSING]).argmax()
                curves[item.id] = item_curve(
                    part.answers[form_of == usual], part.category_counts, column
                )
    return {item: curve for item, curve in curves.items() if curve}


def _with_model(result: Diagnosis, model: ItemModel, progress: Progress) -> Diagnosis:
    part, items = model.responses, model.calibration.items
    check = check_model(model.calibration, model.answers, range(len(items)), model.design, progress)
    precisions = {
        scale: precision([items[column] for column in part.columns_of(scale)])
        for scale in (*part.scales, COMBINED)
    }
    return replace(result, model=check, precisions=precisions)


def _difs(
    model: ItemModel, anchors: Sequence[str], faults: list[Problem], progress: Progress
) -> tuple[Dif, ...]:
    ids = model.responses.item_ids
    if lost := [anchor for anchor in anchors if anchor not in ids]:
        faults.append(messages.DIF_ANCHORS_LOST(items=", ".join(lost)))
        return ()
    columns = [ids.index(anchor) for anchor in anchors]
    return compare_groups(model, faults, progress, anchors=columns, purify=not anchors)


def _suspect_clusters(result: Diagnosis) -> list[list[int]]:
    ids, cfa = result.combined.item_ids, result.combined.cfa
    joined = np.zeros((len(ids), len(ids)), dtype=bool)
    if cfa:
        joined |= cfa.residuals >= cutoffs.RESIDUAL.limit
    if result.model:
        columns = [ids.index(item) for item in result.model.item_ids]
        joined[np.ix_(columns, columns)] |= result.model.q3 > cutoffs.Q3.limit
    return [each for each in connected_sets(joined | joined.T) if 1 < len(each) < len(ids)]


def _bifactor(
    data: Polychorics, clusters: Sequence[Sequence[int]], faults: list[Problem]
) -> Bifactor | None:
    if not clusters:
        return None
    items = len(data.correlations)
    parameters = items + sum(len(cluster) if len(cluster) > 2 else 1 for cluster in clusters)
    # With two clusters that hold every item, only the product of their links to g is known.
    too_few_parts = items - sum(map(len, clusters)) + len(clusters) < 3
    if parameters <= items * (items - 1) // 2 and not too_few_parts:
        bifactor = fit_bifactor(data, clusters)
        if bifactor.is_proper:
            return bifactor
    faults.append(messages.NO_BIFACTOR())
    return None
