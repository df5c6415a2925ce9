"""Advice that is safe to follow: every reply to a question is tried on the file first.

Questions propose replies. One that does not hold up is dropped, and where the file bears out just
one of them, the question is not asked.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from engine.planning.forms import messages
from engine.planning.forms.file_scores import borne_out
from engine.planning.measure_plan import Choice, MeasurePlan, Question
from engine.planning.questions.keying import (
    has_open_reversal,
    order_agreement,
    reversal_agreement,
)
from engine.planning.replies import any_reply, reply_remedy
from engine.problems import Place, Refusal
from engine.recipes.recipe import Measure

# Plans a measure, with its replies untried.
Replan = Callable[[Measure], MeasurePlan]
_Trial = tuple[Choice, MeasurePlan]

# Totals that cannot be read are more than slips from this many, and this share of all.
_LOST_TOTALS = 2
_LOST_SHARE = 0.02


def advised(plan: MeasurePlan, replan: Replan, shared: bool) -> MeasurePlan:
    """The plan with only safe replies, each also as options, and no question that is settled."""
    questions = []
    for question in plan.questions:
        trials = [
            (choice, trial)
            for choice in question.choices
            if (trial := _tried(choice, replan)) and _holds_up(plan, question, trial)
        ]
        if question.evidence_may_settle and (settled := _settled(plan, question, trials)):
            return advised(settled, replan, shared)
        questions.append(_offering(plan, question, [choice for choice, _ in trials], shared))
    return replace(plan, questions=tuple(questions))


def _tried(choice: Choice, replan: Replan) -> MeasurePlan | None:
    try:
        return replan(choice.measure)
    except Refusal:
        return None


def _holds_up(plan: MeasurePlan, question: Question, trial: MeasurePlan) -> bool:
    """Whether the reply gets further, loses no answers, and is not refuted by the file."""
    stops = [each for each in trial.questions if each.blocks]
    if any(each.problem == question.problem for each in trial.questions):
        return False
    refuted = {each.refutes for each in stops if each.problem.code != question.problem.code}
    if _read_cells(trial) != _read_cells(plan):
        return "columns" not in refuted
    if "coding" in refuted:
        return False
    before, after = _lost(plan), _lost(trial)
    if question.is_about_strays and before:
        # Declaring them missing, or leaving their rows unscored, would lose those people.
        is_whole = _read(trial) > _read(plan) and (not after or bool(stops))
    else:
        is_whole = after <= before or bool(stops)
    if stops:
        is_new = all(each.problem.code != question.problem.code for each in stops)
        return is_whole and (not after or (is_new and after <= before))
    keyings = (check(trial.items) for check in (order_agreement, reversal_agreement))
    return is_whole and "opposed" not in keyings


def _read_cells(plan: MeasurePlan) -> object:
    return plan.measure.columns, plan.measure.only_rows


def _read(plan: MeasurePlan) -> int:
    """How many cells give an answer or a score."""
    counts = (each.column.counts()[~np.isnan(each.numbers)] for each in plan.read_values)
    return sum(int(each.sum()) for each in counts)


def _lost(plan: MeasurePlan) -> int:
    """How many cells cannot be read, though they seem to hold answers or scores."""
    if (values := plan.values) is None:
        return sum(r.count for each in plan.items for r in each.readings if r.verdict == "answer")
    cells = zip(values.column.texts, values.column.counts(), values.strays, strict=True)
    lost = sum(int(n) for text, n, stray in cells if stray and text not in values.missing_like)
    return lost if lost >= max(_LOST_TOTALS, _LOST_SHARE * (lost + _read(plan))) else 0


def _settled(plan: MeasurePlan, question: Question, trials: Sequence[_Trial]) -> MeasurePlan | None:
    """The one reading that the file's own scores, or else its items' correlations, bear out."""
    readings = [trial for _, trial in trials if trial.measure.source == plan.measure.source]
    if (best := borne_out(readings, plan)) and best.file_scores:
        message = messages.ORDER_SETTLED_BY_OWN_SCORES
        place = Place(column=best.file_scores.column.name)
    else:
        agreeing = [each for each in readings if order_agreement(each.items) == "agree"]
        if len(agreeing) != 1 or not question.is_about_order:
            return None
        if has_open_reversal(plan.measure, plan.items) and order_agreement(plan.items) != "agree":
            return None
        best, message, place = agreeing[0], messages.ORDER_SETTLED_BY_ITEMS, Place()
    form = plan.route.source.name
    note = message(place, form=form, coding=best.coding_summary, shown=best.discreet_coding)
    return replace(best, problems=(note, *best.problems))


def _offering(
    plan: MeasurePlan, question: Question, safe: Sequence[Choice], shared: bool
) -> Question:
    """Unless it blocks, a question is passed over with its first reply: so that must be safe."""
    choices = tuple(replace(c, remedy=reply_remedy(plan.measure, c, shared)) for c in safe)
    problem = question.problem.with_remedy(any_reply(choices) | question.problem.remedy)
    if question.choices and question.choices[0] not in safe:
        problem = replace(problem, severity="error")
    return replace(question, problem=problem, choices=choices)
