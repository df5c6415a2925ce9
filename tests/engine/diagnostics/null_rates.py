"""How often each check raises an alarm on answers that follow the model."""

import sys
from collections import defaultdict

import numpy as np
from scipy.special import chdtrc

from engine.diagnostics import cutoffs
from engine.diagnostics.factors.cfa import difference_test, fit_factors
from engine.diagnostics.factors.polychoric import polychorics
from engine.diagnostics.item_models.dif import find_dif
from engine.diagnostics.item_models.model_checks import check_model
from engine.diagnostics.item_models.monotonicity import item_curve
from engine.irt.simulation import simulate_answers
from tests.engine.diagnostics.simulated import (
    clean_answers,
    fitted,
    implied,
    ordinal,
    shifted,
    some_items,
    specs_of,
)


def fit_alarms(samples, count=10, people=600):
    alarms, pairs = defaultdict(list), np.triu_indices(count, 1)
    for seed in range(samples):
        answers = clean_answers(count, people, seed)
        model = check_model(fitted(answers), answers, range(count))
        # The factor model assumes normal errors, where the graded model has logistic ones.
        factor = fit_factors(
            polychorics(ordinal(implied(np.linspace(0.6, 0.85, count)), people, seed))
        )
        alarms["S-X2"] += [fit.summed.p < 0.05 for fit in model.fits.values()]
        alarms["LM"] += [fit.lagrange.p < 0.05 for fit in model.fits.values()]
        alarms["Q3"] += map(cutoffs.Q3.fails, model.q3[pairs])
        alarms["X2"] += map(cutoffs.CHEN_THISSEN.fails, model.chen_thissen.standardized[pairs])
        alarms["residual"] += map(cutoffs.RESIDUAL.fails, np.abs(factor.residuals[pairs]))
        alarms["CFA"].append(factor.fit.p < 0.05)
        alarms["CFA, graded"].append(fit_factors(polychorics(answers)).fit.p < 0.05)
        curves = (item_curve(answers, [4] * count, column) for column in range(count))
        alarms["curve"] += [cutoffs.CURVE_FALL.fails(curve.fall) for curve in curves]
    return {name: float(np.mean(each)) for name, each in alarms.items()}


def difference_alarms(samples, factors=2, people=600, correlation=1.0):
    """How often one factor is rejected against a factor for each five skewed items."""
    loadings = np.kron(np.eye(factors), np.linspace(0.6, 0.85, 5)[:, None])
    phi = correlation + (1 - correlation) * np.eye(factors)
    scales, alarms = np.arange(5 * factors).reshape(factors, 5).tolist(), defaultdict(list)
    for seed in range(samples):
        data = polychorics(ordinal(implied(loadings, phi), people, seed, cuts=(0, 0.7, 1.4)))
        test = difference_test(data, scales)
        plain = fit_factors(data).fit.unscaled_chisq - fit_factors(data, scales).fit.unscaled_chisq
        alarms["scaled"].append(test.p < 0.05)
        alarms["unscaled"].append(chdtrc(test.df, plain) < 0.05)
    return {name: float(np.mean(each)) for name, each in alarms.items()}


def dif_alarms(samples, count=8, people=600):
    """The groups differ by half an SD, which is no DIF."""
    alarms, items, groups = defaultdict(list), some_items(count), np.arange(people) % 2
    for seed in range(samples):
        random = np.random.default_rng(seed)
        answers = simulate_answers(items, random.normal(size=people) + 0.5 * groups, random)
        tests = find_dif(specs_of(items), answers, groups, "ab").items
        alarms["LR"] += [test.ratio.p < 0.05 for test in tests]
        alarms["Wald"] += [test.wald.p < 0.05 for test in tests]
        alarms["LM by group"] += [test.lagrange.p < 0.05 for test in tests]
        alarms["any after adjustment"].append(any(test.is_significant for test in tests))
    return {name: float(np.mean(each)) for name, each in alarms.items()}


def purified_alarms(samples, people=3000):
    """Of twelve items, three are easier for one group by 0.5 SD and three by a trivial 0.1 SD."""
    shifts, alarms = np.tile([0, 0.1, 0, 0.5], 3), defaultdict(list)
    for seed in range(samples):
        answers, groups, _ = shifted(some_items(12), shifts, people, seed)
        tests = find_dif(specs_of(some_items(12)), answers, groups, "ab").items
        for test, shift in zip(tests, shifts, strict=True):
            alarms[f"shift {shift}, significant at first"].append(test.adjusted_p < 0.05)
            alarms[f"shift {shift}, significant once purified"].append(test.is_significant)
            alarms[f"shift {shift}, flagged"].append(test.is_flagged)
    return {name: float(np.mean(each)) for name, each in alarms.items()}


if __name__ == "__main__":
    rates = fit_alarms(samples=300) | dif_alarms(samples=150) | purified_alarms(samples=15)
    for factors, correlation in ((2, 1), (3, 1), (2, 0.95), (2, 0.9)):
        found = difference_alarms(1000 if correlation == 1 else 200, factors, 600, correlation)
        rates |= {f"{factors} factors, r {correlation}, {name}": found[name] for name in found}
    sys.stdout.writelines(f"{name}: {rate:.1%}\n" for name, rate in rates.items())
