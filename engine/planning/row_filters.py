"""Measures that concern only some rows, as where each row names the form it was taken with."""

from dataclasses import replace as replace_field

import numpy as np
from msgspec.structs import replace

from engine.answers.cells import Pick
from engine.library.library import Library
from engine.library.routes import Route
from engine.reading.coded_columns import coded_column
from engine.reading.table import Column, Table
from engine.recipes.recipe import Measure, RowFilter
from engine.recognition.recognising import form_column, rows_of


def column_picker(table: Table, only: RowFilter | None) -> Pick:
    if only is None:
        return table.column
    rows = only.rows(table)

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
