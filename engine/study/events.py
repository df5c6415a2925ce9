"""A visit's columns as one name, and the arms within REDCap's event names."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Flags, Integers
from engine.reading.coded_columns import coded_column, combined
from engine.reading.table import Column
from engine.recognition.visit_words import event_in_words, event_words

VISIT = "visit"
_FEW_PEOPLE = 3


def in_one_text(columns: Sequence[Column], rows: int) -> Column:
    if len(columns) == 1:
        return columns[0]
    if not columns:
        return Column(VISIT, [""], np.zeros(rows, dtype=np.int32))
    keys = combined(columns)
    _, first = np.unique(keys, return_index=True)
    texts = [", ".join(filter(None, (c.cell(row) for c in columns))) for row in first]
    return coded_column(VISIT, texts, keys)


@dataclass(frozen=True, eq=False)
class Events:
    """Every column and array has one entry for each study row."""

    columns: tuple[Column, ...]  # those that name the visit
    people: Integers
    answered: Flags

    @cached_property
    def arm(self) -> Column | None:
        """Where the events name several."""
        for column in self.columns:
            arms = coded_column("arm", [event_words(e)[1] for e in column.texts], column.indices)
            if sum(map(bool, arms.texts)) > 1:
                return arms
        return None

    @cached_property
    def with_arm(self) -> Column:
        return self._in_words(event_in_words)

    @cached_property
    def without_arm(self) -> Column:
        return self._in_words(lambda name: event_words(name)[0])

    def differ_by_arm_alone(self, groups: Integers) -> Flags:
        """For each group of rows, whether two of its events with answers have one name."""
        merged, apart = (self._count_within(groups, e) for e in (self.without_arm, self.with_arm))
        return merged < apart

    @cached_property
    def is_crossover(self) -> bool:
        """People answered at one visit in two arms. One among many is a slip."""
        crossing = np.count_nonzero(self.differ_by_arm_alone(self.people)) if self.arm else 0
        return bool(crossing > 1 or (crossing and len(np.unique(self.people)) <= _FEW_PEOPLE))

    def _count_within(self, groups: Integers, names: Column) -> Integers:
        count = len(names.texts)
        pairs = np.unique((groups.astype(np.int64) * count + names.indices)[self.answered])
        return np.bincount(pairs // count, minlength=groups.max() + 1)

    def _in_words(self, words: Callable[[str], str]) -> Column:
        worded = [coded_column(c.name, [*map(words, c.texts)], c.indices) for c in self.columns]
        return in_one_text(worded, len(self.people))
