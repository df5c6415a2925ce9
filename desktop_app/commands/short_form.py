"""`scorebridge short-form`: make a short form from a bank's items."""

import argparse
from pathlib import Path

from desktop_app.commands.arguments import add_options, options_from
from desktop_app.commands.item_reports import REQUIRED_FOLDER, print_run
from desktop_app.commands.messages import hiding_cells, open_library
from engine.jobs.short_form import make_form
from engine.options.diagnosing import ShortFormOptions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "responses", nargs="?", type=Path, metavar="RESPONSES", help="answers to try the form on"
    )
    parser.add_argument("--bank", required=True, metavar="ID", help="such as adult_depression")
    two_scores = {"nargs": 2, "metavar": ("LOW", "HIGH")}
    add_options(
        parser,
        ShortFormOptions,
        output=REQUIRED_FOLDER,
        score_range=two_scores,
        lowest_code={"choices": (0, 1)},
    )


@hiding_cells()
def run(arguments: argparse.Namespace) -> int:
    options = options_from(arguments, ShortFormOptions)
    made = make_form(arguments.bank, arguments.responses, options, open_library())
    print_run(made, arguments.output)
    return 0
