"""Answers to an adaptive test, of which each person gets other items."""

import numpy as np
import pandas as pd
import pytest
from msgspec.structs import replace

import scorebridge
from engine.library.adaptive import adaptive_test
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
    assert "fewer than 4 answers" in frame["notes"][0]


def test_answers_to_an_item_that_the_bank_lacks_are_not_left_out_unasked(wide):
    wide = wide.rename(columns={"EDANX30": "EDANX99"})
    (measure,) = scorebridge.inspect(wide)["measures"]
    assert (measure["source"], measure["certainty"]) == ("adult_anxiety_cat", "offered")
    assert ("beyond_bank", 1, "EDANX99") in warned(scorebridge.convert(wide, "adult_anxiety_cat"))


@pytest.mark.parametrize(("blank", "missing"), [("NA", None), (".", None), ("-99", "-99")])
def test_items_that_were_not_given_may_hold_a_word_or_code(rows, wide, tmp_path, blank, missing):
    wide.to_csv(tmp_path / "r.csv", index=False, na_rep=blank)
    frame = scorebridge.convert(tmp_path / "r.csv", missing=missing)
    assert list(frame["promis_anxiety"]) == pytest.approx(last_scores(rows), abs=0.055)


@pytest.mark.parametrize("header", ["PIN,ItemID,Score,Time", "id,item_id,response,response_time"])
def test_the_time_that_each_answer_took_is_no_visit(rows, tmp_path, header):
    timed = rows[["PIN", "ItemID", "Score"]].assign(ms=11_200 + 7 * rows.index)
    timed.to_csv(tmp_path / "t.csv", index=False, header=header.split(","))
    frame = scorebridge.convert(tmp_path / "t.csv")
    assert list(frame["promis_anxiety"]) == pytest.approx(last_scores(rows), abs=0.055)


@pytest.mark.parametrize(("first", "second"), [(8, 40), (40, 8)])
def test_a_recipe_finds_the_items_of_next_months_export(rows, tmp_path, first, second):
    for count in (first, second):
        own = rows[rows["PIN"].isin(rows["PIN"].unique()[:count])]
        own.drop(columns=["Theta", "TScore", "SE"]).to_csv(tmp_path / f"{count}.csv", index=False)
    scorebridge.convert(tmp_path / f"{first}.csv", save_recipe=tmp_path / "r.json")
    frame = scorebridge.convert(tmp_path / f"{second}.csv", recipe=tmp_path / "r.json")
    assert list(frame["promis_anxiety"]) == pytest.approx(last_scores(own), abs=0.055)
    assert warned(frame) == []


def test_an_item_that_fits_only_reversed_is_named(wide):
    assert warned(scorebridge.convert(wide)) == []
    frame = scorebridge.convert(wide.assign(EDANX30=6 - wide["EDANX30"]))
    assert warned(frame) == [("item_correlates_low", None, "EDANX30")]


def fixed_forms(library, wide, *extra):
    """Ten people have the 8a, and the others the 4a. Some skip an answer."""
    items = [item.id for item in library.instruments["adult_anxiety_8a"].items]
    frame = wide[["PIN", *items, *extra]].fillna(2)
    frame.loc[10:, items[4:]] = pd.NA
    for row, item in zip((0, 1, 2, 3, 11, 12, 13, 14), items[::-1], strict=True):
        frame.loc[row, item] = pd.NA
    return frame


@pytest.mark.parametrize("extra", [(), ("EDANX12",)])
def test_fixed_forms_with_skipped_answers_are_no_adaptive_test(library, wide, extra):
    (measure,) = scorebridge.inspect(fixed_forms(library, wide, *extra))["measures"]
    assert (measure["source"], measure["certainty"]) == ("adult_anxiety_8a", "certain")


def test_a_short_form_with_many_answers_skipped_is_no_adaptive_test(library, wide):
    items = wide[[item.id for item in library.instruments["adult_anxiety_8a"].items]].fillna(2)
    items = items.mask(np.random.default_rng(1).random(items.shape) < 0.3)
    (measure,) = scorebridge.inspect(items)["measures"]
    assert (measure["source"], measure["certainty"]) == ("adult_anxiety_8a", "certain")


def test_a_few_tests_among_short_forms_are_scored_from_all_their_answers(library, rows, wide):
    earlier = [fixed_forms(library, wide).assign(visit=n) for n in (1, 2)]
    frame = scorebridge.convert(pd.concat([*earlier, wide.assign(visit=3)]))
    assert list(frame["promis_anxiety"][-40:]) == pytest.approx(last_scores(rows), abs=0.055)


def test_a_whole_bank_that_everyone_answered_is_no_adaptive_test(wide):
    found = scorebridge.inspect(wide.fillna(1))["measures"]
    assert [each["source"] for each in found] == ["adult_anxiety_8a"]


def test_a_whole_bank_is_scored_from_all_its_items_once_it_is_identified(wide):
    whole = wide.fillna(1)
    unknown = [e for e in scorebridge.inspect(whole)["blocks"] if e["status"] == "unknown"]
    assert {each["candidates"][0] for each in unknown} == {"adult_anxiety_cat"}
    frame = scorebridge.convert(whole, identify={unknown[0]["columns"][0]: "adult_anxiety_cat"})
    told = scorebridge.convert(whole, "adult_anxiety_cat", layout="study")
    assert (list(frame["promis_anxiety"]), warned(frame)) == (list(told["promis_anxiety"]), [])


def test_a_bank_whose_forms_are_coded_in_two_ways_takes_the_newer(library):
    forms = [each for each in library.instruments.values() if each.bank == "ped_anxiety"]
    test = adaptive_test(replace(library.banks["adult_anxiety"], id="ped_anxiety"), forms)
    assert {min(each.items[0].points) for each in forms} == {0, 1}
    assert (test.id, {item.codes[0] for item in test.items}) == ("ped_anxiety_cat", {1})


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
