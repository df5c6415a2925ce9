"""Smoothers for equipercentile linking: log-linear for counts, a cubic spline for equivalents."""

from collections.abc import Callable

import numpy as np

from engine.arrays import Floats
from engine.linking import messages


def loglinear_counts(counts: Floats, degree: int) -> Floats:
    """Fit log m(x) = b_0 + b_1 x + ... + b_degree x^degree by maximum likelihood.

    The fitted counts keep the first `degree` moments (Kolen and Brennan 2004). Shape (scores,).
    """
    basis = np.polynomial.legendre.legvander(np.linspace(-1, 1, counts.size), degree)[:, 1:]
    observed = counts @ basis / counts.sum()

    def fit(guess: Floats) -> float:
        return float(observed @ guess - np.logaddexp.reduce(basis @ guess))

    coefficients = np.zeros(degree)
    for _ in range(200 if np.count_nonzero(counts) > degree else 0):
        shares = np.exp(basis @ coefficients - np.logaddexp.reduce(basis @ coefficients))
        gap, centred = observed - shares @ basis, basis - shares @ basis
        if np.abs(gap).max() < 1e-11:
            return np.asarray(counts.sum() * shares)
        step = np.linalg.lstsq((centred.T * shares) @ centred, gap)[0]
        floor = fit(coefficients) - 1e-13
        while fit(coefficients + step) < floor:
            step /= 2
        coefficients = coefficients + step
    raise messages.LOGLINEAR_FAILED.refusal(degree=degree)


def smoothing_spline(
    x: Floats, y: Floats, errors: Floats, smoothness: float
) -> Callable[[Floats], Floats]:
    """The least curved natural spline with mean(((spline - y) / errors)^2) <= `smoothness`.

    After Reinsch (1967). `x` rises in steps of 1. The curvature of the spline through values v
    is v' K v, so on the eigenvectors of K, scaled by the errors, smoothing is a shrinkage.
    """
    from scipy.optimize import brentq

    inner = x.size - 2
    differences = np.diff(np.eye(x.size), 2, axis=0) * errors
    overlap = (4 * np.eye(inner) + np.eye(inner, k=1) + np.eye(inner, k=-1)) / 6
    roughness, vectors = np.linalg.eigh(differences.T @ np.linalg.solve(overlap, differences))
    # The two smallest belong to straight lines, which are never shrunk.
    roughness, vectors = np.maximum(roughness[2:], 1e-14), vectors[:, 2:]
    components = vectors.T @ (y / errors)

    def removed(log_penalty: float) -> Floats:
        return np.asarray(components / (1 + np.exp(-log_penalty) / roughness))

    def excess(log_penalty: float) -> float:
        return float((removed(log_penalty) ** 2).sum() / x.size - smoothness)

    log_penalty = 80.0 if excess(80.0) <= 0 else -80.0
    if excess(-80.0) < 0 < excess(80.0):
        log_penalty = brentq(excess, -80.0, 80.0)
    values = y - errors * (vectors @ removed(log_penalty))
    bends = np.pad(np.linalg.solve(overlap, np.diff(values, 2)), 1)  # second derivatives

    def spline(points: Floats) -> Floats:
        left = np.floor(points - x[0]).astype(int).clip(0, inner)
        t = points - x[left]
        curve = bends[left] * ((1 - t) ** 3 - (1 - t)) + bends[left + 1] * (t**3 - t)
        return np.asarray(values[left] * (1 - t) + values[left + 1] * t + curve / 6)

    return spline
