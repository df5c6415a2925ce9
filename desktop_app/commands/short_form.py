"""`scorebridge short-form`: make a short form from a bank's items."""

import argparse
from pathlib import Path

from desktop_app.commands.item_options import add_bank, add_outside, add_reading, print_saved
from desktop_app.commands.messages import open_library, print_problems
from desktop_app.commands.response_options import options_of, split_names
from engine.diagnostics.bank_items import find_bank
from engine.diagnostics.banks.form_trial import bank_answers, try_form
from engine.diagnostics.banks.short_form import USUAL_LENGTH, form_as_asked, short_form_pack
from engine.reports.diagnosis.form_report import FILE_NAMES, PACK_NAME, form_remarks, save_form


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "responses", nargs="?", type=Path, metavar="RESPONSES", help="answers to try the form on"
    )
    add_bank(parser, "form")
    parser.add_argument(
        "--items",
        dest="form_items",
        type=split_names,
        default=[],
        metavar="ID,...",
        help="the form's items; with --length or --range, those to pick from",
    )
    parser.add_argument(
        "--length",
        type=int,
        metavar="N",
        help=f"pick N items by information; default {USUAL_LENGTH}",
    )
    parser.add_argument(
        "--range",
        type=float,
        nargs=2,
        metavar=("LOW", "HIGH"),
        help="the scores to measure well; default: 2 SD either side of the mean",
    )
    parser.add_argument(
        "--lowest-code",
        type=int,
        choices=(0, 1),
        default=1,
        help="where the library knows the codes of none of the bank's items; default 1",
    )
    add_outside(parser)
    add_reading(parser)


def run(arguments: argparse.Namespace) -> int:
    library = open_library()
    bank = find_bank(library, arguments.bank)
    responses = bank_answers(arguments.responses, options_of(arguments), library, bank)
    form = form_as_asked(
        library,
        bank,
        arguments.form_items,
        arguments.length,
        arguments.range,
        arguments.lowest_code,
        responses.item_ids if responses else (),
    )
    pack = short_form_pack(library, form, arguments.name or form.usual_name)
    trial = try_form(form, responses) if responses else None
    warnings = save_form(form, trial, pack, arguments.output)
    print_problems((*form.problems, *(trial.notes if trial else ()), *warnings))
    print(form.summary, *form_remarks(form, trial), sep="\n- ")
    print_saved(FILE_NAMES, arguments.output, PACK_NAME)
    return 0
