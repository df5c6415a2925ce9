"""Telling an adaptive test's answers from those of short forms, some of which were skipped."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from engine.answers.identity import column_title
from engine.library.instruments import AdaptiveTest, Instrument
from engine.reading.table import Column
from engine.recognition.candidates.candidate import Candidate, span
from engine.recognition.evidence.gathering import Evidence

Scale = tuple[str, str]  # a metric, and what stands around its items' IDs

_PATTERNS = 5  # sets of answered items; two do where some items are in no short form
_MOST_ANSWERED = 0.75  # of the items, by the median person


def without_false_tests(evidence: Evidence, sets: Sequence[Candidate]) -> list[Candidate]:
    """Of sets of columns that have items' IDs, a bank's counts only if it was given adaptively."""
    scales = _by_scale(sets)
    false = {
        test
        for own in scales.values()
        for test in filter(_is_test, own)
        if not _is_adaptive(evidence, test.present, own)
    }
    return [each for each in sets if each not in false]


def pools_of(evidence: Evidence, sets: Sequence[Candidate]) -> dict[Scale, tuple[Column, ...]]:
    """The items of each adaptive test, with those that we know no form or bank of."""
    pools = {}
    for scale, own in _by_scale(sets).items():
        columns = [*dict.fromkeys(column for each in own for column in each.present)]
        if any(map(_is_test, own)) or _is_adaptive(evidence, columns, own):
            stems = {_before_number(column) for column in columns}
            pools[scale] = tuple(c for c in evidence.columns if _before_number(c) in stems)
    return pools


def reservations_of_test(
    evidence: Evidence, test: Candidate, sets: Sequence[Candidate], pool: Sequence[Column]
) -> Iterator[str]:
    assert isinstance(test.source, AdaptiveTest)
    alike = (e for e in sets if not _is_test(e) and {*e.present} == {*test.present})
    if form := next(alike, None):
        yield f"It could also be {form.source.name}, with many answers skipped."
    held = {column for each in sets if each.source is test.source for column in each.present}
    others = ((c, evidence.values.cells(test.source.items[0], c)) for c in pool if c not in held)
    if lacking := [column for column, cells in others if cells.fit in ("codes", "words")]:
        yield f"The bank lacks {span(lacking)}, so those answers would be left out."


def _is_test(candidate: Candidate) -> bool:
    return isinstance(candidate.source, AdaptiveTest)


def _by_scale(sets: Sequence[Candidate]) -> dict[Scale, list[Candidate]]:
    found = defaultdict(list)
    for each in sets:
        if isinstance(each.source, Instrument) and each.source.metric:
            found[each.source.metric, each.affix].append(each)
    return found


def _is_adaptive(evidence: Evidence, columns: Sequence[Column], sets: Sequence[Candidate]) -> bool:
    """People answered few of the items, and different ones, and mostly no whole short form."""
    rows = max(map(evidence.values.rows, columns), key=len)
    if not len(rows) or np.median(evidence.values.answered(columns, rows)) > _MOST_ANSWERED:
        return False
    answered = np.column_stack([column.filled()[rows] for column in columns])
    forms = [each for each in sets if not _is_test(each)]
    is_whole = np.zeros(len(rows), dtype=bool)
    for form in (each for each in forms if each.is_complete):
        is_whole |= (answered == [column in form.columns for column in columns]).all(axis=1)
    is_within = {column for each in forms for column in each.present}.issuperset(columns)
    patterns = len(np.unique(answered, axis=0))
    return bool(is_whole.mean() <= 0.5) and patterns >= (_PATTERNS if is_within else 2)


def _before_number(column: Column) -> str:
    found = re.match(r"\D+(?=\d)", column_title(column))
    return found[0] if found else column.name
