"""Comparing our scores with those that the file already holds."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.arithmetic.calculation import Calculation, comparable_scores
from engine.arithmetic.notes import Notes
from engine.planning.forms.file_scores import cell_sums
from engine.planning.measure_plan import MeasurePlan
from engine.problems import Place, Problem
from engine.scoring import messages
from engine.scoring.row_checks import RowProblems


def compare_with_file(
    measure: MeasurePlan, outcome: Calculation, notes: Notes, row_problems: RowProblems
) -> Iterator[Problem]:
    if (scores := measure.file_scores) is None:
        return
    if scores.adds_cells:
        ours = cell_sums(measure.items, np.ones(len(outcome.raw), dtype=bool))
    else:
        ours = outcome.raw if scores.kind == "total" else comparable_scores(measure.route, outcome)
    differences = np.abs(ours - scores.values.by_row())
    compared = int((~np.isnan(differences)).sum())
    if not compared:
        return
    far = differences > scores.tolerance
    by = f" by more than {scores.tolerance:g} points" if scores.kind == "T-score" else ""
    row_problems.warn(messages.OWN_SCORE_DIFFERS(kind=scores.kind, by=by), far, scores.column)
    problem = messages.OWN_SCORES_COMPARED(
        Place(column=scores.column.name),
        kind=scores.kind,
        rows=compared,
        far=int(far.sum()),
        by=by,
        mean=np.nanmean(differences),
        largest=np.nanmax(differences),
    )
    yield replace(problem, severity="warning") if far.any() else problem
