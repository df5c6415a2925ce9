"""Scores and ages that a form can hardly have."""

from dataclasses import replace

import numpy as np

from engine.answers.cells import Values
from engine.arithmetic.notes import Notes
from engine.arrays import Flags, Floats
from engine.library.instruments import Instrument
from engine.library.routes import Route
from engine.planning.measure_plan import MeasurePlan
from engine.planning.plan import Plan
from engine.problems import Problem
from engine.scoring import messages
from engine.scoring.row_checks import RowProblems, first_sentence

# Forms are scored between 4 SD below and above the mean; a few print a point more.
_FARTHEST_T = 41
_YEARS_OF_GRACE = 2  # studies keep a form across a birthday
_OLDEST_CHILD = 11  # our judgement, for adults' forms without published ages: teenagers take many
_HELD_NOTE = "No answers give this score, so it enters no change or mean."


def check_scores(measure: MeasurePlan, scored: Flags, notes: Notes, problems: RowProblems) -> Flags:
    """The rows whose given score no answers can give, even with rounding and skipped items."""
    values, route = measure.values, measure.route
    if values is None:
        return np.zeros(len(scored), dtype=bool)
    column, metric = values.column, route.source_metric
    if route.instrument:
        is_odd = _between_steps(route.instrument, values, measure.is_rescaled)
    else:
        is_far = np.abs(values.numbers - metric.origin) > _FARTHEST_T
        is_odd = is_far & metric.is_t_score & bool(metric.system)
    rows = scored & is_odd[column.indices]
    # So many are no slips: the site has averaged, imputed or scored by a rule of its own.
    if route.instrument and rows.sum() > max(2, scored.sum() / 3):
        notes.add(scored, messages.MANY_BETWEEN_STEPS, warning=True, general=True)
        return np.zeros(len(scored), dtype=bool)

    def problem(row: int) -> Problem:
        return messages.SCORE_IMPOSSIBLE(form=route.source.name, text=column.cell(row))

    problems.warn_each(rows, column, _HELD_NOTE, problem)
    return np.asarray(rows)


def _between_steps(instrument: Instrument, values: Values, is_rescaled: bool) -> Flags:
    """For each text: whether no mean of whole points rounds to it, over any number of answers."""
    rule, spans = instrument.rule, {max(i.points) - min(i.points) for i in instrument.items}
    if rule.kind == "sum" or rule.continuous or is_rescaled or len(spans) != 1:
        return np.zeros(len(values.numbers), dtype=bool)
    parts = len(rule.groups or instrument.items)
    counts = np.arange(min(rule.minimum or parts, (parts + 1) // 2), parts + 1)
    steps = (100 / spans.pop() if rule.kind == "percent" else 1) / counts
    numbers = values.numbers[:, None]
    nearest = np.abs(numbers - steps * np.round(numbers / steps)).min(axis=1)
    places = sum(values.numbers.round(n) != values.numbers for n in range(3))
    return np.asarray(nearest > 0.5 * 10.0**-places + 1e-9)


def check_ages(
    plan: Plan, measure: MeasurePlan, scored: Flags, notes: Notes, problems: RowProblems
) -> None:
    """Against the ages at which the link was studied, and those that the form was made for."""
    roles, route, visit = plan.roles, measure.route, measure.measure.visit
    column = roles.at("age", visit) or (roles.at("date", visit) if roles.works_out_ages else None)
    if column is None or "age" not in plan.context_read:
        return
    ages, outside = roles.ages(visit), np.zeros(len(scored), dtype=bool)
    if route.link and route.link.ages:
        youngest, oldest = route.link.ages
        outside = scored & ~np.isnan(ages) & ~_within(ages, youngest, oldest)
        warning = messages.AGE_OUTSIDE(youngest=youngest, oldest=oldest)
        note = first_sentence(warning)
        problems.warn_each(outside, column, note, lambda row: _with_age(warning, ages[row]))
        notes.add(scored & np.isnan(ages), "The age is not known, so it could not be checked.")
    metric = route.source_metric
    whom = f"ages {metric.ages}" if metric.ages else "adults"
    warning = messages.AGE_NOT_FORMS(whom=whom)
    note = first_sentence(warning)
    far = scored & ~outside & ~np.isnan(ages) & ~_suits(route, ages)
    problems.warn_each(far, column, note, lambda row: _with_age(warning, ages[row]))


def _suits(route: Route, ages: Floats) -> Flags:
    """Ages at which a link gave people this form count as its own."""
    metric = route.source_metric
    if metric.ages is None:
        return (ages >= _OLDEST_CHILD + 1) | (metric.population != "adult")
    oldest = np.inf if metric.ages.oldest is None else metric.ages.oldest
    spans: list[tuple[float, float]] = [
        (metric.ages.youngest - _YEARS_OF_GRACE, oldest + _YEARS_OF_GRACE)
    ]
    spans += [link.ages for link in route.metric_links if link.ages]
    return np.asarray(np.any([_within(ages, *each) for each in set(spans)], axis=0))


def _within(ages: Floats, youngest: float, oldest: float) -> Flags:
    return (ages >= youngest) & (ages < oldest + 1)  # someone is 25 until their 26th birthday


def _with_age(problem: Problem, age: float) -> Problem:
    shown = f"{problem.message} The age here is {np.floor(10 * age + 1e-9) / 10:g} years."
    return replace(problem, message=shown, discreet=problem.message)
