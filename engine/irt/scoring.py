"""Expected a posteriori (EAP) scores, from answer patterns and from summed scores."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import MISSING, Floats, Integers
from engine.irt.models import grid_points, log_probabilities, prior_weights, probabilities
from engine.irt.parameters import Grid, ItemParameters
from engine.progress import Progress, no_progress

# People times grid points in one block: small enough to stay in the processor's cache.
_BLOCK_CELLS = 65_536
# Neighbouring items share one look-up table of at most this many joint answers.
_JOINT_ANSWERS = 256


@dataclass(frozen=True)
class Estimates:
    """Posterior means and standard deviations on the theta scale."""

    theta: Floats
    se: Floats


def pattern_scores(
    items: Sequence[ItemParameters],
    answers: Integers,
    grid: Grid,
    progress: Progress = no_progress,
) -> Estimates:
    """Pattern EAP (Bock and Mislevy 1982): the mean and SD of w(theta) prod_j P(x_j | theta).

    `answers` is (people, items) with categories from 0; MISSING ones are skipped.
    Both results are (people,), in the order of the rows.
    """
    counts = np.array([item.category_count for item in items])
    if answers.ndim != 2 or answers.shape[1] != len(items):
        raise ValueError(f"expected answers to {len(items)} items, got shape {answers.shape}")
    if ((answers < MISSING) | (answers >= counts)).any():
        raise ValueError("an answer is outside its item's categories")
    answers, pattern_of = _distinct_patterns(answers, counts)
    theta, weights = grid_points(grid), prior_weights(grid)
    (first_table, first_rows), *others = _joint_tables(items, answers, theta)
    powers = np.stack([weights, weights * theta, weights * theta**2], axis=1)
    moments = np.empty((len(answers), 3))
    size = max(1, _BLOCK_CELLS // theta.size)
    for start in range(0, len(answers), size):
        progress(start / len(answers), "Scoring")
        block = slice(start, start + size)
        log_likelihood = first_table[first_rows[block]]
        for table, rows in others:
            log_likelihood += table[rows[block]]
        log_likelihood -= log_likelihood.max(axis=1, keepdims=True)
        moments[block] = np.exp(log_likelihood, out=log_likelihood) @ powers
    distinct = posterior_estimates(moments)
    return Estimates(distinct.theta[pattern_of], distinct.se[pattern_of])


def evidence_of_reversal(items: Sequence[ItemParameters], answers: Integers, grid: Grid) -> Floats:
    """For each item, sum over people of log P(K - x_j | x_-j) - log P(x_j | x_-j).

    P(x | x_-j) is the mean of P(x | theta) over the posterior from the person's other answers, so
    it holds however the items were chosen. `answers` is (people, items).
    """
    theta = grid_points(grid)
    tables = [log_probabilities(item, theta) for item in items]
    given = [np.flatnonzero(each != MISSING) for each in answers.T]
    posterior = np.tile(np.log(prior_weights(grid)), (len(answers), 1))
    for table, rows, own in zip(tables, given, answers.T, strict=True):
        posterior[rows] += table[own[rows]]
    found = np.zeros(len(items))
    for at, (table, rows) in enumerate(zip(tables, given, strict=True)):
        own = answers[rows, at]
        turned = posterior[rows] - table[own] + table[::-1][own]
        totals = (np.logaddexp.reduce(each, axis=1).sum() for each in (turned, posterior[rows]))
        found[at] = np.subtract(*totals)
    return found


def _distinct_patterns(answers: Integers, counts: Integers) -> tuple[Integers, Integers]:
    """Each pattern once, and each person's row among them. Short forms repeat patterns often."""
    people = np.arange(len(answers))
    if np.log2(counts + 1).sum() >= 62:
        return answers, people
    keys = np.zeros(len(answers), dtype=np.int64)
    for column, count in enumerate(counts.tolist()):
        keys *= count + 1
        keys += answers[:, column]
    distinct, pattern_of = np.unique(keys, return_inverse=True)
    example = np.empty(len(distinct), dtype=np.intp)
    example[pattern_of] = people
    return answers[example], pattern_of


def _joint_tables(
    items: Sequence[ItemParameters], answers: Integers, theta: Floats
) -> list[tuple[Floats, Integers]]:
    """For each run of items: log-likelihoods (joint answers, points), and each person's row."""
    tables: list[tuple[Floats, Integers]] = []
    for column, item in enumerate(items):
        table = np.vstack([np.zeros(theta.size), log_probabilities(item, theta)])
        rows = answers[:, column].astype(np.int32) - MISSING
        if tables and len(tables[-1][0]) * len(table) <= _JOINT_ANSWERS:
            earlier_table, earlier_rows = tables.pop()
            rows += earlier_rows * len(table)
            table = (earlier_table[:, None, :] + table[None, :, :]).reshape(-1, theta.size)
        tables.append((table, rows))
    return tables


def summed_score_likelihoods(items: Sequence[ItemParameters], theta: Floats) -> Floats:
    """P(sum = s | theta), with sums from 0. Shape (sums, points)."""
    if not items:
        return np.ones((1, theta.size))
    return sum_likelihoods(probabilities(item, theta) for item in items)


def sum_likelihoods(curves: Iterable[Floats]) -> Floats:
    """The recursion of Lord and Wingersky (1984): L_j(s) = sum over k of L_j-1(s - k) P_j(k).

    Each curve is one item's (categories, points); the result is (sums, points).
    """
    likelihoods = np.ones((1, 1))
    for curve in curves:
        grown = np.zeros((len(likelihoods) + len(curve) - 1, curve.shape[1]))
        for category, chance in enumerate(curve):
            grown[category : category + len(likelihoods)] += likelihoods * chance
        likelihoods = grown
    return likelihoods


def summed_scores(items: Sequence[ItemParameters], grid: Grid) -> Estimates:
    """EAP for each summed score from 0 up (Thissen et al. 1995). Both results are (sums,)."""
    theta = grid_points(grid)
    posterior = summed_score_likelihoods(items, theta) * prior_weights(grid)
    return posterior_estimates(posterior @ np.vander(theta, 3, increasing=True))


def posterior_estimates(moments: Floats) -> Estimates:
    """Mean and SD from `moments`, (rows, 3): the sums of posterior x theta^0, ^1 and ^2."""
    mean = moments[:, 1] / moments[:, 0]
    variance = moments[:, 2] / moments[:, 0] - mean**2
    return Estimates(mean, np.sqrt(np.maximum(variance, 0.0)))
