"""`scorebridge table`."""

import argparse
from pathlib import Path

from desktop_app.commands.messages import open_library, print_problems
from engine.arithmetic.crosswalk import binder_routes, build_crosswalk, crosswalk_route, routes_onto
from engine.problems import refusal
from engine.reports.crosswalk.binder import save_binder
from engine.reports.crosswalk.saving import save_crosswalk
from engine.writers.text import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("--from", dest="source", metavar="A", help="an instrument or a metric")
    what.add_argument(
        "--binder",
        nargs="*",
        metavar="ID",
        help="the crosswalks of these instruments or metrics in one .xlsx or .pdf; "
        "default: all pediatric-adult ones",
    )
    add("--to", dest="target", default="", metavar="B", help="default: the instrument's own score")
    add("--variant", default="", metavar="NAME", help="another version of the link")
    add("--side-by-side", action="store_true", help="add the metric's other instruments (.xlsx)")
    add("-o", "--output", type=Path, required=True, metavar="OUT", help=".xlsx, .csv or .pdf")


def run(arguments: argparse.Namespace) -> int:
    library = open_library()
    if arguments.binder is not None:
        if arguments.side_by_side:
            raise refusal("options_conflict", "--side-by-side goes with --from, not with --binder.")
        routes = binder_routes(library, arguments.binder, arguments.target, arguments.variant)
        save_binder(routes, arguments.output)
        print(f"Wrote {counted(len(routes), 'crosswalk')} to {arguments.output}")
        return 0
    route = crosswalk_route(library, arguments.source, arguments.target, arguments.variant)
    others = routes_onto(library, route.target_metric) if arguments.side_by_side else ()
    beside = [build_crosswalk(other) for other in others if other.source != route.source]
    print_problems(save_crosswalk(build_crosswalk(route), arguments.output, beside))
    print(f"Wrote {arguments.output}")
    return 0
