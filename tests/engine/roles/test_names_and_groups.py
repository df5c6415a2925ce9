"""Visits' names, roles that the user says, and the scores that count in groups."""

import json

import pytest

from engine.problems import Refusal
from tests.engine.roles.files import followed
from tests.engine.roles.results import codes, message, warned


def test_a_copied_visit_name_is_named(convert):
    text = followed("id,visit,date", *(f"{{p}},M{n},2020-0{n + 1}-13" for n in (0, 3, 6)))
    frame = convert(text.replace("101,M6", "101,M3").replace("105,M3", "105,"))
    assert [e for e in warned(frame) if e[0] == "visit_copied"] == [("visit_copied", 4, "visit")]
    assert 'lacks "M6"' in message(frame, "visit_copied")


def test_an_item_under_a_respelt_visit_stays_with_its_form(convert):
    rows = [f"a,{'WEEK 4' if n > 1 else 'Week 4'},phq9_{n},{n % 4}" for n in range(1, 10)]
    frame = convert("\n".join(["id,visit,item,answer", *rows]), long=("id", "item", "answer"))
    assert (list(frame["phq9"]), "respelt" in codes(frame)) == ([13], True)


def test_one_persons_stray_row_in_another_arm_splits_no_visit(convert):
    rows = [f"{p},{v}_arm_{p % 2 + 1},12" for p in range(6) for v in ("baseline", "month_6")]
    frame = convert(
        "\n".join(["record_id,redcap_event_name,phq9_total", *rows, "0,baseline_arm_2,9"])
    )
    assert set(frame["visit"]) == {"baseline", "month 6"}
    assert [each[0] for each in warned(frame)] == ["order_unknown"]


def test_a_visit_known_only_by_its_shape_and_rows_is_named(convert):
    frame = convert(followed("id,source", "{p},self", "{p},clinician"))
    assert warned(frame) == [("order_of_rows", None, "")]


def test_the_user_says_a_role_and_a_recipe_keeps_it(convert, tmp_path):
    text = followed("id,who,when,m", "x{n},{p},b,200", "x{n},{p},a,212")
    recipe, said = tmp_path / "r.json", {"person": "who", "visit": "when", "age_months": "m"}
    frame = convert(text, roles=said, save_recipe=recipe)
    assert (list(frame)[:3], warned(frame)) == (["who", "when", "m"], [])
    assert json.loads(recipe.read_text())["format_version"] == 3
    assert frame.equals(convert(text, recipe=recipe))
    assert "m" not in convert(text, recipe=recipe, roles={"age": "none"})


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"roles": {"whom": "id"}}, "unknown_role"),
        ({"roles": {"site": "absent"}}, "column_not_found"),
        ({"roles": {"site": ["id", "visit"]}}, "options_conflict"),
        ({"use_rows": "last"}, "options_conflict"),
    ],
)
def test_what_cannot_be_followed_is_refused(convert, options, code):
    with pytest.raises(Refusal) as refused:
        convert(followed("id,visit", "{p},1"), **options)
    assert refused.value.codes == (code,)


@pytest.mark.parametrize(
    ("usual", "other", "are_one"),
    [
        *(("Year 2", each, True) for each in ("yr 2", "YEAR2", "2 years", "Y2", "year_02")),
        *(("Follow-up 1", each, True) for each in ("FU1", "follow up 1", "F/U 1")),
        ("Baseline", "BL visit", True),
        ("Week 4", "week-4", True),
        ("Year 2", "Year 3", False),
        ("Week 1", "Week -1", False),
        ("Month 1", "Week 1", False),
        ("Cycle 1 Day 2", "Cycle 2 Day 1", False),
    ],
)
def test_spellings_of_a_visit(convert, usual, other, are_one):
    frame = convert(f"id,visit,phq9_total\na,{other},1\nb,{usual},2\nc,{usual},3\n")
    assert list(frame["visit"]) == [usual if are_one else other, usual, usual]
    assert ("respelt" in codes(frame)) == are_one


def test_names_that_several_people_have_both_of_stay_two_visits(convert):
    assert set(convert(followed("id,visit", "{p},Day-1", "{p},Day 1"))["visit"]) == {
        "Day-1",
        "Day 1",
    }


@pytest.mark.parametrize(
    ("usual", "other", "are_one"),
    [
        ("St. Mary's", "saint marys", True),
        ("Zürich", "ZURICH", True),
        ("Control", "ctrl", True),
        ("Boston", "Bos.", True),
        ("Yorkshire", "York", False),
        ("RF+", "RF-", False),
        ("10 mg", "1.0 mg", False),
        ("5 mg", ".5 mg", False),
        ("1 IU", '"1,000 IU"', False),
        ("1.1", "1.10", False),
        ("1", "-1", False),
        ("MO", "MON", False),
    ],
)
@pytest.mark.parametrize("role", ["site", "arm"])
def test_spellings_of_a_site_or_an_arm(convert, role, usual, other, are_one):
    frame = convert(f"id,{role},phq9_total\na,{other},1\nb,{usual},2\nc,{usual},3\n")
    assert list(frame[role]) == [usual if are_one else other.strip('"'), usual, usual]


@pytest.mark.parametrize(
    ("cells", "groups"),
    [
        (("F", "", "M", ""), ["F", "F", "M", "M"]),
        (("yes", "", "", ""), ["yes", "", "", ""]),
        (("", "mild", "", "severe"), ["", "mild", "", "severe"]),
    ],
)
def test_only_what_is_asked_once_groups_all_of_a_persons_visits(convert, cells, groups):
    rows = (f"{p},{v},{cell},5" for p, v, cell in zip("aabb", "1212", cells, strict=True))
    frame = convert("\n".join(["id,visit,x,phq9_total", *rows]), layout="groups", by="x")
    assert dict(zip(frame["x"], frame["n"], strict=True)) == {e: groups.count(e) for e in groups}


@pytest.mark.parametrize(
    ("source", "possible", "impossible"),
    [
        ("haq_di", ["0.125", "0.13", "0.12", "0.1", "0.143", "0.17", "2.833333", "3"], "0.152"),
        ("sf36_pf", ["35", "38.9", "38.889", "56.25", "100"], "36.3"),
        ("promis_fatigue", ["9.2", "29.4", "55.1", "84.2", "90"], "5.6"),
    ],
)
def test_a_score_that_no_answers_give_is_held_out(convert, source, possible, impossible):
    text = "id,x\n" + "".join(f"p{n},{e}\n" for n, e in enumerate([impossible, *possible]))
    frame = convert(text, source=source, column="x", layout="groups")
    assert warned(frame) == [("score_impossible", 2, "x")]
    assert frame["mean"][0] == pytest.approx(sum(map(float, possible)) / len(possible))


def test_many_scores_between_steps_are_a_sites_own_rule_and_count(convert):
    frame = convert("id,x\na,0.152\nb,0.21\nc,1.07\n", source="haq_di", column="x", layout="groups")
    assert frame["n"][0] == 3
    assert any("between those that answers can give" in each for each in frame.attrs["cautions"])
