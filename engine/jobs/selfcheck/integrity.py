"""Whether the bundled packs are, byte for byte, the ones that were released."""

import hashlib
from collections.abc import Iterator
from functools import partial

from engine import resources
from engine.jobs.selfcheck.outcome import Mismatch, Trial
from engine.library.bundled import BUNDLED_PACKS, bundled_library
from engine.library.packs import PACK_SUFFIX

_GROUP = "Bundled library"
_SUMS = "SHA256SUMS"


def pack_trials() -> Iterator[Trial]:
    for name in (pack + PACK_SUFFIX for pack in BUNDLED_PACKS):
        yield Trial(_GROUP, name, partial(_compare_checksum, name))


def loading_trial() -> Trial:
    return Trial(_GROUP, "The packs load and fit together", _load)


def _compare_checksum(name: str) -> str:
    try:
        lines = (resources.PACKS / _SUMS).read_text(encoding="ascii").splitlines()
        found = hashlib.sha256((resources.PACKS / name).read_bytes()).hexdigest()
    except OSError as error:
        raise Mismatch(f'"{error.filename}" cannot be read ({error.strerror}).') from error
    released = [line.split()[0] for line in lines if line.split()[1:] == [name]]
    if not released:
        raise Mismatch(f"{_SUMS} does not list it.")
    if released != [found]:
        raise Mismatch(f"It has been changed. Its SHA-256 is {found}, not {released[0]}.")
    return f"Unchanged: SHA-256 {found}"


def _load() -> str:
    library = bundled_library()
    return (
        f"{len(library.instruments)} instruments, {len(library.tables)} score tables, "
        f"{len(library.banks)} banks and {len(library.links)} links."
    )
