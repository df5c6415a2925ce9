"""Saving the results in each layout, and the choices as a recipe."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QWidget

from desktop_app.context import Context
from desktop_app.pages.convert.outcome import Outcome
from desktop_app.prompts import CSV_FILES, PDF_FILES, RECIPES, WORKBOOKS
from desktop_app.widgets.controls import Button
from desktop_app.widgets.layout import row
from desktop_app.widgets.notice import SavedNotice
from desktop_app.widgets.text import caption
from engine.jobs.conversion.converting import save, save_recipe
from engine.options.converting import LayoutOptions
from engine.problems import Problem
from engine.recipes.recipe import RECIPE_SUFFIX
from engine.reports.cohort.groups import over_visits, usual_series
from engine.reports.study.layouts import SHORT_WORKBOOK, Layout, usual_layout

_KINDS = {".xlsx": WORKBOOKS, ".csv": CSV_FILES, ".pdf": PDF_FILES}


class SaveButtons(QWidget):
    choices_saved = Signal()

    def __init__(self, context: Context, saved: SavedNotice) -> None:
        super().__init__()
        self._context = context
        self._saved = saved
        self._outcome: Outcome | None = None
        self.is_saved = False
        self.recipe_button = Button("Save recipe…", self._save_recipe)
        self.recipe_button.setToolTip("Keep these choices, to repeat them on another export")
        self.other_button = Button("Save as", role="menu")
        self.workbook_button = Button(
            "Save workbook…", lambda: self._save(SHORT_WORKBOOK, "scores", ".xlsx"), "primary"
        )
        self.menu = QMenu(self)
        self.other_button.setMenu(self.menu)
        self.setLayout(row(self.recipe_button, self.other_button, self.workbook_button))

    def offer(self, outcome: Outcome) -> None:
        self._outcome, self.is_saved = outcome, False
        usual = usual_layout(outcome.study.recipe)
        others = {f"{each.title}…": each for each in outcome.layouts if each is not usual}
        saves = {
            "Full workbook…": partial(self._save, usual, "full", ".xlsx"),
            "CSV file…": partial(self._save, usual, "scores", ".csv"),
        }
        saves |= {title: partial(self._save, each, each.name) for title, each in others.items()}
        self.menu.clear()
        for title, saving in saves.items():
            self.menu.addAction(caption(title)).triggered.connect(lambda _=False, run=saving: run())

    def _ask(self, title: str, name_ending: str, kinds: str) -> Path | None:
        assert self._outcome is not None
        name = Path(self._outcome.study.name).stem + name_ending
        return self._context.prompts.file_to_save(title, name, kinds)

    def _save(self, layout: Layout, name_ending: str, *suffixes: str) -> None:
        assert self._outcome is not None
        plan, study, options = self._outcome.plan, self._outcome.study, LayoutOptions()
        if LayoutOptions.by in layout.options:
            options = LayoutOptions(by=[e.name for e in over_visits(study, usual_series(study)).by])
        title = "Save the scores" if suffixes else f"Save: {layout.title}"
        suffixes = suffixes or layout.suffixes
        path = self._ask(
            title,
            f"_{name_ending}{suffixes[0]}",
            ";;".join(_KINDS[each] for each in suffixes),
        )
        if not path:
            return

        def report(advice: tuple[Problem, ...]) -> None:
            self.is_saved = True
            self.choices_saved.emit()
            self._saved.show_saved(path)
            if advice:
                self._context.prompts.show_problems("Saved. Before you use the file", advice)

        self._saved.hide()
        self._context.run("Saving", partial(save, study, path, layout, options, plan=plan), report)

    def _save_recipe(self) -> None:
        assert self._outcome is not None
        plan = self._outcome.plan
        path = self._ask("Save the choices as a recipe", RECIPE_SUFFIX, RECIPES)
        if not path:
            return

        def report(_: None) -> None:
            self.choices_saved.emit()
            self._saved.show_saved(path)

        self._saved.hide()
        self._context.run("Saving the recipe", lambda _: save_recipe(plan, path), report)
