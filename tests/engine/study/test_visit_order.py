import numpy as np
import pytest
from engine.study.visit_order import visit_ranks

from engine.reading.table import text_column


def in_order(visits, people=None, *clocks):
    column = text_column("visit", visits)
    people = np.array(people or [0] * len(visits))
    ranks = visit_ranks(column, people, [np.array(each, dtype=float) for each in clocks])
    return [column.texts[at] for at in np.argsort(ranks)]


@pytest.mark.parametrize(
    "visits",
    [
        "Screening, Baseline, 2 weeks, 3 months, 1 year, 18 months",
        "baseline_arm_1, month_6_arm_1, 12_months_arm_1, year_2_arm_1",
        "Baseline (Arm 1: Drug), 6 Month Follow-up (Arm 1: Drug), 1 Year Follow-up (Arm 1: Drug)",
        "BL, 6m, 12m, 2y",
        "pre, mid, post, follow-up",
        "Pre-test, Post-test",
        "baseline, FU1, FU2, FU10",
        "6 months pre, 3 months pre, 3 months post, 1 year post",
        "day -7, day 0, day 14",
        "-1, 2, 10",
        "Besuch 2, Besuch 10",
    ],
)
def test_names_give_the_order_however_the_file_is_sorted(visits):
    visits = visits.split(", ")
    assert in_order(visits[::-1]) == in_order(sorted(visits)) == visits


@pytest.mark.parametrize(
    "visits",
    [
        "child baseline, child 12 months, adult baseline, adult 6 months",
        "consent, baseline, transfer",
        "day -7, baseline, week 8, follow-up 4 weeks",
        "pre, post, 6 months",
    ],
)
def test_names_that_do_not_settle_it_leave_the_files_order(visits):
    visits = visits.split(", ")
    assert in_order(visits) == visits


def test_a_first_participant_who_missed_a_visit_does_not_move_it():
    visits = ["autumn", "winter", "spring", "autumn", "winter"]
    assert in_order(visits, [0, 0, 1, 1, 1]) == ["spring", "autumn", "winter"]


def test_most_peoples_dates_go_before_names_and_rows():
    visits, people = ["a1", "a2"] * 4, [0, 0, 1, 1, 2, 2, 3, 3]
    assert in_order(visits, people, [9, 1, 9, 1, 1, 9, np.nan, 5]) == ["a2", "a1"]
