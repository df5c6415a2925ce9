"""Score tables that follow from the table of another version with the same items."""

import dataclasses

from msgspec.structs import replace

from engine.library.figures import ScoreTable
from engine.library.instruments import Instrument
from engine.library.library import Library
from engine.library.packs import entry_key


def shifted_table(table: ScoreTable, offset: int) -> ScoreTable:
    """The same scores for raw scores that are `offset` higher."""
    return replace(
        table,
        rows=replace(table.rows, raw=tuple(raw + offset for raw in table.rows.raw)),
        doubtful_rows={raw + offset: why for raw, why in table.doubtful_rows.items()},
    )


def with_derived_tables(library: Library) -> Library:
    """A site's table also serves the version that takes its table from that form."""
    derived = {
        entry_key(table): table
        for instrument in library.instruments.values()
        if (table := derived_table(library, instrument))
    }
    if not derived:
        return library
    return dataclasses.replace(library, entries={**library.entries, **derived})


def derived_table(library: Library, instrument: Instrument) -> ScoreTable | None:
    base, own = (library.tables.get(each) for each in (instrument.table_from, instrument.id))
    if not (base and base.provenance.site_pack) or (own and own.provenance.site_pack):
        return None
    other, raw = library.instruments[base.instrument], base.rows.raw
    low, high = instrument.raw_range or (0, 0)
    if other.metric != instrument.metric or high - low != raw[-1] - raw[0]:
        return None
    offset, provenance = int(low - raw[0]), base.provenance
    if offset:
        note = f"The table of {other.full_name}, with each raw score raised by {offset}."
        provenance = replace(provenance, verification=("derived",), note=note, manual=None)
    return replace(shifted_table(base, offset), instrument=instrument.id, provenance=provenance)
