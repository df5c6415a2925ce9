"""The total SE against the true scores of people who were not in the linking sample."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import chi2

from engine.irt.parameters import ItemParameters
from engine.irt.simulation import simulate_answers
from engine.jobs.answers import request_scales
from engine.jobs.linking import make_link
from engine.linking.design.anchors import Anchors
from engine.linking.designing import design_link
from engine.linking.evidence.errors import DimensionTest, dimension_test, linked_scores
from engine.linking.methods.linker import Linker
from engine.linking.methods.registry import METHODS
from engine.linking.settings import LinkSettings
from engine.linking.study import build_link
from engine.options.items import ScaleOptions
from engine.options.linking import LinkOptions
from engine.problems import Refusal
from tests.engine.linking.simulated import (
    ANCHORS,
    NEW,
    OLD,
    answer_frame,
    convert,
    item_choices,
    responses_of,
    study_of,
    variant,
)

pytestmark = pytest.mark.usefixtures("without_item_checks")
NEW_IDS = [item.id for item in NEW]


def linker_of(frame, library, choices=None, anchors=ANCHORS):
    design = design_link(
        responses_of(frame, choices), [anchors], LinkSettings(method="fixed"), library
    )
    return Linker(design, design.responses)


def coverage(score, se, theta):
    return np.mean(np.abs(score - 50 - 10 * theta.to_numpy()) <= 1.96 * se)


@pytest.mark.parametrize("correlation", [0.8, 0.92, 1.0])
def test_every_method_covers_true_scores_by_table_and_by_pattern(library, correlation):
    linker = linker_of(answer_frame(1000, correlation, seed=1), library)
    others = answer_frame(5000, correlation, seed=2)
    people = responses_of(others)
    for method in METHODS.values():
        for each in method.rivals(linker.design)[:2]:
            linked = linked_scores(linker, each, people)
            assert 0.93 <= coverage(linked.score, linked.total_se, others.theta) <= 0.97, each
    own = linked_scores(linker, variant("fixed"), people)
    assert (coverage(own.score, own.se, others.theta) < 0.9) == (correlation < 1)
    assert_allclose(np.hypot(own.se, own.link), own.total)


@pytest.mark.parametrize("method", ["fixed", "projection", "projection-linear"])
def test_a_pack_covers_incomplete_forms(library, own_method_only, method):
    study = study_of(answer_frame(800, 0.85, seed=1), method, library)
    others = answer_frame(3000, 0.85, seed=2).assign(NEW2=np.nan)
    scores = convert(study, library, others, "pattern")
    assert 0.93 <= coverage(scores.score, scores.se, others.theta) <= 0.97


def test_a_projected_pattern_is_the_table_where_the_raw_score_tells_the_pattern(
    library, own_method_only
):
    frame = answer_frame(400, 0.85)
    study = study_of(frame, "projection", library, theta_min=-6, theta_max=6, theta_step=0.1)
    scores = convert(study, library, frame.head(1).assign(**dict.fromkeys(NEW_IDS, 0)), "pattern")
    linked = study.table.linked
    assert (scores.score[0], scores.se[0]) == pytest.approx(
        (linked.score[0], linked.se[0]), abs=0.01
    )
    assert study.pack.banks[0].projected


def test_items_shared_with_the_target_answer_to_its_trait(library):
    choices = [
        replace(c, also_in=("new",)) if c.id in ("OLD1", "OLD2") else c for c in item_choices()
    ]
    linker = linker_of(answer_frame(800, 0.8, seed=1), library, choices)
    others = answer_frame(4000, 0.8, seed=2)
    linked = linked_scores(linker, variant("fixed"), responses_of(others, choices))
    assert 0.93 <= coverage(linked.score, linked.total_se, others.theta) <= 0.97
    assert coverage(linked.score, linked.se, others.theta) < 0.92


def test_two_dimensions_are_tested_by_the_likelihood_ratio_where_one_is_nested(library):
    linker = linker_of(answer_frame(300, 0.93), library)
    wald = dimension_test(linker)
    assert wald.kind == "Wald"
    assert wald.chisq == pytest.approx(((0.995 - wald.correlation) / wald.se) ** 2)
    assert wald.p == pytest.approx(chi2.sf(wald.chisq, 1) / 2)
    one = METHODS["fixed"].calibration(linker)
    found = dimension_test(linker)
    assert found.chisq == pytest.approx(2 * (linker.pair_fit().log_likelihood - one.log_likelihood))
    assert found.p == pytest.approx(chi2.sf(found.chisq, 1) / 2)
    assert found.traits_differ
    assert not DimensionTest(0.985, 0.002, "Wald", 25, 1e-6).traits_differ
    assert not DimensionTest(0.9, 0.1, "Wald", 1, 0.16).traits_differ


def test_the_narrow_case_is_sent_to_projection_and_its_fixed_pack_is_wide_enough(library, cases):
    folder = cases / "statistics"
    quick = {"method": "fixed", "bank": "adult_depression", "folds": 0, "bootstrap": 50}
    options = LinkOptions(folder / "narrow_se_map.csv", **quick)
    study = make_link(folder / "narrow_se.csv", options, library)
    assert study.dimensions.correlation == pytest.approx(0.92, abs=0.015)
    assert study.recommendation.method.id == "projection"
    found = study.comparison.results[study.chosen].agreement
    assert found.within_two_se < 0.6 and 0.93 <= found.coverage <= 0.97
    assert study.pack.links[0].rows.se == tuple(study.table.linked.total)
    assert "traits_differ" in {caution.code for caution in study.cautions}


def test_an_adaptive_target_is_compared_by_its_pattern_scores(library):
    frame = answer_frame(500, 0.85)
    for number, item in enumerate(OLD):
        frame.loc[frame.index % 6 == number, item.id] = np.nan
    study = study_of(frame, "equipercentile", library, direct=True)
    assert study.comparison.observed.size == 500
    assert 0.6 < study.comparison.raw_correlation < 0.8
    assert np.isnan(study.comparison.disattenuated_correlation)
    assert "direct route" in study.comparison.failures[variant("equipercentile")]


def test_with_nobody_complete_the_dimensions_still_decide_and_give_the_error(library):
    frame = answer_frame(800, 0.8)
    for number, item in enumerate(NEW_IDS):
        frame.loc[frame.index % 5 == number, item] = np.nan
    study = study_of(frame, "fixed", library)
    assert study.comparison is None
    assert study.dimensions.correlation == pytest.approx(0.8, abs=0.05)
    assert study.recommendation.method.id == "projection"
    others = answer_frame(3000, 0.8, seed=2)
    scores = convert(study, library, others)
    assert 0.93 <= coverage(scores.score, scores.se, others.theta) <= 0.97


@pytest.mark.parametrize(("name", "expected"), [("high", 0.959), ("low", 0.883)])
def test_correlations_are_those_of_the_people_with_both_scales(
    library, cases, own_method_only, name, expected
):
    frame = pd.read_csv(cases / "statistics" / f"scale_corr_{name}.csv")
    options = ScaleOptions(cases / "statistics" / "scale_corr_map.csv")
    responses = request_scales(frame, options, library).build()
    found = build_link(
        responses, [], LinkSettings(method="concurrent", folds=0), library
    ).comparison
    both = frame.dropna()
    parts = both.filter(like="a"), both.filter(like="b")
    raw = parts[0].sum(axis=1).corr(parts[1].sum(axis=1))
    alphas = [8 / 7 * (1 - part.var().sum() / part.sum(axis=1).var()) for part in parts]
    assert found.raw_correlation == pytest.approx(raw) == pytest.approx(expected, abs=0.002)
    assert found.disattenuated_correlation == pytest.approx(min(1, raw / np.sqrt(np.prod(alphas))))


def test_anchors_on_both_sides_link_scales_that_nobody_answered_together(library):
    frame = answer_frame(1200)
    south = frame.theta > frame.theta.sample(frac=1, random_state=1).to_numpy()
    frame.loc[south, [item.id for item in OLD]] = frame.loc[~south, NEW_IDS] = np.nan
    study = study_of(
        frame, "fixed", library, anchors=[Anchors(OLD + NEW[:3], "a bank")], target="old"
    )
    for found, true in zip(study.items[-2:], NEW[3:], strict=True):
        assert_allclose(found.parameters.thresholds, true.thresholds, atol=0.25)
    assert "never_together" in {note.code for note in study.notes}
    assert {"not_checked", "linking_error_unknown"} <= {each.code for each in study.cautions}


def test_a_third_scale_joins_two_that_are_apart_and_gives_their_error(library):
    frame, random = answer_frame(900, 0.85), np.random.default_rng(3)
    third = [ItemParameters(f"THI{n}", item.slope, item.thresholds) for n, item in enumerate(OLD)]
    frame[[item.id for item in third]] = simulate_answers(third, frame.theta.to_numpy(), random)
    south = frame.site == "south"
    frame.loc[south, [item.id for item in OLD]] = frame.loc[~south, NEW_IDS] = np.nan
    choices = item_choices((*OLD, *NEW, *third))
    with pytest.raises(Refusal, match=r"same people\. Concurrent calibration can"):
        study_of(frame, "fixed", library, choices, source="new")
    study = study_of(frame, "concurrent", library, choices, group="site", source="new")
    others = answer_frame(3000, 0.85, seed=2)
    scores = convert(study, library, others)
    assert 0.93 <= coverage(scores.score, scores.se, others.theta) <= 0.97
