"""Visits that take several columns to name, and other columns for the results."""

from PySide6.QtWidgets import QWidget

from desktop_app.pages.convert.draft import ConversionDraft, Edit
from desktop_app.pages.convert.edit_dialog import EditDialog
from desktop_app.widgets.column_picker import ColumnPicker
from desktop_app.widgets.layout import column, row
from desktop_app.widgets.text import Label
from engine.planning.preparing import Prepared
from engine.recipes.choices import Choices


class ColumnsDialog(EditDialog):
    def __init__(self, parent: QWidget, draft: ConversionDraft) -> None:
        subtitle = "Beside the scores, the results hold only the columns with a role, and these."
        super().__init__(parent, draft, "More columns", subtitle, (760, 520))
        plan = draft.prepared.plan
        names = [e.name for e in plan.table.columns if e.name not in plan.roles.birth_columns]
        self._visits_before = {each.name for each in plan.roles.visit}
        self.visits = ColumnPicker("Columns that together name the visit")
        self.visits.set_columns(names, [each.name for each in plan.roles.visit])
        self.carried = ColumnPicker("Other columns to copy")
        self.carried.set_columns(names, plan.recipe.carried_columns)
        pickers = (
            (column(Label(each.accessibleName(), "strong"), each, spacing=6), 1)
            for each in (self.visits, self.carried)
        )
        self.body.addLayout(row(*pickers, spacing=18), 1)
        self.finish_layout()

    def edit(self) -> Edit:
        visits, carried = tuple(self.visits.checked), tuple(self.carried.checked)
        are_new = set(visits) != self._visits_before

        def changed(now: Prepared) -> Choices:
            choices = now.with_role("visit", visits) if are_new else now.choices
            return choices.with_recipe(carried_columns=carried)

        return changed
