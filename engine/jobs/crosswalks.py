"""Looking a score up, and saving a crosswalk, its curve or a binder of many."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from engine.arithmetic.crosswalk import (
    Crosswalk,
    binder_routes,
    build_crosswalk,
    convert_one,
    crosses_ages,
    crosswalk_route,
    routes_beside,
)
from engine.arithmetic.scores import Scores
from engine.files import check_output, output_suffix
from engine.jobs import messages
from engine.library.library import Library
from engine.library.routes import Route, find_route, reverse_route
from engine.options.crosswalks import CrosswalkOptions, DirectionOptions
from engine.problems import Problem, Refusal
from engine.progress import Progress, no_progress
from engine.reading.numbers import parse_number
from engine.reports.crosswalk.binder import binder_workbook, printed_binder, study_name_problem
from engine.reports.crosswalk.handout import handout
from engine.reports.crosswalk.workbook import crosswalk_workbook
from engine.reports.fields import result_fields
from engine.writers.document import LongTable, document_of
from engine.writers.saving import save


def find_crosswalk(library: Library, source: str, options: DirectionOptions) -> Crosswalk:
    return build_crosswalk(crosswalk_route(library, source, options.target, options.variant))


def look_up(route: Route, typed_score: str, typed_se: str = "") -> Scores:
    score, se = parse_number(typed_score), parse_number(typed_se)
    if score is None or (typed_se.strip() and se is None):
        raise messages.LOOK_UP_NOT_A_NUMBER.refusal(what="score" if score is None else "SE")
    return convert_one(route, score, se)


def save_crosswalk(
    library: Library, options: CrosswalkOptions, progress: Progress = no_progress
) -> tuple[Problem, ...]:
    """Save the source's crosswalk, and return what its reader should be warned of."""
    if not options.source:
        raise messages.SOURCE_OR_BINDER.refusal()
    if options.study_name or options.towards:
        raise messages.ONLY_FOR_BINDER.refusal()
    crosswalk, path = find_crosswalk(library, options.source, options), Path(options.output)
    beside = routes_beside(library, crosswalk.route) if options.side_by_side else ()
    back = _way_back(library, crosswalk.route) if options.both_ways else None
    kinds = (".xlsx", ".pdf") if back else (".xlsx", ".csv", ".pdf")
    suffix = output_suffix(path, (".xlsx",) if beside else kinds)
    if suffix == ".xlsx":
        document = crosswalk_workbook(crosswalk, [*map(build_crosswalk, beside)], back)
    elif suffix == ".pdf":
        document = handout(crosswalk, back)
    else:
        document = document_of("", LongTable(result_fields(crosswalk.output_columns(cite=True))))
    return save(document, path, progress=progress)


def _way_back(library: Library, route: Route) -> Crosswalk:
    if back := reverse_route(library, route):
        return build_crosswalk(back)
    raise messages.NO_WAY_BACK.refusal(target=route.target_metric.name)


def save_binder(
    library: Library,
    options: CrosswalkOptions,
    progress: Progress = no_progress,
    chosen: Sequence[tuple[str, str, str]] = (),
) -> int:
    """Save a binder, and return how many crosswalks it has.

    `chosen` stands in for the options' sources, and gives each its own target and variant.
    """
    if options.source:
        raise messages.SOURCE_OR_BINDER.refusal()
    if options.side_by_side:
        raise messages.BINDER_SIDE_BY_SIDE.refusal()
    if options.towards and options.both_ways:
        raise messages.ONE_WAY_OR_BOTH.refusal()
    if too_long := study_name_problem(options.study_name, for_pdf=False):
        raise Refusal(too_long)
    routes = routes_to_bind(library, options, chosen)
    path = Path(options.output)
    check_output(path)
    binder = printed_binder if output_suffix(path, (".xlsx", ".pdf")) == ".pdf" else binder_workbook
    save(binder([*map(build_crosswalk, routes)], options.study_name), path, progress=progress)
    return len(routes)


def binder_warnings(options: CrosswalkOptions) -> tuple[Problem, ...]:
    """What the reader of a saved binder should be warned of."""
    is_pdf = Path(options.output).suffix.lower() == ".pdf"
    return tuple(filter(None, [study_name_problem(options.study_name, for_pdf=is_pdf)]))


def routes_to_bind(
    library: Library, options: CrosswalkOptions, chosen: Sequence[tuple[str, str, str]] = ()
) -> list[Route]:
    """What `save_binder` puts in the binder, in its order."""
    routes = [find_route(library, *each) for each in chosen] or [
        *binder_routes(library, options.binder or (), options.target, options.variant)
    ]
    if options.both_ways:
        for back in [reverse_route(library, each) for each in routes]:
            if back and back not in routes:
                routes.append(back)
    return [
        each
        for each in routes
        if not crosses_ages(each) or options.towards in ("", each.target_metric.population)
    ]


def save_curve(crosswalk: Crosswalk, path: Path) -> None:
    from engine.reports.crosswalk.plot import draw_crosswalk
    from engine.writers.plot_style import save_plot

    save_plot(partial(draw_crosswalk, crosswalk=crosswalk, titled=True), path)
