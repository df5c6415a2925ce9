"""`scorebridge convert`."""

import argparse
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from desktop_app.commands.convert_options import add_arguments, layout_options, request_from
from desktop_app.commands.messages import open_library, print_problems
from engine.files import check_output
from engine.jobs.opening import read_for_recipe
from engine.library.library import Library
from engine.planning.plan import Plan
from engine.planning.request import Request, plan_request
from engine.planning.saved import recipe_to_save
from engine.problems import Problem, refusal
from engine.recipes.recipe import write_recipe
from engine.reports.study.layouts import Results, find_layout
from engine.reports.study.saving import check_conversion_output, save_results
from engine.scoring.results import Conversion
from engine.scoring.running import run_conversion
from engine.study.remarks import study_cautions
from engine.study.tally import tally
from engine.study.visits import Study

__all__ = ["add_arguments", "run"]

_MOST_NAMES = 40
_MOST_PLACES = 3


def run(arguments: argparse.Namespace) -> int:
    library, options = open_library(), layout_options(arguments)
    request = request_from(arguments, library)
    layout = find_layout(arguments.layout, request.recipe, options)
    request = request.finding_context() if layout.carries_context else request
    if arguments.file.is_dir():
        return _convert_folder(arguments, request, library)
    dictionary = request.recipe.reading.dictionary
    inputs = [Path(path) for path in (arguments.file, arguments.recipe, dictionary) if path]
    check_conversion_output(arguments.output, layout, inputs)
    if arguments.save_recipe:
        check_output(arguments.save_recipe, [arguments.file, Path(dictionary)])
        if arguments.save_recipe.resolve() == arguments.output.resolve():
            raise refusal("options_conflict", "Give the recipe and the results different names.")

    plan = plan_request(read_for_recipe(arguments.file, request.recipe, library), request, library)
    _print_plan(plan)
    results = Results(run_conversion(plan), options)
    remarks = save_results(results, arguments.output, layout)
    if arguments.save_recipe:
        write_recipe(recipe_to_save(plan), arguments.save_recipe)
    print_problems(_for_terminal([*results.conversion.problems, *remarks], was_written=True))
    if layout.carries_context:
        _print_study(results.study)
    else:
        _print_counts(results.conversion)
    print(f"Wrote {arguments.output}")
    return 0


def _convert_folder(arguments: argparse.Namespace, request: Request, library: Library) -> int:
    from engine.jobs.folder import convert_folder

    if arguments.save_recipe or arguments.layout not in ("", "study", "results"):
        message = "--save-recipe and this --layout need one file, not a folder."
        raise refusal("options_conflict", message)
    outcomes = convert_folder(
        arguments.file, request, library, arguments.output, layout=arguments.layout
    )
    for each in outcomes:
        print(f"{each.source.name}: {f'wrote {each.output}' if each.output else 'REFUSED'}")
        print_problems(
            replace(problem, message=f"{problem.message} [{each.source.name}]")
            for problem in _for_terminal(each.problems, was_written=bool(each.output))
        )
    return 0 if all(each.output for each in outcomes) else 2


def _names(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(names[:_MOST_NAMES]) + more or "none"


def _print_plan(plan: Plan) -> None:
    for each in plan.measures:
        print(each.route.label + (f" ({each.method})" if each.method else ""))
        print(f"  Columns used: {_names(each.columns_used)}")
        if each.items:
            print(f"  Items not found: {_names(each.items_not_found)}")
        if each.coding_summary and each.can_run:
            print(f"  Coding: {each.coding_summary}")
    print(f"Carried along: {_names([c.name for c in (*plan.id_columns, *plan.carried_columns)])}")
    print(f"Columns ignored: {_names(plan.columns_ignored)}")


def _for_terminal(problems: Iterable[Problem], *, was_written: bool) -> list[Problem]:
    """Problems of one kind as one line. Stray cells are not quoted: terminals get logged."""
    kinds: dict[tuple[str, str], list[Problem]] = defaultdict(list)
    for problem in problems:
        if problem.code == "stray_value":
            remedy = ", or declare it a missing code" if problem.option else ""
            message = (
                "A cell is not a possible value, so its row is not scored; the row's note has the "
                f"details. Correct the cell{remedy}."
            )
            problem = replace(problem, message=message)
        kinds[problem.code, problem.message + problem.option].append(problem)
    lines = []
    for first, *others in kinds.values():
        places = "; ".join(filter(None, (str(each.place) for each in others[:_MOST_PLACES])))
        more = " and elsewhere" if len(others) > _MOST_PLACES else ""
        also = f" Also at {places}{more}." if places else ""
        severity = "warning" if first.severity == "error" and was_written else first.severity
        lines.append(replace(first, message=first.message + also, severity=severity))
    return lines


def _print_study(study: Study) -> None:
    """What concerns every row, and who has scores."""
    print_problems(
        Problem("caution", e.line, severity="warning" if e.warning else "info")
        for e in study_cautions(study)
    )
    counts = tally(study)
    for each in counts.metrics:
        print(
            f"{each.metric.id}: {each.measured:,} measured, {each.converted:,} converted "
            f"({each.warned:,} with a warning), {each.not_scored:,} not scored, "
            f"{each.no_form:,} {counts.no_form_words}"
        )
    if counts.gaps:
        print(counts.gaps)


def _print_counts(conversion: Conversion) -> None:
    summaries = [(each.plan.measure.name, each.summary) for each in conversion.results]
    if conversion.followed:
        summaries = [("All forms", conversion.followed.summary)]
    for name, each in summaries:
        print(
            f"{name}: {each.ok:,} ok, {each.warning:,} with a warning, {each.not_scored:,} not "
            f"scored, {each.not_administered:,} not administered"
        )
