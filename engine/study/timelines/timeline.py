"""Each person's visits in order. Only those whose evidence is not plain are weighed one by one."""

from dataclasses import dataclass, field

import numpy as np

from engine.arrays import Flags, Floats, Integers
from engine.reading.ages import DAYS_IN
from engine.study.timelines.visit_order import MOST_WEIGHED, RowTimes, VisitOrder
from engine.study.timelines.weighing import (
    PAIRS,
    OwnVisits,
    Pair,
    Slip,
    Tolerance,
    Witness,
    weigh,
)

_WHOLE_YEARS, _FINER_AGES = 1.1, 0.6  # how far rounding and a late visit can move an age
_FEWEST_IN_ORDER = 4  # people, before another's order of rows says anything


@dataclass(frozen=True, eq=False)
class Timelines:
    order: Integers  # the rows by person, and each person's in order of time
    chains: Integers  # (rows,): two rows are compared only if they share a number
    slips: list[Slip] = field(default_factory=list)
    # Pairs of a person's rows: those that nothing puts in order, and those that stand in the file
    # against their dates, where everyone else's rows go by date.
    unordered: list[tuple[int, int]] = field(default_factory=list)
    out_of_place: list[tuple[int, int]] = field(default_factory=list)


def timeline(rows: RowTimes, visits: VisitOrder, stands_for: Integers) -> Timelines:
    """`stands_for` has the row that is weighed for each row's visit; -1 where none is answered."""
    count = len(rows.people)
    weighed = stands_for == np.arange(count)
    if np.bincount(rows.people).max(initial=0) < 2:
        return Timelines(np.argsort(rows.people, kind="stable"), np.arange(count))
    order = _first_order(rows, visits, weighed)
    known = order[weighed[order]]
    years: dict[Witness, Floats] = {
        "visit": visits.days[rows.visits] / DAYS_IN["year"],
        "date": rows.days / DAYS_IN["year"],
        "age": rows.ages,
    }
    earlier, later = _neighbours(rows, known)
    is_told = (rows.days[earlier] < rows.days[later]) | (rows.ages[earlier] < rows.ages[later])
    is_told |= visits.probably(rows.visits[earlier], rows.visits[later])
    contrary = _contrary(rows, visits, known)
    tolerance, adrift = _drift(rows, years, known)
    # With dates alone, or nothing at all, the first order is all that can be known.
    has_names = visits.lines is not None or (visits.likely is not None and visits.likely.any())
    can_tell = has_names or np.ptp(rows.adulthood) == 2 or not np.isnan(rows.ages).all()
    suspects = np.unique(
        rows.people[np.concatenate([later[~is_told & can_tell], contrary, adrift])]
    )

    # Whoever is not weighed has a new chain wherever the order is in doubt.
    sizes = np.bincount(rows.people[known], minlength=rows.people.max() + 1)
    suspects = suspects[sizes[suspects] <= MOST_WEIGHED]
    breaks = (~is_told | np.isin(later, contrary)) & ~np.isin(rows.people[later], suspects)
    starts = np.isin(known, later[breaks]) | ~np.isin(known, later)
    chains, places = np.full(count, -1), np.argsort(order).astype(float)
    chains[known] = known[np.flatnonzero(starts)][np.cumsum(starts) - 1]
    unordered = list(zip(later[breaks].tolist(), earlier[breaks].tolist(), strict=True))
    slips, usualness = [], np.bincount(rows.visits)
    ends, is_remote = np.cumsum(sizes), {name: _remote(name, each) for name, each in years.items()}
    for person in suspects.tolist():
        own = known[ends[person] - sizes[person] : ends[person]]
        at = rows.visits[own]
        evidence = OwnVisits(
            {witness: each[own] for witness, each in years.items()},
            {witness: each[own] for witness, each in is_remote.items()},
            visits.firmly(at[:, None], at),
            visits.probably(at[:, None], at),
            rows.adulthood[own],
            usualness[at],
        )
        found = weigh(evidence, tolerance)
        places[own], chains[own] = places[own][found.ranks], own[found.chains]
        slips += [e._replace(row=int(own[e.row]), other=int(own[e.other])) for e in found.slips]
        is_open = ~found.before & ~found.before.T & (found.chains < found.chains[:, None])
        unordered += [
            (int(own[a]), int(own[is_open[a].argmax()])) for a in np.flatnonzero(found.chains)
        ]
    has_stand_in = stands_for >= 0
    for each in (places, chains):
        each[has_stand_in] = each[stands_for[has_stand_in]]
    misplaced = _out_of_place(rows, known) if visits.firm is None else []
    return Timelines(np.argsort(places, kind="stable"), chains, slips, unordered, misplaced)


def _remote(witness: Witness, years: Floats) -> Flags:
    """Beyond Tukey's fences, and a year more."""
    if witness == "visit" or np.isnan(years).all():
        return np.zeros(len(years), dtype=bool)
    low, high = np.nanpercentile(years, [25, 75])
    reach = 1.5 * (high - low) + 1
    return np.asarray((years < low - reach) | (years > high + reach))


def _first_order(rows: RowTimes, visits: VisitOrder, weighed: Flags) -> Integers:
    """By dates for a person who has them all, then ages, then visits, and a child's form first."""
    keys: list[Floats | Integers] = [rows.adulthood, visits.ranks[rows.visits]]
    for values in (rows.ages, rows.days):
        incomplete = np.bincount(rows.people, weighed & np.isnan(values)) > 0
        keys.append(np.where(incomplete[rows.people], 0, values))
    return np.lexsort((*keys, rows.people))


def _neighbours(rows: RowTimes, ordered: Integers) -> tuple[Integers, Integers]:
    """Each of these rows that its person has another after, and that other."""
    is_own = np.diff(rows.people[ordered]) == 0
    return ordered[:-1][is_own], ordered[1:][is_own]


def _contrary(rows: RowTimes, visits: VisitOrder, ordered: Integers) -> Integers:
    """The rows that some witness puts before the row that they follow."""
    found = []
    for clock in (rows.days, rows.ages):
        earlier, later = _neighbours(rows, ordered[~np.isnan(clock[ordered])])
        found.append(later[clock[later] < clock[earlier]])
    for step in range(1, MOST_WEIGHED if visits.firm is not None else 0):
        if not (is_own := rows.people[ordered[step:]] == rows.people[ordered[:-step]]).any():
            break
        earlier, later = ordered[:-step][is_own], ordered[step:][is_own]
        found.append(later[visits.firmly(rows.visits[later], rows.visits[earlier])])
    return np.concatenate(found)


def _drift(
    rows: RowTimes, years: dict[Witness, Floats], ordered: Integers
) -> tuple[Tolerance, Integers]:
    """Which witnesses keep in step for most people, and the rows at which they fall out of it."""
    ages = rows.ages[~np.isnan(rows.ages)]
    is_whole = np.count_nonzero(ages % 1 == 0) > len(ages) / 4
    tolerance = Tolerance(_WHOLE_YEARS if is_whole else _FINER_AGES, frozenset())
    compared, found = set[Pair](), [ordered[:0]]
    for pair in PAIRS:
        one, other = (years[each] for each in pair)
        earlier, later = _neighbours(rows, ordered[~np.isnan((one + other)[ordered])])
        steps, other_steps = one[later] - one[earlier], other[later] - other[earlier]
        moves = (other_steps != 0) | (pair[1] != "age")
        adrift = later[moves & (np.abs(steps - other_steps) > tolerance.allowed(pair, steps))]
        people, of_all = (len(np.unique(rows.people[each])) for each in (adrift, later[moves]))
        if people <= max(1, of_all / 2):
            compared.add(pair)
            found.append(adrift)
    return Tolerance(tolerance.age, frozenset(compared)), np.concatenate(found)


def _out_of_place(rows: RowTimes, known: Integers) -> list[tuple[int, int]]:
    """Where dates alone give the order, the file's rows are the only other witness."""
    dated = np.sort(known[~np.isnan(rows.days[known])])
    earlier, later = _neighbours(rows, dated)
    turned = rows.days[later] < rows.days[earlier]
    people, of_all = (len(np.unique(rows.people[each])) for each in (later[turned], later))
    if people > max(1, of_all / 10) or of_all - people < _FEWEST_IN_ORDER:
        return []
    pairs = list(zip(earlier[turned].tolist(), later[turned].tolist(), strict=True))
    return [*pairs, *((b, a) for a, b in pairs)]
