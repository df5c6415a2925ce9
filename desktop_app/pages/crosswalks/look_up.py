"""One crosswalk on screen: its table, its curve and the box that looks a score up."""

import textwrap
from functools import partial

from PySide6.QtCore import QSize
from PySide6.QtGui import QFont, QFontMetrics, QResizeEvent
from PySide6.QtWidgets import QLineEdit, QSizePolicy, QStyledItemDelegate, QStyleOptionViewItem

from desktop_app.widgets.layout import Card, column, panel, row
from desktop_app.widgets.plot import PlotView
from desktop_app.widgets.table_view import Index, TableView
from desktop_app.widgets.text import Label, tooltip
from engine.arithmetic.crosswalk import Crosswalk, build_crosswalk
from engine.jobs.crosswalks import look_up
from engine.library.routes import Route
from engine.problems import Refusal
from engine.reports.crosswalk.names import box_label, crosswalk_title
from engine.reports.crosswalk.table import marked_notes, result_sentence, screen_table
from engine.reports.descriptions import how_counted, input_name
from engine.writers.text import number_text

_SMALLEST_VIEW = QSize(200, 190)
_MARGINS = 50
_BOX_WIDTH = 76
_NOTE_WIDTH = 56
_MAIN_COLUMNS = (0, 1)  # the score to look up, and the answer


class _Bold(QStyledItemDelegate):
    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        option.font.setWeight(QFont.Weight.Bold)
        option.fontMetrics = QFontMetrics(option.font)


class LookUpCard(Card):
    def __init__(self) -> None:
        super().__init__()
        self.crosswalk: Crosswalk | None = None
        self.title = Label(role="strong")
        self.status = Label(role="muted")
        self.score_label = Label(wrap=False)
        self.score = _number_box("Score to look up")
        self.se = _number_box("Its SE, if known")
        self._se_field = panel(row(Label("Its SE, if known", wrap=False), self.se))
        self.result = Label(role="strong")
        self.result_note = Label(role="muted")
        self.table = TableView("Crosswalk", sortable=False)
        for position in _MAIN_COLUMNS:
            self.table.setItemDelegateForColumn(position, _Bold(self.table))
        self.footnotes = Label(role="muted")
        self.plot = PlotView("Crosswalk curve")
        for view in (self.table, self.plot):
            view.setMinimumSize(_SMALLEST_VIEW)
            view.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.table.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Ignored)
        self.body.setSpacing(6)
        self.body.setContentsMargins(16, 10, 16, 10)
        self.body.addLayout(column(self.title, self.status, spacing=0))
        self.body.addLayout(row(self.score_label, self.score, self._se_field, (self.result, 1)))
        self.body.addWidget(self.result_note)
        self.body.addLayout(row(self.table, (self.plot, 1000), None), 1)
        self.body.addWidget(self.footnotes)
        self.score.textChanged.connect(self._look_up)
        self.se.textChanged.connect(self._look_up)
        self.table.row_selected.connect(self._choose_row)

    def show_route(self, route: Route | None) -> None:
        earlier = self.crosswalk.route if self.crosswalk else None
        self.setVisible(route is not None)
        if route == earlier:
            return  # drawing the curve anew would slow each key of a search
        if route is None:
            self.crosswalk = None
            return
        self.crosswalk = build_crosswalk(route)
        sources = dict.fromkeys(each.short or each.citation for _, each in route.sources())
        self.title.setText(crosswalk_title(route))
        self.status.setText(f"{route.status}. Source: {'; '.join(sources)}")
        self._fill_table(self.crosswalk)
        self.score_label.setText(box_label(route))
        self.score.setToolTip(tooltip(input_name(route)))
        self._se_field.setVisible(bool(route.link and route.link.line and not route.instrument))
        if earlier is None or earlier.source.id != route.source.id:
            # A score typed for one instrument means something else on the next.
            self.score.clear()
            self.se.clear()
        self._look_up()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_plot()

    def _fill_table(self, crosswalk: Crosswalk) -> None:
        table = screen_table(crosswalk)
        columns = table.headers
        # Headers on several lines leave room for the curve.
        self.table.show_table(table, {each: _narrow(each) for each in columns})
        # A table of T-scores begins below the range that was studied.
        studied = (row for row in range(len(table.rows)) if row not in table.flagged)
        first = 0 if crosswalk.route.instrument else next(studied, 0)
        self.table.scrollTo(self.table.model().index(first, 0), TableView.ScrollHint.PositionAtTop)
        self.footnotes.show_text("\n".join(marked_notes(crosswalk).footnotes))
        # A figure that is cut off could be misread.
        widths = [*map(self.table.columnWidth, range(len(columns)))]
        if columns[-1] == "Note":  # which has stretched to the last table's width
            widths[-1] = _NOTE_WIDTH
            self.table.setColumnWidth(len(columns) - 1, _NOTE_WIDTH)
        self.table.setFixedWidth(
            sum(widths) + self.table.verticalScrollBar().sizeHint().width() + 4
        )
        self._fit_plot()

    def _fit_plot(self) -> None:
        """The curve gives way to the figures."""
        room = self.width() - _MARGINS - self.table.width()
        self.plot.setVisible(room >= _SMALLEST_VIEW.width())

    def _choose_row(self, row: int) -> None:
        if self.crosswalk and self.table.hasFocus():
            self.score.setText(number_text(self.crosswalk.inputs[row], None))

    def _look_up(self) -> None:
        from engine.reports.crosswalk.plot import draw_crosswalk

        if (crosswalk := self.crosswalk) is None:
            return
        route, marked = crosswalk.route, None
        result = "Type a score, or choose a row."
        note = how_counted(route)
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


def _narrow(header: str) -> str:
    width = 6 if len(header) < 16 else max(11, len(header) // 3)
    return textwrap.fill(header, width, break_long_words=False, break_on_hyphens=False)


def _number_box(name: str) -> QLineEdit:
    box = QLineEdit(maxLength=20)
    box.setAccessibleName(name)
    box.setFixedWidth(_BOX_WIDTH)
    return box
