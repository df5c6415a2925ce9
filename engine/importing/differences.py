"""Where a table that comes in departs from the library's."""

from collections.abc import Sequence
from typing import NamedTuple

from engine.importing.table_text import TableRow
from engine.library.figures import Rows

# Manuals print one decimal, and some of the library's sources two.
_ROUNDING = 0.0501
_MOST_DESCRIBED = 3
_MOST_LISTED = 15


class Difference(NamedTuple):
    raw: float
    column: str
    theirs: float
    ours: float


def described(found: Sequence[Difference]) -> str:
    """A few figure by figure, and many by their rows."""
    raws = list(dict.fromkeys(f"{each.raw:g}" for each in found))
    if len(raws) > _MOST_LISTED:
        return f"In {len(raws)} rows, from raw score {raws[0]} to {raws[-1]}."
    if len(found) > _MOST_DESCRIBED:
        return f"At raw scores {', '.join(raws)}."
    return " ".join(
        f"At raw score {e.raw:g}, its {e.column} is {e.theirs:g} and ours {e.ours:g}."
        for e in found
    )


def differences(ours: Rows, theirs: Sequence[TableRow]) -> list[Difference] | None:
    """None if the two have other raw scores. An SE that only one has is no difference."""
    if ours.raw != tuple(row.raw for row in theirs):
        return None
    return [
        Difference(row.raw, column, figure, held[at])
        for at, row in enumerate(theirs)
        for column, figure, held in (("T-score", row.score, ours.score), ("SE", row.se, ours.se))
        if held and figure is not None and abs(figure - held[at]) > _ROUNDING
    ]
