"""Saying what each of several score columns is: any scales, at any visits."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QComboBox, QGridLayout, QWidget

from desktop_app.pages.convert import messages
from desktop_app.pages.convert.draft import ConversionDraft, Edit
from desktop_app.pages.convert.edit_dialog import EditDialog
from desktop_app.pages.convert.wording import quoted
from desktop_app.widgets.controls import Dropdown
from desktop_app.widgets.layout import column, scrolling
from desktop_app.widgets.notice import Notice
from desktop_app.widgets.text import Label
from engine.library.availability import obstacle
from engine.library.library import Library
from engine.planning.selections import first_doubt, score_columns, visit_label
from engine.recipes.recipe import Measure
from engine.recognition.visit_words import visit_words
from engine.reports.descriptions import metric_heading

_SUBTITLE = (
    "Say what each column holds. Its other visits follow. Without visits, leave those empty."
)


def visit_box(name: str, visit: str, known: Sequence[str]) -> QComboBox:
    """For the visit of the columns `name`: one that the file has already, or a new one."""
    box = QComboBox(editable=True)
    box.setAccessibleName(f"Visit of {name}")
    box.addItems([visit_words(each) for each in known])
    box.setCurrentText(visit_words(visit))
    return box


class ScoreColumnsDialog(EditDialog):
    def __init__(self, parent: QWidget, draft: ConversionDraft, names: Sequence[str]) -> None:
        prepared = draft.prepared
        self._columns = score_columns(prepared.table, prepared.library, names)
        size = (860, min(210 + 42 * len(self._columns), 620))
        super().__init__(parent, draft, "Which scores are these?", _SUBTITLE, size)
        self._chosen: set[int] = set()
        self.kinds: list[Dropdown[str]] = []
        self.visits: list[QComboBox] = []
        self.doubts = Notice(tone="warning")
        kinds = [("Not used", ""), *_score_kinds(prepared.library)]
        known = list(
            dict.fromkeys((*prepared.visits, *(e.visit for e in self._columns if e.visit)))
        )
        grid = QGridLayout()
        for at, (title, stretch) in enumerate((("Column", 3), ("Holds", 5), ("Visit", 2))):
            grid.addWidget(Label(title, "strong"), 0, at)
            grid.setColumnStretch(at, stretch)
        for number, each in enumerate(self._columns):
            kind = Dropdown[str](f"Score in {quoted(each.name)}", kinds)
            kind.activated.connect(partial(self._follow, number))
            self.kinds.append(kind)
            self.visits.append(visit_box(quoted(each.name), each.visit, known))
            for at, widget in enumerate((Label(each.name), kind, self.visits[-1])):
                grid.addWidget(widget, number + 1, at)
        self.body.addWidget(scrolling(column(grid, None)), 1)
        self.body.addWidget(self.doubts)
        self.finish_layout("Choose")

    def edit(self) -> Edit:
        measures = self._measures()
        if not measures:
            raise messages.SCORE_NEEDED.refusal()
        if len({bool(each.visit) for each in measures}) > 1:
            raise messages.VISITS_NEEDED.refusal()
        first: dict[tuple[str, str], str] = {}
        for each in measures:
            if (other := first.setdefault((each.source, each.visit), each.column)) != each.column:
                both = f"{quoted(other)} and {quoted(each.column)}"
                raise messages.ONE_SCORE_TWICE.refusal(columns=both)
        return lambda now: now.choices.adding(measures)

    def _measures(self) -> list[Measure]:
        library, known = self.draft.prepared.library, list(self.draft.prepared.visits)
        measures = []
        for each, kind, visit in zip(self._columns, self.kinds, self.visits, strict=True):
            if source := kind.value:
                known.append(label := visit_label(visit.currentText(), known))
                errors = "" if source in library.instruments else each.se_column
                measures.append(Measure(source, column=each.name, se_column=errors, visit=label))
        return measures

    def _follow(self, number: int, _: int) -> None:
        self._chosen.add(number)
        for at, each in enumerate(self._columns):
            if at not in self._chosen and each.subject == self._columns[number].subject:
                self.kinds[at].set_value(self.kinds[number].value)
        prepared = self.draft.prepared
        self.refused.show_text("")
        self.doubts.show_text(first_doubt(prepared.table, prepared.library, self._measures()))


def _score_kinds(library: Library) -> list[tuple[str, str]]:
    """All that one column can hold, by name and ID: finished scores, then forms' totals."""
    metrics = (each for each in library.metrics.values() if each.id not in library.instruments)
    forms = (each for each in library.instruments.values() if not obstacle(library, each))
    return [
        *sorted((metric_heading(each), each.id) for each in metrics),
        *sorted((f"{each.full_name}: totals", each.id) for each in forms),
    ]
