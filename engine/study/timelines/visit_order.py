"""The order of the visits that people share, by their names, clocks and rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Integers
from engine.recognition.roles.visit_names import VisitName
from engine.study.timelines.relations import extended, ranks_within

# More visits than these are dates or counters, and are not weighed in pairs.
MOST_WEIGHED = 80
_ENOUGH_IN_ANY_FILE = 8  # people whose rows agree; fewer may do so by chance in a shuffled file


@dataclass(frozen=True, eq=False)
class NamedVisits:
    """Each sequence has one entry for each visit."""

    texts: Sequence[str]
    names: Sequence[Sequence[VisitName]]  # what each of the visit's columns says
    counts: Sequence[float]  # of a repeating form's instance; 0 without one
    arms: Sequence[str]  # where people pass through several, names order only those of one arm

    def precedence(self, *, plainly: bool = False) -> Flags:
        """[a, b]: whether the names put visit a before visit b."""
        visits = range(len(self.texts))
        return np.array([[self._precedes(a, b, plainly) for b in visits] for a in visits])

    def _precedes(self, a: int, b: int, plainly: bool) -> bool:
        """By each column in which they differ, or by one that alone names every visit."""
        if self.arms[a] != self.arms[b]:
            return False
        pairs = list(zip(self.names[a], self.names[b], strict=True))
        differing = [(x, y) for x, y in pairs if x.key != y.key]
        if not differing:
            return self.counts[a] < self.counts[b]
        if any(y.precedes(x) for x, y in differing):
            return False
        says = [
            x.key != y.key and (x.plainly_precedes if plainly else x.precedes)(y) for x, y in pairs
        ]
        return sum(says) == len(differing) or any(says[at] for at in self._whole_columns)

    @cached_property
    def _whole_columns(self) -> list[int]:
        visits = {tuple(name.key for name in each) for each in self.names}
        return [
            at for at, keys in enumerate(zip(*visits, strict=True)) if len({*keys}) == len(visits)
        ]

    @cached_property
    def events(self) -> Integers:
        """A number that is equal for visits which differ only in their instances."""
        numbers: dict[object, int] = {}
        keys = (tuple(name.key for name in each) for each in self.names)
        return np.array([numbers.setdefault(key, len(numbers)) for key in keys])

    @cached_property
    def is_unplanned(self) -> Flags:
        return np.array([any(name.is_unplanned for name in each) for each in self.names])

    @cached_property
    def days(self) -> Floats:
        """From the start, by a planned visit's name; NaN where it gives no duration."""
        given = ([name.days_from_start for name in each] for each in self.names)
        days = [next((day for day in each if day is not None), np.nan) for each in given]
        is_told = ~self.is_unplanned & (np.array(self.counts) <= 1) & (len({*self.arms}) < 2)
        return np.where(is_told, days, np.nan)


@dataclass(frozen=True, eq=False)
class VisitOrder:
    """Each array has one entry for each visit, or for each pair."""

    ranks: Integers  # a whole order, for listing; where nothing is known, as in the file
    days: Floats  # as `NamedVisits.days`
    is_unplanned: Flags
    events: Integers  # as `NamedVisits.events`
    firm: Flags | None = None  # a cell that says otherwise is a slip
    likely: Flags | None = None  # it holds for someone whose dates and ages do not tell
    is_among: Flags | None = None  # an event's other forms, and its instances
    lines: Integers | None = None  # in place of both: visits on one line go by their ranks
    texts: Sequence[str] = ()  # of visits that are weighed in pairs
    rests_on_rows: bool = False
    is_alphabetical: bool = False  # so those rows may only have been sorted by name
    # Two visits in the order of their names, which most people's dates or all rows run against.
    against_dates: tuple[int, int] | None = None
    against_rows: tuple[int, int] | None = None

    def firmly(self, earlier: Integers, later: Integers) -> Flags:
        return _of_pairs(self.firm, earlier, later)

    def only_by_custom(self, earlier: Integers, later: Integers) -> Flags:
        return _of_pairs(self.is_among, earlier, later)

    def probably(self, earlier: Integers, later: Integers) -> Flags:
        if self.lines is not None:
            is_earlier = self.ranks[earlier] < self.ranks[later]
            return np.asarray(is_earlier & (self.lines[earlier] == self.lines[later]))
        return self.firmly(earlier, later) if self.likely is None else self.likely[earlier, later]


def _of_pairs(relation: Flags | None, earlier: Integers, later: Integers) -> Flags:
    if relation is None:
        return np.zeros(np.broadcast(earlier, later).shape, dtype=bool)
    return np.asarray(relation[earlier, later])


@dataclass(frozen=True, eq=False)
class RowTimes:
    """What each of a study's rows says of its time. Every array is (rows,)."""

    people: Integers
    visits: Integers
    days: Floats
    ages: Floats  # in years
    adulthood: Floats  # -1 with a child's forms, 1 with an adult's, and 0 with both or neither


def dated_order(days: Floats) -> VisitOrder:
    """For visits that are nothing but their dates."""
    ranks = np.argsort(np.argsort(days, kind="stable"))
    return VisitOrder(ranks, np.full(len(days), np.nan), np.zeros(len(days), dtype=bool), ranks)


def visit_order(
    named: NamedVisits, rows: RowTimes, *, side_by_side: bool, dates_are_sure: bool
) -> VisitOrder:
    """By what most people's clocks say, then the names, a child's form first, and the file's rows.

    Weaker evidence never overturns what follows from stronger. Dates that are not sure to be the
    visits' own, such as those of data entry, are weaker than plain names.
    """
    count = len(named.texts)
    lines, listing = _lines(named, rows.visits)
    if not 1 < count <= MOST_WEIGHED:
        return VisitOrder(listing, named.days, named.is_unplanned, named.events, lines=lines)
    by_name, plain = named.precedence(), named.precedence(plainly=True)
    planned = ~named.is_unplanned & np.array([bool(each) or side_by_side for each in named.texts])
    is_fixed = planned & (np.array(named.counts) <= 1) & _are_shared(rows, count)
    # An event's other forms may come at any time among its instances: the names only break ties.
    is_among = (named.events[:, None] == named.events) & (np.outer(named.counts, named.counts) == 0)
    shared, fixed = np.outer(planned, planned), np.outer(is_fixed, is_fixed) & ~is_among

    clocks = np.where(plain.T & fixed & (not dates_are_sure), 0, _clock_votes(rows, count))
    # A few people's slips do not outvote a plain name, but do outvote a custom.
    outvoted = by_name & ~is_among & (clocks.T >= 2) & (clocks.T * np.where(plain, 1, 3) > clocks)
    by_name &= ~outvoted
    is_clear = (clocks >= 3 * clocks.T) & (np.maximum(1, clocks / 10) >= clocks.T) & (clocks > 0)
    firm = extended(np.zeros_like(fixed), is_clear & (clocks >= 3) & fixed, clocks)
    firm = extended(firm, by_name & fixed)
    likely = extended(extended(firm, by_name), is_clear & shared, clocks)
    forms = _votes(rows, np.where(rows.adulthood, rows.adulthood, np.nan), count)
    likely = extended(likely, (forms > 0) & (forms.T == 0) & shared, forms)

    file = _file_order(rows, named.texts, firm & plain, side_by_side)
    unclocked = file.agreed & shared & (clocks + clocks.T == 0)
    by_rows = unclocked & ~likely & ~likely.T
    likely = extended(likely, by_rows, file.votes)
    listed = likely
    for votes in (clocks, file.votes):
        listed = extended(listed, votes > votes.T, votes - votes.T)
    is_telling = (unclocked & plain).any() and not (file.is_alphabetical or side_by_side)
    return VisitOrder(
        ranks_within(listed, listing),
        named.days,
        named.is_unplanned,
        named.events,
        firm,
        likely,
        is_among,
        texts=named.texts,
        rests_on_rows=bool(by_rows.any()),
        is_alphabetical=file.is_alphabetical,
        against_dates=_first_pair(outvoted & plain & fixed),
        against_rows=_first_pair(by_name & unclocked.T & is_telling),
    )


def _clock_votes(rows: RowTimes, count: int) -> Integers:
    """Someone's second row of one visit has no vote."""
    keys, first = (
        rows.people.astype(np.int64) * count + rows.visits,
        np.full(len(rows.people), np.nan),
    )
    first[np.unique(keys, return_index=True)[1]] = 0
    dates, ages = _votes(rows, rows.days + first, count), _votes(rows, rows.ages + first, count)
    return np.where((dates == dates.T) & (ages != ages.T), ages, dates)


class _RowVotes(NamedTuple):
    votes: Integers
    agreed: Flags  # nearly everyone has these pairs so, in rows that may go by time
    is_alphabetical: bool


def _file_order(
    rows: RowTimes, names: Sequence[str], known: Flags, side_by_side: bool
) -> _RowVotes:
    """Rows that run against a `known` order are sorted by something other than time."""
    count = len(names)
    votes = _votes(rows, np.arange(len(rows.people), dtype=float), count)
    least = 1 if side_by_side else 2 if _is_sorted(rows, count) else _ENOUGH_IN_ANY_FILE
    agreed = (votes >= least) & (votes >= 10 * votes.T)
    alphabet = np.argsort(sorted(range(count), key=lambda at: names[at].casefold()))
    is_alphabetical = not (side_by_side or (agreed & (alphabet[:, None] > alphabet)).any())
    return _RowVotes(votes, agreed & ~(known & (votes < votes.T)).any(), is_alphabetical)


def _first_pair(pairs: Flags) -> tuple[int, int] | None:
    return next(((a, b) for a, b in np.argwhere(pairs).tolist()), None)


def _votes(rows: RowTimes, clock: Floats, count: int) -> Integers:
    """[a, b]: how often someone has visit a before visit b by this clock."""
    known = np.flatnonzero(~np.isnan(clock))
    known = known[np.lexsort((clock[known], rows.people[known]))]
    people, times, visits = rows.people[known], clock[known], rows.visits[known].astype(np.int64)
    votes = np.zeros(count**2, dtype=np.int64)
    for step in range(1, count + 1):
        if not (is_own := people[step:] == people[:-step]).any():
            break
        pairs = (visits[:-step] * count + visits[step:])[is_own & (times[step:] > times[:-step])]
        votes += np.bincount(pairs, minlength=count**2)
    return np.asarray(votes.reshape(count, count) * ~np.eye(count, dtype=bool))


def _are_shared(rows: RowTimes, count: int) -> bool:
    """Study days and encounter numbers are each person's own."""
    return len(rows.visits) >= 1.5 * count or len(np.unique(rows.people)) < 3


def _is_sorted(rows: RowTimes, count: int) -> bool:
    """By person or by visit."""
    return go_by_person(rows.people) or bool(np.count_nonzero(np.diff(rows.visits)) <= count)


def go_by_person(people: Integers) -> bool:
    """Whether each person's rows stand together, but for a row or two that came late."""
    return bool(np.count_nonzero(np.diff(people)) <= 1.2 * np.count_nonzero(np.bincount(people)))


def _lines(named: NamedVisits, visits: Integers) -> tuple[Integers, Integers]:
    """Names that differ only in their numbers or durations share a line; and the visits' ranks."""
    shapes: dict[object, int] = {}
    keys: list[tuple[int, object]] = [(0, ())] * len(named.texts)
    for at in np.argsort(np.unique(visits, return_index=True)[1]).tolist():
        names, day = named.names[at], named.days[at]
        is_timed = not np.isnan(day) and not any(each.others for each in names)
        shape = "days" if is_timed else (named.arms[at], *(each.shape for each in names))
        numbers = [(day,)] if is_timed else [each.numbers for each in names]
        keys[at] = (shapes.setdefault(shape, len(shapes)), (*numbers, (named.counts[at],)))
    ranks = np.argsort(sorted(range(len(keys)), key=keys.__getitem__))
    return np.array([line for line, _ in keys]), ranks
