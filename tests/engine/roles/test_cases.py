"""The case files on people and visits, each with its right result."""

import pandas as pd
import pytest

import scorebridge
from engine.problems import Refusal
from tests.engine.roles.results import changes, codes, warned


@pytest.fixture
def case(cases):
    return lambda name, **options: scorebridge.convert(cases / name, **options)


@pytest.fixture
def change(case):
    return lambda name, **more: case(f"people/{name}", target="adult", layout="change", **more)


def test_the_clean_study_gets_no_warning(change):
    assert warned(change("clean.csv")) == []


@pytest.mark.parametrize(
    ("name", "options", "warnings"),
    [
        ("mistyped_date.csv", {}, [("contradicted", 3, "visit_date")]),
        ("ids_alike.csv", {"merge_ids": True}, []),
        ("visits_alike.csv", {}, []),
        ("duplicate_visit.csv", {"use_rows": 3}, []),
    ],
)
def test_a_slip_gives_the_clean_changes(change, name, options, warnings):
    frame = change(name, **options)
    assert frame.equals(change("clean.csv"))
    assert warned(frame) == warnings


def test_both_forms_on_two_rows_are_as_on_one(case, cases):
    rows = pd.read_csv(cases / "people/both_forms_two_rows.csv", dtype=str)
    one = rows.groupby(["subject_id", "visit"], as_index=False).first()
    for layout in ("study", "change", "groups"):
        frame = case("people/both_forms_two_rows.csv", target="adult", layout=layout)
        assert frame.equals(scorebridge.convert(one, target="adult", layout=layout))


def test_a_visit_with_two_results_is_passed_over(case, change):
    assert changes(change("duplicate_visit.csv"))[0][:3] == ("S001", "Year 0", "Year 2")
    assert len(case("people/duplicate_visit.csv", target="adult")) == 13
    assert case("people/duplicate_visit.csv", target="adult", layout="groups")["n"][0] == 11


def test_alike_ids_warn_until_they_are_merged(change):
    assert [each[:2] for each in warned(change("ids_alike.csv"))] == [
        ("ids_alike", 3),
        ("ids_alike", 11),
    ]


@pytest.mark.parametrize(("name", "age"), [("date_of_birth", "5.0"), ("years_and_months", "7y 3m")])
def test_ages_outside_the_link_are_named(case, name, age):
    frame = case(f"people/{name}.csv", target="adult")
    assert frame["age"][0] == age
    assert [each[0] for each in warned(frame)].count("age_outside") == 9
    assert "2015" not in frame.to_csv()


def test_excels_day_numbers_are_dates(case):
    assert list(case("people/serial_dates.csv")["visit_date"][:2]) == ["2020-03-14", "2021-03-15"]


def test_children_by_their_months_are_not_scored_as_adults(change):
    with pytest.raises(Refusal, match="pediatric Fatigue T-score or PROMIS adult"):
        change("age_month.csv")


@pytest.mark.parametrize(
    ("name", "steps"),
    [
        ("people/endpoint.csv", [-6, -5, -5]),
        ("people/rows_out_of_order.csv", [-16]),
        ("routine/visit_names.csv", [-8, -8]),
    ],
)
def test_a_steady_fall_reads_as_one(case, name, steps):
    frame = case(name, layout="change")
    assert (list(frame["change"]), warned(frame)) == (steps * frame["id"].nunique(), [])


def test_strangers_in_an_nda_file_stay_apart(case, change):
    frame = case("people/nda_two_collections.txt")
    assert (frame.columns[0], frame["subjectkey"].nunique()) == ("src_subject_id", 12)
    frame = change("nda_two_collections.txt")
    assert (changes(frame), warned(frame)) == ([], [])


def test_redcaps_arms_are_arms(case):
    frame = case("people/redcap_two_arms.csv", layout="groups", by=["arm", "visit"])
    assert frame[["arm", "visit", "n"]].values.tolist() == [
        [arm, visit, 10] for arm in ("Arm 1", "Arm 2") for visit in ("baseline", "month 6")
    ]


def test_a_preview_is_nobody(case):
    name = "people/qualtrics_two_waves.csv"
    assert case(name, codes="1-4")["participant_id"].nunique() == 6
    assert case(name, codes="1-4", layout="groups")["mean"][0] == pytest.approx(11.4)


def test_visits_in_the_names_are_not_crossed_with_those_of_the_rows(case):
    frame = case("people/visit_twice.csv", long=("id", "name", "outcome"), accept="haq_di")
    assert (list(frame["time"]), list(frame["visit"])) == (["0", "3", "6"] * 10,) * 2
    assert list(frame["haq_di"][:3]) == [0.5, 1, 0.5]


def test_each_slip_of_a_registry_is_named(case):
    options = {"target": "adult", "accept": "haq_di"}
    assert {
        ("ids_alike", 19, "Study ID"),
        ("contradicted", 39, "Visit Date"),
        ("score_impossible", 6, "HAQ-DI"),
    } <= set(warned(case("people/registry.xlsx", **options)))
    frame = case("people/registry.xlsx", merge_ids=True, **options)
    assert (frame["Study ID"].nunique(), frame["Visit"].nunique()) == (12, 4)
    said = {each.message for each in frame.attrs["problems"]}
    assert 'The visit "Yr 2" is read as "Year 2".' in said
    assert 'The ID "jia-004" is read as "JIA-004".' in said


def test_a_flare_marks_only_its_visit(case):
    frame = case("routine/flare.csv", layout="groups", by="flare")
    assert frame[["flare", "n", "mean"]].round(1).values.tolist()[0] == ["yes", 10, 69.9]


def test_an_item_not_done_does_not_remove_the_dates(case):
    assert list(case("routine/cdisc_not_done.csv")["QSDTC"][:2]) == ["2024-01-02", "2024-01-03"]


def test_raves_subject_and_instance_are_the_keys(cases):
    roles = scorebridge.inspect(cases / "blocks/person_visit_keys.csv")["roles"]
    assert (roles["person"], roles["visit"]) == ("Subject", "InstanceName")


def test_medications_are_no_visits_and_arms_have_their_labels(case, cases):
    dictionary, forms = cases / "routine/dictionary.csv", ["ped_fatigue_10a_v2", "adult_fatigue_7a"]
    frame = case("routine/export_november.csv", dictionary=dictionary, accept=forms)
    assert (len(frame), set(frame["redcap_repeat_instrument"])) == (85, {""})
    assert set(frame["rand_group"]) == {"Usual care", "Transition coach"}
    assert "other_forms_rows" in codes(frame)


def test_eighths_stay_eighths_beside_a_slip(case, tmp_path):
    case("answers/haq_slip.csv", accept="haq_di", output=tmp_path / "out.csv")
    written = pd.read_csv(tmp_path / "out.csv", dtype=str)["haq_di"]
    assert list(written) == ["0.625", "1.875", "2.125", "0.375", "0.152"]
