"""Extend a bank: calibrate candidate items onto its metric, and keep or set aside each."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QLineEdit

from desktop_app.context import Context
from desktop_app.pages.page import Page
from desktop_app.widgets.column_picker import ColumnPicker
from desktop_app.widgets.controls import Button
from desktop_app.widgets.layout import LabelledControls, column, panel, row
from desktop_app.widgets.notice import Notice
from desktop_app.widgets.plot import PlotView
from desktop_app.widgets.problem_list import ProblemList
from desktop_app.widgets.response_loader import ResponseLoader
from desktop_app.widgets.response_results import (
    BankChoice,
    PartsView,
    ReportNotice,
    ResultView,
    StepTabs,
)
from desktop_app.widgets.text import Label
from engine.answers.responses import COMBINED
from engine.diagnostics.banks.items import bank_choices, bank_columns, usable_banks
from engine.diagnostics.banks.messages import ENEMIES_MARKED
from engine.options.diagnosing import ExtendOptions
from engine.problems import Refusal
from engine.progress import Progress
from engine.writers.text import counted

# These need scipy, which is loaded by the first job so that the page opens at once.
if TYPE_CHECKING:
    from engine.jobs.extending import ExtensionRun

_ANSWERS, _CANDIDATES, _DIF, _RESULT = range(4)


class ExtendBankPage(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(
            context,
            "Extend a bank",
            "Put new items on an existing metric. The bank itself is never changed.",
        )
        # The run after each of its steps.
        self.reviewed: ExtensionRun | None = None
        self.decided: ExtensionRun | None = None
        self._installed: ExtensionRun | None = None
        self._enemies: list[tuple[str, ...]] = []
        self.bank = BankChoice(context)
        self._bank_in_use = self.bank.bank
        self.roles = Label(role="muted")
        self.loader = ResponseLoader(
            context, (COMBINED,), "Test DIF by", offer_example=True, data_sets=True
        )
        self.candidates = ResultView("Candidates")
        self.kept = ColumnPicker("Candidates to keep")
        self.enemy_picker = ColumnPicker("Items to mark as enemies")
        self.mark_button = Button("Mark as enemies", self._mark_enemies)
        self.unmark_button = Button("Clear", lambda: self._set_enemies([]), "link")
        self.notes = ProblemList()
        self.dif = PartsView("DIF")
        self.summary = Notice()
        self.added = ResultView("Added items")
        self.plot = PlotView("Reliability before and after")
        self.name = QLineEdit(maxLength=120)
        self.steps = self._lay_out()
        self.body.addWidget(self.steps, 1)
        self.status = Notice()
        self.next_buttons = (
            Button("Calibrate the candidates", self._calibrate, "primary"),
            Button("See the new range", self._extend, "primary"),
            Button("Save to the library", self._save, "primary"),
        )
        self.saved = ReportNotice(context)
        self.report_button = Button("Save report…", self._save_report)
        for button in (self.report_button, *self.next_buttons):
            button.hide()  # Together they would set the window's least width.
        status = panel(row((self.status, 1), (self.saved, 1)))
        self.set_actions(self.report_button, *self.next_buttons, status=status)

        self.bank.activated.connect(self._take_bank)
        context.library_changed.connect(self._follow_library)
        self.loader.file_opened.connect(self._take_file)
        self.loader.changed.connect(self._forget_review)
        self.kept.changed.connect(self._show_concerns)
        self.enemy_picker.changed.connect(self._show_buttons)
        self.steps.currentChanged.connect(self._show_buttons)
        self._forget_review()

    def _lay_out(self) -> StepTabs:
        top = row((LabelledControls(("Bank", self.bank)), 1), (self.roles, 1), spacing=16)
        marking = row(self.mark_button, self.unmark_button, None)
        decisions = row(
            (column(Label("Keep", "strong"), (self.kept, 1), spacing=4), 2),
            (
                column(
                    Label("Enemies: at most one in a form", "strong"),
                    (self.enemy_picker, 1),
                    marking,
                    spacing=4,
                ),
                2,
            ),
            (self.notes, 3),
            spacing=16,
        )
        result = row((self.added, 3), (self.plot, 2))
        return StepTabs(
            ("Answers", column(top, (self.loader, 1), spacing=8)),
            ("Candidates", column((self.candidates, 1), (decisions, 1), spacing=8)),
            ("DIF", column((self.dif, 1))),
            (
                "Result",
                column(
                    self.summary, (result, 1), LabelledControls(("Name of the new bank", self.name))
                ),
            ),
        )

    def open_file(self, path: Path) -> bool:
        self.loader.open_file(path)
        return True

    def has_unsaved_results(self) -> bool:
        return self.reviewed is not None and self.status.isHidden() and self.saved.isHidden()

    def _follow_library(self) -> None:
        self.bank.refresh()
        if self.bank.bank != self._bank_in_use:
            self._take_bank()

    def _take_file(self) -> None:
        """Start from the bank that most columns belong to."""
        if (table := self.loader.table) is not None and not bank_columns(self.bank.bank, table):
            banks = usable_banks(self.context.library).values()
            best = max(banks, key=lambda bank: len(bank_columns(bank, table)))
            if bank_columns(best, table):
                self.bank.set_value(best.id)
        self._take_bank()

    def _take_bank(self) -> None:
        self._bank_in_use, table = self.bank.bank, self.loader.table
        self.loader.rename_items(bank_columns(self._bank_in_use, table) if table else {})

    def _forget_review(self) -> None:
        self.reviewed = None
        held = {item.id for item in self._bank_in_use.items}
        chosen = bank_choices(self._bank_in_use, self.loader.choices)
        old = sum(choice.id in held for choice in chosen)
        self.roles.setText(
            f"{counted(old, 'item')} of this bank, {counted(len(chosen) - old, 'candidate')}."
            if chosen
            else "People must have answered some of its items as well as the new ones."
        )
        self._forget_extension()

    def _forget_extension(self) -> None:
        self.decided = self._installed = None
        self.status.show_text("")
        self.saved.hide()
        self.steps.open_up_to(_DIF if self.reviewed else _ANSWERS)
        self.steps.setTabVisible(_DIF, bool(self.reviewed and self.reviewed.review.difs))
        self._show_buttons()

    def _show_buttons(self) -> None:
        ready = (self.loader.has_items, bool(self.kept.checked), self.decided is not None)
        steps, now = ((_ANSWERS,), (_CANDIDATES, _DIF), (_RESULT,)), self.steps.currentIndex()
        for button, own, is_ready in zip(self.next_buttons, steps, ready, strict=True):
            button.setVisible(now in own)
            button.setEnabled(is_ready)
        # With nothing to keep there is no result, but there is still a review to report.
        self.report_button.setVisible(now == _RESULT or (now != _ANSWERS and not self.kept.checked))
        self.mark_button.setEnabled(len(self.enemy_picker.checked) > 1)
        self.unmark_button.setEnabled(bool(self._enemies))

    def _calibrate(self) -> None:
        library, options = self.context.library, ExtendOptions(self._bank_in_use.id)
        try:
            request = self.loader.request()
        except Refusal as refused:
            self.context.show_refusal(refused)
            return

        def review(progress: Progress) -> ExtensionRun:
            from engine.jobs.extending import review_items

            return review_items(request, options, library, progress)

        self.context.run("Calibrating the candidates", review, self._show_review)

    def _show_review(self, run: ExtensionRun) -> None:
        from engine.reports.diagnosis.model_tables import total_effects_table
        from engine.reports.diagnosis.report import dif_parts

        self.reviewed, review = run, run.review
        self.dif.set_parts(
            [*dif_parts(review.difs, review.metric), total_effects_table(review.difs)]
        )
        self.kept.set_columns(review.candidates, review.sound())
        self.enemy_picker.set_columns([*review.candidates, *(i.id for i in review.bank.items)])
        self.name.setText(run.usual_name)
        self._set_enemies([])
        self.steps.open_up_to(_DIF, show=_CANDIDATES)

    def _mark_enemies(self) -> None:
        self._set_enemies([*self._enemies, self.enemy_picker.checked])
        self.enemy_picker.set_checked(())

    def _set_enemies(self, enemies: list[tuple[str, ...]]) -> None:
        self._enemies = list(dict.fromkeys(enemies))
        marked = [ENEMIES_MARKED(items=", ".join(each)) for each in self._enemies]
        self.notes.set_problems([*marked, *(self.reviewed.problems if self.reviewed else ())])
        self._show_concerns()

    def _show_concerns(self) -> None:
        """Whether dependence is a concern follows from what is kept and what is marked."""
        from engine.reports.diagnosis.bank_tables import candidates_table

        if self.reviewed:
            table = candidates_table(self.reviewed.review, self.kept.checked, self._enemies)
            self.candidates.show_table(table)
        self._forget_extension()

    def _extend(self) -> None:
        if self.reviewed:
            options = ExtendOptions(keep=self.kept.checked, enemies=self._enemies)
            work = partial(self.reviewed.decided, options)
            self.context.run("Calibrating the kept items", work, self._show_extension)

    def _show_extension(self, run: ExtensionRun) -> None:
        from engine.reports.diagnosis.bank_tables import added_items_table
        from engine.reports.diagnosis.extension_report import extension_plot

        if (extension := run.extension) is None:
            return
        self.decided = run
        self.summary.show_text(extension.summary, "info")
        self.added.show_table(added_items_table(extension))
        self.plot.show_plot(extension_plot(extension).draw, extension.summary)
        self.steps.open_up_to(_RESULT, show=_RESULT)

    def _save(self) -> None:
        library, name = self.context.library, self.name.text()
        if run := self.decided:
            self.context.run(
                "Saving the bank",
                lambda _: run.named(library, name).add_to_library(),
                partial(self._show_saved, name.strip()),
            )

    def _save_report(self) -> None:
        if (run := self.decided or self.reviewed) is None:
            return
        try:
            run = self._installed or run.named(self.context.library, self.name.text())
        except Refusal as refused:
            self.context.show_refusal(refused)
        else:
            self.saved.save(run.file_names, run.save)

    def _show_saved(self, name: str, run: ExtensionRun) -> None:
        self._installed = run
        self.context.reload_library()
        self.status.show_text(f'Saved "{name}". Use it under Make a short form.', "ok")
