"""The SE that stands in for a score's own, where neither its table nor the file gives one."""

from dataclasses import dataclass

import numpy as np

from engine.arithmetic.scores import Scores
from engine.arrays import Floats
from engine.library.routes import Route

# The root mean square SE of the bundled PROMIS tables, by the distance in T points from the form's
# healthiest score, where forms measure worst. Kept as figures, since a build may lack the tables.
DISTANCES = (0.0, 5.0, 10.0, 15.0, 20.0, 30.0, 40.0, 50.0)
TYPICAL_FOR_CHILDREN = (5.8, 4.8, 4.2, 3.7, 3.6, 3.5, 3.6, 3.9)
TYPICAL_FOR_ADULTS = (5.7, 4.2, 3.3, 3.0, 2.8, 2.8, 3.5, 4.0)
# How far from the mean the healthiest score is taken to lie, where nothing says.
_USUAL_REACH = 15.0


@dataclass(frozen=True, eq=False)
class AssumedErrors:
    """An SE for every score: straight between the knots, and level beyond the outer ones."""

    scores: Floats  # (knots,), rising
    se: Floats  # (knots,)
    origin: str  # where it comes from, in words

    def at(self, score: Floats) -> Floats:
        return np.interp(score, self.scores, self.se)


def assumed_errors(route: Route) -> AssumedErrors | None:
    """For scores on the route's source metric. None where nothing can stand in, as for a total.

    It is the median, at each score, of the SEs in the metric's score tables and, for a T-score, of
    the typical SE. That counts as one more table, since the score may come from any form.
    """
    if route.links_raw_score:
        return None
    tables = [table.rows for table in route.metric_tables if table.rows.se]
    curves = [np.array(sorted(zip(rows.score, rows.se, strict=True))).T for rows in tables]
    if route.source_metric.is_t_score:
        curves.append(_typical(route))
    if not curves:
        return None
    scores = np.unique(np.concatenate([curve[0] for curve in curves]).round(6))
    se = np.median([np.interp(scores, *curve) for curve in curves], axis=0)
    forms = "this scale's forms" if tables else "a PROMIS short form"
    return AssumedErrors(scores, se, f"the typical SE of {forms} at that score")


def assumed_source_errors(route: Route, scores: Scores) -> Floats:
    """The SE that stood in for each source score's on its way along a line; NaN where none did."""
    assumed = assumed_errors(route) if route.link and route.link.line else None
    if assumed is None:
        return np.full(len(scores.score), np.nan)
    unknown = scores.scored & ~(scores.source_se > 0)
    return np.where(unknown, assumed.at(scores.source_score), np.nan)


def _typical(route: Route) -> Floats:
    """Rising scores and their SEs, (2, knots)."""
    metric = route.source_metric
    se = np.array(TYPICAL_FOR_ADULTS if metric.population == "adult" else TYPICAL_FOR_CHILDREN)
    if metric.higher_is == "unknown":
        return np.array([[0, 2 * metric.origin], [np.median(se)] * 2])
    tables = [route.table] if route.table else route.metric_tables
    seen = [score for table in tables for score in table.rows.score]
    if route.link and not route.table:
        seen += route.link.source_range or ()
    ends = seen or (metric.origin - _USUAL_REACH, metric.origin + _USUAL_REACH)
    if metric.higher_is == "worse":
        return np.array([min(ends) + np.array(DISTANCES), se])
    return np.array([max(ends) - np.array(DISTANCES), se])[:, ::-1]
