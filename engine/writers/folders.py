"""Writing several files into a folder: all of them or none."""

import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from engine.files import check_output, put_in_place, unwritable
from engine.partial_files import partial_path
from engine.permissions import copy_permissions
from engine.writers import messages


def check_folder(folder: Path, names: Iterable[str] = (), inputs: Sequence[Path] = ()) -> None:
    """Refuse a folder in which `names` cannot be written, before any long work is done for it."""
    try:
        if not folder.exists():
            check_output(folder)
            return
        if not folder.is_dir():
            raise messages.OUTPUT_IS_FILE.refusal(folder=folder)
    except OSError as error:
        raise unwritable(folder, error) from error
    for name in names:
        check_output(folder / name, inputs)


@contextmanager
def whole_folder(folder: Path, inputs: Sequence[Path] = ()) -> Iterator[Path]:
    """Yield an empty folder to write in; its files reach `folder` only once all are complete.

    `folder` is created if need be. Files already in it are kept unless they are replaced.
    """
    check_folder(folder)
    exists = folder.is_dir()
    try:
        with partial_path(folder if exists else folder.parent, "files", is_folder=True) as staging:
            yield staging
            if exists:
                _move_in(staging, folder, inputs)
            else:
                put_in_place(staging, folder)
    except OSError as error:
        raise unwritable(folder, error) from error


def _move_in(staging: Path, folder: Path, inputs: Sequence[Path]) -> None:
    names = sorted(path.name for path in staging.iterdir())
    check_folder(folder, names, inputs)
    # Copies, not moves: if the power fails, each final name still holds a whole file.
    earlier = staging / ".earlier"
    earlier.mkdir()
    for name in names:
        if (folder / name).exists():
            shutil.copyfile(folder / name, earlier / name)
            with suppress(OSError):  # a network drive may refuse to set a date
                shutil.copystat(folder / name, earlier / name)
            for each in (staging, earlier):
                copy_permissions(folder / name, each / name)
    for position, name in enumerate(names):
        try:
            put_in_place(staging / name, folder / name)
        except OSError as error:
            for moved in names[:position]:
                with suppress(OSError):
                    if (earlier / moved).exists():
                        put_in_place(earlier / moved, folder / moved)
                    else:
                        (folder / moved).unlink()
            raise unwritable(folder / name, error) from error
