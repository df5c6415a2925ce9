"""The numbered instances of REDCap's repeating forms, within its events."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats, Integers
from engine.reading.coded_columns import combined, recoded
from engine.reading.dates import visit_days
from engine.reading.names import squashed
from engine.reading.numbers import parse_number
from engine.reading.table import Column
from engine.reading.vocabulary import Vocabulary
from engine.recognition.roles.repeats import AnsweredForms

LONGEST_VISIT = 60  # days between two forms of one visit


def counts_instances(column: Column, vocabulary: Vocabulary) -> bool:
    """REDCap numbers each repeating form by itself, in the order of entry."""
    return vocabulary.says("instance", squashed(column.name))


def with_instances(
    visit: Sequence[Column], forms: AnsweredForms, date: Column | None, vocabulary: Vocabulary
) -> tuple[list[Column], Column | None]:
    """An event's other forms join its first instance; or where many repeat, the nearest in time.

    Also the dates by which rows are one visit: a row that joins an instance has that one's.
    """
    names = [each for each in visit if not counts_instances(each, vocabulary)]
    if len(names) != len(visit) - 1 or not names:
        return list(visit), date
    (counter,) = (each for each in visit if each not in names)
    events, own = combined(names), combined([forms.person, *names])
    counted, others = (forms.among(each).rows for each in (counter.filled(), ~counter.filled()))
    is_first = np.isin(events, np.intersect1d(events[counted], events[others]))
    indices = counter.indices
    if few_repeat(visit, names, forms):
        is_first &= ~counter.filled() | ~np.isin(own, own[forms.surplus(names)])
    else:
        days = visit_days(date.texts)[date.indices] if date else np.full(len(own), np.nan)
        hosts = _hosts(others[is_first[others]], counted, own, days, counter)
        indices, is_first = indices[hosts], is_first & ~counter.filled()[hosts]
        date = date and recoded(date, date.texts, date.indices[hosts])
    filled_in = recoded(
        counter, [*counter.texts, "1"], np.where(is_first, len(counter.texts), indices)
    )
    return [filled_in if each is counter else each for each in visit], date


def _hosts(
    guests: Integers, counted: Integers, groups: Integers, days: Floats, counter: Column
) -> Integers:
    """For each row, itself; for a guest, its group's counted row nearest in days, or the first."""
    numbers = np.array([parse_number(text) or 0 for text in counter.texts])[counter.indices]
    counted = counted[np.lexsort((numbers[counted], groups[counted]))]
    starts, ends = (np.searchsorted(groups[counted], groups[guests], e) for e in ("left", "right"))
    hosts, nearest = np.arange(len(groups)), np.full(len(groups), LONGEST_VISIT + 1.0)
    for step in range((ends - starts).max(initial=0)):
        own, theirs = guests[starts + step < ends], counted[(starts + step)[starts + step < ends]]
        apart = np.nan_to_num(np.abs(days[own] - days[theirs]), nan=LONGEST_VISIT)
        is_nearer = apart < nearest[own]
        hosts[own[is_nearer]], nearest[own[is_nearer]] = theirs[is_nearer], apart[is_nearer]
    return hosts


def few_repeat(visit: Sequence[Column], names: Sequence[Column], forms: AnsweredForms) -> bool:
    return 0 < len(names) < len(visit) and not forms.repeat_under(names)
