"""The keys by which a file's rows are put together, and which lead its results.

Which of them, or what else, is the person and the visit is decided in `recognition.roles`.
"""

import re
from collections.abc import Callable, Sequence

import numpy as np

from engine.arrays import Integers
from engine.reading.coded_columns import combined
from engine.reading.names import name_words, names_person, squashed
from engine.reading.numbers import parse_number
from engine.reading.system_rules import SystemRules
from engine.reading.table import Column
from engine.reading.vocabulary import bundled_vocabulary

_DIRECT_IDENTIFIER = re.compile(
    r"name|^nom|mail|phone|mobile|address|street|zip|postcode|postal|birth|^dob$|ssn|mrn|nhs"
    r"|medicalrecord|socialsecurity|initials|^first$|^last$|^ip$"
)
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d.*|\d+[/.]\d+[/.]\d{4}.*")
_REDCAP_KEYS = (
    *("redcapeventname", "redcaprepeatinstrument", "redcaprepeatinstance"),
    *("eventname", "repeatinstrument", "repeatinstance"),
)
# "study_id" may name the study, and "respondent" may say "parent" or "child". These cannot.
_SURE_PERSON = ("numbered_person", "plain_id")
_ROWS_SAMPLED = 200
_FIRST_DAY_NUMBER = 10_000  # in Excel, a day in 1927
_MOST_VISITS = 30
_NEARLY_ALL = 0.98
_FEW = 7  # distinct values, as of an answer or a category


def key_columns(
    columns: Sequence[Column], system: SystemRules, recognises: Callable[[str], bool]
) -> tuple[str, ...]:
    """The person's column, then those that tell one person's rows apart; () without a person."""
    person = system.person(columns)
    if person is None or (recognises(person.variable or person.name) and _holds_answers(person)):
        person = _person(columns, recognises, by_item=system.item_rows is not None)
    if person is None:
        return ()
    return tuple(dict.fromkeys([person.name, *visit_columns(columns, system, person)]))


def visit_columns(columns: Sequence[Column], system: SystemRules, person: Column) -> list[str]:
    """The columns that tell this person's rows apart."""
    visits = _named(columns, _REDCAP_KEYS)
    if system.item_rows is not None:
        # Rows are merged by these, so a visit under any name counts. Clock times are per item.
        part = bundled_vocabulary().pattern("visit_part")
        others = [column for column in columns if part.search(squashed(column.name))]
        visits += [c for c in (*_matching(columns, "visit"), *others) if not holds_clock_times(c)]
    else:
        if not (system.own_visits and visits):
            visits += _matching(columns, "visit")
        repeats = len(person.texts) < len(person.indices)
        if system.dated or (not visits and repeats):
            visits += _matching(columns, "key_date")[:1]
        if not visits and repeats:
            visits += _likely_visit(columns, person)
    visits += _named(columns, (*system.more_keys, *system.form_keys))
    return [column.name for column in dict.fromkeys(visits) if column is not person]


def _likely_visit(columns: Sequence[Column], person: Column) -> list[Column]:
    """A column named like "Month" or "Study phase", if it tells nearly all rows apart."""
    for column in columns:
        if len(column.texts) <= _MOST_VISITS and _any_says("visit_hint", name_words(column.name)):
            apart = len(group_rows([person, column])[1])
            if apart > len(person.texts) and apart >= _NEARLY_ALL * len(person.indices):
                return [column]
    return []


def group_rows(keys: Sequence[Column]) -> tuple[Integers, Integers]:
    """Each row's group of equal keys, numbered in order of appearance, and each one's first row."""
    groups = combined(keys)
    _, firsts = np.unique(groups, return_index=True)
    return np.argsort(np.argsort(firsts))[groups], np.sort(firsts)


def could_be_record_id(column: Column, columns: Sequence[Column]) -> bool:
    """Whether nothing speaks against a column that stands where its system puts the ID."""
    plain = squashed(column.name)
    if names_person(column.name):
        return True
    is_row_number = column.name == f"Column {column.position + 1}"  # as R and pandas write it
    return not (
        is_row_number
        or plain in _REDCAP_KEYS
        or holds_names(column)
        or _is_something_else(column, columns)
        or _is_category(column, columns)
    )


def _named(columns: Sequence[Column], names: Sequence[str]) -> list[Column]:
    named = {squashed(column.name): column for column in reversed(columns)}
    return [named[name] for name in names if name in named]


def _matching(columns: Sequence[Column], meaning: str) -> list[Column]:
    says = bundled_vocabulary().says
    return [column for column in columns if says(meaning, squashed(column.name))]


def _any_says(meaning: str, words: Sequence[str]) -> bool:
    return any(bundled_vocabulary().says(meaning, word) for word in words)


def _person(
    columns: Sequence[Column], recognises: Callable[[str], bool], by_item: bool
) -> Column | None:
    for meaning in (*_SURE_PERSON, "numbered_record", "bare_person"):
        for column in _matching(columns, meaning):
            if not any(column.texts) or (meaning == "bare_person" and holds_names(column)):
                continue
            if meaning in _SURE_PERSON or by_item or not _is_category(column, columns):
                return column
    first = columns[0]
    if len(columns) == 1 or recognises(first.variable or first.name):
        return None
    return first if may_hold_ids(first, columns) else None


def may_hold_ids(column: Column, columns: Sequence[Column]) -> bool:
    """For a column whose name is not a known one."""
    is_other = (
        _DIRECT_IDENTIFIER.search(squashed(column.name))
        or _is_something_else(column, columns)
        or holds_names(column)
        or _holds_answers(column)
        or _is_category(column, columns)
    )
    return not is_other and _looks_like_ids(column, columns)


def _is_something_else(column: Column, columns: Sequence[Column]) -> bool:
    """Whether its name, its label or its dates say what it is. "clinic_no" may be an ID."""
    if _matching([column], "visit") or _matching([column], "key_date") or not any(column.texts):
        return True
    if all(_MOMENT.fullmatch(text) for text in column.texts[:_ROWS_SAMPLED] if text):
        return True
    for words in map(name_words, (column.name, column.label)):
        if _any_says("trait", words) and not (
            _any_says("identifies", words[-1:])
            and _rows_told_apart(column, columns) == len(column.indices)
        ):
            return True
    return False


def _rows_told_apart(column: Column, columns: Sequence[Column]) -> int:
    """How many different rows there are by this column, the visit and the date."""
    if len(column.texts) == len(column.indices):
        return len(column.texts)
    visits = _named(columns, _REDCAP_KEYS) + _matching(columns, "visit")
    return len(group_rows([column, *(visits or _matching(columns, "key_date")[:1])])[1])


def _is_category(column: Column, columns: Sequence[Column]) -> bool:
    """Whether it has a few values, each shared by rows that nothing else tells apart."""
    rows = len(column.indices)
    return len(column.texts) <= _FEW and rows > 3 and 2 * _rows_told_apart(column, columns) < rows


def _looks_like_ids(column: Column, columns: Sequence[Column]) -> bool:
    """Codes such as P01 may repeat; little else may."""
    texts = [text for text in column.texts[:_ROWS_SAMPLED] if text]
    if _any_says("identifies", name_words(f"{column.name} {column.label}")):
        return True
    if not all(map(str.isdecimal, texts)):
        is_coded = 2 * sum(bool(re.search(r"\d", text)) for text in texts) > len(texts)
        return is_coded or _rows_told_apart(column, columns) == len(column.indices)
    if min(map(len, texts)) > 3 or any(len(text) > 1 and text[0] == "0" for text in texts):
        return True
    # Short numbers may as well be ages or scores, unless they count the people off.
    numbers = sorted(set(map(int, texts)))
    counts_off = numbers[-1] - numbers[0] < 2 * len(numbers) or numbers[0] > 99
    return counts_off and _rows_told_apart(column, columns) >= 0.9 * len(column.indices)


def holds_clock_times(column: Column) -> bool:
    return any(re.search(r"\d:\d\d", text) for text in column.texts[:_ROWS_SAMPLED])


def holds_durations(column: Column) -> bool:
    """Whether a "response_time" holds how long each answer took, and no day."""
    numbers = [n for n in map(parse_number, column.texts[:_ROWS_SAMPLED]) if n is not None]
    is_named = bundled_vocabulary().says("answer_time", squashed(column.name))
    return is_named and min(numbers, default=_FIRST_DAY_NUMBER) < _FIRST_DAY_NUMBER


def holds_names(column: Column) -> bool:
    """Whether the cells are people's names or e-mail addresses."""
    texts = [text for text in column.texts[:_ROWS_SAMPLED] if text]
    names = sum("@" in text or bool(re.fullmatch(r"\D{2,}[ ,]\D{2,}", text)) for text in texts)
    return 2 * names > len(texts)


def _holds_answers(column: Column) -> bool:
    """Whether the cells have fractions, or are a few values that many rows share."""
    numbers = [parse_number(text) for text in column.texts[:_ROWS_SAMPLED]]
    few = len(column.texts) <= _FEW and len(column.indices) >= 2 * len(column.texts)
    small = all(number is not None and number <= 10 for number in numbers if number)
    return (
        not any(column.texts)
        or (few and small and any(numbers))
        or any(number % 1 for number in numbers if number)
    )
