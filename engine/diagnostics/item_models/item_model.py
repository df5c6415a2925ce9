"""One calibration of all items that can bear it, with its checks and its tests of DIF."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.answers.groupings import Grouping
from engine.answers.keying import keying_correlations
from engine.answers.responses import Responses
from engine.arrays import MISSING, Integers
from engine.diagnostics import messages
from engine.diagnostics.data_sets import StudyDesign, study_design
from engine.diagnostics.item_models.dif import Dif, find_dif
from engine.diagnostics.item_models.posteriors import as_used
from engine.irt.calibration import Calibration, Population, calibrate
from engine.irt.item_set import FittedItem, ItemSpec
from engine.irt.messages import NO_COMMON_ITEMS
from engine.irt.parameters import Grid, ItemParameters
from engine.problems import Problem, Refusal
from engine.progress import Progress, part_of

# Below this correlation with the rest, an item has no usable slope.
_LEAST_CORRELATION = 0.1


@dataclass(frozen=True, eq=False)
class ItemModel:
    responses: Responses  # the calibrated items, and the people who answered any
    design: StudyDesign
    specs: tuple[ItemSpec, ...]
    answers: Integers  # over the categories that occur
    calibration: Calibration


def calibrate_design(
    specs: Sequence[ItemSpec],
    answers: Integers,
    design: StudyDesign,
    start: Calibration | None,
    progress: Progress,
) -> tuple[Calibration, StudyDesign]:
    """Calibrate with a distribution for each population, or with one where no items join them."""
    try:
        fit = calibrate(specs, answers, design.populations, start=start, progress=progress)
    except Refusal as refused:
        if NO_COMMON_ITEMS.code not in refused.codes:
            raise
        design = replace(design, populations=np.zeros_like(design.populations))
        fit = calibrate(specs, answers, start=start, progress=progress)
    return fit, design


def fit_item_model(
    responses: Responses,
    faults: list[Problem],
    progress: Progress,
    start: Calibration | None = None,
) -> ItemModel | None:
    """Calibrate the items that can be. What cannot be goes to `faults`."""
    follows = keying_correlations(responses.item_scores()) >= _LEAST_CORRELATION
    left_out = [item for item, kept in zip(responses.item_ids, follows, strict=True) if not kept]
    if left_out:
        faults.append(messages.NOT_CALIBRATED(items=", ".join(left_out)))
    try:
        while (model := _fit_without(responses, left_out, start, progress)).calibration.runaways:
            left_out.append(model.calibration.runaways[-1])
            faults.append(messages.ITEM_REPEATS(item=left_out[-1]))
        model.calibration.require_converged()
    except Refusal as refused:
        reason = refused.problems[0]
        faults.append(messages.NO_ITEM_MODEL(reason=reason, discreet_reason=_discreet(reason)))
        return None
    return model


def _discreet(problem: Problem) -> Problem:
    return replace(problem, message=problem.discreet or problem.message)


def _fit_without(
    responses: Responses, left_out: Sequence[str], start: Calibration | None, progress: Progress
) -> ItemModel:
    kept = [column for column, item in enumerate(responses.item_ids) if item not in left_out]
    if len(kept) < 3:
        raise messages.MODEL_TOO_SHORT.refusal()
    part = responses.of_items(kept)
    part = part.of_people((part.answers != MISSING).any(axis=1))
    used = [
        as_used(ItemSpec(item.id, item.category_count, item.model), given)
        for item, given in zip(part.items, part.answers.T, strict=True)
    ]
    specs, answers = tuple(spec for spec, _ in used), np.column_stack([each for _, each in used])
    calibration, design = calibrate_design(specs, answers, study_design(part), start, progress)
    if calibration.converged and not design.is_one_population:
        calibration = _standardized(calibration, *pooled_moments(calibration, design))
    return ItemModel(part, design, specs, answers, calibration)


def pooled_moments(calibration: Calibration, design: StudyDesign) -> tuple[float, float]:
    """The mean and SD of theta over all populations together."""
    shares = np.bincount(design.populations) / design.populations.size
    means, variances = np.array([(p.mean, p.variance) for p in calibration.populations]).T
    mean = float(shares @ means)
    return mean, float(np.sqrt(shares @ (variances + (means - mean) ** 2)))


def _standardized(fit: Calibration, mean: float, sd: float) -> Calibration:
    """Items, populations and grid on (theta - mean) / sd. The raw `estimates` stay as they are."""

    def moved(item: FittedItem) -> FittedItem:
        own, (slope_se, *others) = item.parameters, item.standard_errors
        thresholds = tuple((each - mean) / sd for each in own.thresholds)
        parameters = ItemParameters(own.id, own.slope * sd, thresholds, own.model)
        return FittedItem(parameters, (slope_se * sd, *(se / sd for se in others)), item.positions)

    return replace(
        fit,
        shared=tuple(map(moved, fit.shared)),
        populations=tuple(
            Population((p.mean - mean) / sd, p.variance / sd**2) for p in fit.populations
        ),
        grid=Grid((fit.grid.low - mean) / sd, (fit.grid.high - mean) / sd, fit.grid.step / sd),
    )


def dif_groupings(responses: Responses) -> list[Grouping]:
    """Each grouping column, then the declared data sets (Oude Voshaar et al. 2019)."""
    groupings = (*responses.groupings, *filter(None, [responses.data_sets]))
    return list({each.column: each for each in groupings}.values())


def compare_groups(
    model: ItemModel,
    faults: list[Problem],
    progress: Progress,
    *,
    anchors: Sequence[int],
    purify: bool,
    unit: float = 10.0,
) -> tuple[Dif, ...]:
    """DIF by each grouping on its own. What cannot be tested goes to `faults`."""
    groupings, found = dif_groupings(model.responses), []
    for done, each in enumerate(groupings):
        try:
            dif = find_dif(
                model.specs,
                model.answers,
                each.index,
                each.names,
                column=each.column,
                anchors=anchors,
                purify=purify,
                unit=unit,
                progress=part_of(progress, done / len(groupings), (done + 1) / len(groupings)),
            )
        except Refusal as refused:
            reason = refused.problems[0]
            faults.append(
                messages.NO_DIF(
                    column=each.column, reason=reason, discreet_reason=_discreet(reason)
                )
            )
            continue
        if small := dif.small_groups:
            faults.append(
                messages.SMALL_GROUPS(column=each.column, groups=", ".join(small), count=len(small))
            )
        found.append(dif)
    return tuple(found)
