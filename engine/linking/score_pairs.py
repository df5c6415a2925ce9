"""Each person's two scores, for a link that needs no items on the target's side."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.answers.groupings import Grouping, read_grouping, read_scores
from engine.answers.request import ResponseRequest
from engine.arithmetic.calculation import ON_ROW
from engine.arrays import Flags, Floats
from engine.diagnostics.scales.screening import MINIMUM_PEOPLE, screen
from engine.library.instruments import HigherIs, Instrument, Metric
from engine.library.library import Library
from engine.library.provenance import Caution, Provenance
from engine.linking import messages
from engine.linking.arithmetic.agreement import correlation
from engine.linking.arithmetic.equipercentile import lattice
from engine.linking.arithmetic.raw_rule import RawRule
from engine.linking.design.sources import (
    OPPOSITE,
    free_name,
    library_instrument,
    library_rule,
    library_rule_notes,
    new_rule,
    opposed_scales,
    rule_in_words,
    slug,
    sum_in_words,
)
from engine.linking.designing import item_faults
from engine.linking.settings import LinkSettings
from engine.problems import Problem, Refusal

# Five SDs from the mean: no T-score in use lies beyond.
_T_SCORES = (0.0, 100.0)
_LEAST_T_SCORE_MEAN = 15.0
_MOST_ROWS = 1500


@dataclass(frozen=True, eq=False)
class ScoreSource:
    entry: Instrument | Metric
    scale: str  # in the data: a scale, or a column
    rule: str
    scores: Floats  # (rows of the file,), NaN where there is none
    points: Floats  # the rows of its table
    smooth: bool = False  # scores between those exist too
    cautions: tuple[Caution, ...] = ()
    notes: tuple[Problem, ...] = ()


@dataclass(frozen=True, eq=False)
class ScorePairs:
    source: ScoreSource
    metric: Metric
    # Of the people with both scores, each (people,).
    source_scores: Floats
    target_scores: Floats
    groupings: tuple[Grouping, ...]
    notes: tuple[Problem, ...]


@dataclass(frozen=True, eq=False)
class _Reader:
    request: ResponseRequest
    settings: LinkSettings
    library: Library
    provenance: Provenance

    @property
    def link_name(self) -> str:
        return self.settings.link_name(self.request.table.name)

    def names(self, scale: str) -> tuple[str, str]:
        """The ID and the name of what is defined for a scale or a column."""
        given = self.settings.given_name(scale).strip()
        identifier = f"site_{slug(self.link_name)}_{slug(given or scale)}"
        name = given or (f"{self.link_name} scale {scale}" if len(scale) < 3 else scale)
        return identifier, free_name(name, identifier, self.link_name, self.library)

    def known_source(self, scale: str) -> str:
        return self.settings.instruments.get(scale) or self.settings.instruments.get("", "")

    def scores(self, column: str, of: Instrument | Metric | None, suspect: str) -> Floats:
        """A column's numbers. One that cannot be a score `of` this kind stops the link."""
        table = self.request.table
        scores = read_scores(table, column, self.request.missing_codes)
        strays, fault = _strays(scores, of)
        if strays.any():
            place = table.place(int(strays.argmax()), table.column(column))
            raise messages.SCORE_OUT_OF_RANGE.refusal(
                place, count=strays.sum(), fault=fault, suspect=suspect
            )
        return scores

    def metric(self) -> Metric:
        settings = self.settings
        if settings.metric:
            return self.library.metric_of(self.library.find(settings.metric))
        identifier, name = self.names(settings.target_column)
        return Metric(f"{identifier}__metric", name, settings.higher_is)

    def column_source(self, target: Floats, metric: Metric) -> ScoreSource:
        column, stated = self.settings.source_column, self.settings.stated_range
        known = self.library.find(name) if (name := self.known_source(column)) else None
        if isinstance(known, Instrument) and not known.raw_range:
            raise messages.RAW_RANGE_UNKNOWN.refusal(name=known.name)
        range_only = Metric("stated", "the source", "unknown", bounds=stated) if stated else None
        suspect = "what the column holds" + ", or give its range" * (not known)
        scores = self.scores(column, known or range_only, suspect)
        seen = scores[_with_both(scores, target)]
        if isinstance(known, Instrument):
            return _totals(known, column, scores)
        points = lattice(np.r_[seen, stated or ()], _MOST_ROWS)
        rule = (
            f"It is the score in the column {column}, tabled from {points[0]:g} to {points[-1]:g}."
        )
        if known:
            return ScoreSource(known, column, rule, scores, points, smooth=True)
        along = _along(scores, target, metric)
        if (points % 1).any() or np.ptp(points) > _MOST_ROWS:
            own = Metric(*self.names(column), along, bounds=stated)
            return ScoreSource(own, column, rule, scores, points, smooth=True)
        total = Instrument(
            *self.names(column),
            along,
            self.provenance,
            population=self.settings.population,
            total_range=(float(points[0]), float(points[-1])),
        )
        note = messages.RANGE_OBSERVED(low=points[0], high=points[-1])
        return _totals(total, column, scores, () if stated else (note,))

    def item_source(self, target: Floats, metric: Metric) -> ScoreSource:
        responses, settings = self.request.build(), self.settings
        scale, *others = (settings.source,) if settings.source else responses.scales
        if others or scale not in responses.scales:
            raise messages.SCALE_NEEDED.refusal(scales=", ".join(responses.scales))
        part = responses.of_scale(scale)
        found = [*screen(part, part.item_ids), *item_faults(part)]
        if errors := [problem for problem in found if problem.severity == "error"]:
            raise Refusal(*errors)
        sums, scores = np.full((2, target.size), np.nan)
        sums[part.rows] = part.item_scores().sum(axis=1)
        along = _along(sums, target, metric)
        if known := self.known_source(scale):
            rule = library_rule(library_instrument(self.library, known), part, along)
            words = rule_in_words(rule)
            found += library_rule_notes(rule, part)
        else:
            opposed, names = scale in opposed_scales(self.request.choices), self.names(scale)
            rule = new_rule(part, opposed, names, along, self.provenance, settings.population)
            words = sum_in_words(part, opposed)
        scores[part.rows] = rule.raw(part.unmerged)
        notes = (*responses.notes, *found)
        return ScoreSource(
            rule.instrument, scale, words, scores, rule.values, False, rule.cautions, notes
        )


def pair_scores(
    request: ResponseRequest, settings: LinkSettings, library: Library, provenance: Provenance
) -> ScorePairs:
    """Read both scores, or refuse with what stands in the way. `provenance` is a new source's."""
    table, reader = request.table, _Reader(request, settings, library, provenance)
    used = [table.column(name) for name in (settings.target_column, settings.source_column) if name]
    if used[0] in (*used[1:], *(table.find(each.column or each.id) for each in request.choices)):
        raise messages.COLUMN_CHOSEN_TWICE.refusal()
    metric = reader.metric()
    target = reader.scores(settings.target_column, metric, "the column and the metric")
    source = (reader.column_source if settings.source_column else reader.item_source)(
        target, metric
    )
    if source.entry.id == metric.id:
        raise messages.SAME_METRIC.refusal(metric=metric.name)
    both = _with_both(source.scores, target)
    if (
        source.entry.higher_is not in ("unknown", along := _along(source.scores, target, metric))
        and along != "unknown"
    ):
        raise messages.SCORES_BACKWARDS.refusal(
            source=source.entry.name,
            source_way=source.entry.higher_is,
            metric=metric.name,
            metric_way=metric.higher_is,
        )
    rows = np.flatnonzero(both)
    groupings = tuple(read_grouping(table, g, rows, request.missing_codes) for g in request.groups)
    notes = tuple(dict.fromkeys((*table.problems, *source.notes, *_people_notes(request, both))))
    return ScorePairs(source, metric, source.scores[both], target[both], groupings, notes)


def _with_both(source: Floats, target: Floats) -> Flags:
    both = ~np.isnan(source + target)
    if both.sum() < MINIMUM_PEOPLE:
        sources, targets = (int((~np.isnan(each)).sum()) for each in (source, target))
        raise messages.TOO_FEW_PAIRS.refusal(
            sources=sources, targets=targets, both=both.sum(), least=MINIMUM_PEOPLE
        )
    if not min(np.ptp(source[both]), np.ptp(target[both])):
        raise messages.CONSTANT_SCORE.refusal()
    return both


def _along(source: Floats, target: Floats, metric: Metric) -> HigherIs:
    """What a higher source score means, by the way it runs with the target."""
    both = _with_both(source, target)
    rises = correlation(source[both], target[both]) > 0
    return metric.higher_is if rises else OPPOSITE[metric.higher_is]


def _totals(
    instrument: Instrument, column: str, scores: Floats, notes: tuple[Problem, ...] = ()
) -> ScoreSource:
    low, high = instrument.raw_range or (0, 0)
    rule = RawRule(instrument, False, tuple(range(len(instrument.items))))
    points = rule.values if instrument.items else np.arange(low, high + 1)
    words = f"It is the total in the column {column}, which runs from {low:g} to {high:g}."
    return ScoreSource(instrument, column, words, scores, points, notes=notes)


def _strays(scores: Floats, of: Instrument | Metric | None) -> tuple[Flags, str]:
    """The scores that cannot be what they are said to be, and how they fail."""
    is_t_score = isinstance(of, Metric) and of.is_t_score
    bounds = of.raw_range if isinstance(of, Instrument) else of.bounds if of else None
    known = scores[~np.isnan(scores)]
    if of and is_t_score:
        bounds = bounds or _T_SCORES
        is_low = known.size > 0 and np.median(known) < _LEAST_T_SCORE_MEAN
        # The codes for no answer, 0 and 99 among them, lie within the bounds.
        strays = (scores <= bounds[0]) | (scores >= bounds[1] - 1) | (is_low & ~np.isnan(scores))
        return strays, f"cannot be on {of.name}"
    if of and bounds:
        strays = (scores < bounds[0] - ON_ROW) | (scores > bounds[1] + ON_ROW)
        is_whole = isinstance(of, Instrument) and of.rule.kind == "sum"
        what = (
            f"are not {'whole ' * is_whole}scores of {of.name}, from {bounds[0]:g} to {bounds[1]:g}"
        )
        return strays | (is_whole & (scores % 1 > 0)), what
    return np.isin(scores, _set_apart(np.unique(known))), "lie far from all others, as codes do"


def _set_apart(distinct: Floats) -> Floats:
    """Up to three values at one end: beyond a gap of half the others' range, or alone below 0."""
    for count in (3, 2, 1) if distinct.size > 8 else ():
        top, bottom = distinct[-count:], distinct[:count]
        if top[0] - distinct[-count - 1] > np.ptp(distinct[:-count]) / 2:
            return top
        gap = distinct[count] - bottom[-1]
        if gap > np.ptp(distinct[count:]) / 2 or bottom[-1] < 0 <= distinct[count]:
            return bottom
    return distinct[:0]


def _people_notes(request: ResponseRequest, both: Flags) -> Iterator[Problem]:
    table = request.table
    if lacking := int((~both).sum()):
        yield messages.ONE_SCORE(count=lacking)
    if table.key_columns and not request.choices:
        ids = table.column(table.key_columns[0])
        given = ids.indices[both & (np.array(ids.texts) != "")[ids.indices]]
        if repeats := given.size - np.unique(given).size:
            yield messages.REPEATED_PEOPLE(count=repeats)
