"""Typing one form's answers by item number, without leaving the keyboard."""

from collections.abc import Mapping, Sequence

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QSizePolicy, QWidget

from desktop_app.widgets.layout import column, row
from desktop_app.widgets.notice import Notice
from desktop_app.widgets.table_view import TableView
from desktop_app.widgets.text import Label
from engine.problems import Refusal
from engine.study.paper import PaperLine

_BOX_WIDTH, _SMALLEST_TABLE = 56, 110


class _Box(QLineEdit):
    stepped = Signal(int)  # by the Up or Down key

    def __init__(self, name: str) -> None:
        super().__init__(maxLength=8)
        self.setAccessibleName(name)
        self.setFixedWidth(_BOX_WIDTH)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.stepped.emit(-1 if event.key() == Qt.Key.Key_Up else 1)
        else:
            super().keyPressEvent(event)


class AnswerEntry(QWidget):
    """An answer counts as it is typed; Enter goes on to the next item."""

    changed = Signal()
    finished = Signal()  # Enter on the last item

    def __init__(self) -> None:
        super().__init__()
        self._lines: Sequence[PaperLine] = ()
        self._at = 0
        self.cells: dict[str, str] = {}
        self.item, self.answer = _Box("Item number"), _Box("Answer")
        self.allowed = Label(role="muted")
        self.fault = Notice(tone="error")
        self.table = TableView("Answers typed", sortable=False)
        self.table.setMinimumHeight(_SMALLEST_TABLE)
        self.table.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        boxes = row(
            Label("Item", wrap=False), self.item, Label("Answer", wrap=False), self.answer, None
        )
        self.setLayout(column(boxes, self.allowed, self.fault, (self.table, 1), spacing=6))
        self.item.editingFinished.connect(self._take_item)
        self.item.returnPressed.connect(self._leave_item)
        self.answer.textEdited.connect(self._take_answer)
        self.answer.returnPressed.connect(self._go_on)
        for box in (self.item, self.answer):
            box.stepped.connect(self._step)
        self.table.row_selected.connect(self._choose_row)

    def start(self, lines: Sequence[PaperLine], cells: Mapping[str, str] | None = None) -> None:
        self._lines, self.cells = lines, dict(cells or {})
        self._go_to(0)
        self.changed.emit()

    def is_settled(self) -> bool:
        """False, with the reason shown, while the box holds something that is no answer."""
        try:
            self._lines[self._at].read(self.answer.text())
        except Refusal as refused:
            self.fault.show_text(str(refused))
            self.answer.setFocus()
            self.answer.selectAll()
            return False
        return True

    def _take_answer(self, typed: str) -> None:
        line = self._lines[self._at]
        try:
            cell = line.read(typed)
        except Refusal:
            cell = ""  # it may be the start of an answer; Enter says so if it is not
        if line.column:
            self.cells[line.column] = cell
        self.fault.show_text("")
        self._fill_table()
        self.changed.emit()

    def _go_on(self) -> None:
        if self.is_settled() and self._at + 1 == len(self._lines):
            self.finished.emit()
        else:
            self._step(1)

    def _step(self, by: int) -> None:
        if self.is_settled():
            self._go_to(min(max(self._at + by, 0), len(self._lines) - 1))

    def _take_item(self) -> None:
        typed = self.item.text().strip()
        is_number = typed.isdecimal() and 1 <= int(typed) <= len(self._lines)
        if is_number and int(typed) - 1 != self._at:
            self._go_to(int(typed) - 1)
        elif not is_number and self._lines:
            # The answer box must never belong to another item than the one that is shown.
            self.item.setText(str(self._at + 1))
            self.item.selectAll()
            self.fault.show_text(f"Type an item number from 1 to {len(self._lines)}.")

    def _leave_item(self) -> None:
        typed = self.item.text().strip()
        if typed.isdecimal() and 1 <= int(typed) <= len(self._lines):
            self._go_to(int(typed) - 1)
            self.answer.setFocus()

    def _choose_row(self, row: int) -> None:
        if row != self._at:
            self._show_line(row)

    def _go_to(self, at: int) -> None:
        self._show_line(at)
        self._fill_table()

    def _show_line(self, at: int) -> None:
        self._at, line = at, self._lines[at]
        self.item.setText(str(at + 1))
        self.answer.setText(self.cells.get(line.column, ""))
        self.answer.selectAll()
        self.answer.setAccessibleDescription(f"Item {at + 1}. {line.allowed}")
        self.allowed.setText(line.allowed)
        self.fault.show_text("")

    def _fill_table(self) -> None:
        cells = [self.cells.get(line.column, "") for line in self._lines]
        pairs = zip(self._lines, cells, strict=True)
        self.table.set_columns(
            {
                "Item": np.arange(len(cells)) + 1,
                "ID": [line.name for line in self._lines],
                "Answer": [
                    f"{cell}  {line.words(cell)}".strip() if line.column else "not scored"
                    for line, cell in pairs
                ],
            }
        )
        self.table.go_to(self._at, 2)
