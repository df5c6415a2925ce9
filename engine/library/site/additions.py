"""Changes that only add to an entry, and so need nobody's confirmation."""

from msgspec.structs import replace

from engine.library.availability import has_figures
from engine.library.figures import Bank, Link, ScoreTable
from engine.library.instruments import Instrument
from engine.library.library import Library
from engine.library.packs import Entry, unmarked
from engine.library.provenance import ManualPage


def confirmed(
    entry: ScoreTable | Link, errors: tuple[float, ...], page: ManualPage
) -> ScoreTable | Link:
    """Marked as checked against a manual, whose standard errors it takes if it has none."""
    rows = entry.rows
    if rows and not rows.se and len(errors) == len(rows.raw):
        entry = replace(entry, rows=replace(rows, se=errors))
    if isinstance(entry, ScoreTable):
        entry = replace(entry, doubtful_rows={})
    return replace(entry, provenance=replace(entry.provenance, manual=page))


def only_adds(new: Entry, old: Entry, library: Library) -> bool:
    """Whether every score that `old` gives stays as it is."""
    if isinstance(new, Bank) and isinstance(old, Bank) and old.provenance.site_pack:
        return set(old.items) <= set(new.items) and (new.grid, new.metric) == (old.grid, old.metric)
    if isinstance(new, ScoreTable | Link) and isinstance(old, ScoreTable | Link) and new.rows:
        page = new.provenance.manual
        old = confirmed(old, new.rows.se, page) if page else old
    if isinstance(new, Instrument) and isinstance(old, Instrument):
        # Nothing could be scored with an instrument that is known by its name alone.
        old = _completed(old, new, library) if old.raw_range else new
    return unmarked(new) == unmarked(old)


def _completed(old: Instrument, new: Instrument, library: Library) -> Instrument:
    """`old` with what it lacked and `new` has: a version, item IDs, or its items' scores."""
    is_scorable = has_figures(library, old)
    old = replace(old, version=old.version or new.version)
    if len(new.items) != len(old.items):
        return old
    if not old.item_ids_known or any(item.former_id or not item.id_known for item in old.items):
        pairs = zip(old.items, new.items, strict=True)
        items = tuple(replace(item, id=now.id, id_known=now.id_known) for item, now in pairs)
        old = replace(
            old, items=items, item_ids_known=new.item_ids_known, provenance=new.provenance
        )
    if not is_scorable:
        pairs = zip(old.items, new.items, strict=True)
        items = tuple(replace(item, scores=now.scores) for item, now in pairs)
        old = replace(
            old, items=items, cautions=(*old.cautions, *new.cautions[len(old.cautions) :])
        )
    return old
