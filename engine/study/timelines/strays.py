"""Visit names and dates that stand alone in a study, even where nothing contradicts them."""

import re
from collections.abc import Iterator

import numpy as np

from engine.arrays import Flags, Integers
from engine.reading.ages import DAYS_IN
from engine.reading.names import name_words
from engine.study.timelines.visit_order import MOST_WEIGHED, RowTimes, VisitOrder

_FEWEST_PEOPLE = 5  # with a visit, before it is usual
_USUAL_SHARE = 0.7  # of the people
_SHORTEST_MISSPELT = 4  # letters
_FEWEST_DATES = 20
_FEWEST_DAYS_APART = 5  # of two visits


def lone_visits(rows: RowTimes, visits: VisitOrder, weighed: Integers) -> dict[int, int]:
    """Rows with a visit that nobody else has, each with a usual visit that its person lacks.

    Its name must put it between two of the person's shared visits, or say nothing of its time:
    someone has to be the first to reach a later visit. A misspelt name may stand for any.
    """
    if visits.firm is None or len(visits.ranks) > MOST_WEIGHED:
        return {}
    at, people = rows.visits[weighed], rows.people[weighed]
    counts = np.bincount(at, minlength=len(visits.ranks)) * ~visits.is_unplanned
    everyone = np.count_nonzero(np.bincount(people))
    usual = np.flatnonzero(counts >= max(_FEWEST_PEOPLE, _USUAL_SHARE * everyone))
    found = {}
    for row in weighed[counts[at] == 1].tolist():
        own, lone = at[people == rows.people[row]], rows.visits[row]
        shared, earlier, later = own[counts[own] > 1], visits.firm[:, lone], visits.firm[lone]
        is_between = earlier[shared].any() and later[shared].any()
        lacking = np.setdiff1d(usual, own)
        others = np.setdiff1d(np.flatnonzero(counts > 1), own).tolist()
        if meant := [e for e in others if _is_misspelt(visits.texts[lone], visits.texts[e])]:
            found[row] = meant[0]
        elif len(lacking) and (is_between or not (earlier | later).any()):
            found[row] = int(min(lacking, key=lambda each: _moves(visits, lone, each)[own].sum()))
    return found


def _is_misspelt(text: str, usual: str) -> bool:
    """One word differs, by a letter: "Yer 3" for "Year 3", but not "Year 4" or "Visit B"."""
    own, theirs = name_words(text), name_words(usual)
    differing = [(a, b) for a, b in zip(own, theirs, strict=False) if a != b]
    if len(own) != len(theirs) or len(differing) != 1:
        return False
    one, other = differing[0]
    if re.findall(r"\d+", text) != re.findall(r"\d+", usual) or len(other) < _SHORTEST_MISSPELT:
        return False
    return not _less_a_letter(one).isdisjoint(_less_a_letter(other))


def _less_a_letter(word: str) -> set[str]:
    return {word[:at] + word[at + 1 :] for at in range(len(word) + 1)}


def _moves(visits: VisitOrder, lone: int, usual: int) -> Flags:
    """The visits against which the two names do not give the same order."""
    assert visits.firm is not None
    moves: Flags = visits.firm[lone] != visits.firm[usual]
    moves |= visits.firm[:, lone] != visits.firm[:, usual]
    moves[lone] = False
    return moves


def rests_on_name(rows: RowTimes, visits: VisitOrder, row: int, own: Integers, usual: int) -> bool:
    """Whether the row would stand elsewhere among its person's `own`, were it the `usual` visit."""
    is_timed = (np.abs(rows.days[own] - rows.days[row]) > 0) | _differ_in_age(rows, row, own)
    return bool((_moves(visits, rows.visits[row], usual)[rows.visits[own]] & ~is_timed).any())


def rests_on_date(rows: RowTimes, visits: VisitOrder, row: int, own: Integers) -> bool:
    """Whether no name or age bears out the place that its date gives it among its person's."""
    others, days, at = own[own != row], rows.days, rows.visits
    is_told = _differ_in_age(rows, row, others)
    is_told |= visits.probably(at[row], at[others]) & ~(days[others] < days[row])
    is_told |= visits.probably(at[others], at[row]) & ~(days[others] > days[row])
    return not is_told.all()


def _differ_in_age(rows: RowTimes, row: int, others: Integers) -> Flags:
    return np.asarray(np.abs(rows.ages[others] - rows.ages[row]) > 0)


def copied_visits(
    rows: RowTimes, visits: VisitOrder, stands_for: Integers
) -> Iterator[tuple[int, int, int]]:
    """A row whose visit another row has on a far date; that row; and the visit that it may be.

    That is the visit before or after, if the person lacks it.
    """
    if visits.firm is None:
        return
    is_far = (stands_for >= 0) & (np.abs(rows.days - rows.days[stands_for]) > _FEWEST_DAYS_APART)
    is_far &= ~visits.is_unplanned[rows.visits]
    theirs = np.isin(rows.people, rows.people[is_far]) & (stands_for >= 0)
    held = set(zip(rows.people[theirs].tolist(), rows.visits[theirs].tolist(), strict=True))
    order = np.argsort(visits.ranks)
    before = [order[visits.firm[order, at]][-1:].tolist() for at in range(len(order))]
    after = [order[visits.firm[at, order]][:1].tolist() for at in range(len(order))]
    for row in np.flatnonzero(is_far).tolist():
        earlier, later = sorted((row, int(stands_for[row])), key=lambda each: rows.days[each])
        person, at = int(rows.people[row]), rows.visits[row]
        for one, other, beside in ((earlier, later, before[at]), (later, earlier, after[at])):
            yield from ((one, other, each) for each in beside if (person, each) not in held)


def remote_dates(rows: RowTimes, visits: VisitOrder, weighed: Integers) -> list[int]:
    """The first or last row by date, if over a year and the others' whole span lie between.

    Where names give the time of this visit and of another of its person's, they judge better.
    """
    dated = weighed[~np.isnan(rows.days[weighed])]
    if len(dated) < _FEWEST_DATES:
        return []
    ends = dated[np.argpartition(rows.days[dated], [0, 1, -2, -1])[[0, 1, -2, -1]]]
    before, span, after = np.diff(rows.days[ends])
    gaps = {int(ends[0]): before, int(ends[-1]): after}
    remote = (row for row, gap in gaps.items() if gap > max(span, DAYS_IN["year"]))
    timed = dated[~np.isnan(visits.days[rows.visits[dated]])]
    people = rows.people[timed]
    return [row for row in remote if row not in timed or np.sum(people == rows.people[row]) < 2]
