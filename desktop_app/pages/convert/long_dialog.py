"""Naming the columns of a table with one row for each answer."""

from collections.abc import Sequence

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from desktop_app.dialogs.dialog import Dialog
from desktop_app.pages.convert.edit_dialog import column_options
from desktop_app.widgets.column_picker import ColumnPicker
from desktop_app.widgets.controls import Dropdown
from desktop_app.widgets.layout import LabelledControls
from desktop_app.widgets.text import Label
from engine.reading.options import LongColumns, ReadOptions
from engine.reading.table import Table


class LongDialog(Dialog):
    """The `selected` columns are proposed in their usual order: person, visits, item, answer."""

    def __init__(
        self, parent: QWidget, table: Table, options: ReadOptions, selected: Sequence[str]
    ) -> None:
        subtitle = "Each person's answers at one visit are then shown in one row."
        super().__init__(parent, "One row for each answer", subtitle, (560, 520))
        self.finished.connect(self.deleteLater)
        self._options = options
        person, *visits, item, answer = selected if len(selected) >= 3 else ("", "", "")
        choices = column_options(table, "Choose a column")
        self.person, self.item, self.answer = (Dropdown[str](options=choices) for _ in range(3))
        self.visits = ColumnPicker("Columns that tell visits apart")
        self.visits.set_columns((each.name for each in table.columns), visits)
        self.body.addLayout(
            LabelledControls(("Person", self.person), ("Item", self.item), ("Answer", self.answer))
        )
        self.body.addWidget(Label("Columns that tell visits apart", "strong"))
        self.body.addWidget(self.visits, 1)
        self.read_button = self.offer("Read the file")
        for choice, name in ((self.person, person), (self.item, item), (self.answer, answer)):
            choice.set_value(name)
            choice.currentIndexChanged.connect(self._check)
        self._check()

    @property
    def options(self) -> ReadOptions:
        names = self._names()
        visits = tuple(each for each in self.visits.checked if each not in names)
        return replace(self._options, long=LongColumns(*names, visits))

    def _names(self) -> tuple[str, str, str]:
        return self.person.value, self.item.value, self.answer.value

    def _check(self) -> None:
        self.read_button.setEnabled(len(set(self._names()) - {""}) == 3)
