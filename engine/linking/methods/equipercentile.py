"""Matching the scores that have the same percentile rank (Kolen and Brennan 2004)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Integers
from engine.irt.parameters import Grid
from engine.irt.scoring import pattern_scores
from engine.linking import messages
from engine.linking.arithmetic.equipercentile import (
    UNSMOOTHED,
    Smoothing,
    bootstrap_equivalents,
    equipercentile,
    lattice,
    percentile_ranks,
    score_counts,
)
from engine.linking.arithmetic.tables import Scored, on_metric
from engine.linking.design.design import Design
from engine.linking.design.fitter import Fitter
from engine.linking.methods.details import EquivalentTable
from engine.linking.methods.method import ScoreMethod, Variant
from engine.linking.settings import LinkSettings
from engine.options.linking import MethodOptions
from engine.progress import Progress

# Choi's (2012) two spline values, and PROsetta's log-linear degree.
_SMOOTHINGS = (UNSMOOTHED, Smoothing(spline=0.3), Smoothing(spline=1.0), Smoothing(degree=3))
# Scores beyond this percentile rank at either end rest on very few people.
_THIN_TAIL = 0.005
# The most steps into which scores are counted. A smoother needs people in each.
_STEPS, _SMOOTHED_STEPS = 1500, 150


@dataclass(frozen=True, eq=False)
class _Equating:
    """The two scores that are matched, both counted from 0."""

    pairs: Integers  # (people, 2): source, target
    sizes: tuple[int, int]
    target_scores: Floats  # the metric's score at each of the target's

    def on_metric(self, equivalents: Floats) -> Floats:
        """Interpolated in straight lines, and held level beyond the ends."""
        return np.asarray(np.interp(equivalents, np.arange(self.sizes[1]), self.target_scores))

    def table(self, smoothing: Smoothing, observed: Floats) -> Scored:
        """With the root mean squared miss of the `observed` scores as every row's SE."""
        counts = score_counts(self.pairs, self.sizes)
        score = self.on_metric(equipercentile(*counts, smoothing).scores)
        misses = score[self.pairs[:, 0]] - observed
        return Scored(score, np.full(score.size, np.sqrt((misses**2).mean())))

    def draws(self, settings: LinkSettings, progress: Progress) -> Floats:
        random, samples = np.random.default_rng(settings.seed), settings.bootstrap
        pairs, smoothing = self.pairs, settings.smoothing
        return bootstrap_equivalents(pairs, self.sizes, smoothing, samples, random, progress)

    def spread(self, draws: Floats) -> Floats:
        """NaN beyond everyone's scores, where each sample gives the same end point."""
        levels, source = np.arange(self.sizes[0]), self.pairs[:, 0]
        is_seen = (levels >= source.min()) & (levels <= source.max())
        return np.where(is_seen, draws.std(axis=0, ddof=1), np.nan)


class Equipercentile(ScoreMethod):
    id = "equipercentile"
    title = "Equipercentile"
    explanation = (
        "Matches scores that have the same percentile rank. It needs no common model, but only "
        "people with both scores count."
    )
    options = (MethodOptions.direct, MethodOptions.presmooth, MethodOptions.postsmooth)
    preference = 4
    keeps_spread = True

    def describe(self, variant: Variant) -> str:
        return f"{self.title}, {'direct' if variant.direct else 'indirect'}, {variant.smoothing}"

    def rivals(self, design: Design) -> list[Variant]:
        return [Variant(self, False, each, way) for way in (False, True) for each in _SMOOTHINGS]

    def table(self, fitter: Fitter, variant: Variant, grid: Grid) -> Scored:
        equating = _equating(fitter, variant.direct, grid)
        return equating.table(variant.smoothing, fitter.observed.score)

    def final_table(self, fitter: Fitter, progress: Progress) -> Scored:
        settings = fitter.design.settings
        equating = _equating(fitter, settings.direct, settings.grid)
        draws = fitter.once(equating, lambda: equating.draws(settings, progress))
        return _with_equating_error(super().final_table(fitter, progress), equating, draws)

    def details(self, fitter: Fitter, progress: Progress) -> Iterator[object]:
        design, settings = fitter.design, fitter.design.settings
        if not fitter.compared.complete.all():
            return
        indirect, chosen = (
            _equating(fitter, each, settings.grid) for each in (False, settings.direct)
        )
        by_raw = fitter.once(indirect, lambda: indirect.draws(settings, progress))
        by_choice = fitter.once(chosen, lambda: chosen.draws(settings, progress))
        counts = score_counts(indirect.pairs, indirect.sizes)
        found, ranks = equipercentile(*counts, settings.smoothing), percentile_ranks(counts[0])
        source, target = design.rule(design.source), design.rule(design.target)
        first, second = target.in_raw_order(target.values)[:2]
        bootstrap = indirect.spread(by_raw) * abs(second - first)
        figures = (
            first + (second - first) * found.scores,
            np.where(np.isnan(bootstrap), np.nan, found.se * abs(second - first)),
            bootstrap,
            chosen.spread(chosen.on_metric(by_choice)),
        )
        yield EquivalentTable(
            source.in_raw_order(counts[0]),
            np.abs(source.in_raw_order(ranks) - 0.5) > 0.5 - _THIN_TAIL,
            *map(source.in_raw_order, figures),
        )

    def score_rivals(self) -> list[Variant]:
        return [Variant(self, False, each, True) for each in _SMOOTHINGS]

    def link_scores(self, source: Floats, target: Floats, at: Floats, variant: Variant) -> Scored:
        points, equating = _of_scores(source, target, at, variant.smoothing)
        return _read_at(equating.table(variant.smoothing, target), points, at)

    def final_scores(
        self, source: Floats, target: Floats, at: Floats, settings: LinkSettings, progress: Progress
    ) -> Scored:
        points, equating = _of_scores(source, target, at, settings.smoothing)
        table, draws = (
            equating.table(settings.smoothing, target),
            equating.draws(settings, progress),
        )
        return _read_at(_with_equating_error(table, equating, draws), points, at)


def _with_equating_error(table: Scored, equating: _Equating, draws: Floats) -> Scored:
    """Where that error is unknown, the largest of the other rows stands in."""
    error = equating.spread(equating.on_metric(draws))
    return Scored(table.score, np.hypot(table.se, np.nan_to_num(error, nan=np.nanmax(error))))


def _equating(fitter: Fitter, direct: bool, grid: Grid) -> _Equating:
    return fitter.once((Equipercentile, direct, grid), lambda: _of_items(fitter, direct, grid))


def _of_items(fitter: Fitter, direct: bool, grid: Grid) -> _Equating:
    """To the target's raw score; or, directly, to its pattern scores in tenths of a unit."""
    design, people = fitter.design, fitter.require_compared()
    source, target = (people.of_scale(scale) for scale in (design.source, design.target))
    if direct:
        ends = np.array([np.zeros(len(target.items), int), np.array(target.category_counts) - 1])
        estimates = pattern_scores(fitter.target_items, np.vstack([ends, target.answers]), grid)
        scores, step = on_metric(estimates, design.metric).score, design.metric.unit / 10
        steps = np.rint(scores / step).astype(int)
        points = np.arange(steps.min(), steps.max() + 1) * step
        matched, on_target = steps[2:] - steps.min(), points.clip(scores.min(), scores.max())
    elif target.complete.all():
        matched = design.rule(design.target).levels(target.unmerged)
        table = fitter.level_scores(design.target, fitter.target_items, grid)
        on_target = np.maximum.accumulate(table.score)
    else:
        raise messages.TOO_FEW_RAW_SCORES.refusal()
    rule = design.rule(design.source)
    pairs = np.column_stack([rule.levels(source.unmerged), matched])
    return _Equating(pairs, (rule.values.size, on_target.size), on_target)


def _of_scores(
    source: Floats, target: Floats, at: Floats, smoothing: Smoothing
) -> tuple[Floats, _Equating]:
    """The source's points, in the order that runs with the target, and the equating on them."""
    most = _STEPS if smoothing == UNSMOOTHED else _SMOOTHED_STEPS
    sign = 1 if (source - source.mean()) @ target >= 0 else -1
    points, on_target = np.sort(sign * at), lattice(target, most)
    points = points if points.size <= most else lattice(points, most)
    pairs = np.column_stack(
        [
            np.searchsorted((steps[1:] + steps[:-1]) / 2, scores)
            for steps, scores in ((points, sign * source), (on_target, target))
        ]
    )
    on_target = on_target.clip(target.min(), target.max())
    return sign * points, _Equating(pairs, (points.size, on_target.size), on_target)


def _read_at(table: Scored, points: Floats, at: Floats) -> Scored:
    order = np.argsort(points)
    level = np.maximum.accumulate(table.score)
    return Scored(*(np.interp(at, points[order], each[order]) for each in (level, table.se)))
