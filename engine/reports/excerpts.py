"""Cutting a report's long tables to its pages. A workbook holds them in full."""

from collections.abc import Sequence
from dataclasses import replace

from engine.writers.document import Plot, ResultTable
from engine.writers.text import value_text

_SCREENED_ROWS = 20
# Estimates, in points and characters, that err on the long side.
PAGE_HEIGHT, _LINE, _LINE_LENGTH = 720, 11, 100
_HEADINGS = 62  # a table's title, its header row and the space around them


def excerpt(table: ResultTable, most_rows: int | None, workbook: str) -> ResultTable:
    """Of more than `most_rows`, the flagged ones are kept first."""
    shown, caption = sorted(_by_priority(table)[:most_rows]), table.caption
    if len(shown) < len(table.rows):
        caption += f" {len(shown)} of {len(table.rows):,} rows; all are in {workbook}."
    flagged = frozenset(at for at, row in enumerate(shown) if row in table.flagged)
    return replace(table, rows=[table.rows[row] for row in shown], caption=caption, flagged=flagged)


def excerpts(
    parts: Sequence[ResultTable | Plot], pages: float, workbook: str, fewest_rows: int = 1
) -> list[ResultTable | Plot]:
    """The tables and plots, with the longest tables cut so that all take about `pages`."""
    tables = [part for part in parts if isinstance(part, ResultTable) and part.rows]
    room = pages * PAGE_HEIGHT - sum(map(_overhead, parts))
    heights = [[_row_height(table, row) for row in _by_priority(table)] for table in tables]
    most_rows = max(map(len, heights), default=0)
    while most_rows > fewest_rows and sum(sum(each[:most_rows]) for each in heights) > room:
        most_rows -= 1 + most_rows // 100
    return [
        each if isinstance(each, Plot) else excerpt(each, most_rows, workbook) for each in parts
    ]


def in_blocks(table: ResultTable, count: int, *, parted: bool = False) -> ResultTable:
    """A long narrow table in at most `count` blocks side by side, each to be read downward.

    `parted` puts an empty column between them.
    """
    height, gap = -(-len(table.rows) // count), int(parted)
    count = -(-len(table.rows) // height)
    rows = [*table.rows, *[[None] * len(table.columns)] * (count * height - len(table.rows))]
    columns = [("", 0)] * gap + list(zip(table.headers, table.decimals, strict=True))
    across = (
        [cell for row in rows[first::height] for cell in (*[None] * gap, *row)][gap:]
        for first in range(height)
    )
    # Spaces tell the blocks' headers apart.
    headers = [(name + " " * block, places) for block in range(count) for name, places in columns]
    return ResultTable(table.title, headers[gap:], list(across), table.caption)


def paragraph_height(text: str) -> float:
    """About how many points a paragraph takes."""
    return (_LINE + 2) * -(-len(text) // _LINE_LENGTH) + 4


def _by_priority(table: ResultTable) -> list[int]:
    """The rows that a report may print, the flagged ones first."""
    order = sorted(range(len(table.rows)), key=lambda row: row not in table.flagged)
    return order[: max(len(table.flagged), _SCREENED_ROWS)] if table.is_screening else order


def _overhead(part: ResultTable | Plot) -> float:
    if isinstance(part, Plot):
        return 72 * part.height + paragraph_height(part.title + part.caption)
    return _HEADINGS + paragraph_height(part.caption) if part.rows else 0


def _row_height(table: ResultTable, row: int) -> float:
    """A row that is too long wraps in its longest cell, which gets what the others leave."""
    lengths = sorted(len(value_text(value)) + 3 for value in table.rows[row])
    room = max(_LINE_LENGTH - sum(max(length, 8) for length in lengths[:-1]), _LINE_LENGTH // 4)
    return 4 + 10 * -(-lengths[-1] // room)
