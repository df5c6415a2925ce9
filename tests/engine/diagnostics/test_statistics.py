"""Values that follow by hand, false alarms on clean answers, and planted faults."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from engine.arrays import MISSING
from engine.diagnostics.factors.bifactor import fit_bifactor
from engine.diagnostics.factors.cfa import fit_factors
from engine.diagnostics.factors.omega import omega
from engine.diagnostics.factors.polychoric import bivariate_normal, polychorics
from engine.diagnostics.factors.stepwise import remove_dependent_items
from engine.diagnostics.item_models.dif import find_dif
from engine.diagnostics.item_models.item_fit import benjamini_hochberg, summed_score_fits
from engine.diagnostics.item_models.model_checks import check_model
from engine.diagnostics.item_models.monotonicity import item_curve
from engine.diagnostics.precision import precision
from engine.diagnostics.scales.classical import alpha, greatest_lower_bound, scale_correlation
from engine.irt.models import grid_points, prior_weights, probabilities
from engine.irt.parameters import DEFAULT_GRID, ItemParameters
from engine.irt.simulation import simulate_answers
from tests.engine.diagnostics.null_rates import dif_alarms, fit_alarms
from tests.engine.diagnostics.simulated import (
    clean_answers,
    fitted,
    implied,
    ordinal,
    some_items,
    specs_of,
)


def test_the_greatest_lower_bound_of_one_factor_is_its_true_reliability():
    loadings = np.array([0.9, 0.8, 0.6, 0.5, 0.4])
    correlations = implied(loadings)
    truth = loadings.sum() ** 2 / correlations.sum()
    assert greatest_lower_bound(correlations) == pytest.approx(truth, abs=1e-5)
    assert alpha(correlations) < truth - 0.01
    assert np.isnan(greatest_lower_bound(np.ones((3, 3))))


@pytest.mark.parametrize("second", [[0, 1, 2], [2, 3, 4, 5]])
def test_the_overlap_correction_gives_the_correlation_of_scales_without_shared_items(second):
    correlations = implied([0.7] * 8)
    observed, corrected = scale_correlation(correlations, range(4), second)
    apart = scale_correlation(correlations, range(4), range(4, 4 + len(second)))
    assert observed > corrected == pytest.approx(apart[0]) == pytest.approx(apart[1])


@pytest.mark.parametrize("point", [(0, 0, 0.5), (0, -1, -0.7), (1.2, -0.4, 0.98), (-2, -2, 0.3)])
def test_the_bivariate_normal(point):
    h, k, rho = point
    theirs = stats.multivariate_normal.cdf([h, k], cov=[[1, rho], [rho, 1]], abseps=1e-9)
    assert bivariate_normal(*np.array(point, dtype=float)) == pytest.approx(theirs, abs=1e-7)


def test_a_table_with_an_empty_corner_gets_neither_a_correlation_of_one_nor_all_the_weight():
    answers = (clean_answers(4) > 1).astype(int)
    answers[:, 0] &= answers[:, 1]
    data = polychorics(answers)
    errors = np.sqrt(data.covariance.variances)
    assert 0.8 < data.correlations[0, 1] < 0.995
    assert errors[1:].min() / 10 < errors[0] < 0.2


def test_correlated_factors_are_recovered_from_incomplete_answers():
    loadings = np.kron(np.eye(2), [[0.8], [0.7], [0.6], [0.75]])
    answers = ordinal(implied(loadings, np.array([[1, 0.5], [0.5, 1]])))
    answers[np.random.default_rng(0).random(answers.shape) < 0.25] = MISSING
    data = polychorics(answers)
    model = fit_factors(data, [range(4), range(4, 8)])
    assert_allclose(model.loadings, loadings, atol=0.05)
    assert model.factor_correlations[0, 1] == pytest.approx(0.5, abs=0.04)
    assert model.converged and model.fit.p > 0.01
    assert fit_factors(data).fit.cfi < 0.9


def test_the_bifactor_model_and_stepwise_removal_find_planted_clusters():
    loadings = np.zeros((12, 3))
    loadings[:, 0], loadings[:3, 1], loadings[5:7, 2] = 0.65, 0.6, 0.6
    data = polychorics(ordinal(implied(loadings)))
    model = fit_bifactor(data, [[0, 1, 2], [5, 6], [9, 10]])
    assert_allclose(np.concatenate(model.specific[:2]), 0.6, atol=0.05)
    assert model.ecv == pytest.approx((loadings[:, 0] ** 2).sum() / (loadings**2).sum(), abs=0.02)
    assert model.z[1][0] > 10 and abs(model.z[2][0]) < 2
    removals, reduced = remove_dependent_items(data, 0.2)
    removed = {removal.item for removal in removals}
    assert removed <= {0, 1, 2, 5, 6} and len(removed & {5, 6}) == 1
    assert np.abs(reduced.residuals).max() < 0.2


@pytest.mark.parametrize("general", [0.7, 0.4])
def test_omega_of_a_known_hierarchy(general):
    loadings = np.hstack([np.full((12, 1), general), np.kron(np.eye(3), np.full((4, 1), 0.5))])
    result = omega(implied(loadings))
    assert result.hierarchical == pytest.approx((12 * general) ** 2 / implied(loadings).sum(), 1e-3)
    assert result.ecv == pytest.approx(general**2 / (general**2 + 0.25), 1e-3)


def test_omega_does_not_collapse_when_there_is_only_one_factor():
    results = [omega(np.corrcoef(clean_answers(20, 1000, seed).T)) for seed in range(5)]
    assert any(result.from_first_factor for result in results)
    assert min(result.hierarchical for result in results) > 0.7


def test_benjamini_hochberg_skips_tests_that_were_not_made():
    p = np.random.default_rng(0).random(20) ** 3
    adjusted = benjamini_hochberg([np.nan, *p])
    assert np.isnan(adjusted[0])
    assert_allclose(adjusted[1:], stats.false_discovery_control(p))


def test_the_reliable_range_is_where_information_passes_seven_thirds():
    # One two-answer item has information a^2 p (1 - p).
    half_width = 10 * np.log(np.divide(*(1 + np.array([1, -1]) * np.sqrt(1 - 28 / 3 / 25)))) / 5
    ranges = precision([ItemParameters("a", 5, (-2,)), ItemParameters("b", 5, (2,))]).ranges
    expected = [(centre - half_width, centre + half_width) for centre in (30, 70)]
    assert_allclose(ranges, expected, atol=0.1)
    assert precision([ItemParameters("a", 1, (0,))]).range_text == "nowhere"


def test_summed_score_fit_agrees_with_listing_every_pattern():
    items, answers = some_items(4), clean_answers(4, 20_000)
    patterns = np.array(list(product(range(4), repeat=4)))
    curves = [probabilities(item, grid_points(DEFAULT_GRID)) for item in items]
    by_item = [curve[given] for curve, given in zip(curves, patterns.T, strict=True)]
    chances = np.prod(by_item, axis=0) @ prior_weights(DEFAULT_GRID)
    observed, expected = np.zeros((2, 13, 4))
    for total in range(1, 12):
        seen, possible = answers.sum(axis=1) == total, patterns.sum(axis=1) == total
        shares = np.bincount(patterns[possible, 0], chances[possible], 4) / chances[possible].sum()
        observed[np.clip(total, 3, 9)] += np.bincount(answers[seen, 0], minlength=4)
        expected[np.clip(total, 3, 9)] += shares * seen.sum()
    (test,) = summed_score_fits(items, answers, DEFAULT_GRID, [0])
    assert test.chisq == pytest.approx(((observed - expected)[3:10] ** 2 / expected[3:10]).sum())
    assert test.df == 7 * 3 - 4


def test_fit_checks_keep_their_false_alarm_rates():
    rates = fit_alarms(samples=30)
    # 300 tests at 5% have a standard error of 1.3%.
    assert 0.015 < rates["S-X2"] < 0.085 and 0.015 < rates["LM"] < 0.085
    assert max(rates[name] for name in ("Q3", "X2", "residual", "curve")) < 0.01
    assert rates["CFA"] <= 0.15
    assert rates["CFA, graded"] <= 0.25


def test_dif_tests_keep_their_false_alarm_rates():
    rates = dif_alarms(samples=12)
    assert all(0 < rates[name] < 0.1 for name in ("LR", "Wald"))
    assert rates["LM by group"] < 0.1


def test_an_item_that_rises_and_then_falls_fails_every_fit_check():
    random = np.random.default_rng(2)
    items, theta = some_items(12), random.normal(size=1500)
    answers = simulate_answers(items, theta, random)
    answers[:, :1] = simulate_answers(items[-1:], 1 - 1.5 * np.abs(theta - 0.5), random)
    fits = check_model(fitted(answers), answers, range(12)).fits
    assert [item for item, fit in fits.items() if fit.fails_lagrange] == ["q1"]
    assert fits["q1"].fails_summed
    assert [item_curve(answers, [4] * 12, j).fall > 0.03 for j in range(12)] == [True] + [
        False
    ] * 11


def test_a_dependent_pair_is_the_only_one_flagged():
    answers = clean_answers(14)
    answers[:300, 1] = answers[:300, 0]
    model = check_model(fitted(answers), answers, [])
    assert np.argwhere(np.triu(model.q3) > 0.25).tolist() == [[0, 1]]
    assert np.argwhere(np.triu(model.chen_thissen.fails)).tolist() == [[0, 1]]


def answers_with_dif(model="graded", group_count=2):
    """The last group finds the last item easier by 0.6 SD."""
    random, items = np.random.default_rng(4), some_items(8, model)
    groups = np.arange(900) % group_count
    theta = random.normal(size=900) - 0.3 * groups
    answers = simulate_answers(items, theta, random)
    answers[:, -1:] = simulate_answers(items[-1:], theta + 0.6 * (groups == groups.max()), random)
    return specs_of(items), answers, groups


@pytest.mark.parametrize(("model", "names"), [("graded", "ab"), ("gpcm", "abc")])
def test_planted_dif_is_found_with_its_direction(model, names):
    dif = find_dif(*answers_with_dif(model, len(names)), names, anchors=range(5))
    assert [(item.id, item.is_flagged) for item in dif.items] == [
        ("q6", False),
        ("q7", False),
        ("q8", True),
    ]
    found = dif.items[-1]
    assert found.ratio.df == found.wald.df == 4 * (len(names) - 1)
    assert max(found.wald_adjusted_p, found.lagrange.p) < 0.001
    # The item holds about a fifth of the information, so 6 T points on it move scores by about 1.
    assert found.effect.group == names[-1] and 0.6 < found.effect.mean < 1.8


def test_rare_answers_in_a_group_are_stated_and_never_merged():
    specs, answers, groups = answers_with_dif()
    answers[(groups == 1) & (answers[:, 0] == 3), 0] = 2
    answers[groups == 1, 1] = MISSING
    answers[groups == 1, 2] = 1
    groups[:10] = 2
    dif = find_dif(specs, answers, groups, "abc", tested=[0, 1, 2])
    unused, unanswered, constant = dif.items
    assert unused.is_significant and unused.ratio.df == 4 and unused.smallest_cell == 0
    assert np.isnan(unused.wald.p) and "never gave" in unused.note
    assert all(np.isnan(i.adjusted_p) and "Not tested" in i.note for i in (unanswered, constant))
    assert dif.small_groups == ("c",)
