from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication


def test_typing_on_after_a_search_with_two_matches_chooses_no_form(window, qtbot):
    page = window.show_page("paper")
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    page.picker.search.setFocus()
    for text in ("ped fatigue", "P1"):
        qtbot.keyClicks(QApplication.focusWidget(), text)
        qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
    assert page.picker.source_id == ""
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Down, Qt.Key.Key_Return):
        qtbot.keyClick(QApplication.focusWidget(), key)
    assert page.picker.source_id == "ped_fatigue_10a_v2"
    assert page.person.hasFocus()
    page.picker.search.setText("promis-29")
    assert page.picker.shown_ids()[0] == "adult_profile_29"


def test_a_known_form_that_the_page_cannot_take_is_named_with_the_reason(window):
    picker = window.show_page("paper").picker
    for typed, said in {
        "promis kids mobility": "Waiting for a scoring manual: PROMIS Pediatric Mobility 8a",
        "promis pf10a": "Add the manual under Library.",
        "SF-36 vitality": "RAND-36 Energy/Fatigue. Search for RAND-36 Health Survey.",
        "ASR": "Look the total up under Crosswalks.",
        "zq": "Nothing matches. Try fewer words.",
    }.items():
        picker.search.setText(typed)
        assert picker.note.isVisible() and said in picker.note.text(), typed
    picker.search.setText("RAND-36 Health Survey")
    assert picker.shown_ids() == ["rand36"] and not picker.note.isVisible()
