import csv

import openpyxl
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QGuiApplication


def test_a_dropped_file_gives_the_right_workbook_in_three_clicks(user, window, check_screen):
    check_screen(user.page)
    dragged = QMimeData()
    dragged.setUrls([QUrl.fromLocalFile(str(user.samples / "clean.csv"))])
    actions = Qt.DropAction.MoveAction | Qt.DropAction.CopyAction
    drop = QDropEvent(
        QPointF(600, 300), actions, dragged, Qt.MouseButton.LeftButton, Qt.ShiftModifier
    )
    window.dropEvent(drop)
    user.finish()
    assert drop.dropAction() == Qt.DropAction.CopyAction
    check_screen(user.page)

    user.click(user.page, "Convert")
    saved = user.folder / "scores.xlsx"
    user.prompts.will_answer(saved)
    user.click(user.page, "Save workbook…")
    check_screen(user.page)
    assert user.prompts.asked[-1][1] == "clean_scores.xlsx"

    _, *rows = openpyxl.load_workbook(saved)["Scores"].values
    shown = [[f"{x:.2f}" if isinstance(x, float | int) else x or "" for x in row] for row in rows]
    user.assert_expected([dict(zip(("id", "score", "se"), row, strict=False)) for row in shown])
    user.click(user.page, "Open folder")
    assert user.prompts.folders_shown == [user.folder]


def test_the_whole_flow_works_by_keyboard(user, window, qtbot):
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    saved = user.folder / "scores.csv"
    user.prompts.will_answer(user.samples / "zero_based.csv", saved)
    qtbot.keyClick(window, Qt.Key.Key_O, Qt.KeyboardModifier.ControlModifier)
    user.finish()
    keys = Qt.Key
    for key in (keys.Key_Tab, keys.Key_Space, keys.Key_Return, keys.Key_Return):
        qtbot.keyClick(window.focusWidget(), key)
        user.finish()
    with saved.open(encoding="utf-8-sig") as file:
        _, *rows = csv.reader(file)
    user.assert_expected([dict(zip(("id", "score", "se"), row, strict=False)) for row in rows])


@pytest.mark.parametrize(
    "name", ["clean.csv", "typed_by_hand.xlsx", "qualtrics.csv", "toolbox_long.csv"]
)
def test_ordinary_files_need_no_choice(user, name):
    user.open(name)
    user.assert_expected(user.convert_and_save())


def test_pasted_cells(user):
    QGuiApplication.clipboard().setText(" ")
    user.click(user.page, "Paste cells")
    assert user.prompts.codes == ["nothing_to_paste"]
    QGuiApplication.clipboard().setText((user.samples / "clean.csv").read_text().replace(",", "\t"))
    user.click(user.page, "Paste cells")
    user.assert_expected(user.convert_and_save())


def test_the_preview_says_what_each_column_is_used_for(user):
    user.open("qualtrics.csv")
    model = user.check.preview.model()
    titles = [model.headerData(n, Qt.Orientation.Horizontal) for n in range(model.columnCount())]
    assert {"EDDEP04\nItem 1", "EDDEP09\nItem 8", "IPAddress\nNot used"} <= set(titles)
    assert any(title.endswith("\nParticipant") for title in titles)


def test_a_problem_leads_to_its_cell(user, qtbot, check_screen):
    user.open(user.clean_with("00583,5,5,5", "00583,5,5,<b>x</b>"))
    user.click(user.page.convert_button)
    results = user.page.results
    assert "2 of 12 participants got no score" in results.banner.text()
    results.tabs.setCurrentIndex(1)
    check_screen(user.page)
    position = [each.place.column for each in results.problems.problems].index("EDDEP29")
    line = results.problems.visualRect(results.problems.model().index(position, 0))
    qtbot.mouseClick(results.problems.viewport(), Qt.MouseButton.LeftButton, pos=line.center())
    assert results.preview.currentIndex().data() == "<b>x</b>"
    assert results.problems.problems[position].message.startswith("00583, PROMIS Adult Depr")


def test_sorting_the_results_leaves_the_saved_order_alone(user):
    user.open("clean.csv")
    user.click(user.page.convert_button)
    table = user.page.results.table
    table.sortByColumn(1, Qt.SortOrder.DescendingOrder)
    scores = table.cells("Depression, adult T-score")
    assert (table.cells("Participant")[0], scores[0], scores[-1]) == ("00583", "81.30", "")
    user.assert_expected(user.convert_and_save())


def test_the_example_is_a_whole_study_with_groups_change_and_participants(user, check_screen):
    user.click(user.page.start.example_button)
    assert len(user.titles) == 6
    assert {"Age: age", "Date: visit_date", "Site: site", "Arm: arm"} <= set(user.roles)
    user.put_on("adult")
    user.convert()
    results = user.page.results
    domains = ("Fatigue", "Pain Interference", "Physical Function")
    assert results.table.headers[2:5] == [f"{each}, adult T-score" for each in domains]
    for view in (results.groups, results.change, results.participants):
        results.tabs.setCurrentWidget(view.parentWidget())
        check_screen(user.page)
    assert results.groups.view.table.model().rowCount() == 2 * 5
    assert not user.page.context.settings.values.recent_files
    user.click(user.page.back_button)
    user.page.window().resize(950, 470)
    check_screen(user.page)


def test_other_layouts_are_offered_where_they_fit(user):
    user.open("redcap_raw.csv")
    imported = user.convert_and_save("REDCap")
    assert next(iter(imported[0].items())) == ("record_id", "00138")
    assert "38.19" in imported[0].values()
    assert user.prompts.problems, "REDCap needs its fields made first"
    assert float(user.convert_and_save("Scoring Service")[0]["TScore"]) == pytest.approx(
        38.19, abs=0.05
    )
    user.open("clean.csv")
    user.click(user.page.convert_button)
    assert not any("REDCap" in each.text() for each in user.page.save_buttons.menu.actions())


def test_a_refusal_keeps_the_work(user):
    path = user.clean_with("id", "id")
    before = path.read_bytes()
    user.open(path)
    user.click(user.page.convert_button)
    for button in (user.page.save_buttons.workbook_button, user.page.save_buttons.recipe_button):
        user.prompts.will_answer(path)
        user.click(button)
    user.prompts.will_answer(True)
    user.page.open_file(user.write("", "empty.csv"))
    user.finish()
    assert user.prompts.codes == ["output_is_input", "output_is_input", "empty_file"]
    assert path.read_bytes() == before
    assert not user.page.saved.isVisible()
    user.assert_expected(user.convert_and_save())


def test_a_recent_file_opens_with_one_click(user):
    user.open("clean.csv")
    user.open("qualtrics.csv")
    user.click(user.page, "Open another file")
    user.click(user.page.start, "clean.csv")
    assert user.page.subtitle.text().startswith("clean.csv")


def test_a_change_to_the_library_withdraws_the_results(user, context):
    user.open("clean.csv")
    user.click(user.page.convert_button)
    context.reload_library()
    user.finish()
    assert not user.page.save_buttons.isVisible()
    user.assert_expected(user.convert_and_save())


def test_closing_asks_until_the_results_are_saved(user, window):
    user.open("clean.csv")
    user.save_recipe()
    window.show_page("crosswalks")
    user.prompts.will_answer(False)
    window.close()
    assert user.page.results.isVisible()
    user.convert_and_save()
    window.close()
    assert not window.isVisible()


def test_closing_does_not_ask_about_an_example(user, window):
    user.page.open_example()
    user.finish()
    user.put_on("adult")
    user.click(user.page.convert_button)
    window.close()
    assert not window.isVisible()


def test_a_note_names_its_row_however_the_table_is_sorted(user):
    user.open(user.clean_with("00583,5,5,5", "00583,5,5,oops"))
    user.click(user.page.convert_button)
    results = user.page.results
    at = results.table.cells("Participant").index("00583")
    results.table.sortByColumn(1, Qt.SortOrder.AscendingOrder)
    results.table.go_to(at)
    results.table.sortByColumn(1, Qt.SortOrder.DescendingOrder)
    assert results.note.text().startswith('00583: PROMIS Adult Depression 8a: EDDEP29: "oops"')


def test_saved_groups_go_by_visit_and_site_as_those_on_screen(user):
    rows = "a,1,x,50\na,2,x,55\nb,1,y,40\nb,2,y,42\n"
    user.open(user.write(f"id,visit,site,promis_adult_fatigue_tscore\n{rows}"))
    saved = user.convert_and_save("Statistics of groups")
    assert [row["visit"] + row["site"] for row in saved] == ["1x", "1y", "2x", "2y"]
