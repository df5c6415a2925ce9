"""The RAND-36's answer words, and forms of which only some items' labels can be read."""

import csv

import numpy as np
import pytest

from engine.answers.definitions import Definitions
from engine.reading.options import ReadOptions
from engine.study.building import make_study
from tests.engine.study.whole_file import planned

HEALTH = ("Excellent", "Very good", "Good", "Fair", "Poor")
TRUE = ("Definitely true", "Mostly true", "Don't know", "Mostly false", "Definitely false")
GENERAL = ["rand36_1", "rand36_33", "rand36_34", "rand36_35", "rand36_36"]
PRINTED = np.array([[1, 3, 3, 3, 3], [4, 4, 1, 2, 1]])
SCORES = [(100 + 4 * 50) / 5, (25 + 75 + 100 + 25 + 100) / 5]


def raw(plan):
    return make_study(plan).measures[0].scores.raw_score.tolist()


def labelled(words, codes="123456"):
    return dict(zip(codes, words, strict=False))


def general(make_table, cells, codes, first=HEALTH):
    labels = dict.fromkeys(GENERAL, labelled(TRUE, codes)) | {GENERAL[0]: labelled(first, codes)}
    return make_table(GENERAL, cells, labels)


@pytest.mark.parametrize(
    ("cells", "codes"), [(PRINTED, "12345"), (6 - PRINTED, "54321"), (PRINTED - 1, "01234")]
)
def test_general_health_follows_its_labels(make_table, plan, cells, codes):
    assert raw(plan(general(make_table, cells, codes), "rand36_general_health")) == SCORES


def test_general_health_in_words(make_table, plan):
    words = [[HEALTH[row[0] - 1], *(TRUE[code - 1] for code in row[1:])] for row in PRINTED]
    assert raw(plan(make_table(GENERAL, words), "rand36_general_health")) == SCORES


def test_codes_that_rank_health_give_every_scale(cases, library):
    folder = cases / "answers"
    reading = ReadOptions(dictionary=str(folder / "sf36_factor_ranks.dictionary.csv"))
    study = make_study(planned(folder / "sf36_factor_ranks.csv", library, reading=reading))
    found = {each.plan.route.target_metric.id: each.scores.score for each in study.measures}
    rows = csv.reader((folder / "expected.csv").read_text(encoding="utf-8").splitlines())
    expected = {row[1]: row[2] for row in rows if row[0] == "sf36_factor_ranks.csv"}
    assert len(expected) == 8
    for metric, scores in expected.items():
        assert found[metric] == pytest.approx(list(map(float, scores.split())), abs=0.01)


@pytest.mark.parametrize("first", [("Uno", "Due", "Tre", "Quattro", "Cinque"), ()])
def test_an_unread_item_beside_other_codes_is_asked_about(make_table, plan, first):
    table = general(make_table, 6 - PRINTED, "54321", first)
    (question,) = plan(table, "rand36_general_health").measures[0].questions
    assert (question.problem.code, question.blocks) == ("item_coding_unknown", True)
    reply = question.choices[-1]
    assert reply.label == 'On RAND36_1, 5 is "Excellent" and 1 is "Poor"'
    answered = plan(table, "rand36_general_health", item_codes=reply.measure.coding.item_codes)
    assert raw(answered) == SCORES
    assert answered.measures[0].coding_summary.startswith(
        "Codes read through the file's value labels: RAND36_33, RAND36_34, RAND36_35, RAND36_36. "
        "RAND36_1 coded 5-1."
    )


def test_the_summary_claims_labels_only_where_they_were_used(make_table, plan):
    found = plan(general(make_table, PRINTED, "12345", ()), "rand36_general_health")
    assert raw(found) == SCORES
    assert "on the form: RAND36_1. " in found.measures[0].coding_summary
    assert "labels: RAND36_33, " in found.measures[0].coding_summary


SHORT = ("All", "Most", "A good bit", "Some", "A little", "None")


@pytest.mark.parametrize(
    ("scale", "numbers", "words"),
    [
        ("energy_fatigue", (23, 27, 29, 31), SHORT),
        ("energy_fatigue", (23, 27, 29, 31), ("All the time", "Most of the time", *SHORT[2:])),
        ("role_emotional", (17, 18, 19), ("Y", "N")),
        ("general_health", (1, 33, 34, 35, 36), (*TRUE[:2], "Not sure", *TRUE[3:])),
        ("pain", (21, 22), ("Not at all", "Slightly", "Moderately", "Quite a lot", "Extremely")),
    ],
)
def test_other_wordings_on_the_forms_codes_are_scored(make_table, plan, scale, numbers, words):
    names, source = [f"rand36_{n}" for n in numbers], f"rand36_{scale}"
    cells = [[code] * len(names) for code in range(1, len(words) + 1)]
    labels = {name: labelled(words) for name in names if name not in ("rand36_1", "rand36_21")}
    coded = plan(make_table(names, cells), source)
    assert raw(plan(make_table(names, cells, labels), source)) == raw(coded)


def test_shortened_labels_on_other_codes_are_asked_about(make_table, plan):
    names = ["rand36_17", "rand36_18", "rand36_19"]
    table = make_table(names, [[1, 2, 1]], dict.fromkeys(names, labelled("NY")))
    assert not plan(table, "rand36_role_emotional").measures[0].can_run


def test_the_rand_36_lends_other_items_no_direction(library):
    definitions = Definitions(library)
    assert definitions.by_words(["Yes", "No"]) is None
    assert definitions.by_words(["All of the time", "Some of the time"]) is None
    assert definitions.by_words(HEALTH).descending
    assert definitions.by_words(["None", "Mild", "Moderate", "Severe"]).descending is False
