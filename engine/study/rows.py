"""Which rows of a file make each row of a study: one for each person and visit."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.arrays import Flags, Integers
from engine.planning.plan import Plan
from engine.reading.coded_columns import coded_column, combined, distinct_pairs
from engine.reading.names import squashed
from engine.reading.table import Column
from engine.scoring.results import ScoredMeasure


@dataclass(frozen=True, eq=False)
class StudyRows:
    """Visits that lie side by side become rows; one visit's rows, a form on each, become one.

    Study row `occasion * len(visits) + v` is visit `v` of the file's rows of that occasion.
    """

    occasions: Integers  # (file rows,): rows of one person and visit share a number, from 0
    visits: tuple[str, ...]  # the labels of the visits side by side; ("",) where there are none
    form_columns: tuple[str, ...] = ()  # keys that said which form a row held, and no longer do
    formless: Flags | None = None  # (file rows,): those without a form, whose cells give way

    @cached_property
    def first_rows(self) -> Integers:
        """The first file row of each occasion."""
        first = np.empty(int(self.occasions.max(initial=-1)) + 1, dtype=np.int64)
        first[self.occasions[::-1]] = np.arange(len(self.occasions))[::-1]
        return first

    def __len__(self) -> int:
        return len(self.first_rows) * len(self.visits)

    def study_row(self, file_row: int, visit: str) -> int:
        return int(self.occasions[file_row]) * len(self.visits) + self.visits.index(visit)

    def file_rows(self, holding: Flags, visit: str | None = None) -> Integers:
        """For each study row, its file row among `holding`, or -1. None stands for every visit."""
        found = np.full((len(self.first_rows), len(self.visits)), -1, dtype=np.int64)
        rows = np.flatnonzero(holding)
        if self.formless is not None:  # of several rows, the last counts
            rows = rows[np.argsort(~self.formless[rows], kind="stable")]
        visits = slice(None) if visit is None else [self.visits.index(visit)]
        at = np.full(len(self.first_rows), -1, dtype=np.int64)
        at[self.occasions[rows]] = rows
        found[:, visits] = at[:, None]
        return found.ravel()

    def column(self, column: Column, visit: str | None = None) -> Column:
        """A column of the file, on the study's rows."""
        if len(self) == len(self.occasions) and len(self.visits) == 1:
            return column
        taken = taken_texts(column, self.file_rows(column.filled(), visit))
        return replace(column, texts=taken.texts, indices=taken.indices, row_numbers=None)

    def visit_column(self, name: str) -> Column:
        return coded_column(name, self.visits, np.arange(len(self)) % len(self.visits))


def taken_texts(column: Column, rows: Integers) -> Column:
    """The column's cells in `rows`; "" for -1."""
    indices = np.append(column.indices, len(column.texts))[rows]
    return coded_column(column.name, [*column.texts, ""], indices)


def study_rows(plan: Plan, measures: Sequence[ScoredMeasure]) -> StudyRows:
    visits = tuple(dict.fromkeys(each.measure.visit for each in plan.measures))
    apart = np.arange(len(plan.table))
    forms = _form_columns(plan)
    if not forms or not plan.id_columns:
        return StudyRows(apart, visits)
    every_key = dict.fromkeys([*plan.id_columns, *map(plan.table.column, plan.table.key_columns)])
    keys = [column for column in every_key if column.name not in forms]
    populations = _populations(measures)
    formless = ~populations.filled()
    # REDCap counts each repeating form by itself: a child's first and an adult's are two visits.
    together = combined([*keys, populations])
    split = _disagreeing(plan, measures, together, ~formless)[together] | ~keys[0].filled()
    groups = _joining_formless(np.where(split, apart + len(apart), together), keys, formless)
    is_plain = not split.any() and len(set(populations.texts) - {""}) < 2
    return StudyRows(_in_order_of_appearance(groups), visits, forms if is_plain else (), formless)


def _form_columns(plan: Plan) -> tuple[str, ...]:
    """The columns that say which form a row holds: a system's own, and one that sorts the rows."""
    table = plan.table
    known = [name for name in table.key_columns if squashed(name) in table.system.form_keys]
    measures = (*plan.recipe.measures, *(each.measure for each in plan.left_out))
    filters = Counter(each.column for each in {m.only_rows for m in measures} if each)
    keys = {*table.key_columns, *(column.name for column in plan.id_columns)}
    return (*known, *(name for name, count in filters.items() if count > 1 and name not in keys))


def _populations(measures: Sequence[ScoredMeasure]) -> Column:
    """Whose form each row holds; "" where it has none."""
    texts, indices = [""], np.zeros(len(measures[0].scores.score), dtype=np.int32)
    for each in measures:
        indices[each.scores.administered] = len(texts)
        texts.append(each.plan.route.source_metric.population or "adult")
    return coded_column("population", texts, indices)


def _disagreeing(
    plan: Plan, measures: Sequence[ScoredMeasure], groups: Integers, has_form: Flags
) -> Flags:
    """The groups of rows that would lose a score or a carried value by becoming one row."""
    count = int(groups.max(initial=-1)) + 1
    given: dict[tuple[str, str], Flags] = {}
    for each in measures:
        key = (each.plan.route.target_metric.id, each.plan.measure.visit)
        given[key] = given.get(key, False) | each.scores.administered
    disagree = np.zeros(count, dtype=bool)
    for rows in given.values():
        disagree |= np.bincount(groups[rows], minlength=count) > 1
    for column in plan.carried_columns:
        filled = column.filled() & has_form
        pairs, _ = distinct_pairs(groups[filled], column.indices[filled], len(column.texts))
        disagree |= np.bincount([group for group, _ in pairs], minlength=count) > 1
    return disagree


def _joining_formless(groups: Integers, keys: Sequence[Column], formless: Flags) -> Integers:
    """A row without a form, such as REDCap's demographics, is no visit of its own.

    It joins the first row with a form that has its keys, as far as it has any.
    """
    groups, waiting = groups.copy(), formless & keys[0].filled()
    with_form = np.flatnonzero(~formless)[::-1]
    for count in range(len(keys), 0, -1):
        alike = combined(keys[:count])
        first = np.full(len(groups), -1)
        first[alike[with_form]] = groups[with_form]
        joins = waiting & (first[alike] >= 0)
        groups[joins] = first[alike[joins]]
        waiting &= ~joins & ~keys[count - 1].filled()
    return groups


def _in_order_of_appearance(keys: Integers) -> Integers:
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    return np.asarray(np.argsort(np.argsort(first))[inverse])
