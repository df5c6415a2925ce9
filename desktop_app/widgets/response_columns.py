"""The columns beside the items: groups, data sets, and other scores."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from desktop_app.widgets.controls import Button, Dropdown
from desktop_app.widgets.layout import LabelledControls, panel, row


class ColumnMenu(QWidget):
    """A button whose menu ticks any number of columns, and whose text counts them."""

    changed = Signal()

    def __init__(self, text: str) -> None:
        super().__init__()
        self._text = text
        self.menu = QMenu(self)
        self.menu.setStyleSheet("menu-scrollable: 1")
        self.button = Button(text, self._open, "link")
        self.setLayout(row(self.button, None))
        self.menu.triggered.connect(self._show_count)

    @property
    def checked(self) -> tuple[str, ...]:
        return tuple(action.data() for action in self.menu.actions() if action.isChecked())

    def set_columns(self, names: Sequence[str], checked: Sequence[str] = ()) -> None:
        self.menu.clear()
        for name in names:
            action = QAction(name.replace("&", "&&"), self.menu, checkable=True)
            action.setData(name)
            self.menu.addAction(action)
        self.set_checked(checked)

    def set_checked(self, names: Sequence[str]) -> None:
        for action in self.menu.actions():
            action.setChecked(action.data() in names)
        self._show_count()

    def _open(self) -> None:
        self.menu.popup(self.button.mapToGlobal(self.button.rect().bottomLeft()))

    def _show_count(self) -> None:
        count = len(self.checked)
        self.button.setText(f"{self._text} ({count})" if count else self._text)
        self.changed.emit()


class ColumnsBeside(QWidget):
    changed = Signal()

    def __init__(self, group_label: str, *, data_sets: bool, outside: bool) -> None:
        super().__init__()
        self.group = Dropdown[str](group_label, [("No groups", "")])
        self.more_groups = ColumnMenu("More groups…")
        self.data_set = Dropdown[str]("Data set column", [("One data set", "")])
        self.outside = ColumnMenu("Choose columns…")
        rows: list[tuple[str, QWidget]] = [
            (group_label, panel(row((self.group, 1), self.more_groups)))
        ]
        rows += [("Data set column", self.data_set)] * data_sets
        rows += [("Correlate with", self.outside)] * outside
        self.setLayout(LabelledControls(*rows))
        self.more_groups.hide()
        self.group.currentIndexChanged.connect(self._take_group)
        for signal in (self.more_groups.changed, self.data_set.activated, self.outside.changed):
            signal.connect(self.changed)

    @property
    def groups(self) -> tuple[str, ...]:
        first = self.group.value
        return tuple(dict.fromkeys((first, *self.more_groups.checked))) if first else ()

    def set_columns(self, names: Sequence[str], group: str = "") -> None:
        options = [(name, name) for name in names]
        self.data_set.set_options([("One data set", ""), *options])
        self.group.set_options([("No groups", ""), *options], group)
        self.more_groups.set_columns(names)
        self.outside.set_columns(names)

    def _take_group(self, index: int) -> None:
        self.more_groups.setVisible(index > 0)
        self.changed.emit()
