"""Which rows are one visit, and which are double entries."""

from datetime import date, timedelta
from itertools import product
from random import Random

import pytest

from tests.engine.roles.results import changes, codes, message, warned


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


@pytest.mark.parametrize(
    ("usual", "own", "joined"),
    [("07-14", "07-14", 5), ("07-14", "07-21", 5), ("", "", 5), ("07-14", "07-23", 0)],
)
def test_an_events_other_forms_keep_one_mean_where_all_repeat(convert, usual, own, joined):
    top = "record_id,redcap_event_name,redcap_repeat_instrument,redcap_repeat_instance,date"
    rows = [f"{top},phq9_total,promis_adult_fatigue_t"]
    for p, day in enumerate([usual] * 5 + [own]):
        rows += [f"{p},baseline_arm_1,,,2020-01-13,12,"]
        rows += [f"{p},month_6_arm_1,,,{day and '2020-'}{day},11,"]
        rows += [f"{p},month_6_arm_1,f,{n},2020-07-{n}3,,5{n}.5" for n in (1, 2) if p]
    frame = convert("\n".join(rows))
    assert list(frame[frame["phq9"] == 11]["promis_fatigue"].dropna()) == [51.5] * joined
    assert (len(frame), warned(frame)) == (22 - joined, [])
    assert list(convert("\n".join(rows), layout="groups", by="visit")["n"]) == [6, 6, 5, 5]


@pytest.mark.parametrize("late", [(23,), (23, 23), (20, 20, 27, 27, 27)])
def test_an_events_other_forms_may_come_at_any_time_among_its_instances(convert, late):
    top = "record_id,redcap_event_name,redcap_repeat_instrument,redcap_repeat_instance,date"
    rows = [f"{top},phq9_total,promis_adult_fatigue_t"]
    for p in range(10):
        rows += [f"{p},baseline_arm_1,,,2020-01-13,12,"]
        rows += [f"{p},month_6_arm_1,,,2020-07-{late[p] if p < len(late) else 13},11,"]
        rows += [f"{p},month_6_arm_1,f,{n},2020-07-{6 + 7 * n},,5{n}.5" for n in (1, 2, 3)]
    frame = convert("\n".join(rows), layout="change")
    assert (sorted(frame["change"]), warned(frame)) == ([-1] * 10 + [1] * 20, [])


@pytest.mark.parametrize("typed", ["", "2021-01-13"])
def test_a_first_instance_without_its_date_stays_before_the_second(convert, typed):
    top = "record_id,redcap_event_name,redcap_repeat_instrument,redcap_repeat_instance,date"
    rows = [f"{top},phq9_total,promis_adult_fatigue_t"]
    for p, (event, half) in product(range(6), (("baseline_arm_1", 0), ("month_6_arm_1", 6))):
        rows += [f"{p},{event},,,2020-{half + 4:02}-13,11,"]
        rows += [f"{p},{event},f,{n},2020-0{half + n}-13,,5{half // 2 + n}.5" for n in (1, 2, 3)]
    frame = convert("\n".join(rows).replace("2020-01-13", typed, 1), layout="change")
    assert list(frame[frame["metric"] == "promis_fatigue"]["change"]) == [1] * 30


def test_a_form_at_the_end_of_a_years_event_moves_no_instance(convert):
    top = "record_id,redcap_event_name,redcap_repeat_instrument,redcap_repeat_instance,date"
    rows = [f"{top},phq9_total,promis_adult_fatigue_t"]
    for p, y in product(range(6), (0, 1)):
        rows += [f"{p},year_{y}_arm_1,,,202{y}-12-20,11,"]
        rows += [f"{p},year_{y}_arm_1,f,{n},202{y}-0{n}-13,,5{3 * y + n}.5" for n in (1, 2, 3)]
    frame = convert("\n".join(rows), layout="change")
    assert (sorted(frame["change"]), warned(frame)) == ([0] * 6 + [1] * 30, [])


def test_an_instance_moves_no_other_form_past_the_next_event(convert):
    top = "record_id,redcap_event_name,redcap_repeat_instrument,redcap_repeat_instance,date"
    rows = [f"{top},phq9_total,promis_adult_fatigue_t"]
    for p in range(6):
        rows += [f"{p},home_arm_1,f,1,2020-0{1 if p else 2}-15,,50.5"]
        rows += [f"{p},home_arm_1,,,2020-01-13,20,", f"{p},clinic_arm_1,,,2020-02-13,10,"]
    assert list(convert("\n".join(rows), layout="change")["change"]) == [-10] * 6


def test_someone_who_comes_weekly_keeps_their_weeks_apart_in_a_monthly_study(convert):
    own = ["9,phq,1,2020-01-13,11,,", "9,f,1,,,2020-01-13,51.5"]
    own += ["9,f,2,,,2020-01-20,52.5", "9,phq,2,2020-01-27,12,,"]
    text = repeating(lambda p: ["2020-01-13", "2020-02-13"])
    assert len(convert("\n".join([text, *own]))) == 21


@pytest.mark.parametrize("seed", range(5))
def test_weekly_forms_a_day_or_two_apart_are_one_visit(convert, seed):
    top = "record_id,redcap_repeat_instrument,redcap_repeat_instance,date,phq9_total"
    rows, random = [f"{top},promis_adult_fatigue_t"], Random(seed)
    for p in range(8):
        days = [date(2020, 1, 13) + timedelta(7 * n + random.randint(-1, 1)) for n in range(6)]
        later = [day + timedelta(random.randint(0, 2)) for day in days]
        rows += [f"{p},phq,{n},{day},1{n}," for n, day in enumerate(days, 1)]
        rows += [f"{p},f,{n},{day},,5{n}.5" for n, day in enumerate(later, 1)]
    frame = convert("\n".join(rows))
    assert (list(frame["promis_fatigue"] - frame["phq9"]), warned(frame)) == ([40.5] * 48, [])


def test_a_diary_answered_after_midnight_keeps_both_entries(convert):
    top = "record_id,redcap_repeat_instrument,redcap_repeat_instance,date,phq9_total"
    rows = [f"{p},d,{n},2020-01-1{n} 21:00,1{n}" for p in range(6) for n in (1, 2, 3)]
    rows[1] = "0,d,2,2020-01-13 00:30,12"
    frame = convert("\n".join([top, *rows]), layout="change")
    assert (list(frame["change"]), warned(frame)) == ([1] * 12, [])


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


def test_another_age_makes_no_visits_of_a_doubled_id_in_a_wide_file(convert):
    rows = [f"p{n},4{n},1{n},{n}" for n in range(9)]
    top = "id,age,phq9_total_baseline,phq9_total_month_12"
    frame = convert("\n".join([top, *rows, "p0,42,20,21", "p1,43,20,21"]), layout="change")
    assert list(frame["change"]) == [-10] * 7
    assert {each[0] for each in warned(frame)} == {"duplicate_key"}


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


@pytest.mark.parametrize(("year", "given"), [(2021, 2), (2022, 1)])
def test_a_childs_and_an_adults_form_a_year_apart_give_no_change(convert, year, given):
    rows = ["a,1,2020-01-13,50.5,", "a,2,2021-01-13,55.5,", f"a,2,{year}-01-20,,60.5"]
    top = "id,visit,date,promis_ped_fatigue_t,promis_adult_fatigue_t"
    frame = convert(
        "\n".join([top, *rows, "a,3,2023-01-13,,52.5"]), layout="change", target="adult"
    )
    assert (len(frame), "visit_torn" in codes(frame)) == (given, given == 1)
