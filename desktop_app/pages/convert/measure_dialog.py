"""Which columns and rows hold a measure, and how it is scored."""

from collections.abc import Sequence

from msgspec.structs import replace
from PySide6.QtWidgets import QLayout, QLineEdit, QTabWidget, QWidget

from desktop_app.pages.convert import messages
from desktop_app.pages.convert.draft import ConversionDraft, Edit
from desktop_app.pages.convert.edit_dialog import EditDialog, column_options
from desktop_app.widgets.column_picker import ColumnPicker
from desktop_app.widgets.controls import Button, Dropdown
from desktop_app.widgets.layout import LabelledControls, column, panel, row, scrolling
from desktop_app.widgets.text import Label
from engine.library.instruments import Instrument
from engine.library.routes import Method, routes_from
from engine.planning.preparing import Prepared
from engine.reading.table import Table
from engine.recipes.choices import Choices
from engine.recipes.recipe import Measure, RowFilter, recode

_MOST_FILTER_VALUES = 2000
_EMPTY = "(empty cell)"
_METHODS: dict[Method, str] = {
    "pattern": "From each answer (pattern): allows a few missing answers",
    "table": "From the total (table): needs every answer",
}


class ColumnsTab(QWidget):
    """A column for each item, or one column of totals or scores."""

    def __init__(self, table: Table, instrument: Instrument | None, measure: Measure) -> None:
        super().__init__()
        items = instrument.items if instrument else ()
        kinds = [("The answer to each item", True)] if items else []
        kinds.append(("A total of the answers" if instrument else "Finished scores", False))
        self.has_items = Dropdown[bool](options=kinds)
        self.has_items.set_value(not measure.column)
        options = column_options(table, "Not in the file")
        self.items = [Dropdown[str](options=options) for _ in items]
        item_form = LabelledControls()
        for number, (item, choice) in enumerate(zip(items, self.items, strict=True)):
            choice.set_value(measure.items[number] if measure.items else "")
            known = f", {item.id}" if instrument and instrument.item_ids_known else ""
            item_form.add(f"Item {number + 1}{known}", choice)
        item_form.setContentsMargins(0, 0, 6, 0)
        self.fill_button = Button("Fill in the rest from item 1", self._fill_in)
        hint = Label("If the items stand side by side and in order, choose item 1 only.", "muted")
        self._item_panel = panel(column(row((hint, 1), self.fill_button), scrolling(item_form)))

        self.score = Dropdown[str](options=column_options(table, "Choose a column"))
        self.score.set_value(measure.column)
        self.error = Dropdown[str](options=options)
        self.error.set_value(measure.se_column)
        self._has_error = instrument is None
        score_form = LabelledControls(
            (f"Column of {'totals' if instrument else 'scores'}", self.score)
        )
        if self._has_error:
            score_form.add("Column of standard errors (SE)", self.error)
        # The codes that were stated for the items may or may not be what a total adds up.
        codes = "" if measure.column else measure.coding.codes
        self.summed = Dropdown[str | None](options=[("", measure.coding.codes)])
        if codes:
            own = f"This file's own codes ({codes})"
            self.summed.set_options([("Choose…", None), (own, codes), ("The official scores", "")])
            score_form.add("The totals add up", self.summed)
        self._score_panel = panel(column(score_form, None))
        self.setLayout(
            column(
                LabelledControls(("The file holds", self.has_items)),
                (self._item_panel, 1),
                (self._score_panel, 1),
            )
        )
        self.has_items.currentIndexChanged.connect(self._show_kind)
        if items:
            self.items[0].currentIndexChanged.connect(self._show_kind)
        self._show_kind()

    def applied(self, measure: Measure) -> Measure:
        if not self.has_items.value:
            if not self.score.value:
                raise messages.SCORE_COLUMN_NEEDED.refusal()
            if self.summed.value is None:
                raise messages.SUMMED_CODES_NEEDED.refusal()
            measure = recode(measure, codes=self.summed.value)
            error = self.error.value if self._has_error else ""
            return replace(measure, items=(), aids=None, column=self.score.value, se_column=error)
        names = tuple(choice.value for choice in self.items)
        if not any(names):
            raise messages.ITEM_COLUMNS_NEEDED.refusal()
        return replace(measure, items=names, column="", se_column="")

    def _show_kind(self) -> None:
        self._item_panel.setVisible(self.has_items.value)
        self._score_panel.setVisible(not self.has_items.value)
        self.fill_button.setEnabled(bool(self.items and self.items[0].value))

    def _fill_in(self) -> None:
        for position, choice in enumerate(self.items, self.items[0].currentIndex()):
            choice.setCurrentIndex(position if position < choice.count() else 0)


class AidsTab(QWidget):
    """The columns that say whether an aid or help was used, by category."""

    def __init__(self, table: Table, instrument: Instrument, measure: Measure) -> None:
        super().__init__()
        self._names = [each.name for each in table.columns]
        self._aids = dict(measure.aids or {})
        self._edited = False
        groups = instrument.rule.groups
        self.group = Dropdown[str](options=((each.name, each.name) for each in groups))
        self.columns = ColumnPicker("Aid and help columns")
        hint = Label("For each category, tick the columns that record an aid or help.", "muted")
        self.setLayout(column(hint, LabelledControls(("Category", self.group)), (self.columns, 1)))
        self.group.currentIndexChanged.connect(self._show_group)
        self.columns.changed.connect(self._store)
        self._show_group()

    def applied(self, measure: Measure) -> Measure:
        aids = {group: names for group, names in self._aids.items() if names}
        return replace(measure, aids=aids) if self._edited else measure

    def _show_group(self) -> None:
        self.columns.set_columns(self._names, self._aids.get(self.group.value, ()))

    def _store(self) -> None:
        self._aids[self.group.value] = self.columns.checked
        self._edited = True


class RowsTab(QWidget):
    """For files in which one column serves several forms."""

    def __init__(self, table: Table, only_rows: RowFilter | None) -> None:
        super().__init__()
        self._table = table
        self.column = Dropdown[str](options=column_options(table, "None: score every row"))
        self.column.set_value(only_rows.column if only_rows else "")
        self.values = ColumnPicker("Values of the rows to score")
        hint = Label(
            "To score only some rows, such as those with the child's form, choose the column "
            "that tells them apart and tick its values. The other rows stay in the results.",
            "muted",
        )
        self.setLayout(column(hint, LabelledControls(("Column", self.column)), (self.values, 1)))
        self.column.currentIndexChanged.connect(lambda: self._list_values(()))
        self._list_values(only_rows.values if only_rows else ())

    def applied(self, measure: Measure) -> Measure:
        if not self.column.value:
            return replace(measure, only_rows=None)
        values = tuple("" if text == _EMPTY else text for text in self.values.checked)
        if not values:
            raise messages.ROWS_NEEDED.refusal()
        return replace(measure, only_rows=RowFilter(self.column.value, values))

    def _list_values(self, ticked: tuple[str, ...]) -> None:
        name = self.column.value
        texts = self._table.column(name).texts[:_MOST_FILTER_VALUES] if name else ()
        self.values.set_columns(
            (text or _EMPTY for text in sorted({*texts, *ticked}, key=lambda t: (len(t), t))),
            (text or _EMPTY for text in ticked),
        )
        self.values.setEnabled(bool(name))


class MeasureDialog(EditDialog):
    """Changes `measure`, or adds it in place of the entries with these `names`."""

    def __init__(
        self, parent: QWidget, draft: ConversionDraft, measure: Measure, names: Sequence[str]
    ) -> None:
        prepared = draft.prepared
        table, source = prepared.table, prepared.library.find(measure.source)
        super().__init__(parent, draft, "Columns, rows and scoring", source.full_name, (740, 630))
        plan = prepared.entry(measure.name).plan if measure.name else None
        self._measure, self._names = measure, names
        self._shown = shown = plan.measure if plan else measure
        instrument = source if isinstance(source, Instrument) else None
        self.columns = ColumnsTab(table, instrument, shown)
        has_aids = instrument is not None and instrument.rule.aid_floor is not None
        self.aids = AidsTab(table, instrument, shown) if instrument and has_aids else None
        self.rows = RowsTab(table, shown.only_rows)
        routes = [plan.route] if plan else routes_from(prepared.library, source)[:1]
        methods: list[tuple[str, Method | None]] = [("The most precise way available", None)]
        methods += [(_METHODS[each], each) for r in routes for each in r.methods if instrument]
        self.method = Dropdown[Method | None](options=methods)
        self.method.set_value(measure.method)
        self.visit = QLineEdit(measure.visit, placeholderText="Only where visits lie side by side")
        scoring = column(
            LabelledControls(("How to score", self.method), ("Visit", self.visit)), None
        )
        self.tabs = QTabWidget()
        self._add_tab("Columns", column(self.columns))
        if self.aids:
            self._add_tab("Aids and help", column(self.aids))
        self._add_tab("Rows", column(self.rows))
        self._add_tab("Scoring", scoring)
        self.body.addWidget(self.tabs, 1)
        self.finish_layout()

    def edit(self) -> Edit:
        shown, names = self._shown, self._names
        measure = self.rows.applied(self.columns.applied(self._measure))
        if (earlier := set(shown.items) - {""}) and earlier.isdisjoint(measure.items):
            measure = replace(measure, aids=None)  # another visit has its own aids
        if self.aids and not measure.column:
            measure = self.aids.applied(measure)
        if (measure.items, measure.column) != (shown.items, shown.column):
            # What was confirmed or found about the earlier columns says nothing about these.
            measure = replace(measure, confirmed=(), total_column="")
        method = None if measure.column else self.method.value
        measure = replace(measure, method=method, visit=self.visit.text().strip())

        def edit(now: Prepared) -> Choices:
            if measure.name:
                return now.replacing({measure.name: measure})
            return now.replacing(dict.fromkeys(names)).adding([measure])

        return edit

    def _add_tab(self, title: str, layout: QLayout) -> None:
        layout.setContentsMargins(0, 12, 0, 0)
        self.tabs.addTab(panel(layout), title)
