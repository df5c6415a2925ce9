"""A possible reading of some columns, before it is weighed against the others."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

from engine.library.instruments import AdaptiveTest, Instrument, Metric
from engine.reading.table import Column
from engine.recognition.evidence.titles import ColumnTitle
from engine.recognition.findings import Kind


class Basis(IntEnum):
    """What speaks for a reading, from weakest to strongest. Only NAMED can be certain."""

    UNNAMED = 0  # too little to offer it, such as the count and the codes alone
    SUBJECT = 1  # enough signs, but no names that say which form or which item
    NEARLY = 2  # the items' IDs but for their revision, or names too general to be sure of
    NAMED = 3  # the items' IDs, the form's name and the items' numbers, or the scale's full name


@dataclass(frozen=True, eq=False)
class Candidate:
    source: Instrument | Metric
    kind: Kind
    columns: tuple[Column | None, ...]  # in item order, or the one column
    basis: Basis
    said: str  # the evidence for it, as a sentence
    title: ColumnTitle  # what the columns' names have in common
    affix: str = ""  # what stands around the item IDs
    reservations: tuple[str, ...] = ()  # sentences that say why it is not certain
    questionnaire: str = ""
    page_size: int = 0  # of that questionnaire, where it was read as a whole
    only_rows: tuple[Column, tuple[str, ...]] | None = None
    is_by_category: bool = False  # a column for each group of items, in the place of its first
    is_by_domain: bool = False  # its aliases, such as "anx1", say no more than a domain and places

    @property
    def is_complete(self) -> bool:
        return self.is_by_category or isinstance(self.source, AdaptiveTest) or all(self.columns)

    def without_other_words(self) -> "Candidate":
        marks = tuple(mark for mark in self.title.marks if mark.visit)
        return replace(self, title=replace(self.title, marks=marks))

    @property
    def present(self) -> list[Column]:
        return [column for column in self.columns if column]


def span(columns: list[Column]) -> str:
    return span_of_names([columns[0].name, columns[-1].name])


def span_of_names(names: Sequence[str]) -> str:
    """'"q1" to "q9"', without the wording of a long header."""
    ends = dict.fromkeys((names[0], names[-1]))
    return " to ".join(f'"{each if len(each) <= 40 else each[:37] + "..."}"' for each in ends)


def share(found: int, count: int) -> str:
    if found < count:
        return f"{found} of its {count} items"
    return {1: "its one item", 2: "both its items"}.get(count, f"all its {count} items")
