"""Make a short form: choose items of a bank, see their table and precision, and save them."""

from functools import partial

import numpy as np
from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QLineEdit, QSpinBox

from desktop_app.context import Context
from desktop_app.pages.page import Page
from desktop_app.widgets.column_picker import ColumnPicker
from desktop_app.widgets.controls import Button, Dropdown
from desktop_app.widgets.layout import Card, LabelledControls, column, panel, row
from desktop_app.widgets.notice import Notice
from desktop_app.widgets.plot import PlotView
from desktop_app.widgets.response_results import BankChoice, ReportNotice
from desktop_app.widgets.table_view import TableView
from desktop_app.widgets.text import Label
from engine.diagnostics.banks.items import known_items
from engine.diagnostics.banks.short_form import ShortForm, usual_range
from engine.jobs.short_form import FormRun, choose_form, name_form
from engine.options.diagnosing import USUAL_LENGTH, ShortFormOptions
from engine.problems import Refusal

_CHOICES_WIDTH = 370
_SCORE_LIMIT = 1e6


class ShortFormPage(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(
            context, "Make a short form", "Score some items of a bank on the bank's own metric."
        )
        self.form: ShortForm | None = None
        self._installed: FormRun | None = None
        self.bank = BankChoice(context)
        self._bank_in_use = self.bank.bank
        self.picker = ColumnPicker("Items of the form")
        self.length = QSpinBox(minimum=2)
        self.low = QDoubleSpinBox(minimum=-_SCORE_LIMIT, maximum=_SCORE_LIMIT, decimals=1)
        self.high = QDoubleSpinBox(minimum=-_SCORE_LIMIT, maximum=_SCORE_LIMIT, decimals=1)
        for box, name in (
            (self.length, "Number of items"),
            (self.low, "Lowest score to measure well"),
            (self.high, "Highest score to measure well"),
        ):
            box.setAccessibleName(name)
            box.setFixedWidth(74)
        self.among_ticked = QCheckBox("Among the ticked items")
        self.pick_button = Button("Pick by information", self._pick)
        self.lowest_code = Dropdown[int](
            "Lowest answer code", [("Answers count from 1", 1), ("Answers count from 0", 0)]
        )
        self.notice = Notice()
        self.summary = Label(role="strong")
        self.table = TableView("Summed-score table", sortable=False)
        self.plot = PlotView("Reliability of the form")
        self.name = QLineEdit(maxLength=120)
        self._result = Card(
            "",
            self.summary,
            (row((self.table, 2), (self.plot, 3)), 1),
            LabelledControls(("Name of the form", self.name)),
        )
        self._lay_out()
        self.status = Notice()
        self.save_button = Button("Save to the library", self._save, "primary")
        self.saved = ReportNotice(context)
        self.report_button = Button("Save report…", self._save_report)
        status = panel(row((self.status, 1), (self.saved, 1)))
        self.set_actions(self.report_button, self.save_button, status=status)

        self.bank.activated.connect(self._take_bank)
        context.library_changed.connect(self._follow_library)
        self.picker.changed.connect(self._show_form)
        self.lowest_code.activated.connect(self._show_form)
        self._take_bank()

    def _lay_out(self) -> None:
        scores, to, items = (Label(word, wrap=False) for word in ("For scores", "to", "items"))
        choices = panel(
            column(
                self.bank,
                row(scores, self.low, to, self.high, None, spacing=6),
                row(self.length, items, self.pick_button, None, spacing=6),
                self.among_ticked,
                (self.picker, 1),
                self.lowest_code,
                spacing=8,
            )
        )
        choices.setMaximumWidth(_CHOICES_WIDTH)
        right = column(self.notice, (self._result, 1000), None, spacing=8)
        self.body.addLayout(row((choices, 1), (right, 2), spacing=16), 1)

    def _follow_library(self) -> None:
        self.bank.refresh()
        if self.bank.bank != self._bank_in_use:
            self._take_bank()

    def _take_bank(self) -> None:
        library, bank = self.context.library, self.bank.bank
        self._bank_in_use = bank
        self.picker.set_columns(item.id for item in bank.items)
        self.length.setMaximum(max(len(bank.items), 2))
        self.length.setValue(USUAL_LENGTH)
        low, high = usual_range(library.metrics[bank.metric])
        self.low.setValue(low)
        self.high.setValue(high)
        self.lowest_code.setVisible(not known_items(library, bank))
        self._show_form()

    def _pick(self) -> None:
        options = ShortFormOptions(
            self.picker.checked if self.among_ticked.isChecked() else (),
            length=self.length.value(),
            score_range=(self.low.value(), self.high.value()),
        )
        try:
            form = choose_form(self._bank_in_use, options, self.context.library)
        except Refusal as refused:
            self.context.show_refusal(refused)
        else:
            self.picker.set_checked([item.id for item in form.parameters])

    def _show_form(self) -> None:
        self.form, self._installed, chosen = None, None, self.picker.checked
        self.saved.hide()
        self.status.show_text("")
        if len(chosen) < 2:
            self.notice.show_text("Tick two or more items, or pick them by information.", "info")
        else:
            options = ShortFormOptions(chosen, lowest_code=self.lowest_code.value)
            try:
                self.form = choose_form(self._bank_in_use, options, self.context.library)
            except Refusal as refused:
                self.notice.show_text(" ".join(map(str, refused.problems[:3])), "error")
            else:
                self._show_result(self.form)
        self._result.setVisible(self.form is not None)
        for button in (self.report_button, self.save_button):
            button.setEnabled(self.form is not None)

    def _show_result(self, form: ShortForm) -> None:
        from engine.reports.diagnosis.plots import draw_precision

        self.notice.show_text(" ".join(caution.text for caution in form.cautions), "info")
        self.summary.setText(form.summary)
        columns = {"Raw": form.rows.raw, "Score": form.rows.score, "SE": form.rows.se}
        self.table.set_columns({header: np.array(each) for header, each in columns.items()})
        self.plot.show_plot(
            partial(draw_precision, curves=form.curves, score_name=form.metric.name), form.summary
        )

    def _save(self) -> None:
        library, name = self.context.library, self.name.text()
        if form := self.form:
            self.context.run(
                "Saving the form",
                lambda _: name_form(form, library, name).add_to_library(),
                self._show_saved,
            )

    def _save_report(self) -> None:
        if (form := self.form) is None:
            return
        name = self.name.text().strip() or form.usual_name
        try:
            run = self._installed or name_form(form, self.context.library, name)
        except Refusal as refused:
            self.context.show_refusal(refused)
        else:
            self.saved.save(run.file_names, run.save)

    def _show_saved(self, run: FormRun) -> None:
        self._installed = run
        self.context.reload_library()
        self.status.show_text(f'Saved "{run.pack.name}". Its table is under Crosswalks.', "ok")
