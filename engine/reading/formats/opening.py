"""Opening a file by what it holds, whatever its name says."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from engine.problems import Refusal
from engine.progress import Cancelled, Progress, no_progress
from engine.reading.formats import messages
from engine.reading.formats.child import read_apart
from engine.reading.formats.detection import find_format
from engine.reading.formats.known import DATA_SUFFIXES, STATISTICAL, TEXT
from engine.reading.formats.workbook import SheetNeeded as SheetNeeded
from engine.reading.limits import MAX_BYTES, too_large
from engine.reading.options import ReadOptions
from engine.reading.sheet import Book


def read_content(path: Path) -> bytes:
    """The file's bytes. They are read once, so that the checksum is of what was scored."""
    if path.name.startswith(("~$", ".~lock.")):
        raise messages.LOCK_FILE.refusal(name=path.name)
    try:
        if path.is_dir():
            raise messages.INPUT_IS_FOLDER.refusal(path=path)
        if path.stat().st_size > MAX_BYTES:
            raise too_large(f"is over {MAX_BYTES // 2**30} GB")
        return path.read_bytes()
    except (FileNotFoundError, NotADirectoryError, ValueError) as error:
        raise messages.FILE_NOT_FOUND.refusal(path=path) from error
    except PermissionError as error:
        # Windows reports a file that Excel holds open as a denied permission.
        raise messages.INPUT_LOCKED.refusal(name=path.name) from error
    except OSError as error:
        raise messages.INPUT_UNREADABLE.refusal(name=path.name, reason=error.strerror) from error


def open_book(
    content: bytes, path: Path, options: ReadOptions, progress: Progress = no_progress
) -> Book:
    """The sheet that `options` names, or else all sheets."""
    if not content or content.isspace():
        raise messages.EMPTY_FILE.refusal(name=path.name)
    with _damage_refused(path):
        kind = find_format(content, path)
    reader = import_module(f"{__package__}.{kind.module}")
    with nullcontext() if kind is TEXT else _damage_refused(path):
        if kind in STATISTICAL:
            progress(0.1, "Reading the file")
            book = read_apart(reader.read, content, options)
        else:
            book = reader.read(content, options, progress)
    book = replace(book, how_read=book.how_read or (("Format", kind.name),))
    suffix = path.suffix.lower()
    if suffix in DATA_SUFFIXES and suffix not in kind.suffixes:
        misnamed = messages.MISNAMED(
            name=path.name, suffix=suffix, kind=kind.name, right_suffix=kind.suffixes[0]
        )
        return replace(book, problems=(misnamed, *book.problems))
    return book


@contextmanager
def _damage_refused(path: Path) -> Iterator[None]:
    """The libraries fail on a damaged file in any number of ways, calamine even by a panic."""
    try:
        yield
    except (Refusal, Cancelled, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except MemoryError:
        raise messages.OUT_OF_MEMORY.refusal(name=path.name) from None
    except BaseException as error:
        if "Workbook is encrypted" in str(error):
            raise messages.PASSWORD_PROTECTED.refusal(name=path.name) from None
        # Not chained: the library's own message may quote a cell.
        raise messages.FILE_DAMAGED.refusal(name=path.name) from None
