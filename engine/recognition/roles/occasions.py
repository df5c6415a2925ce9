"""Which rows of a file are of one person at one time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Integers
from engine.reading.coded_columns import coded_column, combined, emptied, joined_column, recoded
from engine.reading.dates import time_of_day
from engine.reading.table import Column
from engine.reading.vocabulary import Vocabulary
from engine.recognition.roles.days import days_of
from engine.recognition.roles.instances import counts_instances, few_repeat
from engine.recognition.roles.repeats import AnsweredForms
from engine.recognition.roles.visit_names import unplanned_rows


class Occasions(NamedTuple):
    numbers: Integers  # (file rows,): equal for the rows of one visit
    are_unnamed: bool = False  # people come again, and nothing says which rows are one visit


def find_occasions(
    forms: AnsweredForms,
    visit: Sequence[Column],
    date: Column | None,
    age: Column | None,
    vocabulary: Vocabulary,
) -> Occasions:
    """By the visit's name. Where that is empty, unplanned or only a count: by its day, or age."""
    person, rows = forms.person, len(forms.person.indices)
    counters = [each for each in visit if counts_instances(each, vocabulary)]
    names = [each for each in visit if each is not date and each not in counters]
    is_named = _any_of(rows, [each.filled() for each in names])
    is_counted = _any_of(rows, [each.filled() for each in counters])
    is_loose = ~is_named | _any_of(rows, [unplanned_rows(each, vocabulary) for each in names])
    if date and counters and few_repeat([*names, *counters], names, forms):
        # The events make the visits, whatever their forms' dates, but for a form twice in a day.
        days = _days(date, forms, names)
        doubled = forms.among(date.filled()).surplus([*names, days])
        counters = [
            _as_before(each, doubled, combined([person, *names, days])) for each in counters
        ]
        is_counted[:] = False
    # A child's first form and an adult's first form are two visits.
    keys = [*counters, emptied(forms.population_column(), is_named)]
    if clock := _days(date, forms, [*names, *counters]) if date else age:
        shared = _shared(clock, combined([person, *names, *keys]))
        if len(forms.surplus([*names, *keys, shared])) <= len(
            forms.surplus([*names, *keys, clock])
        ):
            clock = shared
        is_timed = (is_loose | is_counted) & clock.filled()
        by_time = [*(emptied(each, is_timed) for each in keys), emptied(clock, ~is_timed)]
        clashes = len(forms.surplus([*names, *by_time])) > len(forms.surplus([*names, *keys]))
        # Two instances on one day are a double entry, unless many people have such.
        clashes = clashes and (date is None or forms.repeat_under([*names, *by_time]))
        keys = [*keys, by_time[-1]] if clashes else by_time
    is_told = 2 * len(forms.surplus(keys)) < len(forms.surplus()) and date is not None
    if not (names or counters or is_told) and forms.repeat_under(keys):
        return Occasions(np.arange(rows), are_unnamed=True)
    numbers = combined([person, *names, *keys])
    return Occasions(np.where(forms.is_someones, numbers, rows + np.arange(rows)))


def _as_before(counter: Column, rows: Integers, groups: Integers) -> Column:
    """Each row of a group with one of these rows takes the number of the group's first."""
    first = np.unique(groups, return_index=True)[1][groups]
    indices = np.where(np.isin(groups, groups[rows]), counter.indices[first], counter.indices)
    return recoded(counter, counter.texts, indices)


def _days(date: Column, forms: AnsweredForms, names: Sequence[Column]) -> Column:
    """With their times where people answer several times a day, or one does half a day later."""
    days = days_of(date, forms)
    if forms.repeat_under([*names, days]):
        return date
    if not len(surplus := forms.surplus([days])):
        return days
    groups = combined([forms.person, days])
    times = np.array([*map(time_of_day, date.texts)])[date.indices]
    first = np.full(len(groups), np.inf)
    np.minimum.at(first, groups[times > 0], times[times > 0])
    is_later = np.isin(groups, groups[surplus]) & (times - first[groups] >= 0.5)
    return joined_column(days, coded_column("half", ["", "later"], is_later.astype(np.int8)))


def _shared(clock: Column, groups: Integers) -> Column:
    """A row that lacks a time takes one from its group, if that has only one."""
    filled, given = np.flatnonzero(clock.filled())[::-1], np.full(len(groups), -1)
    given[groups[filled]] = clock.indices[filled]
    several = groups[filled][given[groups[filled]] != clock.indices[filled]]
    takes = ~clock.filled() & (given[groups] >= 0) & ~np.isin(groups, several)
    return coded_column(clock.name, clock.texts, np.where(takes, given[groups], clock.indices))


def _any_of(rows: int, flags: Sequence[Flags]) -> Flags:
    return np.asarray(np.any([np.zeros(rows, dtype=bool), *flags], axis=0))
