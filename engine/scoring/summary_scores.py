"""A questionnaire's summary scores, from the scores of its scales."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.arithmetic.calculation import from_scores
from engine.arithmetic.notes import Notes
from engine.arrays import Integers
from engine.library.questionnaires import summary_scores
from engine.planning.plan import SummaryPlan
from engine.reading.coded_columns import coded_column
from engine.scoring.results import ScoredMeasure


def run_summary(
    planned: SummaryPlan, results: Sequence[ScoredMeasure], occasions: Integers
) -> ScoredMeasure:
    """Where a visit's scales stand on several rows, the first of those gets the summary."""
    made_from = tuple(results[place] for place in planned.scales.values())
    given = np.any([each.scores.administered for each in made_from], axis=0)
    extra = np.any([each.extra for each in made_from], axis=0)
    rows, gathered_in = np.flatnonzero(given & ~extra), np.arange(len(given))
    _, first, visit = np.unique(occasions[rows], return_index=True, return_inverse=True)
    gathered_in[rows] = rows[first][visit]
    given &= gathered_in == np.arange(len(given))
    held, scales = np.zeros(len(given), dtype=bool), {}
    for name, each in zip(planned.scales, made_from, strict=True):
        own, scales[name] = each.scores.administered, np.full(len(given), np.nan)
        scales[name][gathered_in[own]] = each.scores.source_score[own]
        held[gathered_in[own & each.held]] = True
    score = summary_scores(planned.summary, scales)
    scored, notes = ~np.isnan(score), Notes(len(score))
    outcome = from_scores(planned.plan.route, score, np.full(len(score), np.nan), notes)
    notes.add(~given, "Not administered.")
    notes.add(given & ~scored, "It needs a score on each of its scales.")
    notes.add(scored, "No standard error is published for this summary.", general=True)
    for caution in planned.plan.route.cautions:
        notes.add(scored, caution.text, warning=caution.severity == "warning", general=True)
    notes.add(scored, planned.summary.provenance.line, general=True)
    cited = coded_column("citations", [""], np.zeros(len(score), dtype=np.int8))
    notes.add(scored & held, "One of its scales enters no change or mean, so this does not either.")
    scores = replace(outcome, method="conventional").scores(notes, given)
    return ScoredMeasure(
        planned.plan, scores, cited, notes, held, extra, summary=planned.summary, scales=made_from
    )
