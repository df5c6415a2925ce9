"""A statistician's report: numbered tables and figures, with long tables left to a workbook."""

import math
from collections.abc import Sequence

import numpy as np

from engine.writers.columns import Field
from engine.writers.document import Plot, ResultTable
from engine.writers.pdf import Report
from engine.writers.plot_style import LIGHT, figure_bytes, new_figure
from engine.writers.text import Value, value_text
from engine.writers.workbook import SheetWriter, Workbook

_SCREENED_ROWS = 20
_FIGURE_WIDTH = 6.8  # inches
# Estimates, in points and characters, that err on the long side.
PAGE_HEIGHT, _LINE, _LINE_LENGTH = 720, 11, 100
_HEADINGS = 62  # a table's title, its header row and the space around them


class NumberedReport(Report):
    """`workbook` names the file that holds every table in full."""

    def __init__(self, title: str, subtitle: str, workbook: str) -> None:
        super().__init__(title, subtitle)
        self.workbook = workbook
        self._tables = self._figures = 0

    def add_table(self, table: ResultTable, most_rows: int | None = None) -> None:
        """Add a table that has rows. Of more than `most_rows`, the flagged ones are kept first."""
        if not table.rows:
            return
        shown, caption = sorted(_by_priority(table)[:most_rows]), table.caption
        if len(shown) < len(table.rows):
            caption += f" {len(shown)} of {len(table.rows):,} rows; all are in {self.workbook}."
        self._tables += 1
        self.heading(f"Table {self._tables}. {table.title}")
        if caption:
            self.caption(caption.strip())
        rows = [table.rows[row] for row in shown]
        self.table(list(table.columns), rows, list(table.columns.values()))

    def add_parts(
        self, parts: Sequence[ResultTable | Plot], pages: float, fewest_rows: int = 1
    ) -> None:
        """Add tables and plots, with the longest tables cut so that all take about `pages`."""
        tables = [part for part in parts if isinstance(part, ResultTable) and part.rows]
        room = pages * PAGE_HEIGHT - sum(map(_overhead, parts))
        heights = [[_row_height(table, row) for row in _by_priority(table)] for table in tables]
        most_rows = max(map(len, heights), default=0)
        while most_rows > fewest_rows and sum(sum(each[:most_rows]) for each in heights) > room:
            most_rows -= 1 + most_rows // 100
        for part in parts:
            if isinstance(part, Plot):
                self.add_plot(part)
            else:
                self.add_table(part, most_rows)

    def add_plot(self, plot: Plot, png: bytes | None = None) -> None:
        """Add a plot, which is drawn here unless it is given as `rendered(plot)`."""
        self._figures += 1
        caption = f"Figure {self._figures}. {plot.title}. {plot.caption}"
        self.picture(png or rendered(plot), (_FIGURE_WIDTH, plot.height), caption)


def rendered(plot: Plot) -> bytes:
    """A plot as a PNG of a page's width."""
    figure = new_figure(_FIGURE_WIDTH, plot.height)
    plot.draw(figure, LIGHT)
    return figure_bytes(figure)


def text_height(text: str) -> float:
    """About how many points a paragraph takes."""
    return (_LINE + 2) * -(-len(text) // _LINE_LENGTH) + 4


def _by_priority(table: ResultTable) -> list[int]:
    """The rows that a report may print, the flagged ones first."""
    order = sorted(range(len(table.rows)), key=lambda row: row not in table.flagged)
    return order[: max(len(table.flagged), _SCREENED_ROWS)] if table.is_screening else order


def _overhead(part: ResultTable | Plot) -> float:
    if isinstance(part, Plot):
        return 72 * part.height + text_height(part.title + part.caption)
    return _HEADINGS + text_height(part.caption) if part.rows else 0


def _row_height(table: ResultTable, row: int) -> float:
    """A row that is too long wraps in its longest cell, which gets what the others leave."""
    lengths = sorted(len(value_text(value)) + 3 for value in table.rows[row])
    room = max(_LINE_LENGTH - sum(max(length, 8) for length in lengths[:-1]), _LINE_LENGTH // 4)
    return 4 + 10 * -(-lengths[-1] // room)


def add_long_sheet(book: Workbook, table: ResultTable) -> None:
    """A table on a sheet of its own, with filters. Numbers keep all their digits."""
    fields = []
    for index, (header, decimals) in enumerate(table.columns.items()):
        cells = [row[index] for row in table.rows]
        is_number = not any(isinstance(cell, str) for cell in cells)
        texts = [exact_text(cell) for cell in cells]
        fields.append(Field(header, texts, np.arange(len(texts)), is_number, decimals))
    book.long_sheet(table.title, fields)


def exact_text(value: Value) -> str:
    """Ten significant digits, so that a tiny p-value is never written as 0."""
    if value is None or isinstance(value, str):
        return value or ""
    return f"{value:z.10g}" if math.isfinite(value) else ""


def add_to_sheet(sheet: SheetWriter, table: ResultTable) -> None:
    sheet.heading(table.title)
    if table.caption:
        sheet.paragraph(table.caption)
    sheet.table(list(table.columns), table.rows, list(table.columns.values()))
