"""Plausible values: draws from what each person's true score could be."""

import zlib
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Integers
from engine.library.instruments import Metric
from engine.options.converting import LayoutOptions
from engine.remedies import use
from engine.study import messages
from engine.study.errors import Errors, score_errors
from engine.study.metric_scores import MetricScores
from engine.study.study import Study

DEFAULT_DRAWS, DEFAULT_SEED = LayoutOptions.draws.default, LayoutOptions.seed.default
MOST_DRAWS, MOST_VALUES = 1000, 20_000_000


@dataclass(frozen=True, eq=False)
class PlausibleValues:
    metric: Metric
    rows: Integers  # (scores,): the study rows that have a score
    values: Floats  # (scores, draws)
    errors: Errors


def plausible_values(
    study: Study, draws: int = DEFAULT_DRAWS, seed: int = DEFAULT_SEED
) -> tuple[PlausibleValues, ...]:
    """value = score + own error x z(visit, draw) + linking error x z(person, link, draw).

    A score without any SE is repeated in every draw. The same file and seed give the same values.
    """
    scores = sum(int(each.counted.sum()) for each in study.metrics)
    most = max(min(MOST_DRAWS, MOST_VALUES // max(scores, 1)), 1)
    if not 1 <= draws <= most:
        fewer = use(LayoutOptions.draws, min(most, DEFAULT_DRAWS))
        raise messages.DRAWS_OUT_OF_RANGE.refusal(remedy=fewer, most=most, scores=scores)
    if seed < 0:
        raise messages.SEED_NEGATIVE.refusal()
    return tuple(_drawn(study, each, draws, seed) for each in study.metrics)


def _drawn(study: Study, scores: MetricScores, draws: int, seed: int) -> PlausibleValues:
    # Each metric has its own stream, so that adding a domain leaves the others' values alone.
    random = np.random.default_rng([seed, zlib.crc32(scores.metric.id.encode())])
    rows, errors = np.flatnonzero(scores.counted), score_errors(scores)
    keepers, keeper = np.unique(errors.keepers(study.people)[rows], return_inverse=True)
    own = np.nan_to_num(errors.own[rows, None]) * random.standard_normal((len(rows), draws))
    shared = errors.linking[rows, None] * random.standard_normal((len(keepers), draws))[keeper]
    values = scores.score[rows, None] + own + shared
    if bounds := scores.metric.bounds:
        values = values.clip(*bounds)
    return PlausibleValues(scores.metric, rows, values, errors)
