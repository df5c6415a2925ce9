"""A table and all that the user said of its items."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from engine.answers.item_map import ItemChoice, share_items
from engine.answers.responses import Responses, build_responses
from engine.library.library import Library
from engine.problems import Problem
from engine.reading.table import Table


@dataclass(frozen=True, eq=False)
class ResponseRequest:
    """A table and the final choices, which a worker thread can turn into a response matrix."""

    table: Table
    choices: tuple[ItemChoice, ...]  # an item that several scales hold may come once for each
    groups: tuple[str, ...] = ()
    missing_codes: tuple[str, ...] = ()
    inputs: tuple[Path, ...] = ()  # every file that was read, so that none is overwritten
    data_set: str = ""
    outside: tuple[str, ...] = ()
    words: Mapping[str, str] = field(default_factory=dict)
    library: Library | None = None
    notes: tuple[Problem, ...] = ()

    def build(self) -> Responses:
        responses = build_responses(
            self.table,
            share_items(self.choices),
            groups=self.groups,
            data_set=self.data_set,
            outside=self.outside,
            missing_codes=self.missing_codes,
            words=self.words,
            library=self.library,
        )
        return replace(responses, notes=(*self.notes, *responses.notes))
