"""A questionnaire's summary scores, from the scores of its scales."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.arithmetic.calculation import from_scores
from engine.arithmetic.notes import Notes
from engine.library.questionnaires import summary_scores
from engine.planning.plan import SummaryPlan
from engine.reading.coded_columns import coded_column
from engine.scoring.results import ScoredMeasure


def run_summary(planned: SummaryPlan, results: Sequence[ScoredMeasure]) -> ScoredMeasure:
    scales = {scale: results[place].scores for scale, place in planned.scales.items()}
    score = summary_scores(planned.summary, {key: s.source_score for key, s in scales.items()})
    scored, notes = ~np.isnan(score), Notes(len(score))
    given = np.any([each.administered for each in scales.values()], axis=0)
    outcome = from_scores(planned.plan.route, score, np.full(len(score), np.nan), notes)
    notes.add(~given, "Not administered.")
    notes.add(given & ~scored, "It needs a score on each of its scales.")
    notes.add(scored, "No standard error is published for this summary.", general=True)
    for caution in planned.plan.route.cautions:
        notes.add(scored, caution.text, warning=caution.severity == "warning", general=True)
    notes.add(scored, planned.summary.provenance.line, general=True)
    cited = coded_column("citations", [""], np.zeros(len(score), dtype=np.int8))
    made_from = tuple(results[place] for place in planned.scales.values())
    held, extra = (
        np.any([getattr(e, name) for e in made_from], axis=0) for name in ("held", "extra")
    )
    notes.add(scored & held, "One of its scales enters no change or mean, so this does not either.")
    scores = replace(outcome, method="conventional").scores(notes, given)
    return ScoredMeasure(
        planned.plan, scores, cited, notes, held, extra, summary=planned.summary, scales=made_from
    )
