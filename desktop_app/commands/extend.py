"""`scorebridge extend`: calibrate new items on a bank's metric."""

import argparse
from pathlib import Path

from desktop_app.commands.arguments import add_options, options_from
from desktop_app.commands.item_reports import REQUIRED_FOLDER, WAYS_TO_NAME_ITEMS, print_run
from desktop_app.commands.messages import hiding_cells, open_library
from engine.jobs.extending import extend_with_items
from engine.options.diagnosing import ExtendOptions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "responses", type=Path, metavar="RESPONSES", help="answers to the bank's items and new ones"
    )
    add_options(
        parser, ExtendOptions, WAYS_TO_NAME_ITEMS, output=REQUIRED_FOLDER, bank={"required": True}
    )


@hiding_cells()
def run(arguments: argparse.Namespace) -> int:
    options = options_from(arguments, ExtendOptions)
    print_run(extend_with_items(arguments.responses, options, open_library()), arguments.output)
    return 0
