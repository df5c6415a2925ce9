"""The signs of the correlations between forms, as evidence of one that is coded upside down.

People who are worse off in one domain of health tend to be worse off in the others.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from engine.answers.coding import points_matrix
from engine.arrays import Flags, Floats, Integers, connected_sets
from engine.options.converting import ConvertOptions
from engine.planning.forms.reversed_codes import turned_round
from engine.planning.measure_plan import Choice, MeasurePlan, Question
from engine.planning.plan import Plan
from engine.planning.questions import messages
from engine.planning.replies import reply_remedy
from engine.problems import Place
from engine.recipes.recipe import confirm
from engine.remedies import use

# One-sided 1%, and a correlation large enough to mean something in a big file.
_Z, _R = 2.33, 0.2
_FEWEST_ROWS, _MOST_ROWS = 8, 5_000


def with_correlations_checked(plan: Plan) -> tuple[MeasurePlan, ...]:
    """The plan's measures, with a question for each that runs against the others.

    Where a form runs with them, that answers the question of its answers' order.
    """
    plans = list(plan.measures)
    at_visit: dict[str, list[int]] = {}
    for place, each in enumerate(plans):
        if each.route.source.higher_is != "unknown" and _is_readable(each):
            at_visit.setdefault(each.measure.visit, []).append(place)
    rows = np.arange(len(plan.table)) < _MOST_ROWS
    people = plan.roles.person.indices[rows] if plan.roles.person else np.flatnonzero(rows)
    for places in at_visit.values():
        if len(places) > 1:
            checked = _checked([plans[place] for place in places], rows, people)
            for place, each in zip(places, checked, strict=True):
                plans[place] = each
    return tuple(plans)


def _is_readable(plan: MeasurePlan) -> bool:
    is_blocked = any(each.blocks and not each.is_about_order for each in plan.questions)
    return not is_blocked and bool(plan.values or plan.items)


def _checked(plans: Sequence[MeasurePlan], rows: Flags, people: Integers) -> list[MeasurePlan]:
    severity = [_severity(each, rows) for each in plans]
    r, z = np.zeros((2, len(plans), len(plans)))
    for one, other in combinations(range(len(plans)), 2):
        if set(plans[one].columns_used).isdisjoint(plans[other].columns_used):
            pair = _correlation(severity[one], severity[other], people)
            (r[one, other], z[one, other]) = (r[other, one], z[other, one]) = pair
    in_doubt = np.array([_has_unknown_order(each) for each in plans])
    can_turn = np.array([turned_round(each) is not None for each in plans])
    listed_down = np.array([any(item.item.descending for item in p.items) for p in plans])
    suspects = _suspects(r, z, can_turn, listed_down)
    checked = []
    for at, each in enumerate(plans):
        if suspects[at]:
            against = [other for other, value in zip(plans, r[at], strict=True) if value < 0]
            each = _asking(each, against, is_clear=not (suspects & (z[at] < -_Z)).any())
        elif in_doubt[at] and _lean(r[at], z[at], ~in_doubt & ~suspects) > _Z:
            each = _settled(each)
        checked.append(each)
    return checked


def _severity(plan: MeasurePlan, rows: Flags) -> Floats:
    """A rough score for each row, higher for worse health; NaN where there is none."""
    if plan.values:
        values = plan.values.by_row()[rows]
    else:
        points = points_matrix(plan.items, rows)
        answered = (~np.isnan(points)).sum(axis=1)
        values = np.nansum(points, axis=1) / np.where(answered, answered, np.nan)
    return values if plan.route.source.higher_is == "worse" else -values


def _correlation(x: Floats, y: Floats, people: Integers) -> tuple[float, float]:
    """Pearson's r of two (rows,) arrays, and Fisher's z = atanh(r) sqrt(n - 3).

    One person's visits are not independent, so n is the rows over the design effect
    1 + (visits per person - 1) x ICC(x) x ICC(y) (Scott and Holt 1982).
    """
    both = ~np.isnan(x + y)
    x, y = x[both], y[both]
    if len(x) < _FEWEST_ROWS or not (np.ptp(x) and np.ptp(y)):
        return 0.0, 0.0
    person = np.unique(people[both], return_inverse=True)[1]
    visits = len(x) / (person.max() + 1)
    n = len(x) / (1 + (visits - 1) * _alikeness(x, person) * _alikeness(y, person))
    r = float(np.clip(np.corrcoef(x, y)[0, 1], -0.99, 0.99))
    return r, float(np.arctanh(r) * np.sqrt(max(n - 3, 0)))


def _alikeness(values: Floats, person: Integers) -> float:
    """The intraclass correlation: 1 - the variance within people / the whole variance."""
    counts = np.bincount(person)
    within = ((values - (np.bincount(person, values) / counts)[person]) ** 2).sum()
    return max(0.0, float(1 - within / max(len(values) - len(counts), 1) / values.var(ddof=1)))


def _lean(r: Floats, z: Floats, among: Flags) -> float:
    """The mean z with the chosen forms; 0 where the correlations are too weak to tell."""
    among = among & (z != 0)
    return float(z[among].mean()) if among.any() and abs(r[among].mean()) >= _R else 0.0


def _suspects(r: Floats, z: Floats, can_turn: Flags, listed_down: Flags) -> Flags:
    """The forms whose turning round would make all agree, from (forms, forms) matrices.

    The leading eigenvector splits the forms into two camps. The suspect one is, in this order,
    the one that can be upside down, whose pages list answers from the top score down, or the
    smaller. Where nothing tells them apart, both are suspect.
    """
    suspects = np.zeros(len(r), dtype=bool)
    # Forms that share rows, directly or through others: a child's, an adult's.
    for group in connected_sets(z != 0):
        side = np.zeros(len(r))
        side[group] = np.linalg.eigh(r[np.ix_(group, group)])[1][:, -1]
        camps = [side > 0, side < 0]
        opposed = [
            np.array([camp[at] and _lean(r[at], z[at], other) < -_Z for at in range(len(r))])
            for camp, other in zip(camps, camps[::-1], strict=True)
        ]
        ranks = [(not can_turn[c].all(), not listed_down[c].all(), int(c.sum())) for c in camps]
        for members, rank in zip(opposed, ranks, strict=True):
            suspects |= members & (rank == min(ranks))
    return suspects & can_turn


def _has_unknown_order(plan: MeasurePlan) -> bool:
    return any(question.is_about_order for question in plan.questions)


def _settled(plan: MeasurePlan) -> MeasurePlan:
    # Where only some items list their answers downward, the sum's sign says nothing of those.
    if not all(each.item.descending for each in plan.items):
        return plan
    agreement = "The scores agree in sign with the other forms'."
    return replace(
        plan,
        questions=tuple(each for each in plan.questions if not each.is_about_order),
        coding_summary=f"{plan.coding_summary} {agreement}",
        discreet_summary=f"{plan.discreet_coding} {agreement}",
    )


def _asking(plan: MeasurePlan, against: Sequence[MeasurePlan], *, is_clear: bool) -> MeasurePlan:
    """Unless it `is_clear` which side is upside down, each form is asked about by itself."""
    turned, code = turned_round(plan), messages.OPPOSES_OTHER_FORMS.code
    if turned is None or code in plan.measure.confirmed:
        return plan
    problem = messages.OPPOSES_OTHER_FORMS(
        Place(column=plan.columns_used[0]),
        form=plan.route.source.name,
        others=", ".join(dict.fromkeys(each.route.source.name for each in against)),
        whose_codes="Its codes" if is_clear else "The codes of one of them",
    )
    keep_label, turn_label = "Keep the codes as they are", "Turn the codes round"
    keep = Choice(keep_label, confirm(plan.measure, code), keep_label)
    turn = Choice(turn_label, turned, turn_label)
    if is_clear:
        remedy = reply_remedy(plan.measure, turn, shared=True)
        turn, general = replace(turn, remedy=remedy), messages.OPPOSES_OTHER_FORMS_GENERAL()
    else:
        # Turning the wrong one of two would leave both upside down, so that is never suggested.
        remedy = use(ConvertOptions.item_codes, ("ID", "CODES")).labelled("for that form")
        general = None
    question = Question(problem.with_remedy(remedy | problem.remedy), (turn, keep), general=general)
    rest = (each for each in plan.questions if not each.is_about_order)
    return replace(plan, questions=(question, *rest))
