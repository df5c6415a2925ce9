"""Bundled tables, computed afresh from their item parameters and compared row by row."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from engine.irt.parameters import Grid, ItemParameters
from engine.jobs.selfcheck.outcome import Mismatch, Trial
from engine.library.computed import summed_score_rows
from engine.library.figures import Link, Rows, ScoreTable
from engine.library.instruments import Metric
from engine.library.library import Library
from engine.writers.columns import column_decimals

_GROUPS = {
    "reproduced": "Published tables, recomputed from item parameters",
    "computed": "Tables with no published copy, recomputed from item parameters",
}
# The pediatric parameters were published with two decimals, which moves a T-score this much.
_ROUNDED_PARAMETERS = 0.01


def table_trials(library: Library) -> Iterator[Trial]:
    for status, group in _GROUPS.items():
        for table in library.tables.values():
            if status in table.provenance.verification:
                name = library.instruments[table.instrument].full_name
                yield Trial(group, name, partial(_recompute_table, library, table))
        for link in library.links:
            if status in link.provenance.verification:
                name = f"{library.find(link.source).name} to {library.metrics[link.target].label}"
                yield Trial(group, name, partial(_recompute_link, library, link))


def _recompute_table(library: Library, table: ScoreTable) -> str:
    instrument = library.instruments[table.instrument]
    items, grid = _parameters(library, table, instrument.id, instrument.bank)
    slack = _ROUNDED_PARAMETERS if table.parameters else 0.0
    return _compare(table.rows, items, grid, library.metrics[instrument.metric], slack=slack)


def _recompute_link(library: Library, link: Link) -> str:
    if link.rows is None:
        raise Mismatch("It has no table.")
    items, grid = _parameters(library, link, link.source, link.bank)
    metric = library.metrics[link.target]
    return _compare(link.rows, items, grid, metric, is_reversed=link.bank_reversed)


def _parameters(
    library: Library, holder: ScoreTable | Link, instrument: str, bank: str
) -> tuple[Sequence[ItemParameters], Grid]:
    if holder.parameters and holder.grid:
        return holder.parameters, holder.grid
    if items := library.parameters(library.instruments[instrument], bank):
        return items, library.banks[bank].grid
    raise Mismatch("Its item parameters are missing.")


def _compare(
    rows: Rows,
    items: Sequence[ItemParameters],
    grid: Grid,
    metric: Metric,
    *,
    slack: float = 0.0,
    is_reversed: bool = False,
) -> str:
    """A figure may differ from its printed value by half a unit of the last decimal."""
    computed = summed_score_rows(items, grid, metric, rows.raw[0])
    if len(computed.raw) != len(rows.raw):
        raise Mismatch(f"It has {len(rows.raw)} rows, but its items give {len(computed.raw)}.")
    findings = []
    for name, held, ours in (("score", rows.score, computed.score), ("SE", rows.se, computed.se)):
        if not held:
            continue
        printed, fresh = np.array(held), np.array(ours)[:: -1 if is_reversed else 1]
        allowed = 0.5 * 10.0 ** -max(1, column_decimals(printed, exact=True)) + slack
        gaps = np.abs(printed - fresh)
        worst = int(gaps.argmax())
        if not gaps[worst] <= allowed + 1e-9:
            raise Mismatch(
                f"At raw score {rows.raw[worst]:g} the table's {name} is {printed[worst]:g}, "
                f"but {fresh[worst]:.3f} was computed ({allowed:g} is allowed)."
            )
        findings.append(f"{name} {gaps[worst]:.3f} (allowed {allowed:g})")
    return f"{len(rows.raw)} rows. Largest difference: {', '.join(findings)}."
