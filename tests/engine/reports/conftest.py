import subprocess

import pytest

from engine.planning.planner import plan_conversion
from engine.reading.sources import read_table
from engine.recipes.recipe import Measure, Recipe
from engine.study.building import make_study
from tests.engine.following import following
from tests.programs import program


@pytest.fixture(scope="session")
def recalculate(tmp_path_factory):
    """Have LibreOffice open workbooks and save them again. Returns the copies."""
    office, profile = program("soffice"), tmp_path_factory.mktemp("office")

    def run(paths):
        folder = tmp_path_factory.mktemp("recalculated")
        options = [
            f"-env:UserInstallation={profile.as_uri()}",
            "--headless",
            "--convert-to",
            "xlsx",
        ]
        command = [office, *options, "--outdir", folder, *paths]
        subprocess.run(command, check=True, capture_output=True, timeout=280)
        return [folder / path.name for path in paths]

    return run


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
