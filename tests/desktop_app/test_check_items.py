import openpyxl
import pandas as pd
import pytest
from PySide6.QtCore import Qt

from tests.engine.diagnostics.simulated import clean_answers, columns_of, save_answers


@pytest.fixture
def page(window):
    return window.show_page("check-items")


@pytest.fixture
def load(page, prompts, click, tmp_path):
    def open_answers(answers):
        beside = {"sex": "FM" * 300, "grip": [f"{n}.5" for n in range(600)]}
        prompts.will_answer(save_answers(tmp_path / "answers.csv", answers, **beside))
        click(page, "Open answers…")

    return open_answers


def test_from_a_file_to_the_saved_report(page, load, prompts, click, check_screen, tmp_path):
    check_screen(page)
    load(clean_answers(6))
    assert page.loader.picker.checked == ("q1", "q2", "q3", "q4", "q5", "q6")
    page.loader.group.set_value("sex")
    page.anchors.setText("q1, q2, q3")
    page.correlated.setText("q1, q2")
    page.loader.beside.outside.set_checked(["grip"])
    check_screen(page)
    click(page, "Check the items")
    assert "can be treated as one scale" in page.verdict.text()
    assert "DIF by sex" in page.findings.table.cells("Check")
    assert page.run.diagnosis.combined.cfa.pairs == ((0, 1),)
    assert [each.other for each in page.run.diagnosis.correlations] == ["grip"]
    for step in (1, 2, 3):
        page.steps.setCurrentIndex(step)
        check_screen(page)
    for view in (page.tables, page.plots):
        for index in range(view.choice.count()):
            view.choice.setCurrentIndex(index)
            view.choice.activated.emit(index)
    assert len(page.tables.table.table.cells("Q3")) == 15
    page.plots.plot.render_now()
    assert len(page.plots.plot.figure.axes) == 6

    assert page.has_unsaved_results()
    prompts.will_answer(tmp_path)
    click(page, "Save report…")
    assert not page.has_unsaved_results()
    assert pd.read_csv(tmp_path / "dif.csv").item_id.tolist() == ["q4", "q5", "q6"]
    (tmp_path / "report.pdf").write_text("an earlier report")
    prompts.will_answer(tmp_path, False)
    click(page, "Save report…")
    assert (tmp_path / "report.pdf").read_text() == "an earlier report"


def test_faults_are_mended_in_the_page_and_old_results_go(page, load, prompts, click):
    answers = clean_answers(6)
    answers[:, 0], answers[5, 1] = 3 - answers[:, 0], 98
    load(answers)
    click(page, "Check the items")
    assert [(p.place.row, p.place.column) for p in prompts.problems] == [(7, "q2")]
    page.loader.missing.setText("99")
    click(page, "Check the items")
    assert page.verdict.tone == "warning"
    assert page.notes.problems[0].code == "item_backwards"

    page.loader.coding.cell("q1", "Reverse").setCheckState(Qt.CheckState.Checked)
    assert page.run is None and not page.save_button.isVisible()
    page.loader.coding.cell("q3", "Merge").setText("three and four")
    assert (
        page.loader.notice.tone == "error" and page.loader.coding.cell("q3", "Merge").text() == ""
    )
    page.loader.coding.cell("q3", "Merge").setText("3+4")
    click(page, "Check the items")
    assert page.verdict.tone == "ok"
    assert page.run.diagnosis.responses.category_counts == (4, 4, 3, 4, 4, 4)


def test_scales_come_from_ticks_or_from_an_item_map(page, load, prompts, click, tmp_path):
    load(clean_answers(6))
    click(page, "Add a scale")
    page.loader.picker.set_checked(["q1", "q2"])
    page.loader.codes.setText("4-1")
    choices = page.loader.request().choices
    assert [(c.id, c.scale, c.codes) for c in choices[3:5]] == [
        ("q6", "1", ()),
        ("q1", "2", (4, 3, 2, 1)),
    ]
    (tmp_path / "map.csv").write_text("scale_id,item_id\nx,Q1\nx,q2\ny,q2\ny,q3\n")
    (tmp_path / "other.csv").write_text("scale_id,item_id\nx,q1\nx,q77\n")
    for name in ("map.csv", "other.csv"):
        prompts.will_answer(tmp_path / name)
        click(page, "Open item map…")
    assert prompts.codes == ["item_map_unusable"]
    click(page, "Check the items")
    (pair,) = page.run.diagnosis.pairs
    assert pair.shared_items == 1 and pair.corrected < pair.observed


def test_a_workbook_of_several_sheets_waits_for_a_choice(page, finish, tmp_path):
    book, columns = openpyxl.Workbook(), columns_of(clean_answers(4, 60))
    for sheet in (book.active, book.create_sheet("Week 6")):
        for row in (list(columns), *zip(*columns.values(), strict=True)):
            sheet.append(row)
    book.save(tmp_path / "visits.xlsx")
    page.open_file(tmp_path / "visits.xlsx")
    finish()
    assert not page.check_button.isEnabled()
    page.loader.sheet.set_value("Week 6")
    page.loader.sheet.activated.emit(2)
    finish()
    assert page.loader.table.sheet == "Week 6" and page.check_button.isEnabled()
