"""The crosswalk workbook, for someone who does not have the program."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from engine.arithmetic.crosswalk import Crosswalk
from engine.problems import refusal
from engine.reports.crosswalk.lookup_sheet import add_lookup_sheet
from engine.reports.crosswalk.names import column_headers, crosswalk_title
from engine.reports.crosswalk.sheet import CrosswalkSheet, add_crosswalk_sheet
from engine.reports.crosswalk.table import split_notes
from engine.reports.descriptions import (
    caution_facts,
    caution_lines,
    full_name,
    page_footer,
    route_facts,
    source_facts,
    span,
)
from engine.reports.study.about import add_notice, program_facts
from engine.writers.charts import Curve, add_curve_chart
from engine.writers.text import Value, number_text
from engine.writers.workbook import Workbook

# A metric that spans fewer points than this, as the HAQ does, is not rounded to whole ones.
_NARROW = 15


def write_crosswalk_workbook(
    crosswalk: Crosswalk, path: Path, beside: Sequence[Crosswalk] = ()
) -> None:
    route = crosswalk.route
    if any(each.route.target_metric != route.target_metric for each in beside):
        raise refusal("metrics_differ", "Only instruments on one metric can stand side by side.")
    others = [each for each in beside if each.route.source != route.source]
    book = Workbook(crosswalk_title(route))
    table = add_crosswalk_sheet(book, crosswalk, "Crosswalk", for_programs=True)
    add_lookup_sheet(book, crosswalk, table)
    _add_chart(book, crosswalk, table)
    if others:
        _add_side_by_side(book, [crosswalk, *others])
    for each in others:
        add_crosswalk_sheet(book, each)
    add_sources_sheet(book, [crosswalk, *others])
    book.save(path)


def add_sources_sheet(book: Workbook, crosswalks: Sequence[Crosswalk]) -> None:
    about = book.sheet("About")
    about.title("About this crosswalk" if len(crosswalks) == 1 else "About these crosswalks")
    about.facts(program_facts())
    for each in crosswalks:
        about.heading(crosswalk_title(each.route))
        about.facts(route_facts(each.route))
        about.facts(caution_facts(each.route))
        about.facts(source_facts(each.route))
    add_notice(about)


def _add_chart(book: Workbook, crosswalk: Crosswalk, table: CrosswalkSheet) -> None:
    route = crosswalk.route
    sheet = book.sheet("Chart", footer=page_footer(route))
    sheet.title(crosswalk_title(route))
    for text in (*caution_lines(route), *split_notes(crosswalk)[0]):
        sheet.paragraph(text)

    headers = column_headers(route)
    curves = [Curve(headers["score"], table.column("score"))]
    for end in ("low", "high"):
        if f"ci_{end}" in table.headers:
            curves.append(Curve(f"95% interval, {end}", table.column(f"ci_{end}"), True))
    titles = (headers[table.headers[0]], route.target_metric.name)
    add_curve_chart(sheet, table.sheet, table.rows, curves, *titles)


def _add_side_by_side(book: Workbook, crosswalks: Sequence[Crosswalk]) -> None:
    """One row for each result, with the scores on each instrument that give it."""
    metric = crosswalks[0].route.target_metric
    results = np.concatenate([each.scores.score for each in crosswalks])
    decimals = None if np.nanmax(results) - np.nanmin(results) < _NARROW else 0
    giving: dict[float, list[list[float]]] = defaultdict(lambda: [[] for _ in crosswalks])
    for column, each in enumerate(crosswalks):
        for source, result in zip(each.inputs.tolist(), each.scores.score.tolist(), strict=True):
            if text := number_text(result, decimals):
                giving[float(text)][column].append(source)
    title = f"Instruments side by side: {metric.name}"
    sheet = book.sheet("Side by side", landscape=True, header=title)
    sheet.table(
        [metric.name, *(full_name(each.route.source) for each in crosswalks)],
        [[result, *map(_scores_cell, giving[result])] for result in sorted(giving)],
        decimals=None,
        centred=True,
    )
    paragraphs = [
        "Find a raw score under its instrument, and read the result in the first column"
        + (", where it is rounded to a whole point." if decimals == 0 else ".")
        + " Each instrument's own sheet has its exact figures, errors and cautions.",
        "Do not read across from one instrument to another: nobody has validated that.",
        "\n".join(
            f"{full_name(each.route.source)}. {page_footer(each.route)}" for each in crosswalks
        ),
    ]
    sheet.aside(title, "\n\n".join(paragraphs))


def _scores_cell(scores: Sequence[float]) -> Value:
    if len(scores) > 1:
        return span(scores[0], scores[-1])
    return scores[0] if scores else None
