import json
from pathlib import Path

import msgspec
import numpy as np
import pytest
from msgspec.structs import replace

from engine.planning.planner import plan_conversion
from engine.planning.saved import recipe_to_save
from engine.problems import Refusal
from engine.recipes.recipe import read_recipe, write_recipe
from engine.study.building import make_study

FORM = "adult_depression_4a"
WORDS = ["Never", "Rarely", "Sometimes", "Often", "Always"]
VERSION_1 = Path(__file__).parents[2] / "data/formats/version_1.recipe.json"


def test_a_version_1_recipe_opens_whole():
    stored = json.loads(VERSION_1.read_text())
    del stored["format"], stored["format_version"], stored["follow"]
    # What `follow` said: one metric for all, the age and the time carried, a visit for each form.
    for measure in stored["measures"]:
        measure.setdefault("target", "promis_ped_fatigue")
    stored |= {"carried_columns": ["site", "age", "visit"], "results": "by_visit"}
    assert json.loads(msgspec.json.encode(read_recipe(VERSION_1))) == stored


def test_a_saved_recipe_repeats_the_conversion(library, make_table, plan, ids, tmp_path):
    first = plan(make_table(ids(FORM), [[0, 1, 2, 4]]), FORM, codes="0-4", method="table")
    write_recipe(recipe_to_save(first), tmp_path / "r.json")
    next_month = make_table(["new", *ids(FORM)[::-1]], [["x", 4, 4, 4, 0]])
    again = make_study(plan_conversion(next_month, read_recipe(tmp_path / "r.json"), library))
    assert (again.measures[0].scores.raw_score.tolist(), again.problems) == ([16], ())


def test_a_file_that_no_longer_fits_says_what_changed(library, make_table, plan, ids):
    saved = recipe_to_save(plan(make_table(ids(FORM), [[1, 2, 3, 5]]), FORM))
    with pytest.raises(Refusal, match=r'no longer fits.*"EDDEP29", "EDDEP41"'):
        plan_conversion(make_table(ids(FORM)[:2], [[1, 5]]), saved, library)
    with pytest.raises(Refusal, match="look coded 0-4"):
        make_study(plan_conversion(make_table(ids(FORM), [[0, 1, 2, 4]]), saved, library))
    wider = make_table([*ids(FORM), *(f"{item}_v2" for item in ids(FORM))], [[1, 2, 3, 5] * 2])
    assert [p.code for p in plan_conversion(wider, saved, library).problems] == [
        "recipe_new_columns"
    ]
    stale = replace(saved, fingerprints={FORM: "other figures"})
    problems = plan_conversion(make_table(ids(FORM), [[1, 2, 3, 5]]), stale, library).problems
    assert [problem.code for problem in problems] == ["recipe_figures_changed"]


def test_labels_that_change_are_followed_and_labels_that_vanish_stop_the_run(
    library, make_table, plan, ids
):
    def labelled(codes):
        labels = {name: dict(zip(codes, WORDS, strict=False)) for name in ids(FORM)}
        return make_table(ids(FORM), [[1, 1, 1, 5]], labels)

    saved = recipe_to_save(plan(labelled("54321"), FORM))
    changed = make_study(plan_conversion(labelled("12345"), saved, library))
    assert changed.measures[0].scores.raw_score.tolist() == [8]
    assert {problem.code for problem in changed.problems} == {"recipe_labels_changed"}
    with pytest.raises(Refusal, match="no labels"):
        plan_conversion(labelled(""), saved, library)


def test_a_recipe_remembers_that_the_pain_rating_is_not_recoded(library, make_table, plan, ids):
    form = "adult_global_physical_4"
    saved = recipe_to_save(plan(make_table(ids(form), [[5, 5, 0, 5]]), form))
    later = plan_conversion(make_table(ids(form), [[5, 5, 2, 5]]), saved, library)
    assert make_study(later).measures[0].scores.raw_score.tolist() == [19]


def test_a_doubt_waved_through_once_is_raised_again_next_time(make_table, plan, ids):
    once = plan(make_table(ids(FORM), [[0, 1, 2, 4]]), FORM, confirmed=("other_coding",))
    assert recipe_to_save(once).measures[0].confirmed == ()


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ('{"format": "scorebridge-recipe", "format_version": 4, "x": 1}', "recipe_too_new"),
        ('{"format": "scorebridge-pack", "format_version": 1}', "recipe_damaged"),
        (VERSION_1.read_text().replace('"codes"', '"code"'), "recipe_damaged"),
        ("[" * 100_000, "recipe_damaged"),
        ("", "recipe_damaged"),
    ],
    ids=["newer", "pack", "misspelt", "nested", "empty"],
)
def test_a_bad_recipe_is_named(tmp_path, text, code):
    (tmp_path / "mine.json").write_text(text)
    with pytest.raises(Refusal, match=r"mine\.json") as refused:
        read_recipe(tmp_path / "mine.json")
    assert refused.value.codes == (code,)


def slots(node):
    for key in list(node) if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from slots(node[key])


def test_any_mangled_recipe_ends_in_a_conversion_or_a_refusal(library, make_table, tmp_path):
    names = ["visit", "age", "site", "a", "b", "c", "d", "t", "t_se", "cane"]
    names += [f"HAQ{number}" for number in range(1, 21)]
    table = make_table(names, [["v", 200, "A", 0, 4, 4, "yes", 50.5, 3, 1, *[0, 3] * 10]] * 2)
    junk = [
        None,
        "",
        "x",
        -1,
        1e308,
        True,
        [],
        {},
        ["a"],
        "page",
        "0-4",
        "cesd",
        "t",
        "promis_anxiety",
    ]
    random, outcomes = np.random.default_rng(0), set()
    for _ in range(600):
        fields = json.loads(VERSION_1.read_text())
        del fields["follow"], fields["value_labels"]
        places = list(slots(fields))
        holder, key = places[random.integers(len(places))]
        if random.random() < 0.3:
            del holder[key]
        else:
            holder[key] = junk[random.integers(len(junk))]
        (tmp_path / "r.json").write_text(json.dumps(fields))
        try:
            plan = plan_conversion(table, read_recipe(tmp_path / "r.json"), library)
            outcomes.add(len(make_study(plan).measures[0].scores.score))
        except Refusal:
            outcomes.add("refused")
    assert outcomes == {2, "refused"}
