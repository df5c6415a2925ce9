import csv

import numpy as np
import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QPageSize
from PySide6.QtPrintSupport import QPrinter

from desktop_app import printing
from engine.pdfium import page_count
from engine.reports.crosswalk.handout import handout
from engine.writers.saving import save
from tests.programs import pdf_pages


@pytest.fixture
def page(window):
    return window.show_page("crosswalks")


@pytest.fixture
def type_in(qtbot):
    def replace_text(box, text):
        box.setFocus()
        box.clear()
        qtbot.keyClicks(box, text)

    return replace_text


def test_nothing_can_be_saved_before_a_choice(page, check_screen):
    assert "Choose an instrument" in page.guidance.text()
    assert not any(button.isEnabled() for button in page.buttons)
    check_screen(page)


def test_search_pick_and_look_up_the_manuals_example(page, qtbot, type_in, check_screen):
    type_in(page.picker.search, "adult depression 8b")
    qtbot.keyClick(page.picker.search, Qt.Key.Key_Return)
    assert page.table.cells(page.table.headers[0]) == [str(raw) for raw in range(8, 41)]
    type_in(page.score, "10")
    assert page.result.text() == "Result: 46.20 (SE 2.80, 95% interval 40.71 to 51.69)"
    assert page.table.currentIndex().row() == 2
    assert not page.se.isVisible()
    check_screen(page)
    assert page.plot.figure.axes[0].lines[-1].get_xydata().tolist() == [[10, 46.2]]


@pytest.mark.parametrize("typed", ["7", "41", "10.5", "ten"])
def test_an_impossible_score_gives_no_result(page, type_in, typed):
    page.picker.select("adult_depression_8b")
    type_in(page.score, typed)
    assert page.result.text().startswith("No result. Type")


def test_a_link_takes_the_scores_own_error(page, type_in, check_screen):
    page.picker.select("promis_ped_mobility")
    type_in(page.score, "55")
    assert page.result.text().startswith("Result: 56.94 (SE 6.01, partly assumed,")
    assert "one is assumed" in page.result_note.text()
    type_in(page.se, "3,0")
    assert f"SE {(0.83**2 * 9 + 18.2) ** 0.5:.2f}," in page.result.text()
    assert "assumed" not in page.result.text() + page.result_note.text()
    type_in(page.score, "70")
    assert page.result_note.text().startswith("Warning. Extrapolation")
    check_screen(page)


def test_swapping_changes_the_source_and_forgets_the_typed_score(page, click, type_in):
    page.picker.select("haq_di")
    type_in(page.score, "0.3")
    assert page.result.text() == "Result: 81.00"
    assert "Interpolated" in page.result_note.text()
    click(page, "Swap")
    assert (page.picker.source_id, page.score.text()) == ("sf36_pf", "")
    assert page.table.cells("HAQ Disability Index (standard scoring)")[1] == "2.625"


def test_choosing_a_row_by_keyboard_shows_its_whole_note(page, qtbot, window):
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    page.picker.select("ped_fatigue_10a_v1")
    page.table.setFocus()
    page.table.go_to(29)
    qtbot.keyClick(page.table, Qt.Key.Key_Down)
    assert page.score.text() == "30"
    assert "compare with your scoring manual" in page.result_note.text()


def test_the_widest_table_shows_all_its_figures(page, check_screen):
    page.picker.select("ped_pain_interference_8a_v1")
    page.direction.direction.setCurrentIndex(1)
    page.direction.direction.activated.emit(1)
    assert page.crosswalk.route.target_metric.id == "promis_pain_interference"
    check_screen(page)
    assert page.table.horizontalScrollBar().maximum() == 0


@pytest.mark.parametrize("source", ["ped_mobility_8a_v1", "basfi"])
def test_a_source_without_a_table_says_why(page, source):
    page.picker.select("adult_depression_8b")
    page.picker.select(source)
    assert not page.table.isVisible()
    assert not any(button.isEnabled() for button in page.buttons)
    said = page.guidance.text() + page.direction.cautions.text()
    assert ("there is no table" if source == "basfi" else "cannot be scored yet") in said


def test_saving_each_kind_of_file(page, click, prompts, tmp_path):
    page.picker.select("phq9")
    prompts.will_answer(*(tmp_path / name for name in ("a.csv", "a.pdf", "a.png", "a.xlsx")))
    for button in ("Save workbook…", "Save PDF…", "Save plot…"):
        click(page, button)
    click(page.side_by_side)
    click(page, "Save workbook…")
    assert prompts.problems == []
    assert prompts.asked[0][1] == "phq9_to_promis_depression.xlsx"
    with (tmp_path / "a.csv").open(encoding="utf-8-sig") as file:
        assert [row["score"] for row in csv.DictReader(file)] == page.table.cells(
            "Adult Depression T-score"
        )
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert "CES-D" in next(book["Side by side"].values)
    click(page, "Open folder")
    assert prompts.folders_shown == [tmp_path]


def test_a_cancelled_or_refused_save_claims_nothing(page, click, prompts, tmp_path):
    page.picker.select("phq9")
    prompts.will_answer(None, tmp_path / "missing" / "a.xlsx")
    click(page, "Save workbook…")
    click(page, "Save workbook…")
    assert prompts.codes == ["output_folder_missing"]
    assert not page.saved.isVisible()


def page_shades(path):
    """Each page's brightness, in blocks."""
    content = path.read_bytes()
    pages = (printing.page_image(content, 1200, at) for at in range(page_count(content)))
    small = (each.scaled(40, 56, mode=Qt.TransformationMode.SmoothTransformation) for each in pages)
    return np.array(
        [[[i.pixelColor(x, y).value() for x in range(40)] for y in range(56)] for i in small]
    )


def test_printing(page, click, prompts, monkeypatch, tmp_path):
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    printer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    monkeypatch.setattr(printing, "choose_printer", lambda parent: printer)
    page.picker.select("promis_ped_upper_extremity")
    click(page, "Print…")
    save(handout(page.crosswalk), tmp_path / "saved.pdf")
    printed, saved = (page_shades(tmp_path / name) for name in ("printed.pdf", "saved.pdf"))
    assert printed.shape == saved.shape and np.abs(printed - saved).mean(axis=(1, 2)).max() < 4
    text = " ".join(pdf_pages(tmp_path / "saved.pdf"))
    assert "group comparisons only" in text
    assert all(score in text for score in page.table.cells("Adult Physical Function T-score"))
    assert prompts.problems == []
    printer.setOutputFileName(str(tmp_path / "missing" / "printed.pdf"))
    click(page, "Print…")
    assert prompts.codes == ["printing_failed"]


def test_tabbing_through_the_table_keeps_the_typed_score(page, qtbot, type_in):
    page.window().activateWindow()
    qtbot.waitUntil(page.isActiveWindow)
    page.picker.select("promis_ped_mobility")
    type_in(page.score, "100.5")
    page.table.setFocus(Qt.FocusReason.TabFocusReason)
    assert page.score.text() == "100.5"
    qtbot.keyClick(page.table, Qt.Key.Key_Down)
    assert float(page.score.text()) == page.crosswalk.inputs[1]


def test_searching_for_a_direction_finds_its_links_and_shows_the_version(page, type_in):
    type_in(page.picker.search, "Pediatric to adult")
    found = page.picker.shown_ids()
    assert {"ped_fatigue_10a_v1", "ped_pain_interference_8a_v2", "promis_ped_mobility"} < {*found}
    assert not {"adult_fatigue_8a", "ped_depression_8a_v2"} & {*found}
    page.picker.select("ped_fatigue_10a_v2")
    assert page.crosswalk.route.target_metric.id == "promis_fatigue"
    assert page.version.text().startswith("This is version 2.0, with raw scores from 10 to 50.")
    assert page.table.headers[0] == "Pediatric Fatigue 10a v2.0 raw score"
    type_in(page.picker.search, "adult to child pain 4a")
    assert page.picker.shown_ids() == ["adult_pain_interference_4a"]


def test_one_click_makes_a_binder_of_all_or_of_those_ticked(page, click, prompts, tmp_path):
    prompts.will_answer(tmp_path / "all.pdf", tmp_path / "own.xlsx")
    click(page, "Save pediatric-adult binder…")
    assert "Pediatric Mobility T-score → Adult" in pdf_pages(tmp_path / "all.pdf")[0]
    for source in ("phq9", "cesd", "haq_di", "cesd"):
        page.picker.select(source)
        click(page.binder.include)
    click(page, "Save binder of 2 crosswalks…")
    names = openpyxl.load_workbook(tmp_path / "own.xlsx").sheetnames
    assert (names[:2], len(names)) == (["Contents", "PHQ-9 to Adult Depression"], 4)
