import csv

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QScrollArea

from desktop_app.pages.build_link.page import DETAILS, INSTRUMENTS, METHOD, RESULT
from engine.reports.link.files import FILE_NAMES
from tests.desktop_app.convert.conftest import User
from tests.engine.linking.simulated import NEW, OLD, answer_frame, invented_metric

NEW_IDS = [item.id for item in NEW]


@pytest.fixture
def page(window):
    return window.show_page("build-link")


def pick(dropdown, words):
    position = dropdown.findText(words, Qt.MatchFlag.MatchContains)
    assert position >= 0
    dropdown.setCurrentIndex(position)
    dropdown.activated.emit(position)


def open_answers(page, frame, prompts, click, folder):
    frame.drop(columns="theta").to_csv(folder / "answers.csv", index=False)
    prompts.will_answer(folder / "answers.csv")
    click(page, "Open answers…")
    click(page, "Add a scale")
    page.loader.set_items("2", NEW_IDS)
    click(page, "Next")


def test_a_link_built_here_converts_a_file(
    page, window, prompts, click, finish, check_screen, qtbot, tmp_path
):
    check_screen(page)
    frame = answer_frame(250)
    open_answers(page, frame, prompts, click, tmp_path)
    with (tmp_path / "anchors.csv").open("w", newline="") as file:
        rows = [(item.id, item.slope, *item.thresholds) for item in OLD]
        csv.writer(file).writerows([("item_id", "a", "b1", "b2", "b3", "b4"), *rows])
    prompts.will_answer(tmp_path / "anchors.csv")
    pick(page.instruments.target.anchors, "From a file")
    finish()
    assert "anchor parameters: 6" in page.instruments.target.matched.text()
    pick(page.instruments.metric_choice, "PROMIS adult Fatigue")
    qtbot.keyClicks(page.instruments.source.name, "Tiredness <b>5")
    check_screen(page)
    click(page, "Next")
    pick(page.method.method, "Equipercentile")
    pick(page.method.folds, "None")
    page.method.spline.setValue(0.3)
    page.method.bootstrap.setValue(50)
    check_screen(page)
    click(page, "Build the link")
    assert page.steps.currentIndex() == RESULT
    assert page.study.design.settings.smoothing.spline == 0.3
    check_screen(page)

    recommended = page.study.recommendation.method
    click(page, "Use that method")
    assert page.study.settings.method == recommended.id != "equipercentile"
    assert not page.verdict.recommended_button.isVisible()
    page.steps.setCurrentIndex(DETAILS)
    for position in range(page.details.choice.count()):
        page.details.choice.setCurrentIndex(position)
        page.details.choice.activated.emit(position)
    pick(page.details.choice, "Bland-Altman")
    check_screen(page)
    assert page.details.plot.figure is not None
    (tmp_path / "out").mkdir()
    prompts.will_answer(tmp_path / "out")
    assert page.has_unsaved_results()
    click(page, "Save report and pack…")
    assert not page.has_unsaved_results()
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == sorted(FILE_NAMES)
    click(page, "Add to the library")
    assert "Tiredness <b>5" in page.added.text()

    patients = frame[["record_id", *NEW_IDS]].head(40)
    patients.to_csv(tmp_path / "patients.csv", index=False)
    user = User(window.show_page("convert"), prompts, qtbot, click, finish, tmp_path, tmp_path)
    user.open("patients.csv")
    user.put_on("adult")
    rows = user.convert_and_save()
    (evaluated,) = (
        result.linked.score[:40]
        for variant, result in page.study.comparison.results.items()
        if variant.method == recommended and variant.pattern == (rows[0]["method"] == "pattern")
    )
    assert [float(row["score"]) for row in rows] == pytest.approx(evaluated, abs=0.006)
    assert not prompts.problems


def test_the_example_finds_its_bank_and_a_changed_choice_drops_the_result(
    page, prompts, click, context
):
    click(page, "Try a simulated example")
    click(page, "Next")
    assert page.instruments.metric_choice.value == "promis_depression"
    click(page, "Next")
    pick(page.method.folds, "None")
    click(page, "Build the link")
    assert page.study.recommendation.method.id == "fixed"
    click(page, "Add to the library")
    click(page, "Back")
    page.method.grid[1].setValue(6)
    assert page.study is None
    assert not page.steps.isTabEnabled(RESULT)

    click(page, "Build the link")
    first = context.library.links[-1]
    for agrees in (False, True):
        prompts.will_answer(agrees)
        click(page, "Add to the library")
        assert (context.library.links[-1].rows != first.rows) == agrees


def test_a_refusal_keeps_the_choices_and_cancel_leaves_no_result(
    page, prompts, click, finish, context, tmp_path
):
    frame = answer_frame(250)
    open_answers(page, frame.assign(NEW3=3 - frame.NEW3), prompts, click, tmp_path)
    assert page.steps.currentIndex() == INSTRUMENTS
    click(page, "Next")
    assert page.method.method.value.id == "concurrent"
    assert page.method.method.findText("Stocking-Lord") < 0
    click(page, "Build the link")
    assert prompts.codes == ["item_backwards"]
    assert (page.study, page.steps.currentIndex()) == (None, METHOD)

    page.steps.setCurrentIndex(0)
    page.loader.coding.cell("NEW3", "Reverse").setCheckState(Qt.CheckState.Checked)
    click(page, "Next")
    click(page, "Next")
    page.build_button.click()
    context.jobs.cancel()
    finish()
    assert (page.study, prompts.codes) == (None, ["item_backwards"])
    assert page.build_button.isEnabled()


def test_two_score_columns_are_linked_without_any_items(
    page, prompts, click, context, check_screen, tmp_path
):
    frame = answer_frame(250)
    scores = frame[["record_id"]].assign(total=frame[NEW_IDS].sum(axis=1), t=50 + 10 * frame.theta)
    scores.to_csv(tmp_path / "scores.csv", index=False)
    prompts.will_answer(tmp_path / "scores.csv")
    click(page, "Open answers…")
    click(page, "Next")
    pick(page.holding, "total or T-score")
    for button in ("Next", "Build the link", "Back"):
        click(page, button)
    assert prompts.codes == ["columns_needed"]
    pick(page.scores.source, "total")
    pick(page.scores.known, "PHQ-9")
    page.scores.target.set_value("t")
    page.scores.metric_choice.set_value("promis_depression")
    check_screen(page)
    click(page, "Next")
    assert page.method.method.count() == 2
    pick(page.method.method, "regression")
    click(page, "Build the link")
    check_screen(page)
    click(page, "Add to the library")
    added = context.library.links[-1]
    assert (added.source, added.target) == ("phq9", "promis_depression")
    line = np.polyfit(scores.total, scores.t, 1)
    assert added.rows.score == pytest.approx(np.polyval(line, np.arange(28)))


def test_a_common_metric_is_added_from_the_library_page(window, context, click, finish, tmp_path):
    invented_metric(context.library, ["mhaq", "sf36_pf"])[1].to_csv(
        tmp_path / "items.csv", index=False
    )
    page = window.show_page("library")
    click(page, "Add a common metric…")
    dialog = page.dialog
    for edit, text in zip(
        (dialog.name, dialog.origin, dialog.unit, dialog.source),
        ("Function", "70", "10", "Invented"),
        strict=True,
    ):
        edit.setText(text)
    dialog.higher_is.set_value("better")
    dialog.load(tmp_path / "items.csv")
    finish()
    click(dialog, "Add to library")
    assert context.library.metrics["site_function"].origin == 70
    targets = {link.target for link in context.library.links if link.source == "mhaq"}
    assert targets == {"site_function", "sf36_pf"}


@pytest.mark.parametrize("name", ["build-link", "short-form"])
def test_the_page_fits_a_narrow_window(window, qtbot, name):
    page = window.show_page(name)
    window.resize(950, 700)
    qtbot.wait(10)
    areas = [each for each in window.findChildren(QScrollArea) if each.isVisible()]
    assert page.isVisible() and areas
    assert not any(each.horizontalScrollBar().maximum() for each in areas)
