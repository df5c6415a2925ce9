"""A dialog that is incomplete says so, and stays open."""

import pytest

from engine.problems import Refusal

SCORES = "id,x_pre,x_post\na,55,50\nb,60,58.5\n"


def refused(user):
    dialog = user.dialog
    user.click(dialog.apply_button)
    with pytest.raises(Refusal) as raised:
        dialog.edit()
    assert user.dialog is dialog
    assert str(raised.value) in dialog.refused.text()
    return raised.value.codes


def test_other_codes_must_be_typed(user):
    user.open("clean.csv")
    user.check.tabs.setCurrentWidget(user.check.answers)
    user.click(user.check.answers.codes_button)
    user.dialog.codes.set_value(None)
    assert refused(user) == ("no_codes",)


def test_a_form_needs_its_columns(user):
    user.open("clean.csv")
    user.change("Depression", "Columns, rows")
    for choice in user.dialog.columns.items:
        choice.set_value("")
    assert refused(user) == ("no_column",)
    user.pick(user.dialog.columns.has_items, "A total")
    assert refused(user) == ("no_column",)


def test_visits_need_names_of_their_own(user):
    user.open(user.write(SCORES))
    user.say("promis_fatigue", "x_pre", "x_post")
    user.dialog.visits[1].setCurrentText("pre")
    assert refused(user) == ("same_visit",)


def test_scores_need_a_kind_and_all_or_none_a_visit(user):
    user.open(user.write(SCORES))
    user.select("x_pre", "x_post")
    user.click(user.check.map_button)
    user.click(user.dialog.scores_button)
    assert refused(user) == ("no_score_chosen",)
    user.pick(user.dialog.kinds[0], "Fatigue, adult")
    user.dialog.visits[1].setCurrentText("")
    assert refused(user) == ("visit_lacking",)


def test_each_visit_of_a_card_gives_its_reason_under_notes(user, cases):
    user.open(cases / "study" / "kept_by_hand.xlsx")
    user.click(user.check.offers.accept_button)
    assert "recognised" in [each.code for each in user.check.notes.problems]
