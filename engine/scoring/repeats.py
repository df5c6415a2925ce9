"""Rows that hold the same form for the same person and visit."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Integers
from engine.options.converting import ConvertOptions
from engine.planning.plan import Plan
from engine.problems import Problem
from engine.reading.table import Column
from engine.remedies import use
from engine.scoring import messages
from engine.scoring.row_checks import RowProblems

_NOTE = "Another row has the same ID and visit."


class Repeats(NamedTuple):
    """Each is (file rows,)."""

    held: Flags  # their scores enter no change or mean
    extra: Flags  # all but one row of each visit


def check_repeats(
    plan: Plan, source: Column | None, given: Flags, score: Floats, problems: RowProblems
) -> Repeats:
    """Equal results count once. Of different ones none counts, unless the user has chosen one."""
    person, (numbers, are_unnamed) = plan.roles.person, plan.roles.occasions
    held, extra = np.zeros((2, len(given)), dtype=bool)
    if person is None or len(person.texts) == len(given):
        return Repeats(held, extra)
    given = given & person.filled() & ~plan.table.nobodys_rows
    if are_unnamed:
        problems.warn(messages.DUPLICATE_KEY(), _sharing(person.indices, given), person)
        return Repeats(held, extra)
    rows = np.flatnonzero(_sharing(numbers, given))
    is_chosen = np.isin(plan.table.row_numbers, plan.recipe.chosen_rows)
    rows = rows[np.lexsort((np.isnan(score[rows]), ~is_chosen[rows], numbers[rows]))]
    _, starts, visit = np.unique(numbers[rows], return_index=True, return_inverse=True)
    first, is_first = rows[starts][visit], rows == rows[starts][visit]
    differs = (np.abs(score[rows] - score[first]) > 1e-9).astype(bool)
    is_settled = (np.bincount(visit, is_chosen[rows]) == 1)[visit]
    is_open = (np.bincount(visit, differs) > 0)[visit] & ~is_settled
    extra[rows], held[rows] = ~is_first, ~is_first | is_open
    # The row that each one's message names: the first, and for that one a row that differs.
    rival = rows[starts + 1]
    rival[visit[differs]] = rows[differs]
    other = np.zeros(len(given), dtype=np.int64)
    other[rows] = np.where(is_first, rival[visit], first)

    def flags(chosen: Flags) -> Flags:
        return np.isin(np.arange(len(given)), rows[chosen])

    def number(row: int) -> int:
        return int(plan.table.row_numbers[row])

    def conflict(row: int) -> Problem:
        theirs, own = (f"{score[each]:.4g}" for each in (other[row], row))
        choice = use(ConvertOptions.use_rows, str(number(row)), "ROW")
        return messages.RESULTS_DIFFER(
            remedy=choice, row=number(other[row]), theirs=theirs, own=own
        )

    is_scored = ~np.isnan(score[rows])
    note = f"{_NOTE} Their results differ, and enter no change or mean."
    problems.warn_each(flags(is_open & is_scored), source or person, note, conflict)
    problems.warn_each(
        flags(~is_settled & ~(is_open & is_scored)),
        person,
        _NOTE,
        lambda row: messages.COUNTS_ONCE(row=number(other[row])),
    )
    problems.warn_each(
        flags(is_settled & ~is_first),
        person,
        f"{_NOTE} That one was chosen, so this one enters no change or mean.",
        lambda row: messages.OTHER_CHOSEN(row=number(other[row])),
    )
    return Repeats(held, extra)


def _sharing(numbers: Integers, among: Flags) -> Flags:
    return among & (np.bincount(numbers, among)[numbers] > 1)
