"""People in whom nobody changes, answering a child's and an adult's form.

A person's two true scores follow the link's own line and error. Answers are drawn from a graded
model and scored by their sum, so scores have a floor, a ceiling and a pull towards 50. No item
parameters are public for most of these forms, so each has stand-in items: the real number of
them, a slope like its bank's, and thresholds that give the form's published lowest and highest
score. Nothing here uses the SEs that the product assumes.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.optimize import least_squares

from engine.arithmetic.calculation import from_scores
from engine.arithmetic.notes import Notes
from engine.irt.parameters import Grid, ItemParameters
from engine.irt.scoring import summed_scores
from engine.irt.simulation import simulate_answers
from engine.library.bundled import bundled_library
from engine.library.routes import find_route
from engine.planning.planner import plan_conversion
from engine.reading.table import Table, text_column
from engine.recipes.recipe import Measure, Recipe
from engine.study.building import make_study
from engine.study.change import changes

CHILD, ADULT, FUNCTION = "promis_ped_fatigue", "promis_fatigue", "promis_physical_function"
PAIRS = (
    (CHILD, ADULT),
    ("promis_ped_pain_interference", "promis_pain_interference"),
    ("promis_ped_mobility", FUNCTION),
    ("promis_ped_upper_extremity", FUNCTION),
)
LINKS = (*PAIRS, *(pair[::-1] for pair in PAIRS))
# Metric -> items, slope, and the lowest and highest score (Tulsky 2019, Table 3). The children's
# slopes are the medians of each bank's items in Quinn 2014. The adults' give about the SEs of
# the bundled tables.
_FORMS = {
    CHILD: (10, 1.5, 30.2, 85.1),
    "promis_ped_pain_interference": (8, 2.2, 34.0, 78.2),
    "promis_ped_mobility": (8, 2.9, 14.2, 58.5),
    "promis_ped_upper_extremity": (8, 2.1, 9.6, 56.7),
    ADULT: (8, 4.0, 33.1, 77.8),
    "promis_pain_interference": (8, 5.9, 40.7, 77.0),
    FUNCTION: (10, 3.2, 13.9, 61.7),
}
_GRID = Grid(-4.5, 4.5, 0.1)


@cache
def _form(metric):
    count, slope, *ends = _FORMS[metric]

    def items(centre, step):
        return [
            ItemParameters("item", slope, tuple(centre + shift + step * (np.arange(4) - 1.5)))
            for shift in np.linspace(-0.4, 0.4, count)
        ]

    def misfit(guess):
        return 50 + 10 * summed_scores(items(*guess), _GRID).theta[[0, -1]] - ends

    fitted = items(*least_squares(misfit, [0, 0.7], bounds=([-4, 0.1], [4, 2]), xtol=1e-3).x)
    return fitted, summed_scores(fitted, _GRID)


def answered(metric, true, random):
    """Each person's T-score and its SE, from answers to the metric's form."""
    items, table = _form(metric)
    total = simulate_answers(items, (true - 50) / 10, random).sum(axis=1)
    return 50 + 10 * table.theta[total], 10 * table.se[total]


def with_normal_error(se):
    """In place of `answered`: scores whose error is exactly what their SE says."""
    return lambda _, true, random: (true + random.normal(0, se, len(true)), np.full(len(true), se))


def true_scores(source, target, people, random, mean=50.0, sd=10.0):
    line = find_route(bundled_library(), source, target).link.line
    first = random.normal(mean, sd, people)
    return first, line.intercept + line.slope * first + random.normal(0, line.mse**0.5, people)


def linking_sample(source, target):
    """The mean and SD on the source metric that the two directions' lines imply."""
    route = find_route(bundled_library(), source, target)
    there, back = route.link.line, route.link_back.line
    unexplained = 1 - there.slope * back.slope
    mean = (back.intercept + back.slope * there.intercept) / unexplained
    return {"mean": mean, "sd": (back.mse / unexplained) ** 0.5}


def study_of(target, columns, with_se=True):
    """`columns` has an "id", other texts, and for each metric its (scores, SEs)."""
    cells, measures = {}, []
    for name, values in columns.items():
        if name not in bundled_library().metrics:
            cells[name] = map(str, values)
            continue
        for header, numbers in zip((name, f"{name}_se"), values, strict=True):
            cells[header] = ["" if x != x else f"{x:.3f}" for x in np.asarray(numbers).tolist()]
        measures.append(Measure(name, target, column=name, se_column=f"{name}_se" * with_se))
    built = tuple(text_column(name, each, at) for at, (name, each) in enumerate(cells.items()))
    keys = tuple(name for name in ("id", "visit") if name in cells)
    table = Table(built, np.arange(len(built[0].indices)) + 2, key_columns=keys)
    return make_study(plan_conversion(table, Recipe((*measures,), context=None), bundled_library()))


def four_visits(source, target, truth, random, measure=answered, with_se=True):
    """Two visits with the source's form, then two with the target's."""
    people = len(truth[0])
    nothing = np.full((2, 2 * people), np.nan)
    early, late = (
        np.array(measure(metric, np.tile(true, 2), random))
        for metric, true in zip((source, target), truth, strict=True)
    )
    columns = {
        "id": np.tile(np.arange(people), 4),
        "visit": np.repeat([1, 2, 3, 4], people),
        source: np.hstack([early, nothing]),
        target: np.hstack([nothing, late]),
    }
    return study_of(target, columns, with_se)


@dataclass
class Coverage:
    overall: float
    floor: float  # among those with the form's lowest score; NaN where there are too few
    ceiling: float


def coverage(source, target, people, with_se=False, seed=1, **cohort):
    """How often a converted score's 95% interval holds the true score, in percent."""
    random = np.random.default_rng(seed)
    true, wanted = true_scores(source, target, people, random, **cohort)
    score, se = answered(source, true, random)
    route, notes = find_route(bundled_library(), source, target), Notes(people)
    outcome = from_scores(route, score, se if with_se else se * np.nan, notes)
    result = outcome.scores(notes, np.ones(people, dtype=bool))
    holds = (result.ci_low <= wanted) & (wanted <= result.ci_high)
    ends = (score == 50 + 10 * end for end in _form(source)[1].theta[[0, -1]])
    at_ends = (100 * holds[rows].mean() if rows.sum() >= 100 else np.nan for rows in ends)
    return Coverage(100 * holds.mean(), *at_ends)


def false_alarms(study):
    """The percent of reliable changes from visit 1 to 2, from 2 to 3, and from 3 to 4."""
    found = changes(study, study.metrics[0])
    visit = study.roster.timepoint.indices[found.earlier]
    return [100 * found.reliable[visit == each].mean() for each in range(3)]


def unusual_cohort(people, random):
    """True fatigue scores, one of the linking sample's SDs above its mean on both scales."""
    child, adult = linking_sample(CHILD, ADULT), linking_sample(ADULT, CHILD)
    first, second = true_scores(CHILD, ADULT, people, random, child["mean"])
    return first + child["sd"], second + adult["sd"]
