"""What all pages share: the library, the background job, prompts and settings."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from PySide6.QtCore import QObject, Signal

from desktop_app.jobs import Job, JobRunner
from desktop_app.prompts import Prompts
from desktop_app.settings import SettingsFile
from engine.problems import Refusal
from engine.progress import Progress

if TYPE_CHECKING:
    from engine.library.library import Library

T = TypeVar("T")


class Context(QObject):
    library_changed = Signal()
    page_requested = Signal(str)  # a key of pages.registry.PAGES
    entry_requested = Signal(str)  # the key of an entry, for the Library page to show
    help_requested = Signal(str)  # the name of a chapter in resources/help, without ".md"

    def __init__(self) -> None:
        super().__init__()
        self.settings = SettingsFile()
        self.prompts = Prompts(self.settings)
        self.jobs = JobRunner(self)
        self._library: Library | None = None

    @property
    def library(self) -> Library:
        """Loaded on first use, so that the window opens without it."""
        if self._library is None:
            from engine.jobs.library import open_library

            self._library, _ = open_library()
        return self._library

    def reload_library(self) -> None:
        """Call after the site's library has changed on disk."""
        self._library = None
        self.library_changed.emit()

    def run(
        self,
        title: str,
        work: Callable[[Progress], T],
        on_done: Callable[[T], object],
        on_refused: Callable[[Refusal], object] | None = None,
    ) -> None:
        """Run `work`, which must touch no widget, with a progress bar and Cancel."""
        self.jobs.submit(Job(title, work, on_done, on_refused or self.show_refusal))

    def may_replace(self, title: str, folder: Path, names: Sequence[str]) -> bool:
        """Ask only if the folder already holds some of these files."""
        present = ", ".join(name for name in names if (folder / name).exists())
        question = f"This folder already holds {present}. Replace?"
        return not present or self.prompts.confirm(title, question, "Replace")

    def show_refusal(self, refused: Refusal) -> None:
        self.prompts.show_problems("That could not be done", refused.problems)
