"""Which column is the person and which the visit, and which rows are one visit."""

import json
from itertools import product

import pytest

from engine.problems import Refusal
from tests.engine.roles.results import changes, codes, message, warned


def followed(header, *visits, people=range(101, 107)):
    """Each person at each visit. A visit's cells may name `{p}`, the person, and `{n}`, the row."""
    cells = [(p, at, visit) for p in people for at, visit in enumerate(visits)]
    rows = (f"{visit.format(p=p, n=n)},{at + p % 5}" for n, (p, at, visit) in enumerate(cells))
    return "\n".join([f"{header},phq9_total", *rows])


@pytest.mark.parametrize(
    ("header", "visits", "person", "visit"),
    [
        ("id,type", ("{p},pre", "{p},post"), "id", "type"),
        ("id,date,type", ("{p},2020-01-13,pre", "{p},2020-02-13,post"), "id", "type"),
        ("id,vas,setting", ("{p},{n},ward", "{p},{n},home"), "id", "setting"),
        ("id,week,date", ("{p},1,2020-01-13", "{p},1,2020-02-13"), "id", "date"),
        ("id,review,Age at visit", ("{p},Year 0,18y 9m", "{p},Year 1,19y 9m"), "id", "review"),
        ("id,rater", ("{p},child", "{p},parent"), "id", None),
        ("id,patient,visit", ("{n},P{p},1", "{n},P{p},2"), "patient", "visit"),
        ("patient_id,child_id,visit", ("{n},C{p},1", "{n},C{p},2"), "patient_id", "visit"),
        ("id,family,wave", ("{n},F{p},1", "{n},F{p},2"), "id", "wave"),
        ("sex,Teilnr,wave", ("F,T{p},1", "F,T{p},2"), "Teilnr", "wave"),
        ("record_id,study_id,visit", ("{n},S1,1", "{n},S1,2"), "record_id", "visit"),
    ],
)
def test_roles_follow_from_how_the_values_behave(roles_of, header, visits, person, visit):
    found = roles_of(followed(header, *visits))
    assert (found["person"], found.get("visit")) == (person, visit)


@pytest.mark.parametrize(
    ("question", "person", "is_pointed_out"),
    [
        ("Enter your study ID", "Q1", False),
        ("Please enter the participant ID (see the card):", "Q1", False),
        ("To link the answers we need your child's study number", "Q1", False),
        ("Enter the participant ID you were given by the staff", "Q1", False),
        ("What is your unique ID?", "Q1", False),
        ("Please enter your participant no.", "Q1", False),
        ("Enter your ID (given to you by the study staff)", "Q1", False),
        ("Will you stay in the study? No = 0", "ResponseId", False),
        ("Staff: enter the participant ID", "Q1", False),
        ("Enter the study ID of the participant:", "Q1", False),
        ("Interviewer: please enter your ID", "ResponseId", True),
        ("Interviewer: please enter your study ID", "ResponseId", True),
        ("What is your mother's study ID?", "ResponseId", True),
        ("Study ID of the person who referred you", "ResponseId", True),
        ("Enter the study code from your flyer", "ResponseId", True),
        ("In which room was the patient no longer seen?", "ResponseId", True),
    ],
)
def test_a_survey_may_ask_for_the_participants_id(
    roles_of, convert, question, person, is_pointed_out
):
    rows = [f"2024-01-1{n},R_{n},P{n % 4},{9 + n}" for n in range(8)]
    text = survey(question, *rows)
    assert roles_of(text)["person"] == person
    assert ("person_possible" in codes(convert(text))) == is_pointed_out


@pytest.mark.parametrize(
    ("first", "second", "person"), [(3, 6, "Q2"), (6, 7, "Q1"), (6, 12, "Q1"), (6, 3, "Q1")]
)
def test_of_two_questions_the_later_needs_clearly_more_ids_that_come_again(
    roles_of, first, second, person
):
    rows = [f"2024-01-{10 + n},R_{n},A{n % first},P{n % second},{9 + n}" for n in range(12)]
    top = "StartDate,ResponseId,Q1,Q2,phq9_total"
    wording = "Start Date,Response ID,Enter the study number,Enter your ID,Total"
    assert roles_of("\n".join([top, wording, *rows]))["person"] == person


def test_a_released_column_stays_and_the_right_one_is_added(convert):
    text = followed("id,patient,type", "{n},P{p},pre", "{n},P{p},post")
    assert list(convert(text))[::4] == ["id", "notes"]
    assert list(convert(text))[-2:] == ["patient", "type"]
    frame = convert(text, layout="change")
    assert (frame.columns[0], frame.columns[-1], set(frame["change"])) == ("id", "patient", {1})


def test_a_person_found_by_its_cells_is_noted_saved_and_overruled_by_an_id(convert, tmp_path):
    text, recipe = followed("id,patient,visit", "{n},P{p},1", "{n},P{p},2"), tmp_path / "r.json"
    frame = convert(text, layout="change", save_recipe=recipe)
    assert "person_guessed" in codes(frame)
    assert frame.equals(convert(text, layout="change", recipe=recipe))
    assert convert(text, layout="change", ids=["id", "visit"]).empty


def test_ids_that_come_again_beside_a_rows_own_are_pointed_out(convert):
    text = followed("enc_id,chart_no,date", "9{n}00,M{p},2020-01-13", "9{n}00,M{p},2021-01-13")
    assert warned(convert(text)) == [("person_possible", None, "chart_no")]
    for other in ("family_id", "zip_code"):
        assert warned(convert(text.replace("chart_no", other))) == []
    known = convert(text.replace("chart_no", "pat_mrn"), layout="change")
    assert (list(known["change"]), warned(known)) == ([1] * 6, [])


def survey(question, *rows):
    top = ["StartDate,ResponseId,Q1,phq9_total", f"Start Date,Response ID,{question},Total"]
    return "\n".join([*top, *rows])


def test_a_code_that_many_give_on_one_day_is_nobodys_id(convert):
    rows = (f"2024-01-1{n % 3} 09:{10 + n},R_{n},C0{n % 4},9" for n in range(24))
    assert warned(convert(survey("Enter the study code from your flyer", *rows))) == []


def test_two_siblings_on_one_day_have_not_come_again(convert):
    rows = (f"2024-01-13 09:{10 + n},R_{n},M0{max(n, 1)},9" for n in range(30))
    assert warned(convert(survey("What is your mother's study ID?", *rows))) == []


def test_a_study_id_goes_before_a_medical_records_number(roles_of):
    rows = [f"2024-01-1{n},R_{n},M10{n % 4},P{n % 4},9" for n in range(8)]
    top = ["StartDate,ResponseId,Q1,Q2,phq9_total", "Start Date,Response ID,MRN,Your study ID,Sum"]
    assert roles_of("\n".join([*top, *rows]))["person"] == "Q2"


def test_a_cohort_may_be_enrolled_on_the_day_of_delivery(convert):
    visits = ("{p},0,1{p}-01-13,1{p}-01-13", "{p},1,1{p}-06-13,1{p}-01-13")
    frame = convert(followed("id,visit,date,infant_dob", *visits).replace(",110", ",200"))
    assert (frame["date"].isna().sum(), warned(frame)) == (0, [])
    frame = convert(followed("id,visit,date,mother_dob", *visits).replace(",110", ",200"))
    assert "2001-01-13" not in frame.to_csv()


@pytest.mark.parametrize(
    ("instances", "counts", "named"),
    [
        ([(2, 13)], [6, 6], set()),
        ([(1, 13), (2, 13), (3, 31)], [6, 5, 1], {2, 3}),
    ],
)
def test_an_events_odd_instances_split_off_nobody(convert, instances, counts, named):
    top = "record_id,redcap_event_name,redcap_repeat_instrument,redcap_repeat_instance,date"
    rows = [f"{top},phq9_total,promis_adult_fatigue_t"]
    rows += (f"0,month_6_arm_1,f,{n},2020-07-{day},,5{n}.5" for n, day in instances)
    rows += (f"{p},month_6_arm_1,,,2020-07-13,11," for p in range(6))
    rows += (f"{p},month_6_arm_1,f,1,2020-07-13,,50.5" for p in range(1, 6))
    rows += (f"{p},baseline_arm_1,,,2020-01-13,11," for p in range(6))
    frame = convert("\n".join(rows), layout="groups", by="visit")
    assert (list(frame["n"])[1:], {each[1] for each in warned(frame)}) == (counts, named)


def test_a_pilot_of_two_people_has_ids_too(roles_of):
    rows = (f"2024-01-1{n},R_{n},P0{n % 2},{9 + n}" for n in range(6))
    assert roles_of(survey("Enter your study ID", *rows))["person"] == "Q1"


@pytest.mark.parametrize("day", [13, 31])
def test_an_events_other_forms_join_its_first_instance_where_few_repeat(convert, day):
    top = "record_id,redcap_event_name,redcap_repeat_instrument,redcap_repeat_instance,date"
    rows = [f"{top},phq9_total,promis_adult_fatigue_t", "0,month_6_arm_1,f,2,2020-08-13,,58.5"]
    for p, (event, month) in product(range(6), (("baseline_arm_1", 1), ("month_6_arm_1", 7))):
        rows += [f"{p},{event},,,2020-0{month}-13,11,"]
        rows += [f"{p},{event},f,1,2020-0{month}-{day},,50.5"] * (p < 5)
    frame = convert("\n".join(rows))
    assert (len(frame), warned(frame)) == (13, [])
    assert list(convert("\n".join(rows), layout="groups", by="visit")["n"]) == [6, 6, 5, 5, 1]


def test_a_diary_answered_after_midnight_keeps_both_entries(convert):
    top = "record_id,redcap_repeat_instrument,redcap_repeat_instance,date,phq9_total"
    rows = [f"{p},d,{n},2020-01-1{n} 21:00,1{n}" for p in range(6) for n in (1, 2, 3)]
    rows[1] = "0,d,2,2020-01-13 00:30,12"
    frame = convert("\n".join([top, *rows]), layout="change")
    assert (list(frame["change"]), warned(frame)) == ([1] * 12, [])


def test_a_copied_visit_name_is_named(convert):
    text = followed("id,visit,date", *(f"{{p}},M{n},2020-0{n + 1}-13" for n in (0, 3, 6)))
    frame = convert(text.replace("101,M6", "101,M3").replace("105,M3", "105,"))
    assert [e for e in warned(frame) if e[0] == "visit_copied"] == [("visit_copied", 4, "visit")]
    assert 'lacks "M6"' in message(frame, "visit_copied")


def test_a_row_with_anothers_birth_date_is_named_at_its_id(convert):
    text = followed("id,visit,dob", *(f"{{p}},{n},1{{p}}-01-13" for n in (1, 2, 3)))
    lines = text.replace(",110", ",200").replace("102,3,", "101,4,").splitlines()
    assert ("others_id", 5, "id") in warned(convert("\n".join([*lines[:2], *lines[4:]])))
    frame = convert("\n".join(lines))
    assert ("others_id", 7, "id") in warned(frame)
    assert '"102"' in message(frame, "others_id")


@pytest.mark.parametrize(("age", "is_own"), [(34, False), (60, True), (5, True)])
def test_a_childs_birth_date_is_not_its_mothers(roles_of, age, is_own):
    text = followed("id,date,age,child_dob", f"{{p}},2020-01-13,{age},2015-01-13")
    assert ("birth_date" in roles_of(text)) == is_own


def test_repeating_forms_are_joined_by_their_own_dates(convert):
    top = "record_id,redcap_repeat_instrument,redcap_repeat_instance,phq_date,phq9_total,f_date"
    rows = [f"1,phq,{n},2020-0{n}-13,1{n},," for n in (1, 2, 3)]
    rows += ["1,f,1,,,2020-01-13,51.5", "1,f,2,,,2020-03-13,53.5"]
    frame = convert("\n".join([f"{top},promis_adult_fatigue_t", *rows]))
    assert frame[["phq9", "promis_fatigue"]].fillna(0).values.tolist() == [
        [11, 51.5],
        [12, 0],
        [13, 53.5],
    ]


def repeating(fatigue_dates, name="f_date"):
    """Six people's three PHQ-9s, and fatigue forms whose dates `fatigue_dates(person)` gives."""
    top = "record_id,redcap_repeat_instrument,redcap_repeat_instance,phq_date,phq9_total"
    rows = [f"{top},{name},promis_adult_fatigue_t"]
    for p in range(6):
        rows += [f"{p},phq,{n},2020-0{n}-13,1{n},," for n in (1, 2, 3)]
        rows += [f"{p},f,{n},,,{day},5{n}.5" for n, day in enumerate(fatigue_dates(p), 1)]
    return "\n".join(rows)


def test_forms_of_one_instance_a_few_days_apart_are_one_visit(convert):
    frame = convert(repeating(lambda p: [f"2020-0{n}-1{3 + p}" for n in (1, 2, 3)]))
    assert (len(frame), warned(frame)) == (18, [])


def test_a_missed_form_moves_no_other_to_the_wrong_visit(convert):
    frame = convert(repeating(lambda p: [f"2020-0{n}-15" for n in (1, 2, 3) if p or n > 1]))
    assert (len(frame), warned(frame)) == (18, [])
    assert list(frame["promis_fatigue"].fillna(0)[:3]) == [0, 51.5, 52.5]


def test_forms_a_week_apart_are_two_visits_in_a_weekly_study(convert):
    text = repeating(lambda p: ["2020-01-20", "2020-01-27"]).replace("-02-13", "-01-20")
    text = text.replace("-03-13", "-01-27") + "\n9,phq,1,2020-01-13,11,,\n9,f,1,,,2020-01-20,51.5"
    assert len(convert(text)) == 20


def test_a_form_on_a_day_of_its_own_is_not_out_of_the_rows_order(convert):
    frame = convert(repeating(lambda p: ["2020-01-13" if p else "2019-12-01", "2020-02-13"]))
    assert (len(frame), warned(frame)) == (19, [])


def test_a_date_that_stays_the_same_is_no_forms_own(convert):
    frame = convert(repeating(lambda p: ["2019-06-24"] * 3, "injury_date"), layout="change")
    assert (len(frame), set(frame["change"]), warned(frame)) == (24, {1}, [])


def test_a_form_entered_twice_on_one_day_keeps_its_date_column(convert):
    days = ["2020-02-13", "2020-03-13", "2020-03-13"]
    frame = convert(repeating(lambda p: days if p < 2 else days[:2]))
    assert list(frame["promis_fatigue"].fillna(0)[-3:]) == [0, 51.5, 52.5]
    assert (len(frame), {row for _, row, _ in warned(frame)}) == (20, {6, 7, 12, 13})


def test_two_instances_on_one_day_count_once(convert):
    text = repeating(lambda p: []) + "\n0,phq,4,2020-03-13,13,,\n0,f,1,,,2020-01-13,51.5"
    frame = convert(text, layout="change")
    assert list(frame["change"]) == [1] * 12
    assert {row for _, row, _ in warned(frame)} == {4, 20}


def test_a_form_sent_again_minutes_later_is_a_double_entry(convert):
    text = repeating(lambda p: []).replace("-13,", "-13 09:20,")
    text += "\n0,phq,4,2020-03-13 09:22,21,,\n0,f,1,,,2020-01-13 09:20,51.5"
    frame = convert(text, layout="change")
    assert list(frame["change"]) == [1] * 11
    assert {row for _, row, _ in warned(frame)} == {4, 20}


def test_a_bad_date_is_named_in_its_own_column(convert):
    frame = convert(repeating(lambda p: ["2020-01-13", "2020-02-13" if p else "2020-02-31"]))
    assert ("not_a_date", 6, "f_date") in warned(frame)


def test_a_doubled_person_in_a_wide_file_is_no_further_visit(convert):
    rows = [f"p{n},2020-01-13,2021-01-13,1{n},{n}" for n in range(4)]
    top = "id,date_baseline,date_month_12,phq9_total_baseline,phq9_total_month_12"
    frame = convert(
        "\n".join([top, *rows, "p0,2020-01-13,2021-01-14,10,20"]), layout="groups", by="visit"
    )
    assert list(frame["n"]) == [4, 3]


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


@pytest.mark.parametrize(("role", "cells"), [("site", ("Boston", "Paris")), ("age", (25, 61))])
def test_rows_of_one_visit_that_may_be_two_peoples_are_named(convert, role, cells):
    rows = "a,1,{},5,\na,1,{},,55.5\n".format(*cells)
    frame = convert(f"id,visit,{role},phq9_total,promis_adult_fatigue_t\n{rows}")
    assert warned(frame) == [("rows_differ", 3, role)]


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


@pytest.mark.parametrize("other", ["s007", "S 007", "S7"])
def test_ids_that_are_written_alike_are_asked_about(convert, other):
    text = f"id,visit,phq9_total\nS007,1,1\nS007,2,2\n{other},3,3\nS070,1,1\n"
    assert warned(convert(text)) == [("ids_alike", 4, "id")]
    merged, apart = (convert(text, merge_ids=each, layout="change") for each in (True, False))
    assert (len(merged), len(apart), warned(merged), warned(apart)) == (2, 1, [], [])


DOUBLED = "id,visit,phq9_total\na,1,10\na,2,{}\na,3,16\nb,1,4\nb,2,6\nc,1,4\nc,2,6\na,2,12\n"


def test_two_different_results_enter_nothing_until_one_is_chosen(convert, tmp_path):
    text = DOUBLED.format(20)
    frame = convert(text)
    assert warned(frame) == [("duplicate_key", row, "phq9_total") for row in (3, 9)]
    assert "Row 9 has the same ID and visit, and another result: 12, against 20" in message(
        frame, "duplicate_key"
    )
    assert len(frame) == 8
    assert changes(convert(text, layout="change"))[0] == ("a", "1", "3", 6)
    assert list(convert(text, layout="groups", by="visit")["mean"]) == [6, 6, 16]
    assert len(convert(text, layout="plausible", draws=1)) == 6
    chosen = convert(text, layout="change", use_rows=9, save_recipe=tmp_path / "r.json")
    assert (list(chosen["change"][:2]), warned(chosen)) == ([2, 4], [])
    assert "other_row_chosen" in codes(chosen)
    assert "chosen_rows" not in (tmp_path / "r.json").read_text()


def test_a_doubled_row_counts_once(convert):
    frame = convert(DOUBLED.format(12), layout="groups", by="visit")
    assert (list(frame["n"]), list(frame["mean"])) == ([3, 3, 1], [6, 8, 16])
    assert [each[1] for each in warned(frame)] == [3, 9]


def test_forms_of_one_visit_that_lie_months_apart_are_named(convert):
    rows = "a,1,2020-01-13,5,\na,1,2020-01-20,,55.5\nb,1,2020-01-13,5,\nb,1,2021-01-20,,55.5\n"
    frame = convert(f"id,visit,date,phq9_total,promis_adult_fatigue_t\n{rows}")
    assert (len(frame), warned(frame)) == (2, [("rows_differ", 5, "date")])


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
