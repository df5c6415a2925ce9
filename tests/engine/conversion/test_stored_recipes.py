"""Recipes in each version of the format, and at another site."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from engine.planning.opening import open_for
from engine.planning.planner import plan_conversion
from engine.planning.saved import recipe_to_save
from engine.reading.options import ReadOptions
from engine.recipes.recipe import Measure, Recipe, read_recipe, write_recipe
from engine.study.building import make_study
from tests.engine.study.whole_file import planned

FORMATS = Path(__file__).parents[2] / "data" / "formats"
DATA, DICTIONARY = "redcap_position_codes.csv", "redcap_position_codes_dictionary.csv"


def plan_of(path, recipe, library):
    return plan_conversion(open_for(path, recipe, library).table, recipe, library)


@pytest.mark.parametrize("version", [2, 3])
def test_a_recipe_opens_whole(tmp_path, version):
    stored = FORMATS / f"version_{version}.recipe.json"
    write_recipe(read_recipe(stored), tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text()) == json.loads(stored.read_text())


def test_a_recipe_that_needs_nothing_new_is_version_1(tmp_path, library):
    header = ",".join(f"phq9_{item}_v{visit}" for visit in (1, 2) for item in range(1, 10))
    (tmp_path / "f.csv").write_text(f"id,{header}\na{',0,1,3' * 6}\n")
    plan = plan_of(tmp_path / "f.csv", Recipe((Measure("phq9"),)), library)
    write_recipe(recipe_to_save(plan), tmp_path / "r.json")
    assert json.loads((tmp_path / "r.json").read_text())["format_version"] == 1
    again = plan_of(tmp_path / "f.csv", read_recipe(tmp_path / "r.json"), library)
    assert [each.measure.visit for each in again.measures] == ["v1", "v2"]


def test_a_studys_recipe_keeps_the_forms_that_wait_for_figures(cases, tmp_path, library):
    path = cases / "study" / "transition.csv"
    plan = planned(path, library)
    first = make_study(plan)
    write_recipe(recipe_to_save(plan), tmp_path / "r.json")
    assert json.loads((tmp_path / "r.json").read_text())["format_version"] == 2
    again = make_study(plan_of(path, read_recipe(tmp_path / "r.json"), library))
    assert [each.name for each in again.left_out] == [e.name for e in first.left_out]
    for one, other in zip(first.measures, again.measures, strict=True):
        np.testing.assert_array_equal(one.scores.score, other.scores.score)


@pytest.mark.parametrize("beside", ["recipe", "data", "neither"])
@pytest.mark.parametrize("stored", [None, f"C:\\Users\\centre\\{DICTIONARY}"])
def test_a_recipe_with_a_dictionary_works_at_another_site(
    samples, tmp_path, library, beside, stored
):
    folders = {name: tmp_path / name for name in ("centre", "recipe", "data", "neither")}
    for folder in folders.values():
        folder.mkdir()
    dictionary = shutil.copy(samples / DICTIONARY, folders["centre"])
    recipe = Recipe((Measure("adult_depression_8a"),), ReadOptions(dictionary=str(dictionary)))
    plan = plan_of(samples / DATA, recipe, library)
    first = make_study(plan)
    write_recipe(recipe_to_save(plan), folders["centre"] / "r.json")
    content = json.loads((folders["centre"] / "r.json").read_text())
    assert content["reading"]["dictionary"] == DICTIONARY

    content["reading"]["dictionary"] = stored or DICTIONARY
    (folders["recipe"] / "r.json").write_text(json.dumps(content))
    shutil.move(dictionary, folders[beside])
    data = Path(shutil.copy(samples / DATA, folders["data"]))
    again = make_study(plan_of(data, read_recipe(folders["recipe"] / "r.json"), library))
    np.testing.assert_array_equal(again.measures[0].scores.score, first.measures[0].scores.score)
    assert ("recipe_labels_used" in [p.code for p in again.problems]) == (beside == "neither")
