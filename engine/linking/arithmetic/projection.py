"""Calibrated projection, its linear approximation (Tulsky et al. 2019), and plain regression."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from engine.arrays import Floats
from engine.irt.scoring import Estimates, posterior_estimates
from engine.irt.two_dimensions import PairFit, pair_weights
from engine.library.figures import Line
from engine.library.instruments import Metric
from engine.linking import messages
from engine.linking.arithmetic.tables import Scored

# The dimensions of a two-dimensional fit.
TARGET, SOURCE = 0, 1


@dataclass(frozen=True)
class Regression:
    """A line between two metrics, with the standard errors of its coefficients."""

    line: Line
    intercept_se: float
    slope_se: float

    @property
    def intercept_interval(self) -> tuple[float, float]:
        return _interval(self.line.intercept, self.intercept_se)

    @property
    def slope_interval(self) -> tuple[float, float]:
        return _interval(self.line.slope, self.slope_se)

    def applied(self, given: Scored) -> Scored:
        """b_0 + b_1 score, with SE = sqrt(b_1^2 error^2 + MSE) (equations 1 and 2)."""
        line = self.line
        link = np.full(given.se.size, np.sqrt(line.mse))
        se = np.hypot(line.slope * given.se, link)
        return Scored(line.intercept + line.slope * given.score, se, se, link)


def _interval(value: float, se: float) -> tuple[float, float]:
    margin = float(ndtri(0.975)) * se
    return value - margin, value + margin


def projected_scores(likelihoods: Floats, moments: Floats, theta: Floats) -> Estimates:
    """Mean and SD of the target's theta under w(theta_target, theta_source) L(theta_source).

    `likelihoods` is (scores, points) on the source's dimension; both results are (scores,).
    """
    posterior = likelihoods @ pair_weights(moments, theta).T
    return posterior_estimates(posterior @ np.vander(theta, 3, increasing=True))


def regression(fit: PairFit, start: int, metrics: tuple[Metric, Metric]) -> Regression:
    """The line from dimension `start` to the other, on the dimensions' `metrics`.

    b_1 = rho SD_to / SD_from, b_0 = mean_to - b_1 mean_from and MSE = (1 - rho^2) SD_to^2.
    Standard errors follow from the fit's observed information by the delta method.
    """
    end = 1 - start
    units = np.array([metrics[0].unit, metrics[1].unit] * 2 + [1.0])
    moments = units * fit.moments + [metrics[0].origin, metrics[1].origin, 0, 0, 0]
    sd_from, sd_to, rho = moments[2 + start], moments[2 + end], moments[4]
    slope = rho * sd_to / sd_from
    of_slope = np.zeros(5)
    of_slope[[2 + start, 2 + end, 4]] = -slope / sd_from, rho / sd_from, sd_to / sd_from
    of_intercept = -moments[start] * of_slope
    of_intercept[[start, end]] = -slope, 1.0
    jacobian = np.array([of_intercept, of_slope]) * units
    errors = np.sqrt(np.diag(jacobian @ fit.moment_covariance @ jacobian.T)).tolist()
    coefficients = (moments[end] - slope * moments[start], slope, fit.unshared * sd_to**2)
    return Regression(Line(*map(float, coefficients)), *errors)


def theta_line(fit: PairFit) -> Line:
    """The target's theta given the source's."""
    logits = Metric("theta", "Theta", "unknown", origin=0.0, unit=1.0)
    return regression(fit, SOURCE, (logits, logits)).line


def least_squares(source: Floats, target: Floats, at: Floats) -> tuple[Regression, Floats]:
    """The regression of observed scores, (people,), and the error of predicting one `at` each.

    MSE = residual sum of squares / (n - 2), and the error is
    sqrt(MSE (1 + 1 / n + (x - mean x)^2 / sum (x - mean x)^2)).
    """
    count, centred = source.size, source - source.mean()
    squares, products = centred @ centred, centred @ (target - target.mean())
    if not (squares and products):
        raise messages.SCORES_UNRELATED.refusal()
    slope = products / squares
    intercept = target.mean() - slope * source.mean()
    mse = ((target - intercept - slope * source) ** 2).sum() / (count - 2)
    errors = np.sqrt(mse * np.array([1 / count + source.mean() ** 2 / squares, 1 / squares]))
    line = Regression(Line(float(intercept), float(slope), float(mse)), *errors.tolist())
    return line, np.sqrt(mse * (1 + 1 / count + (at - source.mean()) ** 2 / squares))


def averaged(regressions: Sequence[Regression]) -> Regression:
    """The unweighted mean of each coefficient over independent samples."""
    lines = np.array([(r.line.intercept, r.line.slope, r.line.mse) for r in regressions])
    errors = np.array([(r.intercept_se, r.slope_se) for r in regressions])
    pooled = np.sqrt((errors**2).sum(axis=0)) / len(regressions)
    return Regression(Line(*lines.mean(axis=0).tolist()), *pooled.tolist())
