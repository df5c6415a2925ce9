"""What a terminal calls a column whose name may be a patient's cell.

The column keeps its name everywhere else. Reading reports each stand-in as soon as it is known,
so that a refusal, which returns no table, is covered too.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache

_noted: ContextVar[dict[str, str] | None] = ContextVar("stand_ins", default=None)


@contextmanager
def noting_stand_ins() -> Iterator[None]:
    """Within this, `without_cells` knows the stand-ins of every table that has been read."""
    token = _noted.set({})
    try:
        yield
    finally:
        _noted.reset(token)


def note_stand_ins(stand_ins: Mapping[str, str]) -> None:
    if (noted := _noted.get()) is not None:
        for name, stand_in in stand_ins.items():
            if not any(map(str.isalnum, name)):  # "." tells nothing, and ends our sentences
                continue
            # A folder's files may have one name in different places.
            noted[name] = stand_in if noted.get(name, stand_in) == stand_in else "column ?"


def without_cells(text: str) -> str:
    """A column's name, or a sentence, with the stand-ins put in."""
    if not (noted := _noted.get()):
        return text
    return _pattern(tuple(noted)).sub(lambda found: noted[found[0]], text)


@lru_cache(maxsize=1)
def _pattern(names: tuple[str, ...]) -> re.Pattern[str]:
    """A name as short as "No" or "2" is also a word of ours, so it must be quoted or listed."""
    ordered = sorted(names, key=len, reverse=True)
    long = "|".join(re.escape(name) for name in ordered if len(name) > 2) or "(?!)"
    short = "|".join(re.escape(name) for name in ordered if len(name) <= 2) or "(?!)"
    return re.compile(rf'(?<!\w)(?:{long})(?!\w)|(?:^|(?<=")|(?<=[,:] ))(?:{short})(?="|, |$)')
