import pytest

from engine.planning.planner import plan_conversion
from engine.reading.sources import read_table
from engine.recipes.recipe import Measure, Recipe
from engine.study.building import make_study
from tests.engine.following import following


@pytest.fixture
def convert(library, tmp_path):
    """Convert a file, or the text of a CSV file. The default measure is Depression 8a."""

    def run(source, *measures, follow=None, **choices):
        if isinstance(source, str):
            (tmp_path / "input.csv").write_text(source, encoding="utf-8")
            source = tmp_path / "input.csv"
        recipe = Recipe(measures or (Measure("adult_depression_8a"),), **choices)
        recipe = following(recipe, follow) if follow else recipe
        return make_study(plan_conversion(read_table(source), recipe, library))

    return run
