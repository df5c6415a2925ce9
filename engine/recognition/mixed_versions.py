"""Two versions of a form in the same columns, as where each site has kept its own."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.library.instruments import Instrument
from engine.reading.table import Column
from engine.recognition.candidates.candidate import Candidate, span
from engine.recognition.evidence.gathering import Evidence
from engine.recognition.evidence.people import row_versions, sites, version_column
from engine.recognition.evidence.values import numbers_in
from engine.recognition.weighing import WeighedCandidate

# Rows from which on it tells something that nobody gives the lowest code.
_SOME_ROWS = 8

# From some rows' numbers (people by columns) and the two versions, the lower-coded first.
Judge = Callable[[Floats, Instrument, Instrument], Instrument | None]


def by_version(evidence: Evidence, reading: WeighedCandidate) -> list[WeighedCandidate]:
    """One reading for each version's rows, if a column tells them apart; or else the reading."""
    versions = _versions(evidence, reading)
    if len(versions) != 2:
        return [reading]
    low, high = sorted(versions, key=lambda each: each.items[0].codes[0])
    for by, groups in _groups(evidence, reading.candidate, low, high):
        if set(groups.values()) == {low, high}:
            return [
                _of_rows(reading, candidate, by, tuple(t for t in groups if groups[t] is form))
                for form, candidate in versions.items()
            ]
    return [reading]


def _versions(evidence: Evidence, reading: WeighedCandidate) -> dict[Instrument, Candidate]:
    """The versions that these columns could be, one for each way of coding."""
    own, source = reading.candidate, reading.candidate.source
    if not isinstance(source, Instrument) or not source.items or own.only_rows:
        return {}
    family = evidence.library.versions(source)
    if own.kind == "totals":
        candidates = [own, *(replace(own, source=each) for each in family)]
    else:
        rivals = (each.candidate for each in reading.rivals)
        candidates = [own, *(each for each in rivals if set(each.columns) == set(own.columns))]
    found: dict[float, tuple[Instrument, Candidate]] = {}
    for each in candidates:
        form = each.source
        if isinstance(form, Instrument) and form in family and len(form.items) == len(source.items):
            found.setdefault(form.items[0].codes[0], (form, each))
    return dict(found.values())


def _groups(
    evidence: Evidence, candidate: Candidate, low: Instrument, high: Instrument
) -> Iterator[tuple[Column, dict[str, Instrument | None]]]:
    """For each column that might tell the versions apart, the version of each of its groups."""
    columns, is_total = candidate.present, candidate.kind == "totals"
    if named := evidence.once(version_column):
        forms = {each.version[:1]: each for each in (low, high)}
        said = row_versions(evidence, columns[0])
        yield named, {text: forms.get(version) for text, version in said.items()}
    # Totals at one visit or in one arm may all be high because people are ill.
    groups = evidence.once(sites, not is_total)
    judge: Judge = _by_totals if is_total else _by_codes
    rows = max((evidence.values.rows(column) for column in columns), key=len)
    for by in groups:
        numbers, at = np.column_stack([numbers_in(c, rows) for c in columns]), by.indices[rows]
        yield by, {by.texts[n]: judge(numbers[at == n], low, high) for n in np.unique(at).tolist()}


def _by_codes(codes: Floats, low: Instrument, high: Instrument) -> Instrument | None:
    bottom, top = low.items[0].codes[0], high.items[0].codes[-1]
    if (codes == bottom).any():
        # Rows of nothing but 0 may be a form that was not given.
        is_used = ((codes == bottom).any(axis=1) & (codes > bottom).any(axis=1)).any()
        return low if is_used and not (codes == top).any() else None
    counts = [(codes == code).sum() for code in high.items[0].codes]
    is_floor = len(codes) >= _SOME_ROWS and 0 < counts[0] == max(counts)
    return high if counts[-1] or is_floor else None


def _by_totals(totals: Floats, low: Instrument, high: Instrument) -> Instrument | None:
    (bottom, low_top), (high_bottom, top) = low.raw_range or (0, 0), high.raw_range or (0, 0)
    totals = totals[(totals >= bottom) & (totals <= top)]
    is_high = (totals > low_top).any()
    if (totals < high_bottom).any():
        return None if is_high else low
    return high if is_high or totals.size >= _SOME_ROWS else None


def _of_rows(
    reading: WeighedCandidate, candidate: Candidate, by: Column, texts: tuple[str, ...]
) -> WeighedCandidate:
    reservation = (
        f"By {span([by])}, some rows seem to be of this version and the rest of the other, which "
        "has other codes. Check which version each group used."
    )
    candidate = replace(candidate, only_rows=(by, texts))
    return WeighedCandidate(
        candidate, reading.basis, reservations=[*candidate.reservations, reservation]
    )
