"""What `layouts` says of each system's export: how it is told from others, and how it is read."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from engine.problems import Message
from engine.reading import messages
from engine.reading.names import squashed
from engine.reading.table import Column, RowWarning, System, Table


@dataclass(frozen=True)
class Top:
    """A row that may be the header, with the row above it and the next two filled rows."""

    names: Sequence[str]
    above: Sequence[str] = ()
    below: Sequence[Sequence[str]] = ()

    @cached_property
    def plain(self) -> frozenset[str]:
        return frozenset(map(squashed, self.names))

    def under(self, plain_name: str) -> list[str]:
        """The cells below the first column of that squashed name; none if there is no such."""
        if plain_name not in self.plain:
            return []
        position = [squashed(name) for name in self.names].index(plain_name)
        return [row[position] for row in self.below]


@dataclass(frozen=True)
class ItemRows:
    """The columns, by squashed name, of an export with one row for each answer."""

    item: str = ""
    answers: tuple[str, ...] = ()  # an item takes the first of these in which it has anything
    wording: str = ""
    answer_words: str = ""
    of_one_item: tuple[str, ...] = ()  # never carried over, even if alike in a whole assessment
    if_no_answers: Message = messages.LONG_FORMAT_WITHOUT_IDS  # the file has none of `answers`
    form: tuple[str, ...] = ()  # the first of these holds each row's instrument


@dataclass(frozen=True, eq=False)
class SystemRules(System):
    """A system, with how its export is told from others and read."""

    matches: Callable[[Top], bool] = lambda top: False
    marks_header: Callable[[Top], bool] = lambda top: False  # where other rows can pass for it
    described: Callable[[Top], int] = lambda top: 0  # rows under the header that are not people
    renamed: Callable[[Sequence[str], Sequence[str]], list[str]] = lambda names, second: [*names]
    person: Callable[[Sequence[Column]], Column | None] = lambda columns: None
    own_visits: bool = False  # where it has event columns, no other column is a visit
    dated: bool = False  # the date always belongs to a row's key
    more_keys: tuple[str, ...] = ()  # squashed names that also tell a person's rows apart
    missing_words: re.Pattern[str] | None = None
    item_rows: ItemRows | None = None
    row_warnings: Callable[[Table], Iterable[RowWarning]] = lambda table: ()


PLAIN = SystemRules("Plain table")
MAPPED = SystemRules("One row per answer", item_rows=ItemRows())
