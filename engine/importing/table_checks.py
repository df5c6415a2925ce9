"""Checking a table that a site enters: complete, in one direction, and on the right scale."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from engine.importing import messages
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
        problems.append(messages.BLOCK_CHOSEN(low=bounds[0], high=bounds[1]))
    rows = sorted({row[:3]: row for row in found}.values(), key=lambda row: row.raw)
    faults = list(_coverage(rows, instrument, bounds)) or [
        *_order(rows, instrument, target),
        *_scale(rows, target),
    ]
    if faults:
        raise Refusal(*faults[:_MOST_LISTED])
    errors = tuple(row.se for row in rows if row.se is not None)
    if not errors:
        problems.append(messages.WITHOUT_SE())
    elif target.is_t_score and max(errors) < 1:
        problems.append(messages.SE_SMALL())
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
            yield messages.ROW_TWICE(other.place, raw=one.raw)
            return
    if not rows or rows[0].raw < low or rows[-1].raw > high:
        span = f"from {rows[0].raw:g} to {rows[-1].raw:g}" if rows else "nowhere"
        yield messages.TABLE_RANGE(span=span, form=instrument.full_name, low=low, high=high)
        return
    is_sum = instrument.rule.kind == "sum" and high - low < 100_000
    needed = range(int(low), int(high) + 1) if is_sum else bounds
    present = {row.raw for row in rows}
    if missing := [f"{raw:g}" for raw in needed if raw not in present]:
        listed = ", ".join(missing[:_MOST_LISTED]) + (", ..." if missing[_MOST_LISTED:] else "")
        yield messages.TABLE_INCOMPLETE(low=low, high=high, lacking=listed)


def _order(rows: Sequence[TableRow], instrument: Instrument, target: Metric) -> Iterator[Problem]:
    steps = [after.score - before.score for before, after in pairwise(rows)]
    rises = sum(step > 0 for step in steps) >= sum(step < 0 for step in steps)
    if not any(steps):
        yield messages.TABLE_FLAT()
    for step, (before, after) in zip(steps, pairwise(rows), strict=True):
        if step and (step > 0) != rises:
            yield messages.TABLE_TURNS(
                after.place, run="rise" if rises else "fall", before=before, after=after
            )
    known = "unknown" not in (instrument.higher_is, target.higher_is)
    if known and rises != (instrument.higher_is == target.higher_is):
        yield messages.TABLE_DIRECTION(
            run="fall" if rises else "rise", form=instrument, metric=target
        )


def _scale(rows: Sequence[TableRow], target: Metric) -> Iterator[Problem]:
    if target.is_t_score and max(abs(row.score) for row in rows) < 10:
        yield messages.TABLE_OF_THETAS(metric=target.name)
        return
    with_errors = any(row.se is not None for row in rows)
    for row in rows:
        if target.bounds and not target.bounds[0] <= row.score <= target.bounds[1]:
            yield messages.SCORE_IMPOSSIBLE(row.place, score=row.score, metric=target.name)
        elif with_errors and (row.se is None or row.se <= 0):
            yield messages.SE_LACKING(row.place, raw=row.raw)
        elif row.se and target.is_t_score and row.se > 2 * target.unit:
            yield messages.SE_TOO_LARGE(row.place, se=row.se)
