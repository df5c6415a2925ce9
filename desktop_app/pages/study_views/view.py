"""What the views of a study have in common."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Generic, TypeVar

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from desktop_app.context import Context
from desktop_app.jobs import wait_cursor
from desktop_app.widgets.layout import column
from desktop_app.widgets.notice import SavedNotice
from desktop_app.widgets.tab_order import order_tabs
from engine.problems import Problem
from engine.progress import Progress
from engine.study.study import Study


class StudyView(QWidget):
    """Works its figures out when it is first seen, so that the results screen never waits."""

    def __init__(self, context: Context, saved: SavedNotice) -> None:
        super().__init__()
        self._context, self._saved = context, saved
        self._waiting: Study | None = None

    def show_study(self, study: Study) -> None:
        self._waiting = study
        if self.isVisible():
            self._catch_up()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._catch_up()

    def _catch_up(self) -> None:
        study, self._waiting = self._waiting, None
        if study is not None:
            with wait_cursor():
                self._fill(study)

    def _fill(self, study: Study) -> None:
        raise NotImplementedError

    def _save(
        self,
        title: str,
        name: str,
        kinds: str,
        write: Callable[[Path, Progress], Sequence[Problem] | None],
    ) -> None:
        """`write` returns its advice on the file, if it has any."""
        if path := self._context.prompts.file_to_save(title, name, kinds):
            self._saved.hide()
            self._context.run("Saving", partial(write, path), partial(self._show_saved, path))

    def _show_saved(self, path: Path, advice: Sequence[Problem] | None) -> None:
        self._saved.show_saved(path)
        if advice:
            self._context.prompts.show_problems("Saved. Before you use the file", advice)


View = TypeVar("View", bound=StudyView)


class ViewOnDemand(QWidget, Generic[View]):
    """Builds its view when it is first seen. Most users save the workbook without a look."""

    def __init__(self, build: Callable[[], View]) -> None:
        super().__init__()
        self._build = build
        self._study: Study | None = None
        self.view: View | None = None
        self._layout = column()
        self.setLayout(self._layout)

    def show_study(self, study: Study) -> None:
        self._study = study
        if self.view:
            self.view.show_study(study)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self.view is None and self._study is not None:
            self.view = self._build()
            self._layout.addWidget(self.view)
            self.view.show_study(self._study)
            self.view.show()
            order_tabs(self.window())


def file_stem(study: Study) -> str:
    return Path(study.name).stem
