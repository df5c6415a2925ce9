"""A sortable, read-only table over whole columns. Only the cells in view are ever formatted."""

import heapq
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QRect,
    Qt,
    Signal,
)
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QTableView

from desktop_app.theme import colours
from desktop_app.widgets.notice import Tone
from desktop_app.widgets.text import tooltip
from engine.arrays import Floats, Integers
from engine.reading.numbers import parse_number
from engine.reading.table import Column, text_column
from engine.writers.columns import column_decimals
from engine.writers.document import LongTable, ResultTable
from engine.writers.text import number_text, value_text

# Numbers (NaN is an empty cell), or text.
Values = Column | Floats | Integers | Sequence[str]
# (data row, column) -> the tint of that cell. Its text must say the same.
Tinting = Callable[[int, int], Tone | None]
Index = QModelIndex | QPersistentModelIndex

_ROOT = QModelIndex()
_DISPLAY = Qt.ItemDataRole.DisplayRole
_ALIGNMENT = Qt.ItemDataRole.TextAlignmentRole
_BACKGROUND = Qt.ItemDataRole.BackgroundRole
_TOOLTIP = Qt.ItemDataRole.ToolTipRole
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_CELLS_MEASURED, _TEXTS_WRAPPED = 2000, 100
_WIDEST_COLUMN = 420


class ColumnsModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.headers: list[str] = []
        self.titles: list[str] = []
        self.order: Integers = np.arange(0)  # the data row at each shown row
        self._columns: list[Column | Floats | Integers] = []
        self._decimals: list[int | None] = []
        self._row_labels: Integers | None = None
        self._tint: Tinting | None = None

    def fill(
        self,
        columns: Mapping[str, Values],
        decimals: Mapping[str, int | None],
        row_labels: Integers | None,
        tint: Tinting | None,
    ) -> None:
        self.beginResetModel()
        self.headers = list(columns)
        self._columns = [
            values if isinstance(values, Column | np.ndarray) else text_column(header, values)
            for header, values in columns.items()
        ]
        self._decimals = [
            decimals[header] if header in decimals else _fitting_decimals(values)
            for header, values in zip(self.headers, self._columns, strict=True)
        ]
        first = self._columns[0] if self._columns else self.order[:0]
        self.order = np.arange(len(first.indices if isinstance(first, Column) else first))
        self._row_labels, self._tint = row_labels, tint
        self.endResetModel()

    def text(self, shown_row: int, column: int) -> str:
        values, row = self._columns[column], int(self.order[shown_row])
        if isinstance(values, Column):
            return values.cell(row)
        return number_text(float(values[row]), self._decimals[column])

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.headers)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            return self.text(index.row(), index.column())
        if role == _ALIGNMENT:
            return self._alignment(index.column())
        if role == _BACKGROUND and self._tint:
            tone = self._tint(int(self.order[index.row()]), index.column())
            return colours().fill(tone) if tone else None
        if role == _TOOLTIP:
            text = self.text(index.row(), index.column())
            return tooltip(text[:2000]) if len(text) > 20 else None
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation == Qt.Orientation.Vertical:
            if role == _DISPLAY and self._row_labels is not None and section < len(self.order):
                return str(self._row_labels[self.order[section]])
        elif section < len(self.headers):
            if role == _DISPLAY:
                return self.titles[section]
            if role == _TOOLTIP:
                return tooltip(self.headers[section])
            if role == _ALIGNMENT:
                return self._alignment(section)
        return None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """Empty cells come last either way. Column -1 restores the order given."""
        self.beginResetModel()
        if 0 <= column < len(self._columns):
            sign = 1.0 if order == Qt.SortOrder.AscendingOrder else -1.0
            self.order = np.argsort(sign * _sort_keys(self._columns[column]), kind="stable")
        else:
            self.order = np.arange(len(self.order))
        self.endResetModel()

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        return _LEFT if isinstance(self._columns[column], Column) else _RIGHT


class TableView(QTableView):
    """Click a header, or press Space in a column, to sort. Ctrl+C copies the selection."""

    row_selected = Signal(int)  # the data row, however the table is sorted

    def __init__(self, name: str, *, sortable: bool = True) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self._model = ColumnsModel()
        self._model.setParent(self)
        self.setModel(self._model)
        self.setTabKeyNavigation(False)
        self.setCornerButtonEnabled(False)
        self.setAlternatingRowColors(True)
        self.setSelectionMode(QTableView.SelectionMode.ContiguousSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().hide()
        header = self.horizontalHeader()
        # With the view's selection, painting a header would walk through every selected row.
        header.setSelectionModel(QItemSelectionModel(self._model, self))
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(sortable)
        # Not the current row: the first becomes current when Tab merely passes through.
        self.selectionModel().selectionChanged.connect(self._announce_row)

    def set_columns(
        self,
        columns: Mapping[str, Values],
        *,
        decimals: Mapping[str, int | None] | None = None,
        row_labels: Integers | None = None,
        tint: Tinting | None = None,
        titles: Mapping[str, str] | None = None,
        wrapped: Mapping[str, int] | None = None,
    ) -> None:
        """Show columns by header. Numbers get the decimals of a workbook, or none if all are whole.

        `titles` are shown in place of their headers, which become tooltips. The texts of the
        `wrapped` columns are never cut: beyond that many pixels, they take more lines.
        """
        header = self.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setStretchLastSection(False)
        self._model.titles = [(titles or {}).get(name, name) for name in columns]
        self._model.fill(columns, decimals or {}, row_labels, tint)
        self.verticalHeader().setVisible(row_labels is not None)
        self._fit_columns()
        self._wrap_columns(columns, wrapped or {})
        last = next(reversed(list(columns.values())), None)
        header.setStretchLastSection(not isinstance(last, np.ndarray))

    def show_table(self, table: ResultTable, titles: Mapping[str, str] | None = None) -> None:
        """Show a document's table. Its flagged rows are tinted."""
        columns: dict[str, Values] = {}
        for index, header in enumerate(table.headers):
            cells = [row[index] for row in table.rows]
            is_text = any(isinstance(cell, str) for cell in cells)
            columns[header] = [*map(value_text, cells)] if is_text else np.array(cells, dtype=float)
        self.set_columns(
            columns,
            decimals=dict(table.columns),
            tint=lambda row, _: "warning" if row in table.flagged else None,
            titles=titles,
        )

    def show_long_table(self, table: LongTable, wrapped: Mapping[str, int] | None = None) -> None:
        """Show a document's long table. Its marked cells are tinted."""
        fields = table.fields
        columns: dict[str, Values] = {}
        for field in fields:
            header = field.header
            while header in columns:
                header += " "
            columns[header] = Column(header, field.texts, field.indices)

        def tint(row: int, column: int) -> Tone | None:
            first = fields[column].marked_from
            return "info" if first is not None and fields[column].indices[row] >= first else None

        titles = {header: header.replace(", ", "\n", 1) for header in columns}
        self.set_columns(columns, tint=tint, titles=titles, wrapped=wrapped)

    @property
    def headers(self) -> list[str]:
        return self._model.headers

    def cells(self, header: str) -> list[str]:
        """A column's texts as shown, from the top."""
        column = self.headers.index(header)
        return [self._model.text(row, column) for row in range(self._model.rowCount())]

    def go_to(self, row: int, column: int = 0) -> None:
        """Select the cell of a data row, and bring it into view."""
        index = self._model.index(int(np.flatnonzero(self._model.order == row)[0]), column)
        self.setCurrentIndex(index)
        self.scrollTo(index, QTableView.ScrollHint.PositionAtCenter)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self._copy()
        elif event.key() == Qt.Key.Key_Space and self.isSortingEnabled():
            self._sort_by_current_column()
        else:
            super().keyPressEvent(event)

    def keyboardSearch(self, search: str) -> None:
        """Off: Qt would format every cell of the column for each key."""

    def _sort_by_current_column(self) -> None:
        header, column = self.horizontalHeader(), max(self.currentIndex().column(), 0)
        rising, falling = Qt.SortOrder.AscendingOrder, Qt.SortOrder.DescendingOrder
        again = (header.sortIndicatorSection(), header.sortIndicatorOrder()) == (column, rising)
        self.sortByColumn(column, falling if again else rising)
        self.setCurrentIndex(self._model.index(0, column))

    def _copy(self) -> None:
        for block in self.selectionModel().selection().toList()[:1]:
            columns = range(block.left(), block.right() + 1)
            lines = (
                "\t".join(" ".join(self._model.text(row, each).split()) for each in columns)
                for row in range(block.top(), block.bottom() + 1)
            )
            QGuiApplication.clipboard().setText("\n".join(lines))

    def _announce_row(self) -> None:
        if (current := self.currentIndex()).isValid() and self.selectionModel().hasSelection():
            self.row_selected.emit(int(self._model.order[current.row()]))

    def _fit_columns(self) -> None:
        width_of = self.fontMetrics().horizontalAdvance
        heading_width_of = self.horizontalHeader().fontMetrics().horizontalAdvance
        count = self._model.rowCount()
        rows = range(0, count, 1 + count * len(self.headers) // _CELLS_MEASURED)
        for column, header in enumerate(self._model.titles):
            longest = max((self._model.text(row, column) for row in rows), key=len, default="")
            header_width = max(heading_width_of(line) for line in header.split("\n"))
            width = max(
                header_width + (30 if self.isSortingEnabled() else 20), width_of(longest[:200]) + 24
            )
            self.setColumnWidth(column, min(width, _WIDEST_COLUMN))

    def _wrap_columns(self, columns: Mapping[str, Values], widths: Mapping[str, int]) -> None:
        metrics = self.fontMetrics()
        height = metrics.height()
        for column, (header, values) in enumerate(columns.items()):
            if header in widths and isinstance(values, Column):
                room = QRect(0, 0, widths[header], 0)
                texts = heapq.nlargest(_TEXTS_WRAPPED, values.texts, key=len)
                boxes = [
                    metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, t[:200]) for t in texts
                ]
                needed = max((each.width() for each in boxes), default=0) + 24
                self.setColumnWidth(
                    column, max(needed, min(self.columnWidth(column), room.width()))
                )
                height = max([height, *(each.height() for each in boxes)])
        self.setWordWrap(height > metrics.height())
        self.verticalHeader().setDefaultSectionSize(height + 10)


def _fitting_decimals(values: Column | Floats | Integers) -> int:
    if isinstance(values, Column) or not (values[np.isfinite(values)] % 1).any():
        return 0
    return column_decimals(values.astype(float))


def _sort_keys(values: Column | Floats | Integers) -> Floats:
    """A number for each row. Among texts, numbers come first and in numeric order."""
    if not isinstance(values, Column):
        return values.astype(float)

    def key(position: int) -> tuple[float, str]:
        number = parse_number(values.texts[position])
        return (math.inf if number is None else number, values.texts[position].casefold())

    filled = sorted((i for i, text in enumerate(values.texts) if text), key=key)
    ranks = np.full(len(values.texts), np.nan)
    ranks[filled] = np.arange(len(filled))
    return ranks[values.indices]
