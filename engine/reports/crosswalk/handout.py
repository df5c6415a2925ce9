"""A crosswalk's printed page: the same in a PDF, on a printer and from a workbook."""

from collections.abc import Sequence
from dataclasses import replace
from textwrap import shorten

from engine.arithmetic.crosswalk import Crosswalk, crosses_ages
from engine.library.notice import SHORT_NOTICE
from engine.library.routes import Route
from engine.reports.crosswalk.names import column_headers, crosswalk_title
from engine.reports.crosswalk.table import marked_notes, shown_decimals, telling_columns
from engine.reports.descriptions import (
    caution_facts,
    how_counted,
    input_name,
    input_word,
    line_formula,
    route_facts,
    source_and_status,
)
from engine.writers.document import Document, Lookup, LookupColumn, Paragraph, Section
from engine.writers.text import listed, number_text

_LONGEST_HEADER = 60
_SHORT_TABLE = 10  # rows: its sheet has only one to spare for the words above the table
_FACTS_BELOW = ("Version of the link", "Formula", "Population studied")


def handout(crosswalk: Crosswalk, back: Crosswalk | None = None) -> Document:
    """For a PDF file or a printer. `back` is the way back, on a page of its own."""
    pages = [crosswalk_page(each) for each in (crosswalk, back) if each]
    noticed = [replace(page, below=[*page.below, SHORT_NOTICE[0]]) for page in pages]
    return Document(pages[0].title, [Section(page.title, [page]) for page in noticed])


def crosswalk_page(crosswalk: Crosswalk, remark: str = "", study: str = "") -> Lookup:
    """`remark` says how the table bears on the workbook that holds it."""
    route, facts = crosswalk.route, dict(route_facts(crosswalk.route))
    if route.link and route.link.line:
        facts["Formula"] = line_formula(route.link.line, _formula_input(route))
    common, marks, footnotes = marked_notes(crosswalk)
    columns = _columns(crosswalk, marks)
    reading = [
        f"Find the {input_word(route)} and read the result beside it.",
        how_counted(route),
        _higher_is(route),
        remark,
    ]
    cautions = caution_facts(route)
    above = [Paragraph(" ".join(filter(None, reading)))]
    above += [Paragraph(f"Warning: {text}", "bold") for kind, text in cautions if kind == "Warning"]
    if len(above) > 1 and len(marks) < _SHORT_TABLE:
        above = [Paragraph("\n".join(each.text for each in above), "bold")]
    below = [
        *footnotes,
        *(f"• {text}" for kind, text in cautions if kind != "Warning"),
        *(f"• {text}" for text in common),
        "",
        *(f"{label}: {facts[label]}" for label in _FACTS_BELOW if label in facts),
        *(f"{label}: {text}" for label, text in source_and_status(route)),
        *([f"Study: {study}"] if study else []),
    ]
    has_error = any(name in telling_columns(crosswalk) for name in ("se", "ci_low"))
    return Lookup(crosswalk_title(route), above, columns, below, needed=2 + has_error)


def _columns(crosswalk: Crosswalk, marks: Sequence[str]) -> list[LookupColumn]:
    """The score to look up, the answer, its errors, and last the form's own score."""
    route, scores, telling = crosswalk.route, crosswalk.scores, telling_columns(crosswalk)
    headers, key = _short_headers(route), next(iter(telling))

    def column(name: str) -> LookupColumn:
        cells = getattr(scores, name).round(10).tolist()
        header = shorten(headers[name], _LONGEST_HEADER, placeholder="…")
        return LookupColumn(header, cells, shown_decimals(crosswalk, name), name in (key, "score"))

    columns = [column(key), replace(column("score"), marks=marks)]
    if "se" in telling:
        columns.append(column("se"))
    if "ci_low" in telling:
        places = shown_decimals(crosswalk, "ci_low")
        intervals = [
            " to ".join(filter(None, (number_text(end, places) for end in ends)))
            for ends in zip(scores.ci_low.tolist(), scores.ci_high.tolist(), strict=True)
        ]
        columns.append(LookupColumn("95% interval", intervals))
    if route.instrument and "source_score" in telling:
        columns.append(column("source_score"))
    return columns


def _short_headers(route: Route) -> dict[str, str]:
    """The title has the full names."""
    headers = column_headers(route) | {"raw_score": input_name(route)}
    ends = {"source_score": route.source_metric, "score": route.target_metric}
    for name, metric in ends.items():
        if metric.is_t_score and crosses_ages(route):
            headers[name] = f"{metric.population.capitalize()} T-score"
        elif "T-score" in headers[name] and (route.link is None or route.links_raw_score):
            headers[name] = "T-score"
    return headers


def _formula_input(route: Route) -> str:
    if route.links_raw_score:
        return input_word(route)
    return _short_headers(route)["source_score"] + " (not the raw score)" * bool(route.instrument)


def _higher_is(route: Route) -> str:
    source, result = route.source.higher_is, route.target_metric.higher_is
    if source == result:
        return "" if source == "unknown" else f"Higher is {source}."
    ends = (("the score that you look up", source), ("the result", result))
    return f"Higher is {listed([f'{way} for {end}' for end, way in ends if way != 'unknown'])}."
