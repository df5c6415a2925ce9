"""Starting the window. Nothing heavy is imported before it shows."""

from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from desktop_app import messages
from desktop_app.qt_libraries import install_command, missing_libraries
from engine import resources

if TYPE_CHECKING:
    from desktop_app.main_window import MainWindow

_FIRST_PAINT_MS = 500


def open_window(file: Path | None, example: bool = False) -> int:
    """Show the window, with `file` or the example if asked, until the user closes it."""
    if sys.platform == "linux":
        _require_linux_desktop()
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    from desktop_app.unexpected import ErrorCatcher

    application = QApplication.instance() or QApplication(["scorebridge"])
    window = new_window()
    with ErrorCatcher(window):
        window.show_page("convert")
        window.show()
        QTimer.singleShot(_FIRST_PAINT_MS, window, window.report_library_problems)
        if file:
            QTimer.singleShot(0, window, lambda: window.open_file(file))
        elif example:
            QTimer.singleShot(0, window, lambda: window.convert_page().open_example())
        # Logging off ends the application without asking the window.
        application.aboutToQuit.connect(window.context.jobs.cancel)
        return application.exec()


def new_window() -> MainWindow:
    """The main window, with no page yet, in an application that has our name, icon and theme."""
    from PySide6.QtGui import QGuiApplication, QIcon

    from desktop_app.context import Context
    from desktop_app.main_window import MainWindow
    from desktop_app.theme import apply_theme

    context = Context()
    QGuiApplication.setApplicationName("ScoreBridge")
    QGuiApplication.setDesktopFileName("scorebridge")
    QGuiApplication.setWindowIcon(QIcon(str(resources.FOLDER / "icon.png")))
    apply_theme(context.settings.values.appearance)
    return MainWindow(context)


def _require_linux_desktop() -> None:
    """Refuse in words where Qt would abort the process."""
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    has_wayland = bool(os.environ.get("WAYLAND_DISPLAY"))
    uses_x11 = platform == "xcb" or not (platform or has_wayland)
    if missing := missing_libraries(x11=uses_x11):
        command = " ".join(install_command(list(missing.values())))
        raise messages.QT_LIBRARIES_MISSING.refusal(libraries=", ".join(missing), command=command)
    if uses_x11 and not _x11_display_answers():
        raise messages.NO_DISPLAY.refusal()


def _x11_display_answers() -> bool:
    import ctypes

    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    # Left open: an X server with no other client resets itself when its last one leaves.
    return not xcb.xcb_connection_has_error(connection)
