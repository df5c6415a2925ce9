"""The numbered instances of REDCap's repeating forms, within its events."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Flags, Floats, Integers
from engine.reading.coded_columns import combined, emptied, recoded
from engine.reading.dates import visit_days
from engine.reading.names import squashed
from engine.reading.table import Column
from engine.reading.vocabulary import Vocabulary
from engine.recognition.roles.repeats import AnsweredForms

_ALL_DAYS = 1e7


def counts_instances(column: Column, vocabulary: Vocabulary) -> bool:
    """REDCap numbers each repeating form by itself, in the order of entry."""
    return vocabulary.says("instance", squashed(column.name))


def with_instances(
    visit: Sequence[Column], forms: AnsweredForms, date: Column | None, vocabulary: Vocabulary
) -> tuple[list[Column], Column | None]:
    """An event's other forms join its first instance, unless that moves a form past another visit.

    It holds for everyone or nobody, so that a form keeps one mean at each event. Also the dates
    by which rows are one visit, which the rows that join take from that instance.
    """
    names = [each for each in visit if not counts_instances(each, vocabulary)]
    if len(names) != len(visit) - 1 or not names:
        return list(visit), date
    (counter,) = (each for each in visit if each not in names)
    events, own = combined(names), combined([forms.person, *names])
    counted, others = (forms.among(each).rows for each in (counter.filled(), ~counter.filled()))
    is_mixed = np.isin(events, np.intersect1d(events[counted], events[others]))
    is_first = np.array([text in ("", "1") for text in counter.texts])[counter.indices]
    if few_repeat(visit, names, forms):
        is_first |= ~np.isin(own, own[forms.surplus(names)])  # whatever its one number is
    joins = is_mixed & is_first
    if date:
        days = visit_days(date.texts)[date.indices]
        joins &= ~np.isin(events, events[_enclosing(forms, days, own, joins)])
        has_date = np.isin(own, own[joins & counter.filled() & date.filled()])
        date = emptied(date, joins & has_date & ~counter.filled())
    indices = np.where(joins, len(counter.texts), counter.indices)
    filled_in = recoded(counter, [*counter.texts, "1"], indices)
    return [filled_in if each is counter else each for each in visit], date


def _enclosing(forms: AnsweredForms, days: Floats, groups: Integers, joins: Flags) -> Integers:
    """The joining rows of the groups between whose first and last day their person has another."""
    rows = np.unique(forms.among(~np.isnan(days)).rows)
    times = forms.person.indices * _ALL_DAYS + days  # one line of time, person after person
    every, own = np.sort(times[rows]), rows[joins[rows]]
    first, last = np.full((2, len(groups)), np.nan)
    np.fmin.at(first, groups[own], times[own])
    np.fmax.at(last, groups[own], times[own])
    first, last = first[groups[own]], last[groups[own]]
    within = np.searchsorted(every, last, "right") - np.searchsorted(every, first)
    return np.asarray(own[(first < last) & (within > np.bincount(groups[own])[groups[own]])])


def few_repeat(visit: Sequence[Column], names: Sequence[Column], forms: AnsweredForms) -> bool:
    return 0 < len(names) < len(visit) and not forms.repeat_under(names)
