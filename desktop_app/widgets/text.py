"""Text that is shown as written. Qt would take a column named "<b>" for markup."""

import html
from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QSizePolicy

Role = Literal["", "title", "heading", "strong", "muted"]


class Label(QLabel):
    """Plain text that wraps."""

    def __init__(self, text: str = "", role: Role = "", *, wrap: bool = True) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(wrap)
        self.setProperty("role", role)
        self.setText(text)
        if wrap:
            # One long word, such as a file name, must not widen the window.
            self.setMinimumWidth(40)

    def show_text(self, text: str) -> None:
        """Set the text, and take no room when there is none."""
        self.setText(text)
        self.setVisible(bool(text))


class OneLine(Label):
    """Plain text that ends in an ellipsis where its line is full."""

    def __init__(self, role: Role = "") -> None:
        super().__init__("", role, wrap=False)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    @property
    def is_cut(self) -> bool:
        return self.fontMetrics().horizontalAdvance(self.text()) > self.width()

    def paintEvent(self, event: QPaintEvent) -> None:
        shown = self.fontMetrics().elidedText(
            self.text(), Qt.TextElideMode.ElideRight, self.width()
        )
        with QPainter(self) as painter:
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, shown)


def tooltip(text: str) -> str:
    """`text` for `setToolTip`, which always looks for markup."""
    return f'<p style="white-space:pre-wrap">{html.escape(text)}</p>' if text else ""


def caption(text: str) -> str:
    """`text` for a button, tab or menu, where "&" would mark a shortcut."""
    return text.replace("&", "&&")
