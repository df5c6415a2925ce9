"""What stops a link, and what is said of one that is built."""

from dataclasses import replace

import numpy as np
import pytest

from engine.answers.item_map import with_requests
from engine.irt.parameters import ItemParameters
from engine.irt.simulation import simulate_answers
from engine.linking.design.anchors import Anchors, bank_anchors
from engine.linking.designing import design_link
from engine.linking.evidence.advice import recommend
from engine.linking.evidence.comparison import assign_folds
from engine.linking.methods.details import EquivalentTable, NamedConstants
from engine.linking.settings import LinkSettings
from engine.linking.study import build_link
from engine.problems import Refusal
from engine.progress import Cancelled
from tests.engine.linking.simulated import (
    ANCHORS,
    NEW,
    OLD,
    answer_frame,
    item_choices,
    responses_of,
    study_of,
    variant,
)

FRAME = answer_frame()
OLD_IDS, NEW_IDS = ([item.id for item in items] for items in (OLD, NEW))
APART = FRAME.assign(
    **{item: FRAME[item].where(FRAME.site == "north") for item in OLD_IDS},
    **{item: FRAME[item].where(FRAME.site == "south") for item in NEW_IDS},
)
UPSIDE_DOWN = FRAME.assign(
    **{item: 6 - FRAME[item] for item in OLD_IDS}, **{item: 3 - FRAME[item] for item in NEW_IDS}
)


def codes(problems):
    return {problem.code for problem in problems}


@pytest.mark.parametrize(
    ("frame", "method", "options", "code", "words"),
    [
        (
            FRAME.assign(NEW1=FRAME.NEW1.replace(2, 1)),
            "fixed",
            {},
            "empty_category",
            "coded 2 to NEW1",
        ),
        (FRAME.assign(NEW3=3 - FRAME.NEW3), "fixed", {}, "item_backwards", "NEW3"),
        (FRAME.assign(OLD3=6 - FRAME.OLD3), "haebara", {}, "item_backwards", "OLD3"),
        (
            FRAME.assign(**{i: 3 - FRAME[i] for i in NEW_IDS}),
            "projection",
            {},
            "scale_backwards",
            "new",
        ),
        (UPSIDE_DOWN, "fixed", {}, "anchors_backwards", "far better"),
        (FRAME.assign(NEW5=1), "equipercentile", {}, "constant_item", "NEW5"),
        (FRAME.head(30), "fixed", {}, "too_few_people", "30 people"),
        (APART, "fixed", {}, "no_common_items", "never given to the same people"),
        (APART, "concurrent", {"group": "site", "anchors": ()}, "no_common_items", "Scale new"),
        (
            FRAME.assign(NEW2=FRAME.NEW1, NEW3=FRAME.NEW1, NEW4=FRAME.NEW1),
            "fixed",
            {},
            "not_converged",
            "NEW1, NEW2",
        ),
        (FRAME, "stocking-lord", {"anchors": ()}, "anchors_needed", "scale old"),
        (FRAME, "fixed", {"anchors": [ANCHORS, ANCHORS]}, "anchors_twice", "Give one"),
        (FRAME, "fixed", {"target": "other"}, "unknown_scale", "old, new"),
        (FRAME, "fixed", {"to": "haq_di"}, "unknown_id", "haq_di"),
        (FRAME, "fixed", {"to": "promis_fatigue", "unit": 5}, "metric_conflict", "origin"),
        (FRAME, "fixed", {"presmooth": 3}, "setting_unusable", "equipercentile only"),
        (FRAME, "fixed", {"unit": float("nan")}, "setting_unusable", "above 0"),
        (FRAME, "projection-linear", {"average_groups": True}, "group_needed", "groups"),
        (
            FRAME,
            "concurrent",
            {"group": "site", "reference_group": "east"},
            "unknown_group",
            "north",
        ),
    ],
)
def test_bad_input_stops_with_a_plain_message(library, frame, method, options, code, words):
    with pytest.raises(Refusal, match=words) as raised:
        study_of(frame, method, library, **options)
    assert set(raised.value.codes) == {code}


def test_of_two_opposed_scales_the_right_one_is_named_whatever_their_order(library):
    for turned, option in ((NEW_IDS, "--reverse new"), (OLD_IDS, "--codes old=5-1")):
        frame = FRAME.assign(**{item: UPSIDE_DOWN[item] for item in turned})
        for items in (OLD + NEW, NEW + OLD):
            with pytest.raises(Refusal) as raised:
                study_of(frame, "fixed", library, item_choices(items))
            assert [problem.option for problem in raised.value.problems] == [option]


def test_anchors_must_be_for_these_items_and_their_categories(library):
    with pytest.raises(Refusal, match="IDs such as EDDEP04"):
        study_of(FRAME, "fixed", library, anchors=[bank_anchors(library, "adult_depression")])
    merged = with_requests(item_choices(), merges=[("OLD1", (4, 5))])
    with pytest.raises(Refusal, match="OLD1 has 4 categories"):
        study_of(FRAME, "fixed", library, merged)


def test_anchors_whose_codes_may_start_at_0_or_at_1_need_them_declared(library):
    frame = FRAME.assign(**{item: (FRAME[item] - 1).clip(lower=1) for item in OLD_IDS})
    with pytest.raises(Refusal) as raised:
        study_of(frame, "fixed", library)
    assert [p.option for p in raised.value.problems] == ["--codes old=1-5; or --codes old=0-4"]
    declared = responses_of(frame, with_requests(item_choices(), codes=[("old", (0, 1, 2, 3, 4))]))
    design = design_link(declared, [ANCHORS], LinkSettings(method="fixed"), library)
    assert design.responses.frequencies(0)[0] == 0


def test_anchors_are_estimated_in_their_own_model_whatever_the_other_items_get(library):
    choices = [replace(choice, model="gpcm") for choice in item_choices()]
    study = study_of(FRAME, "mean-mean", library, choices)
    assert {item.parameters.model for item in study.items if not item.is_anchor} == {"gpcm"}
    assert len(study.details_of(NamedConstants)) == 4
    for found in (each.constants for each in study.details_of(NamedConstants)):
        assert (found.slope, found.intercept) == pytest.approx(
            (FRAME.theta.std(), FRAME.theta.mean()), abs=0.1
        )
    assert "anchor_model" in codes(study.notes)


def test_an_anchor_may_have_an_unused_answer_and_only_some_items_need_be_anchors(library):
    frame = FRAME.assign(OLD1=FRAME.OLD1.clip(upper=4))
    study = study_of(frame, "fixed", library, anchors=[Anchors(OLD[:4], "four")])
    assert [item.is_anchor for item in study.items] == [True] * 4 + [False] * 7
    assert "OLD1" in study.comparison.failures[variant("stocking-lord")]


@pytest.fixture(scope="module")
def weak(library):
    frame = answer_frame(correlation=0.8)
    frame[NEW_IDS] = (frame[NEW_IDS].add(frame.site == "south", axis=0)).clip(upper=3)
    return study_of(frame, "fixed", library, group="site", folds=3)


def test_related_instruments_get_projection_recommended_and_cautions(weak):
    assert weak.recommendation.method.id == "projection"
    assert "Two dimensions fit better" in weak.recommendation.reason
    assert codes(weak.cautions) >= {"low_correlation", "subgroups_differ"}
    assert "other_method_recommended" in codes(weak.notes)
    fixed = weak.comparison.results[variant("fixed")].cross_validated
    assert fixed.within_two_se < 0.85 < 0.93 < fixed.coverage
    (flagged,) = (note.message for note in weak.notes if note.code == "checks_flagged")
    assert flagged.endswith("(all items).") or "(all items);" in flagged
    projected = weak.comparison.results[variant("projection")].cross_validated
    assert projected.within_two_se == pytest.approx(0.95, abs=0.03)


def test_every_method_is_cross_validated_on_links_built_without_the_person(weak):
    results = weak.comparison.results
    assert len(results) == 19
    assert not weak.comparison.failures
    for result in results.values():
        assert result.cross_validated.people == 400
        assert 0 < abs(result.cross_validated.rmsd - result.agreement.rmsd) < 0.5


def test_a_strong_link_gets_calibration_unless_the_checks_speak_against_it(library):
    frame = FRAME.iloc[np.argsort(np.abs(FRAME.theta))[120:]]
    study = study_of(frame, "equipercentile", library, group="site", direct=True, presmooth=4)
    assert study.recommendation.method.id == "fixed"
    assert codes(study.cautions) == {"made_for_groups"}
    otherwise = recommend(
        study.design, study.chosen.method, study.comparison, study.dimensions, one_dimension=False
    )
    assert otherwise.method.id == "equipercentile"


def test_scores_that_nobody_reached_do_not_get_the_smallest_error(library):
    study = study_of(FRAME[FRAME[NEW_IDS].sum(axis=1) < 14], "equipercentile", library)
    (equivalents,) = study.details_of(EquivalentTable)
    assert np.flatnonzero(np.isnan(equivalents.bootstrap_se)).tolist() == [14, 15]
    errors = study.table.linked.se
    assert errors[14] == errors[15] == max(errors) > min(errors)


def test_without_anchors_projection_makes_a_metric_from_the_target(library):
    study = study_of(
        FRAME,
        "projection",
        library,
        anchors=(),
        scale_names={"new": library.instruments["cesd"].name},
    )
    assert study.design.metric.id not in library.metrics
    assert "50 is the mean of the linking sample" in study.design.metric.cautions[0].text
    assert study.design.scale_name("new").endswith(" (Trial)")
    assert study.comparison.observed.mean() == pytest.approx(50, abs=0.05)


def test_folds_never_take_away_a_categorys_only_chooser():
    frame = FRAME.assign(NEW1=FRAME.NEW1.clip(upper=2))
    frame.loc[7, "NEW1"] = 3
    folds = assign_folds(responses_of(frame), 5, seed=1)
    assert np.flatnonzero(folds < 0).tolist() == [7]


def test_progress_rises_and_cancels(library):
    shares = []

    def watch(share, activity):
        shares.append(share)
        if activity.startswith("Cross-validating"):
            raise Cancelled

    with pytest.raises(Cancelled):
        build_link(responses_of(FRAME), [ANCHORS], LinkSettings(method="fixed"), library, watch)
    assert shares == sorted(shares)


def test_a_repeated_item_and_a_steep_one_are_named(library):
    steep = ItemParameters("NEW5", 10.0, (-0.5, 0.2, 1.0))
    answers = simulate_answers([steep], FRAME.theta.to_numpy(), np.random.default_rng(1))
    frames = {
        "item_repeats": FRAME.assign(NEW2=FRAME.NEW1),
        "slope_steep": FRAME.assign(NEW5=answers),
    }
    for (code, frame), words in zip(
        frames.items(), ("NEW2 has the same answers as NEW1", "NEW5"), strict=True
    ):
        (note,) = (each for each in study_of(frame, "fixed", library).notes if each.code == code)
        assert words in note.message
