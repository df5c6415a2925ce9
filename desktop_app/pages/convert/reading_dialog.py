"""Correcting how a file is read: sheet, header row, encoding and data dictionary."""

from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QCheckBox, QSpinBox, QWidget

from desktop_app.context import Context
from desktop_app.dialogs.dialog import Dialog
from desktop_app.widgets.controls import Button, Dropdown
from desktop_app.widgets.layout import LabelledControls, panel, row
from desktop_app.widgets.notice import Notice
from desktop_app.widgets.table_view import TableView
from desktop_app.widgets.text import Label
from engine.problems import Refusal
from engine.reading.formats.opening import SheetNeeded
from engine.reading.options import ReadOptions
from engine.reading.table import Table

_AUTOMATIC = "Work it out from the file"
_COLUMNS_SHOWN = 26
_ENCODINGS = {
    "": _AUTOMATIC,
    "utf-8": "Unicode (UTF-8)",
    "utf-16": "Unicode (UTF-16)",
    "cp1252": "Western European (Windows)",
    "mac_roman": "Western European (Mac)",
    "cp1250": "Central European (Windows)",
    "cp1251": "Cyrillic (Windows)",
    "cp1253": "Greek (Windows)",
    "cp1254": "Turkish (Windows)",
    "cp1255": "Hebrew (Windows)",
    "cp1256": "Arabic (Windows)",
    "cp1257": "Baltic (Windows)",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Chinese, simplified (GB 18030)",
    "cp950": "Chinese, traditional (Big5)",
    "cp949": "Korean (Windows)",
}


class ReadingDialog(Dialog):
    """Opened on a table that was read, or on the refusal to read one."""

    def __init__(
        self, parent: QWidget, context: Context, options: ReadOptions, outcome: Table | Refusal
    ) -> None:
        table = outcome if isinstance(outcome, Table) else None
        found = "; ".join(f"{label}: {value}" for label, value in table.how_read) if table else ""
        super().__init__(parent, "How the file is read", found, (820, 590 if table else 320))
        self.finished.connect(self.deleteLater)
        self._context = context
        self._dictionary, self._long = options.dictionary, options.long
        sheets = outcome.sheets if isinstance(outcome, Table | SheetNeeded) else ()
        self._sheet_given = options.sheet
        self.sheet = Dropdown[str](options=((name, name) for name in sheets))
        self.sheet.set_value(table.sheet if table else options.sheet)
        self.header_row = QSpinBox(maximum=10_000)
        self.header_row.setSpecialValueText(_AUTOMATIC)
        self.header_row.setValue(options.header_row or 0)
        encodings = {options.encoding: options.encoding} | _ENCODINGS
        self.encoding = Dropdown[str](options=((name, key) for key, name in encodings.items()))
        self.encoding.set_value(options.encoding)
        self._dictionary_name = Label()
        self.dictionary_button = Button("Choose…", self._choose_dictionary)
        self.dictionary_button.setAccessibleName("Choose a data dictionary")
        self._forget_button = Button("Remove", lambda: self._set_dictionary(""), "link")

        self.body.addWidget(Notice("" if table else str(outcome), "warning"))
        form = LabelledControls(*([("Sheet", self.sheet)] if sheets else []))
        form.add("Row with the column names", self.header_row)
        if not sheets:
            form.add("Text encoding", self.encoding)
        dictionary = row((self._dictionary_name, 1), self._forget_button, self.dictionary_button)
        form.add("REDCap data dictionary", panel(dictionary))
        self.body.addLayout(form)
        self.long = QCheckBox("One row for each answer, in the columns that you named")
        self.long.setChecked(bool(options.long))
        self.body.addWidget(self.long)
        self.long.setVisible(bool(options.long))
        self.top_rows = TableView("The top of the file", sortable=False)
        self._hint = Label("The top of the file. Click the row that names the columns.", "muted")
        if table and table.top_rows:
            self._show_top_rows(table)
        else:
            self.body.addStretch(1)
        self._set_dictionary(options.dictionary)
        self.read_button = self.offer("Read the file")
        self.sheet.activated.connect(lambda: self._leave_sheet(table))

    @property
    def options(self) -> ReadOptions:
        # A file's only sheet stays unnamed, so that a recipe also fits one with another name.
        sheet = self.sheet.value if self.sheet.count() > 1 else ""
        return ReadOptions(
            sheet=sheet if self.sheet.count() else self._sheet_given,
            header_row=self.header_row.value() or None,
            dictionary=self._dictionary,
            encoding=self.encoding.value,
            long=self._long if self.long.isChecked() else None,
        )

    def _show_top_rows(self, table: Table) -> None:
        rows = table.top_rows
        numbers = range(1, len(rows) + 1)

        def header() -> int:
            return self.header_row.value() or table.header_row

        def fill() -> None:
            marks = {"Use": ["Names" if number == header() else "" for number in numbers]}
            cells = {
                chr(ord("A") + position): ["".join(each[position : position + 1]) for each in rows]
                for position in range(min(max(map(len, rows)), _COLUMNS_SHOWN))
            }
            self.top_rows.set_columns(
                marks | cells,
                row_labels=np.array(numbers),
                tint=lambda row, column: "ok" if row + 1 == header() else None,
            )

        fill()
        self.top_rows.setAlternatingRowColors(False)
        self.top_rows.clicked.connect(lambda index: self.header_row.setValue(index.row() + 1))
        self.header_row.valueChanged.connect(fill)
        self.body.addWidget(self._hint)
        self.body.addWidget(self.top_rows, 1)

    def _leave_sheet(self, table: Table | None) -> None:
        self.header_row.setValue(0)
        if table:
            self.top_rows.setEnabled(self.sheet.value == table.sheet)
            self._hint.setText(f'The top of the sheet "{table.sheet}".')

    def _choose_dictionary(self) -> None:
        if path := self._context.prompts.file_to_open("Choose the REDCap data dictionary"):
            self._set_dictionary(str(path))

    def _set_dictionary(self, name: str) -> None:
        self._dictionary = name
        self._dictionary_name.setText(Path(name).name or "None. It says what each code means.")
        self._forget_button.setVisible(bool(name))
