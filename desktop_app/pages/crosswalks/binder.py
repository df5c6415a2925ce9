"""Saving a binder: all pediatric-adult crosswalks, or those that were ticked."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QWidget

from desktop_app.context import Context
from desktop_app.prompts import PDF_FILES, WORKBOOKS
from desktop_app.widgets.controls import Button
from desktop_app.widgets.layout import column
from desktop_app.widgets.text import tooltip
from engine.arithmetic.crosswalk import binder_routes
from engine.library.routes import Route, find_route
from engine.reports.crosswalk.binder import save_binder
from engine.reports.crosswalk.names import crosswalk_title
from engine.writers.text import counted


class BinderPanel(QWidget):
    def __init__(self, context: Context, on_saved: Callable[[Path], object]) -> None:
        super().__init__()
        self._context, self._on_saved = context, on_saved
        self._shown: Route | None = None
        # By source, target and variant, so that a choice outlasts a change of the library.
        self._chosen: dict[tuple[str, str, str], str] = {}
        self.include = QCheckBox("Put this crosswalk in my own binder")
        self.save_button = Button("", self._save)
        self.setLayout(column(self.include, self.save_button, spacing=6))
        self.include.clicked.connect(self._tick)
        self.offer(None)

    def offer(self, route: Route | None) -> None:
        self._shown = route
        self.include.setVisible(route is not None)
        self.include.setChecked(route is not None and _choice(route) in self._chosen)
        own = f"Save binder of {counted(len(self._chosen), 'crosswalk')}…"
        self.save_button.setText(own if self._chosen else "Save pediatric-adult binder…")
        everything = "Every pediatric-adult crosswalk in one PDF or workbook, with a contents page"
        self.save_button.setToolTip(tooltip("\n".join(self._chosen.values()) or everything))

    def _tick(self) -> None:
        if (route := self._shown) and self._chosen.pop(_choice(route), None) is None:
            self._chosen[_choice(route)] = crosswalk_title(route)
        self.offer(route)

    def _save(self) -> None:
        library, chosen = self._context.library, list(self._chosen)
        name = "crosswalks.pdf" if chosen else "pediatric_adult_crosswalks.pdf"
        kinds = f"{PDF_FILES};;{WORKBOOKS}"
        if path := self._context.prompts.file_to_save("Save the binder", name, kinds):
            self._context.run(
                "Saving the binder",
                lambda progress: save_binder(
                    [find_route(library, *each) for each in chosen] or binder_routes(library),
                    path,
                    progress,
                ),
                lambda _: self._on_saved(path),
            )


def _choice(route: Route) -> tuple[str, str, str]:
    return (route.source.id, route.target_metric.id, route.link.variant if route.link else "")
