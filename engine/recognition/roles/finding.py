"""Deciding the roles: what the user said, then the exporting system, the names and the cells."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from engine.arrays import Floats
from engine.library.library import Library
from engine.reading.ages import AgeUnit, age_unit, years_of
from engine.reading.names import name_words, squashed
from engine.reading.table import Column, Table
from engine.reading.vocabulary import Vocabulary
from engine.recipes.recipe import Measure, Recipe, Role
from engine.recognition.roles.births import (
    are_parents_ages,
    birth_of_rows,
    without_births,
    without_others_births,
)
from engine.recognition.roles.context import (
    context_search,
    find_context,
    holds_dates,
    names_birth_date,
    running_date,
    with_forms_dates,
    without_dates,
)
from engine.recognition.roles.days import without_times
from engine.recognition.roles.instances import with_instances
from engine.recognition.roles.occasions import Occasions, find_occasions
from engine.recognition.roles.person import (
    names_one_person,
    possible_person,
    returning_person,
    system_column,
    system_person,
)
from engine.recognition.roles.repeats import AnsweredForms, answered_forms
from engine.recognition.roles.roles import Respelling, Roles
from engine.recognition.roles.spellings import (
    Spellings,
    group_spellings,
    id_spellings,
    mistyped_ids,
    respelt,
    visit_spellings,
)
from engine.recognition.roles.visit import VisitSearch, named_visit

_PEOPLE_SAMPLED = 2_000


def find_roles(
    table: Table, library: Library, recipe: Recipe, measures: Sequence[Measure]
) -> Roles:
    """`measures` are all the forms that the file is taken to hold."""
    search = _Search(table, recipe, library.vocabulary, measures)
    written, keys = search.person_and_keys()
    ids = id_spellings(written) if written and recipe.merge_ids is not False else {}
    alike = tuple(_listed("person", written, ids)) if written else ()
    person = respelt(written, ids) if written and recipe.merge_ids else written
    slips = mistyped_ids(written) if written and recipe.merge_ids is not False else {}
    slips = {rarer: usual for rarer, usual in slips.items() if rarer not in ids}
    forms = None
    if person and len(person.texts) < len(table):
        forms = answered_forms(table, library, measures, person)
        search.complete_dates(forms)
    visit = search.visit(person, keys, forms)
    births = search.take_out_births(person)
    visit = [search.with_one_spelling(each, forms) for each in visit]
    search.respell_groups(person)
    occasions = Occasions(np.arange(len(table)))
    if forms:
        date, age = search.column("date"), search.column("age")
        if any(each.visit for each in measures) and not forms.repeat_under():
            age = None  # beside visits side by side, a second row is a double entry
        visit, date = with_instances(visit, forms, date, library.vocabulary)
        occasions = find_occasions(forms, visit, date, age, library.vocabulary)
    return Roles(
        table,
        library.vocabulary,
        person,
        tuple(visit),
        search.context,
        search.leading,
        search.age_unit(),
        tuple({code: None for each in measures for code in each.coding.missing}),
        births,
        occasions,
        (*(alike if recipe.merge_ids else ()), *search.respellings),
        alike if recipe.merge_ids is None else (),
        tuple(_listed("person", written, slips)) if written else (),
        frozenset(each.name for each in search.birth_columns),
        None if forms else search.other_person(person, visit),
    )


class _Search:
    """What has been found so far. Each step takes its columns from those still `free`."""

    def __init__(
        self, table: Table, recipe: Recipe, vocabulary: Vocabulary, measures: Sequence[Measure]
    ) -> None:
        self.table, self.recipe, self.vocabulary = table, recipe, vocabulary
        self.scored = {table.find(name) for each in measures for name in each.columns}
        free = [each for each in table.columns if each not in self.scored]
        search = context_search(free, [*{each.visit: None for each in measures}], vocabulary)
        leading, others = find_context(table, recipe, search)
        self.of_one_visit = search.of_one_visit()
        self.birth_columns = {each for each in free if names_birth_date(each, vocabulary)}
        self.birth_columns.update(table.column(e.column) for e in others if e.role == "birth_date")
        self.leading = tuple(e for e in leading if table.column(e.column) not in self.birth_columns)
        self.context: dict[Role, dict[str, Column]] = {}
        for each in (*self.leading, *others):
            if each.role == "birth_date" or table.column(each.column) not in self.birth_columns:
                self.context.setdefault(each.role, {})[each.visit] = table.column(each.column)
        used = self.birth_columns.union(
            self.of_one_visit, *(each.values() for each in self.context.values())
        )
        self.free = [each for each in free if each not in used]
        self.respellings: list[Respelling] = []

    def column(self, role: Role) -> Column | None:
        return self.context.get(role, {}).get("")

    def _usable(self, names: Iterable[str]) -> list[Column]:
        columns = map(self.table.column, names)
        return [e for e in columns if e not in self.scored and e not in self.birth_columns]

    def _take_date(self, column: Column | None) -> None:
        if column and "date" not in self.context and "date" not in self.recipe.roles:
            self.context["date"] = {"": column}
            self.free = [each for each in self.free if each is not column]

    def person_and_keys(self) -> tuple[Column | None, list[Column]]:
        """The person's column, and the keys that may name the visit."""
        table, recipe, own = self.table, self.recipe, self._usable(self.table.key_columns)
        names = [each.name for each in own] if recipe.id_columns is None else recipe.id_columns
        described = {self.column("age"), self.column("site"), *self.of_one_visit}
        keys = [e for e in dict.fromkeys(self._usable(names[1:]) + own[1:]) if e not in described]
        self._take_date(next(filter(holds_dates, keys), None))
        stated = recipe.roles.get("person", names[:1])
        person = next(iter(self._usable(stated[-1:])), None)
        # Recipes list the file's own keys too, so only another list is the user's word.
        if "person" in recipe.roles or self._usable(names) != own:
            return person, keys
        person = system_person(table, self.free, self.vocabulary) or person
        if recipe.id_columns is None and person in (None, *own[:1]):
            date = self.column("date")
            visits = [e for e in keys if e is not date] or named_visit(self.free, self.vocabulary)
            person = returning_person(table, person, self.free, visits, date, self.vocabulary)
        return person, keys

    def other_person(self, person: Column | None, visit: Sequence[Column]) -> Column | None:
        """Where nobody seems to come again."""
        is_told = "person" in {*self.recipe.roles, *self.table.system.role_names}
        if is_told or (person and names_one_person(person, self.vocabulary)):
            return None
        date = self.column("date")
        when = [*(e for e in visit if e is not date), *([without_times(date)] if date else [])]
        return possible_person(self.free, when, self.vocabulary) if when else None

    def complete_dates(self, forms: AnsweredForms) -> None:
        if "date" not in self.context:
            self._take_date(running_date(self.free, forms.person, self.vocabulary))
        if date := self.column("date"):
            self.context["date"][""] = with_forms_dates(date, self.free, forms, self.vocabulary)

    def visit(
        self, person: Column | None, keys: Sequence[Column], forms: AnsweredForms | None
    ) -> list[Column]:
        table, form_keys = self.table, self.table.system.form_keys
        if "visit" in self.recipe.roles:
            return self._usable(self.recipe.roles["visit"])
        if own := system_column(table, "visit"):
            return [own]
        if person is None:
            return named_visit(self.free, self.vocabulary)
        keys, free = (
            [e for e in each if e.name != person.name and squashed(e.name) not in form_keys]
            for each in (keys, self.free)
        )
        if not keys and person.name not in table.key_columns:
            keys = named_visit(free, self.vocabulary)
        if forms is None or not len(forms.rows):
            return list(keys)
        sample, date = forms.among(person.indices < _PEOPLE_SAMPLED), self.column("date")
        keys = [date if date and each.name == date.name else each for each in keys]
        return VisitSearch(sample, free, date, self.vocabulary).columns(keys)

    def take_out_births(self, person: Column | None) -> Floats | None:
        """Each row's birth date. One that was typed as a date or an age is taken out of those."""
        for visit, column in self.context.get("age", {}).items():
            self.context["age"][visit] = without_dates(column)
        if self._is_of_their_child():
            del self.context["birth_date"]
        born, dates = self.column("birth_date"), self.context.get("date", {})
        others = self.birth_columns - {born}
        for other in (each for each in self.table.columns if each in others):
            of_child = _names_child(other, self.vocabulary)
            dates |= {
                v: without_others_births(e, other, of_child=of_child) for v, e in dates.items()
            }
        if born is None:
            return None
        births = birth_of_rows(born, person)
        for columns in (dates, self.context.get("age", {})):
            columns |= {visit: without_births(each, births) for visit, each in columns.items()}
        return births

    def _is_of_their_child(self) -> bool:
        """Whether only the birth date is called a child's, and the ages are a generation above."""
        born, age, date = self.column("birth_date"), self.column("age"), self.column("date")
        if not (born and age and date) or "birth_date" in self.recipe.roles:
            return False
        if not _names_child(born, self.vocabulary) or _names_child(age, self.vocabulary):
            return False
        years = years_of(age, self.age_unit(), self.vocabulary)[age.indices]
        return are_parents_ages(years, born, date)

    def with_one_spelling(self, visit: Column, forms: AnsweredForms | None) -> Column:
        timing = (*self.context.get("date", {}).values(), *self.context.get("age", {}).values())
        if cleared := next((each for each in timing if each.name == visit.name), None):
            return cleared
        return self._respelt("visit", visit, visit_spellings(visit, self.vocabulary, forms))

    def respell_groups(self, person: Column | None) -> None:
        for role in ("site", "arm"):
            if column := self.column(role):
                spellings = group_spellings(column, self.vocabulary, person)
                self.context[role][""] = self._respelt(role, column, spellings)

    def _respelt(self, role: Role, column: Column, spellings: Spellings) -> Column:
        self.respellings += _listed(role, column, spellings)
        return respelt(column, spellings)

    def age_unit(self) -> AgeUnit:
        units = {age_unit(each, self.vocabulary) for each in self.context.get("age", {}).values()}
        if not units or self.recipe.insists_on_years:
            return "years"
        return "months" if units == {"months"} else self.recipe.age_unit


def _names_child(column: Column, vocabulary: Vocabulary) -> bool:
    return any(vocabulary.says("offspring", each) for each in name_words(column.name))


def _listed(role: Role, column: Column, spellings: Spellings) -> Iterator[Respelling]:
    if not spellings:
        return
    texts, rows = column.texts, np.unique(column.indices, return_index=True)[1].tolist()
    for rarer, usual in sorted(spellings.items(), key=lambda pair: rows[pair[0]]):
        yield Respelling(role, column.name, texts[rarer], rows[rarer], texts[usual], rows[usual])
