"""What the short workbook's Summary, Change and a participant's report say of arms and visits."""

import pytest

from engine.reports.cohort.change import change_columns
from engine.reports.participant.sentences import report_text
from engine.reports.study.overview import overview_sheet
from engine.study.participant import Participants
from engine.writers.document import Bullets, Paragraph, ResultTable
from tests.engine.study.simulated import ADULT, study_of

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
    assert "not yet due): 1 at month 3, 1 at month 6." in text
    assert change_columns(found)["arm"].cells() == [arm.format(2)] * 2 + [arm.format(1)] * 4


def test_one_persons_visits_in_two_arms_are_never_pooled():
    rows = [("a", "baseline_arm_1", 40), ("a", "baseline_arm_2", 60)]
    assert "(Arm 1 then Arm 2)" in summary(study(rows))[1]
    found = study(rows, group="xx")
    found.roles["arm"] = found.grouping("group")
    assert len(found.timepoint.texts) == 2


def test_a_dropouts_report_names_the_visits_of_her_arm():
    found = two_arms()
    assert "month 3 and month 6: missed or not yet due." in report(found, "c")
    assert "missed" not in report(found, "d")
    dated = study([(p, f"2024-0{v}-1{n}", 50) for n, p in enumerate("aab") for v in (1, 2)][1:])
    assert "missed" not in report(dated, "b")


def test_a_steady_decline_is_reported():
    found = study([("a", f"month {n}", 42 + 3 * n) for n in range(12)])
    tables, text = summary(found)
    assert "a: Fatigue 42.0 → 75.0, month 0 to month 11" in text
    assert "33.0 higher than at month 0: a reliable change for the worse" in report(found, "a")
    assert sum(len(each.headers) - 1 for each in tables) == 12
    assert "Bars" not in text


def test_a_worsening_at_a_visit_without_a_name_says_so():
    assert "v1 to an unnamed visit" in summary(study([("a", "v1", 40), ("a", "", 70)]))[1]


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
    assert text.splitlines()[-1].endswith("not yet due): 1 at v2.")
    assert text.count("answer") == 1


def test_a_change_written_as_zero_is_the_same():
    found = study([("a", "1", 50), ("a", "2", 50.004), ("a", "3", 50.009), ("a", "4", 50.005)])
    assert change_columns(found)["direction"].cells() == ["same", "worse", "same"]
