"""The columns that say who answered and when, in one line. Each opens a menu of the others."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QMenu, QSizePolicy, QWidget

from desktop_app.pages.convert.columns_dialog import ColumnsDialog
from desktop_app.pages.convert.draft import ConversionDraft
from desktop_app.pages.convert.wording import some
from desktop_app.widgets.controls import Button
from desktop_app.widgets.layout import row
from desktop_app.widgets.text import caption, tooltip
from engine.planning.plan import Plan
from engine.reading.ages import AgeUnit
from engine.recipes.recipe import ROLES, Role
from engine.recognition.roles.roles import ROLE_WORDS

_NAME_WIDTHS = range(260, 19, -20)  # tried until the line fits


def role_text(plan: Plan, role: Role) -> str:
    roles = plan.roles
    names = [each.name for each in roles.columns(role)]
    if role == "visit" and any(each.measure.visit for each in plan.measures):
        names.append("side by side")
    if role == "age" and not names and roles.works_out_ages:
        return "worked out"
    if role == "arm" and not names and roles.events_name_arms:
        return "by event"
    in_months = role == "age" and bool(names) and roles.age_unit == "months"
    return (some(names, 1) or "none") + " (months)" * in_months


class RolesBar(QWidget):
    def __init__(self, draft: ConversionDraft) -> None:
        super().__init__()
        self._draft = draft
        self.buttons = {role: Button("", role="link") for role in ROLES}
        self.menus = {role: QMenu(self) for role in ROLES}
        for role, button in self.buttons.items():
            button.setMenu(self.menus[role])
            self.menus[role].aboutToShow.connect(partial(self._fill_menu, role))
        self.more_button = Button("More…", lambda: ColumnsDialog(self, draft).open(), "link")
        self.more_button.setAccessibleName("More columns")
        self._row = row(*self.buttons.values(), None, self.more_button, spacing=2)
        self.setLayout(self._row)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def refresh(self) -> None:
        texts = {role: role_text(self._draft.prepared.plan, role) for role in ROLES}
        for role, button in self.buttons.items():
            button.setAccessibleName(f"{ROLE_WORDS[role]}: {texts[role]}")
            button.setToolTip(tooltip(button.accessibleName()))
        for width in _NAME_WIDTHS:
            for role, button in self.buttons.items():
                name = self.fontMetrics().elidedText(
                    texts[role], Qt.TextElideMode.ElideMiddle, width
                )
                button.setText(caption(f"{ROLE_WORDS[role]}: {name}"))
            if self._row.sizeHint().width() <= self.width():
                break

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.refresh()

    def _fill_menu(self, role: Role) -> None:
        plan, menu = self._draft.prepared.plan, self.menus[role]
        chosen = [each.name for each in plan.roles.columns(role)]

        def offer(text: str, is_chosen: bool, choose: Callable[[], None]) -> None:
            action = menu.addAction(caption(text))
            action.setCheckable(True)
            action.setChecked(is_chosen)
            action.triggered.connect(lambda: choose())

        menu.clear()
        if role == "age" and chosen:
            in_months = plan.roles.age_unit == "months"
            offer("The ages are in months", in_months, partial(self._count_months, not in_months))
            menu.addSeparator()
        offer("None", not chosen, partial(self._choose, role, ()))
        scored = {name for each in plan.measures for name in each.columns_used}
        barred = scored if role == "birth_date" else scored | plan.roles.birth_columns
        for name in (each.name for each in plan.table.columns if each.name not in barred):
            offer(name, name in chosen, partial(self._choose, role, (name,)))

    def _choose(self, role: Role, names: tuple[str, ...]) -> None:
        self._draft.change(lambda now: now.with_role(role, names))

    def _count_months(self, in_months: bool) -> None:
        unit: AgeUnit = "months" if in_months else "years"
        self._draft.change(
            lambda now: replace(now.choices, recipe=now.choices.recipe.with_age_unit(unit))
        )
