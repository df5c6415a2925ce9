"""The main window: the list of pages, the page in view, and the running job."""

from __future__ import annotations

import importlib
from pathlib import Path
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QByteArray, QMimeData, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QFrame, QLabel, QMainWindow, QStackedWidget, QWidget
from shiboken6 import isValid

from desktop_app.context import Context
from desktop_app.jobs import wait_cursor
from desktop_app.menus import Menus
from desktop_app.navigation import Navigation
from desktop_app.pages.page import Page
from desktop_app.pages.registry import PAGES
from desktop_app.widgets.controls import Button
from desktop_app.widgets.job_bar import JobBar
from desktop_app.widgets.layout import column, panel, row
from desktop_app.widgets.notice import Notice
from desktop_app.widgets.tab_order import order_tabs
from desktop_app.widgets.text import Label

if TYPE_CHECKING:
    from desktop_app.pages.convert.page import ConvertPage

# What a 1366 x 768 screen leaves, after its task bar and the window's frame.
USUAL_SIZE = QSize(1340, 690)


class MainWindow(QMainWindow):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context = context
        self.page_key = ""
        self._pages: dict[str, Page] = {}
        self._closing = False
        self._focus_before_job: QWidget | None = None
        self.setWindowTitle("ScoreBridge")
        self.setAcceptDrops(True)
        self.menus = Menus(
            self,
            context,
            open_file=self.open_file,
            convert_page=self.convert_page,
            show_page_help=self._show_page_help,
        )
        self.navigation = Navigation()
        self._stack = QStackedWidget()
        self.job_bar = JobBar(context.jobs)
        self.library_notice = Notice(
            "", "warning", Button("Dismiss", lambda: self.library_notice.hide())
        )
        self.manuals_notice = Notice("", "info", Button("Add a manual…", self.add_manual))
        work = column(
            self.library_notice, self.manuals_notice, (self._stack, 1), self.job_bar, spacing=0
        )
        self.setCentralWidget(panel(row(self._side_bar(), (work, 1), spacing=0)))
        self.navigation.page_chosen.connect(self.show_page)
        self.navigation.itemClicked.connect(self._enter_page)
        self.job_bar.busy_changed.connect(self._set_busy)
        context.page_requested.connect(self.show_page)
        context.library_changed.connect(self.library_notice.hide)
        context.library_changed.connect(self._ask_for_manuals)
        context.jobs.ended.connect(self._close_if_asked)
        geometry = context.settings.values.window_geometry.encode("ascii", "ignore")
        if not self.restoreGeometry(QByteArray.fromHex(geometry)):
            self.resize(USUAL_SIZE.boundedTo(self.screen().availableSize() - QSize(16, 40)))

    def show_page(self, key: str) -> Page:
        if key not in self._pages:
            entry = PAGES[key]
            with wait_cursor():
                module = importlib.import_module(f"desktop_app.pages.{entry.module}")
                self._pages[key] = getattr(module, entry.class_name)(self.context)
            self._pages[key].set_busy(not self.job_bar.isHidden())
            self._stack.addWidget(self._pages[key])
            order_tabs(self._pages[key])
        self.page_key = key
        self._stack.setCurrentWidget(self._pages[key])
        self.navigation.mark(key)
        if key == "library":
            self.library_notice.hide()  # that page says the same
        return self._pages[key]

    def convert_page(self) -> ConvertPage:
        """Convert a file, brought into view."""
        return cast("ConvertPage", self.show_page("convert"))

    def open_file(self, path: Path) -> None:
        from engine.jobs.manuals import is_pdf
        from engine.library.packs import PACK_SUFFIX

        if is_pdf(path) and self.page_key != "library":
            self.add_manual(path)  # over the page in view, whose work goes on
            return
        if path.name.lower().endswith(PACK_SUFFIX):
            self.show_page("library")
        if not (self.page_key and self._pages[self.page_key].open_file(path)):
            self.convert_page().open_file(path)

    def add_manual(self, path: Path | None = None) -> None:
        from desktop_app.pages.library.manual_dialog import import_manual

        import_manual(self.context, self, path)

    def report_library_problems(self) -> None:
        """Name the site's packs that were skipped, since scores may then differ."""
        problems = self.context.library.problems
        more = f" The Library page lists {len(problems) - 1} more." if len(problems) > 1 else ""
        self.library_notice.show_text(f"{problems[0]}{more}" if problems else "")
        self._ask_for_manuals()

    def _enter_page(self) -> None:
        """After a click one can type at once. The arrow keys go on moving through the pages."""
        if self.page_key and (first := self._pages[self.page_key].focusProxy()):
            first.setFocus(Qt.FocusReason.TabFocusReason)

    def _show_page_help(self) -> None:
        self.menus.show_help(self.page_key)

    def _ask_for_manuals(self) -> None:
        from engine.jobs.library import request_for_manuals

        request = request_for_manuals(self.context.library)
        self.manuals_notice.show_text(request.message if request else "")

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_file(event.mimeData()) and not self.context.jobs.busy:
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped_file(event.mimeData()):
            # A proposed move would let the file manager delete the original.
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            self.open_file(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        jobs = self.context.jobs
        if jobs.busy:
            question = "ScoreBridge is still working. Stop and close? No half-written file is left."
            self._closing = self.context.prompts.confirm("Close", question, "Stop and close")
            if self._closing:
                jobs.cancel()
            # The job clears away its unfinished file first; the window closes when it has.
            if jobs.busy or not self._closing:
                event.ignore()
                return
        elif not self._closing and not self._may_drop_results():
            event.ignore()
            return
        self.context.settings.change(window_geometry=bytes(self.saveGeometry().data()).hex())

    def _may_drop_results(self) -> bool:
        for key, page in self._pages.items():
            if page.has_unsaved_results():
                self.show_page(key)
                question = "This work has not been saved. Close all the same?"
                return self.context.prompts.confirm("Close", question, "Close without saving")
        return True

    def _close_if_asked(self) -> None:
        if self._closing and not self.context.jobs.busy:
            self.close()

    def _set_busy(self, busy: bool) -> None:
        if busy:
            self._focus_before_job = QApplication.focusWidget()
        for page in self._pages.values():
            page.set_busy(busy)
        if not busy and self._focus_before_job and isValid(self._focus_before_job):
            self._focus_before_job.setFocus()

    def _side_bar(self) -> QFrame:
        icon = QLabel()
        icon.setPixmap(QApplication.windowIcon().pixmap(28, 28))
        brand = row(icon, (Label("ScoreBridge", "heading", wrap=False), 1), spacing=8)
        brand.setContentsMargins(8, 8, 0, 6)
        help_button = Button("Help with this page", self._show_page_help, "link")
        layout = column(brand, (self.navigation, 1), help_button)
        layout.setContentsMargins(10, 12, 10, 12)
        side = QFrame()
        side.setProperty("role", "side")
        side.setLayout(layout)
        return side


def _dropped_file(dragged: QMimeData) -> Path | None:
    urls = dragged.urls()
    return Path(urls[0].toLocalFile()) if len(urls) == 1 and urls[0].isLocalFile() else None
