"""Whether a form's score table follows from the item parameters in its bank."""

import dataclasses

from msgspec.structs import replace

from engine.library.instruments import Instrument
from engine.library.library import Library
from engine.library.packs import entry_key
from engine.library.provenance import Caution

# In units of theta. Rounded parameters and another grid move a middle score by less than this.
_TOLERANCE = 0.05
_MIDDLE = 2.5


def largest_difference(
    library: Library, instrument: Instrument, within: float = _MIDDLE
) -> float | None:
    """Between the table and the one that the bank gives, in points; None unless both exist.

    Only scores `within` so many units of the metric's origin count: the grid moves the others.
    """
    table = library.tables.get(instrument.id)
    if table is None or not library.parameters(instrument, instrument.bank):
        return None
    from engine.library.computed import computed_table

    metric = library.metrics[instrument.metric]
    computed = computed_table(library, instrument).rows.score
    return max(
        (
            abs(score - other)
            for raw, score, other in zip(table.rows.raw, table.rows.score, computed, strict=False)
            if abs(score - metric.origin) <= within * metric.unit and raw not in table.doubtful_rows
        ),
        default=None,
    )


def disagreement(library: Library, instrument: Instrument) -> Caution | None:
    """A caution where the site's figures and the form's other figures contradict each other."""
    table, bank = library.tables.get(instrument.id), library.banks.get(instrument.bank)
    if not (table and bank and (table.provenance.site_pack or bank.provenance.site_pack)):
        return None
    difference = largest_difference(library, instrument)
    if difference is None or difference <= _TOLERANCE * library.metrics[instrument.metric].unit:
        return None
    whose = ["this site's" if e.provenance.site_pack else "the bundled" for e in (bank, table)]
    return Caution(
        "figures_disagree",
        f"For this form, {whose[0]} item parameters and {whose[1]} score table differ by up to "
        f"{difference:.1f} points. Pattern scores use the parameters and table scores the table: "
        "check both against their sources.",
        "warning",
    )


def with_disagreements(library: Library) -> Library:
    """Neither figure is chosen over the other. Every score of such a form carries the caution."""
    cautioned = {
        entry_key(instrument): replace(instrument, cautions=(*instrument.cautions, caution))
        for instrument in library.instruments.values()
        if (caution := disagreement(library, instrument))
    }
    return dataclasses.replace(library, entries={**library.entries, **cautioned})
