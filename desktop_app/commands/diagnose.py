"""`scorebridge diagnose`: check that items belong on one scale."""

import argparse
from pathlib import Path

from desktop_app.commands.arguments import add_options, options_from
from desktop_app.commands.item_reports import REQUIRED_FOLDER, WAYS_TO_NAME_ITEMS, print_run
from desktop_app.commands.messages import hiding_cells, open_library
from engine.jobs.diagnosing import check_items
from engine.options.diagnosing import DiagnoseOptions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("responses", type=Path, metavar="RESPONSES", help="one row for each person")
    add_options(parser, DiagnoseOptions, WAYS_TO_NAME_ITEMS, output=REQUIRED_FOLDER)


@hiding_cells()
def run(arguments: argparse.Namespace) -> int:
    options = options_from(arguments, DiagnoseOptions)
    print_run(check_items(arguments.responses, options, open_library()), arguments.output)
    return 0
