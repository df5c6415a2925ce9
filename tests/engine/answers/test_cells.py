"""Words, missing codes, strays and the fit of a column, apart from any form's scoring."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from engine.answers.cells import cell_key, looks_like_missing_code, missing_keys
from engine.answers.fit import column_fit
from engine.answers.keying import agreement, keying_faults
from engine.answers.strays import ItemCounts, stray_verdicts
from engine.answers.words import answer_words
from engine.reading.table import text_column


@pytest.fixture
def phq(library):
    return library.instruments["phq9"].items[0]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Rarely or none of the time", 0),
        ("Not at all or less than 1 day", 0),
        ("<1 day", 0),
        ("1-2 days", 1),
        ("3 to 4 days", 2),
        ("3 = 5–7 Days", 3),
        ("5-7 days or nearly every day for 2 weeks", 3),
        ("2-3 days", None),
        ("1-2 days or 3-4 days", None),
        ("days", None),
    ],
)
def test_day_counts_name_an_answer(library, text, code):
    assert answer_words(library.instruments["cesd"].items[0]).code(text) == code


@pytest.mark.parametrize(
    ("text", "code"), [("More than half", 2), ("Almost every day", 3), ("Severe", None), ("", None)]
)
def test_near_words_are_proposed_but_never_read(phq, text, code):
    assert (answer_words(phq).nearest(text), answer_words(phq).code(text)) == (code, None)


def test_what_is_no_answer():
    texts = ["NA", "Refused", "Don't know/Refused", "None", "N/A", "#N/A", "8", "9"]
    column = replace(text_column("x", texts), value_labels={"8": "Not applicable", "9": "Never"})
    absent = [text for text in texts if cell_key(text) in missing_keys(column)]
    assert absent == ["NA", "Refused", "Don't know/Refused", "8"]


def test_the_code_next_to_the_answers_never_looks_missing():
    usual = [code for code in range(-2, 1000) if looks_like_missing_code(float(code), 6)]
    assert usual[:9] == [-2, -1, 8, 9, 55, 66, 77, 88, 90]
    assert usual[-1] == 999
    assert not any(looks_like_missing_code(code, 3) for code in (4.0, 5.0, 6.0))


@pytest.mark.parametrize(
    ("cells", "labels", "fit"),
    [
        ("0 1 2 3 9 NA", {}, "codes"),
        ("1 2 3 4 4 4", {}, "other_codes"),
        ("3 12 7 21 15", {}, "no"),
        ("Not_at_all More_than_half Almost_every_day", {}, "words"),
        ("5 6", {"5": "Not at all", "6": "Several days"}, "words"),
        ("None Mild Moderate Mild", {}, "other_words"),
        ("NA . 99", {}, "empty"),
    ],
)
def test_how_a_column_fits_an_item(phq, cells, labels, fit):
    assert column_fit(phq, replace(text_column("x", cells.split()), value_labels=labels)) == fit


@pytest.mark.parametrize(
    ("stray", "count", "verdict"),
    [
        (4.0, 1, "slip"),
        (4.0, 2, "answer"),
        (2.5, 2, "slip"),
        (2.5, 3, "answer"),
        (9.0, 10, "missing_code"),
        (9.0, 12, "answer"),
        (999.0, 90, "missing_code"),
        ("unk", 90, "missing_code"),
        ("more than half", 1, "slip"),
        ("more than half", 2, "answer"),
        ("oops", 2, "slip"),
        ("oops", 3, "answer"),
    ],
)
def test_a_stray_value_is_judged_by_its_kind_and_count(phq, stray, count, verdict):
    codes = (0.0, 1.0, 2.0, 3.0)
    tally = ItemCounts(codes, Counter(dict.fromkeys(codes, 25)), Counter({stray: count}), phq)
    assert stray_verdicts([tally]) == {stray: verdict}


def test_a_usual_missing_code_may_stand_for_an_unused_answer_or_fill_one_column():
    codes = (0.0, 1.0, 2.0, 3.0)
    gap = ItemCounts(codes, Counter(dict.fromkeys(codes[1:], 40)), Counter({9.0: 3}))
    whole = ItemCounts(codes, Counter(dict.fromkeys(codes, 30)), Counter())
    assert stray_verdicts([gap]) == {9.0: "answer"}
    assert stray_verdicts([gap, whole]) == {9.0: "missing_code"}
    crowded = replace(whole, strays=Counter({9.0: 30}))
    assert stray_verdicts([crowded, *[whole] * 8]) == {9.0: "answer"}


@pytest.mark.parametrize("people", [10, 40, 300])
def test_unrelated_answers_show_no_keying_fault(people):
    random = np.random.default_rng(people)
    flagged = [bool(keying_faults(random.integers(0, 4, (people, 8)) * 1.0)) for _ in range(40)]
    assert sum(flagged) <= 3


@pytest.mark.parametrize(
    ("slope", "people", "expected"),
    [
        (1, 200, "agree"),
        (-1, 200, "opposed"),
        (-0.15, 200, "doubtful"),
        (0, 200, "unknown"),
        (1, 5, "unknown"),
    ],
)
def test_how_two_sets_of_items_go_together(slope, people, expected):
    trait, noise = np.random.default_rng(1).normal(0, 1, (2, people))
    places = np.column_stack([0.3 * trait, 0.3 * slope * trait + 0.12 * noise])
    assert agreement(places, np.array([True, False])) == expected


def test_a_handful_of_people_need_a_very_strong_correlation():
    places = np.array([[-0.4, -0.2, 0, 0.1, 0.2, 0.4], [-0.3, -0.3, 0.2, -0.1, 0.3, 0.3]]).T
    assert np.corrcoef(places.T)[0, 1] > 0.8
    assert agreement(places, np.array([True, False])) == "unknown"


def test_in_a_loose_scale_a_somewhat_lower_item_is_no_fault():
    random = np.random.default_rng(0)
    loadings = np.array([0.55] * 7 + [0.3])
    scores = random.normal(size=(3000, 1)) * loadings + random.normal(size=(3000, 8))
    assert keying_faults(scores) == []


def test_a_ratings_labels_may_be_its_numbers_under_other_codes(library):
    pain = answer_words(library.instruments["adult_pain_intensity"].items[0])
    labels = {str(number + 1): str(number) for number in range(11)}
    assert pain.labelled_codes(labels) == {code: int(label) for code, label in labels.items()}
