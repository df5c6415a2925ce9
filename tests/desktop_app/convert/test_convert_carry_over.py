"""What was said about one set of columns must not shape the scores of another, unseen."""

import pytest
from PySide6.QtCore import Qt

DEPRESSION_4A = "EDDEP04,EDDEP06,EDDEP29,EDDEP41"


@pytest.mark.parametrize(
    ("reply", "raw_scores", "summary"),
    [("official", [6, 10, 15], "Totals from 4 to 20"), ("own", [10, 14, 19], "codes 0-4")],
)
def test_the_user_says_whether_totals_add_up_the_codes_of_the_items(
    user, check_screen, reply, raw_scores, summary
):
    user.open(user.write(f"id,{DEPRESSION_4A},sum\na,0,0,1,1,6\nb,2,2,1,1,10\nc,3,3,3,2,15\n"))
    user.reply("0 to 4")
    user.change("", "Columns")
    user.pick(user.dialog.columns.has_items, "total")
    user.pick(user.dialog.columns.score, "sum")
    user.click(user.dialog.apply_button)
    assert "what the totals add up" in user.dialog.refused.text()
    check_screen(user.dialog)
    user.pick(user.dialog.columns.summed, reply)
    user.apply()
    assert [float(row["raw_score"]) for row in user.convert_and_save()] == raw_scores
    assert summary in user.check.map.scored[0].grounds.text()


def test_other_item_columns_do_not_inherit_the_aids(user):
    first = ",".join(f"HAQ{number}" for number in range(1, 21))
    later = ",".join(f"later_{letter}" for letter in "abcdefghijklmnopqrst")
    rows = f"a,{','.join('0' * 40)},1\nb,{','.join('3' * 40)},0\n"
    user.open(user.write(f"id,{first},{later},extra\n{rows}"))
    user.say("haq_di", "HAQ1", "HAQ20")
    user.apply()
    user.change("", "Columns")
    user.dialog.aids.columns.set_checked(["extra"])
    user.apply()
    user.change("", "Columns")
    user.dialog.columns.items[0].set_value("later_a")
    user.click(user.dialog.columns.fill_button)
    user.apply()
    user.reply("no aids")
    assert [float(row["score"]) for row in user.convert_and_save()] == [0, 3]


def test_correcting_one_item_column_keeps_the_codes(user):
    user.open(user.write(f"id,{DEPRESSION_4A},x\na,0,0,1,1,0\nb,2,2,1,1,2\nc,3,3,3,2,3\n"))
    user.reply("0 to 4")
    user.change("", "Columns")
    user.dialog.columns.items[3].set_value("x")
    user.apply()
    assert [float(row["raw_score"]) for row in user.convert_and_save()] == [5, 11, 16]


def test_a_questionnaire_that_the_search_hides_cannot_be_chosen(user):
    user.open("clean.csv")
    user.change("", "Another")
    dialog = user.dialog
    dialog.picker.select("adult_depression_8b")
    dialog.picker.search.setText("pediatric fatigue 10a")
    assert not dialog.apply_button.isEnabled()
    dialog.picker.search.clear()
    assert dialog.apply_button.isEnabled()


def test_enter_does_not_pick_one_of_several_versions(user, qtbot):
    user.open("clean.csv")
    user.change("", "Another")
    dialog = user.dialog
    qtbot.keyClicks(dialog.picker.search, "pediatric depressive 8a\r")
    assert dialog.isVisible()
    qtbot.keyClick(dialog.picker.list, Qt.Key.Key_Down)
    assert dialog.picker.source_id == dialog.picker.shown_ids()[0]
    qtbot.keyClicks(dialog.picker.search, " 2.0\r")
    user.finish()
    assert user.titles == ["PROMIS Pediatric Depressive Symptoms 8a, version 2.0"]
