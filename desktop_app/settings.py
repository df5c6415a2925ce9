"""What the window remembers between sessions."""

from contextlib import suppress
from pathlib import Path
from typing import Literal

from msgspec.structs import replace

from engine import messages
from engine.files import home_folder
from engine.problems import Refusal
from engine.records import Record, read_record, write_record

SETTINGS_VERSION = 1
MAX_RECENT_FILES = 8

Appearance = Literal["system", "light", "dark"]


class Settings(Record, frozen=True):
    appearance: Appearance = "system"
    recent_files: tuple[str, ...] = ()  # the latest first
    last_folder: str = ""
    window_geometry: str = ""  # Qt's own record, in hexadecimal


class SettingsFile:
    """The stored settings. Trouble with the file never stops the work."""

    def __init__(self) -> None:
        self._path = home_folder() / "settings.json"
        self._from_newer_version = False
        self.values = Settings()
        try:
            self.values = read_record(self._path, Settings, "settings", SETTINGS_VERSION)
        except Refusal as refused:
            self._from_newer_version = messages.SETTINGS_TOO_NEW.code in refused.codes

    def change(self, **changes: object) -> None:
        self.values = replace(self.values, **changes)
        if self._from_newer_version:
            return
        with suppress(Refusal, OSError, UnicodeError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            write_record(self.values, self._path, "settings", SETTINGS_VERSION)

    def remember_file(self, path: Path) -> None:
        recent = dict.fromkeys((str(path.absolute()), *self.values.recent_files))
        self.change(
            recent_files=tuple(recent)[:MAX_RECENT_FILES], last_folder=str(path.absolute().parent)
        )
