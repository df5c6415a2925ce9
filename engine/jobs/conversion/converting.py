"""Converting one file.

`convert` is the whole job, for a command or a program. The window takes its steps one at a time,
and lets the user change the choices between them.
"""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from engine.files import check_output
from engine.jobs.conversion import messages
from engine.jobs.conversion.options import choices_of, layout_of
from engine.library.library import Library
from engine.options.converting import ConvertOptions, LayoutOptions
from engine.planning.choosing import plan_unattended
from engine.planning.opening import Origin, open_for
from engine.planning.plan import Plan
from engine.planning.planner import with_context
from engine.planning.preparing import Prepared, prepare, prepare_first
from engine.planning.saved import recipe_to_save
from engine.problems import Problem
from engine.progress import Progress, no_progress, part_of
from engine.reading.options import ReadOptions
from engine.recipes.choices import Choices
from engine.recipes.recipe import write_recipe
from engine.reports.study.layouts import LAYOUTS, Layout
from engine.reports.study.saving import check_conversion_output, save_study
from engine.study.building import make_study
from engine.study.study import Study


class Delivery(NamedTuple):
    study: Study
    layout: Layout
    advice: tuple[Problem, ...]  # on that layout, and on the file where one was written


def convert(
    origin: Origin,
    options: ConvertOptions,
    library: Library,
    progress: Progress = no_progress,
    show_plan: Callable[[Plan], object] = lambda _: None,
) -> Delivery:
    """Read, plan, score, and write `options.output` if there is one."""
    choices = choices_of(options, library)
    layout = layout_of(options, choices.recipe)
    _check_outputs(origin, options, choices, layout)
    named = (column for column, _ in choices.identified)
    opened = open_for(origin, choices.recipe, library, part_of(progress, 0, 0.4), named)
    plan = _for_layout(plan_unattended(opened, choices, library), layout)
    show_plan(plan)
    study = make_study(plan, part_of(progress, 0.4, 0.6))
    if options.output:
        advice = save_study(study, Path(options.output), layout, options, part_of(progress, 0.6, 1))
    else:
        advice = tuple(layout.advice(study))
    if options.save_recipe:
        save_recipe(plan, Path(options.save_recipe))
    return Delivery(study, layout, advice)


def begin(
    origin: Origin,
    choices: Choices,
    library: Library,
    progress: Progress = no_progress,
) -> Prepared:
    """Read and plan, with every question left open."""
    opened = open_for(origin, choices.recipe, library, part_of(progress, 0, 0.9))
    progress(0.9, "Looking for questionnaires")
    return prepare_first(opened, choices, library)


def revise(prepared: Prepared, choices: Choices, library: Library) -> Prepared:
    return prepare(prepared.opened, choices, library)


def read_again(
    prepared: Prepared, reading: ReadOptions, library: Library, progress: Progress = no_progress
) -> Prepared:
    """The choices are kept."""
    origin, recipe = prepared.opened.origin, replace(prepared.opened.recipe, reading=reading)
    opened = open_for(origin, recipe, library, part_of(progress, 0, 0.9))
    progress(0.9, "Looking for questionnaires")
    return prepare(opened, prepared.choices_for(opened.table), library)


def score(plan: Plan, progress: Progress = no_progress) -> Study:
    """The study to look at, with its ages, dates and sites."""
    return make_study(_for_layout(plan, LAYOUTS["study"]), progress)


def save(
    study: Study,
    path: Path,
    layout: Layout,
    options: LayoutOptions | None = None,
    progress: Progress = no_progress,
    *,
    plan: Plan | None = None,
) -> tuple[Problem, ...]:
    """Write what `convert` would, and return the advice on it.

    A layout that carries no context needs the `plan` that `study` was scored from.
    """
    if plan and not (layout.carries_context or plan.has_context):
        study = make_study(plan)
    return save_study(study, path, layout, options, progress)


def save_recipe(plan: Plan, path: Path) -> None:
    check_output(path, plan.table.paths)
    write_recipe(recipe_to_save(plan), path)


def _for_layout(plan: Plan, layout: Layout) -> Plan:
    """The layouts on the file's own rows were released without the context's columns."""
    return with_context(plan) if layout.carries_context else plan


def _check_outputs(
    origin: Origin, options: ConvertOptions, choices: Choices, layout: Layout
) -> None:
    read = [origin] if isinstance(origin, Path) else []
    read += map(Path, filter(None, [choices.recipe.reading.dictionary]))
    if options.brief and Path(options.output).suffix.lower() != ".xlsx":
        raise messages.BRIEF_NEEDS_WORKBOOK.refusal()
    if options.output:
        recipes = map(Path, filter(None, [options.recipe]))
        check_conversion_output(Path(options.output), layout, [*read, *recipes])
    elif layout.columns is None:
        raise messages.LAYOUT_NEEDS_FILE.refusal(name=layout.name)
    if options.save_recipe:
        check_output(Path(options.save_recipe), read)
        if Path(options.save_recipe).resolve() == Path(options.output).resolve():
            raise messages.SAME_NAME.refusal()
