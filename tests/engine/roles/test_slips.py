"""A clean study with ordinary slips gives its own changes and means, or a warning at the slip."""

import random
from datetime import date, timedelta

import pandas as pd
import pytest

import scorebridge
from tests.engine.roles.results import warned

CHILD, ADULT, PHQ = "promis_ped_fatigue_t", "promis_adult_fatigue_t", "phq9_total"
# Each visit's day, and its spellings.
SCHEDULES = (
    {
        0: ("Baseline", "BL"),
        183: ("Month 6", "6 mo"),
        365: ("Year 1", "yr1"),
        730: ("Year 2", "Y2"),
    },
    {0: ("V1", "visit 1"), 365: ("V2", "v 2"), 730: ("V3", "Visit3")},
    {0: ("Enrollment", "enrolment"), 84: ("Week 12", "wk 12"), 400: ("End of study", "EOS")},
    {0: ("pre", "PRE"), 300: ("post", "Post-test")},
)


def clean_study(rng):
    """Its rows, with the day that each was planned for."""
    schedule, rows = rng.choice(SCHEDULES), []
    has_dates, ages = rng.random() < 0.7, rng.choice(["", "whole", "tenths", "born"])
    for number in range(rng.randint(5, 12)):
        start, first_age = date(2020, 1, 1) + timedelta(rng.randrange(400)), rng.uniform(16, 18)
        for planned in (each for each in schedule if not each or rng.random() < 0.9):
            days = planned and planned + rng.randint(-20, 40)
            age = first_age + days / 365.25
            row = {"id": f"S{number:03}", "visit": schedule[planned][0], "planned": planned}
            row |= {"visit_date": start + timedelta(days)} if has_dates else {}
            row |= {
                "": {},
                "whole": {"age": int(age)},
                "tenths": {"age": round(age, 1)},
                "born": {"dob": start - timedelta(round(365.25 * first_age))},
            }[ages]
            fatigue = {CHILD if age < 18 else ADULT: round(rng.uniform(40, 70), 1)}
            rows.append(row | {PHQ: rng.randint(0, 27), CHILD: None, ADULT: None} | fatigue)
    return schedule, rows


def shuffled(rng, schedule, rows):
    return rng.sample(rows, len(rows))


def respelt(rng, schedule, rows):
    visits = {each["planned"]: each for each in rows}
    rare = [e for e in visits.values() if sum(r["visit"] == e["visit"] for r in rows) > 2]
    return [e | {"visit": schedule[e["planned"]][1]} if e in rare else e for e in rows]


def a_row_for_each_form(rng, schedule, rows):
    return [each | blank for each in rows for blank in ({PHQ: None}, {CHILD: None, ADULT: None})]


def mistyped(rng, schedule, rows):
    row = rng.choice(rows)
    names = [name for name in ("visit_date", "age") if name in row]
    if names and (name := rng.choice(names)) == "age":
        row |= {"age": row["age"] + rng.choice([-2, 10, 50]), "slip": name}
    elif names:
        row |= {name: row[name] + timedelta(365 * rng.choice([-10, -1, 1, 9])), "slip": name}
    return rows


def doubled(rng, schedule, rows):
    row = rng.choice(rows)
    return [*rows, row | rng.choice([{"slip": "id"}, {PHQ: (row[PHQ] + 9) % 27, "slip": PHQ}])]


def frame_of(rows):
    return pd.DataFrame(rows).drop(columns=["planned", "slip"], errors="ignore")


def wide(rng, schedule, rows):
    """The visits side by side, in any order."""
    long = pd.DataFrame(rows).drop(columns=["visit", "dob"], errors="ignore")
    names = {day: spellings[0].lower() for day, spellings in schedule.items()}
    parts = [
        long[long["planned"] == day].set_index("id").drop(columns="planned").add_suffix(f"_{name}")
        for day, name in rng.sample(sorted(names.items()), len(names))
    ]
    return pd.concat(parts, axis=1).dropna(axis=1, how="all").reset_index()


def results(frame):
    """The changes and the means at each visit, without the visits' names; and the warnings."""
    change = scorebridge.convert(frame, "", "adult", layout="change")
    means = scorebridge.convert(frame, "", "adult", layout="groups", by="visit")
    steps = change.sort_values(["id", "metric"], kind="stable")[["id", "metric", "change"]]
    means = means.sort_values("metric", kind="stable")[["metric", "n", "mean"]]
    found = [each for each in warned(change) if each[0] != "row_warning"]  # of extrapolation
    return [each.round(6).values.tolist() for each in (steps, means)], found


@pytest.mark.parametrize("seed", range(40))
def test_spellings_and_layouts_change_nothing(seed):
    rng = random.Random(seed)
    schedule, rows = clean_study(rng)
    expected, warnings = results(frame_of(rows))
    assert warnings == []
    phq = pd.DataFrame(rows).groupby("id")[PHQ].diff().dropna()
    found = scorebridge.convert(frame_of(rows), "phq9", column=PHQ, layout="change")
    assert list(found["change"]) == list(phq)
    if schedule is not SCHEDULES[2]:  # "end of study" is no visit in a column's name
        assert results(wide(rng, schedule, rows)) == (expected, [])
    for change in rng.sample([shuffled, respelt, a_row_for_each_form], rng.randint(1, 3)):
        rows = change(rng, schedule, rows)
    assert results(frame_of(rows)) == (expected, [])


@pytest.mark.parametrize("seed", range(60))
def test_a_slip_changes_nothing_or_is_named(seed):
    rng = random.Random(seed)
    schedule, rows = clean_study(rng)
    expected, _ = results(frame_of(rows))
    rows = rng.choice([mistyped, mistyped, doubled])(rng, schedule, rows)
    if rng.random() < 0.4 and len({each["id"] for each in rows}) > 7:
        slipped = {each["id"] for each in rows if "slip" in each}
        mistyped(rng, schedule, [each for each in rows if each["id"] not in slipped])
    for change in rng.sample([shuffled, respelt], rng.randint(0, 2)):
        rows = change(rng, schedule, rows)
    found, warnings = results(frame_of(rows))
    slips = {(number, row["slip"]) for number, row in enumerate(rows, 1) if "slip" in row}
    assert found == expected or slips & {each[1:] for each in warnings}
    owners = {rows[number - 1]["id"] for number, _ in slips}
    assert {rows[each[1] - 1]["id"] for each in warnings} <= owners
    named = {rows[row - 1]["id"] for row, _ in slips & {each[1:] for each in warnings}}
    others = [[row for row in each[0] if row[0] not in named] for each in (found, expected)]
    assert others[0] == others[1]
