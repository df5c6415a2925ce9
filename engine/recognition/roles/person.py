"""Which column says who answered."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from engine.reading.coded_columns import combined
from engine.reading.keys import holds_names, may_hold_ids
from engine.reading.names import name_words, squashed, word_runs
from engine.reading.table import Column, Table
from engine.reading.vocabulary import Vocabulary

_FEW = 7  # distinct values, as of a category
_RETURNING = 1.2  # rows for each ID, on average
_MOST_DATED_VISITS = 12  # on average; dates alone would tell a whole site's rows apart
_TEXTS_SAMPLED = 200


def system_column(table: Table, role: str) -> Column | None:
    """The column that the exporting system keeps for this role, if the study has filled it in."""
    name = table.system.role_names.get(role)
    found = next((each for each in table.columns if name and squashed(each.name) == name), None)
    return found if found and found.filled().mean() >= 0.9 else None


def system_person(table: Table, free: Sequence[Column], vocabulary: Vocabulary) -> Column | None:
    """Where the exporting system's first key is not the person's."""
    fields = (each for each in free if each.name not in table.key_columns)
    asked = _naming_people(fields, vocabulary) if table.system.numbers_responses else []
    return system_column(table, "person") or next(iter(asked), None)


def returning_person(
    table: Table,
    first_key: Column | None,
    free: Sequence[Column],
    visits: Sequence[Column],
    date: Column | None,
    vocabulary: Vocabulary,
) -> Column | None:
    """The file's first key, unless that may only number the rows and other IDs come again."""
    if first_key and (names_one_person(first_key, vocabulary) or len(first_key.texts) < len(table)):
        return first_key
    others = [each for each in free if each not in (first_key, date, *visits)]
    for column in _naming_people(others, vocabulary):
        if (rows_each := _rows_each(column)) < _RETURNING:
            is_person = first_key is None
        elif visits:
            is_person = _told_apart(column, visits) >= 0.8
        else:
            is_dated = date is not None and _told_apart(column, [date]) >= 0.8
            is_person = is_dated and rows_each <= _MOST_DATED_VISITS
        if is_person:
            return column
    # Beside a key, a column of another name may as well number families or beds.
    followed = (each for each in others if visits and _is_followed(each, visits, table))
    return first_key or next(followed, None)


def names_one_person(column: Column, vocabulary: Vocabulary) -> bool:
    """As "patient_id" does, and "id" or "record_id" need not."""
    is_named = vocabulary.says("numbered_person", squashed(column.name))
    return is_named or _asks_own_id(column, vocabulary)


def possible_person(
    free: Sequence[Column], when: Sequence[Column], vocabulary: Vocabulary
) -> Column | None:
    """IDs that come again at other times, under a name that does not say whose they are."""
    for column in (each for each in free if 1 < len(each.texts) < len(each.indices)):
        is_asked = _mentions("asked_id", column, vocabulary)
        if not (is_asked or _may_identify(column, vocabulary)):
            continue
        rows_each = _rows_each(column)
        comes_again = rows_each > 1 if is_asked else rows_each >= 1.5
        at_once = 1 - _told_apart(column, when)  # as a share of the rows
        is_later = at_once <= min(0.1, (1 - 1 / rows_each) / 2)
        if comes_again and rows_each <= _MOST_DATED_VISITS and is_later:
            return column
    return None


def _may_identify(column: Column, vocabulary: Vocabulary) -> bool:
    words = name_words(column.name)
    is_id = any(vocabulary.says("may_identify", word) for word in words)
    is_id &= not any(vocabulary.says("someone_else", word) for word in words)
    return is_id and len(column.texts) > _FEW // 2 and min(map(len, filter(None, column.texts))) > 2


def _asks_own_id(column: Column, vocabulary: Vocabulary) -> bool:
    """Not "Interviewer: enter your ID", which speaks to someone else."""
    if not _mentions("asked_id", column, vocabulary):
        return False
    words = name_words(column.label)
    if any(vocabulary.says("own_id_ending", "".join(words[-count:])) for count in (3, 4, 5)):
        return True
    to_other = any(vocabulary.says("someone_else", each) for each in words[:1])
    to_other = to_other and _mentions("your_id", column, vocabulary)
    return not (to_other or _mentions("doubtful_id", column, vocabulary))


def _mentions(meaning: str, column: Column, vocabulary: Vocabulary) -> bool:
    """Within one question, so that "In the study? No = 0" asks for no study number."""
    runs = (run for part in column.label.split("?") for run in word_runs(part, longest=4))
    return any(vocabulary.says(meaning, run) for run in runs)


def _naming_people(columns: Iterable[Column], vocabulary: Vocabulary) -> list[Column]:
    """By their whole names first, then by their questions, and a medical record's number last."""
    named, asked, records = list[Column](), list[Column](), list[Column]()
    for column in columns:
        names = (column.name, column.variable, column.label)
        if any(vocabulary.says("more_person", squashed(name)) for name in names):
            named.append(column)
        elif _exceeds_yes_and_no(column) and _asks_own_id(column, vocabulary):
            asked.append(column)
        elif any(vocabulary.says("record_number", squashed(name)) for name in names):
            records.append(column)
    asked = list(filter(_holds_ids, asked))
    likely = (each for each in asked if not any(_outnumbers(other, each) for other in asked))
    return [*filter(_holds_ids, named), *likely, *filter(_holds_ids, records)]


def _exceeds_yes_and_no(column: Column) -> bool:
    return len(column.texts) > 2 or min(map(len, column.texts)) > 2


def _outnumbers(one: Column, other: Column) -> bool:
    """As people do staff. IDs that never come again may only number the rows, and need more."""
    return len(one.texts) > (1.5 if _rows_each(one) >= _RETURNING else 4) * len(other.texts)


def _holds_ids(column: Column) -> bool:
    texts = [text for text in column.texts[:_TEXTS_SAMPLED] if text]
    is_coded = len(texts) > 1 and 2 * sum(bool(re.search(r"\d", e)) for e in texts) > len(texts)
    has_ids = (is_coded or len(texts) > _FEW) and not holds_names(column)
    return has_ids and column.filled().mean() > 0.5


def _is_followed(column: Column, visits: Sequence[Column], table: Table) -> bool:
    """Under any name: codes that come once at each of several visits."""
    least = len(table) / np.prod([float(len(each.texts)) for each in visits])
    if not max(least, 3) <= len(column.texts) <= len(table) / 1.5 or "" in column.texts:
        return False
    is_regular = (column.counts() > 1).mean() > 0.7 and _told_apart(column, visits) >= 0.98
    return bool(is_regular) and may_hold_ids(column, table.columns)


def _rows_each(column: Column) -> float:
    return float(column.filled().sum() / sum(map(bool, column.texts)))


def _told_apart(column: Column, others: Sequence[Column]) -> float:
    """The share of its rows that differ from all before them."""
    keys = combined([column, *others])[column.filled()]
    return len(np.unique(keys)) / len(keys)
