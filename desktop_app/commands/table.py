"""`scorebridge table`."""

import argparse

from desktop_app.commands.arguments import add_options, options_from
from desktop_app.commands.messages import open_library, print_problems
from engine.jobs.crosswalks import binder_warnings, save_binder, save_crosswalk
from engine.options.crosswalks import CrosswalkOptions
from engine.writers.text import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    binder = {"action": "store", "nargs": "*", "help": CrosswalkOptions.binder.help}
    add_options(parser, CrosswalkOptions, binder=binder, output={"required": True})


def run(arguments: argparse.Namespace) -> int:
    options = options_from(arguments, CrosswalkOptions)
    if options.binder is None:
        print_problems(save_crosswalk(open_library(), options))
        print(f"Wrote {options.output}")
    else:
        count = save_binder(open_library(), options)
        print_problems(binder_warnings(options))
        print(f"Wrote {counted(count, 'crosswalk')} to {options.output}")
    return 0
