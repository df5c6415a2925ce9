"""`scorebridge inspect`: what a file holds, and why we think so."""

import argparse
import json
import textwrap
from collections.abc import Iterator
from pathlib import Path

from desktop_app.commands.arguments import add_options, options_from
from desktop_app.commands.messages import hiding_cells, open_library, print_problems, without_cells
from engine.jobs.inspecting import FileContents, inspect_file
from engine.library.library import Library
from engine.options.files import FileOptions
from engine.planning.leaving_out import source_name
from engine.recognition.candidates.candidate import span_of_names
from engine.recognition.findings import Finding

_KINDS = {"answers": "Answers", "totals": "Totals", "scores": "Scores"}
_WIDTH = 96
_LONGEST_NAME = 40
_MOST_CANDIDATES = 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--json", action="store_true", help="print the findings for a script")
    add_options(parser, FileOptions)


@hiding_cells()
def run(arguments: argparse.Namespace) -> int:
    library = open_library()
    contents = inspect_file(arguments.file, options_from(arguments, FileOptions), library)
    print_problems(contents.table.problems)
    if arguments.json:
        print(json.dumps(_discreet(contents.for_programs), indent=2))
    else:
        print("\n".join(_lines(contents, library)))
    return 0


def _discreet(value: object) -> object:
    if isinstance(value, dict):
        return {key: _discreet(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_discreet, value))
    return without_cells(value) if isinstance(value, str) else value


def _lines(contents: FileContents, library: Library) -> Iterator[str]:
    table, findings = contents.table, contents.findings
    sheet = f', sheet "{table.sheet}"' if table.sheet else ""
    yield f"{table.name}{sheet}: {len(table):,} rows, {len(table.columns):,} columns"
    ids = map(without_cells, contents.for_programs["id_columns"])
    yield f"ID columns: {', '.join(ids) or 'none found'}"
    if roles := contents.roles.names():
        named = (f"{role}: {', '.join(map(without_cells, each))}" for role, each in roles.items())
        yield f"Roles: {'; '.join(named)}"
    for finding in findings:
        yield ""
        yield from _finding_lines(finding, library)
    unknown = [each for each in contents.for_programs["blocks"] if each["status"] == "unknown"]
    for block in unknown:
        yield ""
        yield f"Unknown: {span_of_names([*map(without_cells, block['columns'])])}"
        yield _indented(without_cells(block["reason"]))
        if likely := block["candidates"][:_MOST_CANDIDATES]:
            yield _indented(f"It would fit: {', '.join(likely)}")
    if unknown:
        yield "\nTo score an unknown block, add --identify COLUMN=ID with one of its columns."
    elif not findings:
        yield "\nNo questionnaire was recognised. If you know what the columns hold, give convert"
        yield "--from ID with --items or --column. `scorebridge list` shows the IDs."
    if not all(each.is_certain for each in findings):
        yield "\nconvert scores what is certain. For one that is offered, add --accept ID."


def _finding_lines(finding: Finding, library: Library) -> Iterator[str]:
    source = library.find(finding.source)
    name = source_name(library, source.id)
    visit = f", at {without_cells(finding.visit)}" if finding.visit else ""
    yield f"{finding.certainty.capitalize()}: {name} ({source.id}){visit}"
    columns = [
        textwrap.shorten(c, _LONGEST_NAME) if " " in c else c or "-"
        for c in map(without_cells, finding.columns)
    ]
    se = f", with SEs in {without_cells(finding.se_column)}" if finding.se_column else ""
    yield _indented(f"{_KINDS[finding.kind]} in {', '.join(columns)}{se}")
    if finding.questionnaire:
        yield _indented(f"A scale of {library.questionnaires[finding.questionnaire].full_name}.")
    yield _indented(without_cells(finding.reason))
    if finding.rivals and not finding.is_certain:
        yield _indented(f"Other readings: {', '.join(each.source for each in finding.rivals)}")


def _indented(text: str) -> str:
    return textwrap.fill(text, _WIDTH, initial_indent="  ", subsequent_indent="  ")
