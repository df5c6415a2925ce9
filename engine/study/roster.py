"""Who each of a study's rows is, and when."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.arrays import Flags, Floats, Integers
from engine.reading.coded_columns import recoded
from engine.reading.dates import time_of_day, visit_days
from engine.reading.numbers import parse_number
from engine.reading.table import Column
from engine.reading.vocabulary import Vocabulary
from engine.recipes.recipe import Role
from engine.recognition.roles.instances import counts_instances
from engine.recognition.roles.visit_names import holds_visits, labelled_texts, names_of_column
from engine.study.events import VISIT, Events, in_one_text
from engine.study.timelines.timeline import Timelines, timeline
from engine.study.timelines.turns import FileOrder
from engine.study.timelines.visit_order import (
    NamedVisits,
    RowTimes,
    VisitOrder,
    dated_order,
    visit_order,
)

_MOST_NAMES = 5_000  # more are the numbers of encounters, which tell no order


@dataclass(frozen=True, eq=False)
class Roster:
    """Every column and array has one entry for each study row."""

    person: Column | None
    people: Integers  # a number for each person, rising in the file's order
    visit_columns: tuple[Column, ...]  # what tells one person's rows apart
    visit_numbers: Integers  # equal for the rows of one person's visit
    context: Mapping[Role, Column]  # the age, date, site and arm
    ages: Floats  # in years; NaN where unknown
    stated_ages: Floats  # without those from the birth date, which are no witness beside a date
    births: Floats  # as `date.toordinal()`; NaN where unknown
    answered: Flags  # the row has a form, with a score or without
    counted: Flags  # it has a score that enters changes and means
    adulthood: Floats  # as `RowTimes.adulthood`
    is_torn: Flags  # its forms of one scale are of different times, so it enters no change
    file_orders: tuple[FileOrder, ...]
    is_side_by_side: bool
    dates_are_sure: bool  # the user, or a plain name, says that they are the visits' own
    vocabulary: Vocabulary

    def __len__(self) -> int:
        return len(self.people)

    @cached_property
    def people_come_again(self) -> bool:
        return bool(np.bincount(self.people).max(initial=0) > 1)

    @cached_property
    def visit(self) -> Column:
        """Each row's visit in one text, as the file has it; "" where it names none."""
        return in_one_text(self.visit_columns, len(self))

    @cached_property
    def is_dated(self) -> bool:
        """The visits have no names but their dates."""
        return self.visit_columns == (self.context.get("date"),)

    @cached_property
    def events(self) -> Events:
        worded = (
            with_labels(each) if holds_visits(each, self.vocabulary) else each
            for each in self.visit_columns
        )
        return Events(tuple(worded), self.people, self.answered)

    @cached_property
    def arm(self) -> Column | None:
        """Each row's arm in words: by the arm column, or else by its event."""
        column = self.context.get("arm")
        return with_labels(column) if column and any(column.texts) else self.events.arm or column

    @cached_property
    def site(self) -> Column | None:
        return with_labels(self.context["site"]) if "site" in self.context else None

    @cached_property
    def names_keep_arm(self) -> bool:
        """Whether a person's or an arm's visits would be pooled without their events' arms."""
        if len(self.events.with_arm.texts) == len(self.events.without_arm.texts):
            return False
        arms = self.arm.indices if self.arm else np.zeros(len(self), dtype=np.int32)
        return self.events.is_crossover or any(self.events.differ_by_arm_alone(arms))

    @cached_property
    def armless_visit(self) -> Column | None:
        """Where the events' names hold a visit and an arm, which are shown apart."""
        if self.events.arm is None or self.names_keep_arm:
            return None
        is_taken = any(each.name.casefold() == VISIT for each in self.visit_columns)
        return replace(self.events.without_arm, name=VISIT + "_without_arm" * is_taken)

    @cached_property
    def shared_visit(self) -> Column:
        return self.events.with_arm if self.names_keep_arm else self.events.without_arm

    @cached_property
    def timepoint(self) -> Column:
        """Each row's visit in words. The texts are in order of time."""
        visit, ranks = self.shared_visit, self.visit_order.ranks
        return Column(
            visit.name, [visit.texts[at] for at in np.argsort(ranks)], ranks[visit.indices]
        )

    def ranks_of(self, visit: Column) -> Integers:
        """Each row's rank in time among the texts of a column that names the visits."""
        ranks = self.timepoint.indices[np.unique(visit.indices, return_index=True)[1]]
        return np.asarray(np.argsort(np.lexsort((np.array(visit.texts), ranks)))[visit.indices])

    @cached_property
    def is_unplanned(self) -> Flags:
        return self.visit_order.is_unplanned[self.shared_visit.indices]

    @cached_property
    def days(self) -> Floats:
        """Each row's date as `date.toordinal()`; NaN where unknown."""
        if (column := self.context.get("date")) is None:
            return np.full(len(self), np.nan)
        return visit_days(column.texts)[column.indices]

    @cached_property
    def visit_order(self) -> VisitOrder:
        visit = self.shared_visit
        firsts = np.unique(visit.indices, return_index=True)[1]
        if self.is_dated or not self.visit_columns or len(visit.texts) > _MOST_NAMES:
            return dated_order(self._times.days[firsts])
        counters = [e for e in self.events.columns if counts_instances(e, self.vocabulary)]
        named = [each for each in self.events.columns if each not in counters]
        arm = self.events.arm if self.events.is_crossover else None
        rows = firsts.tolist()
        read = [names_of_column([*map(each.cell, rows)], self.vocabulary) for each in named]
        visits = NamedVisits(
            visit.texts,
            [[names[at] for names in read] for at in range(len(rows))],
            [sum(parse_number(each.cell(row)) or 0 for each in counters) for row in rows],
            [arm.cell(row) if arm else "" for row in rows],
        )
        return visit_order(
            visits,
            self._times,
            side_by_side=self.is_side_by_side,
            dates_are_sure=self.dates_are_sure,
        )

    @cached_property
    def timeline(self) -> Timelines:
        rows = np.arange(len(self))
        if not self.people_come_again:
            return Timelines(np.argsort(self.people, kind="stable"), rows)
        # Of several rows of one visit, the first with a score that counts is weighed.
        standing = np.full(self.visit_numbers.max() + 1, -1)
        for among in (self.answered, self.counted):
            standing[self.visit_numbers[among][::-1]] = rows[among][::-1]
        stands_for = standing[self.visit_numbers]
        found = timeline(self._times, self.visit_order, self.file_orders, stands_for)
        return replace(found, chains=np.where(self.is_torn, len(rows) + rows, found.chains))

    @cached_property
    def _times(self) -> RowTimes:
        days, date = self.days, self.context.get("date")
        if date and self.is_dated:
            days = days + np.array([*map(time_of_day, date.texts)])[date.indices]
        visits = self.shared_visit.indices
        return RowTimes(self.people, visits, days, self.stated_ages, self.adulthood)


def with_labels(column: Column) -> Column:
    """With its codes in the words of the file or its dictionary."""
    if not column.value_labels:
        return column
    return replace(recoded(column, labelled_texts(column), column.indices), value_labels={})
