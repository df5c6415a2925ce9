"""Deciding the roles: what the user said, then the exporting system, the names and the cells."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.library.library import Library
from engine.reading.ages import age_unit
from engine.reading.names import squashed
from engine.reading.table import Column, Table
from engine.reading.vocabulary import Vocabulary
from engine.recipes.recipe import Measure, Recipe, Role
from engine.recognition.roles.context import (
    birth_of_rows,
    context_search,
    find_context,
    holds_dates,
    names_birth_date,
    running_date,
    without_births,
)
from engine.recognition.roles.occasions import Occasions, find_occasions
from engine.recognition.roles.person import find_person, system_column
from engine.recognition.roles.repeats import AnsweredForms, answered_forms
from engine.recognition.roles.roles import Respelling, Roles
from engine.recognition.roles.spellings import (
    Spellings,
    group_spellings,
    id_spellings,
    respelt,
    visit_spellings,
)
from engine.recognition.roles.visit import VisitSearch, named_visit

_PEOPLE_SAMPLED = 2_000

ByRole = dict[Role, dict[str, Column]]


def find_roles(
    table: Table, library: Library, recipe: Recipe, measures: Sequence[Measure]
) -> Roles:
    """`measures` are all the forms that the file is taken to hold."""
    vocabulary = library.vocabulary
    taken = {table.find(name) for each in measures for name in each.columns}
    free = [each for each in table.columns if each not in taken]
    visits = list(dict.fromkeys(each.visit for each in measures))
    leading, others = find_context(table, recipe, context_search(free, visits, vocabulary))
    births = {each for each in free if names_birth_date(each, vocabulary)}
    births.update(table.column(each.column) for each in others if each.role == "birth_date")
    leading = tuple(each for each in leading if table.column(each.column) not in births)
    context: ByRole = {}
    for each in (*leading, *others):
        if each.role == "birth_date" or table.column(each.column) not in births:
            context.setdefault(each.role, {})[each.visit] = table.column(each.column)
    free = [
        c for c in free if c not in births and all(c not in e.values() for e in context.values())
    ]

    person, keys = _person_and_keys(table, recipe, taken | births, free, context, vocabulary)
    ids = id_spellings(person) if person and recipe.merge_ids is not False else {}
    alike = tuple(_listed("person", person, ids)) if person else ()
    person = respelt(person, ids) if person and recipe.merge_ids else person
    forms = None
    if person and len(person.texts) < len(table):
        forms = answered_forms(table, library, measures, person)
        if "date" not in {*context, *recipe.roles} and (
            date := running_date(free, person, vocabulary)
        ):
            context["date"], free = {"": date}, [each for each in free if each is not date]
    found = _visit(table, recipe, keys, forms, free, context, vocabulary)
    if person is None and "visit" not in recipe.roles:
        found = found or named_visit(free, vocabulary)

    born = birth_of_rows(context["birth_date"][""], person) if "birth_date" in context else None
    for label, column in context.get("date", {}).items() if born is not None else ():
        context["date"][label] = without_births(column, born)
        found = [context["date"][label] if each is column else each for each in found]
    date, age = (context.get(role, {}).get("") for role in ("date", "age"))
    respellings = list(alike if recipe.merge_ids else ())
    visit = []
    for column in found:
        spellings = {} if column is date else visit_spellings(column, vocabulary, forms)
        respellings += _listed("visit", column, spellings)
        visit.append(respelt(column, spellings))
    for role in ("site", "arm"):
        for label, column in context.get(role, {}).items():
            spellings = group_spellings(column, vocabulary, person)
            respellings += _listed(role, column, spellings)
            context[role][label] = respelt(column, spellings)
    occasions = Occasions(np.arange(len(table)))
    if forms:
        occasions = find_occasions(forms, visit, date, age, vocabulary)
    units = {age_unit(column, vocabulary) for column in context.get("age", {}).values()}
    return Roles(
        table,
        vocabulary,
        person,
        tuple(visit),
        context,
        leading,
        "months" if units == {"months"} else recipe.age_unit if units else "years",
        tuple({code: None for each in measures for code in each.coding.missing}),
        born,
        occasions,
        tuple(respellings),
        alike if recipe.merge_ids is None else (),
        frozenset(each.name for each in births),
    )


def _person_and_keys(
    table: Table,
    recipe: Recipe,
    barred: set[Column | None],
    free: Sequence[Column],
    context: ByRole,
    vocabulary: Vocabulary,
) -> tuple[Column | None, list[Column]]:
    """The person's column, and the keys that may name the visit.

    A recipe's ID columns say who it is only where they are not simply the file's own.
    """
    own = [each for each in map(table.column, table.key_columns) if each not in barred]
    listed = own if recipe.id_columns is None else [*map(table.column, recipe.id_columns)]
    listed = [each for each in listed if each not in barred or each in own]
    described = {*context.get("age", {}).values(), *context.get("site", {}).values()}
    keys = [each for each in dict.fromkeys([*listed[1:], *own[1:]]) if each not in described]
    dated = [each for each in keys if holds_dates(each)]
    if dated and "date" not in context and "date" not in recipe.roles:
        context["date"] = {"": dated[0]}
    if "person" in recipe.roles:
        said = [*map(table.column, recipe.roles["person"][-1:])]
        person = next((each for each in said if each not in barred), None)
    elif listed != own:
        person = next(iter(listed), None)
    else:
        date = context.get("date", {}).get("")
        visits = [each for each in keys if each is not date] or named_visit(free, vocabulary)
        person = find_person(table, next(iter(own), None), free, visits, date, vocabulary)
    if "visit" in recipe.roles:
        return person, [e for e in map(table.column, recipe.roles["visit"]) if e not in barred]
    if person and not keys and person not in own:
        keys = named_visit(free, vocabulary)
    return person, [each for each in keys if each is not person] if person else []


def _visit(
    table: Table,
    recipe: Recipe,
    keys: Sequence[Column],
    forms: AnsweredForms | None,
    free: Sequence[Column],
    context: ByRole,
    vocabulary: Vocabulary,
) -> list[Column]:
    if "visit" in recipe.roles:
        return list(keys)
    if own := system_column(table, "visit"):
        return [own]
    keys = [each for each in keys if squashed(each.name) not in table.system.form_keys]
    if forms is None or not len(forms.rows):
        return keys
    forms = forms.among(forms.person.indices < _PEOPLE_SAMPLED)
    others = [
        each
        for each in free
        if each.name != forms.person.name and squashed(each.name) not in table.system.form_keys
    ]
    return VisitSearch(forms, others, context.get("date", {}).get(""), vocabulary).columns(keys)


def _listed(role: Role, column: Column, spellings: Spellings) -> Iterator[Respelling]:
    if not spellings:
        return
    texts, rows = column.texts, np.unique(column.indices, return_index=True)[1].tolist()
    for rarer, usual in sorted(spellings.items(), key=lambda pair: rows[pair[0]]):
        yield Respelling(role, column.name, texts[rarer], rows[rarer], texts[usual], rows[usual])
