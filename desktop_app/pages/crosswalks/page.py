"""Crosswalks: a table, its curve and one score at a time, with no file."""

import textwrap
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCheckBox, QLineEdit, QSizePolicy

from desktop_app.context import Context
from desktop_app.pages.crosswalks.binder import BinderPanel, route_choice
from desktop_app.pages.page import Page
from desktop_app.prompts import CSV_FILES, PDF_FILES, WORKBOOKS
from desktop_app.widgets.controls import Button
from desktop_app.widgets.direction_picker import DirectionPicker
from desktop_app.widgets.instrument_picker import InstrumentPicker, Source, split_search
from desktop_app.widgets.layout import Card, column, panel, row
from desktop_app.widgets.notice import Notice, SavedNotice
from desktop_app.widgets.plot import PlotView
from desktop_app.widgets.table_view import TableView
from desktop_app.widgets.text import Label, tooltip
from engine.arithmetic.crosswalk import (
    Crosswalk,
    build_crosswalk,
    crosses_ages,
    has_crosswalk,
    routes_beside,
)
from engine.jobs.crosswalks import look_up, save_crosswalk, save_curve
from engine.library.routes import Route, routes_from
from engine.options.crosswalks import CrosswalkOptions
from engine.problems import Problem, Refusal
from engine.reports.crosswalk.handout import handout
from engine.reports.crosswalk.table import crosswalk_table, result_sentence
from engine.reports.descriptions import input_name, route_facts, span
from engine.writers.text import number_text

_PICKER_WIDTH = 270
_SMALLEST_VIEW = QSize(200, 190)
_MARGINS = 125
_BOX_WIDTH = 76
_NOTE_WIDTH = 80


class CrosswalksPage(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(
            context, "Crosswalks", "Look up one score, or save or print the whole table."
        )
        self.crosswalk: Crosswalk | None = None
        self._onto_metric: tuple[Route, ...] = ()
        self.picker = InstrumentPicker(context, directions=self._directions_in_words)
        self.picker.setFixedWidth(_PICKER_WIDTH)
        self.direction = DirectionPicker(context)
        self.guidance = Notice()
        self.version = Label(role="strong")
        self.score_label = Label(wrap=False)
        self.score = _number_box("Score to look up")
        self.se = _number_box("Its SE, if known")
        self._se_field = panel(row(Label("Its SE, if known", wrap=False), self.se))
        self.result = Label(role="strong")
        self.result_note = Label(role="muted")
        self.table = TableView("Crosswalk", sortable=False)
        self.plot = PlotView("Crosswalk curve")
        for view in (self.table, self.plot):
            view.setMinimumSize(_SMALLEST_VIEW)
            view.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.table.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Ignored)
        self._details = Card(
            "",
            self.version,
            row(self.score_label, self.score, self._se_field, (self.result, 1)),
            self.result_note,
            (row(self.table, (self.plot, 1000), None), 1),
        )
        right = column(self.direction, self.guidance, (self._details, 1000), None, spacing=8)
        self.binder = BinderPanel(context, self._show_saved)
        self.binder.setFixedWidth(_PICKER_WIDTH)
        left = column((self.picker, 1), self.binder, spacing=8)
        self.body.addLayout(row(left, (right, 1), spacing=16), 1)

        self.saved = SavedNotice(context)
        self.side_by_side = QCheckBox("Other instruments side by side")
        self.buttons = (
            Button("Print…", self._print),
            Button("Save plot…", self._save_plot),
            Button("Save PDF…", partial(self._save, PDF_FILES, ".pdf")),
            Button(
                "Save workbook…",
                partial(self._save, f"{WORKBOOKS};;{CSV_FILES}", ".xlsx"),
                "primary",
            ),
        )
        *others, main = self.buttons
        self.set_actions(*others, self.side_by_side, main, status=panel(row((self.saved, 1))))

        self.picker.source_changed.connect(self._choose_source)
        self.direction.route_changed.connect(self._follow_direction)
        self.score.textChanged.connect(self._look_up)
        self.table.row_selected.connect(self._choose_row)
        self.se.textChanged.connect(self._look_up)
        self._show_route()

    def _directions_in_words(self, source: Source) -> list[str]:
        routes = routes_from(self.context.library, source)
        return [words for route in routes if (words := _direction_words(route))]

    def _choose_source(self, source_id: str) -> None:
        if source_id == self.direction.choice[0]:
            return
        library = self.context.library
        routes = routes_from(library, library.find(source_id)) if source_id else ()
        # A search that names a direction leads to it.
        direction, _ = split_search(self.picker.search.text())
        wanted = [each for each in routes if direction and direction == _direction_words(each)]
        target = next(
            (each.target_metric.id for each in wanted or filter(has_crosswalk, routes)), ""
        )
        self.direction.set_source(source_id, target)
        self._show_route()

    def _follow_direction(self) -> None:
        self.picker.select(self.direction.choice[0])
        self._show_route()

    def _show_route(self) -> None:
        route = self.direction.route
        earlier = self.crosswalk.route.source.id if self.crosswalk else ""
        self.crosswalk = build_crosswalk(route) if route and has_crosswalk(route) else None
        self.saved.hide()
        self._details.setVisible(self.crosswalk is not None)
        for button in self.buttons:
            button.setEnabled(self.crosswalk is not None)
        self.guidance.show_text(self._guidance())
        self._offer_side_by_side()
        self.binder.offer(self.crosswalk.route if self.crosswalk else None)
        self.version.show_text(self._version_in_words())
        if route is None or self.crosswalk is None:
            return
        self._fill_table(self.crosswalk)
        self.score_label.setText("Raw score" if route.instrument else "Score")
        self.score.setToolTip(tooltip(input_name(route)))
        self._se_field.setVisible(bool(route.link and route.link.line and not route.instrument))
        if route.source.id != earlier:
            # A score typed for one instrument means something else on the next.
            self.score.clear()
            self.se.clear()
        self._look_up()

    def _fill_table(self, crosswalk: Crosswalk) -> None:
        table = crosswalk_table(crosswalk, without=("source_se", "assumed_se"))
        columns = table.headers
        # Headers on several lines leave room for the curve.
        self.table.show_table(table, {each: _narrow(each) for each in columns})
        self.table.scrollToTop()
        # A figure that is cut off could be misread; a note can be had by choosing its row.
        widths = [
            _NOTE_WIDTH if header == "Note" else self.table.columnWidth(position)
            for position, header in enumerate(columns)
        ]
        if "Note" in columns:
            self.table.setColumnWidth(len(columns) - 1, _NOTE_WIDTH)
        self.table.setFixedWidth(
            sum(widths) + self.table.verticalScrollBar().sizeHint().width() + 4
        )
        self._fit_plot()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_plot()

    def _fit_plot(self) -> None:
        """The curve gives way to the figures."""
        room = self.width() - _PICKER_WIDTH - _MARGINS - self.table.width()
        self.plot.setVisible(room >= _SMALLEST_VIEW.width())

    def _choose_row(self, row: int) -> None:
        if self.crosswalk and self.table.hasFocus():
            self.score.setText(number_text(self.crosswalk.inputs[row], None))

    def _guidance(self) -> str:
        route = self.direction.route
        if not self.direction.choice[0]:
            return "Choose an instrument, or a kind of score that you already have, in the list."
        if route is None or self.crosswalk:
            return ""
        remedy = "Choose another direction." if self.direction.direction.count() > 1 else ""
        return f"The raw score of {route.source.name} is its own score, so there is no table. " + (
            remedy or "It has no link yet; one can be added under Library."
        )

    def _version_in_words(self) -> str:
        """Where a form's versions differ in raw scores, the wrong one gives a wrong result."""
        form = self.direction.route.instrument if self.direction.route else None
        if form is None or form.raw_range is None:
            return ""
        others = [
            f"Version {each.version}, also in the list, has {span(*each.raw_range)}."
            for each in self.context.library.versions(form)
            if each.raw_range and each.raw_range != form.raw_range
        ]
        this = f"This is version {form.version}, with raw scores from {span(*form.raw_range)}."
        return " ".join([this, *others]) if others else ""

    def _offer_side_by_side(self) -> None:
        route = self.crosswalk.route if self.crosswalk else None
        self._onto_metric = routes_beside(self.context.library, route) if route else ()
        self.side_by_side.setVisible(bool(self._onto_metric))
        names = "\n".join(each.source.name for each in self._onto_metric)
        self.side_by_side.setToolTip(tooltip(f"The workbook will also hold:\n{names}"))

    def _look_up(self) -> None:
        from engine.reports.crosswalk.plot import draw_crosswalk

        if (crosswalk := self.crosswalk) is None:
            return
        route, marked = crosswalk.route, None
        allowed = dict(route_facts(route)).get("Raw scores")
        result = "Type a score, or choose a row."
        note = f"Raw scores run from {allowed}." if allowed else ""
        try:
            if self.score.text().strip():
                se = "" if self._se_field.isHidden() else self.se.text()
                scores = look_up(route, self.score.text(), se)
                result, note = result_sentence(crosswalk, scores), scores.note.cell(0)
                for warning in scores.warnings.cell(0).splitlines():
                    note = note.replace(warning, f"Warning. {warning}")
                typed = scores.raw_score if route.instrument else scores.source_score
                marked = (float(typed[0]), float(scores.score[0]))
        except Refusal as refused:
            result = f"No result. {refused}"
        self.result.setText(result)
        self.result_note.show_text(note)
        if not self.table.hasFocus():
            self.table.clearSelection()
            if marked and marked[0] in (inputs := crosswalk.inputs.tolist()):
                self.table.go_to(inputs.index(marked[0]))
        self.plot.show_plot(
            partial(draw_crosswalk, crosswalk=crosswalk, marked=marked),
            f"The curve of {route.label}. The table beside it has the same figures.",
        )

    def _ask_for_path(self, title: str, suffix: str, kinds: str) -> Path | None:
        source, target, variant = self.direction.choice
        words = [source, *(["to", target] if target else [])]
        words += [variant] if self.direction.variant.count() > 1 else []
        return self.context.prompts.file_to_save(title, "_".join(words) + suffix, kinds)

    def _save(self, kinds: str, suffix: str) -> None:
        beside = bool(self._onto_metric) and self.side_by_side.isChecked() and suffix == ".xlsx"
        path = self._ask_for_path("Save the crosswalk", suffix, WORKBOOKS if beside else kinds)
        if self.crosswalk and path:
            source, target, variant = route_choice(self.crosswalk.route)
            options = CrosswalkOptions(
                target, source=source, variant=variant, side_by_side=beside, output=path
            )
            work = partial(save_crosswalk, self.context.library, options)
            self.context.run("Saving the crosswalk", work, partial(self._show_saved, path))

    def _save_plot(self) -> None:
        crosswalk = self.crosswalk
        path = self._ask_for_path("Save the plot", "_plot.png", f"Picture (*.png);;{PDF_FILES}")
        if crosswalk and path:
            self.context.run(
                "Saving the plot",
                lambda _: save_curve(crosswalk, path),
                lambda _: self._show_saved(path),
            )

    def _show_saved(self, path: Path, problems: tuple[Problem, ...] = ()) -> None:
        self.saved.show_saved(path)
        if problems:
            self.context.prompts.show_problems("About the saved file", problems)

    def _print(self) -> None:
        from desktop_app import printing

        if self.crosswalk and (printer := printing.choose_printer(self)):
            try:
                printing.print_document(handout(self.crosswalk), printer)
            except Refusal as refused:
                self.context.show_refusal(refused)


def _direction_words(route: Route) -> str:
    ends = (route.source_metric.population, route.target_metric.population)
    return " to ".join(ends) if crosses_ages(route) else ""


def _narrow(header: str) -> str:
    width = 6 if len(header) < 16 else max(11, len(header) // 3)
    return textwrap.fill(header, width, break_long_words=False, break_on_hyphens=False)


def _number_box(name: str) -> QLineEdit:
    box = QLineEdit(maxLength=20)
    box.setAccessibleName(name)
    box.setFixedWidth(_BOX_WIDTH)
    return box
