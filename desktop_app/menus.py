"""The menu bar, and the dialogs that it opens."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QActionGroup, QGuiApplication
from PySide6.QtWidgets import QMainWindow, QMenu

from desktop_app.context import Context
from desktop_app.pages.registry import PAGES
from desktop_app.settings import Appearance
from desktop_app.theme import apply_theme
from desktop_app.widgets.text import caption

if TYPE_CHECKING:
    from desktop_app.dialogs.help import HelpDialog
    from desktop_app.pages.convert.page import ConvertPage

_APPEARANCES: dict[Appearance, str] = {
    "system": "Colours of the &system",
    "light": "&Light",
    "dark": "&Dark",
}


class Menus(QObject):
    def __init__(
        self,
        window: QMainWindow,
        context: Context,
        *,
        open_file: Callable[[Path], None],
        convert_page: Callable[[], ConvertPage],
        show_page_help: Callable[[], None],
    ) -> None:
        super().__init__(window)
        self._window = window
        self._context = context
        self._open_file = open_file
        self._help: HelpDialog | None = None
        self._fill_file_menu(self._new_menu("&File"), convert_page)
        self._fill_view_menu(self._new_menu("&View"))
        self._fill_help_menu(self._new_menu("&Help"), show_page_help)
        # The palette is ours, so it does not follow a change of the system's scheme by itself.
        QGuiApplication.styleHints().colorSchemeChanged.connect(
            self._follow_system, Qt.ConnectionType.QueuedConnection
        )
        self._context.help_requested.connect(self.show_help)

    def show_help(self, chapter: str) -> None:
        from desktop_app.dialogs.help import HelpDialog

        self._help = self._help or HelpDialog(self._window)
        self._help.show_chapter(chapter)

    def _new_menu(self, title: str) -> QMenu:
        menu = QMenu(title, self._window)
        self._window.menuBar().addMenu(menu)
        return menu

    def _fill_file_menu(self, menu: QMenu, page: Callable[[], ConvertPage]) -> None:
        _add(menu, "&Open a file…", self._open, "Ctrl+O")
        self._recent = QMenu("Open a &recent file", menu)
        menu.addMenu(self._recent)
        menu.aboutToShow.connect(self._list_recent_files)
        _add(menu, "&Paste cells", lambda: page().paste(), "Ctrl+Shift+V")
        _add(menu, "Open the &example", lambda: page().open_example())
        menu.addSeparator()
        _add(menu, "&Use a saved recipe…", lambda: page().use_recipe())
        menu.addSeparator()
        _add(menu, "&Close ScoreBridge", self._window.close, "Ctrl+Q")

    def _fill_view_menu(self, menu: QMenu) -> None:
        for number, (key, entry) in enumerate(PAGES.items(), 1):
            show = partial(self._context.page_requested.emit, key)
            _add(menu, entry.title, show, f"Ctrl+{number}")
        menu.addSeparator()
        group = QActionGroup(menu)
        for appearance, text in _APPEARANCES.items():
            action = group.addAction(_add(menu, text, partial(self._set_appearance, appearance)))
            action.setCheckable(True)
            action.setChecked(appearance == self._context.settings.values.appearance)

    def _fill_help_menu(self, menu: QMenu, show_page_help: Callable[[], None]) -> None:
        _add(menu, "&Help with this page", show_page_help, "F1")
        _add(menu, "&User guide", partial(self.show_help, "index"))
        _add(menu, "&Glossary", partial(self.show_help, "glossary"))
        menu.addSeparator()
        _add(menu, "&Self-check…", self._check_installation)
        _add(menu, "&About ScoreBridge", self._show_about)

    def _open(self) -> None:
        if path := self._context.prompts.file_to_open("Open a file"):
            self._open_file(path)

    def _list_recent_files(self) -> None:
        settings = self._context.settings
        self._recent.clear()
        self._recent.setEnabled(bool(settings.values.recent_files))
        for name in settings.values.recent_files:
            _add(self._recent, caption(name), partial(self._open_file, Path(name)))
        self._recent.addSeparator()
        _add(self._recent, "Clear this list", lambda: settings.change(recent_files=()))

    def _set_appearance(self, appearance: Appearance) -> None:
        self._context.settings.change(appearance=appearance)
        apply_theme(appearance)

    def _follow_system(self) -> None:
        if self._context.settings.values.appearance == "system":
            apply_theme("system")

    def _check_installation(self) -> None:
        from desktop_app.dialogs.selfcheck import SelfCheckDialog

        SelfCheckDialog(self._context, self._window).open()

    def _show_about(self) -> None:
        from desktop_app.dialogs.about import AboutDialog

        AboutDialog(self._window).open()


def _add(menu: QMenu, text: str, run: Callable[[], object], shortcut: str = "") -> QAction:
    action = QAction(text, menu)
    action.setShortcut(shortcut)
    action.triggered.connect(lambda: run())
    menu.addAction(action)
    return action
