"""`scorebridge extend`: calibrate new items on a bank's metric."""

import argparse
from pathlib import Path

from desktop_app.commands.item_options import (
    add_bank,
    add_groups,
    add_items,
    add_reading,
    add_sets,
    print_saved,
)
from desktop_app.commands.messages import open_library, print_problems
from desktop_app.commands.response_options import options_of, split_names
from engine.diagnostics.answer_files import request_responses
from engine.diagnostics.bank_items import find_bank, new_id
from engine.diagnostics.banks.candidates import extended_name, review_candidates
from engine.diagnostics.banks.extension import extend_as_asked, extension_pack
from engine.reports.diagnosis.extension_report import (
    FILE_NAMES,
    PACK_NAME,
    extension_answer,
    extension_remarks,
    save_extension,
)
from engine.writers.folders import check_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "responses", type=Path, metavar="RESPONSES", help="answers to the bank's items and new ones"
    )
    add_bank(parser, "new bank")
    add_items(parser)
    add_groups(parser)
    parser.add_argument(
        "--keep",
        type=split_names,
        action="extend",
        metavar="NAME,...",
        help="the candidates to add; default: those without concerns",
    )
    parser.add_argument(
        "--set-aside",
        type=split_names,
        action="extend",
        default=[],
        metavar="NAME,...",
        help="candidates to leave out",
    )
    add_sets(parser, "--enemies", "items of which a form may hold only one")
    add_reading(parser)


def run(arguments: argparse.Namespace) -> int:
    library = open_library()
    bank = find_bank(library, arguments.bank)
    name = arguments.name or extended_name(bank)
    new_id(library, name)  # Refuses a name that is taken, before the long work.
    request = request_responses(arguments.responses, options_of(arguments), library, bank)
    check_folder(arguments.output, FILE_NAMES, request.inputs)
    review = review_candidates(library, bank, request.build())
    extension = extend_as_asked(review, arguments.keep, arguments.set_aside, arguments.enemies)
    pack = extension_pack(library, extension, name) if extension else None
    warnings = save_extension(review, extension, pack, arguments.output, request.inputs)
    print_problems((*review.notes, *warnings))
    print(extension_answer(review, extension), *extension_remarks(review, extension), sep="\n- ")
    print_saved(
        [each for each in FILE_NAMES if pack or each != PACK_NAME], arguments.output, PACK_NAME
    )
    return 0
