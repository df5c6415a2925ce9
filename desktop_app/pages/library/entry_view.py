"""One entry of the library: its source and status, its figures and its curve."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QTabWidget, QWidget

from desktop_app.widgets.layout import clear, column, scrolling
from desktop_app.widgets.plot import PlotView
from desktop_app.widgets.table_view import TableView
from desktop_app.widgets.text import Label
from engine.arithmetic.crosswalk import Crosswalk
from engine.jobs.entry_curve import entry_curve
from engine.library.catalogue import entry_facts, entry_figures, figures_of
from engine.library.figures import ScoreTable
from engine.library.library import Library
from engine.library.packs import Entry

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from engine.writers.plot_style import Palette

_PARAMETER_DECIMALS = 3


class EntryView(QTabWidget):
    def __init__(self) -> None:
        super().__init__()
        self.facts: list[tuple[str, str]] = []
        self._facts = column(spacing=0)
        self._facts.setContentsMargins(4, 2, 8, 4)
        self.about = scrolling(self._facts)
        self.about.viewport().setAutoFillBackground(False)
        if content := self.about.widget():
            content.setAutoFillBackground(False)
        self.about.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.about.setAccessibleName("About the entry")
        self.figures = TableView("Figures", sortable=False)
        self.plot = PlotView("Curve")
        self.addTab(self.about, "About")
        self.addTab(self.figures, "Figures")
        self.addTab(self.plot, "Curve")

    def sizeHint(self) -> QSize:
        """Small, so that a long text scrolls in its tab and not the page around it."""
        return self.minimumSizeHint()

    def hasHeightForWidth(self) -> bool:
        return False

    def show_entry(self, entry: Entry, library: Library) -> None:
        self.facts = entry_facts(entry, library)
        clear(self._facts)
        for name, text in self.facts:
            value = Label(text)
            value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            self._facts.addSpacing(8)
            self._facts.addWidget(Label(name, "muted"))
            self._facts.addWidget(value)
        self._facts.addStretch(1)
        self.about.setAccessibleDescription(" ".join(f"{a}: {b}." for a, b in self.facts))
        holder = figures_of(entry, library)
        figures = entry_figures(holder if isinstance(holder, ScoreTable) else entry)
        self.figures.set_columns(figures, decimals=dict.fromkeys(figures, _PARAMETER_DECIMALS))
        self._offer(self.figures, bool(figures))
        crosswalk = entry_curve(holder, library, entry.id)
        self._offer(self.plot, crosswalk is not None)
        if crosswalk:
            self._show_curve(crosswalk)

    def _offer(self, tab: QWidget, has_content: bool) -> None:
        self.setTabVisible(self.indexOf(tab), has_content)

    def _show_curve(self, crosswalk: Crosswalk) -> None:
        def draw(figure: "Figure", palette: "Palette") -> None:
            from engine.reports.crosswalk.plot import draw_crosswalk

            draw_crosswalk(figure, palette, crosswalk)

        self.plot.show_plot(draw, crosswalk.route.label)
