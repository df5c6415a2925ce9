"""Choosing one score where several forms end on one metric."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.arithmetic.columns import NUMBER_COLUMNS, TEXT_COLUMNS
from engine.arithmetic.scores import Scores
from engine.arrays import Flags, Integers
from engine.library.routes import Route
from engine.reading.coded_columns import chosen_column, coded_column, joined_column
from engine.scoring.results import Followed, MeasureResult
from engine.scoring.summary import summarise


def precedence(route: Route) -> tuple[int, ...]:
    """Lowest first: a measured score, then the links in the order that their source advises."""
    return (1, -route.link.priority) if route.link else (0,)


def best_forms(
    routes: Sequence[Route], scored: Sequence[Flags], administered: Sequence[Flags]
) -> Integers:
    """For each row, which form stands for it: the best with a score, else one that was given.

    -1 where none was. Of equals, the first counts.
    """
    worst_first = sorted(range(len(routes)), key=lambda at: precedence(routes[at]))[::-1]
    chosen = np.full(len(scored[0]), -1, dtype=np.int32)
    for flags in (administered, scored):
        for at in worst_first:
            chosen[flags[at]] = at
    return chosen


def merge_measures(results: Sequence[MeasureResult]) -> Followed:
    """One score for each row of the file."""
    given = [each.scores.administered for each in results]
    best = best_forms(
        [each.plan.route for each in results], [each.scores.scored for each in results], given
    )
    chosen, rows = np.maximum(best, 0), np.arange(len(best))
    fields: dict[str, Any] = {
        name: np.array([getattr(each.scores, name) for each in results])[chosen, rows]
        for name in NUMBER_COLUMNS
    }
    fields |= {
        name: chosen_column([getattr(each.scores, name) for each in results], chosen)
        for name in (*TEXT_COLUMNS, "warnings")
    }
    several = (np.sum(given, axis=0) > 1).astype(np.int8)
    remark = "This row has more than one form; a measured score goes before a converted one."
    fields["note"] = joined_column(fields["note"], coded_column("note", ["", remark], several))
    scores = Scores(**fields, administered=best >= 0)
    names = ["", *(each.plan.route.source.name for each in results)]
    return Followed(
        scores,
        summarise(scores, None),
        coded_column("form", names, best + 1),
        chosen_column([each.basis for each in results], chosen),
        chosen_column([each.citations for each in results], chosen),
    )
