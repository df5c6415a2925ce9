"""One person's visits, where their names, dates and ages do not all agree."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Integers
from engine.study.timelines.relations import extended, longest_chains, ranks_within

Witness = Literal["visit", "date", "age"]
Pair = tuple[Witness, Witness]

WITNESSES: tuple[Witness, ...] = ("visit", "date", "age")
PAIRS: tuple[Pair, ...] = tuple(combinations(WITNESSES, 2))
AGE_ROUNDING = 1.1  # years by which rounding and a late visit can move a whole age
_LATEST_VISIT = 0.82  # years off its name; a visit may be months late, but not a mistyped year
_LATE_SHARE = 0.25  # of the time between two visits, where that is more


class Slip(NamedTuple):
    """A cell that contradicts the rest: here, the `against` cell of this row or of `other`."""

    row: int
    witness: Witness
    other: int
    against: Witness


@dataclass(frozen=True)
class Tolerance:
    """How far the years between two visits may differ by two witnesses."""

    age: float  # what rounding the ages allows for
    compared: frozenset[Pair]  # those that agree for most people

    def allowed(self, pair: Pair, between: Floats) -> Floats:
        """`between` is the years between the visits by the first witness."""
        late = np.maximum(_LATEST_VISIT, _LATE_SHARE * np.abs(between))
        return np.asarray(late * ("visit" in pair) + self.age * ("age" in pair))


@dataclass(frozen=True, eq=False)
class OwnVisits:
    """Arrays of (visits,) or (visits, visits), in a first order of time."""

    years: Mapping[Witness, Floats]  # each from its own start; NaN where unknown
    is_odd: Mapping[Witness, Flags]  # it lies far from everyone else's, or out of the rows' order
    firm: Flags  # by the visits' names and other people's order
    likely: Flags
    is_weak: Flags  # of the likely pairs, those that only break ties
    adulthood: Floats
    usualness: Integers  # how many people have each visit


class Weighed(NamedTuple):
    ranks: Integers
    chains: Integers  # visits of one chain are in a known order; 0 is the longest
    before: Flags
    slips: list[Slip]  # by the visits' places


def weigh(own: OwnVisits, tolerance: Tolerance) -> Weighed:
    """The cells that are in the most contradictions are set aside, and the rest give the order."""
    gaps = {witness: years - years[:, None] for witness, years in own.years.items()}
    says: dict[Witness, Flags] = {
        "visit": own.firm,
        "date": gaps["date"] > 0,
        "age": gaps["age"] > 0,
    }
    slips = _slips(
        {pair: _contradictions(pair, says, gaps, tolerance) for pair in PAIRS}, _odd_cells(own)
    )

    def trusted(witness: Witness, claims: Flags) -> Flags:
        kept = ~np.isin(np.arange(len(claims)), [e.row for e in slips if e.witness == witness])
        return claims & np.outer(kept, kept)

    voices = np.sum([says[each] for each in WITNESSES], axis=0)
    grown_up = (own.adulthood[:, None] < 0) & (own.adulthood > 0) & (gaps["date"] != 0)
    before = np.zeros_like(own.firm)
    for claims in (
        *(trusted(each, says[each]) for each in WITNESSES),
        (voices > 1) & (voices.T == 0),
        trusted("visit", own.likely & ~own.is_weak),
        trusted("visit", own.likely),
        grown_up,
    ):
        before = extended(before, claims)
    ranks = ranks_within(before, np.arange(len(before)))
    return Weighed(ranks, longest_chains(before, ranks, own.usualness), before, slips)


def _odd_cells(own: OwnVisits) -> dict[Witness, Flags]:
    """Also a date or age that lies further from the person's others than all their visits span."""
    odd, dates, ages = dict(own.is_odd), own.years["date"], own.years["age"]
    if np.count_nonzero(~np.isnan(dates + ages)) > 2:
        odd["date"] = odd["date"] | (np.abs(dates - np.nanmedian(dates)) > _span(ages))
        odd["age"] = odd["age"] | (np.abs(ages - np.nanmedian(ages)) > _span(dates))
    return odd


def _span(years: Floats) -> float:
    """Whole ages may be a year off at each end."""
    return float(np.nanmax(years) - np.nanmin(years)) + 2


def _contradictions(
    pair: Pair, says: Mapping[Witness, Flags], gaps: Mapping[Witness, Floats], tolerance: Tolerance
) -> Flags:
    """The pairs of visits that two witnesses have in opposite orders, or unequally far apart."""
    one, other = pair
    found = says[one] & says[other].T
    if pair in tolerance.compared:
        is_far = np.abs(gaps[one] - gaps[other]) > tolerance.allowed(pair, gaps[one])
        # An age that stays the same is the age at entry.
        found |= is_far & ((gaps[other] != 0) | (other != "age"))
    return np.asarray(found | found.T)


def _slips(contradictions: dict[Pair, Flags], is_odd: Mapping[Witness, Flags]) -> list[Slip]:
    """Of equally suspect cells, an odd one is blamed first, and a visit's name last."""
    slips: list[Slip] = []
    while any(each.any() for each in contradictions.values()):
        counts = np.array(
            [
                sum(found.sum(axis=1) for pair, found in contradictions.items() if each in pair)
                for each in WITNESSES
            ]
        )
        worst = counts == counts.max()
        odd = worst & [is_odd[each] for each in WITNESSES]
        worst = odd if odd.any() else worst
        worst[0] &= not worst[1:].any()
        cells = [(WITNESSES[kind], row) for kind, row in np.argwhere(worst).tolist()]
        slips += [_explained(witness, row, contradictions) for witness, row in cells]
        for witness, row in cells:
            for found in (each for pair, each in contradictions.items() if witness in pair):
                found[row], found[:, row] = False, False
    return slips


def _explained(witness: Witness, row: int, contradictions: Mapping[Pair, Flags]) -> Slip:
    """By the nearest visit that it contradicts."""
    pair = next(p for p, found in contradictions.items() if witness in p and found[row].any())
    others = np.flatnonzero(contradictions[pair][row])
    against = pair[0] if pair[1] == witness else pair[1]
    return Slip(row, witness, int(others[np.abs(others - row).argmin()]), against)
