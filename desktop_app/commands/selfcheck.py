"""`scorebridge selfcheck`. Exit 1 when a check fails; the record is saved either way."""

import argparse

from desktop_app.commands.arguments import add_options, options_from
from engine.jobs.selfcheck.outcome import SelfCheck
from engine.jobs.selfcheck.running import record_selfcheck
from engine.options.selfcheck import SelfCheckOptions

FAILED = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_options(parser, SelfCheckOptions)


def run(arguments: argparse.Namespace) -> int:
    selfcheck, path = record_selfcheck(options_from(arguments, SelfCheckOptions), _print)
    print(f'Saved "{path}".')
    return FAILED if selfcheck.failures else 0


def _print(selfcheck: SelfCheck) -> None:
    for check in selfcheck.checks:
        print(f"{check.verdict}  {check.name}" + ("" if check.passed else f": {check.finding}"))
    print(selfcheck.verdict)
