"""Reading a file for a recipe."""

from dataclasses import replace
from pathlib import Path, PureWindowsPath

from engine.library.library import Library
from engine.problems import Problem
from engine.progress import Progress, no_progress
from engine.reading.sources import read_table
from engine.reading.table import Table
from engine.recipes.recipe import Recipe, named_columns, with_dictionary
from engine.recognition.recognising import name_recogniser


def read_for_recipe(
    path: Path, recipe: Recipe, library: Library, progress: Progress = no_progress
) -> Table:
    """The recipe's columns, and known item IDs, show which sheet and which row is the header."""
    recognises = name_recogniser(library, named_columns(recipe))
    dictionary = recipe.reading.dictionary
    if not (dictionary and recipe.fingerprints) or Path(dictionary).is_file():
        return read_table(path, recipe.reading, recognises, progress)
    # A saved recipe has come to another site without its dictionary.
    name = PureWindowsPath(dictionary).name
    if (beside := path.parent / name).is_file():
        return read_table(path, with_dictionary(recipe, beside).reading, recognises, progress)
    table = read_table(path, with_dictionary(recipe, "").reading, recognises, progress)
    return _with_saved_labels(table, recipe, name)


def _with_saved_labels(table: Table, recipe: Recipe, dictionary: str) -> Table:
    message = (
        f'The recipe\'s data dictionary "{dictionary}" is not here, so codes are read by the '
        "answer labels that were saved in the recipe. If this site's project codes its answers "
        "differently, add its own dictionary."
    )
    problem = Problem("recipe_labels_used", message, severity="warning", option="--dictionary FILE")
    columns = tuple(
        replace(each, value_labels=each.value_labels or recipe.value_labels.get(each.name, {}))
        for each in table.columns
    )
    return replace(table, columns=columns, problems=(*table.problems, problem))
