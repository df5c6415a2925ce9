"""Comparing our scores with those that the file already holds."""

from collections.abc import Iterator

import numpy as np

from engine.arithmetic.calculation import Calculation, comparable_scores
from engine.arithmetic.notes import Notes
from engine.planning.forms.file_scores import cell_sums
from engine.planning.measure_plan import MeasurePlan
from engine.problems import Place, Problem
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
    note = f"Differs from the file's own {scores.kind}{by}."
    row_problems.warn(
        "own_score_differs", far, scores.column, note, "Check the answers and their coding."
    )
    yield Problem(
        "own_scores_compared",
        f"Compared with the file's own {scores.kind}s on {compared:,} rows: {int(far.sum()):,} "
        f"differ{by}. The mean difference is {np.nanmean(differences):.2f}, and the largest "
        f"{np.nanmax(differences):.2f}.",
        Place(column=scores.column.name),
        "warning" if far.any() else "info",
    )
