"""Open a file of item answers, and say which columns are items and how they are coded."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from desktop_app.context import Context
from desktop_app.widgets.column_picker import ColumnPicker
from desktop_app.widgets.controls import Button, Dropdown
from desktop_app.widgets.layout import LabelledControls, column, panel, row
from desktop_app.widgets.notice import Notice
from desktop_app.widgets.response_coding import CodingTable
from desktop_app.widgets.response_columns import ColumnsBeside
from desktop_app.widgets.text import Label
from engine.answers.item_map import ItemChoice, parse_declared, with_declared
from engine.answers.likely_items import likely_item_columns
from engine.answers.messages import NO_ITEMS_TICKED
from engine.answers.request import ResponseRequest
from engine.jobs.answers import items_in_map, read_answers
from engine.options.files import FileOptions
from engine.problems import Refusal
from engine.reading.formats.opening import SheetNeeded
from engine.reading.table import Table
from engine.resources import EXAMPLES

_EXAMPLE = EXAMPLES / "simulated_new_items.csv"


class ResponseLoader(QWidget):
    """With `scales`, items are ticked into those; without, the user adds scales as needed.

    An item map brings its own scales, unless `scales` names just one. `data_sets` and `outside`
    also ask for a column of data sets and for other scores.
    """

    changed = Signal()
    file_opened = Signal()

    def __init__(
        self,
        context: Context,
        scales: Sequence[str] | None = None,
        group_label: str = "Compare groups by",
        *,
        offer_example: bool = False,
        data_sets: bool = False,
        outside: bool = False,
    ) -> None:
        super().__init__()
        self._context, self._given_scales = context, scales
        self._is_single = scales is not None and len(scales) == 1
        self.table: Table | None = None
        self._path: Path | None = None
        self._map_paths: tuple[Path, ...] = ()
        self._scales: list[str] = []
        self._choices: dict[str, ItemChoice] = {}  # by column
        self._scale_codes: dict[str, str] = {}
        self._ids: dict[str, str] = {}  # by column, where an item's ID is not its name

        self.open_button = Button("Open answers…", self._choose_file, "primary")
        self.example_button = Button(
            "Try a simulated example", lambda: self.open_file(_EXAMPLE), "link"
        )
        self.map_button = Button("Open item map…", self._choose_item_map)
        self.dictionary_button = Button("Add a dictionary…", self._choose_dictionary, "link")
        self.file_label = Label(
            "Or drop a file here: one row for each person, one column for each item.", "muted"
        )
        self.sheet = Dropdown[str]("Sheet")
        self.notice = Notice()
        self.scale = Dropdown[str]("Scale whose items are ticked")
        self.add_scale_button = Button("Add a scale", self._add_scale, "link")
        self.picker = ColumnPicker("Item columns")
        self.coding = CodingTable(show_scale=not self._is_single)
        self.codes = QLineEdit(placeholderText="From the answers, or 0-4, or Never,Rarely,…")
        self.reverse_all = QCheckBox("Reverse all ticked items")
        self.missing = QLineEdit(placeholderText="Blank and NA only, or 9, 999")
        self.beside = ColumnsBeside(group_label, data_sets=data_sets, outside=outside)
        self.group = self.beside.group
        self._details = self._lay_out()
        self.example_button.setVisible(offer_example)

        self.sheet.activated.connect(self._open_sheet)
        self.scale.activated.connect(self._show_choices)
        self.picker.changed.connect(lambda: self.set_items(self.scale.value, self.picker.checked))
        self.coding.edited.connect(self._take_edit)
        self.coding.refused.connect(lambda refused: self.notice.show_text(str(refused), "error"))
        self.codes.textChanged.connect(self._take_codes)
        self.reverse_all.clicked.connect(self._reverse_scale)
        self.missing.textChanged.connect(self.changed)
        self.beside.changed.connect(self.changed)

    def _lay_out(self) -> QWidget:
        scale_row = panel(row((self.scale, 1), self.add_scale_button))
        hint = "Type in a cell to change one item. Codes run from the lowest score; 4+5 merges."
        items = row(
            (column(scale_row, (self.picker, 1), self.reverse_all, spacing=6), 1),
            (column(Label(hint, "muted"), (self.coding, 1), spacing=6), 2),
            spacing=16,
        )
        options = row(
            (LabelledControls(("Answer codes", self.codes), ("Missing codes", self.missing)), 1),
            (self.beside, 1),
            spacing=24,
        )
        details = panel(column((items, 1), options))
        top = row(
            self.open_button,
            self.map_button,
            self.dictionary_button,
            (self.file_label, 1),
            self.example_button,
            self.sheet,
        )
        layout = column(top, self.notice, (details, 100), None)
        self.setLayout(layout)
        for hidden in (details, self.sheet, self.map_button, self.dictionary_button):
            hidden.hide()
        scale_row.setVisible(not self._is_single)
        self.add_scale_button.setVisible(self._given_scales is None)
        return details

    @property
    def choices(self) -> tuple[ItemChoice, ...]:
        """Scale by scale."""
        return tuple(sorted(self._choices.values(), key=lambda c: self._scales.index(c.scale)))

    @property
    def has_items(self) -> bool:
        return bool(self._choices)

    def request(self, *, with_items: bool = True) -> ResponseRequest:
        if self.table is None or (with_items and not self._choices):
            raise NO_ITEMS_TICKED.refusal()
        codes = {s: parse_declared(text) for s, text in self._scale_codes.items() if text.strip()}
        return ResponseRequest(
            self.table,
            tuple(
                with_declared(c, codes[c.scale]) if c.scale in codes and not c.codes else c
                for c in (self.choices if with_items else ())
            ),
            self.beside.groups,
            tuple(self.missing.text().replace(",", " ").replace(";", " ").split()),
            (*self.table.paths, *self._map_paths),
            self.beside.data_set.value,
            self.beside.outside.checked,
            library=self._context.library,
        )

    def open_dictionary(self, dictionary: Path) -> None:
        """Read the open file again with its REDCap data dictionary. The choices stay."""
        if self.table is None or (path := self._path) is None:
            return
        options = FileOptions(sheet=self.table.sheet, dictionary=dictionary)

        def take(table: Table) -> None:
            self.table = table
            self.notice.show_text(f'The answers are read with "{dictionary.name}".', "ok")
            self.changed.emit()

        self._context.run(
            "Reading the dictionary",
            lambda progress: read_answers(path, options, progress=progress),
            take,
        )

    def open_file(self, path: Path, sheet: str = "") -> None:
        def ask_for_sheet(refused: Refusal) -> None:
            if not isinstance(refused, SheetNeeded):
                self._context.show_refusal(refused)
                return
            self._show_table(path, None)
            self.sheet.set_options([("Choose a sheet", ""), *((s, s) for s in refused.sheets)])
            self.sheet.show()
            self.notice.show_text(str(refused), "warning")

        self._context.run(
            "Reading the answers",
            lambda progress: read_answers(path, FileOptions(sheet=sheet), progress=progress),
            lambda table: self._show_table(path, table),
            ask_for_sheet,
        )

    def open_item_map(self, path: Path) -> None:
        if (table := self.table) is not None:
            self._context.run(
                "Reading the item map",
                lambda _: items_in_map(path, table, may_share=self._given_scales is None),
                lambda found: self._take_item_map(path, found),
            )

    def set_items(self, scale: str, columns: Iterable[str]) -> None:
        """Make these columns the scale's items. One that was in another scale moves."""
        columns = list(columns)
        for name, choice in list(self._choices.items()):
            if choice.scale == scale and name not in columns:
                del self._choices[name]
        for name in columns:
            choice = self._choices.get(name, ItemChoice(self._ids.get(name, name), scale, name))
            if choice.scale != scale:
                choice = replace(choice, scale=scale, also_in=())
            self._choices[name] = choice
        self._show_chosen()
        if scale == self.scale.value and set(columns) != set(self.picker.checked):
            self._show_choices()
        self.changed.emit()

    def rename_items(self, ids: dict[str, str]) -> None:
        """Give columns other item IDs, now or when they are ticked."""
        self._ids = ids
        for name, choice in self._choices.items():
            self._choices[name] = replace(choice, id=ids.get(name, choice.id))
        self._show_chosen()
        self.changed.emit()

    def _choose_file(self) -> None:
        if path := self._context.prompts.file_to_open("Open answers"):
            self.open_file(path)

    def _choose_item_map(self) -> None:
        if path := self._context.prompts.file_to_open("Open item map"):
            self.open_item_map(path)

    def _choose_dictionary(self) -> None:
        if path := self._context.prompts.file_to_open("Open REDCap data dictionary"):
            self.open_dictionary(path)

    def _open_sheet(self) -> None:
        if self._path and self.sheet.value:
            self.open_file(self._path, self.sheet.value)

    def _show_table(self, path: Path, table: Table | None) -> None:
        self.table, self._path, self._map_paths = table, path, ()
        self._choices, self._scale_codes, self._ids = {}, {}, {}
        self._scales = list(self._given_scales or ["1"])
        self.missing.clear()
        self.example_button.hide()
        self.open_button.setProperty("role", "")
        self.open_button.style().polish(self.open_button)
        self.notice.show_text("")
        self.file_label.setText(f"{path.name}: {len(table):,} rows" if table else path.name)
        self._details.setVisible(table is not None)
        self.map_button.setVisible(table is not None)
        self.dictionary_button.setVisible(table is not None)
        if table is not None:
            self.sheet.set_options(((name, name) for name in table.sheets), table.sheet)
            self.sheet.setVisible(len(table.sheets) > 1)
            names = [each.name for each in table.columns]
            self.beside.set_columns(names, "site" if path == _EXAMPLE else "")
            if self._given_scales is None or self._is_single:
                scale = self._scales[0]
                self._choices = {n: ItemChoice(n, scale, n) for n in likely_item_columns(table)}
                text = "The columns that look like items are ticked. Untick any that are not."
                self.notice.show_text(text if self._choices else "Tick the item columns.", "info")
        self._show_scales()
        self.file_opened.emit()

    def _take_item_map(self, path: Path, found: dict[str, ItemChoice]) -> None:
        if self._is_single:
            found = {name: replace(c, scale=self._scales[0]) for name, c in found.items()}
        self._choices, self._map_paths, self._scale_codes = found, (path,), {}
        self._scales = list(dict.fromkeys(choice.scale for choice in found.values()))
        self.notice.show_text(f'"{path.name}" chose {len(found):,} items.', "ok")
        self._show_scales()

    def _add_scale(self) -> None:
        self._scales.append(next(str(n) for n in count(1) if str(n) not in self._scales))
        self._show_scales(self._scales[-1])

    def _show_scales(self, current: str | None = None) -> None:
        labels = (f"Items of scale {s}" if len(s) < 3 else f"Items: {s}" for s in self._scales)
        self.scale.set_options(zip(labels, self._scales, strict=True), current)
        self._show_choices()
        self.changed.emit()

    def _of_scale(self) -> list[ItemChoice]:
        return [choice for choice in self._choices.values() if choice.scale == self.scale.value]

    def _show_choices(self) -> None:
        names = [each.name for each in self.table.columns] if self.table else []
        self.picker.set_columns(names, (choice.column for choice in self._of_scale()))
        self.codes.blockSignals(True)
        self.codes.setText(self._scale_codes.get(self.scale.value, ""))
        self.codes.blockSignals(False)
        self._show_chosen()

    def _show_chosen(self) -> None:
        self.coding.set_choices(self.choices)
        self.reverse_all.setChecked({choice.reverse for choice in self._of_scale()} == {True})

    def _take_edit(self, choice: ItemChoice) -> None:
        self._choices[choice.column] = choice
        self.notice.show_text("")
        self._show_chosen()
        self.changed.emit()

    def _take_codes(self, text: str) -> None:
        self._scale_codes[self.scale.value] = text
        self.changed.emit()

    def _reverse_scale(self, reverse: bool) -> None:
        self._choices |= {each.column: replace(each, reverse=reverse) for each in self._of_scale()}
        self._show_chosen()
        self.changed.emit()
