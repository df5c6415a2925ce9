"""Saving a binder: all pediatric-adult crosswalks, or those that were ticked."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QWidget

from desktop_app.context import Context
from desktop_app.prompts import PDF_FILES, WORKBOOKS
from desktop_app.widgets.controls import Button
from desktop_app.widgets.layout import column
from desktop_app.widgets.text import tooltip
from engine.jobs.crosswalks import save_binder
from engine.library.routes import Route
from engine.options.crosswalks import CrosswalkOptions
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
        self.include.setChecked(route is not None and route_choice(route) in self._chosen)
        own = f"Save binder of {counted(len(self._chosen), 'crosswalk')}…"
        self.save_button.setText(own if self._chosen else "Save pediatric-adult binder…")
        everything = "Every pediatric-adult crosswalk in one PDF or workbook, with a contents page"
        self.save_button.setToolTip(tooltip("\n".join(self._chosen.values()) or everything))

    def _tick(self) -> None:
        if (route := self._shown) and self._chosen.pop(route_choice(route), None) is None:
            self._chosen[route_choice(route)] = crosswalk_title(route)
        self.offer(route)

    def _save(self) -> None:
        library, chosen = self._context.library, list(self._chosen)
        name = "crosswalks.pdf" if chosen else "pediatric_adult_crosswalks.pdf"
        kinds = f"{PDF_FILES};;{WORKBOOKS}"
        if path := self._context.prompts.file_to_save("Save the binder", name, kinds):
            work = partial(save_binder, library, CrosswalkOptions(output=path), chosen=chosen)
            self._context.run("Saving the binder", work, lambda _: self._on_saved(path))


def route_choice(route: Route) -> tuple[str, str, str]:
    """The source, target and variant by which the library finds it again."""
    return (route.source.id, route.target_metric.id, route.link.variant if route.link else "")
