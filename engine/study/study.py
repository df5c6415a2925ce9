"""The one result of a conversion: a row for each person and visit, and a score on each metric."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from engine.arrays import Flags, Floats, Integers
from engine.planning.plan import LeftOut
from engine.problems import Problem
from engine.reading.coded_columns import coded_column, distinct_pairs
from engine.reading.dates import day_numbers
from engine.reading.keys import visits_without_person
from engine.reading.table import Column, Table
from engine.recipes.recipe import Recipe, Role
from engine.scoring.results import ScoredMeasure
from engine.study.events import VISIT, Events, in_one_text
from engine.study.metric_scores import MetricScores
from engine.study.rows import StudyRows
from engine.study.visit_order import visit_ranks


@dataclass(frozen=True, eq=False)
class StudyFile:
    """The file that a study was made from, and what became of the columns beside the forms."""

    table: Table
    id_columns: tuple[Column, ...]  # the person's first
    carried_columns: tuple[Column, ...]
    columns_ignored: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Study:
    """From `person` on, every column and array has one entry for each study row."""

    file: StudyFile
    recipe: Recipe  # every choice filled in
    results: tuple[ScoredMeasure, ...]  # on the file's rows; the summary scores come last
    left_out: tuple[LeftOut, ...]
    problems: tuple[Problem, ...]  # those of the file first, then those of single cells
    rows: StudyRows
    person: Column | None
    visit_columns: tuple[Column, ...]  # what tells one person's rows apart
    carried: tuple[Column, ...]
    roles: dict[Role, Column]  # those of the columns that are the age, date, site or arm
    ages: Floats  # in years; NaN where unknown
    metrics: tuple[MetricScores, ...]

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def name(self) -> str:
        return self.file.table.name

    @property
    def inputs(self) -> tuple[Path, ...]:
        """Every file that was read, so that none is overwritten."""
        return self.file.table.paths

    @property
    def measures(self) -> tuple[ScoredMeasure, ...]:
        """The results without the summary scores."""
        return tuple(each for each in self.results if each.summary is None)

    @cached_property
    def file_row_numbers(self) -> Integers:
        """Where each row starts in the file, as a spreadsheet counts."""
        return self.file.table.row_numbers[self.rows.first_rows].repeat(len(self.rows.visits))

    @property
    def key_columns(self) -> tuple[Column, ...]:
        return (*([self.person] if self.person else []), *self.visit_columns)

    @cached_property
    def scored(self) -> Flags:
        """Whether the row has any score."""
        return np.asarray(np.any([each.scored for each in self.metrics], axis=0))

    @cached_property
    def answered(self) -> Flags:
        """Whether the row has any form, with a score or without."""
        return np.asarray(np.any([each.chosen >= 0 for each in self.metrics], axis=0))

    @cached_property
    def people(self) -> Integers:
        """A number for each person, rising in the file's order. Without an ID, each row is one."""
        occasions = np.arange(len(self)) // len(self.rows.visits)
        if self.person is None:
            return occasions
        indices = self.person.indices
        # Not the column's own numbers, whose order depends on how the file was read.
        first = np.empty(len(self.person.texts), dtype=np.int64)
        first[indices[::-1]] = occasions[::-1]
        return np.where(self.person.filled(), first[indices], occasions)

    @cached_property
    def visit(self) -> Column:
        """Each row's visit in one text; "" where the file names none."""
        return in_one_text(self.visit_columns, len(self))

    @cached_property
    def events(self) -> Events:
        """A file without IDs has no keys, but may still name its visits."""
        if self.key_columns:
            return Events(self.visit_columns, self.people, self.answered)
        others = [each for each in self.file.table.columns if each is not self.roles.get("age")]
        return Events(tuple(visits_without_person(others)), self.people, self.answered)

    @cached_property
    def arm(self) -> Column | None:
        """Each row's arm: by the arm column, or else by its event."""
        column = self.roles.get("arm")
        return column if column and any(column.texts) else self.events.arm or column

    @cached_property
    def names_keep_arm(self) -> bool:
        """Whether a person's or an arm's visits would be pooled without their events' arms."""
        arms = self.arm.indices if self.arm else np.zeros(len(self), dtype=np.int32)
        return self.events.is_crossover or any(self.events.differ_by_arm_alone(arms))

    @cached_property
    def arm_in_turn(self) -> Column | None:
        """A crossover's arms, where only the file's order says which a person took first."""
        if not self.events.is_crossover:
            return None
        for clock in (self.days, self.ages):
            known = np.unique(np.column_stack([self.people, clock])[~np.isnan(clock)], axis=0)
            if len(known) > len(np.unique(known[:, 0])):  # someone's runs on
                return None
        return self.events.arm

    @cached_property
    def timepoint(self) -> Column:
        """Each row's visit in words. The texts are in order of time."""
        visit = self.events.with_arm if self.names_keep_arm else self.events.without_arm
        ranks = self._ranks_in_time(visit)
        if arm := self.arm_in_turn:
            arms = arm.indices[np.unique(visit.indices, return_index=True)[1]]
            ranks = np.argsort(np.lexsort((ranks, arms)))
        return Column(
            visit.name, [visit.texts[at] for at in np.argsort(ranks)], ranks[visit.indices]
        )

    @cached_property
    def days(self) -> Floats:
        """Each row's date as `date.toordinal()`; NaN where unknown."""
        if (column := self.roles.get("date")) is None:
            return np.full(len(self), np.nan)
        return day_numbers(column.texts)[column.indices]

    @cached_property
    def visit_order(self) -> Integers:
        """Each row's visit's rank in time among `visit.texts`."""
        return self._ranks_in_time(self.visit)[self.visit.indices]

    def _ranks_in_time(self, visit: Column) -> Integers:
        return visit_ranks(visit, self.people, (self.days, self.ages), (self.adulthood,))

    @cached_property
    def adulthood(self) -> Floats:
        """-1 where a row has a child's forms, 1 where an adult's, and 0 where both or neither."""
        child, adult = np.zeros((2, len(self)), dtype=bool)
        for part in (part for each in self.metrics for part in each.parts):
            population = part.route.source_metric.population
            if population:
                (adult if population == "adult" else child)[part.administered] = True
        return np.where(adult, 1.0, 0.0) - np.where(child, 1.0, 0.0)

    @cached_property
    def time_order(self) -> Integers:
        """The rows by person, and each person's in order of time.

        Dates decide for a person who has one on every scored row, then ages, then the visits.
        Where those are alike, a child's form goes before an adult's.
        """
        keys: list[Floats | Integers] = [self.adulthood, self.visit_order]
        if arm := self.arm_in_turn:
            turns = distinct_pairs(self.people, arm.indices, len(arm.texts))[1]
            keys.append(np.unique(turns, return_index=True)[1][turns])
        for values in (self.ages, self.days):
            incomplete = np.bincount(self.people, self.scored & np.isnan(values)) > 0
            keys.append(np.where(incomplete[self.people], 0, values))
        return np.lexsort((*keys, self.people))

    def grouping(self, name: str) -> Column:
        """Any column of the study or of its file, to form groups by.

        What a person has only once, as REDCap has sex only at the first event, holds at all
        of that person's visits.
        """
        columns = sorted((*self.carried, *self.key_columns), key=lambda each: each.name == name)
        own = {column.name.casefold(): column for column in columns}  # the exact name wins
        if name.casefold() == VISIT and VISIT not in own and self.visit_columns:
            return replace(self.visit, name=VISIT)
        column = own.get(name.casefold()) or self.rows.column(self.file.table.column(name))
        timing = (*self.visit_columns, self.roles.get("age"), self.roles.get("date"))
        return column if column in timing else self._at_all_visits(column)

    def _at_all_visits(self, column: Column) -> Column:
        if "" not in column.texts:
            return column
        blank = column.texts.index("")
        filled = column.filled()
        pairs, _ = distinct_pairs(self.people[filled], column.indices[filled], len(column.texts))
        people, cells = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
        only = np.full(int(self.people.max()) + 1, blank)
        only[people] = np.where(np.bincount(people)[people] == 1, cells, blank)
        indices = np.where(filled, column.indices, only[self.people])
        coded = coded_column(column.name, column.texts, indices)
        return replace(column, texts=coded.texts, indices=coded.indices)

    def with_lasting_roles(self) -> "Study":
        """With the site and arm that a person has only once, at all of their visits."""
        lasting = (self.roles.get("site"), self.roles.get("arm"))
        filled = {c: self._at_all_visits(c) for c in self.carried if c in lasting}
        return replace(
            self,
            carried=tuple(filled.get(c, c) for c in self.carried),
            roles={role: filled.get(c, c) for role, c in self.roles.items()},
        )
