"""The workbook sheets of groups, change and plausible values, headed in words."""

from collections.abc import Sequence

import numpy as np

from engine.arithmetic.columns import ResultColumn
from engine.reports.cohort.change import (
    CHANGE_COLUMNS,
    change_columns,
    form_change_paragraphs,
    order_sentence,
)
from engine.reports.cohort.group_plot import mean_lines
from engine.reports.cohort.groups import GroupTable, group_table, over_visits, usual_series
from engine.reports.cohort.guides import bands_sentence, meaningful_changes
from engine.reports.cohort.plausible import PLAUSIBLE_COLUMNS, plausible_columns
from engine.reports.cohort.tables import Columns, headed_fields
from engine.reports.descriptions import metric_heading
from engine.study.change import changes
from engine.study.plausible import DEFAULT_DRAWS, DEFAULT_SEED
from engine.study.study import Study
from engine.writers.charts import add_means_chart, start_page
from engine.writers.text import Value
from engine.writers.workbook import SheetWriter, Workbook

_MOST_PAIRS_UNASKED = 50_000
_TWO_ON_A_PAGE = 5  # visits
_CHANGE_EXPLAINED = (
    "A change is reliable when it is larger than 1.96 times its SE. Error alone does that at most "
    "about one time in twenty. Reliable is not the same as important, and a change that is not "
    "reliable may still be real."
)


def add_meaning_sheets(book: Workbook, study: Study) -> None:
    """For a study's own workbook: groups and change, where it has visits, arms or sites."""
    table = over_visits(study, usual_series(study))
    if table.by and len(np.unique(study.people[study.scored])) > 1:
        _add_groups(book, table)
    pairs = sum(len(changes(study, each).change) for each in study.metrics)
    if 0 < pairs <= _MOST_PAIRS_UNASKED:
        add_change_sheets(book, study)
    elif pairs:
        sheet = _add_change_guide(book, study)
        sheet.heading("Each person's change")
        sheet.paragraph("There are too many for this workbook. Save the change layout to get them.")


def add_groups_sheets(book: Workbook, study: Study, by: Sequence[str]) -> None:
    _add_groups(book, group_table(study, by))


def _add_groups(book: Workbook, table: GroupTable) -> None:
    study = table.study
    _add_table(book, study, "Groups", table.columns(named=True), table.declared)
    sheet = book.sheet("Group charts" if table.by else "Reading the groups")
    sheet.title("Groups")
    sheet.paragraph(table.explanation)
    _add_form_change(sheet, study)
    bands = [(each.metric.label, bands_sentence(each.metric)) for each in table.metrics]
    if any(text for _, text in bands):
        sheet.heading("Published bands")
        sheet.facts(pair for pair in bands if pair[1])
    if table.by:
        _add_charts(sheet, table)


def add_change_sheets(book: Workbook, study: Study) -> None:
    """Each person's changes, and what they come to."""
    _add_table(book, study, "Change", change_columns(study, named=True), CHANGE_COLUMNS)
    _add_change_guide(book, study)


def _add_change_guide(book: Workbook, study: Study) -> SheetWriter:
    sheet = book.sheet("Reading the change")
    sheet.title("Change between visits")
    sheet.paragraph(_CHANGE_EXPLAINED)
    sheet.paragraph(order_sentence(study))
    sheet.table(*change_counts(study))
    _add_form_change(sheet, study)
    guides = [(each.metric.label, meaningful_changes(each.metric)) for each in study.metrics]
    if any(texts for _, texts in guides):
        sheet.heading("Published guides to meaningful change, for groups")
        sheet.facts((name, "\n".join(texts)) for name, texts in guides if texts)
    return sheet


def add_plausible_sheet(
    book: Workbook, study: Study, draws: int = DEFAULT_DRAWS, seed: int = DEFAULT_SEED
) -> None:
    columns = plausible_columns(study, draws, seed, named=True)
    _add_table(
        book, study, "Plausible values", columns, PLAUSIBLE_COLUMNS, f"{draws} draws, seed {seed}"
    )


def change_counts(study: Study) -> tuple[list[str], list[list[Value]]]:
    """Headers and rows: for each metric, within a form and across a change of form."""
    rows: list[list[Value]] = []
    for found in (changes(study, each) for each in study.metrics):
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
                    ]
                )
    counts = ["Reliably higher", "Reliably lower", "No SE", "SE partly assumed"]
    return ["Scale", "Form", "Pairs of visits", "Mean change", *counts], rows


def _add_table(
    book: Workbook,
    study: Study,
    name: str,
    columns: Columns,
    declared: Sequence[ResultColumn],
    footer: str = "",
) -> None:
    fields = headed_fields(study, columns, declared)
    filled = [each for each in fields if any(each.texts)]
    book.long_sheet(name, filled or fields, compact=True, footer=footer)


def _add_form_change(sheet: SheetWriter, study: Study) -> None:
    if paragraphs := form_change_paragraphs(study):
        sheet.heading("At the change of form")
        for text in paragraphs:
            sheet.paragraph(text)


def _add_charts(sheet: SheetWriter, table: GroupTable) -> None:
    drawable = filter(None, (mean_lines(table, each) for each in table.metrics))
    for number, lines in enumerate(drawable):
        name = metric_heading(lines.groups.metric)
        if not number % 2 or len(lines.places) > _TWO_ON_A_PAGE:
            start_page(sheet)
        sheet.heading(name)
        sheet.paragraph(lines.caption)
        figures = np.stack([lines.mean, lines.half_width], axis=1).reshape(-1, len(lines.places))
        rows = sheet.table(
            [lines.across, *(text for each in lines.series for text in (each, "±"))],
            [[place, *row] for place, row in zip(lines.places, figures.T.tolist(), strict=True)],
        )
        add_means_chart(sheet, rows, lines.series, name, joined=lines.is_over_time)
