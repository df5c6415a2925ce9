"""The coding step: each code in the file, the answer it is read as, and how many gave it."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from PySide6.QtWidgets import QWidget

from desktop_app.pages.convert.coding_dialogs import AnswerDialog, CodesDialog, shown_text
from desktop_app.pages.convert.draft import ConversionDraft
from desktop_app.pages.convert.wording import entry_name
from desktop_app.widgets.controls import Button, Dropdown
from desktop_app.widgets.layout import column, row
from desktop_app.widgets.table_view import TableView, Values
from desktop_app.widgets.text import Label
from engine.answers.coding import CodeReading
from engine.planning.measure_plan import MeasurePlan
from engine.planning.preparing import Entry

# A column that is not an item at all may hold a different text on every row.
_MOST_TEXTS_PER_ITEM = 60
_FIRST_ITEM_COLUMN = 2


@dataclass(frozen=True)
class _Line:
    reading: CodeReading
    counts: dict[str, int]  # by the ID of each item that reads the text this way


def _lines(plan: MeasurePlan) -> list[_Line]:
    """Strays first, then each set of answers by score, then what is missing."""
    counts: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    readings: dict[tuple[str, str], CodeReading] = {}
    for item in plan.items:
        for each in sorted(item.readings, key=lambda each: -each.count)[:_MOST_TEXTS_PER_ITEM]:
            readings[each.text, each.meaning] = each
            counts[each.text, each.meaning][item.item.id] = each.count
    sets = [(each.item.labels, each.item.points) for each in plan.items]
    set_of = {each.item.id: sets.index(sets[number]) for number, each in enumerate(plan.items)}

    def order(each: CodeReading) -> tuple[int, int, float, str]:
        if each.points is None:
            return (0 if each.stray else 2, 0, 0, each.text)
        return (
            1,
            min(map(set_of.__getitem__, counts[each.text, each.meaning])),
            each.points,
            each.text,
        )

    ordered = sorted(readings.values(), key=order)
    return [_Line(each, counts[each.text, each.meaning]) for each in ordered]


class AnswersPanel(QWidget):
    def __init__(self, draft: ConversionDraft) -> None:
        super().__init__()
        self._draft = draft
        self._lines: list[_Line] = []
        self._item_ids: list[str] = []
        self.measure = Dropdown[str]("Questionnaire whose answers are shown")
        self.summary = Label()
        self.codes_button = Button("Change the codes…", self._change_codes)
        self.table = TableView("Codes, their answers and how many gave them", sortable=False)
        self._hint = Label(role="muted")
        self.answer_button = Button("Change this line…", self._change_answer)
        layout = column(
            self.measure,
            row((self.summary, 1), self.codes_button),
            (self.table, 1),
            row((self._hint, 1), self.answer_button),
            spacing=8,
        )
        layout.setContentsMargins(0, 10, 0, 0)
        layout.addStretch(0)
        self.setLayout(layout)
        self.measure.activated.connect(self._fill)
        self.table.activated.connect(self._change_answer)
        self.table.row_selected.connect(lambda: self.answer_button.setEnabled(True))

    def show_measure(self, name: str | None = None) -> None:
        """Follow the draft, and turn to the entry of that name if one is given."""
        if name is None and self.measure.count():
            name = self.measure.value
        planned = [each for each in self._draft.prepared.entries if each.plan]
        self.measure.set_options(((entry_name(each), each.name) for each in planned), name)
        self.measure.setVisible(len(planned) > 1)
        if planned:
            self._fill()

    @property
    def _entry(self) -> Entry:
        return self._draft.prepared.entry(self.measure.value)

    def _fill(self) -> None:
        plan = self._entry.plan
        assert plan is not None
        self._lines = lines = _lines(plan)
        self._item_ids = [each.item.id for each in plan.items if each.column]
        self.summary.setText(plan.coding_summary)
        columns: dict[str, Values] = {
            "In the file": [shown_text(line.reading.text) for line in lines],
            "Read as": [line.reading.meaning for line in lines],
        }
        for number, each in enumerate(plan.items, 1):
            if each.column:
                counts = [line.counts.get(each.item.id, np.nan) for line in lines]
                columns[f"Item {number}: {each.column.name}"] = np.array(counts, dtype=float)
        self.table.set_columns(
            columns,
            tint=lambda row, column: "error" if lines[row].reading.stray else None,
            titles={header: header.partition(":")[0] for header in columns},
        )
        self._hint.show_text(
            "The numbers count people. Compare the answers with your form." if lines else ""
        )
        self.table.setVisible(bool(lines))
        self.answer_button.setVisible(bool(lines))
        self.answer_button.setEnabled(False)

    def _change_codes(self) -> None:
        CodesDialog(self, self._draft, self._entry).open()

    def _change_answer(self) -> None:
        current = self.table.currentIndex()
        line = self._lines[current.row()]
        is_item = current.column() >= _FIRST_ITEM_COLUMN
        items = [self._item_ids[current.column() - _FIRST_ITEM_COLUMN]] if is_item else line.counts
        AnswerDialog(self, self._draft, self._entry, line.reading, tuple(items)).open()
