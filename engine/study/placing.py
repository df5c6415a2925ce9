"""A file's roles on the study's rows."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Flags, Floats, Integers
from engine.planning.plan import Plan
from engine.reading.coded_columns import (
    chosen_column,
    coded_column,
    combined,
    distinct_pairs,
    recoded,
)
from engine.reading.dates import visit_days
from engine.reading.numbers import parse_number
from engine.reading.table import Column
from engine.recipes.recipe import Role
from engine.recognition.roles.births import years_between
from engine.recognition.roles.context import CONTEXT_ROLES
from engine.recognition.roles.instances import counts_instances
from engine.recognition.roles.roles import Roles
from engine.recognition.visit_words import visit_words
from engine.study.metric_scores import MetricScores
from engine.study.roster import Roster
from engine.study.rows import StudyRows, form_columns, side_by_side_name
from engine.study.timelines.turns import MISTYPED_YEAR, FileOrder


def make_roster(plan: Plan, rows: StudyRows, metrics: Sequence[MetricScores]) -> Roster:
    roles, across = plan.roles, len(rows.visits)
    person = rows.column(roles.person) if roles.person else None
    people = _people(person, rows)
    context = {role: each for role in CONTEXT_ROLES if (each := _stacked(roles, role, rows))}
    context |= {r: at_all_visits(context[r], people) for r in ("site", "arm") if r in context}
    placed = {each.name: each for each in context.values()}
    visits = [placed.get(each.name) or rows.column(each) for each in roles.visit]
    occasions = roles.occasions.numbers[rows.first_rows].repeat(across)
    numbers = occasions * across + np.arange(len(rows)) % across
    # A child's first form is told from an adult's first only by the form's name.
    form_keys = [name for name in form_columns(plan) if name in plan.table.key_columns]
    listed_by = [rows.column(plan.table.column(name)) for name in form_keys]
    if listed_by and person and visits and _are_alike([person, *visits], occasions):
        visits += listed_by
    if rows.visits != ("",):
        visits.append(_in_words(rows.visit_column(side_by_side_name(plan))))
    ages = roles.stated_ages(context["age"]) if "age" in context else np.full(len(rows), np.nan)
    stated_ages, born = ages, np.full(len(rows), np.nan)
    if roles.births is not None:
        born = roles.births[rows.first_rows].repeat(across)
    if roles.births is not None and (date := context.get("date")):
        ages = np.where(
            np.isnan(ages), years_between(born, visit_days(date.texts)[date.indices]), ages
        )
        is_one_for_all = across > 1 and "" in roles.context["date"]
        name = f"age_at_{date.name}" if is_one_for_all else "age"
        context.setdefault("age", _age_column(name, ages))
    return Roster(
        person,
        people,
        tuple(visits),
        numbers,
        context,
        ages,
        stated_ages,
        born,
        np.any([each.chosen >= 0 for each in metrics], axis=0),
        np.any([each.counted for each in metrics], axis=0),
        _adulthood(metrics, len(rows)),
        _torn(roles, rows, metrics),
        tuple(_file_orders(plan, rows, listed_by)),
        across > 1,
        "date" not in context or any(each.role == "date" for each in roles.leading),
        roles.vocabulary,
    )


def _torn(roles: Roles, rows: StudyRows, metrics: Sequence[MetricScores]) -> Flags:
    """The rows with two forms of one scale about a year apart. Either may be another visit's."""
    found, date = np.zeros(len(rows), dtype=bool), roles.context.get("date", {}).get("")
    if date is None or rows.are_file_rows or len(rows.visits) > 1:
        return found
    days = np.append(visit_days(date.texts)[date.indices], np.nan)  # the last is for no row
    for each in metrics:
        own = [days[part.file_rows] for part in each.parts]
        found |= np.fmax.reduce(own) - np.fmin.reduce(own) > MISTYPED_YEAR
    return found


def _file_orders(plan: Plan, rows: StudyRows, forms: Sequence[Column]) -> Iterator[FileOrder]:
    """That of the rows, and that of the instances: each form counts by itself in each event.

    Whoever says that the visit is the date means the dates to decide alone.
    """
    if "visit" in plan.recipe.roles and plan.roles.visit == plan.roles.columns("date"):
        return
    every = np.arange(len(rows))
    yield FileOrder(every, combined(forms) if forms else 0 * every, every, is_numbered=False)
    keys = [plan.table.column(name) for name in plan.table.key_columns]
    for counter in (each for each in keys if counts_instances(each, plan.roles.vocabulary)):
        own = np.flatnonzero(counter.filled() & ~rows.formless & (rows.groups >= 0))
        ranks = np.argsort(np.argsort([parse_number(text) or 0 for text in counter.texts]))
        lists = combined([each for each in keys if each is not counter])
        at = rows.groups[own] * len(rows.visits)
        yield FileOrder(at, lists[own], ranks[counter.indices[own]], is_numbered=True)


def at_all_visits(column: Column, people: Integers) -> Column:
    """What a person has only one value of, also on their rows that are empty in it."""
    if "" not in column.texts:
        return column
    blank, filled = column.texts.index(""), column.filled()
    pairs, _ = distinct_pairs(people[filled], column.indices[filled], len(column.texts))
    owners, cells = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    only = np.full(int(people.max()) + 1, blank)
    only[owners] = np.where(np.bincount(owners)[owners] == 1, cells, blank)
    return recoded(column, column.texts, np.where(filled, column.indices, only[people]))


def _people(person: Column | None, rows: StudyRows) -> Integers:
    """Without an ID, each row of the file is one person."""
    groups = np.arange(len(rows)) // len(rows.visits)
    if person is None:
        return groups
    # Not the column's own numbers, whose order depends on how the file was read.
    first = np.empty(len(person.texts), dtype=np.int64)
    first[person.indices[::-1]] = groups[::-1]
    return np.where(person.filled(), first[person.indices], groups)


def _stacked(roles: Roles, role: Role, rows: StudyRows) -> Column | None:
    """The role's column. Where each visit has its own, they become one, named after the role."""
    columns = roles.context.get(role, {})
    if set(columns) <= {""}:
        return rows.column(columns[""]) if columns else None
    own = [
        (v, rows.column(c)) for v, c in columns.items() if rows.visits == ("",) or v in rows.visits
    ]
    if not own:
        return None
    chosen = np.full(len(rows), -1)
    for number, (visit, column) in enumerate(own):
        is_its = np.resize([each in (visit, "") for each in rows.visits], len(rows))
        chosen[is_its & column.filled()] = number
    merged = chosen_column([column for _, column in own], chosen)
    return replace(merged, name=role, header=own[0][1].name)


def _are_alike(keys: Sequence[Column], occasions: Integers) -> bool:
    """Whether two different visits have the same keys."""
    if len(keys[0].texts) == len(occasions):
        return False
    named: Flags = keys[0].filled()
    return len(np.unique(combined(keys)[named])) < len(np.unique(occasions[named]))


def _in_words(visits: Column) -> Column:
    words = [visit_words(each) for each in visits.texts]
    return replace(visits, texts=words) if len(set(words)) == len(words) else visits


def _age_column(name: str, ages: Floats) -> Column:
    tenths = np.nan_to_num(np.rint(10 * ages), nan=-1).astype(np.int64) + 1
    return coded_column(name, ["", *(f"{n / 10:.1f}" for n in range(tenths.max()))], tenths)


def _adulthood(metrics: Sequence[MetricScores], rows: int) -> Floats:
    child, adult = np.zeros((2, rows), dtype=bool)
    for part in (part for each in metrics for part in each.parts):
        if population := part.route.source_metric.population:
            (adult if population == "adult" else child)[part.where()] = True
    return np.where(adult, 1.0, 0.0) - np.where(child, 1.0, 0.0)
