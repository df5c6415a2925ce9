"""Each person's change between visits, and what a change of form can do to it."""

from PySide6.QtWidgets import QCheckBox, QSizePolicy

from desktop_app.context import Context
from desktop_app.pages.study_views.view import StudyView, file_stem
from desktop_app.prompts import CSV_FILES, WORKBOOKS
from desktop_app.widgets.controls import Button, Dropdown
from desktop_app.widgets.layout import column, row
from desktop_app.widgets.notice import Notice, SavedNotice
from desktop_app.widgets.table_view import TableView
from desktop_app.widgets.text import Label
from engine.jobs.conversion.converting import save
from engine.reports.cohort.change import (
    changes_to_read,
    form_change_paragraphs,
    order_sentence,
    reliability_sentence,
)
from engine.reports.cohort.tables import one_metric
from engine.reports.study.layouts import LAYOUTS
from engine.study.change import changes
from engine.study.study import Study
from engine.writers.text import counted

_SMALLEST_TABLE, _VISIT_WIDTH = 120, 190
_TITLES = {"Earlier score": "Earlier\nscore", "Later score": "Later\nscore"}


class ChangeView(StudyView):
    def __init__(self, context: Context, saved: SavedNotice) -> None:
        super().__init__(context, saved)
        self._study: Study | None = None
        self.scale = Dropdown[str]("Scale")
        self.only_worse = QCheckBox()
        self.help_button = Button(
            "Reading a change", lambda: context.help_requested.emit("change"), "link"
        )
        self.save_button = Button("Save changes…", self._save_table)
        self.step = Notice()
        self.table = TableView("Change between visits")
        self.table.setMinimumHeight(_SMALLEST_TABLE)
        self.table.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.note = Label(role="muted")
        top = row((self.scale, 1), self.only_worse, None, self.help_button, self.save_button)
        self.setLayout(column(top, self.step, (self.table, 1), self.note, spacing=8))
        self.scale.activated.connect(self._show_scale)
        self.only_worse.clicked.connect(self._show_scale)

    def _fill(self, study: Study) -> None:
        self._study = study
        scored = [each for each in study.metrics if each.scored.any()] or study.metrics
        self.scale.set_options((each.metric.label, each.metric.id) for each in scored)
        self._show_scale()

    def _show_scale(self) -> None:
        assert self._study is not None
        study = one_metric(self._study, self.scale.value)
        found = changes(study, study.metrics[0])
        worse, has_direction = found.reliably("worse"), found.metric.higher_is != "unknown"
        self.only_worse.setVisible(has_direction)
        count = counted(int(worse.sum()), "change")
        self.only_worse.setText(f"Only those who got reliably worse ({count})")
        is_narrowed = has_direction and self.only_worse.isChecked()
        rows = worse | (not is_narrowed)
        reliable, worse = found.reliable[rows], worse[rows]
        self.table.set_columns(
            changes_to_read(study, rows),
            tint=lambda row, _: "warning" if worse[row] else "info" if reliable[row] else None,
            titles=_TITLES,
            wrapped=dict.fromkeys(("From", "To"), _VISIT_WIDTH),
        )
        self.step.show_text("\n".join(form_change_paragraphs(study)))
        self.note.setText(
            f"{reliability_sentence(found)} {order_sentence(study)}"
            if len(rows)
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
