"""The crosswalk workbook, for someone who does not have the program."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.arithmetic.crosswalk import Crosswalk
from engine.reports.crosswalk.names import column_headers, crosswalk_title
from engine.reports.crosswalk.sheet import crosswalk_sheet
from engine.reports.crosswalk.table import crosswalk_cautions, crosswalk_table
from engine.reports.descriptions import (
    MARKS_AND_TERMS,
    caution_facts,
    page_footer,
    program_facts,
    route_facts,
    source_facts,
    span,
)
from engine.writers.document import (
    AnyBlock,
    Chart,
    Document,
    Facts,
    Heading,
    Paragraph,
    ResultTable,
    Section,
    Title,
)
from engine.writers.text import Value, number_text

# A metric that spans fewer points than this, as the HAQ does, is not rounded to whole ones.
_NARROW = 15


def crosswalk_workbook(
    crosswalk: Crosswalk, others: Sequence[Crosswalk] = (), back: Crosswalk | None = None
) -> Document:
    """`others` are other instruments' crosswalks onto the same metric; `back` is the way back."""
    from engine.reports.crosswalk.lookup_sheet import lookup_sheets

    table = crosswalk_table(crosswalk, for_programs=True)
    sections = [
        crosswalk_sheet(crosswalk, "Crosswalk", table=table),
        *lookup_sheets(crosswalk, table),
        _chart(crosswalk, table),
        *([_side_by_side([crosswalk, *others])] if others else []),
        *map(crosswalk_sheet, others),
        sources_sheet([crosswalk, *others, *filter(None, [back])]),
    ]
    if back:
        table = crosswalk_table(back, for_programs=True)
        sections.append(crosswalk_sheet(back, "Crosswalk back", table=table))
        sections += [replace(each, name=f"{each.name} back") for each in lookup_sheets(back, table)]
    return Document(crosswalk_title(crosswalk.route), sections)


def sources_sheet(crosswalks: Sequence[Crosswalk]) -> Section:
    title = "About this crosswalk" if len(crosswalks) == 1 else "About these crosswalks"
    blocks: list[AnyBlock] = [Title(title), Facts(program_facts())]
    for route in (each.route for each in crosswalks):
        facts = Facts([*route_facts(route), *caution_facts(route), *source_facts(route)])
        blocks += [Heading(crosswalk_title(route)), facts]
    return Section("About", [*blocks, *MARKS_AND_TERMS])


def _chart(crosswalk: Crosswalk, table: ResultTable) -> Section:
    route, headers = crosswalk.route, column_headers(crosswalk.route)
    names = {
        "score": headers["score"],
        "ci_low": "95% interval, low",
        "ci_high": "95% interval, high",
    }
    curves = [
        (name, table.headers.index(headers[column]))
        for column, name in names.items()
        if headers[column] in table.headers
    ]
    blocks: list[AnyBlock] = [
        Title(crosswalk_title(route)),
        *map(Paragraph, crosswalk_cautions(crosswalk)),
        Chart("curves", table, curves, route.target_metric.name),
    ]
    return Section("Chart", blocks, footer=page_footer(route))


def _side_by_side(crosswalks: Sequence[Crosswalk]) -> Section:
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
    headers = [metric.name, *(each.route.source.full_name for each in crosswalks)]
    rows = [[result, *map(_scores_cell, giving[result])] for result in sorted(giving)]
    table = ResultTable("", [(header, None) for header in headers], rows, centred=True)
    paragraphs = [
        "Find a raw score under its instrument, and read the result in the first column"
        + (", where it is rounded to a whole point." if decimals == 0 else ".")
        + " Each instrument's own sheet has its exact figures, errors and cautions.",
        "Do not read across from one instrument to another: nobody has validated that.",
        "\n".join(
            f"{each.route.source.full_name}. {page_footer(each.route)}" for each in crosswalks
        ),
    ]
    aside = (title, "\n\n".join(paragraphs))
    return Section("Side by side", [table], title=title, landscape=True, aside=aside)


def _scores_cell(scores: Sequence[float]) -> Value:
    if len(scores) > 1:
        return span(scores[0], scores[-1])
    return scores[0] if scores else None
