"""Choices outlast every change, and are not given up unasked."""

import threading

import openpyxl
import pytest

from engine.planning import choosing

SCORES = "id,years,x,y\na,15,55,41.5\nb,12,48,47\n"


def map_both(user):
    for source, name in (("promis_ped_fatigue", "x"), ("promis_ped_mobility", "y")):
        user.say(source, name)
        user.apply()


def test_mapped_cards_survive_every_target_and_the_library(user, context):
    user.open(user.write(SCORES))
    map_both(user)
    titles = user.titles
    for to in ("adult", "", "pediatric"):
        user.put_on(to)
        context.reload_library()
        user.finish()
        assert user.titles == titles
    assert user.convert_and_save("CSV")[0]["promis_ped_mobility"] == "41.50"


def test_a_domain_has_its_own_scale_or_link_whatever_the_rest_have(user, library, check_screen):
    user.open(user.write(SCORES))
    map_both(user)
    user.put_on("adult")
    user.click(user.check.target.domains_button)
    check_screen(user.dialog)
    user.pick(user.dialog.domains["fatigue"].variant, "special health care")
    user.pick(user.dialog.domains["physical_function"].scale, "own scale")
    user.apply()
    user.put_on("pediatric")
    user.put_on("adult")
    assert "Physical Function" in user.check.target.exceptions.text()
    assert "special health care" in user.card("Fatigue").reason.text()
    first = user.convert_and_save("CSV")[0]
    links = library.links_from(library.find("promis_ped_fatigue"))
    (line,) = [each.line for each in links if each.variant == "shcn"]
    assert float(first["promis_fatigue"]) == pytest.approx(
        line.intercept + line.slope * 55, abs=0.005
    )
    assert first["promis_ped_mobility"] == "41.50"


def test_the_age_can_be_chosen_and_is_then_checked(user, check_screen):
    user.open(user.write(SCORES))
    map_both(user)
    user.put_on("adult")
    user.assign("age", "years")
    assert ["age is outside" in row["notes"] for row in user.convert_and_save("CSV")] == [
        False,
        True,
    ]


def test_choices_wait_while_the_header_row_hides_their_columns(user):
    user.open(user.write(SCORES))
    map_both(user)
    titles = user.titles
    for header_row, expected in ((2, []), (1, titles)):
        user.click(user.check.reading_button)
        user.dialog.header_row.setValue(header_row)
        user.click(user.dialog.read_button)
        assert user.titles == expected


def test_codes_go_along_to_another_sheet_with_a_warning(user, check_screen):
    rows = [line.split(",") for line in (user.samples / "zero_based.csv").read_text().splitlines()]
    book = openpyxl.Workbook()
    for name, kept in (("Pilot", rows[:6]), ("Main", rows)):
        sheet = book.create_sheet(name)
        for row in kept:
            sheet.append(row)
    book.save(user.folder / "two.xlsx")
    user.open(user.folder / "two.xlsx")
    check_screen(user.dialog)
    user.pick(user.dialog.sheet, "Pilot")
    user.click(user.dialog.read_button)
    user.reply("0 to 4")
    user.check.tabs.setCurrentIndex(0)
    user.click(user.check.reading_button)
    user.pick(user.dialog.sheet, "Main")
    user.click(user.dialog.read_button)
    assert "changed the sheet" in user.check.warnings.text()
    assert "codes_of_other_sheet" in [each.code for each in user.check.notes.problems]
    user.assert_expected(user.convert_and_save())


def test_a_card_that_is_left_out_comes_back_with_its_choices(user):
    user.open("zero_based.csv")
    user.reply("0 to 4")
    user.change("Depression", "Leave out")
    assert not user.titles
    assert not user.page.convert_button.isEnabled()
    user.click(user.check, "Put back")
    user.assert_expected(user.convert_and_save())


def test_opening_another_file_asks_about_unsaved_work(user):
    path = user.write(SCORES)
    user.open(path)
    map_both(user)
    user.prompts.will_answer(False)
    user.page.open_file(user.samples / "clean.csv")
    user.finish()
    assert "is not saved" in user.prompts.asked[-1][1]

    # The same file, corrected, keeps the choices without a question.
    user.page.open_file(user.write(SCORES.replace("41.5", "43.5")))
    user.finish()
    user.put_on("")
    assert user.convert_and_save("CSV")[0]["promis_ped_mobility"] == "43.50"
    user.page.open_file(user.samples / "clean.csv")
    user.finish()
    assert user.titles == ["PROMIS Adult Depression 8a"]


def test_quick_changes_are_all_made_and_planned_off_the_windows_thread(user, monkeypatch):
    user.open(user.write(SCORES))
    map_both(user)
    threads, plan = [], choosing.plan_conversion

    def watched(*arguments, **options):
        threads.append(threading.current_thread())
        return plan(*arguments, **options)

    monkeypatch.setattr(choosing, "plan_conversion", watched)
    user.check.target.buttons["adult"].click()
    user.change("Mobility", "Leave out")
    assert [card.reason.text() for card in user.check.map.scored] == [
        "Converted to Fatigue, adult T-score"
    ]
    assert threads
    assert threading.main_thread() not in threads
