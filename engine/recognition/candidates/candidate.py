"""A possible reading of some columns, before it is weighed against the others."""

from dataclasses import dataclass
from enum import IntEnum

from engine.library.instruments import Instrument, Metric
from engine.reading.table import Column
from engine.recognition.evidence.titles import ColumnTitle
from engine.recognition.findings import Kind


class Basis(IntEnum):
    """What speaks for a reading, from weakest to strongest. Only NAMED can be certain."""

    UNNAMED = 0  # the count and the values, and perhaps a neighbour's name
    SUBJECT = 1  # names that give the domain, but not the form or not the item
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

    @property
    def present(self) -> list[Column]:
        return [column for column in self.columns if column]


def span(columns: list[Column]) -> str:
    """'"q1" to "q9"', without the wording of a long header."""
    ends = dict.fromkeys((columns[0], columns[-1]))
    return " to ".join(f'"{c.name if len(c.name) <= 40 else c.name[:37] + "..."}"' for c in ends)


def share(found: int, count: int) -> str:
    if found < count:
        return f"{found} of its {count} items"
    return {1: "its one item", 2: "both its items"}.get(count, f"all its {count} items")
