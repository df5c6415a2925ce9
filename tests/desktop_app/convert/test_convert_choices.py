import csv

import pytest
from PySide6.QtCore import Qt


def test_a_question_must_be_answered_and_has_no_default(user, check_screen):
    user.open("zero_based.csv")
    assert user.page.window().focusWidget() is user.check.question
    check_screen(user.page)
    assert not user.page.convert_button.isEnabled()
    assert user.check.answers.isVisible()
    user.reply("0 to 4")
    assert user.check.question is None
    user.assert_expected(user.convert_and_save())


def test_the_coding_step_shows_code_answer_and_count(user):
    user.open("clean.csv")
    user.change("", "Answer codes")
    table = user.check.answers.table
    with (user.samples / "clean.csv").open() as file:
        ones = sum(row["EDDEP06"] == "1" for row in csv.DictReader(file))
    first = [table.cells(name)[0] for name in ("In the file", "Read as", "Item 2: EDDEP06")]
    assert first == ["1", "Never (scores 1)", str(ones)]


def test_missing_codes_and_refused_codes(user, check_screen):
    user.open("missing_999.csv")
    assert '"999"' in user.check.map.scored[0].warnings.text()
    user.change("", "Answer codes")
    user.click(user.check.answers.codes_button)
    dialog = user.dialog
    check_screen(dialog)
    user.pick(dialog.codes, "Other codes")
    dialog.other_codes.setText("1-9")
    dialog.missing.setText("888 999")
    user.click(dialog.apply_button)
    assert "9 codes" in dialog.refused.text()
    user.pick(dialog.codes, "1 to 5")
    user.apply()
    user.assert_expected(user.convert_and_save())


def test_one_code_can_be_read_differently_on_one_item(user, check_screen):
    user.open(user.clean_with("00583,5,5,5", "00583,5,5,immer"))
    user.change("", "Answer codes")
    answers = user.check.answers
    assert answers.table.cells("In the file")[0] == "immer"
    answers.table.go_to(0)
    user.click(answers.answer_button)
    check_screen(user.dialog)
    assert user.dialog.items.checked == ("Item 3: EDDEP29",)
    user.pick(user.dialog.answer, "Always")
    user.apply()
    user.assert_expected(user.convert_and_save())


def test_already_reversed_items(user):
    names = ",".join(f"CESD{number}" for number in range(1, 21))
    user.open(user.write(f"id,{names}\na,{','.join('0' * 20)}\nb,{','.join('3' * 20)}\n"))
    user.put_on("")
    totals = []
    for words in ("Already reversed", "As people answered"):
        user.change("", "Answer codes")
        user.click(user.check.answers.codes_button)
        user.pick(user.dialog.reversed, words)
        user.apply()
        totals.append([float(row["raw_score"]) for row in user.convert_and_save()])
        user.click(user.page.back_button)
    assert totals == [[0, 60], [12, 48]]


@pytest.mark.parametrize("name", ["redcap_position_codes", "redcap_labels"])
def test_a_data_dictionary_settles_columns_and_codes(user, name):
    user.open(f"{name}.csv")
    user.prompts.will_answer(user.samples / f"{name}_dictionary.csv")
    user.click(user.check.dictionary_button)
    assert not user.check.dictionary_advice.isVisible()
    user.assert_expected(user.convert_and_save())


def test_choices_survive_reading_the_file_again(user):
    user.open("redcap_position_codes.csv")
    user.click(user.check.roles.more_button)
    user.dialog.carried.set_checked(["promis_eddep06"])
    user.apply()
    user.click(user.check.reading_button)
    user.prompts.will_answer(user.samples / "redcap_position_codes_dictionary.csv")
    user.click(user.dialog.dictionary_button)
    user.click(user.dialog.read_button)
    rows = user.convert_and_save()
    assert rows[0]["promis_eddep06"] == "5"
    user.assert_expected(rows)


def test_header_row_and_encoding_can_be_corrected(user, qtbot, check_screen):
    path = user.folder / "cyrillic.csv"
    path.write_bytes("a,b\nid,балл\nЖ-1,50\n".encode("cp1251"))
    user.open(path)
    user.click(user.check.reading_button)
    dialog = user.dialog
    check_screen(dialog)
    cell = dialog.top_rows.visualRect(dialog.top_rows.model().index(1, 1))
    qtbot.mouseClick(dialog.top_rows.viewport(), Qt.MouseButton.LeftButton, pos=cell.center())
    user.pick(dialog.encoding, "Cyrillic")
    user.click(dialog.read_button)
    assert user.check.preview.headers == ["id", "балл"]
    assert user.check.preview.cells("id") == ["Ж-1"]


def test_only_chosen_columns_are_carried_over(user, check_screen):
    user.open("qualtrics.csv")
    user.assign("person", "IPAddress")
    user.click(user.check.roles.more_button)
    check_screen(user.dialog)
    user.dialog.visits.set_checked([])
    user.dialog.carried.set_checked(["EDDEP04"])
    user.apply()
    assert list(user.convert_and_save()[0])[:3] == ["IPAddress", "EDDEP04", "raw_score"]


def test_aids_raise_their_category_of_the_haq(user, check_screen):
    names = ",".join(f"q{letter}" for letter in "abcdefghijklmnopqrst")
    rows = f"a,{','.join('0' * 20)},1\nb,{','.join('0' * 20)},0\nc,{','.join('3' * 20)},0\n"
    user.open(user.write(f"id,{names},extra\n{rows}"))
    user.say("haq_di", "qa", "qt")
    user.apply()
    user.change("", "Columns")
    dialog = user.dialog
    dialog.tabs.setCurrentIndex(1)
    check_screen(dialog)
    dialog.aids.columns.set_checked(["extra"])
    user.apply()
    assert [float(row["score"]) for row in user.convert_and_save()] == [0.25, 0, 3]


def test_the_table_method_can_be_chosen(user):
    user.open("clean.csv")
    user.change("", "Columns")
    user.pick(user.dialog.method, "table")
    user.apply()
    assert user.convert_and_save()[0]["method"] == "table"
