"""Polychoric correlations by two-step maximum likelihood, with their sampling covariance."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri, owens_t

from engine.arrays import MISSING, Flags, Floats, Integers
from engine.diagnostics.factors.pair_covariance import PairCovariance
from engine.progress import Progress, no_progress

_LIMIT = 0.999
# Stands for an infinite threshold: the normal density is nil there in double precision.
_FAR = 40.0
_SMALLEST_CHANCE = 1e-16


@dataclass(frozen=True, eq=False)
class Polychorics:
    """Pairs of items are in the order of `np.triu_indices(items, 1)`."""

    correlations: Floats  # (items, items)
    thresholds: tuple[Floats, ...]  # between each item's used categories
    covariance: PairCovariance
    people: int

    def of_items(self, columns: Sequence[int]) -> "Polychorics":
        """The same estimates for some of the items, given in rising order."""
        return Polychorics(
            self.correlations[np.ix_(columns, columns)],
            tuple(self.thresholds[column] for column in columns),
            self.covariance.of_items(columns),
            self.people,
        )


def used_categories(answers: Integers) -> Integers:
    """Answers renumbered over the categories that occur, for models that give the rest chance 0."""
    renumbered = np.full_like(answers, MISSING)
    for column, given in enumerate(answers.T):
        answered = given != MISSING
        renumbered[answered, column] = np.unique(given[answered], return_inverse=True)[1]
    return renumbered


def polychorics(answers: Integers, progress: Progress = no_progress) -> Polychorics:
    """Thresholds from each item's margins, then each pair's correlation (Olsson 1979).

    `answers` is (people, items); every item must vary, and a pair uses the people who answered
    both. Empty cells are corrected only where the estimate would be 1 or -1. The covariance is
    Muthén's (1984) sandwich: the sum over people of the products of their influences, which
    allow for the estimated thresholds.
    """
    answers = used_categories(answers)
    people, items = answers.shape
    size = int(answers.max()) + 1
    first, second = np.triu_indices(items, 1)
    # A missing answer takes one more category, which has no count and no influence.
    cells = np.where(answers == MISSING, size, answers).astype(np.intp)
    margins = np.stack([np.bincount(given, minlength=size + 1)[:size] for given in cells.T])
    cumulative = np.pad(np.cumsum(margins, axis=1), ((0, 0), (1, 0))) / margins.sum(1)[:, None]
    edges = np.clip(ndtri(cumulative), -_FAR, _FAR)
    by_item = np.ascontiguousarray(cells.T)
    counts = np.stack(
        [
            np.bincount(by_item[i] * (size + 1) + by_item[j], minlength=(size + 1) ** 2)
            for i, j in zip(first, second, strict=True)
        ]
    ).reshape(-1, size + 1, size + 1)[:, :size, :size]
    progress(0.3, "Polychoric correlations")
    added = _boundary_counts(counts)
    rho = _maximise(counts + added, edges[first], edges[second])
    influence = _influence(counts + added, margins, edges, rho)
    covariance = PairCovariance(
        by_item,
        np.pad(influence, ((0, 0), (0, 1), (0, 1))),
        (added * influence**2).sum(axis=(1, 2)),
        ((counts + added) * influence**2).sum(axis=(1, 2)),
    )
    correlations = np.eye(items)
    correlations[first, second] = correlations[second, first] = rho
    return Polychorics(correlations, tuple(e[np.abs(e) < _FAR] for e in edges), covariance, people)


def bivariate_normal(h: Floats, k: Floats, rho: Floats) -> Floats:
    """P(X < h, Y < k) for standard normals with correlation rho, by Owen's (1956) T function."""
    h, k = np.where(h == 0, 1e-14, h), np.where(k == 0, 1e-14, k)
    root = np.sqrt(1 - rho**2)
    chance: Floats = (
        (ndtr(h) + ndtr(k) - (h * k < 0)) / 2
        - owens_t(h, (k - rho * h) / (h * root))
        - owens_t(k, (h - rho * k) / (k * root))
    )
    return chance


def _cells(corners: Floats) -> Floats:
    return np.diff(np.diff(corners, axis=1), axis=2)


def _cell_chances(rows: Floats, columns: Floats, rho: Floats) -> tuple[Floats, Floats, Floats]:
    """Each cell's probability and its first two derivatives by rho. Shapes (pairs, size, size)."""
    h, k, r = rows[:, :, None], columns[:, None, :], rho[:, None, None]
    corners = ndtr(h) * ndtr(k)
    corners[:, 1:-1, 1:-1] = bivariate_normal(h[:, 1:-1], k[:, :, 1:-1], r)
    rest = 1 - r**2
    distance = (h**2 - 2 * r * h * k + k**2) / rest
    density = np.exp(-distance / 2) / (2 * np.pi * np.sqrt(rest))
    bend = density * (r + h * k - r * distance) / rest
    return np.maximum(_cells(corners), _SMALLEST_CHANCE), _cells(density), _cells(bend)


def _boundary_counts(counts: Integers) -> Floats:
    """Half a person, spread as if by chance, for each table that would give exactly 1 or -1."""

    def has_concordant_people(tables: Integers) -> Flags:
        below = tables.cumsum(axis=1).cumsum(axis=2)[:, :-1, :-1]
        return np.asarray((below * tables[:, 1:, 1:]).any(axis=(1, 2)))

    inside = has_concordant_people(counts) & has_concordant_people(counts[:, ::-1])
    shares = counts / counts.sum(axis=(1, 2), keepdims=True)
    by_chance = shares.sum(axis=2, keepdims=True) * shares.sum(axis=1, keepdims=True)
    return np.where(inside[:, None, None], 0.0, by_chance / 2)


def _maximise(counts: Floats, rows: Floats, columns: Floats) -> Floats:
    """Newton's method for all pairs at once, falling back on halving a bracket."""
    rho = np.zeros(len(counts))
    low, high = np.full_like(rho, -_LIMIT), np.full_like(rho, _LIMIT)
    moving = np.arange(rho.size)
    for _ in range(60):
        now, seen = rho[moving], counts[moving]
        chance, slope, bend = _cell_chances(rows[moving], columns[moving], now)
        gradient = (seen * slope / chance).sum(axis=(1, 2))
        curvature = (seen * ((slope / chance) ** 2 - bend / chance)).sum(axis=(1, 2))
        # An observed cell of vanishing probability means that the step went too far.
        overshot = ((seen > 0) & (chance <= 10 * _SMALLEST_CHANCE)).any(axis=(1, 2))
        rising = np.where(overshot, now < 0, gradient >= 0)
        low[moving[rising]], high[moving[~rising]] = now[rising], now[~rising]
        newton = now + gradient / np.maximum(curvature, 1e-300)
        inside = ~overshot & (low[moving] <= newton) & (newton <= high[moving])
        rho[moving] = np.where(inside, newton, (low[moving] + high[moving]) / 2)
        moving = moving[np.abs(rho[moving] - now) > 1e-7]
        if not moving.size:
            break
    return rho


def _influence(counts: Floats, margins: Integers, edges: Floats, rho: Floats) -> Floats:
    """How one person in each cell moves the pair's correlation. Shape (pairs, size, size)."""
    first, second = np.triu_indices(len(edges), 1)
    chance, slope, _ = _cell_chances(edges[first], edges[second], rho)
    score = slope / chance
    weighted = counts * score / chance
    inner, size = edges[:, 1:-1], margins.shape[1]
    # One answer in category c moves threshold t by ([c <= t] - P(t)) / (n density(t)).
    at_most = np.arange(size)[None, :] <= np.arange(size - 1)[:, None]
    moves = (at_most - ndtr(inner)[:, :, None]) / margins.sum(axis=1)[:, None, None]
    r = rho[:, None, None]

    def through_thresholds(own: Integers, other: Integers, weights: Floats) -> Floats:
        # The density of the threshold cancels against the one left out of `moves`.
        given = ndtr((edges[other][:, None, :] - r * inner[own][:, :, None]) / np.sqrt(1 - r**2))
        cross = -(np.diff(weights, axis=1) * np.diff(given, axis=2)).sum(axis=2)
        effect: Floats = np.einsum("pt,ptc->pc", cross * (np.abs(inner[own]) < _FAR), moves[own])
        return effect

    adjusted = (
        score
        - through_thresholds(first, second, weighted)[:, :, None]
        - through_thresholds(second, first, weighted.transpose(0, 2, 1))[:, None, :]
    )
    information = np.maximum((counts * score**2).sum(axis=(1, 2)), 1e-12)
    influence: Floats = adjusted / information[:, None, None]
    return influence
