import csv

import numpy as np
import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QPageSize
from PySide6.QtPrintSupport import QPrinter

from desktop_app import printing
from desktop_app.pages.crosswalks.binder import BinderDialog
from desktop_app.pages.library.manual_dialog import ManualDialog
from desktop_app.settings import BinderSettings, SettingsFile
from desktop_app.widgets.plot import PlotView
from engine.pdfium import page_count
from engine.reports.crosswalk.handout import handout
from engine.reports.crosswalk.names import column_headers
from engine.writers.saving import save
from tests.engine.library.manuals import physical_function_manual
from tests.programs import pdf_pages


@pytest.fixture
def page(window, monkeypatch):
    # Each curve takes a fifth of a second. One test draws it.
    monkeypatch.setattr(PlotView, "render_now", lambda _: None)
    return window.show_page("crosswalks")


@pytest.fixture
def type_in(qtbot):
    def replace_text(box, text):
        box.setFocus()
        box.setText(text[:-1])
        qtbot.keyClicks(box, text[-1])

    return replace_text


def targets(page):
    listed = page.direction.targets
    return [listed.item(row).text() for row in range(listed.count()) if listed.isVisible()]


def test_the_page_opens_on_a_pediatric_to_adult_table(page, check_screen):
    check_screen(page)
    assert all("ped_" in each for each in page.picker.shown_ids()[:8])
    assert targets(page) == ["Adult Fatigue T-score", "Pediatric Fatigue T-score (its own score)"]
    assert page.card.table.headers[:2] == [
        "Pediatric Fatigue 10a v1.0 raw score",
        "Adult Fatigue T-score",
    ]
    assert page.card.table.cells("Adult Fatigue T-score")[0] == "38.6"
    # The link is confirmed, but the form's table is not.
    status = page.card.status.text()
    assert status.startswith("Not confirmed") and status.lower().count("confirmed") == 1
    page.picker.select("haq_di")
    assert page.card.status.text().startswith("Not confirmed")
    assert page.picker.list.currentItem().data(Qt.ItemDataRole.AccessibleDescriptionRole) == ""


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("fatigue 10a", "each version"),
        ("BDI", "each version"),
        ("zq", "fewer"),
        ("child to adult sleep", "No crosswalk leads that way"),
        ("depression to PHQ-9", "No crosswalk leads that way"),
    ],
)
def test_a_search_never_guesses_a_version_or_leaves_another_table(page, type_in, typed, advice):
    type_in(page.picker.search, typed)
    assert advice in page.guidance.text()
    assert not page.card.isVisible() and not targets(page)
    assert not any(button.isEnabled() for button in page.buttons)


NO_TABLE = {
    "promis to haq": "No crosswalk leads that way. Choose a form",
    "adult to pediatric depression": "No crosswalk",
    "adult anxiety to pediatric": "No crosswalk",
    "pediatric to adult anxiety": "No crosswalk",
    "SF-36 to PROMIS": "is linked only to: HAQ",
    "HAQ-DI to PROMIS": "is linked only to: SF-36",
    "PHQ-9 to BDI-II": "PHQ-9 is linked only to: Adult Depression T-score",
    "PHQ-9 to CES-D": "PHQ-9 is linked only to",
    "PROMIS depression to PHQ-9": "cannot be read backwards",
    "PROMIS fatigue to FACIT fatigue": "cannot be read backwards",
    "neuroqol fatigue to promis": "has no link to another scale",
    "promis sleep disturbances": "Choose yours",
    "PROMIS upper extremities": "Choose yours",
    "adult to paediatric fatigue": "Choose yours",
    "Neuro-QoL": "Choose yours",
    "PHQ": "Choose yours",
    "PROMIS-29": "Choose yours",
    "neuroqol upper extremity": "Choose yours",
    "neuroqol upper extremity short form to promis": "Choose yours",
    "child fatigue raw score": "Choose yours",
    "child fatigue sum to adult": "Choose yours",
    "child fatigue 8 to 17": "Try fewer words",
    "promis depression to 9 item phq": "cannot be read backwards",
    "adult fatigue to 13-item FACIT": "Choose yours",
    "HAQ 0 to 3": "Try fewer words",
    "fatigue <18": "Try fewer words",
    "PHQ-9 to zebra": "Try fewer words",
}


def test_a_missing_link_or_a_tie_opens_no_table_even_with_enter(page, qtbot, type_in):
    for typed, advice in NO_TABLE.items():
        page.picker.select("cesd")
        type_in(page.picker.search, typed)
        qtbot.keyClick(page.picker.search, Qt.Key.Key_Return)
        assert page.direction.route is None and advice in page.guidance.text(), typed
        assert not any(button.isEnabled() for button in page.buttons)
    type_in(page.picker.search, "PROMIS-29")
    assert page.picker.shown_ids()[0].endswith("_4a")


def test_words_that_single_out_a_source_open_it(page, type_in):
    for typed, source in {
        "child fatigue": "promis_ped_fatigue",
        "HAQ": "haq_di",
        "neuroqol upper extremity bank": "neuroqol_ue",
        "pediatric fatigue 10a v2 to adult fatigue 8a": "ped_fatigue_10a_v2",
        "neuroqol depression": "neuroqol_adult_depression_sf",
        "parent proxy anxiety": "proxy_anxiety_8a_v2",
    }.items():
        type_in(page.picker.search, typed)
        assert page.direction.source_id == source


def test_the_box_names_the_score_that_it_takes(page, type_in, check_screen):
    type_in(page.picker.search, "teen fatigue")
    type_in(page.card.score, "35")
    assert page.card.score_label.text() == "Pediatric T-score"
    assert page.cautions.text().startswith("For a sum of answers, choose its form")
    check_screen(page)
    page.picker.select("ped_fatigue_10a_v1")
    assert page.card.score_label.text() == "Raw score (0 to 40)"
    assert "For a sum" not in page.cautions.text()


def test_whole_results_have_no_decimals_unless_one_lies_between_rows(page, type_in):
    page.picker.select("haq_di")
    assert page.card.table.cells(page.card.table.headers[1])[:2] == ["95", "90"]
    for typed, result in (("0", "95"), ("0.31", "80.20")):
        type_in(page.card.score, typed)
        assert page.card.result.text() == f"Result: {result}"


def test_the_haq_di_is_shown_at_once_and_names_its_other_scoring(page, type_in):
    type_in(page.picker.search, "HAQ-DI")
    assert page.card.title.text().startswith("HAQ Disability Index (standard scoring) → SF-36")
    assert "(alternative scoring) has its own table" in page.cautions.text()
    assert page.card.table.headers[0] == "Index (0\N{EN DASH}3)"


def test_rows_beyond_the_range_studied_share_one_footnote(page):
    page.picker.select("promis_ped_mobility")
    rows = zip(page.card.crosswalk.inputs, page.card.table.cells("Note"), strict=True)
    assert {score: mark for score, mark in rows if mark} == dict.fromkeys((14, *range(59, 81)), "*")
    assert page.card.footnotes.text().startswith("* Beyond the range studied")
    assert page.card.plot.isVisible()
    page.picker.select("haq_di")
    assert not page.card.footnotes.isVisible()


def test_search_pick_and_look_up_the_manuals_example(window, type_in, check_screen):
    page = window.show_page("crosswalks")
    type_in(page.picker.search, "adult depression 8b")
    assert page.card.table.cells(page.card.table.headers[0]) == [str(raw) for raw in range(8, 41)]
    type_in(page.card.score, "10")
    assert page.card.result.text() == "Result: 46.2 (SE 2.8, 95% interval 40.7 to 51.7)"
    assert page.card.table.currentIndex().row() == 2
    assert not page.card.se.isVisible()
    check_screen(page)
    assert page.card.plot.figure.axes[0].lines[-1].get_xydata().tolist() == [[10, 46.2]]


@pytest.mark.parametrize("typed", ["7", "41", "10.5", "ten"])
def test_an_impossible_score_gives_no_result(page, type_in, typed):
    page.picker.select("adult_depression_8b")
    type_in(page.card.score, typed)
    assert page.card.result.text().startswith("No result. Type")


def test_a_link_takes_the_scores_own_error(page, type_in, check_screen):
    page.picker.select("promis_ped_mobility")
    type_in(page.card.score, "55")
    assert page.card.result.text().startswith("Result: 56.9 (SE 6.0, partly assumed,")
    assert "one is assumed" in page.card.result_note.text()
    type_in(page.card.se, "3,0")
    assert f"SE {(0.83**2 * 9 + 18.2) ** 0.5:.1f}," in page.card.result.text()
    assert "assumed" not in page.card.result.text() + page.card.result_note.text()
    type_in(page.card.score, "70")
    assert page.card.result_note.text().startswith("Warning. Extrapolation")
    check_screen(page)


def test_swapping_changes_the_source_and_forgets_the_typed_score(page, click, type_in):
    page.picker.select("haq_di")
    type_in(page.card.score, "0.3")
    assert page.card.result.text() == "Result: 81"
    assert "Interpolated" in page.card.result_note.text()
    click(page, "Swap From and To")
    assert (page.picker.source_id, page.card.score.text()) == ("sf36_pf", "")
    assert page.card.table.cells("HAQ Disability Index (standard scoring)")[1] == "2.625"
    page.picker.select("cesd")
    assert not page.direction.swap_button.isVisible()


def test_choosing_a_row_by_keyboard_shows_its_whole_note(page, qtbot, window):
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    page.picker.select("ped_fatigue_10a_v1")
    page.card.table.setFocus()
    page.card.table.go_to(29)
    qtbot.keyClick(page.card.table, Qt.Key.Key_Down)
    assert page.card.score.text() == "30"
    assert "Check this row against your manual" in page.card.result_note.text()


def test_the_widest_table_shows_all_its_figures(page, check_screen):
    page.picker.select("ped_pain_interference_8a_v1")
    assert page.card.crosswalk.route.target_metric.id == "promis_pain_interference"
    check_screen(page)
    assert page.card.table.horizontalScrollBar().maximum() == 0


def test_a_form_without_a_link_or_a_table_says_so(page):
    page.picker.select("basfi")
    assert "no link" in page.guidance.text()
    assert not page.card.isVisible() and not page.manual_button.isVisible()
    assert not any(button.isEnabled() for button in page.buttons)


def test_adding_its_manual_brings_a_forms_table(page, click, prompts, check_screen, tmp_path):
    page.picker.select("ped_mobility_8a_v2")
    assert "cannot be scored yet" in page.guidance.text() and not page.card.isVisible()
    check_screen(page)
    prompts.will_answer(physical_function_manual(tmp_path / "manual.pdf"))
    click(page, "Add its manual…")
    click(page.window().findChild(ManualDialog).accept_button)
    assert page.card.table.isVisible() and not page.guidance.isVisible()
    assert page.card.table.headers[1] == "Adult Physical Function T-score"
    assert page.card.table.cells("Pediatric Mobility T-score")[0] == "15.0"


def test_the_neuroqol_short_form_points_to_the_linked_bank(page, click, type_in, check_screen):
    type_in(page.picker.search, "neuroqol upper extremity short form")
    assert targets(page) == ["Neuro-QoL Upper Extremity T-score (its own score)"]
    check_screen(page)
    click(page.instead_button)
    assert (page.picker.source_id, page.guidance.isVisible()) == ("neuroqol_ue", False)
    assert targets(page) == ["Adult Physical Function T-score"]
    assert "the short form's score cannot stand for it" in page.cautions.text()


def test_saving_each_kind_of_file(page, click, prompts, tmp_path):
    page.picker.select("phq9")
    prompts.will_answer(*(tmp_path / name for name in ("a.csv", "a.pdf", "a.png", "a.xlsx")))
    click(page, "Save workbook…")
    click(page, "Save PDF…")
    click(page, "Save plot…")
    click(page, "Save with other instruments side by side…")
    assert prompts.problems == []
    assert prompts.asked[0][1] == "phq9_to_promis_depression.xlsx"
    with (tmp_path / "a.csv").open(encoding="utf-8-sig") as file:
        saved = [float(row["score"]) for row in csv.DictReader(file)]
    assert saved == [*map(float, page.card.table.cells("Adult Depression T-score"))]
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert "CES-D" in next(book["Side by side"].values)
    click(page, "Open folder")
    assert prompts.folders_shown == [tmp_path]


def test_a_link_that_runs_both_ways_is_saved_in_one_workbook(page, click, prompts, tmp_path):
    menu = page.more.menu()
    for source, is_offered in (("phq9", False), ("haq_di", True)):
        page.picker.select(source)
        menu.popup(page.more.pos())
        assert menu.actions()[0].isVisible() == is_offered
        menu.close()
    prompts.will_answer(tmp_path / "both.xlsx")
    click(page, "Save both ways in one workbook…")
    book = openpyxl.load_workbook(tmp_path / "both.xlsx")
    looked_up = {sheet["A1"].value for sheet in book}
    assert {*column_headers(page.direction.route).values()} & looked_up
    assert {*column_headers(page.direction.reverse).values()} & looked_up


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
    save(handout(page.card.crosswalk), tmp_path / "saved.pdf")
    printed, saved = (page_shades(tmp_path / name) for name in ("printed.pdf", "saved.pdf"))
    assert printed.shape == saved.shape and np.abs(printed - saved).mean(axis=(1, 2)).max() < 4
    text = " ".join(pdf_pages(tmp_path / "saved.pdf"))
    assert "group comparisons only" in text
    assert all(score in text for score in page.card.table.cells("Adult Physical Function T-score"))
    assert prompts.problems == []
    printer.setOutputFileName(str(tmp_path / "missing" / "printed.pdf"))
    click(page, "Print…")
    assert prompts.codes == ["printing_failed"]


def test_tabbing_through_the_table_keeps_the_typed_score(page, qtbot, type_in):
    page.window().activateWindow()
    qtbot.waitUntil(page.isActiveWindow)
    page.picker.select("promis_ped_mobility")
    type_in(page.card.score, "100.5")
    page.card.table.setFocus(Qt.FocusReason.TabFocusReason)
    assert page.card.score.text() == "100.5"
    qtbot.keyClick(page.card.table, Qt.Key.Key_Down)
    assert float(page.card.score.text()) == page.card.crosswalk.inputs[1]


def test_a_search_may_name_the_direction(page, type_in):
    type_in(page.picker.search, "child fatigue 10a v2 to adult")
    assert page.card.table.headers[0] == "Pediatric Fatigue 10a v2.0 raw score"
    assert page.cautions.text().startswith("This is version 2.0, with raw scores from 10 to 50.")
    type_in(page.picker.search, "adult physical function 6b to child upper extremity")
    assert page.direction.route.target_metric.id == "promis_ped_upper_extremity"


def open_binder(page, click):
    click(page, "Save a binder of many crosswalks…")
    return next(each for each in page.window().findChildren(BinderDialog) if each.isVisible())


def test_a_binder_in_one_direction(page, click, type_in, prompts, check_screen, tmp_path):
    dialog = open_binder(page, click)
    check_screen(dialog)
    type_in(dialog.study, "Bridge <2> & Co")
    click(dialog, "Pediatric to adult")
    prompts.will_answer(tmp_path / "all.pdf")
    click(dialog.save_button)
    contents = pdf_pages(tmp_path / "all.pdf")[0]
    assert "Bridge <2> & Co" in contents and "pediatric Mobility T-score → PROMIS adult" in contents
    assert "→ PROMIS pediatric" not in contents
    assert SettingsFile().values.binder == BinderSettings("Bridge <2> & Co", "adult")


def test_a_binder_says_what_is_wrong_with_a_name(page, click):
    dialog = open_binder(page, click)
    dialog.study.insert("x" * 245)
    assert "has 245 characters" in dialog.name_notice.text()
    assert not dialog.save_button.isEnabled()
    dialog.study.setText("Łódź 小")
    assert "(小)" in dialog.name_notice.text() and dialog.save_button.isEnabled()
    dialog.study.setText("Łódź")
    assert dialog.name_notice.isHidden()


def test_a_binder_remembers_its_selection(page, click, prompts, tmp_path):
    kept = (("haq_di", "sf36_pf", "default"), ("promis_ped_fatigue", "promis_fatigue", "shcn"))
    stored = BinderSettings("Bridge", chosen=(*kept, ("removed", "promis_fatigue", "")))
    page.context.settings.change(binder=stored)
    page.picker.select("phq9")
    dialog = open_binder(page, click)
    assert (dialog.study.text(), dialog.chosen) == ("Bridge", [*kept])
    assert "no longer has 1 crosswalk" in dialog.lost.text()
    dialog.list.item(2).setCheckState(Qt.CheckState.Checked)
    prompts.will_answer(tmp_path / "own.xlsx")
    click(dialog.save_button)
    assert "PHQ-9 to Adult Depression" in openpyxl.load_workbook(tmp_path / "own.xlsx").sheetnames
    assert SettingsFile().values.binder.chosen == (*kept, ("phq9", "promis_depression", "default"))
    dialog = open_binder(page, click)
    click(dialog, "Untick all")
    assert not dialog.save_button.isEnabled()
