"""Checking a table that a site enters: complete, in one direction, and on the right scale."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from engine.importing.table_text import TableRow
from engine.library.figures import Rows
from engine.library.instruments import Instrument, Metric
from engine.problems import Problem, Refusal

_MOST_LISTED = 12


def validated_rows(
    found: Sequence[TableRow], instrument: Instrument, bounds: tuple[float, float], target: Metric
) -> tuple[Rows, list[Problem]]:
    """The table from `bounds[0]` to `bounds[1]` and its warnings, or a refusal with all faults."""
    problems = []
    if (own := _own_block(found, bounds)) and len(own) < len(found):
        found = own
        problems.append(
            Problem(
                "block_chosen",
                f"The text holds several tables. The one from {bounds[0]:g} to {bounds[1]:g} was "
                "used: check that it is this form's.",
                severity="warning",
            )
        )
    rows = sorted({row[:3]: row for row in found}.values(), key=lambda row: row.raw)
    faults = list(_coverage(rows, instrument, bounds)) or [
        *_order(rows, instrument, target),
        *_scale(rows, target),
    ]
    if faults:
        raise Refusal(*faults[:_MOST_LISTED])
    errors = tuple(row.se for row in rows if row.se is not None)
    if not errors:
        message = "No standard errors (column se) were found, so the scores will have no intervals."
        problems.append(Problem("table_without_se", message, severity="warning"))
    elif target.is_t_score and max(errors) < 1:
        message = "All standard errors are below 1, as if in units of theta. Check them."
        problems.append(Problem("table_se_small", message, severity="warning"))
    return Rows(tuple(r.raw for r in rows), tuple(r.score for r in rows), errors), problems


def _own_block(found: Sequence[TableRow], bounds: tuple[float, float]) -> list[TableRow]:
    """Manuals print the tables of several forms side by side. The only one with these bounds."""
    blocks: list[list[TableRow]] = []
    running: list[list[TableRow]] = []
    for _, line in groupby(found, key=lambda row: row.place):
        above, running = running, []
        rows = list(line)
        for row in rows:
            leading = [each for each in above if each[-1].raw + 1 == row.raw]
            if len(running) + len(above) > len(rows):
                # A block has ended, and those to its right have moved up a place in the line.
                leading.sort(key=lambda each: abs(each[-1].score - row.score))
            block = next(iter(leading), None)
            if block is None:
                blocks.append(block := [])
            else:
                above.remove(block)
            block.append(row)
            running.append(block)
    fitting = [block for block in blocks if (block[0].raw, block[-1].raw) == bounds]
    # Rows that carry on from it show that it is only the first part of a longer table.
    carried_on = any(b[0].raw == bounds[1] + 1 or b[-1].raw == bounds[0] - 1 for b in blocks)
    stray = any(len(block) < 3 for block in blocks)
    return fitting[0] if len(fitting) == 1 and not carried_on and not stray else []


def _coverage(
    rows: Sequence[TableRow], instrument: Instrument, bounds: tuple[float, float]
) -> Iterator[Problem]:
    low, high = bounds
    for one, other in pairwise(rows):
        if one.raw == other.raw:
            yield Problem(
                "table_row_twice",
                f"Raw score {one.raw:g} has two different rows. Copy only this form's table.",
                other.place,
            )
            return
    if not rows or rows[0].raw < low or rows[-1].raw > high:
        span = f"from {rows[0].raw:g} to {rows[-1].raw:g}" if rows else "nowhere"
        yield Problem(
            "table_range",
            f"The table runs {span}, but the raw scores of {instrument.full_name} run from "
            f"{low:g} to {high:g}. It may be for another form, or a version with other codes.",
        )
        return
    is_sum = instrument.rule.kind == "sum" and high - low < 100_000
    needed = range(int(low), int(high) + 1) if is_sum else bounds
    present = {row.raw for row in rows}
    if missing := [f"{raw:g}" for raw in needed if raw not in present]:
        listed = ", ".join(missing[:_MOST_LISTED]) + (", ..." if missing[_MOST_LISTED:] else "")
        yield Problem(
            "table_incomplete",
            f"The table needs every raw score from {low:g} to {high:g}, and lacks {listed}. "
            "Check for a second block or page.",
        )


def _order(rows: Sequence[TableRow], instrument: Instrument, target: Metric) -> Iterator[Problem]:
    steps = [after.score - before.score for before, after in pairwise(rows)]
    rises = sum(step > 0 for step in steps) >= sum(step < 0 for step in steps)
    if not any(steps):
        yield Problem("table_not_monotonic", "Every row has the same score. Check the columns.")
    for step, (before, after) in zip(steps, pairwise(rows), strict=True):
        if step and (step > 0) != rises:
            yield Problem(
                "table_not_monotonic",
                f"The scores {'rise' if rises else 'fall'}, except from raw score {before.raw:g} "
                f"({before.score:g}) to {after.raw:g} ({after.score:g}). Check both rows.",
                after.place,
            )
    known = "unknown" not in (instrument.higher_is, target.higher_is)
    if known and rises != (instrument.higher_is == target.higher_is):
        yield Problem(
            "table_direction",
            f"The scores must {'fall' if rises else 'rise'} with the raw score: a higher raw score "
            f"is {instrument.higher_is}, and a higher {target.name} is {target.higher_is}. "
            "Check that the table is for this form and version.",
        )


def _scale(rows: Sequence[TableRow], target: Metric) -> Iterator[Problem]:
    if target.is_t_score and max(abs(row.score) for row in rows) < 10:
        yield Problem(
            "table_scale",
            f"The scores look like thetas or standard errors, not like the {target.name}. "
            "Give the columns in the order raw score, T-score, standard error.",
        )
        return
    with_errors = any(row.se is not None for row in rows)
    for row in rows:
        if target.bounds and not target.bounds[0] <= row.score <= target.bounds[1]:
            message = f"{row.score:g} is not a possible {target.name}. Check its decimal mark."
            yield Problem("table_scale", message, row.place)
        elif with_errors and (row.se is None or row.se <= 0):
            message = f"Raw score {row.raw:g} needs a standard error above 0. Copy it too."
            yield Problem("table_se", message, row.place)
        elif row.se and target.is_t_score and row.se > 2 * target.unit:
            message = f"{row.se:g} is too large for a standard error. Check the third column."
            yield Problem("table_se", message, row.place)
