"""Measures that concern only some rows, as where each row names the form it was taken with."""

from dataclasses import replace as replace_field

import numpy as np
from msgspec.structs import replace

from engine.answers.cells import Pick
from engine.library.library import Library
from engine.library.routes import Route
from engine.planning.measure_plan import Choice, Question
from engine.problems import Place, Problem
from engine.reading.coded_columns import coded_column
from engine.reading.table import Column, Table
from engine.recipes.recipe import Measure, RowFilter, confirm
from engine.recognition.recognising import form_column, rows_of


def column_picker(table: Table, only: RowFilter | None) -> Pick:
    if only is None:
        return table.column
    by = table.column(only.column)
    wanted = {value.strip().casefold() for value in only.values}
    rows = np.array([text.casefold() in wanted for text in by.texts], dtype=bool)[by.indices]

    def pick(name: str) -> Column:
        column = table.column(name)
        kept = coded_column(name, ["", *column.texts], np.where(rows, column.indices + 1, 0))
        return replace_field(column, texts=kept.texts, indices=kept.indices)

    return pick


def with_own_rows(table: Table, library: Library, route: Route, measure: Measure) -> Measure:
    """Keep to the rows whose form is on the source's metric, where the file has others too."""
    forms = form_column(table, library)
    # Two forms on one metric share their T-scores, but not their totals.
    if forms is None or measure.only_rows or route.instrument or not measure.column:
        return measure
    rows = rows_of(table, library, measure.source)
    own = tuple(text for text, is_own in rows.items() if is_own)
    if not own or len(own) == len(forms.texts):
        return measure
    return replace(measure, only_rows=RowFilter(forms.name, own))


def row_question(table: Table, library: Library, route: Route, measure: Measure) -> Question | None:
    """Ask before scores of other forms would be converted as if they were the source's."""
    if only := measure.only_rows:
        by = column_picker(table, only)(only.column)
        if any(by.texts) or "" in only.values:
            return None
        message = f"No row holds {' or '.join(only.values)}. Choose other rows."
        return Question(Problem("no_rows_chosen", message, Place(table.sheet, None, by.name)))
    forms, code = form_column(table, library), "rows_of_other_forms"
    if forms is None or not measure.column or code in measure.confirmed:
        return None
    rows = rows_of(table, library, measure.source)
    titles = list(rows)
    # One title that says nothing of its form is no evidence; several that differ are.
    if all(rows.values()) or list(rows.values()) == [None]:
        return None
    wanted = route.instrument.full_name if route.instrument else f"a form of {route.source.name}"
    problem = Problem(
        code,
        f"Not every row here names {wanted}. Choose the rows to convert, or "
        "another source. Pediatric GenPop v3.0 scores are on another metric and have no link.",
        Place(table.sheet, None, forms.name),
        option=f'--only "{forms.name}=VALUE"',
    )
    choices = [
        Choice(f'Only "{title}"', replace(measure, only_rows=RowFilter(forms.name, (title,))))
        for title in titles[:12]
        if len(titles) > 1 and rows[title] is not False
    ]
    return Question(problem, (*choices, Choice("Convert every row", confirm(measure, code))))
