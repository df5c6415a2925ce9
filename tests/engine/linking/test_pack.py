"""Built links as coordinators meet them: in the library, converting files."""

from dataclasses import replace

import numpy as np
import pytest
from msgspec import structs
from numpy.testing import assert_allclose

from engine.answers.item_map import with_requests
from engine.irt.parameters import DEFAULT_GRID
from engine.irt.scoring import summed_scores
from engine.irt.simulation import simulate_answers
from engine.library.assembly import with_pack
from engine.linking.design.anchors import bank_anchors
from engine.linking.methods.details import ProjectionLines
from engine.linking.methods.registry import METHODS
from tests.engine.linking.simulated import NEW, OLD, answer_frame, convert, item_choices, study_of
from tests.engine.linking.simulated import variant as named

FRAME = answer_frame()
NEW_IDS = [item.id for item in NEW]


@pytest.fixture(scope="module")
def plain(library, without_item_checks):
    return study_of(FRAME, "fixed", library, higher_is="worse")


@pytest.fixture(autouse=True)
def without_rivals(plain, own_method_only):
    """`plain` has compared every method. The other studies need only their own."""


@pytest.mark.parametrize("method", [m for m in METHODS if m not in ("haebara", "mean-mean")])
def test_conversion_gives_the_scores_that_the_report_evaluated(library, plain, method):
    study = plain if method == "fixed" else study_of(FRAME, method, library)
    scores = convert(study, library, FRAME)
    assert_allclose(scores.score, study.comparison.results[named(method)].linked.score)
    assert_allclose(scores.se, np.array(study.table.rows.se)[scores.raw_score.astype(int)])
    assert np.corrcoef(scores.score, FRAME.theta)[0, 1] > 0.88
    assert scores.score.mean() == pytest.approx(50 + 10 * FRAME.theta.mean(), abs=0.7)
    assert "Built by a site from 400 people" in scores.note.cell(0)
    if by_pattern := study.comparison.results.get(named(method, pattern=True)):
        scores, evaluated = convert(study, library, FRAME, "pattern"), by_pattern.linked
        assert_allclose([scores.score, scores.se], [evaluated.score, evaluated.total_se])


def test_the_table_is_near_the_one_from_the_true_parameters(plain):
    truth = 50 + 10 * summed_scores(NEW, DEFAULT_GRID).theta
    assert plain.table.rows.raw == tuple(range(16))
    assert_allclose(plain.table.rows.score, truth, atol=1.2)


@pytest.mark.parametrize("method", ["fixed", "equipercentile", "projection-linear"])
def test_an_instrument_keyed_the_other_way_keeps_its_own_raw_score(library, plain, method):
    frame = FRAME.assign(**{item: 3 - FRAME[item] for item in NEW_IDS})
    choices = with_requests(item_choices(), reverse=["new"])
    study = study_of(frame, method, library, choices, higher_is="worse")
    scores = convert(study, library, frame)
    assert study.pack.instruments[0].higher_is == "better"
    assert_allclose(scores.raw_score, frame[NEW_IDS].sum(axis=1))
    assert_allclose(scores.score, plain.comparison.results[named(method)].linked.score, atol=1e-3)
    if by_pattern := plain.comparison.results.get(named(method, pattern=True)):
        expected = by_pattern.linked.score
        assert_allclose(convert(study, library, frame, "pattern").score, expected, atol=1e-3)


def test_one_reversed_item_is_reversed_again_in_conversion(library, plain):
    frame = FRAME.assign(NEW2=3 - FRAME.NEW2)
    study = study_of(frame, "fixed", library, with_requests(item_choices(), reverse=["NEW2"]))
    for method in ("table", "pattern"):
        found, expected = (
            convert(study, library, frame, method),
            convert(plain, library, FRAME, method),
        )
        assert_allclose([found.raw_score, found.score], [expected.raw_score, expected.score])
        assert "after reversing NEW2, and runs from 0 to 15" in found.note.cell(0)
        assert "The raw score is" not in expected.note.cell(0)


def test_an_instrument_keyed_the_other_way_may_have_a_reversed_item_of_its_own(library, plain):
    frame = FRAME.assign(**{item: 3 - FRAME[item] for item in NEW_IDS if item != "NEW2"})
    choices = with_requests(item_choices(), reverse=["NEW2", "new", "new2"])
    study = study_of(frame, "fixed", library, choices)
    for method in ("table", "pattern"):
        found = convert(study, library, frame, method)
        expected = convert(plain, library, FRAME, method)
        assert_allclose([found.raw_score, found.score], [15 - expected.raw_score, expected.score])


def test_a_merge_is_stored_and_leaves_the_raw_range_whole(library, plain):
    frame = FRAME.assign(NEW1=FRAME.NEW1.clip(upper=2))
    choices = with_requests(item_choices(), merges=[("NEW1", (2, 3)), ("NEW4", (0, 1))])
    study = study_of(frame, "fixed", library, choices)
    assert study.table.rows.raw == tuple(range(16))
    scores = convert(study, library, frame)
    assert "NEW1 2+3, NEW4 0+1" in scores.note.cell(0)
    assert_allclose(scores.raw_score, frame[NEW_IDS].sum(axis=1))
    misses = scores.score - (50 + 10 * frame.theta)
    assert abs(misses.mean()) < 0.7
    assert (misses / scores.se).std() == pytest.approx(1, abs=0.12)
    by_pattern = convert(study, library, frame, "pattern")
    assert ((by_pattern.score - 50 - 10 * frame.theta) / by_pattern.se).std() == pytest.approx(
        1, abs=0.12
    )
    highest = frame.head(1).assign(**dict.fromkeys(NEW_IDS, 3))
    assert convert(study, library, highest).score[0] == study.table.rows.score[-1]


def test_codes_from_one_shift_the_raw_scores_and_nothing_else(library, plain):
    study = study_of(FRAME.assign(**{item: FRAME[item] + 1 for item in NEW_IDS}), "fixed", library)
    assert study.table.rows.raw == tuple(range(5, 21))
    assert_allclose(study.table.rows.score, plain.table.rows.score)


@pytest.mark.parametrize("method", ["fixed", "projection"])
def test_the_order_of_instruments_and_people_changes_nothing(library, plain, method):
    study = study_of(FRAME[::-1], method, library, item_choices(NEW + OLD))
    assert (study.design.target, study.design.source) == ("old", "new")
    linked = study.comparison.results[study.chosen].linked.score
    assert_allclose(linked[::-1], plain.comparison.results[named(method)].linked.score, atol=1e-3)


def test_a_line_between_two_library_metrics_runs_both_ways_beside_the_bundled_links(library):
    random = np.random.default_rng(5)
    banks = [library.banks[name].items[:5] for name in ("adult_depression", "adult_anxiety")]
    theta = random.multivariate_normal([0.6, 0.8], [[1, 0.8], [0.8, 1]], 400, method="cholesky")
    frame = FRAME[["record_id", "site"]].copy()
    for items, own in zip(banks, theta.T, strict=True):
        frame[[item.id for item in items]] = simulate_answers(items, own, random) + 1
    anchors = [bank_anchors(library, name) for name in ("adult_depression", "adult_anxiety")]
    study = study_of(
        frame,
        "projection-linear",
        library,
        item_choices(banks[0] + banks[1]),
        anchors,
        "site",
        average_groups=True,
    )
    assert study.recommendation.method.id == "projection-linear"
    grown = with_pack(library, study.pack)
    assert not study.pack.metrics
    assert all(grown.entries[key] == entry for key, entry in library.entries.items())
    (projection,) = study.details_of(ProjectionLines)
    average, pooled, north, south = projection.lines
    assert average.forward.line.slope == pytest.approx(
        (north.forward.line.slope + south.forward.line.slope) / 2
    )
    assert pooled.forward.line.slope == pytest.approx(0.8, abs=0.12)
    assert len(projection.checks) == 8
    for start, line in (
        ("promis_anxiety", average.forward),
        ("promis_depression", average.backward),
    ):
        assert grown.links_from(grown.metrics[start])[0].line == line.line


def test_a_common_metric_scores_each_instrument_and_each_group(library):
    third = [structs.replace(item, id=f"THIRD{n}") for n, item in enumerate(OLD[:4], 1)]
    frame = answer_frame(900, seed=3)
    random, south = np.random.default_rng(1), (frame.site == "south").to_numpy()
    frame[[item.id for item in third]] = simulate_answers(third, frame.theta.to_numpy(), random)
    shifted = simulate_answers(NEW[:1], frame.theta.to_numpy() + 0.8, random)[:, 0]
    frame["NEW1"] = np.where(south, shifted, frame.NEW1)
    frame[[item.id for item in OLD]] = frame[[item.id for item in OLD]].mask(
        np.tile(south[:, None], 6)
    )
    frame[[item.id for item in third]] = frame[[item.id for item in third]].mask(
        np.tile(~south[:, None], 4)
    )
    choices = [*item_choices(OLD + NEW), *item_choices(third)]
    choices[7:10] = [replace(choice, also_in=("short",)) for choice in choices[7:10]]
    study = study_of(
        frame,
        "concurrent",
        library,
        choices,
        (),
        "site",
        origin=70,
        unit=5,
        compare_models=True,
        own_parameters={"NEW1": ("south",)},
        folds=2,
    )
    assert [(t.scale, t.group) for t in study.tables] == [
        ("new", ""),
        ("old", ""),
        ("short", ""),
        ("thi", ""),
        ("new", "south"),
    ]
    shared, own = (item.parameters for item in study.items if item.parameters.id == "NEW1")
    assert np.mean(shared.thresholds) - np.mean(own.thresholds) == pytest.approx(0.8 / 1.1, abs=0.2)
    truth = 70 + 5 * (frame.theta - frame.theta[~south].mean()) / frame.theta[~south].std()
    for scale, people, variant in (
        ("old", ~south, ""),
        ("thi", south, ""),
        ("new", south, "2-south"),
    ):
        scores = convert(study, library, frame[people], "pattern", scale, variant)
        assert abs((scores.score - truth[people]).mean()) < 0.35
    for variant, is_warned in (("", True), ("2-south", False)):
        note = convert(study, library, frame.head(20), variant=variant).note.cell(0)
        assert ("Not for the group south" in note) == is_warned
    assert study.recommendation.method.id == "concurrent"
    assert "No other method puts 4 instruments" in study.recommendation.reason
    assert study.pairs["new", "thi"].correlation > 0.8
    assert ("old", "thi") not in study.pairs
    assert study.models.slopes_differ.df == 14 + 1
    assert min(study.models.fits, key=lambda named: named[1].aic)[0] == "Graded response"
