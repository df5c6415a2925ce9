"""Questions from the evidence that a measure's columns hold something else."""

from collections.abc import Iterator
from dataclasses import replace as replace_field

from msgspec.structs import replace

from engine.answers.cells import Pick
from engine.library.instruments import Instrument
from engine.library.library import Library
from engine.library.provenance import Caution
from engine.options.converting import ConvertOptions
from engine.planning.measure_plan import Choice, MeasurePlan, Question
from engine.planning.questions.versions import other_revision, totals_version
from engine.reading.table import Table
from engine.recipes.recipe import Measure, confirm
from engine.recognition.findings import Doubt
from engine.recognition.messages import VERSION_UNSAID
from engine.recognition.recognising import doubts, findings_of
from engine.remedies import use


def with_doubts(
    table: Table, library: Library, plan: MeasurePlan, pick: Pick, *, names_answered: bool
) -> MeasurePlan:
    """What the columns are comes before how they are coded, so a doubt that stops stands alone."""
    measure = plan.measure
    if not measure.columns:
        return plan
    if question := other_revision(table, library, plan):
        return replace_field(plan, questions=(question,))
    stated = measure.items or measure.columns
    for doubt in doubts(table, library, measure.source, stated, plan.route.target_metric.id, pick):
        is_answered = doubt.stops and doubt.about_names and names_answered
        if is_answered or doubt.code in measure.confirmed:
            continue
        if doubt.code == VERSION_UNSAID.code:
            plan = totals_version(library, plan, doubt)
        elif not doubt.stops:
            caution = Caution(doubt.code, doubt.problem.message, "warning")
            problems, cautions = (*plan.problems, doubt.problem), (*plan.cautions, caution)
            plan = replace_field(plan, problems=problems, cautions=cautions)
        else:
            return replace_field(plan, questions=(_question(table, library, plan, doubt),))
    return plan


def _question(table: Table, library: Library, plan: MeasurePlan, doubt: Doubt) -> Question:
    name = plan.route.source.name
    choices = [
        Choice(f"It is {library.find(each.source).name}", each)
        for each in _other_readings(table, library, plan.measure, doubt)
    ]
    # Names may mislead, but a column of words or totals is never an item.
    if doubt.about_names or not plan.items:
        choices.append(Choice(f"It is {name} all the same", confirm(plan.measure, doubt.code)))
    if doubt.rows_column:
        remedy = use(ConvertOptions.only, (doubt.rows_column, "VALUE"))
    else:
        remedy = use(ConvertOptions.items if plan.items else ConvertOptions.column)
    problem = doubt.problem.with_remedy(remedy)
    return Question(
        problem, tuple(choices), is_about_strays=not doubt.about_names, refutes="columns"
    )


def _other_readings(
    table: Table, library: Library, measure: Measure, doubt: Doubt
) -> Iterator[Measure]:
    for source in doubt.instead:
        other = replace(measure, source=source, variant="", method=None, total_column="")
        if measure.column:
            is_totals = isinstance(library.find(source), Instrument)
            yield replace(other, se_column="" if is_totals else other.se_column)
            continue
        for finding in findings_of(table, library, source):
            if finding.kind == "answers" and set(finding.columns) & set(measure.columns):
                yield replace(other, items=finding.columns)
