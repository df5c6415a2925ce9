"""What the short workbook's Summary, Change and a participant's report say of arms and visits."""

import pytest

from engine.reports.cohort.change import change_columns
from engine.reports.participant.sentences import report_text
from engine.reports.study.overview import overview_sheet
from engine.reports.study.visit_means import visit_means
from engine.study.participant import Participants
from engine.writers.document import Bullets, Paragraph, ResultTable
from tests.engine.study.simulated import ADULT, CHILD, FUNCTION, study_of

NAN = float("nan")


def study(rows, **more):
    people, visits, scores = zip(*rows, strict=True)
    return study_of(
        ADULT, {"id": people, "visit": visits, **more, ADULT: (scores, [2.5] * len(rows))}
    )


def summary(found):
    blocks = overview_sheet(found, 0).blocks
    lines = [each.text for each in blocks if isinstance(each, Paragraph)]
    lines += [line for each in blocks if isinstance(each, Bullets) for line in each.texts]
    return [each for each in blocks if isinstance(each, ResultTable)], "\n".join(lines)


def report(found, name):
    everyone = Participants(found)
    return report_text(everyone.participant(everyone.number_of(name)))


def two_arms(event="{}_arm_{}"):
    """Only arm 1 has month 3, and c has dropped out."""
    visits = {1: ("baseline", "month_3", "month_6"), 2: ("baseline", "month_6")}
    arms = {"d": 2, "e": 2, "a": 1, "b": 1}
    rows = [
        (p, event.format(v, arm), 40 + 10 * arm) for p, arm in arms.items() for v in visits[arm]
    ]
    return study([*rows, ("c", event.format("baseline", 1), 50)])


@pytest.mark.parametrize(
    ("event", "arm"), [("{}_arm_{}", "Arm {}"), ("{} (Arm {}: X)", "Arm {}: X")]
)
def test_the_arms_of_events_are_arms_and_not_visits(event, arm):
    found = two_arms(event)
    (table,), text = summary(found)
    assert list(table.headers)[2:] == ["baseline", "month 3", "month 6"]
    assert [row[1:] for row in table.rows[1:]] == [
        [arm.format(1), "50.0 (3)", "50.0 (2)", "50.0 (2)"],
        [arm.format(2), "60.0 (2)", "–", "60.0 (2)"],
    ]
    assert "not planned): 1 at month 3; 1 at month 6." in text
    assert f"Nobody in {arm.format(2)} has answers at: month 3." in text
    assert change_columns(found)["arm"].cells() == [arm.format(2)] * 2 + [arm.format(1)] * 4


def test_one_persons_visits_in_two_arms_are_never_pooled():
    rows = [(p, f"baseline_arm_{arm}", 20 + 20 * arm) for p in "ab" for arm in (1, 2)]
    assert "(Arm 1 then Arm 2)" in summary(study(rows))[1]
    found = study(rows, group="xxxx")
    assert len(found.roster.timepoint.texts) == 2


def test_a_dropouts_report_names_the_visits_of_her_arm():
    found = two_arms()
    assert "month 3 and month 6: missed, not yet due or not planned." in report(found, "c")
    assert "missed" not in report(found, "d")
    dated = study([(p, f"2024-0{v}-1{n}", 50) for n, p in enumerate("aab") for v in (1, 2)][1:])
    assert "missed" not in report(dated, "b")


def test_a_report_shows_a_doubled_row_once_and_says_where_the_order_is_unknown():
    found = study(
        [("a", "v1", 40), ("a", "v1", 40), ("a", "v2", 60), ("b", "x", 40), ("b", "y", 60)]
    )
    assert "20.0 higher than at v1" in report(found, "a")
    assert "Not scored" not in report(found, "a")
    assert ["order of some" in report(found, each) for each in "ab"] == [False, True]


def test_a_steady_decline_is_reported():
    found = study([("a", f"month {n}", 42 + 3 * n) for n in range(12)])
    tables, text = summary(found)
    assert "a: Fatigue 42.0 → 75.0, month 0 to month 11" in text
    assert "33.0 higher than at month 0: a reliable change for the worse" in report(found, "a")
    assert sum(len(each.headers) - 1 for each in tables) == 12
    assert "Bars" not in text


def test_a_worsening_at_a_visit_without_a_name_says_so():
    found = study([("a", "v1", 40), ("a", "", 70)], date=["2020-01-01", "2020-06-01"])
    assert "v1 to an unnamed visit" in summary(found)[1]


def test_everyone_is_named_once_before_anyone_twice():
    scores = {ADULT: [40, 70, 40, 50], "promis_depression": [40, 69, 40, 40]}
    columns = {name: (each, [2] * 4) for name, each in scores.items()}
    text = summary(study_of("", {"id": "aabb", "visit": "1212", **columns}))[1]
    assert [line[0] for line in text.splitlines() if "→" in line] == ["a", "b", "a"]


def test_long_visit_names_stay_whole_and_those_left_out_are_named():
    names = [f"Post-operative follow-up visit in the clinic at week {n}" for n in range(1, 21)]
    (table,), text = summary(study([(p, name, 50) for p in "ab" for name in names[:4]]))
    assert list(table.headers)[1:] == [f"Visit {n}" for n in "1234"]
    assert all(f"{n} = {name}" in text for n, name in enumerate(names[:4], 1))
    text = summary(study([("a", f"week {n}", 50) for n in range(1, 20)]))[1]
    assert "the table's columns for week 2 (visit 2)." in text


def test_a_missed_visit_is_told_once():
    text = summary(study([("a", "v1", 50), ("a", "v2", NAN), ("b", "v1", 50), ("b", "v2", 50)]))[1]
    assert text.splitlines()[-1].endswith("not planned): 1 at v2.")
    assert text.count("answer") == 1


def test_a_change_written_as_zero_is_the_same():
    found = study([("a", "1", 50), ("a", "2", 50.004), ("a", "3", 50.009), ("a", "4", 50.005)])
    assert change_columns(found)["direction"].cells() == ["same", "worse", "same"]


def test_a_column_of_groups_never_pools_the_events_arms():
    rows = [("a", "baseline_arm_1", 40), ("b", "baseline_arm_2", 60)]
    found = study(rows, group="xx")
    (table,), text = summary(found)
    assert table.rows[1][1:] == ["40.0 (1)", "60.0 (1)"]
    assert "No score is missing." in text


def test_events_that_differ_by_a_letter_are_two_visits():
    (table,), _ = summary(study([("a", "month_arm_1", 40), ("b", "month_arm_1b", 60)]))
    assert table.rows[1][1:] == ["40.0 (1)", "60.0 (1)"]


def test_arms_that_one_person_passes_through_follow_each_other():
    events = [f"{visit}_arm_{arm}" for arm in (1, 2) for visit in ("baseline", "month_6")]
    rows = [(p, e, 40 + 20 * (at > 1)) for p in "abc" for at, e in enumerate(events)]
    found = study([each for each in rows if each[:2] != ("c", "month_6_arm_1")])
    directions = change_columns(found)["direction"].cells()
    assert directions == ["same", "worse", "same"] * 2 + ["worse", "same"]
    assert "not planned): 1 at month 6 arm 1." in summary(found)[1]
    assert "month 6 arm 1: missed" in report(found, "c")


def test_an_arm_that_lacks_a_whole_visit_is_named():
    found = study([("a", "v1", 50), ("a", "v2", 50), ("b", "v1", 50)], group="AAB")
    assert summary(found)[1].endswith("Nobody in B has answers at: v2.")


def test_a_visit_without_questionnaires_is_missed_by_nobody():
    found = study([(p, v, s) for p in "ab" for v, s in (("screening", NAN), ("v1", 50))])
    (table,), text = summary(found)
    assert list(table.headers) == ["Scale", "v1"]
    assert text.endswith("Nobody has answers at: screening.")
    assert "missed" not in text
    assert overview_sheet(found, 0).blocks[1].text == "2 participants, 2 visits with answers"


def test_an_empty_row_in_another_arm_changes_neither_order_nor_table():
    rows = [("a", "baseline_arm_1", NAN), ("a", "month_6_arm_1", 45), ("a", "baseline_arm_2", 70)]
    found = study(rows)
    assert change_columns(found)["direction"].cells() == ["better"]
    assert list(summary(found)[0][0].headers)[2:] == ["baseline", "month 6"]


def test_arms_in_no_shared_order_give_only_the_changes_within_each():
    turns = {"a": (1, 2), "b": (2, 1)}
    rows = [
        (p, f"{visit}_arm_{arm}", 40 + 20 * at)
        for p, arms in turns.items()
        for at, arm in enumerate(arms)
        for visit in ("baseline", "month_6")
    ]
    found = study(rows)
    assert change_columns(found)["direction"].cells() == ["same"] * 4
    assert "No change where nothing settles the order: 4 visits." in summary(found)[1]


CROSSOVER = [f"{visit}_arm_{arm}" for arm in (1, 2) for visit in ("baseline", "month_6")]


def test_missed_visits_do_not_turn_a_crossover_round():
    rows = [(p, each, 50) for p in "ac" for each in CROSSOVER]
    found = study([*rows, ("b", CROSSOVER[1], 40), ("b", CROSSOVER[2], 65)])
    assert change_columns(found)["direction"].cells()[-1] == "worse"
    assert found.roster.timepoint.texts == [each.replace("_", " ") for each in CROSSOVER]


def test_dates_order_a_crossover_though_one_is_missing():
    dates = ["2021-01-01", "2021-07-01", "2020-01-01", "2020-07-01"]
    rows = [(p, e, 65 if "arm_1" in e else 40) for p in "ab" for e in CROSSOVER]
    found = study(rows, date=[*dates, "", *dates[1:]])
    assert change_columns(found)["direction"].cells() == ["same", "worse", "same"] * 2


def test_a_blank_visit_gets_no_other_visits_name_and_a_blank_id_misses_none():
    rows = [("a", "1", 70), ("a", "", 50), ("a", "3", 50), ("", "1", 50)]
    found = study([*rows, *((p, v, 50) for p in "bc" for v in "123")])
    assert "an unnamed visit" in report(found, "a")
    assert "not planned): 1 at visit 2." in summary(found)[1]


def test_ages_that_stand_for_visits_are_called_ages():
    found = study_of(ADULT, {"id": "aa", "age": ["30.54", "31.5"], ADULT: ([45, 70], [2, 2])})
    assert "age 30.5 to age 31.5" in summary(found)[1]


@pytest.mark.parametrize(
    ("other", "scores", "said"),
    [
        (FUNCTION, [50, 50, 50, NAN], "though other forms were: Physical Function (1 visit)."),
        (FUNCTION, [50, NAN, 50, NAN], "by nobody at a visit: Physical Function (visit 2)."),
        (
            CHILD,
            [50, 50, 50, NAN],
            "other forms were: Fatigue, pediatric T-score (1 visit).",
        ),
    ],
)
def test_a_skipped_form_is_told_from_one_that_was_not_asked(other, scores, said):
    columns = {"id": "aabb", "visit": "1212", ADULT: ([50] * 4, [2] * 4), other: (scores, [2] * 4)}
    assert summary(study_of("", columns))[1].endswith(said)


def test_a_childs_form_is_not_missing_for_an_adult():
    child, adult = [50, NAN, 50, 50], [NAN, 50, NAN, NAN]
    columns = {"id": "aabb", "visit": "1212", ADULT: (adult, [2] * 4), CHILD: (child, [2] * 4)}
    assert summary(study_of("", columns))[1].endswith("No score is missing.")


@pytest.mark.parametrize("with_se", [True, False])
def test_a_worsening_by_an_assumed_se_says_so(with_se):
    columns = {"id": "aa", "visit": "12", ADULT: ([45, 70], [2, 2])}
    text = summary(study_of(ADULT, columns, with_se))[1]
    assert "45.0 → 70.0, visit 1 to visit 2" in text
    assert ("one is assumed: Fatigue" in text) == ("; SE assumed" in text) == (not with_se)


def test_two_scores_get_no_bar():
    rows = [("a", "v1", 40), ("b", "v1", 60), ("a", "v2", 40), ("b", "v2", 60), ("c", "v2", 50)]
    (scale,) = visit_means(study(rows)).scales
    assert scale.half_width[0] == pytest.approx([NAN, 24.84], abs=0.01, nan_ok=True)
