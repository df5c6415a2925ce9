"""The order in time of a study's visits. The sign of every change rests on it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations

import numpy as np

from engine.arrays import Floats, Integers
from engine.reading.table import Column
from engine.recognition.evidence.vocabulary import VISIT_UNITS, VISITS, listed
from engine.recognition.visit_words import without_arm

# More visits than these are dates or counters, and are not weighed in pairs.
_MOST_WEIGHED = 80
_NUMBER = r"((?:(?<![^\W_])-)?\d+(?:\.\d+)?)"
_DAYS = {
    word: days
    for unit, days in {"day": 1, "week": 7, "month": 30.4375, "year": 365.25}.items()
    for word in listed(VISIT_UNITS[unit])
}
_STAGES = {
    word: stage
    for stage, names in enumerate(
        (
            ("screening",),
            ("baseline", "pre", "preop", "intake", "admission", "enrollment"),
            ("mid",),
            ("post", "postop", "discharge"),
            ("follow-up", "retest", "final", "exit"),
        )
    )
    for name in names
    for word in listed(VISITS[name])
}
_LAST_START = _STAGES["baseline"]
_BEFORE = frozenset(("pre", "preop", "before", "prior"))
_FILLERS = frozenset(("visit", "event", "assessment", "test", "op"))


@dataclass(frozen=True)
class _Name:
    """What a visit's name says of its time."""

    shape: tuple[str, ...]  # the text around its numbers
    numbers: tuple[float, ...]
    days: float | None  # "6 months", "week 2"; negative for "2 weeks before"
    stage: int | None
    others: frozenset[str]  # such as "adult": "adult baseline" may follow "child 12 months"

    def precedes(self, other: "_Name") -> bool:
        if self.days is not None and other.days is not None and self.days != other.days:
            is_after_start = self.days < 0 < other.days
            is_alike = self.others == other.others and (is_after_start or self.stage == other.stage)
            return is_alike and self.days < other.days
        if self.shape == other.shape:
            return self.numbers < other.numbers
        if self.stage is None or self.days is not None or not self.others <= other.others:
            return False
        if other.days is None and other.stage is not None:
            return self.stage < other.stage
        time = sum(other.numbers[:1]) if other.days is None else other.days
        return self.stage <= _LAST_START and time > 0


def visit_ranks(
    visit: Column, people: Integers, clocks: Sequence[Floats], hints: Sequence[Floats] = ()
) -> Integers:
    """The rank of each of `visit.texts`. `people`, each clock and each hint are (rows,).

    One visit goes before another by most people's clocks, such as their ages; or else by the two
    names; or else by most people's hints, and last by the order of their rows. Weaker evidence
    never overturns what follows from stronger.
    """
    names = [_read(text) for text in visit.texts]
    listing = _by_shape(names, visit.indices)
    if not 1 < len(names) <= _MOST_WEIGHED:
        return np.argsort(listing)
    claims = [pair for clock in clocks for pair in _votes(visit, people, clock)]
    claims += [(a, b) for a, b in permutations(listing, 2) if names[a].precedes(names[b])]
    for hint in (*hints, np.arange(len(people), dtype=float)):
        claims += _votes(visit, people, hint)
    not_after = np.eye(len(names), dtype=bool)
    for a, b in (*claims, *combinations(listing, 2)):
        if not (not_after[a, b] or not_after[b, a]):
            not_after |= np.outer(not_after[:, a], not_after[b])
    return np.asarray(not_after.sum(axis=0) - 1)


def _votes(visit: Column, people: Integers, clock: Floats) -> Iterator[tuple[int, int]]:
    """Pairs of visits that more people have in this order than in the other, the clearest first."""
    rows = np.flatnonzero(~np.isnan(clock))
    rows = rows[np.lexsort((clock[rows], people[rows]))]
    follows = (np.diff(people[rows]) == 0) & (np.diff(clock[rows]) > 0)
    visits, count = visit.indices[rows].astype(np.int64), len(visit.texts)
    pairs = (visits[:-1] * count + visits[1:])[follows]
    votes = np.bincount(pairs, minlength=count**2).reshape(count, count)
    margins = (votes - votes.T).ravel()
    for pair in np.argsort(-margins, kind="stable")[: np.count_nonzero(margins > 0)].tolist():
        yield divmod(pair, count)


def _by_shape(names: Sequence[_Name], indices: Integers) -> list[int]:
    """As the file first has them, and by their numbers where only those differ."""
    first = np.unique(indices, return_index=True)[1]
    shapes: dict[tuple[str, ...], int] = {}
    for at in np.argsort(first).tolist():
        shapes.setdefault(names[at].shape, len(shapes))
    return sorted(range(len(names)), key=lambda at: (shapes[names[at].shape], names[at].numbers))


def _read(text: str) -> _Name:
    text = re.sub(r"follow[\W_]up", "followup", without_arm(text).casefold())
    pieces = re.split(_NUMBER, text)
    tokens = [a or b for a, b in re.findall(rf"{_NUMBER}|([^\W\d_]+)", text)]
    counts = [float(each) for each in tokens if re.fullmatch(_NUMBER, each)]
    words = [each for each in tokens if not re.fullmatch(_NUMBER, each)]
    units = [_DAYS[each] for each in words if each in _DAYS]
    days = None
    if units and len(units) == len(counts):
        days = float(np.dot(units, counts)) * (1 if _BEFORE.isdisjoint(words) else -1)
    return _Name(
        tuple(pieces[::2]),
        tuple(map(float, pieces[1::2])),
        days,
        max((_STAGES[each] for each in words if each in _STAGES), default=None),
        frozenset(words).difference(_DAYS, _STAGES, _FILLERS, _BEFORE),
    )
