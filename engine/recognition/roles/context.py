"""Finding the columns with each assessment's age, date, site and arm, and the birth date."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from engine.answers.identity import column_title
from engine.arrays import Flags, Floats
from engine.reading.ages import age_unit, years_of
from engine.reading.coded_columns import emptied, recoded
from engine.reading.dates import birth_days, day_numbers, looks_like_date, visit_days
from engine.reading.names import name_words, squashed, word_runs
from engine.reading.numbers import parse_number
from engine.reading.table import Column, Table
from engine.reading.vocabulary import Vocabulary
from engine.recipes.recipe import ContextColumn, Recipe, Role
from engine.recognition.roles.births import birth_of_rows, years_between
from engine.recognition.roles.repeats import AnsweredForms

Context = tuple[ContextColumn, ...]
Named = list[tuple[Column, str]]  # each column, and its name as words

CONTEXT_ROLES: tuple[Role, ...] = ("age", "date", "site", "arm")
_REMARK = re.compile(r"[(\[][^)\]]*[)\]]")  # "Date of birth (dd/mm/yyyy)"
_DATE_LIKE = re.compile(r"\d[-/. ]\w+[-/., ]+\d|\d[A-Za-z]{3}\d")
_TEXTS_SAMPLED = 200


@dataclass(frozen=True)
class ContextSearch:
    """Among the columns that the measures leave."""

    named: Named
    visits: Sequence[str]  # side by side
    vocabulary: Vocabulary

    def leading(self, role: Role) -> Context:
        """By the names and cells that every release has known. Those stand before the scores."""
        return self._find(role, role, [each for each in self.named if not each[0].had_gaps])

    def any(self, role: Role) -> Context:
        described = [(column, _words(_REMARK.sub("", column.name))) for column, _ in self.named]
        described += [(column, _words(column.label)) for column, _ in self.named if column.label]
        searches = (
            self._find(role, meaning, named, is_lenient=True)
            for named in (self.named, described)
            for meaning in (role, f"more_{role}")
        )
        return next(filter(None, searches), ())

    def birth_date(self) -> Context:
        """The participant's: by its whole name, or else the first that names nobody else."""
        own = [each for each in self.named if not _is_others_birth(each[0], self.vocabulary)]
        worded = (column.name for column, _ in own if names_birth_date(column, self.vocabulary))
        return replace(self, named=own).any("birth_date") or tuple(
            ContextColumn("birth_date", name) for name in islice(worded, 1)
        )

    def of_one_visit(self) -> set[Column]:
        """The columns that belong to one of the visits side by side."""
        return {c for visit in filter(None, self.visits) for c, _ in _at_visit(self.named, visit)}

    def _find(self, role: Role, meaning: str, named: Named, *, is_lenient: bool = False) -> Context:
        def best(among: Named) -> str:
            ranks = ((self.vocabulary.rank(meaning, squashed(words)), c) for c, words in among)
            ranked = sorted((each for each in ranks if each[0]), key=lambda each: each[0] or 0)
            fitting = (c.name for _, c in ranked if _holds(role, c, self.vocabulary, is_lenient))
            return next(fitting, "")

        of_visits = [
            ContextColumn(role, name, visit)
            for visit in filter(None, self.visits)
            if role in ("age", "date") and (name := best(list(_at_visit(named, visit))))
        ]
        # An age under the first visit's heading alone is the only age there is.
        if len(of_visits) > 1:
            return tuple(of_visits)
        name = best(named) or (of_visits[0].column if of_visits else "")
        return (ContextColumn(role, name),) if name else ()


def context_search(
    columns: Sequence[Column], visits: Sequence[str], vocabulary: Vocabulary
) -> ContextSearch:
    return ContextSearch([(c, _words(c.variable or c.name)) for c in columns], visits, vocabulary)


def find_context(table: Table, recipe: Recipe, search: ContextSearch) -> tuple[Context, Context]:
    """The columns that stand before the scores, and the others. What the recipe says holds."""
    leading: Context = ()
    others: Context = ()
    for role in CONTEXT_ROLES:
        stated = _stated(recipe, role)
        found = search.leading(role) if stated is None else stated
        if stated is None and not found:
            others += search.any(role)
        elif stated is not None or not recipe.context:  # a list of context leaves the rest out
            leading += found
    births = _stated(recipe, "birth_date")
    # Dates that were chosen as the age can only be those of birth.
    dated = [e for e in leading if e.role == "age" and holds_dates(table.column(e.column))]
    if dated:
        leading = tuple(each for each in leading if each not in dated)
        births = (ContextColumn("birth_date", dated[0].column),)
    return leading, (*others, *(search.birth_date() if births is None else births))


def _stated(recipe: Recipe, role: Role) -> Context | None:
    if role in recipe.roles:
        return tuple(ContextColumn(role, name) for name in recipe.roles[role][-1:])
    if role == "age" and recipe.age_column:
        return (ContextColumn(role, recipe.age_column),)
    return tuple(each for each in recipe.context or () if each.role == role) or None


def names_birth_date(column: Column, vocabulary: Vocabulary) -> bool:
    """Anyone's: "mother_dob" too."""
    is_named = any(vocabulary.says("birth_date", each) for each in word_runs(_all_names(column)))
    return is_named and _holds("birth_date", column, vocabulary, is_lenient=True)


def _is_others_birth(column: Column, vocabulary: Vocabulary) -> bool:
    """As "mother_demo_dob" and "Date of birth (mother)" are, and "DOB (parent report)" is not."""
    if not names_birth_date(column, vocabulary):
        return False

    def unless_instruction(remark: re.Match[str]) -> str:
        is_one = any(vocabulary.says("filling_in", word) for word in word_runs(remark[0]))
        return " " if is_one else remark[0]

    leads = any(vocabulary.says("someone_else", each) for each in name_words(column.name)[:1])
    runs = word_runs(_REMARK.sub(unless_instruction, _all_names(column)), longest=6)
    return leads or any(vocabulary.says("others_birth", each) for each in runs)


def _all_names(column: Column) -> str:
    return f"{column.name} {column.variable} {column.label}"


def running_date(
    columns: Sequence[Column], person: Column, vocabulary: Vocabulary
) -> Column | None:
    """Under any name: the fullest column of dates that differ between most people's rows."""
    returning = np.count_nonzero(person.counts() > 1)
    dated = _dated_columns(columns, vocabulary)
    for column in sorted(dated, key=lambda each: -np.count_nonzero(each.filled())):
        rows = column.filled()
        pairs = np.unique(person.indices[rows].astype(np.int64) * len(rows) + column.indices[rows])
        if 2 * np.count_nonzero(np.bincount(pairs // len(rows)) > 1) > returning:
            return column
    return None


def with_forms_dates(
    date: Column, columns: Sequence[Column], forms: AnsweredForms, vocabulary: Vocabulary
) -> Column:
    """Where each form has its rows and a date column of its own, all those dates as one."""
    if date.filled()[forms.rows].all():
        return date
    for other in _dated_columns(columns, vocabulary):
        own, theirs = (forms.among(each.filled()) for each in (date, other))
        is_apart = not (date.filled() & other.filled()).any()
        is_apart &= not np.isin(theirs.forms, own.forms).any()
        if is_apart and len(theirs.rows) and not _stays_the_same(other, theirs):
            indices = np.where(other.filled(), other.indices + len(date.texts), date.indices)
            joined = recoded(date, [*date.texts, *other.texts], indices)
            date = replace(joined, joined_from=(*(date.joined_from or [date]), other))
    return date


def _stays_the_same(date: Column, forms: AnsweredForms) -> bool:
    """A date that people mostly give again at their next form is of something else."""
    return forms.repeat_under([date]) and 2 * len(forms.surplus([date])) > len(forms.surplus())


def _dated_columns(columns: Sequence[Column], vocabulary: Vocabulary) -> Iterator[Column]:
    for each in columns:
        is_dated = any(map(_DATE_LIKE.search, each.texts[:5])) and holds_dates(each)
        if is_dated and not any(vocabulary.says("other_date", e) for e in name_words(each.name)):
            yield each


def anyones_ages(
    columns: Sequence[Column], person: Column | None, vocabulary: Vocabulary
) -> list[Floats]:
    """Each row's age in years by each column that may give one, before any form is known.

    Of the ages at several visits, the first is the lowest.
    """
    found: dict[tuple[str, ...], Floats] = {}
    for column in columns:
        name = tuple(name_words(column_title(column)))
        is_age = any(vocabulary.says("more_age", e) or vocabulary.says("age", e) for e in name)
        if not is_age or name in found or any(vocabulary.says("other_age", e) for e in name):
            continue
        years = years_of(column, age_unit(column, vocabulary), vocabulary)
        if not np.isnan(years).all():
            found[name] = years[column.indices]
    if found:
        return list(found.values())
    search, named = context_search(columns, (), vocabulary), {c.name: c for c in columns}
    if not ((births := search.birth_date()) and (dates := search.any("date"))):
        return []
    born, seen = named[births[0].column], named[dates[0].column]
    years = years_between(birth_of_rows(born, person), visit_days(seen.texts)[seen.indices])
    return [years]


def without_dates(age: Column) -> Column:
    """A date among ages can only be a birth date."""
    is_date = np.array([bool(_DATE_LIKE.search(text)) for text in age.texts])
    is_date &= _are_dates(age.texts, birth_days(age.texts))
    return emptied(age, is_date[age.indices]) if is_date.any() else age


def holds_dates(column: Column) -> bool:
    """Also those whose day and month cannot be told apart; they are carried as text."""
    texts = _sample(column)
    return _most(texts, day_numbers(texts))


def _holds(role: Role, column: Column, vocabulary: Vocabulary, is_lenient: bool) -> bool:
    texts = _sample(column)
    if role == "age" and is_lenient:
        sample = Column(column.name, texts, column.indices[:0])
        ages = years_of(sample, age_unit(column, vocabulary), vocabulary)
        return bool(2 * np.count_nonzero(~np.isnan(ages)) > len(texts))
    if role == "age":
        return 2 * sum(parse_number(text) is not None for text in texts) > len(texts)
    if role in ("date", "birth_date"):
        read = birth_days if role == "birth_date" else visit_days
        return _most(texts, read(texts) if is_lenient else day_numbers(texts))
    return bool(texts)


def _most(texts: Sequence[str], days: Floats) -> bool:
    return bool(2 * np.count_nonzero(_are_dates(texts, days)) > len(texts))


def _are_dates(texts: Sequence[str], days: Floats) -> Flags:
    alike = np.array([*map(looks_like_date, texts)], dtype=bool)
    return np.asarray(alike | ~np.isnan(days))


def _sample(column: Column) -> list[str]:
    return [text for text in column.texts[:_TEXTS_SAMPLED] if text]


def _words(name: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", name.casefold()))


def _at_visit(named: Named, visit: str) -> Iterator[tuple[Column, str]]:
    """The columns whose names start or end with the visit, and the rest of each name."""
    label = _words(visit)
    pattern = re.compile(
        rf"^{re.escape(label)}\b ?| ?(?:\b(?:at )?|(?<=\D)(?=\d)){re.escape(label)}$"
    )
    for column, words in named:
        if label in words and (rest := pattern.sub("", words, count=1)) != words:
            yield column, rest
