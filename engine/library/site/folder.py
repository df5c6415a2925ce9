"""The folder of the site's library, which two running copies may share."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO

from engine.files import home_folder
from engine.library import messages

_SECONDS_TO_WAIT = 10


def site_folder() -> Path:
    return home_folder() / "library"


@contextmanager
def locked_folder() -> Iterator[Path]:
    """The folder, for one writer at a time. The system lifts the lock if its holder dies."""
    folder = site_folder()
    with ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            file = stack.enter_context((folder / ".lock").open("ab"))
        except OSError as error:
            raise messages.LIBRARY_UNWRITABLE.refusal(
                folder=folder, reason=error.strerror
            ) from error
        deadline = time.monotonic() + _SECONDS_TO_WAIT
        while not _take_lock(file):
            if time.monotonic() > deadline:
                raise messages.LIBRARY_BUSY.refusal()
            time.sleep(0.02)
        yield folder


def _take_lock(file: BinaryIO) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:
        pass  # Some network drives have no locks. Each save is still whole or absent.
    return True
