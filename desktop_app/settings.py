"""What the window remembers between sessions."""

from contextlib import suppress
from pathlib import Path
from typing import Literal

from msgspec.structs import replace

from engine import messages
from engine.files import home_folder
from engine.problems import Refusal
from engine.records import Earlier, Record, read_record, shape, write_record

SETTINGS_VERSIONS = (Earlier(shape("appearance recent_files last_folder window_geometry")),)
MAX_RECENT_FILES = 8

Appearance = Literal["system", "light", "dark"]
# A route's source, target and variant, by which the library finds it again.
RouteChoice = tuple[str, str, str]
# The population that pediatric-adult crosswalks lead to; "" for both directions.
Towards = Literal["", "adult", "pediatric"]


class BinderSettings(Record, frozen=True):
    study: str = ""
    towards: Towards = ""
    # None chosen stands for every pediatric-adult crosswalk, also those that are added later.
    chosen: tuple[RouteChoice, ...] = ()


class Settings(Record, frozen=True):
    appearance: Appearance = "system"
    recent_files: tuple[str, ...] = ()  # the latest first
    last_folder: str = ""
    window_geometry: str = ""  # Qt's own record, in hexadecimal
    binder: BinderSettings = BinderSettings()


class SettingsFile:
    """The stored settings. Trouble with the file never stops the work."""

    def __init__(self) -> None:
        self._path = home_folder() / "settings.json"
        self._from_newer_version = False
        self.values = Settings()
        try:
            self.values = read_record(self._path, Settings, "settings", SETTINGS_VERSIONS)
        except Refusal as refused:
            self._from_newer_version = messages.SETTINGS_TOO_NEW.code in refused.codes

    def change(self, **changes: object) -> None:
        self.values = replace(self.values, **changes)
        if self._from_newer_version:
            return
        with suppress(Refusal, OSError, UnicodeError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            write_record(self.values, self._path, "settings", SETTINGS_VERSIONS)

    def remember_file(self, path: Path) -> None:
        recent = dict.fromkeys((str(path.absolute()), *self.values.recent_files))
        self.change(
            recent_files=tuple(recent)[:MAX_RECENT_FILES], last_folder=str(path.absolute().parent)
        )
