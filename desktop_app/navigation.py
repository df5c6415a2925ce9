"""The list of pages at the window's side."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from desktop_app.pages.registry import PAGES


class Navigation(QListWidget):
    page_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("navigation")
        self.setAccessibleName("Pages")
        self.setSpacing(1)
        self.ensurePolished()  # rows are measured with the theme's padding only after this
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._items: dict[str, QListWidgetItem] = {}
        heading = ""
        for key, entry in PAGES.items():
            if entry.heading != heading:
                heading = entry.heading
                self._add_heading(heading)
            self._items[key] = QListWidgetItem(entry.title, self)
            self._items[key].setData(Qt.ItemDataRole.UserRole, key)
        widest = max(self.fontMetrics().horizontalAdvance(each.title) for each in PAGES.values())
        self.setFixedWidth(max(widest + 44, 170))
        self.itemSelectionChanged.connect(self._announce)

    def mark(self, key: str) -> None:
        self.setCurrentItem(self._items[key])

    def _add_heading(self, text: str) -> None:
        item = QListWidgetItem(text, self)
        item.setFlags(Qt.ItemFlag.NoItemFlags)
        font = QFont(self.font())
        font.setPointSizeF(font.pointSizeF() * 0.85)
        font.setWeight(QFont.Weight.DemiBold)
        item.setFont(font)

    def _announce(self) -> None:
        for item in self.selectedItems():
            self.page_chosen.emit(item.data(Qt.ItemDataRole.UserRole))
