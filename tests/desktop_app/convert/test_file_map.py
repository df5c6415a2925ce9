"""The Check step as a map of the file."""

import csv

import numpy as np
import pytest
from PySide6.QtCore import Qt

from tests.engine.recognition.made_up import PEOPLE, answers, numbered, totals


def states(user):
    return [line.state.text() for line in user.check.map.lines]


def open_cells(user, cells):
    rows = [("id", *cells), *zip(range(100, 100 + PEOPLE), *cells.values(), strict=True)]
    user.open(
        user.write(
            "\n".join(",".join(map(str, row)) for row in rows),
            f"{len(cells)}_{next(iter(cells))}.csv",
        )
    )


@pytest.fixture
def mixed(user):
    cells = totals("crp", high=90) | numbered("phq{}_bl", 9) | numbered("phq{}_6m", 9)
    cells |= (
        numbered("xq_{}_bl", 7) | numbered("xq_{}_6m", 7, 0, 2) | numbered("fatigue_{}", 7, 1, 5)
    )
    open_cells(user, cells)
    return cells


def test_novembers_six_forms_take_eight_clicks_at_most(user, cases, check_screen):
    user.open(cases / "routine" / "export_november.csv")
    assert states(user) == ["Offered"] * 6
    check_screen(user.page)
    user.click(user.check.offers.accept_button)
    user.reply("Physical Function 4a, version 2.0")
    while user.check.question:
        user.click(user.check.question.replies[0])
    user.put_on("adult")
    rows = user.save_workbook()
    assert (len(user.titles), len(rows)) == (6, 85)
    assert user.clicks <= 8
    with (cases / "routine" / "expected_november.csv").open() as file:
        expected = [float(row["promis_pain_interference"] or 0) for row in csv.DictReader(file)]
    found = [row["Pain Interference, adult T-score"] or 0 for row in rows]
    assert found == pytest.approx(expected, abs=0.011)


def test_each_block_has_a_line_in_the_files_order(user, mixed, qtbot, check_screen):
    assert states(user) == ["Unknown", "Scored", "Unknown", "Offered"]
    assert user.line("xq_1_bl").size_label.text() == "14 columns · 30 people"
    check_screen(user.page)
    preview = user.check.preview
    qtbot.mouseClick(user.line("Fatigue"), Qt.LeftButton)
    assert preview.selected_columns() == [f"fatigue_{n}" for n in range(1, 8)]
    assert 0 <= preview.columnViewportPosition(preview.headers.index("fatigue_1")) < preview.width()
    user.click(user.line("Fatigue").accept_button)
    assert states(user)[-1] == "Scored"


def test_an_unknown_block_takes_two_clicks_for_all_its_visits(user, mixed, check_screen):
    user.click(user.line("xq_1_bl").identify_button)
    picker = user.dialog.picker
    assert picker.shown_ids()[0] == "gad7"
    picker.select("gad7")
    check_screen(user.dialog)
    picker.list.itemDoubleClicked.emit(picker.list.currentItem())
    user.finish()
    assert "2 visits: bl and 6m" in user.card("GAD-7").reason.text()
    user.put_on("")
    assert user.save_workbook()[1]["GAD-7"] == sum(mixed[f"xq_{n}_6m"][0] for n in range(1, 8))


def test_unknown_blocks_warn_until_they_are_left_out_and_a_recipe_keeps_that(user, mixed):
    def is_warned():
        return "unknown_blocks" in {each.code for each in user.page.draft.prepared.plan.problems}

    user.click(user.line("crp").aside_button)
    assert (states(user), is_warned()) == (["Scored", "Unknown", "Offered"], True)
    user.click(user.check.map, "Put back")
    user.click(user.check.map, "Leave them out")
    assert (states(user), is_warned()) == (["Scored", "Offered"], False)
    user.put_on("")
    assert '"crp"' in user.save_recipe().read_text()


def test_rows_of_an_unknown_form_can_be_identified(user, cases):
    user.open(cases / "blocks" / "unknown_rows_dropped.csv")
    user.click(user.line("Asthma").identify_button)
    user.dialog.picker.select("promis_ped_anxiety")
    user.apply()
    (entry,) = user.card("Anxiety").entries
    assert entry.measure.only_rows.values == ("PROMIS Ped Bank v2.0 - Asthma Impact",)
    assert sorted(states(user)) == ["Scored", "Scored", "Unknown"]


def test_one_unknown_forms_rows_are_left_out_or_selected_by_themselves(user, cases, qtbot):
    user.open(cases / "blocks" / "unknown_rows_dropped.csv")
    qtbot.mouseClick(user.line("Mobility"), Qt.LeftButton)
    user.click(user.check.map_button)
    user.dialog.picker.select("promis_ped_anxiety")
    (measure,) = user.dialog.reading.value.measures
    assert ("Mobility" in measure.only_rows.values[0], measure.se_column) == (True, "SE")
    user.dialog.reject()
    user.click(user.line("Asthma").aside_button)
    assert ["Mobility" in each.title.text() for each in user.check.map.unknown] == [True]


def test_a_profile_keeps_its_visits_when_it_is_chosen_again(user, library):
    page, cells = library.page(library.questionnaires["adult_profile_29"]), {}
    for visit in ("bl", "6m"):
        columns = enumerate(answers(page, np.random.default_rng(1)), 1)
        cells |= {f"promis29_{n}_{visit}": each for n, each in columns}
    open_cells(user, cells)
    user.click(user.check.offers.accept_button)
    user.change("PROMIS-29", "Another questionnaire")
    user.dialog.picker.select("adult_profile_29")
    assert not user.dialog.doubts.text()
    user.apply()
    assert user.page.draft.prepared.visits == ("bl", "6m")


def test_the_rest_of_a_block_stays_unknown(user):
    open_cells(user, numbered("q_{}", 16))
    user.say("phq9", "q_1", "q_9")
    user.apply()
    assert [each.title.text() for each in user.check.map.unknown] == ['"q_10" to "q_16"']


def test_an_identified_block_that_is_left_out_is_listed_once(user):
    open_cells(user, numbered("phq{}", 9) | numbered("xq_{}", 7))
    user.say("gad7", "xq_1", "xq_7")
    user.apply()
    user.change("GAD-7", "Leave out")
    assert (states(user), user.page.draft.prepared.set_aside) == (["Scored"], [])
    user.click(user.check.map, "Put back")
    assert states(user) == ["Scored", "Scored"]


def test_the_map_stays_where_it_is_after_a_click(user, qtbot):
    open_cells(user, totals(*(f"lab_{a}{b}" for a in "abcde" for b in "klmnop"), high=90))
    bar, button = (
        user.check.map.parentWidget().parentWidget().parentWidget(),
        user.check.map.unknown[1].aside_button,
    )
    button.setFocus()
    user.click(button)
    qtbot.wait(20)
    assert bar.verticalScrollBar().value() == 0 < bar.verticalScrollBar().maximum()


def test_each_part_of_a_block_is_left_out_by_itself(user):
    for part, left in (("rest", ["Scored"] * 2), ("form", ["Scored", "Unknown"])):
        open_cells(user, numbered(f"gad{{}}_{part}", 7) | numbered("q_{}", 16))
        user.say("phq9", "q_1", "q_9")
        user.apply()
        if part == "rest":
            user.click(user.check.map.unknown[0].aside_button)
        else:
            user.change("PHQ-9", "Leave out")
        assert states(user) == left


def test_a_second_block_of_one_form_asks_for_both_visits(user):
    open_cells(user, numbered("aa{}", 9) | numbered("bb{}", 9))
    user.say("phq9", "aa1", "aa9")
    user.apply()
    user.say("phq9", "bb1", "bb9")
    for box, visit in zip(user.dialog.visits, ("Week 8", "Baseline"), strict=True):
        box.setCurrentText(visit)
    user.apply()
    entries = user.page.draft.prepared.entries
    assert {e.measure.items[0]: e.measure.visit for e in entries} == {
        "aa1": "Week 8",
        "bb1": "Baseline",
    }
