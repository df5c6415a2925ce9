"""Saying what a file holds."""

from dataclasses import dataclass

from engine.jobs.reading import read_options
from engine.library.library import Library
from engine.options.files import FileOptions
from engine.planning.opening import Origin, open_for
from engine.reading.table import Table
from engine.recipes.recipe import Recipe
from engine.recognition.findings import Doubt, Finding
from engine.recognition.inspection import Inspection, inspection
from engine.recognition.recognising import recognise, set_aside


@dataclass(frozen=True, eq=False)
class FileContents:
    table: Table
    findings: tuple[Finding, ...]
    set_aside: tuple[Doubt, ...]  # columns that are named like a form, and are something else
    for_programs: Inspection


def inspect_file(origin: Origin, options: FileOptions, library: Library) -> FileContents:
    table = open_for(origin, Recipe((), read_options(options)), library).table
    return FileContents(
        table, recognise(table, library), set_aside(table, library), inspection(table, library)
    )
