"""Which columns say who a row is and when, and which others go into the results."""

from typing import Literal

from PySide6.QtWidgets import QWidget

from desktop_app.pages.convert.draft import ConversionDraft, Edit
from desktop_app.pages.convert.edit_dialog import EditDialog, column_options
from desktop_app.pages.convert.wording import some
from desktop_app.widgets.column_picker import ColumnPicker
from desktop_app.widgets.controls import Dropdown
from desktop_app.widgets.layout import LabelledControls, column, panel, row
from desktop_app.widgets.text import Label
from engine.planning.plan import Plan
from engine.recipes.recipe import ContextColumn, Role
from engine.scoring.row_checks import age_unit

AgeUnit = Literal["years", "months"]
Columns = tuple[ContextColumn, ...]

_AGE_UNITS: tuple[tuple[str, AgeUnit], ...] = (("in years", "years"), ("in months", "months"))
_ROLES: tuple[Role, ...] = ("age", "date", "site", "arm")


def _columns_of(plan: Plan, role: Role) -> Columns:
    return tuple(each for each in plan.recipe.all_context if each.role == role)


def people_summary(plan: Plan) -> str:
    """The columns that were found or chosen, and those that were looked for in vain."""
    ids = [each.name for each in plan.id_columns]
    side_by_side = any(each.measure.visit for each in plan.measures)
    found = {"ID": some(ids[:1]), "Visit": some([*ids[1:], *["side by side"] * side_by_side])}
    for role in _ROLES:
        found[role.capitalize()] = some((each.column for each in _columns_of(plan, role)), 1)
    if ages := _columns_of(plan, "age"):
        found["Age"] += f" ({age_unit(plan.recipe, plan.table.column(ages[0].column))})"
    parts = [f"{role}:\N{NO-BREAK SPACE}{names}" for role, names in found.items() if names]
    lacking = [role if role == "ID" else role.lower() for role in found if not found[role]]
    return " · ".join([*parts, *([f"No {_either(lacking)}"] if lacking else [])])


def _either(words: list[str]) -> str:
    return " or ".join(filter(None, (", ".join(words[:-1]), words[-1])))


class PeopleDialog(EditDialog):
    def __init__(self, parent: QWidget, draft: ConversionDraft) -> None:
        subtitle = "Only the columns chosen here are copied from your file into the results."
        super().__init__(parent, draft, "Participants and visits", subtitle, (760, 630))
        plan = draft.prepared.plan
        names = [each.name for each in plan.table.columns]
        ids = [each.name for each in plan.id_columns]
        self.person = Dropdown[str](options=column_options(plan.table, "None"))
        self.person.set_value(ids[0] if ids else "")
        self.roles = {role: _role_choice(plan, role) for role in _ROLES}
        self.age_unit = Dropdown[AgeUnit]("Unit of age", _AGE_UNITS)
        self.age_unit.set_value(plan.recipe.age_unit)
        self.visits = ColumnPicker("Columns that tell visits apart")
        self.visits.set_columns(names, ids[1:])
        self.carried = ColumnPicker("Other columns to copy")
        self.carried.set_columns(names, plan.recipe.carried_columns)
        form = LabelledControls(("Participant's ID", self.person))
        for role, choice in self.roles.items():
            control = panel(row((choice, 1), self.age_unit)) if role == "age" else choice
            form.add(role.capitalize(), control)
        self.body.addLayout(form)
        visits = column(Label("Columns that tell visits apart", "strong"), self.visits, spacing=6)
        carried = column(Label("Other columns to copy", "strong"), self.carried, spacing=6)
        self.body.addLayout(row((visits, 1), (carried, 1), spacing=18), 1)
        self.finish_layout()

    def edit(self) -> Edit:
        ids = tuple(dict.fromkeys(filter(None, (self.person.value, *self.visits.checked))))
        context = tuple(each for choice in self.roles.values() for each in choice.value)
        changes: dict[str, object] = {
            "id_columns": ids,
            "carried_columns": tuple(name for name in self.carried.checked if name not in ids),
            "age_unit": self.age_unit.value,
        }
        if context != self.draft.prepared.plan.recipe.all_context:
            changes |= {"context": context, "age_column": "", "without_context": not context}
        return lambda now: now.choices.with_recipe(**changes)


def _role_choice(plan: Plan, role: Role) -> Dropdown[Columns]:
    now = _columns_of(plan, role)
    options: list[tuple[str, Columns]] = [("None", ())]
    if any(each.visit for each in now):
        options.append((f"Each visit's own: {some(each.column for each in now)}", now))
    options += [(each.name, (ContextColumn(role, each.name),)) for each in plan.table.columns]
    choice = Dropdown[Columns](role.capitalize())
    choice.set_options(options, now)
    return choice
