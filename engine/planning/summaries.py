"""Planning the summary scores of questionnaires with several scales."""

from collections.abc import Iterator, Sequence

from engine.library.library import Library
from engine.library.routes import Route
from engine.planning.measure_plan import MeasurePlan
from engine.planning.plan import SummaryPlan
from engine.recipes.recipe import Measure


def plan_summaries(library: Library, plans: Sequence[MeasurePlan]) -> Iterator[SummaryPlan]:
    """Each summary at each visit that has all the scales it needs."""
    sittings: dict[tuple[str, str], dict[str, int]] = {}
    for place, each in enumerate(plans):
        if each.measure.questionnaire in library.questionnaires:
            key = (each.measure.questionnaire, each.measure.visit)
            sittings.setdefault(key, {})[each.measure.source] = place
    for (questionnaire, visit), scales in sittings.items():
        for summary in library.questionnaires[questionnaire].summaries:
            if all(term.scale in scales for term in summary.terms):
                metric = library.metrics[summary.metric]
                name = "_".join(filter(None, (metric.id, visit)))
                measure = Measure(metric.id, name=name, visit=visit, questionnaire=questionnaire)
                plan = MeasurePlan(measure, Route(None, metric, metric), None)
                yield SummaryPlan(summary, plan, {t.scale: scales[t.scale] for t in summary.terms})
