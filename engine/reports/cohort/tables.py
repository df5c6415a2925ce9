"""What the tables of groups, change and plausible values have in common."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from engine.arithmetic.columns import ResultColumn
from engine.arrays import Floats, Integers
from engine.library.instruments import Metric
from engine.reading.coded_columns import coded_column
from engine.reading.table import Column
from engine.reports.descriptions import metric_heading
from engine.study.rows import taken_texts
from engine.study.study import Study
from engine.study.table import given_headings, named_apart
from engine.writers.columns import Field, column_decimals, number_field, text_field
from engine.writers.text import number_text

Columns = dict[str, Column | Floats]

METRIC = ResultColumn("metric", "Scale", "The ID of the metric that the numbers are on.")


def metric_column(metrics: Sequence[Metric], counts: Iterable[int], *, named: bool) -> Column:
    names = [metric_heading(each) if named else each.id for each in metrics]
    return coded_column(METRIC.name, names, np.repeat(np.arange(len(names)), list(counts)))


def file_columns(columns: Iterable[Column], rows: Integers, taken: Iterable[str]) -> Columns:
    """Columns of the user's at `rows`, under names that none of ours has."""
    named = named_apart(columns, set(taken))
    return {name: taken_texts(column, rows) for name, column in named.items()}


def person_column(study: Study) -> Column:
    """The ID; without one, the row of the file."""
    if study.person:
        return study.person
    numbers = study.file_row_numbers[:: len(study.rows.visits)]
    return Column("row", [str(each) for each in numbers.tolist()], study.people)


def leading_id(study: Study) -> Column:
    """The column that leads a table. Where the person is another, that one is added at the end."""
    return (
        study.key_columns[0]
        if study.person in study.added and study.file.id_columns
        else person_column(study)
    )


def one_metric(study: Study, metric_id: str) -> Study:
    """The study with only that metric's scores."""
    return replace(study, metrics=tuple(e for e in study.metrics if e.metric.id == metric_id))


def in_words(study: Study, columns: Columns, declared: Iterable[ResultColumn]) -> Columns:
    """The columns under their headings. A user's column that has another's heading gives way."""
    headings = given_headings(study) | {each.name: each.heading for each in declared}
    taken = {headings[name] for name in columns if name in headings}
    return {
        headings.get(name) or (f"{name} (file)" if name in taken else name): values
        for name, values in columns.items()
    }


def headed_fields(study: Study, columns: Columns, declared: Sequence[ResultColumn]) -> list[Field]:
    """For a workbook: the columns headed in words."""
    counts = {each.heading for each in declared if each.exact}
    return [
        text_field(heading, values)
        if isinstance(values, Column)
        else number_field(heading, values, None if heading in counts else column_decimals(values))
        for heading, values in in_words(study, columns, declared).items()
    ]


def amount_text(metric: Metric, value: float, *, signed: bool = False) -> str:
    """A score or a difference in a sentence: to one decimal, or to two on a short scale."""
    is_short = metric.bounds is not None and metric.bounds[1] - metric.bounds[0] <= 10
    text = number_text(abs(value), 2 if is_short else 1)
    sign = "" if not float(text) else "−" if value < 0 else "+" * signed
    return sign + text
