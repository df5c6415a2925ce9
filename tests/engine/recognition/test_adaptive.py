"""Answers to an adaptive test, of which each person gets other items."""

import numpy as np
import pandas as pd
import pytest

import scorebridge
from engine.problems import Refusal
from tests.engine.roles.results import codes, warned


@pytest.fixture
def rows(cases):
    return pd.read_csv(cases / "blocks" / "adaptive_items.csv")


@pytest.fixture
def wide(rows):
    found = rows.pivot(index="PIN", columns="ItemID", values="Score").astype("Int64")
    return found.loc[rows["PIN"].unique()].reset_index()


def last_scores(rows):
    return list(rows.groupby("PIN", sort=False)["TScore"].last())


@pytest.mark.parametrize("source", [None, "adult_anxiety_cat"])
@pytest.mark.parametrize("people", [3, 40])
def test_its_answers_alone_give_the_score_that_the_test_gave(rows, tmp_path, source, people):
    rows = rows[rows["PIN"].isin(rows["PIN"].unique()[-people:])]
    rows.drop(columns=["Theta", "TScore", "SE"]).to_csv(tmp_path / "items.csv", index=False)
    frame = scorebridge.convert(tmp_path / "items.csv", source, layout="study")
    assert list(frame["promis_anxiety"]) == pytest.approx(last_scores(rows), abs=0.055)
    assert warned(frame) == []


def test_each_visit_side_by_side_is_a_test_of_its_own(rows, wide):
    items = wide.set_index("PIN")
    later = items[::-1].set_axis(items.index).add_suffix("_6m")
    frame = scorebridge.convert(items.add_suffix("_bl").join(later).reset_index())
    both = np.column_stack([last_scores(rows), last_scores(rows)[::-1]]).ravel()
    assert list(frame["promis_anxiety"]) == pytest.approx(list(both), abs=0.055)


def test_a_test_that_stopped_after_one_answer_has_its_score(rows, wide):
    wide.loc[0, wide.columns.drop(["PIN", rows["ItemID"][0]])] = pd.NA
    frame = scorebridge.convert(wide)
    assert frame["promis_anxiety"][0] == pytest.approx(rows["TScore"][0], abs=0.055)


def test_answers_to_an_item_that_the_bank_lacks_are_not_left_out_unasked(wide):
    (measure,) = scorebridge.inspect(wide.rename(columns={"EDANX30": "EDANX99"}))["measures"]
    assert (measure["source"], measure["certainty"]) == ("adult_anxiety_cat", "offered")
    assert "EDANX99" in measure["reason"]


def test_a_whole_bank_that_everyone_answered_is_no_adaptive_test(wide):
    found = scorebridge.inspect(wide.fillna(1))["measures"]
    assert [each["source"] for each in found] == ["adult_anxiety_8a"]


def test_a_short_and_a_longer_form_with_skipped_answers_are_no_adaptive_test(library, wide):
    items = [item.id for item in library.instruments["adult_anxiety_8a"].items]
    frame = wide[["PIN", *items]].fillna(2)
    frame.loc[10:, items[4:]] = pd.NA
    for row, item in enumerate(items):
        frame.loc[row, item] = pd.NA
    (measure,) = scorebridge.inspect(frame)["measures"]
    assert (measure["source"], measure["certainty"]) == ("adult_anxiety_8a", "certain")


def test_calling_it_a_short_form_warns(wide):
    assert "adaptive_test" in codes(scorebridge.convert(wide, "adult_anxiety_8a"))


def test_it_has_no_total_and_no_crosswalk(wide):
    with pytest.raises(Refusal) as refused:
        scorebridge.convert(wide.assign(total=40), "adult_anxiety_cat", column="total")
    assert refused.value.problems[0].code == "adaptive_total"
    with pytest.raises(Refusal):
        scorebridge.crosswalk("adult_anxiety_cat", "promis_ped_anxiety")
    with pytest.raises(Refusal, match="no table"):
        scorebridge.convert(wide, "adult_anxiety_cat", method="table")


def test_without_its_bank_it_is_named_and_gets_no_score(library, wide):
    items = library.instruments["adult_pain_interference_8a"].items
    own = [item.id for item in library.instruments["adult_anxiety_8a"].items]
    other = wide[["PIN", *own]].set_axis(["PIN", *(item.id for item in items)], axis=1)
    with pytest.raises(Refusal) as refused:
        scorebridge.convert(other)
    assert [each.code for each in refused.value.problems][1:] == ["adaptive_test"]
