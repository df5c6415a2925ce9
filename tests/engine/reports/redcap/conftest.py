import pytest

from engine.planning.planner import plan_conversion
from engine.reading.options import ReadOptions
from engine.reading.sources import read_table
from engine.recipes.recipe import Recipe
from engine.reports.study.layouts import LAYOUTS
from engine.reports.study.saving import save_study
from engine.study.building import make_study
from tests.engine.following import following
from tests.engine.reports.redcap_project import (
    read,
    write,
)
from tests.engine.study.whole_file import planned


@pytest.fixture
def save(tmp_path):
    """Save, and return the import file's rows, the other files' by name, and the advice."""

    def run(study):
        folder = tmp_path / f"saved {len(list(tmp_path.iterdir()))}"
        folder.mkdir()
        advice = save_study(study, folder / "a.csv", LAYOUTS["redcap"])
        files = {path.name: read(path) for path in folder.iterdir()}
        return files.pop("a.csv"), files, {each.code: each.message for each in advice}

    return run


@pytest.fixture
def hand_over(save):
    """Do as the advice says."""

    def run(project, study):
        data, files, advice = save(study)
        for name, content in files.items():
            assert name in advice["redcap_fields_needed"]
            (project.paste_rows if "rows" in name else project.upload_dictionary)(content)
        project.import_data(data, "redcap_scores_to_clear" in advice)
        return data, files, advice

    return run


@pytest.fixture
def exported(library, tmp_path):
    """Convert what the project holds: the whole study, or the measures given."""

    def run(project, *measures, dictionary=None, follow=None, **choices):
        path = write(tmp_path / "export.csv", project.export())
        if dictionary:
            choices["reading"] = ReadOptions(dictionary=str(write(tmp_path / "d.csv", dictionary)))
        if not measures:
            return make_study(planned(path, library, **choices))
        recipe = Recipe(measures, **choices)
        recipe = following(recipe, follow) if follow else recipe
        return make_study(plan_conversion(read_table(path, recipe.reading), recipe, library))

    return run
