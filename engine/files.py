"""Where the user's own files live, and writing a file whole or not at all."""

import errno
import os
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from engine import messages
from engine.partial_files import partial_path
from engine.permissions import copy_permissions
from engine.problems import Refusal

# Seconds between attempts, five in all. A virus scanner holds each new file for a moment.
_PAUSES = (0.05, 0.1, 0.15, 0.2, *(0.5,) * 9)


class FileHeld(PermissionError):
    """A finished file could not be put in place, although its folder let us write it."""


def home_folder() -> Path:
    """The folder of the site library, recipes and settings."""
    if override := os.environ.get("SCOREBRIDGE_HOME"):
        return Path(override)
    import platformdirs

    return platformdirs.user_data_path("ScoreBridge", appauthor=False, roaming=True)


def same_file(first: Path, second: Path) -> bool:
    """Whether two paths lead to one file or folder that exists."""
    if not (first.exists() and second.exists()):
        return False
    one, other = first.stat(), second.stat()
    if one.st_ino and other.st_ino:
        return os.path.samestat(one, other)
    # WebDAV numbers every file 0, and one share may have several paths. So twins count as one.
    first, second = first.resolve(), second.resolve()
    return first == second or (
        first.name.casefold() == second.name.casefold()
        and (one.st_size, one.st_mtime) == (other.st_size, other.st_mtime)
    )


def check_output(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse an output that cannot be written, before any long work is done for it."""
    try:
        if any(same_file(path, source) for source in inputs):
            raise messages.OUTPUT_IS_INPUT.refusal(name=path.name)
        if path.exists() and not path.is_file():
            raise messages.OUTPUT_IS_FOLDER.refusal(path=path)
        if not path.parent.is_dir():
            raise messages.OUTPUT_FOLDER_MISSING.refusal(folder=path.parent)
        if path.exists() and not os.access(path, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    except OSError as error:
        raise unwritable(path, error) from error


@contextmanager
def whole_file(path: Path, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """Yield a temporary path to write; it takes the place of `path` only once it is complete."""
    check_output(path, inputs)
    try:
        with partial_path(path.parent, path.name) as temporary:
            # While it is still empty, so that no more people can read it than could the old one.
            copy_permissions(path, temporary)
            yield temporary
            _patiently(lambda: _flush(temporary))
            put_in_place(temporary, path)
    except OSError as error:
        raise unwritable(path, error) from error


def put_in_place(finished: Path, path: Path) -> None:
    """Rename a file or a new folder, and wait for any program that holds it."""
    _patiently(lambda: finished.replace(path))


def _flush(path: Path) -> None:
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def _patiently(step: Callable[[], object]) -> None:
    for pause in (*_PAUSES, None):
        try:
            step()
            return
        except OSError as error:
            if not isinstance(error, PermissionError) and error.errno != errno.EBUSY:
                raise
            if pause is None:
                raise FileHeld(error.errno, error.strerror) from error
            time.sleep(pause)


def unwritable(path: Path, error: OSError) -> Refusal:
    """The plain reason why `path` could not be written."""
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return messages.DISK_FULL.refusal(name=path.name)
    # Windows reports a file that Excel holds open as a denied permission.
    if isinstance(error, PermissionError) and os.path.isfile(path):  # noqa: PTH113 (never raises)
        return messages.OUTPUT_LOCKED.refusal(name=path.name)
    if isinstance(error, FileHeld):
        return messages.OUTPUT_HELD.refusal(name=path.name)
    return messages.OUTPUT_UNWRITABLE.refusal(
        name=path.name, folder=path.parent, reason=error.strerror
    )


def output_suffix(path: Path, allowed: Sequence[str]) -> str:
    if path.suffix.lower() not in allowed:
        raise messages.OUTPUT_TYPE.refusal(name=path.name, suffixes=" or ".join(allowed))
    return path.suffix.lower()
