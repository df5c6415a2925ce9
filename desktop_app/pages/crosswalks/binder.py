"""Choosing what a binder holds. The choice and the study's name are remembered."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QRadioButton, QWidget

from desktop_app.context import Context
from desktop_app.dialogs.dialog import Dialog
from desktop_app.settings import BinderSettings, RouteChoice, Towards
from desktop_app.widgets.controls import Button
from desktop_app.widgets.direction_picker import route_choice
from desktop_app.widgets.layout import LabelledControls, panel, row
from desktop_app.widgets.notice import Notice
from desktop_app.widgets.text import Label
from engine.arithmetic.crosswalk import binder_routes, crosses_ages, default_routes, has_crosswalk
from engine.library.library import Library
from engine.library.routes import Route, find_route
from engine.problems import Refusal
from engine.reports.crosswalk.binder import study_name_problem
from engine.reports.crosswalk.names import crosswalk_title
from engine.writers.text import counted

_DIRECTIONS: dict[Towards, str] = {
    "adult": "Pediatric to adult",
    "pediatric": "Adult to pediatric",
    "": "Both",
}
_TICKED, _UNTICKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class BinderDialog(Dialog):
    """Lists every crosswalk, the ticked ones first. `shown` may be another version of a link."""

    def __init__(self, context: Context, parent: QWidget, shown: Route | None) -> None:
        subtitle = "Many crosswalks in one PDF or workbook, with a contents page."
        super().__init__(parent, "Binder", subtitle, (820, 600))
        self._settings, library = context.settings, context.library
        stored = context.settings.values.binder
        usual = binder_routes(library)
        self._usual = {*map(route_choice, usual)}
        kept = [route for each in stored.chosen if (route := _still_there(library, each))]
        ticked = kept if stored.chosen else usual
        self.study = QLineEdit(stored.study, placeholderText="Optional")
        self.name_notice = Notice()
        self.directions = {key: QRadioButton(words) for key, words in _DIRECTIONS.items()}
        direction = panel(row(*self.directions.values(), None, spacing=18))
        self.directions[stored.towards].setChecked(True)
        self.list = QListWidget()
        self.list.setAccessibleName("Crosswalks in the binder")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        sources = dict.fromkeys((*library.instruments, *library.metrics))
        others = (route for key in sources for route in _routes(library, key))
        listed = (*ticked, *([shown] if shown else []), *usual, *others)
        self._rows = [
            (QListWidgetItem(_title(library, route), self.list), route)
            for route in {route_choice(each): each for each in listed}.values()
        ]
        lost = counted(len(stored.chosen) - len(kept), "crosswalk")
        self.lost = Notice(
            f"The library no longer has {lost} of this binder." * (len(kept) < len(stored.chosen)),
            "warning",
        )
        self.count = Label(role="muted", wrap=False)
        self.body.addLayout(
            LabelledControls(("Study's name", self.study), ("Direction", direction))
        )
        self.body.addWidget(self.name_notice)
        self.body.addWidget(self.lost)
        self.body.addWidget(self.list, 1)
        ticks = row(
            self.count,
            Button("Tick the pediatric-adult ones", lambda: self._tick(self._usual), "link"),
            Button("Untick all", lambda: self._tick(set()), "link"),
        )
        self.save_button = self.offer("Save binder…", panel(ticks))
        self._tick({*map(route_choice, ticked)})
        self.list.itemChanged.connect(self._show_choice)
        self.study.textChanged.connect(self._show_choice)
        for button in self.directions.values():
            button.toggled.connect(self._show_choice)
        self._show_choice()

    @property
    def chosen(self) -> list[RouteChoice]:
        """What is ticked, and runs in the chosen direction."""
        return [
            route_choice(route)
            for item, route in self._rows
            if item.checkState() == _TICKED and not item.isHidden()
        ]

    def accept(self) -> None:
        ticked = [route_choice(route) for item, route in self._rows if item.checkState() == _TICKED]
        chosen = () if {*ticked} == self._usual else tuple(ticked)
        self._settings.change(
            binder=BinderSettings(self.study.text().strip(), self._towards(), chosen)
        )
        super().accept()

    def _towards(self) -> Towards:
        return next((key for key, button in self.directions.items() if button.isChecked()), "")

    def _tick(self, choices: set[RouteChoice]) -> None:
        for item, route in self._rows:
            item.setCheckState(_TICKED if route_choice(route) in choices else _UNTICKED)

    def _show_choice(self) -> None:
        towards = self._towards()
        for item, route in self._rows:
            is_wanted = towards in ("", route.target_metric.population)
            item.setHidden(crosses_ages(route) and not is_wanted)
        self.count.setText(counted(len(self.chosen), "crosswalk"))
        problem = study_name_problem(self.study.text())
        self.name_notice.show_text(problem.message if problem else "", "warning")
        is_refused = problem is not None and problem.severity == "error"
        self.save_button.setEnabled(bool(self.chosen) and not is_refused)


def _still_there(library: Library, choice: RouteChoice) -> Route | None:
    try:
        route = find_route(library, *choice)
    except Refusal:
        return None
    return route if has_crosswalk(route) else None


def _routes(library: Library, source_id: str) -> tuple[Route, ...]:
    return default_routes(library, library.find(source_id))


def _title(library: Library, route: Route) -> str:
    """A link's version is named only where it is not the usual one."""
    usual = map(route_choice, _routes(library, route.source.id))
    if route.link is None or route_choice(route) in usual:
        return crosswalk_title(route)
    return f"{crosswalk_title(route)} ({route.link.description or route.link.variant})"
