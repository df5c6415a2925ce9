"""Saving a plan's choices, and saying what has changed when they meet another file."""

from collections.abc import Iterator, Mapping, Sequence

from msgspec.structs import replace

from engine.answers.codes import is_recoded
from engine.answers.coding import holds_scores
from engine.library.library import Library
from engine.planning import messages
from engine.planning.forms.aids import aid_columns
from engine.planning.measure_plan import MeasurePlan
from engine.planning.plan import Plan, SummaryPlan
from engine.problems import Place, Problem, Refusal
from engine.reading.table import Table
from engine.recipes import messages as since_saved
from engine.recipes.fingerprints import figures_changed, route_fingerprints
from engine.recipes.recipe import Coding, Measure, Recipe, Role, named_columns
from engine.recognition.recognising import findings_of
from engine.records import digest


def recipe_to_save(plan: Plan) -> Recipe:
    """The plan's choices, without the doubts that were waved through for this one file."""
    measures = [
        # The variant is written out, so that a later change of default changes nothing.
        replace(
            each.measure,
            variant=each.route.link.variant if each.route.link else "",
            method=each.method,
            items=() if each.items_vary else each.measure.items,
            coding=_settled_coding(each),
        )
        for each in plan.measures
    ]
    # A form that waits for its figures is scored as soon as the library has them.
    measures += [each.measure for each in plan.left_out if each.why in ("no_figures", "no_link")]
    return replace(
        plan.recipe,
        measures=tuple(_to_store(each, plan.recipe) for each in measures),
        value_labels={
            item.column.name: dict(item.column.value_labels)
            for each in plan.measures
            for item in each.items
            if item.column and item.column.value_labels
        },
        fingerprints=_fingerprints(plan),
        roles=_lasting_roles(plan),
        chosen_rows=(),
        reading=replace(
            plan.recipe.reading, long=plan.recipe.reading.long or plan.table.found_long
        ),
    )


def _lasting_roles(plan: Plan) -> dict[Role, tuple[str, ...]]:
    """With the person, where the list of ID columns would name another."""
    person, said = plan.roles.person, plan.recipe.roles
    return {"person": (person.name,), **said} if person and person in plan.added_columns else said


def _to_store(measure: Measure, recipe: Recipe) -> Measure:
    """What planning finds again by itself is left out, so that version 1 can hold the recipe."""
    lasting = tuple(code for code in measure.confirmed if ":" in code)
    if recipe.study is None:
        measure = replace(measure, visit="", questionnaire="")
    return replace(measure, confirmed=lasting, total_column="")


def _settled_coding(plan: MeasurePlan) -> Coding:
    """This file showed that a rating is not yet recoded; the next may have no value that does."""
    coding = plan.measure.coding
    shown = any(
        each.column and is_recoded(each.item) and not holds_scores(each.item, each.column, coding)
        for each in plan.items
    )
    return replace(coding, already_reversed=False) if shown else coding


def _fingerprints(plan: Plan) -> dict[str, str]:
    found = {each.summary.metric: digest(each.summary.terms) for each in plan.summaries}
    for each in plan.measures:
        found |= route_fingerprints(each.measure.name, each.route, each.method)
    return found


def require_columns(table: Table, recipe: Recipe) -> None:
    """Refuse a file that lacks columns, or value labels, that the choices rest on."""
    absent = [name for name in named_columns(recipe) if table.find(name) is None]
    if len(absent) == 1 and not recipe.fingerprints:
        table.column(absent[0])
    problems = []
    if absent:
        names = ", ".join(f'"{name}"' for name in absent)
        lacking = since_saved.COLUMNS_GONE if recipe.fingerprints else messages.COLUMNS_ABSENT
        problems.append(lacking(Place(table.sheet, table.header_row), names=names))
    is_mapped = any(measure.coding.answers for measure in recipe.measures)
    for name, labels in recipe.value_labels.items():
        column = table.find(name)
        if column and column.value_labels != labels and (is_mapped or not column.value_labels):
            place, now = Place(table.sheet, None, column.name), _listed(column.value_labels)
            problems.append(
                since_saved.LABELS_GONE(place, saved=_listed(labels), now=now or "no labels")
            )
    if problems:
        raise Refusal(*problems)


def _listed(labels: Mapping[str, str]) -> str:
    return ", ".join(f"{code} = {label}" for code, label in labels.items())


def changes_since_saved(
    table: Table,
    library: Library,
    recipe: Recipe,
    plans: Sequence[MeasurePlan],
    summaries: Sequence[SummaryPlan],
) -> Iterator[Problem]:
    """What differs from when the recipe was saved, though the conversion can go on."""
    if not recipe.fingerprints:
        return
    for name, labels in recipe.value_labels.items():
        if (column := table.find(name)) and column.value_labels != labels:
            place, now = Place(table.sheet, None, column.name), _listed(column.value_labels)
            yield since_saved.LABELS_CHANGED(place, saved=_listed(labels), now=now)
    stored = recipe.fingerprints
    changed = [
        plan.route.label
        for plan in plans
        if figures_changed(stored, plan.measure.name, plan.route, plan.method)
    ]
    changed += [
        each.plan.route.target_metric.name
        for each in summaries
        if stored.get(each.summary.metric) not in (None, digest(each.summary.terms))
    ]
    yield from (since_saved.FIGURES_CHANGED(name=name) for name in changed)
    used = {name for plan in plans for name in plan.columns_used}
    for instrument in dict.fromkeys(plan.route.instrument for plan in plans if plan.items):
        found = findings_of(table, library, instrument.id) if instrument else ()
        names = [name for each in found if each.is_certain for name in each.columns]
        for plan in plans:
            if instrument and plan.route.instrument == instrument and plan.measure.aids is not None:
                names += [c.name for c in aid_columns(table, library, instrument, plan.measure)]
        if unused := [name for name in dict.fromkeys(names) if name and name not in used]:
            yield since_saved.NEW_COLUMNS(Place(table.sheet), names=", ".join(unused))
