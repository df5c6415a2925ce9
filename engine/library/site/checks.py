"""A site's word that it compared an entry's figures with its own manual."""

import dataclasses
import datetime
import hashlib
from pathlib import Path

import msgspec
from msgspec.structs import replace

from engine.files import unwritable
from engine.library import messages
from engine.library.figures import Bank, Link, Rows, ScoreTable
from engine.library.instruments import Instrument
from engine.library.library import Library
from engine.library.packs import Entry, entry_key
from engine.library.site.folder import locked_folder, site_folder
from engine.library.site.store import load_site
from engine.problems import Problem, Refusal
from engine.records import Earlier, Record, digest, read_record, shape, write_record

EARLIER_CHECKS = (Earlier(shape("entry figures against date")),)
CHECK_SUFFIX = ".check"

Checkable = ScoreTable | Bank | Link


class SiteCheck(Record, frozen=True):
    entry: str  # its key in the library
    figures: str  # their checksum: the check lapses when any of them changes
    against: str
    date: datetime.date
    # A checksum of what else decides the scores: a bank's grid and prior, or the scoring rule of
    # the instrument. Empty stands for what the library first defined.
    setting: str = ""


def mark_checked(entry: Checkable, against: str) -> None:
    """Record that every figure of `entry` agrees with the document named in `against`."""
    if not against.strip():
        raise messages.CHECK_SOURCE_MISSING.refusal()
    library = load_site().library
    holder = _setting_holder(entry, library)
    is_bundled = not (isinstance(holder, Bank) or (holder and holder.provenance.site_pack))
    setting = "" if is_bundled else _setting(holder)
    today = datetime.date.today()
    check = SiteCheck(entry_key(entry), _checksum(entry), against.strip(), today, setting)
    with locked_folder():
        write_record(check, _path(entry), "check", EARLIER_CHECKS)


def withdraw_check(entry: Checkable) -> None:
    try:
        _path(entry).unlink(missing_ok=True)
    except OSError as error:
        raise unwritable(_path(entry), error) from error


def with_checks(library: Library) -> Library:
    """The library with `site_check` set on each entry whose figures are still those checked."""
    entries = dict(library.entries)
    problems: list[Problem] = []
    for path in sorted(site_folder().glob(f"*{CHECK_SUFFIX}")):
        try:
            check = read_record(path, SiteCheck, "check", EARLIER_CHECKS)
        except Refusal as refused:
            problems += refused.problems
            continue
        entry = entries.get(check.entry)
        if isinstance(entry, Checkable) and _holds(check, entry, library):
            provenance = replace(entry.provenance, site_check=f"{check.date}, {check.against}")
            entries[check.entry] = replace(entry, provenance=provenance)
    return dataclasses.replace(library, entries=entries, problems=(*library.problems, *problems))


def _holds(check: SiteCheck, entry: Checkable, library: Library) -> bool:
    checksums = [_checksum(entry)]
    if isinstance(entry, ScoreTable) and not entry.provenance.site_pack:
        # SEs that a later release added to a bundled table leave the checked scores as they were.
        checksums.append(_checksum(replace(entry, rows=Rows(entry.rows.raw, entry.rows.score))))
    holder = _setting_holder(entry, library)
    first = library.replaced.get(entry_key(holder), holder) if holder else None
    return check.figures in checksums and _setting(holder) == (check.setting or _setting(first))


def _setting_holder(entry: Checkable, library: Library) -> Bank | Instrument | None:
    if isinstance(entry, Bank):
        return entry
    return library.instruments.get(entry.source if isinstance(entry, Link) else entry.instrument)


def _setting(holder: Entry | None) -> str:
    if isinstance(holder, Bank):
        return digest([holder.grid, holder.metric, holder.merged])
    return digest(holder.scoring) if isinstance(holder, Instrument) else ""


def _path(entry: Checkable) -> Path:
    # A file for each check, so that saving one can never lose another.
    name = hashlib.sha256(entry_key(entry).encode()).hexdigest()[:16]
    return site_folder() / f"{name}{CHECK_SUFFIX}"


def _checksum(entry: Checkable) -> str:
    figures: object
    match entry:
        case ScoreTable():
            figures = entry.rows
        case Bank():
            figures = entry.items
        case Link():
            figures = entry.rows or entry.line
    return hashlib.sha256(msgspec.json.encode(figures)).hexdigest()
