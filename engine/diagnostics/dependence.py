"""Local dependence: what two items share beyond the trait."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.answers.keying import pairwise_covariances
from engine.arrays import MISSING, Flags, Floats, Integers
from engine.diagnostics.cutoffs import CHEN_THISSEN, PAIR_EFFECT
from engine.irt.models import expected_score, grid_points, prior_weights, probabilities
from engine.irt.parameters import Grid, ItemParameters

# A pair that fewer people answered is not judged.
MINIMUM_PAIR_PEOPLE = 30
_MOST_PEOPLE = 0.75
_RAKING_ROUNDS = 20


def pair_people(answers: Integers) -> Floats:
    """How many people answered both items. Shape (items, items)."""
    answered = (answers != MISSING).astype(float)
    return np.asarray(answered.T @ answered)


def yen_q3(items: Sequence[ItemParameters], answers: Integers, theta: Floats) -> Floats:
    """Correlations of x - E[X | theta] at each person's EAP `theta` (Yen 1984), not centred.

    `answers` is (people, items); the result is (items, items), NaN on the diagonal.
    """
    expected = np.column_stack([expected_score([item], theta) for item in items])
    residuals = np.where(answers == MISSING, np.nan, answers - expected)
    return _judged(pairwise_covariances(residuals)[1], answers)


@dataclass(frozen=True, eq=False)
class PairTables:
    """How far each pair's table of answers is from the model's. All are (items, items)."""

    chisq: Floats
    standardized: Floats  # (X2 - df) / sqrt(2 df)
    effect: Floats  # Cramer's V less its chance level: sqrt((G2 - df) / (people x (K - 1)))

    @property
    def fails(self) -> Flags:
        return fails_chen_thissen(self.standardized, self.effect)


def fails_chen_thissen(standardized: Floats, effect: Floats) -> Flags:
    """The standardized X2 grows with the sample, so the effect must be large as well."""
    return (standardized > CHEN_THISSEN.limit) & (effect >= PAIR_EFFECT.limit)


def chen_thissen(
    items: Sequence[ItemParameters],
    answers: Integers,
    grid: Grid,
    posterior: Floats,
    *,
    is_one_population: bool = True,
) -> PairTables:
    """Pearson's X2 of each pair's table against the model (Chen and Thissen 1997).

    df = (K1 - 1)(K2 - 1), and no cells are merged. Theta follows the `grid`'s normal prior where
    most people of one population answered the pair. Other pairs may have been given to unusual
    people. Their theta follows those people's mean `posterior`, (people, points), and the
    expected table is scaled to the observed margins, so that only the association is tested.
    One person in a cell that expects almost nobody inflates X2, so the effect uses G2.
    """
    sizes = np.array([item.category_count for item in items])
    starts, owner = np.cumsum(sizes) - sizes, np.repeat(np.arange(len(items)), sizes)
    chosen = (answers[:, owner] == np.arange(sizes.sum()) - starts[owner]).astype(np.float32)
    observed, people = (chosen.T @ chosen).astype(float), pair_people(answers)
    chance = np.vstack([probabilities(item, grid_points(grid)) for item in items])
    expected = (chance * prior_weights(grid)) @ chance.T * people[np.ix_(owner, owner)]
    is_usual = (people >= _MOST_PEOPLE * len(answers)) & is_one_population
    if not is_usual.all():
        own = np.empty_like(expected)
        for column, answered in enumerate(answers.T != MISSING):
            weights = (answers[answered] != MISSING).T @ posterior[answered]
            own[owner == column] = chance[owner == column] @ (weights[owner] * chance).T
        for axis in (0, 1) * _RAKING_ROUNDS:
            wanted, found = (np.add.reduceat(each, starts, axis) for each in (observed, own))
            own *= (wanted / np.maximum(found, 1e-300)).take(owner, axis)
        expected = np.where(is_usual[np.ix_(owner, owner)], expected, (own + own.T) / 2)
    expected = np.maximum(expected, 1e-12)
    pearson = (observed - expected) ** 2 / expected
    ratio = 2 * observed * np.log(np.maximum(observed, 1) / expected)
    chisq, g2 = (
        _judged(np.add.reduceat(np.add.reduceat(cells, starts), starts, axis=1), answers)
        for cells in (pearson, ratio)
    )
    df, most = np.outer(sizes - 1, sizes - 1), people * (np.minimum.outer(sizes, sizes) - 1)
    effect = np.sqrt(np.maximum(g2 - df, 0) / np.maximum(most, 1))
    return PairTables(chisq, (chisq - df) / np.sqrt(2 * df), effect)


def _judged(statistic: Floats, answers: Integers) -> Floats:
    judged = (pair_people(answers) >= MINIMUM_PAIR_PEOPLE) & ~np.eye(len(statistic), dtype=bool)
    return np.where(judged, statistic, np.nan)
