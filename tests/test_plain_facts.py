"""Facts that a reader takes on trust, each worked out by hand and asked of the command."""

import csv
from itertools import pairwise

import pytest
from openpyxl import load_workbook

from desktop_app.cli import main

FATIGUE = "promis_adult_fatigue_tscore"
# Home comes first by its date, and last by its age, its row and its name.
DATES_AGAINST_AGES = f"""id,visit,visit_date,age,{FATIGUE}
A,clinic,2024-09-01,30,40
A,home,2024-01-01,31,50
B,clinic,2024-09-02,40,42
B,home,2024-01-02,41,56
"""


@pytest.fixture
def convert(tmp_path):
    def run(text, output, *options):
        (tmp_path / "data.csv").write_text(text)
        return main(["convert", str(tmp_path / "data.csv"), "-o", str(tmp_path / output), *options])

    return run


@pytest.fixture
def rows(convert, tmp_path):
    """Some columns of the CSV file that is written."""

    def written(text, columns, *options):
        assert convert(text, "out.csv", *options) == 0
        with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
            return [tuple(row[name] for name in columns) for row in csv.DictReader(file)]

    return written


@pytest.fixture
def summary(convert, tmp_path):
    """The Summary sheet: each heading with the cell under it."""

    def written(text, *options):
        assert convert(text, "out.xlsx", *options) == 0
        columns = load_workbook(tmp_path / "out.xlsx")["Summary"].iter_cols(values_only=True)
        return {cell: below for each in columns for cell, below in pairwise(each)}

    return written


def test_the_summary_counts_measured_and_converted_scores_apart(summary):
    text = f"id,promis_pediatric_fatigue_tscore,{FATIGUE}\nA,,40\nB,,50\nC,,60\nD,50,\n"
    sheet = summary(text, "--to", "adult")
    assert (sheet["Measured"], sheet["Converted"]) == (3, 1)


def test_the_summarys_interval_runs_from_low_to_high(summary):
    sheet = summary(f"id,{FATIGUE}\nA,40\nB,50\nC,60\n")
    assert (sheet["Mean"], sheet["SD"]) == pytest.approx((50, 10))
    # t(0.975, 2) = 4.303, and 4.303 * 10 / sqrt(3) = 24.84.
    ends = (sheet["95% interval, from"], sheet["95% interval, to"])
    assert ends == pytest.approx((25.16, 74.84), abs=0.005)


@pytest.mark.parametrize("options", [(), ("--from", "phq9")])
def test_items_numbered_from_zero_are_not_scored_one_place_off(convert, tmp_path, capsys, options):
    names = ",".join(f"phq9_{number}" for number in range(10))
    text = f"id,{names}\nA,0,1,1,1,1,1,1,1,1,3\nB,1,0,0,2,0,0,0,0,0,1\n"
    assert convert(text, "out.csv", *options) == 2
    assert "The numbering starts at 0" in capsys.readouterr().err
    assert not (tmp_path / "out.csv").exists()


def test_two_rows_without_an_id_are_two_people(rows, summary):
    text = f"id,visit,{FATIGUE}\nA,1,40\nA,2,43\n,1,50\n,2,60\n"
    assert "3 participants, 4 visits" in summary(text)
    assert rows(text, ("id", "change"), "--layout", "change") == [("A", "3.00")]


def test_two_forms_without_an_id_are_two_visits(rows):
    text = (
        "record_id,redcap_event_name,redcap_repeat_instrument,redcap_repeat_instance,"
        f"{FATIGUE},promis_adult_anxiety_tscore\n"
        "1,baseline,fatigue,1,40,\n"
        "1,baseline,anxiety,1,,45\n"
        ",baseline,fatigue,1,50,\n"
        ",baseline,anxiety,1,,60\n"
    )
    assert rows(text, ("record_id", "promis_fatigue", "promis_anxiety")) == [
        ("1", "40.00", "45.00"),
        ("", "50.00", ""),
        ("", "", "60.00"),
    ]


def test_dates_outrank_ages_in_a_persons_change(rows):
    assert rows(DATES_AGAINST_AGES, ("id", "from", "to", "change"), "--layout", "change") == [
        ("A", "home", "clinic", "-10.00"),
        ("B", "home", "clinic", "-14.00"),
    ]


def test_dates_outrank_ages_in_the_order_of_visits(rows):
    means = rows(DATES_AGAINST_AGES, ("visit", "mean"), "--layout", "groups", "--by", "visit")
    assert means == [("home", "53.00"), ("clinic", "41.00")]
