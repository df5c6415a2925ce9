"""Each person's change between visits, and what a change of form can do to it."""

from PySide6.QtWidgets import QSizePolicy

from desktop_app.context import Context
from desktop_app.pages.study_views.view import StudyView, file_stem
from desktop_app.prompts import CSV_FILES, WORKBOOKS
from desktop_app.widgets.controls import Button, Dropdown
from desktop_app.widgets.layout import column, row
from desktop_app.widgets.notice import Notice, SavedNotice
from desktop_app.widgets.table_view import TableView
from desktop_app.widgets.text import Label
from engine.jobs.conversion.converting import save
from engine.reading.table import Column
from engine.reports.cohort.change import (
    CHANGE_COLUMNS,
    change_columns,
    form_change_paragraphs,
    order_sentence,
)
from engine.reports.cohort.tables import in_words, one_metric
from engine.reports.study.layouts import LAYOUTS
from engine.study.study import Study

_SMALLEST_TABLE = 120


class ChangeView(StudyView):
    def __init__(self, context: Context, saved: SavedNotice) -> None:
        super().__init__(context, saved)
        self._study: Study | None = None
        self.scale = Dropdown[str]("Scale")
        self.help_button = Button(
            "Reading a change", lambda: context.help_requested.emit("change"), "link"
        )
        self.save_button = Button("Save changes…", self._save_table)
        self.step = Notice()
        self.table = TableView("Change between visits")
        self.table.setMinimumHeight(_SMALLEST_TABLE)
        self.table.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.note = Label(role="muted")
        top = row((self.scale, 1), None, self.help_button, self.save_button)
        self.setLayout(column(top, self.step, (self.table, 1), self.note, spacing=8))
        self.scale.activated.connect(self._show_scale)

    def _fill(self, study: Study) -> None:
        self._study = study
        scored = [each for each in study.metrics if each.scored.any()] or study.metrics
        self.scale.set_options((each.metric.label, each.metric.id) for each in scored)
        self._show_scale()

    def _show_scale(self) -> None:
        assert self._study is not None
        study = one_metric(self._study, self.scale.value)
        columns = change_columns(study)
        reliable = columns["reliable"]
        del columns["metric"]
        assert isinstance(reliable, Column)
        self.table.set_columns(
            in_words(study, columns, CHANGE_COLUMNS),
            tint=lambda row, _: "info" if reliable.cell(row) == "yes" else None,
        )
        self.step.show_text("\n".join(form_change_paragraphs(study)))
        self.note.setText(
            "A reliable change is larger than error alone would be 19 times in 20. "
            + order_sentence(study)
            if len(reliable.indices)
            else "Nobody has two scores on this scale. A change needs an ID and two visits."
        )

    def _save_table(self) -> None:
        assert self._study is not None
        study = self._study
        self._save(
            "Save the changes",
            f"{file_stem(self._study)}_change.xlsx",
            f"{WORKBOOKS};;{CSV_FILES}",
            lambda path, progress: save(study, path, LAYOUTS["change"], None, progress),
        )
