"""A pack: one versioned, data-only file that adds to a library."""

from collections.abc import Iterator
from pathlib import Path

from msgspec.structs import replace

from engine.library.figures import Bank, Link, ScoreTable
from engine.library.instruments import Instrument, Metric, require_id
from engine.library.pack_versions import (
    VERSION_1,
    VERSION_2,
    has_mixed_percent,
    state_implied_facts,
)
from engine.library.questionnaires import Questionnaire
from engine.reading.vocabulary import Phrases
from engine.records import Earlier, Record, read_record, require, write_record

PACK_SUFFIX = ".pack.json"
EARLIER_PACKS = (
    Earlier(VERSION_1, state_implied_facts, lambda pack: has_mixed_percent(pack.instruments)),
    Earlier(VERSION_2),
)

Entry = Metric | Instrument | ScoreTable | Bank | Link | Questionnaire
_KINDS = {
    Metric: "metric",
    Instrument: "instrument",
    ScoreTable: "table",
    Bank: "bank",
    Link: "link",
    Questionnaire: "questionnaire",
}


def entry_key(entry: Entry) -> str:
    """What an entry is known by in a library: "table:adult_fatigue_8a"."""
    return f"{_KINDS[type(entry)]}:{entry.id}"


def from_site_pack(entry: Entry, name: str) -> Entry:
    """As from this site's pack, or from none, and without what else the loader has noted of it."""
    if isinstance(entry, Metric):
        return entry
    return replace(entry, provenance=replace(entry.provenance, site_pack=name, site_check=""))


def unmarked(entry: Entry) -> Entry:
    return from_site_pack(entry, "")


class Pack(Record, frozen=True):
    id: str
    name: str
    metrics: tuple[Metric, ...] = ()
    instruments: tuple[Instrument, ...] = ()
    tables: tuple[ScoreTable, ...] = ()
    banks: tuple[Bank, ...] = ()
    links: tuple[Link, ...] = ()
    replaces: tuple[str, ...] = ()  # keys of the entries it is meant to stand in for
    questionnaires: tuple[Questionnaire, ...] = ()
    synonyms: tuple[tuple[str, ...], ...] = ()  # sets of phrases that a search takes as one
    vocabulary: tuple[Phrases, ...] = ()

    def __post_init__(self) -> None:
        require_id(self.id)
        require(self.name.strip(), "a pack needs a name")
        keys = [entry_key(entry) for entry in self.entries()]
        require(len(set(keys)) == len(keys), "the pack defines something twice")

    def entries(self) -> Iterator[Entry]:
        for entries in (self.metrics, self.instruments, self.tables, self.banks, self.links):
            yield from entries
        yield from self.questionnaires


def read_pack(path: Path) -> Pack:
    return read_record(path, Pack, "pack", EARLIER_PACKS)


def write_pack(pack: Pack, path: Path) -> None:
    write_record(pack, path, "pack", EARLIER_PACKS)
