import shutil

import pytest

from engine.jobs.conversion.folder import convert_folder
from engine.options.converting import ConvertOptions
from engine.problems import Refusal
from engine.progress import Cancelled
from engine.reading.options import ReadOptions
from engine.reading.sources import read_table
from engine.recipes.recipe import Measure, Recipe, write_recipe

RECIPE = Recipe((Measure("adult_depression_8a"),))


@pytest.fixture
def folder(samples, tmp_path):
    folder = tmp_path / "sites"
    folder.mkdir()
    for name, sample in {
        "a.csv": "clean.csv",
        "A.xlsx": "typed_by_hand.xlsx",
        "b.csv": "zero_based.csv",
        "c.csv": "qualtrics.csv",
        "~$A.xlsx": "clean.csv",
        "notes.md": "clean.csv",
    }.items():
        shutil.copy(samples / sample, folder / name)
    return folder


@pytest.fixture
def by_recipe(tmp_path_factory):
    def options(output, recipe=RECIPE):
        path = tmp_path_factory.mktemp("recipe") / "r.json"
        write_recipe(recipe, path)
        return ConvertOptions(recipe=path, output=output)

    return options


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_each_file_gets_a_result_or_a_refusal(folder, library, by_recipe, samples):
    before, out = contents(folder), folder / "scores"
    outcomes = {
        each.source.name: each for each in convert_folder(folder, by_recipe(out), library, ".csv")
    }
    assert {name: each.output and each.output.name for name, each in outcomes.items()} == {
        "A.xlsx": "A_xlsx_scores.csv",
        "a.csv": "a_csv_scores.csv",
        "b.csv": None,
        "c.csv": "c_scores.csv",
    }
    assert "0-4" in outcomes["b.csv"].problems[0].message
    assert (outcomes["c.csv"].scored, outcomes["c.csv"].not_scored) == (11, 1)
    expected = read_table(samples / "expected.csv").column("score").cells()
    assert [read_table(path).column("score").cells() for path in out.iterdir()] == [expected] * 3
    assert contents(folder) == before


def test_an_earlier_result_of_a_refused_file_is_kept_and_named(
    folder, library, by_recipe, tmp_path
):
    (tmp_path / "b_scores.csv").write_text("earlier")
    outcomes = convert_folder(folder, by_recipe(tmp_path), library, ".csv")
    (refused,) = (each for each in outcomes if each.output is None)
    assert refused.problems[-1].code == "output_outdated"
    assert (tmp_path / "b_scores.csv").read_text() == "earlier"


def test_the_recipes_dictionary_is_not_taken_for_data(samples, library, by_recipe, tmp_path):
    for name in ("redcap_labels.csv", "redcap_labels_dictionary.csv"):
        dictionary = shutil.copy(samples / name, tmp_path)
    recipe = Recipe(RECIPE.measures, ReadOptions(dictionary=dictionary))
    (outcome,) = convert_folder(tmp_path, by_recipe(tmp_path / "out", recipe), library)
    assert (outcome.output.name, outcome.scored) == ("redcap_labels_scores.xlsx", 11)


def test_cancelling_keeps_only_finished_files(folder, library, by_recipe):
    def cancel(share, activity):
        if activity == "File 2 of 4":
            raise Cancelled

    with pytest.raises(Cancelled):
        convert_folder(folder, by_recipe(folder / "out"), library, ".csv", cancel)
    (finished,) = (folder / "out").iterdir()
    assert len(read_table(finished)) == 12


@pytest.mark.parametrize(
    ("source", "output", "code"),
    [
        ("sites", "sites/../sites", "output_is_input"),
        (".", "out", "folder_empty"),
        ("missing", "out", "folder_unreadable"),
    ],
)
def test_unusable_folders_are_refused(folder, library, by_recipe, tmp_path, source, output, code):
    with pytest.raises(Refusal) as refused:
        convert_folder(tmp_path / source, by_recipe(tmp_path / output), library)
    assert refused.value.codes == (code,)
    assert not (tmp_path / "out").exists()


def test_a_summary_score_is_not_counted_as_a_form(tmp_path, library):
    profile = library.questionnaires["adult_profile_29"]
    names = [f"q{number}" for number in range(len(library.page(profile)))]
    (tmp_path / "a.csv").write_text(f"id,{','.join(names)}\na{',1' * len(names)}\n")
    options = ConvertOptions(profile.id, items=names, codes="form", output=tmp_path / "scores")
    (outcome,) = convert_folder(tmp_path, options, library, ".csv")
    assert outcome.scored == len(library.scales(profile))
