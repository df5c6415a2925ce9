"""Building a link to a column of scores, from totals, T-scores or item answers."""

from collections.abc import Callable

import numpy as np
from msgspec.structs import replace

from engine.answers.request import ResponseRequest
from engine.arrays import Floats
from engine.library.figures import Link
from engine.library.instruments import Instrument
from engine.library.library import Library
from engine.library.packs import Entry, Pack, entry_key
from engine.library.provenance import Caution, Provenance
from engine.library.site.store import pack_of
from engine.linking import messages
from engine.linking.arithmetic.agreement import correlation
from engine.linking.arithmetic.tables import LinkTable, Scored
from engine.linking.built import BuiltLink, LinkSource, Sample, in_words
from engine.linking.design.sources import site_built, slug
from engine.linking.evidence.advice import best_method
from engine.linking.evidence.cautions import SE_OF_OBSERVED, comparison_cautions, method_cautions
from engine.linking.evidence.comparison import Comparison, invariances, method_results, random_folds
from engine.linking.methods.method import ScoreMethod, Variant
from engine.linking.methods.registry import METHODS, SCORE_METHODS
from engine.linking.pack import observed_range
from engine.linking.score_pairs import ScorePairs, pair_scores
from engine.linking.settings import LinkSettings
from engine.options.linking import LinkOptions
from engine.progress import Progress, part_of
from engine.remedies import any_of, use


def build_score_link(
    request: ResponseRequest, settings: LinkSettings, library: Library, progress: Progress
) -> BuiltLink:
    """Link by the chosen method, and try the other ones that need no items beside it."""
    method, data = METHODS[settings.method], request.table
    if not isinstance(method, ScoreMethod):
        raise messages.ITEMS_NEEDED.refusal(
            remedy=any_of(use(LinkOptions.method, each.id) for each in SCORE_METHODS),
            method=method.title,
            methods=" or ".join(each.title for each in SCORE_METHODS),
        )
    name, chosen = settings.link_name(data.name), method.chosen_for_scores(settings)

    def provenance(people: int) -> Provenance:
        return site_built(str(chosen), name, data.name, people, data.sha256)

    progress(0, "Checking the scores")
    pairs = pair_scores(request, settings, library, provenance(len(data)))
    x, y, source = pairs.source_scores, pairs.target_scores, pairs.source
    final = method.final_scores(x, y, source.points, settings, part_of(progress, 0, 0.6))
    table = LinkTable(source.points, _within_bounds(pairs, final), source.smooth)
    if not np.ptp(table.linked.score):
        raise messages.SCORES_UNRELATED.refusal()
    comparison = _compare(pairs, chosen, settings, part_of(progress, 0.6, 1))
    advice = best_method(SCORE_METHODS, comparison, method)
    cautions = (
        *method_cautions(method, x.size),
        SE_OF_OBSERVED,
        *source.cautions,
        *comparison_cautions(chosen, comparison),
    )
    return BuiltLink(
        name=name,
        title=f"{source.entry.name} → {pairs.metric.name}",
        settings=settings,
        chosen=chosen,
        sample=Sample(x.size, data.name, data.sheet, data.sha256, in_words(pairs.groupings)),
        source=LinkSource(source.entry.id, source.entry.name, source.scale, source.rule, x),
        target_scale=settings.target_column,
        target_name=f"The column {settings.target_column}",
        metric=pairs.metric,
        table=table,
        comparison=comparison,
        recommendation=advice,
        cautions=cautions,
        notes=(*pairs.notes, *advice.notes(method)),
        method_tables={each: _table(pairs, each, x, y).score for each in comparison.results},
        details=tuple(filter(None, (each.line(x, y) for each in SCORE_METHODS))),
        pack=_pack(pairs, table, cautions, chosen, provenance(x.size), settings, library),
    )


def _within_bounds(pairs: ScorePairs, table: Scored) -> Scored:
    return Scored(table.score.clip(*pairs.metric.bounds or (-np.inf, np.inf)), table.se)


def _table(pairs: ScorePairs, variant: Variant, source: Floats, target: Floats) -> Scored:
    assert isinstance(variant.method, ScoreMethod)
    found = variant.method.link_scores(source, target, pairs.source.points, variant)
    return _within_bounds(pairs, found)


def _compare(
    pairs: ScorePairs, chosen: Variant, settings: LinkSettings, progress: Progress
) -> Comparison:
    x, y, points = pairs.source_scores, pairs.target_scores, pairs.source.points
    folds = random_folds(x.size, settings.folds, settings.seed)

    def scorers(fold: int | None, _: Progress) -> Callable[[Variant], Scored]:
        held = np.full(x.size, True) if fold is None else folds == fold
        rest = held if fold is None else ~held

        def score(variant: Variant) -> Scored:
            table = _table(pairs, variant, x[rest], y[rest])
            return Scored(*(np.interp(x[held], points, each) for each in (table.score, table.se)))

        return score

    rivals = [variant for method in SCORE_METHODS for variant in method.score_rivals()]
    variants, observed = list(dict.fromkeys([*rivals, chosen])), Scored(y, np.zeros(y.size))
    results, failures = method_results(variants, scorers, observed, folds, settings.seed, progress)
    by_group = invariances(x, results[chosen].linked.score, y, pairs.groupings, settings.seed)
    return Comparison(x, y, abs(correlation(x, y)), np.nan, by_group, results, failures)


def _pack(
    pairs: ScorePairs,
    table: LinkTable,
    cautions: tuple[Caution, ...],
    chosen: Variant,
    provenance: Provenance,
    settings: LinkSettings,
    library: Library,
) -> Pack:
    name, source = provenance.short, pairs.source.entry
    pack_id = f"site_{slug(name)}"
    is_known = library.entries.get(entry_key(source)) is source
    entries: list[Entry] = [] if settings.metric else [pairs.metric]
    if not is_known:
        entries.append(
            replace(source, provenance=provenance) if isinstance(source, Instrument) else source
        )
    link = Link(
        source.id,
        pairs.metric.id,
        provenance,
        # From one of the library's entries, other links may hold the plain variant name.
        pack_id if is_known else "default",
        f"{name}: {chosen}",
        rows=table.rows,
        source_range=observed_range(pairs.source_scores),
        population=settings.population,
        cautions=cautions,
        keeps_spread=chosen.method.keeps_spread,
    )
    return pack_of(pack_id, name, [*entries, link])
