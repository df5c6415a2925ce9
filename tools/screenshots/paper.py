"""Paper entry, with one invented form in the table and another just typed."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from desktop_app.pages.paper.page import PaperPage
from tools.screenshots.studio import Studio


def take(studio: Studio) -> None:
    page = studio.window.show_page("paper")
    assert isinstance(page, PaperPage)
    page.picker.search.setText("pediatric fatigue")
    page.picker.select("ped_fatigue_10a_v2")
    for person, answers in (("SIM-01", "2132212113"), ("SIM-02", "3423332434")):
        if page.person.text():
            page.add_button.click()
        for box, text in ((page.person, person), (page.visit, "Baseline"), (page.age, "16")):
            box.setText(text)
        page.date.setText("2024-03-18")
        for answer in answers:
            QTest.keyClicks(page.entry.answer, answer)
            QTest.keyClick(page.entry.answer, Qt.Key.Key_Return)
    studio.save("paper")
