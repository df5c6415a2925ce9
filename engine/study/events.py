"""A visit's columns as one name, and the arms within REDCap's event names."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Integers
from engine.reading.coded_columns import coded_column, combined, distinct_pairs
from engine.reading.table import Column
from engine.recognition.visit_words import event_in_words, event_words

VISIT = "visit"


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

    def need_arm(self, groups: Integers) -> bool:
        """Whether, within some group of rows, two events differ only by their arms."""
        names = (self.without_arm, self.with_arm)
        if len(names[0].texts) == len(names[1].texts):
            return False
        merged, apart = (distinct_pairs(groups, e.indices, len(e.texts))[1].max() for e in names)
        return bool(merged < apart)

    @cached_property
    def periods(self) -> Integers | None:
        """Where someone has one visit in two arms, the arms follow each other in the file's order.

        Each row gets the first row of its person in its arm.
        """
        if self.arm is None or not self.need_arm(self.people):
            return None
        keys = distinct_pairs(self.people, self.arm.indices, len(self.arm.texts))[1]
        return np.unique(keys, return_index=True)[1][keys]

    def _in_words(self, words: Callable[[str], str]) -> Column:
        worded = [coded_column(c.name, [*map(words, c.texts)], c.indices) for c in self.columns]
        return in_one_text(worded, len(self.people))
