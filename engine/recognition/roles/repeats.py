"""Which rows hold a form that their person has on another row too."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.answers.cells import cell_key, missing_keys
from engine.arrays import Flags, Floats, Integers
from engine.library.library import Library
from engine.reading.coded_columns import coded_column, combined, distinct_pairs
from engine.reading.names import squashed
from engine.reading.table import Column, Table
from engine.recipes.recipe import Measure

_NEAR_DAYS = 15  # within two weeks


@dataclass(frozen=True, eq=False)
class AnsweredForms:
    """One entry for each form that a participant's row holds."""

    person: Column
    is_someones: Flags  # (file rows,): it has an ID, and is no preview
    rows: Integers
    forms: Integers
    populations: Sequence[str]  # by form
    have_own_rows: bool  # the exporting system gives each form a row

    @cached_property
    def people(self) -> int:
        return int(np.count_nonzero(np.bincount(self.person.indices[self.rows])))

    @cached_property
    def most_rows(self) -> int:
        """That one person has with one form."""
        return int(np.bincount(self._keys(())).max(initial=0))

    def among(self, rows: Flags) -> "AnsweredForms":
        kept = rows[self.rows]
        return replace(self, rows=self.rows[kept], forms=self.forms[kept])

    def surplus(self, keys: Sequence[Column] = ()) -> Integers:
        """The rows with a form that an earlier row of the same person and `keys` has."""
        numbers = self._keys(keys)
        first = np.empty(numbers.max(initial=-1) + 1, dtype=np.int64)
        first[numbers[::-1]] = self.rows[::-1]
        return np.unique(self.rows[first[numbers] != self.rows])

    def repeat_under(self, keys: Sequence[Column] = ()) -> bool:
        """Whether so many people have a surplus that it is the file's design, and no slip."""
        people = len(np.unique(self.person.indices[self.surplus(keys)]))
        return people >= max(min(2, self.people), self.people / 3, 1)

    def reach(self, days: Floats) -> Floats:
        """For each file row, the days within which its person's forms are of one visit.

        That is two weeks, or half their median time from a form to their next of that kind.
        Someone who has no form twice gets the others' median.
        """
        keys, own = self._keys(()), days[self.rows]
        order = np.lexsort((own, keys))
        gaps, people = np.diff(own[order]), self.person.indices[self.rows[order[1:]]]
        counts = (np.diff(keys[order]) == 0) & (gaps > 0)
        gaps, people = gaps[counts], people[counts]
        usual = np.full(len(self.person.texts), np.median(gaps) if len(gaps) else np.inf)
        owners, sizes = np.unique(people, return_counts=True)
        usual[owners] = gaps[np.lexsort((gaps, people))][np.cumsum(sizes) - sizes // 2 - 1]
        return np.asarray(np.minimum(_NEAR_DAYS, usual / 2)[self.person.indices])

    def texts_in(self, column: Column) -> int:
        return int(np.count_nonzero(np.bincount(column.indices[self.rows])))

    def vary_in(self, column: Column) -> bool:
        """Whether someone's rows differ in the column."""
        people, cells = self.person.indices[self.rows], column.indices[self.rows]
        return len(distinct_pairs(people, cells, len(column.texts))[0]) > self.people

    def are_named_by(self, column: Column) -> bool:
        """Whether each of several forms stands with one of the column's texts alone."""
        pairs = distinct_pairs(self.forms, column.indices[self.rows], len(column.texts))[0]
        return len(pairs) == len(np.unique(self.forms)) and self.texts_in(column) > 1

    def population_column(self) -> Column:
        """Whose form each row holds; "" where it has none."""
        indices = np.zeros(len(self.person.indices), dtype=np.int64)
        indices[self.rows] = self.forms + 1
        return coded_column("population", ["", *self.populations], indices)

    def _keys(self, keys: Sequence[Column]) -> Integers:
        own = (replace(c, indices=c.indices[self.rows]) for c in (self.person, *keys))
        return combined([*own, Column("form", self.populations, self.forms)])


def answered_forms(
    table: Table, library: Library, measures: Sequence[Measure], person: Column
) -> AnsweredForms:
    """Without measures, each row counts as holding one and the same form."""
    is_someones = person.filled() & ~table.nobodys_rows
    given: dict[tuple[str, str], Flags] = {}
    for each in (measure for measure in measures if measure.columns):
        key = (each.source, each.visit)
        given[key] = given.get(key, False) | _holding(table, each)
    rows = [np.flatnonzero(each & is_someones) for each in given.values() or [is_someones]]
    populations = [library.metric_of(library.find(source)).population for source, _ in given]
    return AnsweredForms(
        person,
        is_someones,
        np.concatenate(rows),
        np.repeat(np.arange(len(rows)), [*map(len, rows)]),
        [each or "adult" for each in populations or [""]],
        any(squashed(name) in table.system.form_keys for name in table.key_columns),
    )


def _holding(table: Table, measure: Measure) -> Flags:
    found = np.zeros(len(table), dtype=bool)
    for column in filter(None, map(table.find, measure.columns)):
        absent = missing_keys(column, measure.coding.missing)
        found |= np.array([cell_key(text) not in absent for text in column.texts])[column.indices]
    return found & measure.only_rows.rows(table) if measure.only_rows else found
