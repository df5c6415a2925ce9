from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from engine.arrays import MISSING
from engine.irt.calibration import calibrate, likelihood_ratio
from engine.irt.item_set import ItemSpec
from engine.irt.models import grid_points, log_probabilities, prior_weights
from engine.irt.parameters import Grid, ItemParameters
from engine.irt.simulation import simulate_answers
from engine.problems import Refusal
from engine.progress import Cancelled
from tests.engine.linking.depression import depression, flat, reference_fit
from tests.engine.linking.simulated import DATA_SETS, seven_data_sets

MIXED = (
    ItemParameters("yes_no", 1.4, (0.3,)),
    ItemParameters("three", 2.0, (-0.8, 0.6)),
    ItemParameters("five", 2.5, (-1.2, -0.4, 0.4, 1.3)),
    ItemParameters("steps", 1.1, (-0.5, 0.7, 0.2), "gpcm"),
    ItemParameters("eleven", 1.8, tuple(np.linspace(-1.8, 1.8, 10))),
)
SPECS = [ItemSpec(item.id, item.category_count, item.model) for item in MIXED]


def simulated(people=600, mean=0.0, sd=1.0, seed=1):
    random = np.random.default_rng(seed)
    answers = simulate_answers(MIXED, random.normal(mean, sd, people), random)
    answers[random.random(answers.shape) < 0.05] = MISSING
    return answers


@pytest.mark.parametrize("name", ["grm_free", "grm_fixed", "gpcm_free", "pcm_free"])
def test_fits_match_mirt(shared, name):
    data, fit = depression(shared), reference_fit(shared, name)
    row = data.read("calibration_summary").query("model == @name and setting == 'tight'").iloc[0]
    assert fit.converged
    assert_allclose(flat(fit.items), flat(data.parameters(f"{name}_params")), rtol=0, atol=0.005)
    assert fit.log_likelihood == pytest.approx(row.loglik, abs=0.02)
    assert (fit.aic, fit.bic) == pytest.approx((row.aic, row.bic), abs=0.04)
    assert fit.parameter_count == row.n_params
    assert fit.populations[0].mean == pytest.approx(row.latent_mean, abs=0.002)
    assert fit.populations[0].variance == pytest.approx(row.latent_variance, abs=0.002)


def test_two_groups_and_a_group_specific_item_match_mirt(shared):
    data = depression(shared)
    groups = (data.read("multigroup_groups").group == "g2").to_numpy().astype(int)
    equal = calibrate(data.specs(), data.complete, groups)
    row = data.read("multigroup_summary").iloc[1]
    assert_allclose(flat(equal.items), flat(data.parameters("multigroup_params")), atol=0.005)
    assert equal.log_likelihood == pytest.approx(row.loglik, abs=0.02)
    assert equal.populations[1].mean == pytest.approx(row["mean"], abs=0.002)
    assert equal.populations[1].variance == pytest.approx(row.variance, abs=0.002)

    specs = [replace(s, own_in=(1,)) if s.id == "CESD8" else s for s in data.specs()]
    apart = calibrate(specs, data.complete, groups, start=equal)
    test = likelihood_ratio(equal, apart)
    row = data.read("dif_lr").set_index("item_id").loc["CESD8"]
    assert (test.chisq, test.df, test.p) == pytest.approx((row.chisq, row.df, row.p), abs=0.001)
    both = [apart.item([s.id for s in specs].index("CESD8"), g).parameters for g in (0, 1)]
    expected = [item for item in data.parameters("dif_item_params") if item.id == "CESD8"]
    assert_allclose(flat(both), flat(expected), atol=0.005)


def test_standard_errors_equal_those_of_a_numerical_hessian():
    answers = simulated(300, mean=0.4)[:, :4]
    fit = calibrate(
        [replace(SPECS[0], fixed=MIXED[0]), replace(SPECS[1], fixed=MIXED[1]), *SPECS[2:4]], answers
    )

    def log_likelihood(x):
        free = (
            ItemParameters("five", x[0], tuple(x[1:5])),
            ItemParameters("steps", x[5], tuple(x[6:9]), "gpcm"),
        )
        grid = Grid(fit.grid.low, fit.grid.high, fit.grid.step, x[9], np.sqrt(x[10]))
        logs = sum(
            np.pad(log_probabilities(item, grid_points(grid)), ((0, 1), (0, 0)))[column]
            for item, column in zip(MIXED[:2] + free, answers.T, strict=True)
        )
        return np.log(np.exp(logs) @ prior_weights(grid)).sum()

    (population,) = fit.populations
    best = np.array([*flat(fit.items[2:]), population.mean, population.variance])
    assert log_likelihood(best) == pytest.approx(fit.log_likelihood, abs=1e-8)
    steps = 1e-3 * np.eye(best.size)
    hessian = [
        [
            sum(a * b * log_likelihood(best + a * u + b * v) for a in (1, -1) for b in (1, -1))
            for v in steps
        ]
        for u in steps
    ]
    reported = [*fit.shared[2].standard_errors, *fit.shared[3].standard_errors]
    reported += [population.mean_se, population.variance_se]
    assert_allclose(reported, np.sqrt(np.diag(np.linalg.inv(hessian)) * -4e-6), rtol=1e-3)
    assert np.isnan(fit.shared[0].standard_errors).all()


def test_mixed_items_are_recovered_within_their_standard_errors():
    fit = calibrate(SPECS, simulated(4000))
    errors = np.concatenate([item.standard_errors for item in fit.shared])
    assert (np.abs(flat(fit.items) - flat(MIXED)) < 3.5 * errors).all()
    assert errors.max() < 0.15


def test_a_distant_population_widens_the_grid():
    anchors = [
        ItemParameters(i.id, i.slope, tuple(b - 4 for b in i.thresholds), i.model) for i in MIXED
    ]
    specs = [replace(spec, fixed=item) for spec, item in zip(SPECS, anchors, strict=True)]
    fit = calibrate(specs, simulated(2000, sd=1.5))
    assert fit.converged
    assert fit.grid.low < -11
    assert fit.populations[0].mean == pytest.approx(-4, abs=0.12)
    assert fit.populations[0].variance == pytest.approx(2.25, abs=0.3)


def test_the_order_of_people_and_items_changes_nothing():
    answers = simulated()
    forward, backward = calibrate(SPECS, answers), calibrate(SPECS[::-1], answers[::-1, ::-1])
    assert_allclose(flat(forward.items), flat(backward.items[::-1]), atol=1e-4)


@pytest.mark.parametrize(
    ("spoil", "code"),
    [
        (lambda column: np.where(column == 2, 1, column), "empty_category"),
        (lambda column: np.full_like(column, 3), "constant_item"),
        (lambda column: np.where(column < 0, column, 4 - column), "item_backwards"),
    ],
)
def test_an_unusable_item_is_named(spoil, code):
    answers = simulated()
    answers[:, 2] = spoil(answers[:, 2])
    with pytest.raises(Refusal, match='"five"') as raised:
        calibrate(SPECS, answers)
    assert raised.value.codes == (code,)


def test_groups_without_common_items_are_refused():
    answers, groups = simulated(), np.arange(600) % 2
    answers[groups == 0, 3:] = answers[groups == 1, :3] = MISSING
    with pytest.raises(Refusal, match='"clinic" to group "panel"') as raised:
        calibrate(SPECS, answers, groups, group_names=["panel", "clinic"])
    assert raised.value.codes == ("no_common_items",)
    assert "one of the groups to the first group" in raised.value.problems[0].discreet


def test_a_repeated_item_does_not_converge():
    answers = simulated(300)[:, [0, 1, 2, 2]]
    fit = calibrate([*SPECS[:3], replace(SPECS[2], id="again")], answers)
    with pytest.raises(Refusal, match="five, again grows without limit"):
        fit.require_converged()


def test_a_model_that_the_data_cannot_determine_does_not_converge():
    answers = simulated()[:, :2].clip(max=1)
    assert not calibrate([ItemSpec("a", 2), ItemSpec("b", 2)], answers).converged


def test_progress_rises_and_can_cancel():
    shares = []

    def watch(share, activity):
        shares.append(share)
        if len(shares) == 8:
            raise Cancelled

    with pytest.raises(Cancelled):
        calibrate(SPECS, simulated(), progress=watch)
    assert shares == sorted(shares)
    assert 0 < shares[-1] < 1


def test_seven_data_sets_joined_by_common_items_are_recovered():
    items, specs, answers, groups = seven_data_sets()
    assert answers.shape == (16_000, 97)
    fit = calibrate(specs, answers, groups)
    assert fit.converged
    misses = (flat(fit.items) - flat(items)) / np.concatenate(
        [i.standard_errors for i in fit.shared]
    )
    assert np.abs(misses).max() < 4
    assert misses.std() == pytest.approx(1, abs=0.15)
    assert np.sqrt(np.mean((flat(fit.items) - flat(items)) ** 2)) < 0.12
    for found, (_, mean, sd, _) in zip(fit.populations[1:], DATA_SETS[1:], strict=True):
        assert found.mean == pytest.approx(mean, abs=3.5 * found.mean_se)
        assert found.variance == pytest.approx(sd**2, abs=3.5 * found.variance_se)


def test_a_population_much_wider_than_the_first_grid_is_found():
    random = np.random.default_rng(2)
    items = [
        ItemParameters(f"R{n}", 1.0, (b - 1.0, b + 1.0), "gpcm") for n, b in enumerate(range(-6, 7))
    ]
    answers = simulate_answers(items, random.normal(0, 6, 300), random)
    fit = calibrate([ItemSpec(item.id, 3, "pcm") for item in items], answers)
    assert fit.converged
    assert fit.populations[0].variance == pytest.approx(36, abs=3 * fit.populations[0].variance_se)
    assert fit.grid.high >= 25
