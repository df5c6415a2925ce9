"""Check items: whether a set of items belongs on one scale."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QHeaderView, QLineEdit

from desktop_app.context import Context
from desktop_app.pages.page import Page
from desktop_app.widgets.controls import Button
from desktop_app.widgets.layout import LabelledControls, column, panel, row
from desktop_app.widgets.notice import Notice
from desktop_app.widgets.problem_list import ProblemList
from desktop_app.widgets.response_loader import ResponseLoader
from desktop_app.widgets.response_results import PartsView, ReportNotice, ResultView, StepTabs
from engine.options.diagnosing import DiagnoseOptions
from engine.problems import Refusal
from engine.progress import Progress

# These need scipy, which is loaded by the first job so that the page opens at once.
if TYPE_CHECKING:
    from engine.jobs.diagnosing import DiagnosisRun

_ANSWERS, _FINDINGS, _TABLES, _PLOTS = range(4)
_NOTES_HEIGHT = 84
_CUTOFF_WIDTH = 230


class CheckItemsPage(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(context, "Check items", "See whether a set of items belongs on one scale.")
        self.run: DiagnosisRun | None = None
        self.loader = ResponseLoader(context, offer_example=True, data_sets=True, outside=True)
        self.anchors = QLineEdit(placeholderText="All items, purified")
        self.clusters = QLineEdit(placeholderText="A, B; C, D, E")
        self.correlated = QLineEdit(placeholderText="A, B; C, D")
        self._options = panel(
            row(
                (LabelledControls(("DIF anchors", self.anchors)), 1),
                (LabelledControls(("Bifactor clusters", self.clusters)), 1),
                (LabelledControls(("Correlated residuals", self.correlated)), 1),
                spacing=24,
            )
        )
        self.verdict = Notice()
        self.notes = ProblemList()
        self.notes.setFixedHeight(_NOTES_HEIGHT)
        self.findings = ResultView("Findings")
        self.tables = PartsView("Table")
        self.plots = PartsView("Plot")
        self.steps = StepTabs(
            ("Answers", column((self.loader, 1), self._options, spacing=8)),
            ("Findings", column(self.verdict, (self.findings, 1), self.notes, spacing=8)),
            ("Tables", column((self.tables, 1))),
            ("Plots", column((self.plots, 1))),
        )
        self.body.addWidget(self.steps, 1)
        self.saved = ReportNotice(context)
        self.check_button = Button("Check the items", self._check, "primary")
        self.save_button = Button("Save report…", self._save, "primary")
        self.set_actions(self.check_button, self.save_button, status=panel(row((self.saved, 1))))

        self.loader.changed.connect(self._forget)
        for field in (self.anchors, self.clusters, self.correlated):
            field.textChanged.connect(self._forget)
        self._forget()

    def open_file(self, path: Path) -> bool:
        self.loader.open_file(path)
        return True

    def has_unsaved_results(self) -> bool:
        return self.run is not None and self.saved.isHidden()

    def _forget(self) -> None:
        """Results go as soon as their input changes, so that none is shown for other choices."""
        self.run = None
        self.steps.open_up_to(_ANSWERS)
        self._options.setVisible(self.loader.table is not None)
        self.anchors.setEnabled(bool(self.loader.group.value or self.loader.beside.data_set.value))
        self.check_button.setEnabled(self.loader.has_items)
        self.check_button.show()
        self.save_button.hide()
        self.saved.hide()

    def _check(self) -> None:
        try:
            request = self.loader.request()
        except Refusal as refused:
            self.context.show_refusal(refused)
            return
        options = DiagnoseOptions(
            anchor_items=_names(self.anchors.text()) if self.anchors.isEnabled() else (),
            clusters=_sets(self.clusters.text()),
            correlate=_sets(self.correlated.text()),
        )
        library = self.context.library

        def check(progress: Progress) -> DiagnosisRun:
            from engine.jobs.diagnosing import check_items

            return check_items(request, options, library, progress)

        self.context.run("Checking the items", check, self._show)

    def _show(self, run: DiagnosisRun) -> None:
        from engine.diagnostics.verdicts import is_keyed_backwards
        from engine.reports.diagnosis.model_tables import pairs_table
        from engine.reports.diagnosis.plots import diagnosis_plots
        from engine.reports.diagnosis.tables import overview_table, result_tables

        self.run, diagnosis = run, run.diagnosis
        (findings, *tables), plots = result_tables(diagnosis), diagnosis_plots(diagnosis)
        is_sound = diagnosis.is_one_dimension and not is_keyed_backwards(diagnosis)
        self.verdict.show_text(run.answer, "ok" if is_sound else "warning")
        self.notes.set_problems([*diagnosis.faults, *diagnosis.responses.notes])
        self.findings.show_table(findings)
        self._wrap_findings()
        self.tables.set_parts([overview_table(diagnosis), *tables, pairs_table(diagnosis)])
        self.plots.set_parts(plots)
        self.steps.open_up_to(_PLOTS if plots else _TABLES, show=_FINDINGS)
        self.check_button.hide()
        self.save_button.show()

    def _wrap_findings(self) -> None:
        table = self.findings.table
        meaning = len(table.headers) - 1
        table.setWordWrap(True)
        table.setColumnWidth(meaning - 1, _CUTOFF_WIDTH)
        table.horizontalHeader().setSectionResizeMode(meaning, QHeaderView.ResizeMode.Stretch)
        table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)

    def _save(self) -> None:
        if self.run:
            self.saved.save(self.run.file_names, self.run.save)


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def _sets(text: str) -> list[list[str]]:
    return [_names(each) for each in text.split(";") if each.strip()]
