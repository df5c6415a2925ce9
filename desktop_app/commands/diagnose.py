"""`scorebridge diagnose`: check that items belong on one scale."""

import argparse
from pathlib import Path

from desktop_app.commands.item_options import (
    add_groups,
    add_items,
    add_outside,
    add_reading,
    add_sets,
    print_saved,
)
from desktop_app.commands.messages import open_library, print_problems
from desktop_app.commands.response_options import options_of, split_names
from engine.answers.responses import scale_words
from engine.diagnostics.answer_files import request_responses
from engine.diagnostics.diagnosis import diagnose
from engine.diagnostics.findings import findings
from engine.diagnostics.verdicts import verdict
from engine.reports.diagnosis.report import FILE_NAMES, save_diagnosis
from engine.writers.folders import check_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("responses", type=Path, metavar="RESPONSES", help="one row for each person")
    add_items(parser)
    add_groups(parser)
    parser.add_argument(
        "--anchor-items",
        default="",
        metavar="NAME,...",
        help="items or scales taken to be free of DIF; default: all items, purified",
    )
    add_sets(parser, "--cluster", "items that get a factor of their own in the bifactor model")
    add_sets(parser, "--correlate", "items whose residuals may correlate in the factor models")
    add_outside(parser)
    add_reading(parser)


def run(arguments: argparse.Namespace) -> int:
    request = request_responses(arguments.responses, options_of(arguments), open_library())
    check_folder(arguments.output, FILE_NAMES, request.inputs)
    diagnosis = diagnose(
        request.build(),
        anchors=split_names(arguments.anchor_items),
        clusters=arguments.cluster,
        correlated=arguments.correlate,
    )
    warnings = save_diagnosis(diagnosis, arguments.output, request.inputs)
    print_problems((*diagnosis.responses.notes, *diagnosis.faults, *warnings))
    print(verdict(diagnosis))
    for finding in findings(diagnosis):
        if finding.outcome == "flagged" or finding.is_headline:
            check = f"{finding.check}{scale_words(finding.scale)}"
            print(f"- {check} ({finding.result}). {finding.meaning}")
    print_saved(FILE_NAMES, arguments.output)
    return 0
