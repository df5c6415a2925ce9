"""The measures that selected columns make, once the user has said what they are."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from engine.answers.codes import codes_text, usual_codes
from engine.library.instruments import AdaptiveTest, Instrument
from engine.library.library import Library
from engine.library.questionnaires import Questionnaire
from engine.planning.proposal import measure_of, scales_on
from engine.planning.questions.versions import as_version, other_versions
from engine.reading.table import Table
from engine.recipes.recipe import Measure, RowFilter
from engine.recognition.evidence.gathering import evidence_of
from engine.recognition.findings import Finding
from engine.recognition.recognising import (
    blocks_of,
    candidates_for,
    doubts,
    findings_as,
    findings_of,
    se_column,
)
from engine.recognition.visit_words import visit_words

_MOST_COLUMNS_WEIGHED = 400


@dataclass(frozen=True)
class SelectionMeaning:
    label: str
    measures: tuple[Measure, ...]  # one without columns where the user must give them one by one


@dataclass(frozen=True)
class ScoreColumn:
    name: str
    subject: tuple[str, ...]  # the words of its name that are not its visit's
    visit: str
    se_column: str


def score_columns(table: Table, library: Library, names: Sequence[str]) -> list[ScoreColumn]:
    """The selected columns that are not another's SE, each with the visit in its name."""
    evidence, found = evidence_of(table, library), []
    for name in _without_errors(table, library, names):
        column = table.column(name)
        marks = evidence.column_title(column).marks
        visit = evidence.visit_heading(column) or " ".join(m.text for m in marks if m.visit)
        subject = _words(name.casefold())
        for word in _words(visit.casefold()):
            if word in subject:
                subject.remove(word)
        found.append(ScoreColumn(name, tuple(subject), visit, se_column(table, library, name)))
    return found


def picked_measure(library: Library, offer: Finding, reading: Finding) -> Measure:
    """To pick one version of a total among an offer's rivals is to say which codes it adds up."""
    measure, form = measure_of(reading), library.instruments.get(reading.source)
    shown = {each.source for each in (offer, *offer.rivals)}
    if form and measure.column and any(each.id in shown for each in other_versions(library, form)):
        return as_version(measure, form, codes_text(usual_codes(form)))
    return measure


def visit_label(typed: str, known: Sequence[str]) -> str:
    """The known visit that reads as `typed`, so that "6 Months" joins "6_months"; or a new one."""
    words = visit_words(typed.strip()).casefold()
    return next((e for e in known if visit_words(e).casefold() == words), typed.strip())


def first_doubt(table: Table, library: Library, measures: Sequence[Measure]) -> str:
    """What speaks against reading the columns so; "" if nothing does."""
    against = (
        doubt.problem.message
        for each in measures
        if each.columns
        for doubt in doubts(table, library, each.source, each.items or each.columns)
        if doubt.leaves_open or not each.questionnaire  # a profile's numbering is its own
    )
    return next(against, "")


def fitting_sources(table: Table, library: Library, columns: Sequence[str]) -> list[str]:
    """Best first."""
    if len(columns) > _MOST_COLUMNS_WEIGHED:
        return []
    return list(candidates_for(table, library, _without_errors(table, library, columns)))


def readings(
    table: Table,
    library: Library,
    source_id: str,
    columns: Sequence[str],
    earlier: Sequence[Measure],
) -> list[SelectionMeaning]:
    """The ways in which `columns` can hold the source, the likeliest first.

    `earlier` are the measures that these columns have been until now.
    """
    if profile := library.questionnaires.get(source_id):
        return _of_profile(table, library, profile, columns, earlier)
    source = library.find(source_id)
    scores = _scores(table, library, source_id, columns, earlier)
    if not isinstance(source, Instrument):
        return [SelectionMeaning("Finished scores", scores or (Measure(source_id),))]
    totals = tuple(replace(each, se_column="") for each in scores)
    as_totals = [SelectionMeaning("Totals", totals)] if totals else []
    if not source.items:
        return as_totals or [SelectionMeaning("Totals", (Measure(source_id),))]
    answers = _answers(table, library, source, columns, earlier)
    one_by_one = SelectionMeaning("Answers: choose each item's column next", (Measure(source_id),))
    if (
        len(columns) == 1
        or (earlier and earlier[0].column)
        or 0 < 2 * len(columns) < len(source.items)
    ):
        return [*answers, *as_totals, one_by_one]
    return [*answers, one_by_one, *as_totals]


def _named_sets(
    table: Table, library: Library, source_id: str, columns: Sequence[str]
) -> tuple[Measure, ...]:
    """Where names say which column is which item, and nothing speaks against it.

    An adaptive test's items lie scattered, so some of them stand for all.
    """
    chosen, is_test = set(columns), isinstance(library.find(source_id), AdaptiveTest)
    return tuple(
        measure_of(each)
        for each in findings_of(table, library, source_id)
        if each.kind == "answers"
        and (any if is_test else all)(name in chosen for name in each.columns if name)
        and not any(doubt.stops for doubt in doubts(table, library, source_id, each.columns))
    )


def _answers(
    table: Table,
    library: Library,
    form: Instrument,
    columns: Sequence[str],
    earlier: Sequence[Measure],
) -> list[SelectionMeaning]:
    if named := _named_sets(table, library, form.id, columns):
        return [SelectionMeaning("Answers, matched to the items by name", named)]
    if ranked := _as_ranked(table, library, form.id, columns, earlier):
        return ranked
    sets = [Measure(form.id, items=e.items, visit=e.visit, only_rows=e.only_rows) for e in earlier]
    sets = sets or [Measure(form.id, items=tuple(columns))]
    if all(len(each.items) == len(form.items) for each in sets):
        return [SelectionMeaning("Answers, in the order of the form", tuple(sets))]
    return []


def _as_ranked(
    table: Table, library: Library, source: str, columns: Sequence[str], earlier: Sequence[Measure]
) -> list[SelectionMeaning]:
    """Each visit's columns as recognition would read them, without any unscored questions."""
    measures: list[Measure] = []
    sittings: dict[tuple[str, RowFilter | None], list[str]] = {}
    for each in earlier or [Measure("", items=(*columns,))]:
        sittings.setdefault((each.visit, each.only_rows), []).extend(each.columns)
    for (visit, rows), own in sittings.items():
        whole = (
            b.columns for b in blocks_of(table, library) if earlier and own and own[0] in b.columns
        )
        tried = (
            findings_as(table, library, each, source) for each in (own, *whole) if len(each) > 1
        )
        if not (found := next(filter(None, tried), None)):
            return []
        measures += (replace(measure_of(each), visit=visit, only_rows=rows) for each in found)
    return [SelectionMeaning("Answers, in the order of the form", tuple(measures))]


def _of_profile(
    table: Table,
    library: Library,
    profile: Questionnaire,
    columns: Sequence[str],
    earlier: Sequence[Measure],
) -> list[SelectionMeaning]:
    scales = [_named_sets(table, library, scale, columns) for scale in profile.scales]
    if all(scales):
        named = tuple(replace(e, questionnaire=profile.id) for scale in scales for e in scale)
        return [SelectionMeaning("Answers, matched to the items by name", named)]
    if ranked := _as_ranked(table, library, profile.id, columns, earlier):
        return ranked
    if len(columns) != len(library.page(profile)):
        return []
    return [
        SelectionMeaning("Answers, in the order of the form", scales_on(library, profile, columns))
    ]


def _without_errors(table: Table, library: Library, columns: Sequence[str]) -> list[str]:
    errors = {se_column(table, library, name) for name in columns}
    return [name for name in columns if name not in errors]


def _scores(
    table: Table, library: Library, source: str, columns: Sequence[str], earlier: Sequence[Measure]
) -> tuple[Measure, ...]:
    if earlier and all(each.column for each in earlier):
        return tuple(
            Measure(
                source,
                column=e.column,
                se_column=e.se_column if e.source else se_column(table, library, e.column),
                visit=e.visit,
                only_rows=e.only_rows,
            )
            for e in earlier
        )
    names = _without_errors(table, library, columns[:_MOST_COLUMNS_WEIGHED])
    return tuple(
        Measure(source, column=name, se_column=se_column(table, library, name), visit=visit)
        for name, visit in zip(names, _visits(table, names), strict=True)
    )


def _visits(table: Table, names: Sequence[str]) -> list[str]:
    """What tells the columns apart: their headings, or the words that their names do not share."""
    if len(names) < 2:
        return [""] * len(names)
    words = [_words(name) for name in names]
    shared = set(words[0]).intersection(*words)
    own = [" ".join(word for word in each if word not in shared) for each in words]
    for labels in ([table.column(name).group for name in names], own):
        if all(labels) and len(set(labels)) == len(names):
            return labels
    return list(names)


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", name)
