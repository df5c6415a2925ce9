"""The user's file, with what each column is used for."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QItemSelection, QItemSelectionModel

from desktop_app.widgets.notice import Tone
from desktop_app.widgets.table_view import TableView
from engine.planning.plan import Plan
from engine.problems import Place
from engine.reading.table import Table
from engine.recognition.roles.roles import ROLE_WORDS

_VISIT_WIDTH = 250
_LONGEST_HEADER = 40


def column_roles(plan: Plan) -> dict[str, tuple[str, Tone]]:
    """Column name -> its use in a word or two, and its tint."""
    roles: dict[str, tuple[str, Tone]] = {}
    roles |= {each.name: ("Copied", "ok") for each in (*plan.id_columns, *plan.carried_columns)}
    for left in plan.left_out:
        use = "Offered" if left.why == "offered" else "Left out"
        roles |= dict.fromkeys(left.measure.columns, (use, "warning"))
    for each in plan.measures:
        measure = each.measure
        roles |= dict.fromkeys(each.columns_used, ("Used", "info"))
        for number, item in enumerate(each.items, 1):
            if item.column:
                roles[item.column.name] = (f"Item {number}", "info")
        roles |= {values.column.name: ("Aid", "info") for _, values in each.aids}
        roles[measure.column] = ("Total" if each.route.instrument else "Score", "info")
        roles[measure.se_column] = ("Standard error", "info")
    for role, names in plan.roles.names().items():
        roles |= dict.fromkeys(names, (ROLE_WORDS[role], "ok"))
    return roles


class FilePreview(TableView):
    """Rows keep the numbers that a spreadsheet shows."""

    def __init__(self) -> None:
        super().__init__("Your file", sortable=False)
        self.setAlternatingRowColors(False)
        self.setSelectionMode(TableView.SelectionMode.ExtendedSelection)
        self._table: Table | None = None
        self._roles: dict[str, tuple[str, Tone]] = {}

    def show_plan(self, plan: Plan) -> None:
        table, roles = plan.table, column_roles(plan)
        if table is self._table and roles == self._roles:
            return
        self._table, self._roles = table, roles
        uses = [roles.get(column.name, ("Not used", None)) for column in table.columns]
        self.set_columns(
            {column.name: column for column in table.columns},
            row_labels=table.row_numbers,
            tint=lambda row, column: uses[column][1],
            titles={
                column.name: f"{_shortened(column.name)}\n{use}"
                for column, (use, _) in zip(table.columns, uses, strict=True)
            },
            wrapped={column.name: _VISIT_WIDTH for column in plan.roles.visit},
        )

    def selected_columns(self) -> list[str]:
        """Those in which any cell is selected, in the file's order."""
        blocks = self.selectionModel().selection().toList()
        places = {at for block in blocks for at in range(block.left(), block.right() + 1)}
        return [self.headers[at] for at in sorted(places)]

    def select_columns(self, names: Sequence[str]) -> None:
        """With the first at the left edge, and the first row that has anything in it on top."""
        if self._table is None or not (names and len(self._table)):
            return
        places = sorted(self.headers.index(name) for name in names)
        model, selection = self.model(), QItemSelection()
        for at in places:
            selection.select(model.index(0, at), model.index(model.rowCount() - 1, at))
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        row = int(self._table.columns[places[0]].filled().argmax())
        self.scrollTo(model.index(row, model.columnCount() - 1))
        self.scrollTo(model.index(row, places[0]), TableView.ScrollHint.PositionAtTop)

    def go_to_place(self, place: Place) -> bool:
        """Select the cell, or failing that the top of the column. False if there is neither."""
        table = self._table
        if table is None or not len(table):
            return False
        column = table.find(place.column) if place.column else None
        own_numbers = column.row_numbers if column else None
        numbers = table.row_numbers if own_numbers is None else own_numbers
        rows = np.flatnonzero(numbers == (place.row or -1))
        if column is None and not len(rows):
            return False
        self.go_to(int(rows[0]) if len(rows) else 0, table.columns.index(column) if column else 0)
        if column is None:
            self.selectRow(int(rows[0]))
        return True


def _shortened(name: str) -> str:
    """Headers made of question wording differ at their ends."""
    line, half = " ".join(name.split()), _LONGEST_HEADER // 2
    return line if len(line) <= _LONGEST_HEADER else f"{line[:half]}…{line[-half:]}"
