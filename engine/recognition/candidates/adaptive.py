"""Telling an adaptive test's answers from those of short forms, some of which were skipped."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from engine.answers.cells import cell_key, looks_like_missing_code, missing_keys
from engine.answers.identity import column_title
from engine.arrays import Flags
from engine.library.instruments import AdaptiveTest, Instrument
from engine.reading.table import Column
from engine.recognition.candidates.candidate import Candidate
from engine.recognition.evidence.gathering import Evidence
from engine.recognition.evidence.siblings import item_holders

Scale = tuple[str, str]  # a metric, and what stands around its items' IDs

_MOST_ANSWERED = 0.75  # of the items, in a test
_HIGHEST_CODE = 5
_SKIPPING_SETS = 5  # of answered items, all within one form
_USUAL_SHARE, _USUAL_COUNT = 0.1, 3  # of the rows that have one set, before it is a site's own form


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
            pools[scale] = _named_alike(evidence, columns)
    return pools


def form_with_same_columns(test: Candidate, sets: Sequence[Candidate]) -> Candidate | None:
    return next((e for e in sets if not _is_test(e) and {*e.present} == {*test.present}), None)


def tests_holding(evidence: Evidence, columns: Sequence[Column]) -> dict[str, bool]:
    """The tests that have all these columns as items, and whether one is in no short form."""
    holders = [evidence.once(item_holders).get(column, set()) for column in columns]
    forms = evidence.library.instruments.keys()
    shared = set.intersection(*holders) - forms if len(holders) > 1 else set()
    return dict.fromkeys(sorted(shared), any(map(forms.isdisjoint, holders)))


def items_beyond_bank(
    evidence: Evidence, test: AdaptiveTest, own: Sequence[Column]
) -> list[Column]:
    """Columns of answers that are named like the test's `own`, and are no item of its bank."""
    holders = evidence.once(item_holders)
    alike = (c for c in _named_alike(evidence, own) if test.id not in holders.get(c, ()))
    return [c for c in alike if evidence.values.cells(test.items[0], c).fit in ("codes", "words")]


def _is_test(candidate: Candidate) -> bool:
    return isinstance(candidate.source, AdaptiveTest)


def _by_scale(sets: Sequence[Candidate]) -> dict[Scale, list[Candidate]]:
    found = defaultdict(list)
    for each in sets:
        if isinstance(each.source, Instrument) and each.source.metric:
            found[each.source.metric, each.affix].append(each)
    return found


def _is_adaptive(evidence: Evidence, columns: Sequence[Column], sets: Sequence[Candidate]) -> bool:
    """People answered few of the items, in sets that are no fixed form's or no whole one."""
    answered = _answered(evidence, columns)
    patterns, counts = np.unique(answered[answered.any(axis=1)], axis=0, return_counts=True)
    is_few = patterns.mean(axis=1) <= _MOST_ANSWERED
    forms = (each.columns for each in sets if each.is_complete and not _is_test(each))
    printed = [np.array([column in form for column in columns]) for form in forms]
    usual = patterns[counts >= max(_USUAL_COUNT, _USUAL_SHARE * counts.sum())]
    is_other = np.ones(len(patterns), dtype=bool)
    for fixed in (*printed, *usual):
        is_other &= (patterns & ~fixed).any(axis=1)
    if is_other.sum() > 1 and is_few[is_other].mean() > 0.5:
        return True
    # Within one form's items, a test gives some to everyone and others to few. Skipping is even.
    whole = [*printed, *(e for e in usual if any((form <= e).all() for form in printed))]
    is_part = is_few & ~np.any([(patterns == each).all(axis=1) for each in whole], axis=0)
    given = answered.sum(axis=0)
    is_uneven = 2 * given.min() < given.max() and 2 * counts[is_part].sum() > counts.sum()
    return bool(is_uneven and is_part.sum() >= _SKIPPING_SETS)


def _answered(evidence: Evidence, columns: Sequence[Column]) -> Flags:
    """(sampled rows, columns). "NA" and -99 may stand for an item that was not given."""
    rows = np.unique(np.concatenate([evidence.values.rows(column) for column in columns]))

    def given(column: Column) -> Flags:
        absent, keys = missing_keys(column), map(cell_key, column.texts)
        is_none = [key in absent or looks_like_missing_code(key, _HIGHEST_CODE) for key in keys]
        return np.asarray(~np.array(is_none)[column.indices[rows]])

    return np.column_stack([given(column) for column in columns])


def _named_alike(evidence: Evidence, columns: Sequence[Column]) -> tuple[Column, ...]:
    stems = {_before_number(column) for column in columns}
    return tuple(each for each in evidence.columns if _before_number(each) in stems)


def _before_number(column: Column) -> str:
    found = re.match(r"\D+(?=\d)", column_title(column))
    return found[0] if found else column.name
