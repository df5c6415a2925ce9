"""Which dates are the day of one visit."""

import numpy as np

from engine.arrays import Floats, Integers
from engine.reading.coded_columns import coded_column, recoded
from engine.reading.dates import iso_date, visit_days
from engine.reading.table import Column
from engine.recognition.roles.repeats import AnsweredForms


def days_of(date: Column, forms: AnsweredForms) -> Column:
    """Without the time of day. Forms with rows of their own share the first of near days."""
    days = without_times(date)
    if not forms.have_own_rows:
        return days
    nearby = _first_nearby(visit_days(date.texts)[date.indices], forms)
    return recoded(days, days.texts, days.indices[nearby])


def without_times(date: Column) -> Column:
    days = zip(visit_days(date.texts).tolist(), date.texts, strict=True)
    return coded_column("day", [iso_date(day) or text for day, text in days], date.indices)


def _first_nearby(days: Floats, forms: AnsweredForms) -> Integers:
    """For each row, the first of its person's run of near days. A form has one day in a run.

    The nearest runs join first, so that a form goes with the nearer of two visits.
    """
    reach, people = forms.reach(days), forms.person.indices
    first, rows = np.arange(len(days)), np.unique(forms.rows)
    if not len(rows):
        return first
    rows = rows[np.lexsort((days[rows], people[rows]))]
    holds = np.zeros((len(days), len(forms.populations)), dtype=bool)
    holds[forms.rows, forms.forms] = True
    holds, own, is_next = holds[rows], days[rows], np.diff(people[rows], prepend=-1) != 0
    starts = np.flatnonzero(is_next | (np.diff(own, prepend=np.nan) != 0))
    while True:
        held, ends = np.logical_or.reduceat(holds, starts), np.append(starts[1:], len(rows)) - 1
        spans = own[ends[1:]] - own[starts[:-1]]
        is_near = spans < reach[rows[starts[1:]]]
        may_join = is_near & ~is_next[starts[1:]] & ~(held[1:] & held[:-1]).any(axis=1)
        spans = np.pad(np.where(may_join, spans, np.inf), 1, constant_values=np.inf)
        joins = (spans[1:-1] < spans[:-2]) & (spans[1:-1] <= spans[2:])
        if not joins.any():
            first[rows] = rows[starts].repeat(ends - starts + 1)
            return first
        starts = starts[np.append(True, ~joins)]
