"""A crosswalk's columns as a reader sees them: on screen, on paper and in a workbook."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from engine.arithmetic.assumed_errors import assumed_source_errors
from engine.arithmetic.calculation import extrapolation_warnings
from engine.arithmetic.crosswalk import Crosswalk
from engine.arithmetic.scores import Scores
from engine.arrays import Flags, Floats
from engine.library.routes import Route
from engine.reading.coded_columns import coded_column, joined_column
from engine.reading.table import Column
from engine.reports.crosswalk.names import column_headers
from engine.reports.descriptions import caution_lines, input_name, span
from engine.writers.columns import column_decimals
from engine.writers.document import ResultTable
from engine.writers.text import SCORE_DECIMALS, Value, number_text

_EXTRAPOLATION = "Extrapolation."
_SIGNS = "†‡§¶"


class MarkedNotes(NamedTuple):
    common: list[str]  # what is said of every row
    marks: list[str]  # each row's footnote signs
    footnotes: list[str]


def marked_notes(crosswalk: Crosswalk) -> MarkedNotes:
    """Each note once, as on paper and on screen."""
    link = crosswalk.route.link
    said = {each.text: _rows_saying(crosswalk, [each.text]) for each in crosswalk.notes.remarks()}
    warnings = zip(("scores", "results"), extrapolation_warnings(link), strict=True) if link else ()
    beyond = [(end, said.pop(text), ends) for end, (text, ends) in warnings if text in said]
    footnotes = []
    if beyond:
        own = "T-scores" if crosswalk.route.source_metric.is_t_score else "scores"
        names = {"scores": f"source {own}", "results": "results"}
        studied = " and ".join(f"{names[end]} from {span(*ends)}" for end, _, ends in beyond)
        text = f"Beyond the range studied ({studied}), so the result is less certain."
        footnotes.append(("*", text, np.any([rows for _, rows, _ in beyond], axis=0)))
    some = [(text, rows) for text, rows in said.items() if not rows.all()]
    for number, (text, rows) in enumerate(some):
        footnotes.append((_SIGNS[number % len(_SIGNS)] * (1 + number // len(_SIGNS)), text, rows))
    return MarkedNotes(
        [text for text, rows in said.items() if rows.all()],
        [
            "".join(sign for sign, _, rows in footnotes if rows[row])
            for row in range(len(crosswalk.inputs))
        ],
        [f"{sign} {text}" for sign, text, _ in footnotes],
    )


def split_notes(crosswalk: Crosswalk) -> tuple[list[str], Column]:
    """What can be said once for the whole table, and each row's note without it.

    That is a remark on every row, and the reason why some rows are extrapolated.
    """
    notes, link = crosswalk.notes, crosswalk.route.link
    remarks = [remark.text for remark in notes.remarks()]
    common = [text for text in remarks if _rows_saying(crosswalk, [text]).all()]
    warnings = [text for text, _ in extrapolation_warnings(link)] if link else []
    explained = [text for text in warnings if text in remarks and text not in common]
    own = notes.column(lambda remark: remark.text not in (*common, *explained))
    marked = _rows_saying(crosswalk, explained).astype(np.int8)
    marks = coded_column("note", ["", _EXTRAPOLATION], marked)
    return [*common, *explained], joined_column(own, marks)


def _rows_saying(crosswalk: Crosswalk, texts: Sequence[str]) -> Flags:
    return crosswalk.notes.rows_with(lambda remark: remark.text in texts)


def crosswalk_table(crosswalk: Crosswalk, *, for_programs: bool = False) -> ResultTable:
    """A sheet's table: the telling columns, headed with the two scales' names.

    `for_programs` adds the columns of the CSV file, hidden, under names that never change.
    """
    own_notes = {"note": split_notes(crosswalk)[1]}
    hidden = crosswalk.output_columns() | own_notes if for_programs else {}
    return _table(crosswalk, telling_columns(crosswalk), hidden)


def screen_table(crosswalk: Crosswalk) -> ResultTable:
    """The answer stands beside the score to look up, and a note is only its footnote's sign."""
    telling = telling_columns(crosswalk)
    order = (next(iter(telling)), "score", "se", "ci_low", "ci_high", "source_score")
    shown = {name: telling[name] for name in order if name in telling}
    if any(marks := marked_notes(crosswalk).marks):
        shown["note"] = coded_column("note", marks, np.arange(len(marks)))
    route = crosswalk.route
    is_no_sum = route.instrument and not route.whole_inputs
    return _table(crosswalk, shown, {}, input_name(route) if is_no_sum else "")


def _table(
    crosswalk: Crosswalk,
    shown: Mapping[str, Column | Floats],
    hidden: Mapping[str, Column | Floats],
    raw_header: str = "",
) -> ResultTable:
    """Rows with a warning are flagged."""
    headers, statuses = column_headers(crosswalk.route), crosswalk.scores.status.cells()
    headers["raw_score"] = raw_header or headers["raw_score"]
    return ResultTable(
        "",
        [*((headers[name], shown_decimals(crosswalk, name)) for name in shown), *_decimals(hidden)],
        table_rows([*shown.values(), *hidden.values()]),
        flagged=frozenset(row for row, status in enumerate(statuses) if status != "ok"),
        hidden=len(hidden),
    )


def shown_decimals(crosswalk: Crosswalk, column: str = "score") -> int:
    """A T-score and its errors have one, as in the manuals. What is looked up is shown in full."""
    route, name = crosswalk.route, "source_se" if column == "assumed_se" else column
    values = crosswalk.output_columns()[name]
    if isinstance(values, Column):
        return 0
    if name == ("raw_score" if route.instrument else "source_score"):
        return column_decimals(values, exact=True)
    metric = route.source_metric if name.startswith("source") else route.target_metric
    if name == "score" and not metric.is_t_score and _are_whole(values):
        return 0
    return 1 if metric.is_t_score else column_decimals(values)


def result_decimals(crosswalk: Crosswalk) -> int:
    """For one result, which may lie between two rows of whole numbers."""
    return shown_decimals(crosswalk) or SCORE_DECIMALS


def _are_whole(values: Floats) -> bool:
    return column_decimals(values, exact=True) == 0


def crosswalk_cautions(crosswalk: Crosswalk) -> list[str]:
    return [*caution_lines(crosswalk.route), *split_notes(crosswalk)[0]]


def telling_columns(crosswalk: Crosswalk) -> dict[str, Column | Floats]:
    """The output columns and the assumed SE, without those that are empty or repeat another."""
    route = crosswalk.route
    columns = crosswalk.output_columns() | {"note": split_notes(crosswalk)[1]}
    columns["assumed_se"] = assumed_source_errors(route, crosswalk.scores)
    if route.instrument and not (route.table and route.link and not route.links_raw_score):
        del columns["source_score"], columns["source_se"]
    ordered = (name for name in column_headers(route) if name in columns)
    return {name: columns[name] for name in ordered if not _is_empty(columns[name])}


def result_sentence(crosswalk: Crosswalk, scores: Scores) -> str:
    """The one row of `scores` in words, with as many decimals as the crosswalk has."""
    is_whole = _are_whole(np.concatenate([scores.score, scores.se, scores.ci_low, scores.ci_high]))
    decimals = shown_decimals(crosswalk) if is_whole else result_decimals(crosswalk)
    score = number_text(scores.score[0], decimals)
    errors = errors_text(crosswalk.route, scores, decimals)
    return f"Result: {score}{errors}" if score else "No result."


def errors_text(route: Route, scores: Scores, decimals: int) -> str:
    """The first row's SE and interval in brackets, to follow its score; "" if it has neither."""
    se, low, high = (
        number_text(values[0], decimals) for values in (scores.se, scores.ci_low, scores.ci_high)
    )
    is_assumed = np.isfinite(assumed_source_errors(route, scores)[0])
    errors = [f"SE {se}, partly assumed" if is_assumed else f"SE {se}"] * bool(se)
    errors += [f"95% interval {low} to {high}"] * bool(low)
    return f" ({', '.join(errors)})" if errors else ""


def _is_empty(values: Column | Floats) -> bool:
    return not (any(values.texts) if isinstance(values, Column) else np.isfinite(values).any())


def table_rows(columns: Iterable[Column | Floats]) -> list[Sequence[Value]]:
    cells: list[Sequence[Value]] = [
        values.cells() if isinstance(values, Column) else values.round(10).tolist()
        for values in columns
    ]
    return list(zip(*cells, strict=True))


def _decimals(columns: Mapping[str, Column | Floats]) -> list[tuple[str, int]]:
    """The first column is what is looked up, and is shown in full."""
    return [
        (header, 0 if isinstance(values, Column) else column_decimals(values, exact=position == 0))
        for position, (header, values) in enumerate(columns.items())
    ]
