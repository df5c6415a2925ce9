"""The numbered instances of REDCap's repeating forms, within its events."""

from collections.abc import Sequence

import numpy as np

from engine.reading.coded_columns import combined, emptied, recoded
from engine.reading.dates import visit_days
from engine.reading.names import squashed
from engine.reading.table import Column
from engine.reading.vocabulary import Vocabulary
from engine.recognition.roles.repeats import AnsweredForms


def counts_instances(column: Column, vocabulary: Vocabulary) -> bool:
    """REDCap numbers each repeating form by itself, in the order of entry."""
    return vocabulary.says("instance", squashed(column.name))


def with_instances(
    visit: Sequence[Column], forms: AnsweredForms, date: Column | None, vocabulary: Vocabulary
) -> tuple[list[Column], Column | None]:
    """An event's other forms join its first instance, unless most answer them at another time.

    Also the dates by which rows are one visit, which the rows that join take from that instance.
    """
    names = [each for each in visit if not counts_instances(each, vocabulary)]
    if len(names) != len(visit) - 1 or not names:
        return list(visit), date
    (counter,) = (each for each in visit if each not in names)
    events, own = combined(names), combined([forms.person, *names])
    counted, others = (forms.among(each).rows for each in (counter.filled(), ~counter.filled()))
    is_mixed = np.isin(events, np.intersect1d(events[counted], events[others]))
    joins = is_mixed & ~counter.filled()
    if few_repeat(visit, names, forms):
        joins |= is_mixed & ~np.isin(own, own[forms.surplus(names)])  # whatever its one number is
    elif date:
        days, first = visit_days(date.texts)[date.indices], np.full(len(own), np.nan)
        np.fmin.at(first, own[counted], days[counted])
        apart = np.abs(days - first[own]) - forms.among(counter.filled()).reach(days)
        votes = np.bincount(events[others], np.nan_to_num(np.sign(apart[others])), len(own))
        joins &= votes[events] <= 0
        date = emptied(date, joins & ~np.isnan(first[own]))
    indices = np.where(joins, len(counter.texts), counter.indices)
    filled_in = recoded(counter, [*counter.texts, "1"], indices)
    return [filled_in if each is counter else each for each in visit], date


def few_repeat(visit: Sequence[Column], names: Sequence[Column], forms: AnsweredForms) -> bool:
    return 0 < len(names) < len(visit) and not forms.repeat_under(names)
