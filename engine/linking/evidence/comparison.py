"""Linked against observed scores for every method, in the sample and cross-validated."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from engine.answers.groupings import Grouping
from engine.answers.responses import Responses
from engine.arrays import MISSING, Floats, Integers
from engine.diagnostics.scales.classical import alpha, disattenuated
from engine.diagnostics.scales.screening import MINIMUM_PEOPLE
from engine.linking.arithmetic.agreement import (
    Agreement,
    Resampled,
    agreement,
    correlation,
    resampled,
)
from engine.linking.arithmetic.invariance import Invariance, invariance
from engine.linking.arithmetic.tables import Scored
from engine.linking.evidence.errors import linked_scores
from engine.linking.methods.linker import Linker
from engine.linking.methods.method import Variant
from engine.linking.methods.registry import METHODS
from engine.problems import Refusal
from engine.progress import Progress, part_of

_NEVER_HELD_OUT = -1
# Given a fold: what scores its people by a link that was built without them. Given None: what
# scores everyone by everyone's link. It reports to the progress that it is given.
Scorers = Callable[[int | None, Progress], Callable[[Variant], Scored]]


@dataclass(frozen=True, eq=False)
class MethodResult:
    linked: Scored  # (people,)
    agreement: Agreement
    cross_validated: Agreement | None
    resampled: tuple[Resampled, ...]

    @property
    def fairest(self) -> Agreement:
        return self.cross_validated or self.agreement


@dataclass(frozen=True, eq=False)
class Comparison:
    """Among the people who have both scores."""

    source: Floats
    observed: Floats
    raw_correlation: float  # with both scores running the same way
    disattenuated_correlation: float  # by the two alphas; NaN without both scales' items
    invariances: tuple[Invariance, ...]  # for each grouping that has two usable subgroups
    results: Mapping[Variant, MethodResult]
    failures: Mapping[Variant, str]  # why a method could not be compared


def compare_methods(linker: Linker, progress: Progress) -> Comparison | None:
    """None where too few people have both scores."""
    design, people, settings = linker.design, linker.compared, linker.design.settings
    if design.source == design.target or len(people) < MINIMUM_PEOPLE:
        return None
    folds = assign_folds(linker.responses, settings.folds, settings.seed)
    own_folds = folds[np.isin(linker.responses.rows, people.rows)]

    def scorers(fold: int | None, watch: Progress) -> Callable[[Variant], Scored]:
        rest, held = linker, people
        if fold is not None:
            rest = Linker(design, linker.responses.of_people(folds != fold), linker)
            held = people.of_people(own_folds == fold)
        rest.progress = watch
        return lambda variant: linked_scores(rest, variant, held)

    variants = _variants(linker)
    results, failures = method_results(
        variants, scorers, linker.observed, own_folds, settings.seed, progress
    )
    source, observed = linker.score_pairs()
    linked = results[linker.chosen].linked.score
    return Comparison(
        source,
        observed,
        *_correlations(linker),
        invariances(source, linked, observed, people.groupings, settings.seed),
        results,
        failures,
    )


def _variants(linker: Linker) -> list[Variant]:
    rivals = (variant for method in METHODS.values() for variant in method.rivals(linker.design))
    return list(dict.fromkeys([*rivals, linker.chosen]))


def _correlations(linker: Linker) -> tuple[float, float]:
    """Of the raw scores, and disattenuated. Both alphas are those of the same people."""
    design, people = linker.design, linker.compared
    source, target = (people.of_scale(scale) for scale in (design.source, design.target))
    levels = design.rule(design.source).levels(source.unmerged).astype(float)
    if not target.complete.all():
        return correlation(levels, linker.observed.score), np.nan
    raw = correlation(levels, design.rule(design.target).levels(target.unmerged).astype(float))
    # Alpha is the reliability of a sum, whatever rule the instrument has.
    parts = source.item_scores(), target.item_scores()
    alphas = (alpha(np.atleast_2d(np.cov(part.T))) for part in parts)
    return raw, disattenuated(correlation(*(part.sum(axis=1) for part in parts)), *alphas)


def invariances(
    source: Floats, linked: Floats, observed: Floats, groupings: Sequence[Grouping], seed: int
) -> tuple[Invariance, ...]:
    return tuple(filter(None, (invariance(source, linked, observed, g, seed) for g in groupings)))


def method_results(
    variants: Sequence[Variant],
    scorers: Scorers,
    observed: Scored,
    folds: Integers,
    seed: int,
    progress: Progress,
) -> tuple[dict[Variant, MethodResult], dict[Variant, str]]:
    """Each variant's agreement with the `observed` scores, or else why it has none."""
    watch = held_at(progress, 0.0, "Comparing the methods")
    linked, failures = _scored(variants, scorers(None, watch), watch)
    held_out = _cross_validated(list(linked), scorers, observed, folds, part_of(progress, 0.4, 1))
    differences = np.array([scored.score - observed.score for scored in linked.values()])
    results = {
        variant: MethodResult(scored, agreement(scored, observed), held_out.get(variant), samples)
        for (variant, scored), samples in zip(
            linked.items(), resampled(differences, seed), strict=True
        )
    }
    return results, failures


def _scored(
    variants: Sequence[Variant], score: Callable[[Variant], Scored], watch: Progress
) -> tuple[dict[Variant, Scored], dict[Variant, str]]:
    linked, failures = {}, {}
    for variant in variants:
        watch(0, "")
        try:
            linked[variant] = score(variant)
        except Refusal as refused:
            failures[variant] = refused.problems[0].message
    return linked, failures


def held_at(progress: Progress, share: float, activity: str) -> Progress:
    """Progress for a short step, which can be cancelled but does not move the bar."""
    return lambda _share, _activity: progress(share, activity)


def _cross_validated(
    variants: Sequence[Variant],
    scorers: Scorers,
    observed: Scored,
    folds: Integers,
    progress: Progress,
) -> dict[Variant, Agreement]:
    """Each person is scored by a link that was built, from the start, without their fold."""
    tested = folds != _NEVER_HELD_OUT
    used = np.unique(folds[tested]).tolist()
    results = {variant: np.full((3, folds.size), np.nan) for variant in variants}
    for done, fold in enumerate(used):
        watch = held_at(
            progress, done / len(used), f"Cross-validating, fold {done + 1} of {len(used)}"
        )
        linked, _ = _scored(list(results), scorers(fold, watch), watch)
        results = {variant: results[variant] for variant in linked}
        for variant, scored in linked.items():
            results[variant][:, folds == fold] = scored.score, scored.se, scored.total_se
    return {
        variant: agreement(Scored(*figures).at(tested), observed.at(tested))
        for variant, figures in results.items()
        if tested.sum() > 2
    }


def random_folds(people: int, count: int, seed: int) -> Integers:
    if not count:
        return np.full(people, _NEVER_HELD_OUT)
    return np.random.default_rng(seed).permutation(people) % count


def assign_folds(responses: Responses, count: int, seed: int) -> Integers:
    """Random folds. Where one holds all who chose a category, one of them is never held out."""
    folds = random_folds(len(responses), count, seed)
    for given in responses.answers.T:
        for category in np.unique(given[given != MISSING]):
            choosers = np.flatnonzero(given == category)
            if np.ptp(folds[choosers]) == 0:
                folds[choosers[0]] = _NEVER_HELD_OUT
    return folds
