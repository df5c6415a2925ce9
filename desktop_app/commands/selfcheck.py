"""`scorebridge selfcheck`. Exit 1 when a check fails; the record is saved either way."""

import argparse
from datetime import date
from pathlib import Path

from engine.jobs.selfcheck.record import check_record_output, record_name, save_record
from engine.jobs.selfcheck.running import run_selfcheck

FAILED = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="REPORT",
        help="the PDF record to save, or a folder for it (default: a dated name, in this folder)",
    )


def run(arguments: argparse.Namespace) -> int:
    path = arguments.output or Path()
    if path.is_dir():
        path /= record_name(date.today())
    check_record_output(path)
    selfcheck = run_selfcheck()
    for check in selfcheck.checks:
        print(f"{check.verdict}  {check.name}" + ("" if check.passed else f": {check.finding}"))
    print(selfcheck.verdict)
    save_record(selfcheck, path)
    print(f'Saved "{path}".')
    return FAILED if selfcheck.failures else 0
