"""Everything that waits for the user's reply, in one place so that tests can give it."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QWidget

from desktop_app import messages
from desktop_app.settings import SettingsFile
from engine.problems import Problem
from engine.reading.formats.known import DATA_SUFFIXES

DATA_FILES = f"Spreadsheets and data files (*{' *'.join(DATA_SUFFIXES)});;All files (*)"
WORKBOOKS = "Excel workbook (*.xlsx)"
CSV_FILES = "CSV file (*.csv)"
PDF_FILES = "PDF (*.pdf)"
RECIPES = "ScoreBridge recipe (*.recipe.json)"
_PROBLEMS_SHOWN = 5


class Prompts:
    """`kinds` is a Qt name filter: "Excel workbook (*.xlsx);;CSV file (*.csv)"."""

    def __init__(self, settings: SettingsFile) -> None:
        self._settings = settings

    def file_to_open(self, title: str, kinds: str = DATA_FILES) -> Path | None:
        name, _ = QFileDialog.getOpenFileName(_parent(), title, str(self._folder()), kinds)
        return self._chosen(name)

    def file_to_save(self, title: str, suggested_name: str, kinds: str = WORKBOOKS) -> Path | None:
        """A path that ends in one of the suffixes of `kinds`."""
        start = self._folder() / re.sub(r'[<>:"/\\|?*\x00-\x1f]', "-", suggested_name)
        name, kind = QFileDialog.getSaveFileName(_parent(), title, str(start), kinds)
        path = self._chosen(name)
        suffixes = re.findall(r"\*(\.[\w.]+)", f"{kind} {kinds}")
        if path is None or not suffixes or path.name.lower().endswith(tuple(suffixes)):
            return path
        path = path.with_name(path.name + suffixes[0])
        question = f'"{path.name}" already exists. Replace it?'
        return path if not path.exists() or self.confirm(title, question, "Replace") else None

    def folder(self, title: str) -> Path | None:
        name = QFileDialog.getExistingDirectory(_parent(), title, str(self._folder()))
        if name:
            self._settings.change(last_folder=name)
        return Path(name) if name else None

    def confirm(self, title: str, question: str, action: str) -> bool:
        """Whether the user pressed the button named `action` rather than Cancel."""
        box = _message_box(QMessageBox.Icon.Question, title, question)
        go_on = box.addButton(action, QMessageBox.ButtonRole.AcceptRole)
        box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
        box.exec()
        return box.clickedButton() is go_on

    def show_problems(self, title: str, problems: Sequence[Problem]) -> None:
        lines = [str(problem) for problem in problems]
        box = _message_box(QMessageBox.Icon.Warning, title, "\n\n".join(lines[:_PROBLEMS_SHOWN]))
        if len(lines) > _PROBLEMS_SHOWN:
            box.setText(f"{box.text()}\n\nAll {len(lines)} problems are under Show Details.")
            box.setDetailedText("\n".join(lines))
        box.exec()

    def show_folder(self, folder: Path) -> None:
        """Open a folder in the system's file manager."""
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(str(folder.absolute()))):
            self.show_problems("Open folder", [messages.NO_FILE_MANAGER(folder=folder)])

    def _folder(self) -> Path:
        documents = QStandardPaths.writableLocation(
            QStandardPaths.StandardLocation.DocumentsLocation
        )
        usable = filter(os.path.isdir, (self._settings.values.last_folder, documents))
        return Path(next(usable, Path.home()))

    def _chosen(self, name: str) -> Path | None:
        if not name:
            return None
        self._settings.change(last_folder=str(Path(name).parent))
        return Path(name)


def _parent() -> QWidget | None:
    return QApplication.activeModalWidget() or QApplication.activeWindow()


def _message_box(icon: QMessageBox.Icon, title: str, text: str) -> QMessageBox:
    box = QMessageBox(icon, title, text, parent=_parent())
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return box
