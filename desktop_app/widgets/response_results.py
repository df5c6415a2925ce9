"""Parts that the pages about items share: tables and plots, saving, and a choice of bank."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QLayout, QTabWidget, QWidget

from desktop_app.context import Context
from desktop_app.widgets.controls import Dropdown
from desktop_app.widgets.layout import column, panel, row
from desktop_app.widgets.notice import SavedNotice
from desktop_app.widgets.plot import PlotView
from desktop_app.widgets.table_view import TableView
from desktop_app.widgets.text import Label
from engine.diagnostics.banks.items import usable_banks
from engine.library.figures import Bank
from engine.problems import Problem
from engine.progress import Progress
from engine.writers.document import Plot, ResultTable


class ResultView(QWidget):
    """A table with its caption. Flagged rows are tinted."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.table = TableView(name)
        self.caption = Label(role="muted")
        self.setLayout(column((self.table, 1), self.caption, spacing=6))

    def show_table(self, result: ResultTable) -> None:
        self.table.show_table(result)
        self.caption.show_text(result.caption)


class PartsView(QWidget):
    """One of several tables and plots at a time."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._parts: Sequence[ResultTable | Plot] = ()
        self.choice = Dropdown[int](name)
        self.table = ResultView(f"{name}: table")
        self.plot = PlotView(f"{name}: plot")
        self._caption = Label(role="muted")
        self._figure = panel(column((self.plot, 1), self._caption, spacing=6))
        self.setLayout(
            column(row((self.choice, 1), (row(), 1)), (self.table, 1), (self._figure, 1))
        )
        self.choice.activated.connect(self._show)

    def set_parts(self, parts: Sequence[ResultTable | Plot]) -> None:
        self._parts = parts
        self.choice.set_options((part.title, index) for index, part in enumerate(parts))
        if parts:
            self._show()

    def _show(self) -> None:
        part = self._parts[self.choice.value]
        self.table.setVisible(isinstance(part, ResultTable))
        self._figure.setVisible(isinstance(part, Plot))
        if isinstance(part, Plot):
            self.plot.show_plot(part.draw, f"{part.title}. {part.caption}")
            self._caption.setText(part.caption)
        else:
            self.table.show_table(part)


class ReportNotice(SavedNotice):
    """Saves a report's files in a folder of the user's choice, and then says so."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._context = context

    def save(
        self, names: Sequence[str], write: Callable[[Path, Progress], tuple[Problem, ...]]
    ) -> None:
        folder = self._context.prompts.folder("Save the report and its tables in")
        if folder is not None and self._context.may_replace("Save report", folder, names):
            work, done = partial(write, folder), partial(self._show_warnings, folder)
            self._context.run("Saving the report", work, done)

    def _show_warnings(self, folder: Path, warnings: tuple[Problem, ...]) -> None:
        self.show_saved(folder)
        if warnings:
            self._context.prompts.show_problems("About the saved files", warnings)


class BankChoice(Dropdown[str]):
    """The library's banks. The choice is kept when the library changes."""

    def __init__(self, context: Context) -> None:
        super().__init__("Bank")
        self._context = context
        self.refresh()

    @property
    def bank(self) -> Bank:
        return self._context.library.banks[self.value]

    def refresh(self) -> None:
        banks = usable_banks(self._context.library).values()
        options = ((f"{bank.name} ({len(bank.items)} items)", bank.id) for bank in banks)
        self.set_options(options, self.value if self.count() else None)


class StepTabs(QTabWidget):
    """Tabs of which the later ones open as their results come in."""

    def __init__(self, *steps: tuple[str, QLayout]) -> None:
        super().__init__()
        for title, layout in steps:
            layout.setContentsMargins(0, 12, 0, 0)
            self.addTab(panel(layout), title)
        self.open_up_to(0)

    def hasHeightForWidth(self) -> bool:
        # Otherwise the page scrolls to give every table its preferred height.
        return False

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def open_up_to(self, last: int, show: int | None = None) -> None:
        self.setCurrentIndex(min(self.currentIndex(), last))
        for index in range(self.count()):
            self.setTabEnabled(index, index <= last)
        if show is not None:
            self.setCurrentIndex(show)
