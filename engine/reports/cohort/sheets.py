"""The workbook sheets of groups, change and plausible values, headed in words."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.arithmetic.columns import ResultColumn
from engine.reports.cohort.change import (
    CHANGE_COLUMNS,
    change_columns,
    form_change_paragraphs,
    order_sentence,
)
from engine.reports.cohort.group_plot import mean_lines
from engine.reports.cohort.groups import ESTIMATES_KEY, GroupTable, over_visits, usual_series
from engine.reports.cohort.guides import bands_sentence, meaningful_changes
from engine.reports.cohort.plausible import PLAUSIBLE_COLUMNS, plausible_columns
from engine.reports.cohort.tables import Columns, headed_fields
from engine.reports.descriptions import metric_heading
from engine.study.change import changes
from engine.study.study import Study
from engine.writers.document import (
    AnyBlock,
    Chart,
    Facts,
    Gap,
    Heading,
    LongTable,
    Paragraph,
    ResultTable,
    Section,
    Title,
    headed,
)
from engine.writers.text import Value

_MOST_PAIRS_UNASKED = 50_000
_TWO_ON_A_PAGE = 5  # visits
_CHANGE_EXPLAINED = (
    "A change is reliable when it is larger than 1.96 times its SE. Error alone does that at most "
    "about one time in twenty. Reliable is not the same as important, and a change that is not "
    "reliable may still be real."
)


def unasked_sheets(study: Study) -> Iterator[Section]:
    """For a study's own workbook: groups and change, where it has visits, arms or sites."""
    table = over_visits(study, usual_series(study))
    if table.by and len(np.unique(study.people[study.scored])) > 1:
        yield from groups_and_guide(table)
    pairs = sum(len(changes(study, each).change) for each in study.metrics)
    if 0 < pairs <= _MOST_PAIRS_UNASKED:
        yield from change_and_guide(study)
    elif pairs:
        advice = "There are too many for this workbook. Save the change layout to get them."
        yield _change_guide(study, Heading("Each person's change"), Paragraph(advice))


def groups_and_guide(table: GroupTable) -> list[Section]:
    bands = [(each.metric.label, bands_sentence(each.metric)) for each in table.metrics]
    guide: list[AnyBlock] = [
        Title("Groups"),
        Paragraph(table.explanation),
        *_form_change(table.study),
        *headed("Published bands", Facts([(name, text) for name, text in bands if text])),
        *(_charts(table) if table.by else ()),
    ]
    figures = _table(table.study, table.columns(named=True), table.declared)
    # The cells keep their decimals, but an estimate shows none.
    fields = [replace(f, decimals=0) if f.header in table.estimates else f for f in figures.fields]
    footer = ESTIMATES_KEY if table.estimates else ""
    return [
        Section("Groups", [replace(figures, fields=fields)], footer=footer),
        Section("Group charts" if table.by else "Reading the groups", guide),
    ]


def change_and_guide(study: Study) -> list[Section]:
    """Each person's changes, and what they come to."""
    table = _table(study, change_columns(study, named=True), CHANGE_COLUMNS)
    return [Section("Change", [table]), _change_guide(study)]


def _change_guide(study: Study, *closing: AnyBlock) -> Section:
    guides = [(each.metric.label, meaningful_changes(each.metric)) for each in study.metrics]
    published = Facts([(name, "\n".join(texts)) for name, texts in guides if texts])
    blocks: list[AnyBlock] = [
        Title("Change between visits"),
        Paragraph(_CHANGE_EXPLAINED),
        Paragraph(order_sentence(study)),
        _change_counts(study),
        *_form_change(study),
        *headed("Published guides to meaningful change, for groups", published),
        *closing,
    ]
    return Section("Reading the change", blocks)


def plausible_sheet(study: Study, draws: int, seed: int) -> Section:
    table = _table(study, plausible_columns(study, draws, seed, named=True), PLAUSIBLE_COLUMNS)
    return Section("Plausible values", [table], footer=f"{draws} draws, seed {seed}")


def _change_counts(study: Study) -> ResultTable:
    """For each metric, within a form and across a change of form."""
    rows: list[list[Value]] = []
    for found in (changes(study, each) for each in study.metrics):
        has_direction = found.metric.higher_is != "unknown"
        for kind, among in (("Same form", ~found.form_changed), ("Changed", found.form_changed)):
            if among.any():
                reliable = found.change[among & found.reliable]
                rows.append(
                    [
                        metric_heading(found.metric),
                        kind,
                        int(among.sum()),
                        float(found.change[among].mean()),
                        *(int(np.sum(sign * reliable > 0)) for sign in (1, -1)),
                        int(np.sum(among & ~found.judged)),
                        int(np.sum(among & found.assumed)),
                        int(np.sum(among & found.reliably("worse"))) if has_direction else "",
                    ]
                )
    counts = ["Reliably higher", "Reliably lower", "No SE", "SE partly assumed"]
    headers = ["Scale", "Form", "Pairs of visits", "Mean change", *counts, "Reliably worse"]
    return ResultTable("", dict.fromkeys(headers, 2), rows)


def _table(study: Study, columns: Columns, declared: Sequence[ResultColumn]) -> LongTable:
    fields = headed_fields(study, columns, declared)
    return LongTable([each for each in fields if any(each.texts)] or fields, compact=True)


def _form_change(study: Study) -> list[AnyBlock]:
    return headed("At the change of form", *map(Paragraph, form_change_paragraphs(study)))


def _charts(table: GroupTable) -> Iterator[AnyBlock]:
    drawable = filter(None, (mean_lines(table, each) for each in table.metrics))
    for number, lines in enumerate(drawable):
        if not number % 2 or len(lines.places) > _TWO_ON_A_PAGE:
            yield Gap(ends_page=True)  # so that no chart is cut in two on paper
        headers = [lines.across, *(text for each in lines.series for text in (each, "±"))]
        figures = np.stack([lines.mean, lines.half_width], axis=1).reshape(-1, len(lines.places))
        rows = list(zip(lines.places, *figures.tolist(), strict=True))
        name = metric_heading(lines.groups.metric)
        means = ResultTable(name, [(header, 2) for header in headers], rows, lines.caption)
        series = [(each, 1 + 2 * at) for at, each in enumerate(lines.series)]
        yield means
        yield Chart("joined_means" if lines.is_over_time else "means", means, series, name)
