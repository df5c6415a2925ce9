"""Groups over visits: a plot and a table, by any column that splits the people."""

from functools import partial

from PySide6.QtWidgets import QSizePolicy

from desktop_app.context import Context
from desktop_app.pages.study_views.view import StudyView, file_stem
from desktop_app.prompts import CSV_FILES, PDF_FILES, WORKBOOKS
from desktop_app.widgets.controls import Button, Dropdown
from desktop_app.widgets.layout import column, row
from desktop_app.widgets.notice import SavedNotice
from desktop_app.widgets.plot import PlotView
from desktop_app.widgets.table_view import TableView
from desktop_app.widgets.text import Label
from engine.jobs.conversion.converting import save
from engine.jobs.conversion.views import save_group_plot
from engine.options.converting import LayoutOptions
from engine.reports.cohort.group_plot import MeanLines, draw_groups, mean_lines
from engine.reports.cohort.groups import GroupTable, over_visits, series_choices, usual_series
from engine.reports.cohort.guides import bands_source
from engine.reports.cohort.tables import in_words
from engine.reports.study.layouts import LAYOUTS
from engine.study.study import Study

_SMALLEST_TABLE, _NAME_WIDTH = 100, 400


class GroupsView(StudyView):
    def __init__(self, context: Context, saved: SavedNotice) -> None:
        super().__init__(context, saved)
        self._groups: GroupTable | None = None
        self._lines: MeanLines | None = None
        self.scale, self.by = Dropdown[str]("Scale"), Dropdown[str]("Groups by")
        self.plot_button = Button("Save plot…", self._save_plot)
        self.table_button = Button("Save groups…", self._save_table)
        self.plot = PlotView("Group means over visits")
        self.table = TableView("Group statistics", sortable=False)
        self.table.setMinimumHeight(_SMALLEST_TABLE)
        for view in (self.plot, self.table):
            view.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.note = Label(role="muted")
        choices = row(
            *((self.scale, 1), Label("by", wrap=False), (self.by, 1)),
            *(self.plot_button, self.table_button),
        )
        self.setLayout(column(choices, (self.plot, 3), (self.table, 2), self.note, spacing=8))
        self.scale.activated.connect(self._show_scale)
        self.by.activated.connect(self._regroup)

    def _fill(self, study: Study) -> None:
        scored = [each.metric for each in study.metrics if each.counted.any()]
        self.scale.set_options((each.label, each.id) for each in scored)
        choices = [("nothing: everyone together", ""), *((e, e) for e in series_choices(study))]
        self.by.set_options(choices, usual_series(study))
        self._groups = over_visits(study, self.by.value)
        self._show_scale()

    def _regroup(self) -> None:
        assert self._groups is not None
        self._groups = over_visits(self._groups.study, self.by.value)
        self._show_scale()

    def _show_scale(self) -> None:
        assert self._groups is not None
        table, self._lines = self._groups, None
        self.table_button.setEnabled(bool(self.scale.count()))
        if self.scale.count():
            table = table.only(self.scale.value)
            (groups,) = table.metrics
            self._lines = mean_lines(table, groups)
            source = bands_source(groups.metric)
            self.note.setText(table.explanation + f" Cut points: {source}." * bool(source))
        else:
            self.note.setText("Nobody has a score.")
        _, *columns = in_words(table.study, table.columns(), table.declared).items()
        titles = {heading: heading.replace(", ", ",\n") for heading, _ in columns}
        titles |= {heading: heading.replace("% ", "Estimated %\n") for heading in table.estimates}
        self.table.set_columns(
            dict(columns),
            decimals=dict.fromkeys(table.estimates, 0),
            titles=titles,
            wrapped={heading: _NAME_WIDTH for heading, _ in columns[: len(table.by)]},
        )
        self.plot_button.setEnabled(self._lines is not None)
        draw = partial(draw_groups, lines=self._lines) if self._lines else None
        self.plot.show_plot(draw, "The table below has the same figures.")

    def _save_plot(self) -> None:
        assert self._groups is not None and self._lines is not None
        study, lines = self._groups.study, self._lines
        self._save(
            "Save the plot",
            f"{file_stem(study)}_{self.scale.value}.png",
            f"Picture (*.png);;{PDF_FILES}",
            lambda path, _: save_group_plot(study, lines, path),
        )

    def _save_table(self) -> None:
        assert self._groups is not None
        study = self._groups.study
        options = LayoutOptions(by=[each.name for each in self._groups.by])
        self._save(
            "Save the groups",
            f"{file_stem(study)}_groups.xlsx",
            f"{WORKBOOKS};;{CSV_FILES}",
            lambda path, progress: save(study, path, LAYOUTS["groups"], options, progress),
        )
