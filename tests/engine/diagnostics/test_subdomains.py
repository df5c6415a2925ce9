"""Correlated residuals, one factor against two, and outside scores (Hays et al. 2013)."""

import numpy as np
import pytest
from scipy import stats

from engine.arrays import MISSING
from engine.diagnostics.diagnosis import diagnose
from engine.diagnostics.factors.polychoric import polychorics
from engine.irt.simulation import simulate_answers
from tests.engine.diagnostics.null_rates import difference_alarms
from tests.engine.diagnostics.simulated import (
    clean_answers,
    implied,
    ordinal,
    responses_of,
    some_items,
)


def test_a_correlated_residual_is_recovered_and_mends_the_fit():
    correlations = implied([0.6] * 8)
    correlations[[0, 1], [1, 0]] += 0.6 * (1 - 0.6**2)
    responses = responses_of(ordinal(correlations, 3000), scales="11112222")
    plain, freed = (
        diagnose(responses, correlated=pairs, item_model=False).combined
        for pairs in ([], [["Q1", "q2"]])
    )
    assert plain.cfa.fit.p < 0.001 < freed.cfa.fit.p and freed.cfa.fit.df == plain.cfa.fit.df - 1
    assert freed.cfa.pair_correlations == pytest.approx([0.6], abs=0.05)
    assert plain.scale_factors.are_distinct and not freed.scale_factors.are_distinct


def test_the_difference_test_keeps_its_level_and_has_power():
    rates = difference_alarms(samples=80, people=300)
    # 80 tests at 5% have a standard error of 2.4%. Unscaled, the test almost never rejects.
    assert rates["unscaled"] < 0.02 < rates["scaled"] < 0.11
    assert difference_alarms(samples=5, correlation=0.85)["scaled"] == 1


@pytest.mark.parametrize("people", [30, 200])
def test_the_covariance_of_correlations_gives_the_traces_of_its_whole_matrix(people):
    answers = clean_answers(10, people)
    answers[::7, 2] = MISSING
    covariance = polychorics(answers).covariance.of_items(range(1, 10))
    whole = covariance.times(np.eye(36))
    assert np.diag(whole) == pytest.approx(covariance.variances)
    weighted = covariance.weights[:, None] * whole
    assert covariance.square_trace == pytest.approx(np.trace(weighted @ weighted), rel=1e-6)


def test_each_scale_is_correlated_with_an_outside_score():
    random, items = np.random.default_rng(0), some_items(5)
    theta = random.multivariate_normal([0, 0], [[1, 0.7], [0.7, 1]], 600)
    answers = np.hstack([simulate_answers(items, each, random) for each in theta.T])
    answers[:20, 5:] = MISSING
    grip = (1e4 + theta[:, 0]).round(3)
    cells = ["", *grip[1:]]
    diagnosis = diagnose(responses_of(answers, scales="a" * 5 + "b" * 5, grip=cells))
    found = {(each.scale, each.other): each for each in diagnosis.correlations}
    own, other = found["a", "grip"], found["b", "grip"]
    assert (own.pattern.people, other.pattern.people) == (599, 580)
    peer = stats.pearsonr(answers[1:, :5].sum(axis=1), grip[1:])
    figures = (own.summed.r, own.summed.low, own.summed.high)
    assert figures == pytest.approx((peer.statistic, *peer.confidence_interval()))
    # A pattern score correlates with its trait as the root of its reliability.
    assert own.separate.r == pytest.approx(diagnosis.precisions["a"].marginal ** 0.5, abs=0.04)
    assert other.pattern.r == pytest.approx(0.7 * own.pattern.r, abs=0.06)
    assert found["a", "b"].pattern.r == pytest.approx(0.7 * own.pattern.r**2, abs=0.06)
