"""The conversion job's options and refusals, through Python."""

import json

import pandas as pd
import pytest

import scorebridge
from desktop_app.cli import main
from engine.jobs.conversion import converting
from engine.jobs.conversion.options import choices_of
from engine.options.converting import ConvertOptions
from engine.options.kinds import declared
from engine.recipes.choices import Choices
from engine.recipes.recipe import Measure
from engine.study.paper import TypedForm, check_complete, paper_form
from engine.study.remarks import study_cautions

FORM = "adult_depression_8a"
PROFILE = "adult_profile_29"


def codes_of(frame):
    return [each.code for each in frame.attrs["problems"]]


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"layout": "wide"}, "unknown_layout"),
        ({"layout": "participants"}, "unknown_layout"),
        ({"layout": "participants", "output": "a.pdf", "person": "x"}, "person_not_found"),
        ({"layout": "plausible", "draws": 0}, "draws_out_of_range"),
        ({"layout": "plausible", "seed": -1}, "seed_negative"),
        ({"layout": "plausible", "draws": "many"}, "options_conflict"),
        ({"source": PROFILE}, "items_not_found"),
        ({"source": PROFILE, "items": ["a", "b"]}, "items_count"),
        ({"source": FORM, "method": "best"}, "options_conflict"),
        ({"source": FORM, "column": "a", "items": ["b"]}, "options_conflict"),
        ({"source": FORM, "se_column": "a"}, "options_conflict"),
        ({"source": FORM, "accept": FORM}, "options_conflict"),
        ({"source": FORM, "only": {"a": 1, "b": 2}}, "options_conflict"),
        ({"source": "haq_di", "aids": {"grip": "a"}, "no_aids": True}, "options_conflict"),
        ({"source": "haq_di", "target": "pediatric"}, "no_link"),
        ({"source": FORM, "recipe": "r.json"}, "options_conflict"),
        ({"item_codes": "0-4"}, "options_conflict"),
        ({"header_row": 0}, "options_conflict"),
        ({"long": ["id", "id", "answer"]}, "options_conflict"),
        ({"output": "a.csv", "save_recipe": "a.csv"}, "options_conflict"),
    ],
)
def test_what_the_command_refuses_is_a_refusal(samples, tmp_path, monkeypatch, options, code):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(scorebridge.Refusal) as refused:
        scorebridge.convert(samples / "clean.csv", **options)
    assert refused.value.codes == (code,)
    assert list(tmp_path.iterdir()) == []


def test_a_refusal_notes_its_remedy_as_keywords(samples):
    with pytest.raises(scorebridge.Refusal) as refused:
        scorebridge.convert(samples / "zero_based.csv", FORM)
    assert "codes='0-4'" in refused.value.__notes__[0]
    assert "--codes 0-4" in refused.value.problems[0].option


def test_the_command_and_python_take_the_same_options(capsys):
    with pytest.raises(SystemExit):
        main(["convert", "--help"])
    shown = capsys.readouterr().out
    for option in declared(ConvertOptions):
        assert option.flag in shown
        assert option.name in scorebridge.convert.__signature__.parameters
        assert option.help in scorebridge.convert.__doc__


def test_python_reads_and_chooses_as_the_command_does(tmp_path):
    rows = [f"{who},{site},phq9_{n},{n % 2}" for who, site in ("aé", "bx") for n in range(1, 10)]
    path = tmp_path / "long.csv"
    path.write_bytes("\n".join(["Title", "who,site,what,said", *rows]).encode("cp1250"))
    reading = {"header_row": 2, "encoding": "cp1250", "long": ["who", "what", "said", "site"]}
    recipe = tmp_path / "r.json"
    first = scorebridge.convert(path, "phq9", only={"site": "é"}, save_recipe=recipe, **reading)
    assert first.score.tolist() == pytest.approx([5, float("nan")], nan_ok=True)
    pd.testing.assert_frame_equal(scorebridge.convert(path, recipe=recipe), first)


def test_what_is_not_scored_or_not_known_is_named(cases):
    assert "no_id_column" in codes_of(
        scorebridge.convert(pd.DataFrame({"t": [5]}), "phq9", column="t")
    )
    assert "form_not_accepted" in codes_of(
        scorebridge.convert(cases / "people" / "registry.xlsx", accept="promis_ped_fatigue")
    )


def test_a_further_visit_that_is_less_plain_is_named():
    names = [f"phq9_{n}_v1" for n in range(1, 10)] + [f"phq9_{n}_v2" for n in range(9)]
    frame = pd.DataFrame([["a", *[0, 1, 3] * 6]], columns=["id", *names])
    assert "visit_passed_over" in codes_of(scorebridge.convert(frame, "phq9"))


def test_a_caution_is_a_problem_of_its_forms(cases, library):
    options = ConvertOptions(target="adult")
    study = converting.convert(cases / "study" / "transition.csv", options, library).study
    assert {each.problem.code for each in study_cautions(study)} == {"caution"}


def test_followed_forms_must_end_on_one_metric(tmp_path):
    measures = [
        {"source": "promis_fatigue", "column": "t"},
        {"source": "promis_anxiety", "target": "promis_anxiety", "column": "t"},
    ]
    stored = {"measures": measures, "follow": {"metric": "promis_fatigue"}}
    recipe = tmp_path / "r.json"
    recipe.write_text(json.dumps({"format": "scorebridge-recipe", "format_version": 1} | stored))
    with pytest.raises(scorebridge.Refusal) as refused:
        scorebridge.convert(pd.DataFrame({"t": [50]}), recipe=recipe)
    assert refused.value.codes == ("follow_target",)


def test_dates_that_the_user_set_aside_stay_so_in_the_recipe(cases, tmp_path, library):
    path = cases / "people" / "rows_out_of_order.csv"
    choices = Choices(accepted=("phq9",))
    for recipe, change in ((choices, -16), (choices.with_recipe(roles={"date": ()}), 16)):
        converting.save_recipe(converting.begin(path, recipe, library).plan, tmp_path / "r.json")
        again = scorebridge.convert(path, recipe=tmp_path / "r.json", layout="change")
        assert set(again.change) == {change}


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        (TypedForm("phq9"), "id_blank"),
        (TypedForm("phq9", "a", age="old"), "age_invalid"),
        (TypedForm("phq9", "a", date="01/02/2024"), "date_invalid"),
        (TypedForm("phq9", "a", date="2999-01-01"), "date_in_future"),
        (TypedForm("phq9", "a"), "no_answers"),
    ],
)
def test_a_paper_form_must_be_complete(typed, code):
    with pytest.raises(scorebridge.Refusal) as refused:
        check_complete(typed)
    assert refused.value.codes == (code,)


def test_a_typed_answer_must_be_on_the_form(library):
    with pytest.raises(scorebridge.Refusal) as refused:
        paper_form(library, "phq9").lines[0].read("4")
    assert refused.value.codes == ("not_an_answer",)


@pytest.mark.parametrize("flag", ["-o", "--recipe", "--save-recipe", "--id"])
def test_an_empty_name_after_a_flag_is_refused(samples, tmp_path, monkeypatch, flag):
    monkeypatch.chdir(tmp_path)
    assert main(["convert", str(samples / "clean.csv"), "-o", "a.csv", flag, ""]) == 2
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("kept", [0, 1])
def test_a_form_added_to_a_recipe_on_one_metric_ends_there_too(tmp_path, library, kept):
    stored = {
        "measures": [{"source": "promis_fatigue", "column": "adult"}],
        "follow": {"metric": "promis_fatigue"},
    }
    recipe = tmp_path / "r.json"
    recipe.write_text(json.dumps({"format": "scorebridge-recipe", "format_version": 1} | stored))
    frame = pd.DataFrame({"id": ["a", "b"], "adult": [50.5, None], "child": [None, 60.5]})
    first = converting.begin(frame, choices_of(ConvertOptions(recipe=recipe), library), library)
    added = Measure("promis_ped_fatigue", column="child")
    choices = first.choices.with_measures([*first.choices.recipe.measures[:kept], added])
    measures = converting.revise(first, choices, library).plan.measures
    assert [each.route.target_metric.id for each in measures] == ["promis_fatigue"] * (kept + 1)


@pytest.mark.parametrize(
    ("codes", "span"), [("", " (0 to 27)"), ("0-3", " (0 to 27)"), ("1-4", "")]
)
def test_a_stray_total_is_given_the_range_that_holds_for_its_codes(codes, span):
    frame = pd.DataFrame({"id": ["a", "b"], "t": ["12", "1x"]})
    note = scorebridge.convert(frame, "phq9", column="t", codes=codes).note[1]
    assert f'"1x" is not a possible total{span}.' in note
