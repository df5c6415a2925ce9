"""Planning a measure whose source is a column of scores on a metric, such as T-scores."""

from collections.abc import Iterator
from dataclasses import replace as replace_field

import numpy as np
from msgspec.structs import replace

from engine.answers.cells import Pick, Values, read_numbers
from engine.arrays import Floats
from engine.library.library import Library
from engine.library.provenance import Caution
from engine.library.routes import Route
from engine.planning.forms import messages
from engine.planning.measure_plan import Choice, MeasurePlan, Question
from engine.problems import Place, Problem, Severity
from engine.reading.table import Table
from engine.recipes.recipe import Measure, confirm
from engine.recognition.recognising import findings_of, se_column, t_score_columns

_MOST_OFFERED = 8
_LARGEST_THETA = 6
# Real T-score SEs pass 1.5; SEs on the theta scale stay below 1.
_LARGEST_THETA_SE = 1.0


def plan_scores(
    table: Table, library: Library, route: Route, measure: Measure, pick: Pick
) -> MeasurePlan:
    if measure.items or measure.coding.codes or measure.method:
        raise messages.SOURCE_IS_A_METRIC.refusal(metric=route.source_metric.name)
    if not measure.column:
        return MeasurePlan(
            measure, route, None, questions=(_which_column(table, library, route, measure),)
        )
    missing = measure.coding.missing
    values = read_numbers(pick(measure.column), missing, *route.input_range)
    errors = None
    if measure.se_column:
        errors = read_numbers(pick(measure.se_column), missing, 0, 5 * route.source_metric.unit)
    questions = _questions(table, library, route, measure, values, errors)
    summary = "Scores as given, " + ("with their SEs." if errors else "without SEs.")
    return MeasurePlan(
        measure,
        route,
        None,
        columns_used=tuple(each.column.name for each in (values, errors) if each),
        coding_summary=summary,
        questions=tuple(q for q in questions if q.problem.code not in measure.confirmed),
        values=values,
        errors=errors,
    )


def _which_column(table: Table, library: Library, route: Route, measure: Measure) -> Question:
    place = Place(table.sheet, table.header_row)
    problem = messages.SCORE_COLUMN_NEEDED(place, metric=route.source_metric.name)
    found = [each.columns[0] for each in findings_of(table, library, measure.source)]
    choices = (
        Choice(
            f'Use "{name}"',
            replace(measure, column=name, se_column=se_column(table, library, name)),
        )
        for name in [*dict.fromkeys((*found, *t_score_columns(table, library)))][:_MOST_OFFERED]
    )
    return Question(problem, tuple(choices))


def _given(values: Values) -> Floats:
    by_row = values.by_row()
    return by_row[~np.isnan(by_row)]


def _questions(
    table: Table,
    library: Library,
    route: Route,
    measure: Measure,
    values: Values,
    errors: Values | None,
) -> Iterator[Question]:
    metric, place = route.source_metric, Place(table.sheet, None, values.column.name)

    def ask(problem: Problem, caution: Caution | None = None) -> Question:
        keep = Choice("They are right as they are", confirm(measure, problem.code))
        return Question(problem, (keep,), caution, is_about_strays=True)

    scores = _given(values)
    is_t = metric.is_t_score
    near_zero = read_numbers(values.column, measure.coding.missing, -_LARGEST_THETA, _LARGEST_THETA)
    if is_t and _given(near_zero).size > (scores > _LARGEST_THETA).sum():
        yield ask(messages.SCORES_LOOK_LIKE_THETAS(place))
    elif not scores.size and values.strays.any():
        yield ask(messages.SCORES_NOT_RECOGNISED(place, metric=metric.name))
    elif is_t and (severity := _like_sums(library, route, scores)):
        problem = replace_field(messages.SCORES_LOOK_LIKE_SUMS(place), severity=severity)
        note = "The values look like raw sums, not T-scores."
        yield ask(problem, Caution(problem.code, note, "warning"))
    if errors and is_t and (se := _given(errors)).any() and se.max() < _LARGEST_THETA_SE:
        yield ask(messages.ERRORS_LOOK_LIKE_THETAS(Place(table.sheet, None, errors.column.name)))


def _like_sums(library: Library, route: Route, scores: Floats) -> Severity | None:
    """Whole numbers in a form's raw range, and lower than T-scores on this metric tend to be."""
    metric = route.source_metric
    forms = [each for each in library.instruments.values() if each.metric == metric.id]
    if scores.size < 3 or (scores % 1).any() or not (scores % 5).any():
        return None
    ranges = [each.raw_range for each in forms if each.raw_range]
    if not any(low <= scores.min() and scores.max() <= high for low, high in ranges):
        return None
    floors = [min(library.tables[f.id].rows.score) for f in forms if f.id in library.tables]
    floors += [link.source_range[0] for link in library.links_from(metric) if link.source_range]
    if (scores < min(floors, default=0) - 2).mean() > 0.25 and scores.max() <= 50:
        return "error"
    return "warning" if np.median(scores) < metric.origin - 1.5 * metric.unit else None
