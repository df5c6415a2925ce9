"""Saying what a file holds."""

from dataclasses import dataclass

from engine.jobs.reading import read_options
from engine.library.library import Library
from engine.options.files import FileOptions
from engine.planning.opening import Origin, open_for
from engine.planning.proposal import measure_of
from engine.reading.table import Table
from engine.recipes.recipe import Recipe
from engine.recognition.findings import Finding
from engine.recognition.inspection import Inspection, inspection
from engine.recognition.recognising import recognise
from engine.recognition.roles.finding import find_roles
from engine.recognition.roles.roles import Roles


@dataclass(frozen=True, eq=False)
class FileContents:
    table: Table
    findings: tuple[Finding, ...]
    roles: Roles
    for_programs: Inspection


def inspect_file(origin: Origin, options: FileOptions, library: Library) -> FileContents:
    table = open_for(origin, Recipe((), read_options(options)), library).table
    findings = recognise(table, library)
    roles = find_roles(table, library, Recipe(()), [*map(measure_of, findings)])
    return FileContents(table, findings, roles, inspection(table, library, roles))
