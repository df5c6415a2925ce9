"""Tables and plots that are described once, for the window, a report and a workbook."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from engine.writers.text import Value

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from engine.writers.plot_style import Palette


@dataclass(frozen=True)
class ResultTable:
    title: str
    columns: dict[str, int]  # header -> decimal places, or P_VALUE
    rows: Sequence[Sequence[Value]]
    caption: str = ""
    flagged: frozenset[int] = frozenset()  # rows that fail a cut-off; their text says so too
    is_screening: bool = False  # read for its worst rows, so that a report prints few others


@dataclass(frozen=True, eq=False)
class Plot:
    title: str
    draw: Callable[[Figure, Palette], None]
    caption: str
    height: float = 3.0  # inches on paper


def named_where(conditions: Mapping[str, bool]) -> str:
    """The names whose condition holds, for a table's last column."""
    return ", ".join(name for name, holds in conditions.items() if holds)


def rows_with_flags(rows: Sequence[Sequence[Value]]) -> frozenset[int]:
    return frozenset(index for index, row in enumerate(rows) if row[-1])
