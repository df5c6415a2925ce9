"""A conversion as the command line and Python ask for it, where nobody can be asked back."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from msgspec.structs import replace

from engine.answers.codes import Coding
from engine.library.library import Library, unknown_id
from engine.library.routes import find_route
from engine.planning.plan import Plan
from engine.planning.planner import plan_conversion, without_unsettled
from engine.planning.proposal import accepted_findings, measure_of
from engine.problems import Refusal, refusal
from engine.reading.table import Table
from engine.recipes.recipe import Measure, Recipe, StudyChoices
from engine.recipes.targets import POPULATION_TARGETS, domain_of, target_metric
from engine.recognition.findings import Finding
from engine.recognition.recognising import recognise


@dataclass(frozen=True)
class Request:
    """`recipe` has no measures yet where the whole file is meant."""

    recipe: Recipe
    choices: Measure = field(default_factory=lambda: Measure(""))  # for each form that is found
    accepted: tuple[str, ...] = ()  # sources to score where they are only offered
    only_accepted: bool = False

    def finding_context(self) -> "Request":
        """The same, with the file's ages, dates and sites carried unless some are chosen."""
        recipe = replace(self.recipe, context=self.recipe.context or None)
        return Request(recipe, self.choices, self.accepted, self.only_accepted)


def make_request(
    library: Library,
    measure: Measure,
    recipe: Recipe,
    accepted: tuple[str, ...] = (),
    overrides: Mapping[str, str] | None = None,
) -> Request:
    """Complete `recipe` by `measure`, whose source is a form, a metric, a profile or nothing.

    Whatever can be refused without the data is refused here, before a long read.
    """
    profile = library.find_questionnaire(measure.source)
    if measure.source and not profile:
        if accepted or overrides:
            raise refusal("options_conflict", "--accept and --to-for go with a run without --from.")
        measure = replace(measure, target=_one_target(library, measure))
        find_route(library, measure.source, measure.target, measure.variant)
        return Request(replace(recipe, measures=(measure,)))
    if measure.column or (measure.items and not profile):
        raise refusal("options_conflict", "Say with --from what those columns hold.")
    study = StudyChoices(_checked_target(library, measure.target), _overrides(library, overrides))
    choices = replace(measure, target="", items=())
    if profile and measure.items:
        recipe = replace(recipe, measures=_scales_on(library, profile.id, measure.items, choices))
    named = (profile.id,) if profile else tuple(_source_id(library, each) for each in accepted)
    return Request(replace(recipe, study=study, context=None), choices, named, bool(profile))


def plan_request(table: Table, request: Request, library: Library) -> Plan:
    """For a whole file, a form with an open question is left out, and the others go on."""
    recipe = request.recipe
    if recipe.measures:
        is_study = bool(recipe.study) and not request.only_accepted
        return plan_conversion(table, recipe, library, naming_others=is_study)
    findings = recognise(table, library)
    chosen = list(accepted_findings(findings, request.accepted))
    if request.only_accepted:
        chosen = [each for each in chosen if each.questionnaire in request.accepted]
        if not chosen:
            raise _not_found(library, request.accepted[0])
    awaiting = [
        each
        for each in findings
        if each.awaits_codes and not request.only_accepted
        if not any(reading in chosen for reading in (each, *each.rivals))
    ]

    def plan_of(scored: list[Finding]) -> Plan:
        scored.sort(key=lambda each: table.column(next(filter(None, each.columns))).position)
        measures = tuple(measure_of(each, request.choices) for each in scored)
        filled = replace(recipe, measures=measures)
        return plan_conversion(table, filled, library, naming_others=not request.only_accepted)

    plan = plan_of([*chosen, *awaiting])
    _require_variant(plan, request.choices.variant)
    if request.only_accepted:
        return plan
    if request.choices.coding == Coding():
        # Nobody has explained their codes. They stay only for the question that says what to do.
        asked = {each.measure.columns for each in plan.measures if not each.can_run}
        kept = [each for each in awaiting if measure_of(each).columns in asked]
        plan = plan if len(kept) == len(awaiting) else plan_of([*chosen, *kept])
    return without_unsettled(plan, library)


def _require_variant(plan: Plan, variant: str) -> None:
    """Links that lack it take their default, so a misspelt one would otherwise pass unseen."""
    if variant and plan.measures and all(each.measure.variant != variant for each in plan.measures):
        message = f'None of the links that this file needs has a variant "{variant}".'
        raise refusal("no_variant", message, option="scorebridge list")


def _not_found(library: Library, profile_id: str) -> Refusal:
    profile = library.questionnaires[profile_id]
    return refusal(
        "items_not_found",
        f"The columns of {profile.full_name} were not found. Check that this is the file's "
        f"questionnaire and version, or name a column for each of its {len(library.page(profile))} "
        "questions, in the order of the page.",
        option="scorebridge inspect FILE, or --items C1,C2,...",
    )


def _one_target(library: Library, measure: Measure) -> str:
    if measure.target.casefold() not in POPULATION_TARGETS:
        return measure.target
    source = library.find(measure.source)
    if metric := target_metric(library, source, measure.target.casefold()):
        return metric.id
    raise refusal(
        "no_link",
        f"There is no link from {source.name} to the {measure.target} T-scores.",
        option="scorebridge list",
    )


def _checked_target(library: Library, to: str) -> str:
    to = to.strip().casefold()
    if to in ("", "own", *POPULATION_TARGETS):
        return "" if to == "own" else to
    return library.metric_of(library.find(to)).id


def _overrides(library: Library, overrides: Mapping[str, str] | None) -> dict[str, str]:
    """By domain. A form's or a metric's ID stands for its domain."""
    domains = {domain_of(library, each) for each in library.metrics.values()}
    found = {}
    for name, to in (overrides or {}).items():
        if name not in {*domains, *library.instruments, *library.metrics}:
            raise unknown_id(name, domains)
        domain = name if name in domains else domain_of(library, library.find(name))
        found[domain] = _checked_target(library, to)
    return found


def _source_id(library: Library, name: str) -> str:
    return (library.find_questionnaire(name) or library.find(name)).id


def _scales_on(
    library: Library, profile_id: str, columns: tuple[str, ...], choices: Measure
) -> tuple[Measure, ...]:
    """A profile's scales, given a column for each question on its page."""
    profile = library.questionnaires[profile_id]
    page = library.page(profile)
    if len(columns) != len(page):
        raise refusal(
            "items_count",
            f"{profile.name} has {len(page)} questions, but {len(columns)} columns are named. "
            "Name one for each, in the order of the page.",
            option="--items",
        )
    by_item = {question.id: name for question, name in zip(page, columns, strict=True)}
    return tuple(
        replace(
            choices,
            source=scale.id,
            items=tuple(by_item[item.id] for item in scale.items),
            questionnaire=profile.id,
        )
        for scale in library.scales(profile)
    )
