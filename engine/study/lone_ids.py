"""An ID that stands at one visit alone, and may be another's with a slip of the finger."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from engine.arrays import Floats, Integers
from engine.study.roster import Roster

_MOST_LONE = 1_000  # more people with one visit are not compared with the others


def lone_ids(roster: Roster, births: Floats) -> Iterator[tuple[int, int]]:
    """The row of someone who came once, and a row of the returning person who it may be.

    Two characters of the ID are swapped, and the row fills a gap of the other's. Or one character
    differs, and they share the birth date but no day, which twins would. `births` is by row.
    """
    if roster.person is None or not roster.people_come_again:
        return
    rows = np.flatnonzero(roster.answered & roster.person.filled())
    counts = np.bincount(roster.people[rows], minlength=len(roster))
    is_lone = counts[roster.people[rows]] == 1
    if not 0 < is_lone.sum() <= min(_MOST_LONE, len(rows) / 2):
        return
    ids, others = roster.person, rows[~is_lone]
    firsts = others[np.unique(ids.indices[others], return_index=True)[1]]
    by_id = {ids.cell(row): row for row in firsts.tolist()}
    by_birth = defaultdict(list)
    for row in firsts[np.isin(births[firsts], births[rows[is_lone]])].tolist():
        by_birth[births[row]].append(row)
    for row in rows[is_lone].tolist():
        own = ids.cell(row)
        swaps = (own[:n] + own[n + 1] + own[n] + own[n + 2 :] for n in range(len(own) - 1))
        swapped = [by_id[each] for each in swaps if each in by_id]
        akin = (
            e for e in by_birth[births[row]] if e in swapped or _are_one_apart(own, ids.cell(e))
        )
        for other in dict.fromkeys((*akin, *swapped)):
            theirs = others[roster.people[others] == roster.people[other]]
            if _may_be_theirs(roster, births, row, theirs):
                yield row, other
                break


def _are_one_apart(one: str, other: str) -> bool:
    return len(one) == len(other) and sum(a != b for a, b in zip(one, other, strict=True)) == 1


def _may_be_theirs(roster: Roster, births: Floats, row: int, theirs: Integers) -> bool:
    on_its_day = roster.days[theirs] == roster.days[row]
    if not np.isnan(births[row] + births[theirs[0]]):
        return bool(births[row] == births[theirs[0]] and not on_its_day.any())
    ranks = roster.timepoint.indices
    if roster.is_dated or ranks[row] <= ranks[theirs].min():
        return False  # anyone may have come to the first visit only
    at_its_visit = ranks[theirs] == ranks[row]
    return bool(not at_its_visit.any() or (at_its_visit & on_its_day).any())
