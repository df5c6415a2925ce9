"""Reading a file, pasted cells or a data frame for a conversion."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath
from typing import TYPE_CHECKING, TypeAlias

from msgspec.structs import replace as replace_field

from engine.library.library import Library
from engine.progress import Progress, no_progress
from engine.reading.options import ReadOptions
from engine.reading.sources import read_frame, read_pasted, read_table
from engine.reading.table import Table
from engine.recipes import messages
from engine.recipes.recipe import Recipe, named_columns
from engine.recognition.recognising import name_recogniser

if TYPE_CHECKING:
    import pandas as pd

Origin: TypeAlias = "Path | str | pd.DataFrame"  # a text is pasted cells


@dataclass(frozen=True, eq=False)
class Opened:
    """A table, and how to read it again."""

    origin: Origin
    recipe: Recipe  # that it was opened for
    table: Table

    @property
    def options(self) -> ReadOptions:
        return self.recipe.reading


def open_for(
    origin: Origin,
    recipe: Recipe,
    library: Library,
    progress: Progress = no_progress,
    named: Iterable[str] = (),
) -> Opened:
    """The recipe's columns, those `named` and known item IDs show the sheet and the header."""
    recognises = name_recogniser(library, [*named_columns(recipe), *named])
    options, lacking = _at_this_site(recipe, origin)
    if isinstance(origin, Path):
        table = read_table(origin, options, recognises, progress)
    elif isinstance(origin, str):
        table = read_pasted(origin, options, recognises)
    else:
        table = read_frame(origin, options, recognises)
    return Opened(origin, recipe, _with_saved_labels(table, recipe, lacking) if lacking else table)


def _at_this_site(recipe: Recipe, origin: Origin) -> tuple[ReadOptions, str]:
    """A saved recipe may have come without its dictionary. The second value then names that."""
    options = recipe.reading
    if not (options.dictionary and recipe.fingerprints) or Path(options.dictionary).is_file():
        return options, ""
    name = PureWindowsPath(options.dictionary).name
    if isinstance(origin, Path) and (beside := origin.parent / name).is_file():
        return replace_field(options, dictionary=str(beside)), ""
    return replace_field(options, dictionary=""), name


def _with_saved_labels(table: Table, recipe: Recipe, dictionary: str) -> Table:
    columns = tuple(
        replace(each, value_labels=each.value_labels or recipe.value_labels.get(each.name, {}))
        for each in table.columns
    )
    problem = messages.SAVED_LABELS_USED(name=dictionary)
    return replace(table, columns=columns, problems=(*table.problems, problem))
