"""What a file's columns say of who answered, and when. Every later step takes it from here."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.answers.cells import cell_key, missing_keys
from engine.arrays import Floats
from engine.reading.ages import AgeUnit, years_of
from engine.reading.dates import visit_days
from engine.reading.table import Column, Table
from engine.reading.vocabulary import Vocabulary
from engine.recipes.recipe import ROLES, ContextColumn, Role
from engine.recognition.roles.births import years_between
from engine.recognition.roles.occasions import Occasions
from engine.recognition.visit_words import event_words

ROLE_WORDS: dict[Role, str] = {role: role.replace("_", " ").capitalize() for role in ROLES}
ROLE_WORDS["person"] = "Participant"


@dataclass(frozen=True)
class Respelling:
    """A rarer way to write a name, and the usual one. Each row is the first that has it."""

    role: Role
    column: str
    text: str
    row: int
    usual: str
    usual_row: int


@dataclass(frozen=True, eq=False)
class Roles:
    """Every column is on the file's rows, with one spelling for each person, visit, site or arm."""

    table: Table
    vocabulary: Vocabulary
    person: Column | None
    visit: tuple[Column, ...]
    # By role, then by the visit side by side; "" where one column serves all.
    context: Mapping[Role, Mapping[str, Column]]
    leading: tuple[ContextColumn, ...]  # of `context`, those that stand before the scores
    age_unit: AgeUnit
    missing: tuple[str, ...]  # the codes that the user has declared to mean no answer
    births: Floats | None  # each row's, as `date.toordinal()`
    occasions: Occasions
    respellings: tuple[Respelling, ...]
    alike_ids: tuple[Respelling, ...]  # while nobody has said whether they are one person
    mistyped_ids: tuple[Respelling, ...]  # never merged
    birth_columns: frozenset[str]  # names of the columns that no output may hold
    possible_person: Column | None  # IDs that come again, where the person's do not

    def columns(self, role: Role) -> tuple[Column, ...]:
        if role == "person":
            return (self.person,) if self.person else ()
        return self.visit if role == "visit" else tuple(self.context.get(role, {}).values())

    def names(self) -> dict[Role, tuple[str, ...]]:
        """The columns of each role that the file has."""
        return {role: (*(c.name for c in own),) for role in ROLES if (own := self.columns(role))}

    def at(self, role: Role, visit: str = "") -> Column | None:
        """The column for one of the visits side by side."""
        columns = self.context.get(role, {})
        return columns.get(visit) or columns.get("")

    def as_read(self, column: Column) -> Column:
        """A column of the file, with one spelling for each name if it has a role."""
        return self._by_name.get(column.name, column)

    @cached_property
    def _by_name(self) -> dict[str, Column]:
        return {column.name: column for role in ROLES for column in self.columns(role)}

    @property
    def works_out_ages(self) -> bool:
        return "birth_date" in self.context and "date" in self.context

    @property
    def events_name_arms(self) -> bool:
        """Whether the visits are REDCap's events, in several arms."""
        arms = ({event_words(text)[1] for text in each.texts} - {""} for each in self.visit)
        return any(len(each) > 1 for each in arms)

    def stated_ages(self, column: Column) -> Floats:
        """In years, on the rows of any column made from the age's; NaN where a cell is no age."""
        absent = missing_keys(column, self.missing)
        is_absent = [cell_key(text) in absent for text in column.texts]
        years = years_of(column, self.age_unit, self.vocabulary)
        return np.where(is_absent, np.nan, years)[column.indices]

    def ages(self, visit: str) -> Floats:
        """Each row's age in years: as the file gives it, or else from the birth date."""
        column, date = self.at("age", visit), self.at("date", visit)
        ages = self.stated_ages(column) if column else np.full(len(self.table), np.nan)
        if date is None or self.births is None:
            return ages
        worked_out = years_between(self.births, visit_days(date.texts)[date.indices])
        return np.where(np.isnan(ages), worked_out, ages)
