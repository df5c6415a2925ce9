"""Seeing that a table has one row for each answer, without being told."""

from collections.abc import Callable, Sequence
from itertools import chain

import numpy as np

from engine.reading.keys import group_rows, holds_clock_times, holds_durations, visit_columns
from engine.reading.names import name_words, names_person, squashed
from engine.reading.numbers import parse_number
from engine.reading.options import LongColumns
from engine.reading.system_rules import MAPPED
from engine.reading.table import Column
from engine.reading.vocabulary import bundled_vocabulary

_ITEMS_SAMPLED = 200
_FEW_FORMS = 5
_MOST_DOUBLED = 0.2  # of the rows


def long_columns(
    columns: Sequence[Column], keys: Sequence[str], recognises: Callable[[str], bool]
) -> tuple[LongColumns | None, bool]:
    """The columns that make it look long, and whether it can be turned without losing anything."""
    says = bundled_vocabulary().says
    answers = [each for each in columns if says("answer_column", squashed(each.name))]
    people = [each for each in columns if each.name in keys[:1] or names_person(each.name)]
    # Whoever names one of these columns means the table as it stands.
    if not (answers and people) or any(recognises(each.name) for each in columns):
        return None, False
    person = people[0]
    others = [each for each in columns if each not in (person, *answers)]
    forms = [each for each in others if says("form_column", squashed(each.name))]
    # "PHQ-9" is an item's ID too, so a few such names under "Measure" are forms.
    worded = (each for each in others if each not in forms or len(each.texts) > _FEW_FORMS)
    items = (each for each in worded if _lists_items(each, recognises))
    item = next(chain(items, (e for e in forms if _lists_forms(e, others, person))), None)
    if item is None or 2 * len(person.texts) > len(person.indices):
        return None, False
    others.remove(item)
    visits, dates = _visit_keys(others, person), [*filter(_is_date, others)]
    apart = group_rows([person, item, *dates, *(each for each in others if each.name in visits)])[1]
    is_plain = len(answers) == 1 and not any(_has_word("score_word", each) for each in others)
    is_whole = "" not in person.texts and len(apart) >= (1 - _MOST_DOUBLED) * len(item.indices)
    return LongColumns(person.name, item.name, answers[0].name, (*visits,)), is_plain and is_whole


def _visit_keys(others: Sequence[Column], person: Column) -> list[str]:
    """Visits, or else a day; and then whatever says which encounter it was, or who answered."""
    names = [*visit_columns(others, MAPPED, person)]
    dates = [each for each in others if _is_date(each)]
    if not (names or any(map(holds_clock_times, dates))):
        names += (each.name for each in dates[:1] if each.filled().all())
    whole = [each for each in others if each.filled().all() and each.name not in names]
    return names + sittings_within([person], whole)


def sittings_within(keys: Sequence[Column], others: Sequence[Column]) -> list[str]:
    """The columns that name two encounters or respondents where these keys are the same."""
    named = (each for each in others if _has_word("sitting", each) and not holds_clock_times(each))
    return [each.name for each in named if _varies(each, keys)]


def _lists_items(column: Column, recognises: Callable[[str], bool]) -> bool:
    if not 1 < len(column.texts) <= len(column.indices) / 2:
        return False
    sample = column.texts[:_ITEMS_SAMPLED]
    is_named = bundled_vocabulary().says("item_column", squashed(column.name)) and len(sample) > 3
    return is_named or 2 * sum(map(recognises, sample)) > len(sample)


def _lists_forms(column: Column, others: Sequence[Column], person: Column) -> bool:
    """Each row has one form's score at a visit, and no other column says more about that score."""
    rest = [each for each in others if each is not column]
    visits = _visit_keys(rest, person)
    keys = [person, *(each for each in rest if each.name in visits)]
    apart = group_rows([*keys, *(each for each in rest if not _is_date(each))])[1]
    errors = (e for e in rest if bundled_vocabulary().says("error_column", squashed(e.name)))
    has_errors = any(parse_number(text) is not None for each in errors for text in each.texts)
    says_more = has_errors or len(apart) > len(group_rows(keys)[1])
    return bool(visits) and _varies(column, keys) and not says_more


def _has_word(meaning: str, column: Column) -> bool:
    return any(bundled_vocabulary().says(meaning, word) for word in name_words(column.name))


def _is_date(column: Column) -> bool:
    name, says = squashed(column.name), bundled_vocabulary().says
    is_named = says("date", name) or says("more_date", name) or says("answer_time", name)
    return is_named and not holds_durations(column)


def _varies(column: Column, keys: Sequence[Column]) -> bool:
    """A blank is no other value."""
    within, apart = (group_rows(each)[0][column.filled()] for each in (keys, [*keys, column]))
    return len(np.unique(apart)) > len(np.unique(within))
