"""The workbook of a whole study."""

from datetime import datetime

import openpyxl
import pytest

from engine.problems import Refusal
from engine.recipes.recipe import Measure
from engine.reports.study.layouts import LAYOUTS
from engine.reports.study.saving import save_study
from engine.study.building import make_study
from engine.writers.sheet_limits import MAX_CELL_LENGTH, cell_length, fitted
from tests.engine.study.whole_file import planned

TEXT = (
    "id,visit,age,visit_date,site,child,adult\n"
    "007,1,13.5,31/01/2024,01,50,\n"
    "007,2,18,later,01,,60\n"
    "=1+1,1,16,01/02/2024,2,oops,\n"
)
FORMS = (Measure("promis_ped_fatigue", column="child"), Measure("promis_fatigue", column="adult"))


@pytest.fixture
def saved(tmp_path, library):
    def save(text=TEXT, *measures, **choices):
        (tmp_path / "in.csv").write_text(text, encoding="utf-8")
        plan = planned(tmp_path / "in.csv", library, *(measures or FORMS), **choices)
        save_study(make_study(plan), tmp_path / "out.xlsx", LAYOUTS["study"])
        return openpyxl.load_workbook(tmp_path / "out.xlsx")

    return save


def test_the_first_sheet_is_headed_in_words_and_marks_converted_scores(saved):
    sheet = saved().worksheets[0]
    header, child, adult, stray = sheet.values
    assert header[:6] == (
        "Participant",
        "Visit",
        "Age (years)",
        "Date",
        "Site",
        "Fatigue, adult T-score",
    )
    assert child[:5] == ("007", 1, 13.5, datetime(2024, 1, 31), "01")
    assert (adult[3], adult[5], stray[0], stray[4]) == ("later", 60, "=1+1", 2)
    assert sheet["A4"].data_type == "s"
    assert (sheet["F2"].font.italic, sheet["F3"].font.italic) == (True, False)
    assert sheet.page_setup.fitToWidth == 1


def test_no_table_has_an_empty_column(saved):
    book = saved()
    for name in ("Scores", "Details", "Problems"):
        assert all(
            any(cell is not None for cell in cells[1:])
            for cells in zip(*book[name].values, strict=True)
        )
    assert not any(name.startswith("Crosswalk ") for name in book.sheetnames)


def test_problems_name_who_when_and_which_form_and_have_room(saved):
    sheet = saved()["Problems"]
    header, *rows = sheet.values
    problems = [dict(zip(header, row, strict=True)) for row in rows]
    named = [
        (p["Participant"], p["Visit"], p["Questionnaire"]) for p in problems if p["Participant"]
    ]
    assert named == [("007", "1", "Pediatric Fatigue"), ("=1+1", "1", "Pediatric Fatigue")]
    assert sheet.row_dimensions[sheet.max_row].height > 30


def test_a_caution_about_every_row_stands_once_before_the_sources(saved):
    book = saved()
    texts = [c for n in ("Scores", "Summary", "Details") for row in book[n].values for c in row]
    assert sum("One-way link" in str(text) for text in texts) == 1


def test_about_gives_the_unit_in_which_ages_were_read(saved):
    book = saved("id,interview_age,child\na,180,50\n", FORMS[0])
    assert ("Age column", "interview_age (in months)") in [row[:2] for row in book["About"].values]
    assert "Notes" not in next(book["Scores"].values)


def test_excels_limit_on_a_cell_counts_utf16_units(saved):
    emoji = "😀" * 20_000
    assert cell_length(fitted(emoji)) <= MAX_CELL_LENGTH
    with pytest.raises(Refusal) as refused:
        saved(f"id,text,child\na,{emoji},50\n", FORMS[0], carried_columns=("text",))
    assert refused.value.codes == ("too_large_for_excel",)


def test_an_assumed_error_is_called_so_above_its_column(saved):
    assert "Fatigue, SE (partly assumed)" in next(saved()["Scores"].values)


def test_groups_and_change_head_the_files_columns_as_the_scores_do(saved):
    book = saved("pid,event,centre,adult\na,1,x,50\na,2,x,55\nb,1,y,40\nb,2,y,42\n", FORMS[1])
    assert next(book["Groups"].values)[:3] == ("Scale", "Visit", "Site")
    assert next(book["Change"].values)[:2] == ("Participant", "Scale")
    assert "onver" not in str(list(book["Group charts"].values))


def test_without_visits_nobody_is_said_to_change_form(saved):
    forms = (Measure("phq9", column="p"), Measure("cesd", column="c"))
    book = saved("id,site,p,c\na,x,3,\nb,x,9,\nc,y,,20\nd,y,,8\n", *forms)
    words = str(list(book["Group charts"].values))
    assert "seem to differ" in words
    assert words.count("do not tell how large") == 1
    assert "Score before conversion" not in next(book["Details"].values)


def test_a_form_that_was_left_out_is_not_called_absent(saved):
    text = "id,adult,mobility\na,50,\nb,,30\n"
    book = saved(text, FORMS[1], Measure("ped_mobility_8a_v2", column="mobility"))
    assert any("No form, or left out" in row for row in book["Summary"].values)


def test_a_change_runs_forward_in_a_sorted_file_and_says_in_which_order(saved):
    book = saved("id,visit,adult\na,1 year,60\na,6 months,55\na,baseline,50\n", FORMS[1])
    assert [row[2:5] for row in book["Change"].values][1:] == [
        ("baseline", "6 months", 5),
        ("6 months", "1 year", 5),
    ]
    assert "names (baseline, 6 months, 1 year)." in str(list(book["Reading the change"].values))
