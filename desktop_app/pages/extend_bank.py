"""Extend a bank: calibrate candidate items onto its metric, and keep or set aside each."""

from __future__ import annotations

from dataclasses import replace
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
from engine.diagnostics.answer_files import as_bank_items
from engine.diagnostics.bank_items import bank_choices, bank_columns, usable_banks
from engine.library.packs import Pack
from engine.library.site.store import install_pack
from engine.problems import Problem, Refusal
from engine.progress import Progress
from engine.writers.text import counted

# These need scipy, which is loaded by the first job so that the page opens at once.
if TYPE_CHECKING:
    from engine.diagnostics.banks.candidates import CandidateReview
    from engine.diagnostics.banks.extension import Extension

_ANSWERS, _CANDIDATES, _DIF, _RESULT = range(4)


class ExtendBankPage(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(
            context,
            "Extend a bank",
            "Put new items on an existing metric. The bank itself is never changed.",
        )
        self.review: CandidateReview | None = None
        self.extension: Extension | None = None
        self._enemies: list[tuple[str, ...]] = []
        self._inputs: tuple[Path, ...] = ()
        self._installed: Pack | None = None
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
        return self.review is not None and self.status.isHidden() and self.saved.isHidden()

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
        self.review = None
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
        self.extension = self._installed = None
        self.status.show_text("")
        self.saved.hide()
        self.steps.open_up_to(_DIF if self.review else _ANSWERS)
        self.steps.setTabVisible(_DIF, bool(self.review and self.review.difs))
        self._show_buttons()

    def _show_buttons(self) -> None:
        ready = (self.loader.has_items, bool(self.kept.checked), self.extension is not None)
        steps, now = ((_ANSWERS,), (_CANDIDATES, _DIF), (_RESULT,)), self.steps.currentIndex()
        for button, own, is_ready in zip(self.next_buttons, steps, ready, strict=True):
            button.setVisible(now in own)
            button.setEnabled(is_ready)
        # With nothing to keep there is no result, but there is still a review to report.
        self.report_button.setVisible(now == _RESULT or (now != _ANSWERS and not self.kept.checked))
        self.mark_button.setEnabled(len(self.enemy_picker.checked) > 1)
        self.unmark_button.setEnabled(bool(self._enemies))

    def _calibrate(self) -> None:
        library, bank = self.context.library, self._bank_in_use
        try:
            request = self.loader.request()
        except Refusal as refused:
            self.context.show_refusal(refused)
            return
        request = replace(
            request, choices=as_bank_items(library, bank, request.table, request.choices)
        )
        self._inputs = request.inputs

        def review(progress: Progress) -> CandidateReview:
            from engine.diagnostics.banks.candidates import review_candidates

            return review_candidates(library, bank, request.build(), progress)

        self.context.run("Calibrating the candidates", review, self._show_review)

    def _show_review(self, review: CandidateReview) -> None:
        from engine.diagnostics.banks.candidates import extended_name
        from engine.reports.diagnosis.model_tables import total_effects_table
        from engine.reports.diagnosis.report import dif_parts

        self.review = review
        self.dif.set_parts(
            [*dif_parts(review.difs, review.metric), total_effects_table(review.difs)]
        )
        self.kept.set_columns(review.candidates, review.sound())
        self.enemy_picker.set_columns([*review.candidates, *(i.id for i in review.bank.items)])
        self.name.setText(extended_name(review.bank))
        self._set_enemies([])
        self.steps.open_up_to(_DIF, show=_CANDIDATES)

    def _mark_enemies(self) -> None:
        self._set_enemies([*self._enemies, self.enemy_picker.checked])
        self.enemy_picker.set_checked(())

    def _set_enemies(self, enemies: list[tuple[str, ...]]) -> None:
        self._enemies = list(dict.fromkeys(enemies))
        marked = [
            Problem("enemy_items", f"Marked as enemies: {', '.join(each)}.", severity="info")
            for each in self._enemies
        ]
        self.notes.set_problems([*marked, *(self.review.notes if self.review else ())])
        self._show_concerns()

    def _show_concerns(self) -> None:
        """Whether dependence is a concern follows from what is kept and what is marked."""
        from engine.reports.diagnosis.bank_tables import candidates_table

        if self.review:
            table = candidates_table(self.review, self.kept.checked, self._enemies)
            self.candidates.show_table(table)
        self._forget_extension()

    def _extend(self) -> None:
        from engine.diagnostics.banks.extension import extend_bank

        if self.review:
            work = partial(extend_bank, self.review, self.kept.checked, tuple(self._enemies))
            self.context.run("Calibrating the kept items", work, self._show_extension)

    def _show_extension(self, extension: Extension) -> None:
        from engine.reports.diagnosis.bank_tables import added_items_table
        from engine.reports.diagnosis.extension_report import extension_plot

        self.extension = extension
        self.summary.show_text(extension.summary, "info")
        self.added.show_table(added_items_table(extension))
        self.plot.show_plot(extension_plot(extension).draw, extension.summary)
        self.steps.open_up_to(_RESULT, show=_RESULT)

    def _save(self) -> None:
        from engine.diagnostics.banks.extension import extension_pack

        extension, library, name = self.extension, self.context.library, self.name.text()
        if extension is None:
            return

        def save(_: object) -> Pack:
            pack = extension_pack(library, extension, name)
            install_pack(pack)
            return pack

        self.context.run("Saving the bank", save, self._show_saved)

    def _save_report(self) -> None:
        from engine.diagnostics.banks.extension import extension_pack
        from engine.reports.diagnosis.extension_report import FILE_NAMES, save_extension

        review, extension, pack, inputs = self.review, self.extension, self._installed, self._inputs
        try:
            if extension and not pack:
                pack = extension_pack(self.context.library, extension, self.name.text())
        except Refusal as refused:
            self.context.show_refusal(refused)
            return
        if review:
            self.saved.save(
                FILE_NAMES,
                lambda to, step: save_extension(review, extension, pack, to, inputs, step),
            )

    def _show_saved(self, pack: Pack) -> None:
        self._installed = pack
        self.context.reload_library()
        self.status.show_text(f'Saved "{pack.name}". Use it under Make a short form.', "ok")
