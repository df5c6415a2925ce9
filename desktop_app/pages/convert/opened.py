"""A file that has been read, and how to read it again."""

from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace

from desktop_app.examples import EXAMPLE
from engine.jobs.opening import read_for_recipe
from engine.library.library import Library
from engine.progress import Progress
from engine.reading.options import ReadOptions
from engine.reading.sources import read_pasted
from engine.reading.table import Table
from engine.recipes.recipe import Recipe
from engine.recognition.recognising import name_recogniser

Origin = Path | str  # a file, or pasted text


@dataclass(frozen=True, eq=False)
class Opened:
    origin: Origin
    options: ReadOptions
    saved: Recipe | None  # the recipe that it was opened with
    table: Table

    @property
    def is_example(self) -> bool:
        return self.origin == EXAMPLE


def read_origin(
    origin: Origin, options: ReadOptions, saved: Recipe | None, library: Library, progress: Progress
) -> Opened:
    if isinstance(origin, Path):
        recipe = replace(saved or Recipe(()), reading=options)
        table = read_for_recipe(origin, recipe, library, progress)
    else:
        table = read_pasted(origin, options, name_recogniser(library))
    return Opened(origin, options, saved, table)
