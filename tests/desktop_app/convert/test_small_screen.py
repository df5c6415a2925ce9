"""On a 1366 x 768 screen, three domains are in view at once and no visit's name is cut off."""

from itertools import pairwise
from pathlib import Path

import pypdfium2
import pytest
from PySide6.QtCore import Qt

from desktop_app.examples import EXAMPLE
from desktop_app.pages.convert.results import ResultsStep
from engine.recognition.visit_words import without_arm

STUDIES = Path(__file__).parents[2] / "data" / "cases" / "study"
EVENTS = (
    *("Enrollment and Baseline Assessment", "6 Month Follow-up", "12 Month Follow-up"),
    *("18 Month Follow-up", "End of Treatment / Early Termination"),
)


def with_redcap_events():
    lines = []
    for line in EXAMPLE.read_text(encoding="utf-8").splitlines():
        arm = "Arm 2: Usual care" if "Usual care" in line else "Arm 1: Drug"
        for year, event in enumerate(EVENTS):
            line = line.replace(f",Year {year},", f",{event} ({arm}),")
        lines.append(line)
    return "\n".join(lines)


def assert_whole_and_in_view(table, headers):
    for header in headers:
        column = table.headers.index(header)
        width = table.columnWidth(column)
        assert table.columnViewportPosition(column) + width <= table.viewport().width(), header
        wrap = Qt.TextFlag.TextWordWrap if table.wordWrap() else Qt.TextFlag.TextSingleLine
        for text in set(table.cells(header)):
            needed = table.fontMetrics().boundingRect(0, 0, width - 20, 0, wrap, text)
            assert needed.width() <= width - 20 and needed.height() <= table.rowHeight(0), text


def assert_plot_names(figure, visits):
    figure.draw_without_rendering()
    labels = figure.axes[0].get_xticklabels()
    assert {" ".join(each.get_text().split()) for each in labels} in (
        visits,
        set(map(without_arm, visits)),
    )
    boxes = [each.get_window_extent() for each in labels]
    assert all(left.x1 < right.x0 for left, right in pairwise(boxes))
    assert all(figure.bbox.contains(*corner) for each in boxes for corner in each.corners())


def assert_report_shows(sheet, headings):
    """Each domain's heading, with the bar and the score's sentence under it."""
    document = pypdfium2.PdfDocument(sheet._pdf)
    page, area = document[0], sheet.page_area()
    scale = area.width() / page.get_width()
    lowest = page.get_height() - (sheet.parentWidget().height() - area.top()) / scale
    highest = page.get_height() + area.top() / scale
    text = page.get_textpage().get_text_bounded(bottom=lowest, top=highest)
    document.close()
    assert text.startswith("Participant") and "…" not in text
    assert all(each in text for each in headings) and text.count("score was") >= len(headings)


@pytest.mark.parametrize(
    "name", ["events", "example", "transition.csv", "kept_by_hand.xlsx", "loosely_named.csv"]
)
def test_scores_and_visits_are_in_view(user, qtbot, name):
    own = {"events": user.write(with_redcap_events()), "example": EXAMPLE}
    user.open(own.get(name, STUDIES / name))
    if user.check.offers:
        user.click(user.check.offers.accept_button)
    user.put_on("adult")
    for label in (card.reason for card in user.check.map.scored if card.reason.isVisible()):
        assert " more" not in label.text()
        assert not label.is_cut or label.text() in label.parentWidget().grounds.text()
    user.convert()
    results = user.page.findChild(ResultsStep)
    scores = [each for each in results.table.headers if each.endswith("T-score")]
    assert len(scores) == 3 or name.endswith(".csv")  # their third domain needs a manual
    assert_whole_and_in_view(results.table, ["Visit", *scores])

    def show(tab):
        results.tabs.setCurrentWidget(tab.parentWidget())
        qtbot.wait(20)
        return tab.view

    groups = show(results.groups)
    assert_whole_and_in_view(groups.table, ["Visit", "Mean"])
    assert_plot_names(groups.plot.figure, set(results.table.cells("Visit")))
    verdict = ["From", "To", "Earlier score", "Later score", "Direction", "Reliable"]
    assert_whole_and_in_view(show(results.change).table, verdict)
    assert_report_shows(show(results.participants).sheet, scores)
