"""scorebridge library: add to the site's library, list it, export it, or remove from it."""

import argparse
from pathlib import Path

from desktop_app.commands import common_metric
from desktop_app.commands.library_manual import add_manual
from desktop_app.commands.messages import print_problems
from engine.importing.files import draft_file
from engine.importing.manuals.pdf_text import is_pdf
from engine.importing.shared_scores import parse_scores
from engine.library.loading import load_library
from engine.library.site.checks import Checkable, mark_checked, withdraw_check
from engine.library.site.folder import site_folder
from engine.library.site.overlaps import overlap_notice
from engine.library.site.store import export_site, install_pack, load_site, remove_pack
from engine.library.titles import entry_title
from engine.problems import Refusal, refusal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(required=True, metavar="ACTION")

    add = actions.add_parser("add", help="add a scoring manual, a pack, a table or item parameters")
    add.set_defaults(action=_add)
    add.add_argument(
        "file", type=Path, metavar="FILE", help="a PDF, a pack, raw,t,se or item_id,a,b1,..."
    )
    for flag, name, value, text in (
        ("--for", "subject", "ID", "the instrument; for parameters also a metric or a bank"),
        ("--to", "target", "METRIC", "for a table that links the instrument to another metric"),
        ("--source", "source", "TEXT", "where the figures come from (default: the file's name)"),
        ("--sheet", "sheet", "NAME", "the workbook's sheet"),
    ):
        add.add_argument(flag, dest=name, default="", metavar=value, help=text)
    add.add_argument(
        "--table", type=int, metavar="NUMBER", help="the PDF's table that the other options concern"
    )
    add.add_argument(
        "--scores",
        action="append",
        default=[],
        metavar="ITEM=2,2,3,4,5",
        help="an item on which answers share a score (repeatable)",
    )
    add.add_argument("--replace", action="store_true", help="stand in for what the library has")

    common_metric.add_arguments(actions.add_parser("add-metric", help=common_metric.SUMMARY))

    actions.add_parser("list", help="the site's packs").set_defaults(action=_list)

    export = actions.add_parser("export", help="write the site's additions as one pack")
    export.set_defaults(action=_export)
    export.add_argument("packs", nargs="*", metavar="PACK", help="only these (default: all)")
    export.add_argument("-o", "--output", type=Path, required=True, metavar="OUT.pack.json")
    export.add_argument("--name", default="", help="the pack's name (default: the file's)")

    remove = actions.add_parser("remove", help="remove one of the site's packs")
    remove.set_defaults(action=_remove)
    remove.add_argument("pack", metavar="PACK", help="its ID, as listed")

    check = actions.add_parser("check", help="mark a score table as checked against a manual")
    check.set_defaults(action=_check)
    check.add_argument("id", metavar="ID", help="the instrument, a bank, or a link")
    choice = check.add_mutually_exclusive_group(required=True)
    choice.add_argument("--against", metavar="TEXT", help="the manual, with its version or date")
    choice.add_argument("--withdraw", action="store_true", help="take the mark away")


def run(arguments: argparse.Namespace) -> int:
    arguments.action(arguments)
    return 0


def _add(arguments: argparse.Namespace) -> None:
    if is_pdf(arguments.file):
        add_manual(arguments)
        return
    if arguments.table is not None:
        raise refusal("option_unused", "Only a PDF has numbered tables. Leave out --table.")
    draft = draft_file(
        arguments.file,
        load_site(),
        arguments.subject,
        arguments.source,
        arguments.target,
        arguments.sheet,
        parse_scores(arguments.scores),
    )
    if draft.replacements and not arguments.replace:
        comparisons = [each for each in draft.problems if each.code.startswith("table_")]
        raise Refusal(*comparisons, *draft.replacements)
    install_pack(draft.pack, arguments.replace)
    print_problems(draft.problems)
    print(f'Added the pack "{draft.pack.name}" ({draft.pack.id}):')
    for entry in draft.pack.entries():
        print(f"  {entry_title(entry, draft.library)}")


def _list(arguments: argparse.Namespace) -> None:
    site = load_site()
    print(f"The site's library, in {site_folder()}:" + ("" if site.packs else " empty."))
    for each in site.packs:
        name = each.pack.name if each.pack else "cannot be read"
        print(f"{each.id}: {name}{' (skipped)' if each.problems else ''}")
        for entry in each.pack.entries() if each.pack else ():
            print(f"  {entry_title(entry, site.library)}")
    print_problems(load_library().problems)
    if notice := overlap_notice(site.library):
        print(notice)


def _export(arguments: argparse.Namespace) -> None:
    pack = export_site(arguments.output, arguments.name, arguments.packs)
    print_problems(load_library().problems)
    print(f'Wrote the pack "{pack.name}" to {arguments.output}')


def _remove(arguments: argparse.Namespace) -> None:
    remove_pack(arguments.pack)
    print(f"Removed the pack {arguments.pack}")


def _check(arguments: argparse.Namespace) -> None:
    library = load_library()
    found = (library.entries.get(f"{kind}:{arguments.id}") for kind in ("table", "bank", "link"))
    entry = next((each for each in found if isinstance(each, Checkable)), None)
    if entry is None:
        raise refusal(
            "nothing_to_check",
            f'The library has no score table, bank or link "{arguments.id}". '
            "Give the ID of an instrument that has a table.",
            option="scorebridge list",
        )
    if arguments.withdraw:
        withdraw_check(entry)
    else:
        mark_checked(entry, arguments.against)
    state = "no longer" if arguments.withdraw else "now"
    print(f"{entry_title(entry, library)} is {state} marked as checked by this site.")
