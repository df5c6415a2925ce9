"""Finding the columns with each assessment's age, date, site and arm."""

import re
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from engine.reading.dates import day_numbers
from engine.reading.numbers import parse_number
from engine.reading.table import Column, Table
from engine.recipes.recipe import ContextColumn, Measure, Role

_WHEN = "visit|assessment|assess|interview|survey|exam|test|testing|completion|event|study|current"
_WHO = "child|patient|pt|participant|subject|demo|dem|demog"
_UNIT = "years|year|yrs|yr|y|months|month|mos|mo|mths"
# Whole names, as words with single spaces. "Age at diagnosis" and "birth date" are none of them.
_NAMES: dict[Role, tuple[str, ...]] = {
    "age": (
        rf"(({_WHEN}) ?age|age ?(at ?)?({_WHEN}))( ?(in ?)?({_UNIT}))?",
        rf"(({_WHO}|calc|calculated) ?)?age( ?calc)?( ?(in ?)?({_UNIT}))?|ridageyr",
    ),
    "date": (
        rf"({_WHEN}) ?(date|dt)|date ?(of ?)?({_WHEN}|completed|seen|administered)|qsdtc",
        "date|recorded ?date",
    ),
    "site": (
        r"((study|clinical) ?)?(site|cent(er|re))( ?(id|name|code|no|number))?",
        r"(redcap )?data access group|clinic|hospital|institution",
    ),
    "arm": (r"((study|treatment|trt|randomi[sz]ed) ?)?(arm|group)|treatment|armcd",),
}
_TEXTS_SAMPLED = 200


def find_context(
    table: Table, measures: Sequence[Measure], has_age: bool = False
) -> tuple[ContextColumn, ...]:
    """Among the columns that `measures` leave. With `has_age`, that column is already chosen."""
    visits = list(dict.fromkeys(each.visit for each in measures))
    taken = {name for each in measures for name in each.columns}
    free = [(c, _words(c.variable or c.name)) for c in table.columns if c.name not in taken]
    found: list[ContextColumn] = []
    for role in (each for each in _NAMES if each != "age" or not has_age):
        of_visits = [
            ContextColumn(role, name, visit)
            for visit in filter(None, visits)
            if role in ("age", "date") and (name := _best(role, list(_at_visit(free, visit))))
        ]
        # An age under the first visit's heading alone is the only age there is.
        if len(of_visits) > 1:
            found += of_visits
        elif name := _best(role, free) or (of_visits[0].column if of_visits else ""):
            found.append(ContextColumn(role, name))
    return tuple(found)


def _words(name: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", name.casefold()))


def _at_visit(named: list[tuple[Column, str]], visit: str) -> Iterator[tuple[Column, str]]:
    """The columns whose names start or end with the visit, and the rest of each name."""
    label = re.escape(_words(visit))
    pattern = re.compile(rf"^{label}\b ?| ?(?:\b(?:at )?|(?<=\D)(?=\d)){label}$")
    for column, words in named:
        if (rest := pattern.sub("", words, count=1)) != words:
            yield column, rest


def _best(role: Role, named: list[tuple[Column, str]]) -> str:
    for pattern in map(re.compile, _NAMES[role]):
        for column, words in named:
            if pattern.fullmatch(words) and _HOLDS[role](_sample(column)):
                return column.name
    return ""


def _sample(column: Column) -> list[str]:
    return [text for text in column.texts[:_TEXTS_SAMPLED] if text]


def _holds_numbers(texts: list[str]) -> bool:
    return 2 * sum(parse_number(text) is not None for text in texts) > len(texts)


def _holds_dates(texts: list[str]) -> bool:
    """Also those whose day and month cannot be told apart; they are carried as text."""
    slashed = [bool(re.match(r"\d{1,2}[/.-]\d{1,2}[/.-]\d\d", text)) for text in texts]
    return bool(2 * (~np.isnan(day_numbers(texts)) | np.array(slashed, bool)).sum() > len(texts))


_HOLDS: dict[Role, Callable[[list[str]], bool]] = {
    "age": _holds_numbers,
    "date": _holds_dates,
    "site": bool,
    "arm": bool,
}
