"""What is asked of the front ends: the snapshots' conversions, and the stored recipes."""

import argparse
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from desktop_app.commands.convert import add_arguments
from engine.recipes.recipe import read_recipe
from engine.reports.study.layouts import LAYOUTS
from tests.snapshots.runs import RUNS

# Each stored recipe, a file that it fits, and the groups that the window's "Save as" forms of it.
STORED_RECIPES = {
    "cases/people/rows_out_of_order.recipe.json": ("cases/people/rows_out_of_order.csv", "visit"),
    "cases/redcap/follow.recipe.json": ("cases/redcap/follow_two_forms.csv", "visit"),
    "formats/version_1.recipe.json": ("runs/version_1.xlsx", ""),
    "formats/version_2.recipe.json": ("runs/version_2.csv", "wave visit treatment"),
    "formats/version_3.recipe.json": (str(Path(__file__).with_name("two_scores.csv")), "visit"),
    "runs/merged.recipe.json": ("runs/follow.csv", "visit site"),
    "runs/side_by_side.recipe.json": ("runs/follow.csv", "visit visit_in_columns site"),
    "runs/version_1_fatigue.recipe.json": ("runs/version_1.xlsx", "visit visit_in_columns site"),
}


@cache
def _parser():
    parser = argparse.ArgumentParser()
    add_arguments(parser)
    return parser


@dataclass(frozen=True)
class Request:
    file: str
    flags: tuple[str, ...]  # all but those that name a file to write
    suffix: str = ".csv"

    @cached_property
    def keywords(self):
        given = vars(_parser().parse_args([self.file, *self.flags, "-o", ""]))
        del given["file"], given["output"]
        return {name: value for name, value in given.items() if value is not None}

    @property
    def layout(self):
        if name := self.keywords.get("layout"):
            return LAYOUTS[name]
        recipe = self.keywords.get("recipe")
        is_study = read_recipe(Path(recipe)).study if recipe else "source" not in self.keywords
        return LAYOUTS["study" if is_study else "results"]

    @property
    def takes_only_clicks(self):
        return self.keywords.keys() <= {"target", "layout", "accept", "recipe"}


def with_recipe(file, recipe, layout, suffix, by=()):
    groups = (word for column in by for word in ("--by", column))
    return Request(file, ("--recipe", str(recipe), "--layout", layout, *groups), suffix)


def _conversions():
    """By name. Of runs that differ only in what they write, the first stands for all."""
    names = {}
    for run in RUNS:
        if run.words[0] == "convert" and Path(run.words[1]).suffix:
            _, file, *flags, _, output = run.words
            if "--save-recipe" in flags:
                at = flags.index("--save-recipe")
                del flags[at : at + 2]
            names.setdefault((file, tuple(flags)), (run.name, Path(output).suffix))
    return {name: Request(*asked, suffix) for asked, (name, suffix) in names.items()}


CONVERSIONS = _conversions()
