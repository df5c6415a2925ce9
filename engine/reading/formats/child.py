"""Running a reader in a child process, since a library may crash on a damaged file."""

import pickle
import subprocess
import sys
from collections.abc import Callable

from engine.problems import Refusal
from engine.reading.formats import messages
from engine.reading.options import ReadOptions
from engine.reading.sheet import Book

Reader = Callable[[bytes, ReadOptions], Book]

_STARTED = b"reader started\n"


def read_apart(reader: Reader, content: bytes, options: ReadOptions) -> Book:
    """`reader` is a module's function."""
    start = f"import sys; sys.path[:] = sys.argv[1:]; import pyreadstat, {__name__} as m; m.serve()"
    try:
        child = subprocess.run(
            [sys.executable, "-I", "-B", "-c", start, *map(str, sys.path)],
            input=pickle.dumps((reader, content, options)),
            capture_output=True,
            check=False,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as error:
        reason = error.strerror or "the system refused it"
        raise messages.READER_NOT_STARTED.refusal(reason=reason) from error
    _, started, answer = child.stdout.partition(_STARTED)
    if not started:
        raise messages.READER_NOT_STARTED.refusal(reason=f"it ended with code {child.returncode}")
    child.check_returncode()
    result: Book | Refusal | MemoryError = pickle.loads(answer)
    if isinstance(result, Exception):
        raise result
    return result


def serve() -> None:
    """The child process: the file comes in on one pipe, and its cells go out on the other."""
    reader, content, options = pickle.load(sys.stdin.buffer)
    out, sys.stdout = sys.stdout.buffer, sys.stderr  # a library's prints must not reach the pipe
    out.write(_STARTED)
    out.flush()
    try:
        result = reader(content, options)
    except (Refusal, MemoryError) as error:
        result = error
    pickle.dump(result, out)
    out.flush()
