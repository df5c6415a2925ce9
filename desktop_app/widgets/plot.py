"""A matplotlib plot that follows the theme and the screen's scaling."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, QTimer
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from desktop_app import theme

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from engine.writers.plot_style import Palette

    Drawing = Callable[[Figure, Palette], None]

_DPI = 96
_RESIZE_PAUSE_MS = 80


class PlotView(QWidget):
    """Draws only when it is on screen; matplotlib is imported then."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setMinimumSize(260, 190)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.figure: Figure | None = None
        self._draw: Drawing | None = None
        self._image = QImage()
        self._drawn_for: object = None
        self._pause = QTimer(self, singleShot=True, interval=_RESIZE_PAUSE_MS)
        self._pause.timeout.connect(self.render_now)

    def show_plot(self, draw: Drawing | None, description: str = "") -> None:
        """`draw(figure, palette)` fills an empty figure. Screen readers get `description`."""
        self._draw = draw
        self.figure, self._image = None, QImage()
        self.setAccessibleDescription(description)
        self.update()

    def render_now(self) -> None:
        if self._draw is None:
            return
        from matplotlib.backends.backend_agg import FigureCanvasAgg
        from matplotlib.figure import Figure

        from engine.writers import plot_style

        colours, ratio = theme.colours(), self.devicePixelRatioF()
        palette = plot_style.DARK if colours is theme.DARK else plot_style.LIGHT
        figure = Figure((self.width() / _DPI, self.height() / _DPI))
        figure.set_dpi(_DPI * ratio)
        figure.set_facecolor(colours.card)
        canvas = FigureCanvasAgg(figure)
        # A drawing that fails is reported once, not on every repaint.
        draw, self._draw = self._draw, None
        draw(figure, replace(palette, background=colours.card))
        pixels, (width, height) = canvas.print_to_buffer()  # type: ignore[no-untyped-call]
        self._draw, self.figure, self._drawn_for = draw, figure, self._conditions()
        self._image = QImage(pixels, width, height, QImage.Format.Format_RGBA8888).copy()
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(420, 260)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._image.isNull():
            self.render_now()
        elif self._drawn_for != self._conditions():
            self._drawn_for = self._conditions()
            self._pause.start()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(self.rect(), self._image)

    def _conditions(self) -> object:
        return (self.size(), self.devicePixelRatioF(), theme.colours())
