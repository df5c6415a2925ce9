"""From a file and the user's choices to a plan. This runs as a job, so it holds no Qt."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from msgspec.structs import replace as replace_field

from desktop_app.pages.convert.choices import Choices, cells_of, share_cells
from desktop_app.pages.convert.opened import Opened
from engine.library.instruments import Instrument, Metric
from engine.library.library import Library
from engine.planning.locating import located_measures
from engine.planning.measure_plan import MeasurePlan
from engine.planning.plan import LeftOut, Plan
from engine.planning.planner import plan_conversion
from engine.planning.proposal import measure_of
from engine.planning.shared_questions import SharedQuestion, shared_questions
from engine.problems import Problem, Refusal
from engine.reading.table import Table
from engine.recipes.recipe import Coding, Measure, Recipe, named_columns
from engine.recipes.targets import domain_of, target_metric
from engine.recognition.findings import Finding
from engine.recognition.recognising import recognise

_SINCE_SAVED = ("recipe_labels_changed", "recipe_figures_changed", "recipe_new_columns")
_OTHER_SHEET = Problem(
    "codes_of_other_sheet",
    "What you said about the columns and their codes was kept when you changed the sheet. "
    "Check that it holds for this one.",
    severity="warning",
)


@dataclass(frozen=True, eq=False)
class Entry:
    """One scale at one visit. It has a `plan` or is `left_out`, unless all planning was refused."""

    measure: Measure  # with its name and columns
    source: Instrument | Metric
    said: Measure | None  # the choice that it comes from; None where it was only found
    finding: Finding | None
    plan: MeasurePlan | None = None
    left_out: LeftOut | None = None

    @property
    def name(self) -> str:
        return self.measure.name


@dataclass(frozen=True, eq=False)
class Prepared:
    opened: Opened
    choices: Choices
    library: Library
    entries: tuple[Entry, ...]
    offers: tuple[Finding, ...]
    removed: tuple[Measure, ...]
    absent: tuple[Measure, ...]  # kept, though their columns or their form are not here now
    plan: Plan  # without measures where `refused`
    refused: tuple[Problem, ...] = ()

    @property
    def table(self) -> Table:
        return self.opened.table

    @cached_property
    def questions(self) -> tuple[SharedQuestion, ...]:
        return shared_questions(self.plan.measures)

    @cached_property
    def sources(self) -> tuple[Instrument | Metric, ...]:
        """Of all that is taken or offered."""
        offered = (self.library.find(each.source) for each in self.offers)
        both = (*(each.source for each in self.entries), *offered)
        return tuple({each.id: each for each in both}.values())

    @property
    def visits(self) -> tuple[str, ...]:
        """Those that lie side by side in what is taken."""
        return tuple(dict.fromkeys(e.measure.visit for e in self.entries if e.measure.visit))

    @property
    def needs_target(self) -> bool:
        """Nothing is picked for the user where a form can be put on the adult scale."""
        library, study = self.library, self.choices.recipe.study
        return not self.choices.has_target and any(
            target_metric(library, each, "adult") not in (None, library.metric_of(each))
            for each in self.sources
            if not (study and domain_of(library, each) in study.overrides)
        )

    def entry(self, name: str) -> Entry:
        return next(each for each in self.entries if each.name == name)

    def choices_for(self, table: Table) -> Choices:
        """The choices for another reading of the file. Another sheet may be coded otherwise."""
        choices = self.choices
        is_coded = any(
            each.coding != Coding() or each.confirmed for each in choices.recipe.measures
        )
        if table.sheet == self.table.sheet or not is_coded or _OTHER_SHEET in choices.remarks:
            return choices
        return replace(choices, remarks=(*choices.remarks, _OTHER_SHEET))

    def replacing(self, changes: Mapping[str, Measure | None]) -> Choices:
        """The choices with other measures in place of the entries of these names."""
        sources = {each.name: each.measure.source for each in self.entries}
        changes = {
            name: replace_field(new, name="") if new and new.source != sources[name] else new
            for name, new in changes.items()
            if name in sources
        }
        measures: list[Measure | None] = []
        for said in self.choices.recipe.measures:
            own = [each for each in self.entries if each.said is said]
            is_changed = any(each.name in changes for each in own)
            measures += [changes.get(e.name, e.measure) for e in own] if is_changed else [said]
        found = [each for each in self.entries if each.said is None and each.name in changes]
        measures += [changes[each.name] for each in found]
        # What was found in the columns that an entry has left must not come back unasked.
        left = (each.measure for each in self.entries if each.name in changes)
        changed = self.choices.with_measures(filter(None, measures)).removing(left)
        return changed.putting_back(filter(None, changes.values()))

    def removing(self, entries: Sequence[Entry]) -> Choices:
        kept = {
            each.name: each.measure if each.measure.columns else None
            for each in entries
            if each.said
        }
        return self.replacing(kept).removing(each.measure for each in entries)


def recipe_choices(opened: Opened, library: Library) -> Choices:
    """The choices of the recipe that the file was opened with. Refuses a file that does not fit."""
    if opened.saved is None:
        return Choices()
    problems = plan_conversion(opened.table, opened.saved, library).problems
    return Choices(
        replace_field(opened.saved, value_labels={}, fingerprints={}),
        has_target=True,
        is_complete=True,
        remarks=tuple(each for each in problems if each.code in _SINCE_SAVED),
    )


def prepare(opened: Opened, choices: Choices, library: Library) -> Prepared:
    """Plan what the user has said, and all that is certain in the other columns."""
    table = opened.table
    findings = recognise(table, library)
    stated = [each for each in choices.recipe.measures if _is_here(table, library, each)]
    said = [each for each in stated if cells_of(each) not in choices.removed]
    taken = [each for measure in said for each in _located(table, library, measure)]
    free = [f for f in findings if not any(share_cells(measure_of(f), each) for each in taken)]
    removed = {cells_of(each): each for each in (*map(measure_of, free), *stated)}
    wanted = [each for each in free if cells_of(measure_of(each)) not in choices.removed]
    found = [f for f in wanted if (f.is_certain or f.awaits_codes) and not choices.is_complete]

    def planned(found: Sequence[Finding]) -> Prepared:
        recipe = _recipe(opened, choices, [*said, *map(measure_of, found)])
        origins = recipe.measures
        recipe = replace_field(recipe, measures=tuple(_varied(library, choices, origins)))
        plan, refused = _plan(table, recipe, library)
        entries = _entries(table, library, recipe, origins, said, findings, plan)
        return Prepared(
            opened,
            choices,
            library,
            tuple(entries),
            tuple(each for each in wanted if each not in found),
            tuple(each for cells, each in removed.items() if cells in choices.removed),
            tuple(each for each in choices.recipe.measures if each not in stated),
            replace(plan, problems=(*plan.problems, *choices.remarks)),
            refused,
        )

    prepared = planned(found)
    # Odd codes are a reason to ask what they mean. Without that question, the form is only offered.
    asked = [each.finding for each in prepared.entries if each.plan and not each.plan.can_run]
    kept = [each for each in found if each.is_certain or each in asked]
    return prepared if kept == found else planned(kept)


def _is_here(table: Table, library: Library, measure: Measure) -> bool:
    try:
        library.find(measure.source)
    except Refusal:
        return False
    return all(map(table.find, named_columns(Recipe((measure,)))))


def _located(table: Table, library: Library, measure: Measure) -> list[Measure]:
    return [each for each, _ in located_measures(table, Recipe((measure,)), library)]


def _recipe(opened: Opened, choices: Choices, measures: list[Measure]) -> Recipe:
    """A choice of columns that the file does not have just now gives way to what is found."""
    recipe, find = choices.recipe, opened.table.find
    if not choices.is_complete:
        measures.sort(key=lambda m: [opened.table.column(c).position for c in m.columns[:1]])
    has_ids = all(map(find, recipe.id_columns or ()))
    has_context = all(find(each.column) for each in recipe.context or ())
    return replace_field(
        recipe,
        measures=tuple(measures),
        reading=opened.options,
        id_columns=recipe.id_columns if has_ids else None,
        carried_columns=tuple(filter(find, recipe.carried_columns)),
        age_column=recipe.age_column if find(recipe.age_column) else "",
        context=recipe.context if has_context else None,
    )


def _varied(library: Library, choices: Choices, measures: Sequence[Measure]) -> Iterator[Measure]:
    for each in measures:
        variant = choices.variants.get(domain_of(library, library.find(each.source)))
        yield each if variant is None or each.target else replace_field(each, variant=variant)


def _plan(table: Table, recipe: Recipe, library: Library) -> tuple[Plan, tuple[Problem, ...]]:
    try:
        return plan_conversion(table, recipe, library, naming_others=bool(recipe.study)), ()
    except Refusal as refused:
        empty = replace_field(recipe, measures=(), follow=None)
        return plan_conversion(table, empty, library), refused.problems


def _entries(
    table: Table,
    library: Library,
    recipe: Recipe,
    origins: Sequence[Measure],
    said: Sequence[Measure],
    findings: Sequence[Finding],
    plan: Plan,
) -> Iterator[Entry]:
    plans = {each.measure.name: each for each in plan.measures}
    left_out = {each.measure.name: each for each in plan.left_out}
    readings = {(r.source, r.columns): r for each in findings for r in (each, *each.rivals)}
    # A measure without columns stands for each visit that the file has.
    each_origin = [origin for origin in origins for _ in _located(table, library, origin)]
    located = located_measures(table, recipe, library)
    for origin, (measure, _) in zip(each_origin, located, strict=True):
        yield Entry(
            measure,
            library.find(measure.source),
            origin if any(origin is each for each in said) else None,
            readings.get((measure.source, measure.items or measure.columns)),
            plans.get(measure.name),
            left_out.get(measure.name),
        )
