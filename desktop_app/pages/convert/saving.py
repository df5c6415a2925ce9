"""Saving the results in each layout, and the choices as a recipe."""

from dataclasses import replace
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
from engine.files import check_output
from engine.planning.saved import recipe_to_save
from engine.problems import Problem
from engine.recipes.recipe import RECIPE_SUFFIX, write_recipe
from engine.reports.cohort.groups import over_visits, usual_series
from engine.reports.study.layouts import Layout, LayoutOptions, Results, find_layout
from engine.reports.study.saving import save_results

_KINDS = {".xlsx": WORKBOOKS, ".csv": CSV_FILES, ".pdf": PDF_FILES}


class SaveButtons(QWidget):
    choices_saved = Signal()

    def __init__(self, context: Context, saved: SavedNotice) -> None:
        super().__init__()
        self._context = context
        self._saved = saved
        self._results: Results | None = None
        self.is_saved = False
        self.recipe_button = Button("Save recipe…", self._save_recipe)
        self.recipe_button.setToolTip("Keep these choices, to repeat them on another export")
        self.other_button = Button("Save as", role="menu")
        self.workbook_button = Button("Save workbook…", self._save, "primary")
        self.menu = QMenu(self)
        self.other_button.setMenu(self.menu)
        self.setLayout(row(self.recipe_button, self.other_button, self.workbook_button))

    def offer(self, outcome: Outcome) -> None:
        self._results, self.is_saved = outcome.results, False
        usual = find_layout("", outcome.results.conversion.plan.recipe)
        others = {f"{each.title}…": each for each in outcome.layouts if each is not usual}
        saves = {"CSV file…": partial(self._save, suffixes=(".csv",))}
        saves |= {title: partial(self._save, layout) for title, layout in others.items()}
        self.menu.clear()
        for title, save in saves.items():
            self.menu.addAction(caption(title)).triggered.connect(lambda _=False, run=save: run())

    def _ask(self, title: str, name_ending: str, kinds: str) -> Path | None:
        assert self._results is not None
        name = Path(self._results.conversion.plan.table.name).stem + name_ending
        return self._context.prompts.file_to_save(title, name, kinds)

    def _save(self, other: Layout | None = None, suffixes: tuple[str, ...] = ()) -> None:
        results = self._results
        assert results is not None
        layout = other or find_layout("", results.conversion.plan.recipe)
        if "by" in layout.options:
            groups = over_visits(results.study, usual_series(results.study))
            results = replace(results, options=LayoutOptions(tuple(e.name for e in groups.by)))
        suffixes = suffixes or layout.suffixes
        path = self._ask(
            f"Save: {layout.title}" if other else "Save the scores",
            f"_{layout.name if other else 'scores'}{suffixes[0]}",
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
        self._context.run("Saving", partial(save_results, results, path, layout), report)

    def _save_recipe(self) -> None:
        assert self._results is not None
        plan = self._results.conversion.plan
        path = self._ask("Save the choices as a recipe", RECIPE_SUFFIX, RECIPES)
        if not path:
            return

        def save(_: object) -> None:
            check_output(path, plan.table.paths)
            write_recipe(recipe_to_save(plan), path)

        def report(_: None) -> None:
            self.choices_saved.emit()
            self._saved.show_saved(path)

        self._saved.hide()
        self._context.run("Saving the recipe", save, report)
