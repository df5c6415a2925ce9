"""How scales go with each other, and with scores from outside the items."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from engine.answers.keying import pairwise_covariances
from engine.answers.responses import COMBINED, Responses
from engine.arrays import MISSING, Floats, Integers
from engine.diagnostics.data_sets import StudyDesign
from engine.diagnostics.dependence import MINIMUM_PAIR_PEOPLE
from engine.diagnostics.item_models.item_model import ItemModel
from engine.diagnostics.scales.classical import (
    alpha,
    disattenuated,
    scale_correlation,
)
from engine.irt.calibration import Calibration, calibrate
from engine.irt.parameters import Grid, ItemParameters
from engine.irt.scoring import pattern_scores
from engine.problems import Refusal
from engine.progress import Progress

_NORMAL_975 = 1.959964  # unrounded, unlike that of a score's interval


@dataclass(frozen=True)
class ScalePair:
    """The summed scores of two scales, among the people who were given both."""

    first: str
    second: str
    shared_items: int
    people: int
    observed: float = np.nan
    corrected: float = np.nan  # for shared items
    disattenuated: float = np.nan  # and for both scales' alpha


def scale_pairs(responses: Responses, design: StudyDesign) -> tuple[ScalePair, ...]:
    """From the people who answered every item, or pair by pair if those are under half."""
    scores, answered, pairs = responses.item_scores(), responses.answers != MISSING, []
    for first, second in combinations(responses.scales, 2):
        one, other = responses.columns_of(first), responses.columns_of(second)
        takers = answered[:, one].any(axis=1) & answered[:, other].any(axis=1)
        takers &= design.sample_for(one + other)
        complete = answered[:, one + other].all(axis=1)
        people = complete if 2 * complete.sum() >= takers.sum() else takers
        shared, count = len(set(one) & set(other)), int(people.sum())
        figures: tuple[float, ...] = ()
        if count >= MINIMUM_PAIR_PEOPLE:
            covariances = pairwise_covariances(scores[people])[0]
            observed, corrected = scale_correlation(covariances, one, other)
            alphas = (alpha(covariances[np.ix_(each, each)]) for each in (one, other))
            figures = observed, corrected, disattenuated(corrected, *alphas)
        pairs.append(ScalePair(first, second, shared, count, *figures))
    return tuple(pairs)


@dataclass(frozen=True)
class Correlation:
    """Pearson's r of two scores, with its 95% interval by Fisher's z."""

    people: int = 0
    r: float = np.nan
    low: float = np.nan
    high: float = np.nan


def correlate(first: Floats, second: Floats) -> Correlation:
    """Both are (people,), NaN where unknown. Interval: tanh(atanh r +- 1.96 / sqrt(n - 3))."""
    both = np.column_stack([first, second])[~np.isnan(first + second)]
    if len(both) < MINIMUM_PAIR_PEOPLE or not np.ptp(both, axis=0).all():
        return Correlation(len(both))
    r = float(pairwise_covariances(both - both.mean(axis=0))[1][0, 1])
    centre = np.arctanh(np.clip(r, -1 + 1e-12, 1 - 1e-12))
    half = _NORMAL_975 / np.sqrt(len(both) - 3)
    return Correlation(len(both), r, float(np.tanh(centre - half)), float(np.tanh(centre + half)))


@dataclass(frozen=True)
class ScoreCorrelation:
    scale: str
    other: str  # an outside column, or another scale
    is_outside: bool
    pattern: Correlation  # scored with the parameters of all items together
    separate: Correlation  # scored with each scale's own calibration
    summed: Correlation  # of the people who answered every item


def score_correlations(
    responses: Responses, model: ItemModel | None, progress: Progress
) -> tuple[ScoreCorrelation, ...]:
    """Each scale with the outside scores and the other scales, as Hays et al. (2013) report."""
    if not responses.outside:
        return ()
    scales = list(dict.fromkeys([*responses.scales, COMBINED]))
    if len(responses.scales) == 1:
        del scales[1:]
    scores = {scale: _scores(responses, model, scale, progress) for scale in scales}
    found = []
    for index, scale in enumerate(scales):
        others: Mapping[tuple[str, bool], tuple[Floats, ...]] = {
            **{(name, True): (values,) * 3 for name, values in responses.outside.items()},
            **{(name, False): scores[name] for name in scales[index + 1 :]},
        }
        for (name, is_outside), theirs in others.items():
            kinds = map(correlate, scores[scale], theirs)
            found.append(ScoreCorrelation(scale, name, is_outside, *kinds))
    return tuple(found)


def answered_scores(items: list[ItemParameters], answers: Integers, grid: Grid) -> Floats:
    """Pattern scores (people,) on the theta scale; NaN for a person without an answer."""
    theta = pattern_scores(items, answers, grid).theta
    return np.where((answers != MISSING).any(axis=1), theta, np.nan)


def _scores(
    responses: Responses, model: ItemModel | None, scale: str, progress: Progress
) -> tuple[Floats, ...]:
    joint, separate = np.full((2, len(responses)), np.nan)
    if model and (columns := model.responses.columns_of(scale)):
        people, answers = np.isin(responses.rows, model.responses.rows), model.answers[:, columns]
        fit = model.calibration
        joint[people] = answered_scores([fit.items[each] for each in columns], answers, fit.grid)
        if len(columns) == len(model.specs):
            separate = joint
        elif own := _own_calibration(model, columns, progress):
            separate[people] = answered_scores(list(own.items), answers, own.grid)
    return joint, separate, responses.of_scale(scale).item_scores().sum(axis=1)


def _own_calibration(
    model: ItemModel, columns: list[int], progress: Progress
) -> Calibration | None:
    if len(columns) < 3:
        return None
    try:
        specs = [model.specs[column] for column in columns]
        fit = calibrate(specs, model.answers[:, columns], progress=progress)
    except Refusal:
        return None
    return fit if fit.converged else None
