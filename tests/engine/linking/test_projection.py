import numpy as np
import pytest
from numpy.testing import assert_allclose

from engine.irt.item_set import ItemSpec
from engine.irt.models import grid_points
from engine.irt.parameters import DEFAULT_GRID
from engine.irt.scoring import summed_score_likelihoods, summed_scores
from engine.irt.simulation import simulate_answers
from engine.irt.two_dimensions import HIGHEST_CORRELATION, calibrate_pair
from engine.library.instruments import Metric
from engine.linking.arithmetic.projection import (
    SOURCE,
    TARGET,
    averaged,
    projected_scores,
    regression,
)
from engine.linking.arithmetic.tables import Scored
from tests.engine.linking.depression import ANCHOR_ITEMS, depression
from tests.engine.linking.simulated import invented_items

THETA = Metric("theta", "Theta", "worse", origin=0, unit=1)
T = Metric("t", "T", "worse")
ADULT, CHILD = invented_items("A", 10, seed=1), invented_items("C", 8, seed=2)


@pytest.fixture(scope="module")
def fit(shared):
    data = depression(shared)
    specs = data.specs(fixed=data.anchors)
    return calibrate_pair(
        (specs[:ANCHOR_ITEMS], specs[ANCHOR_ITEMS:]), tuple(np.hsplit(data.answers, [ANCHOR_ITEMS]))
    )


def test_the_two_dimensional_fit_matches_mirt(shared, fit):
    data = depression(shared)
    row = data.read("projection_summary").query("method == 'CP' and setting == 'tight'").iloc[0]
    assert fit.converged
    assert fit.parameter_count == row.n_params
    assert fit.log_likelihood == pytest.approx(row.loglik, abs=0.02)
    assert_allclose(fit.moments, [row.mean_1, 0, row.var_1**0.5, 1, row.correlation], atol=0.002)
    rows = data.read("projection_params").query("method == 'CP' and setting == 'tight'")
    expected = rows[["a2", "d1", "d2", "d3"]].to_numpy()[ANCHOR_ITEMS:]
    found = [[i.slope, *(-i.slope * b for b in i.thresholds)] for i in fit.items_of(SOURCE)]
    assert_allclose(found, expected, rtol=0, atol=0.005)


def test_projection_and_its_approximation_match_prosetta(shared, fit):
    tables = depression(shared).read("projection_rsss").query("setting == 'tight'")
    full, linear = (tables[tables.method == method] for method in ("CP", "CPLA"))
    theta, items = grid_points(DEFAULT_GRID), fit.items_of(SOURCE)
    found = projected_scores(summed_score_likelihoods(items, theta), fit.moments, theta)
    assert_allclose([found.theta, found.se], [full.eap_dim1, full.eap_se_dim1], rtol=0, atol=0.01)
    own, line = summed_scores(items, DEFAULT_GRID), regression(fit, SOURCE, (THETA, THETA))
    expected = [linear.eap_dim1, linear.eap_se_dim1]
    projected = line.applied(Scored(own.theta, own.se))
    assert_allclose([projected.score, projected.se], expected, rtol=0, atol=0.01)


def fitted_pair(people, correlation, seed, free=(), start=None):
    """Adults' theta has mean -0.6 and SD 1.2; the children's scale has -1.0 and 1.4."""
    random = np.random.default_rng(seed)
    # Built by hand: the signs in `multivariate_normal` differ between machines.
    z = random.standard_normal((people, 2)) @ [[1, correlation], [0, (1 - correlation**2) ** 0.5]]
    answers = (
        simulate_answers(ADULT, -0.6 + 1.2 * z[:, 0], random),
        simulate_answers(CHILD, -1.0 + 1.4 * z[:, 1], random),
    )
    specs = tuple(
        [ItemSpec(i.id, 5, fixed=None if i in free else i) for i in items]
        for items in (ADULT, CHILD)
    )
    return calibrate_pair(specs, answers, start=start)


def test_two_fixed_forms_recover_both_lines_with_honest_intervals():
    truths = {SOURCE: (44 - 40 * 0.9 * 12 / 14, 0.9 * 12 / 14), TARGET: (40 - 44 * 1.05, 1.05)}
    fits = [fitted_pair(640, 0.9, 0)]
    fits += [fitted_pair(640, 0.9, seed, start=fits[0]) for seed in range(1, 40)]
    for start, (intercept, slope) in truths.items():
        lines = [regression(fit, start, (T, T)) for fit in fits]
        mean = averaged(lines)
        assert mean.line.slope == pytest.approx(slope, abs=3 * mean.slope_se)
        assert mean.line.intercept == pytest.approx(intercept, abs=3 * mean.intercept_se)
        assert mean.line.mse == pytest.approx(0.19 * (144 if start == SOURCE else 196), rel=0.04)
        assert np.std([r.line.slope for r in lines]) == pytest.approx(lines[0].slope_se, rel=0.3)
        assert sum(r.slope_interval[0] < slope < r.slope_interval[1] for r in lines) >= 35
        held = [r.intercept_interval[0] < intercept < r.intercept_interval[1] for r in lines]
        assert sum(held) >= 35


@pytest.mark.parametrize("free", [ADULT, CHILD[2:]])
def test_either_form_may_be_estimated(free):
    fit = fitted_pair(1500, 0.8, seed=1, free=free)
    assert fit.converged
    assert fit.correlation == pytest.approx(0.8, abs=3 * fit.correlation_se)
    assert 0.005 < fit.correlation_se < 0.02


@pytest.mark.parametrize("free", [(), CHILD])
def test_forms_that_measure_the_same_thing_stop_at_the_limit(free):
    fit = fitted_pair(800, 1.0, seed=3, free=free)
    assert fit.converged
    assert fit.correlation == pytest.approx(HIGHEST_CORRELATION)
    assert np.isnan(fit.correlation_se)
