"""Omega-hierarchical and explained common variance by the Schmid-Leiman (1957) transformation."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from engine.arrays import Floats

GROUP_FACTORS = 3
# Three factors have more parameters than fewer items have correlations.
MINIMUM_ITEMS = 6
_LEAST_UNIQUENESS = 0.005
# A rotated factor with this share of the common variance is no group factor.
_DOMINANT_SHARE = 0.75
_PROJECTION_STEPS, _FLAT = 100, 1e-10


@dataclass(frozen=True, eq=False)
class Omega:
    hierarchical: float
    total: float
    ecv: float
    general: Floats  # (items,)
    groups: Floats  # (items, group factors)
    converged: bool
    from_first_factor: bool  # the rotation collapsed, so the unrotated factors were used


def omega(correlations: Floats) -> Omega:
    """Three minimum-residual factors, oblimin rotation, and one factor of their correlations.

    With pattern P and second-order loadings s: g = P s and group loadings are P sqrt(1 - s^2).
    omega_h = sum(g)^2 / sum(R) (McDonald 1999); ECV = sum(g^2) / all squared loadings.
    `correlations` is (items, items).

    When there is only one factor to find, the rotation can leave it whole beside two of noise,
    and g, which is what the three share, collapses. The first unrotated factor is then g.
    """
    unrotated = _minimum_residual(correlations, GROUP_FACTORS)
    pattern, phi, converged = _oblimin(_varimax(unrotated))
    second_order = np.clip(_minimum_residual(phi, 1)[:, 0], -1, 1)
    general = pattern @ second_order
    groups = pattern * np.sqrt(1 - second_order**2)
    sizes = (pattern**2).sum(axis=0)
    collapsed = sizes.max() > _DOMINANT_SHARE * sizes.sum() and (
        (groups**2).sum(axis=0).max() > general @ general / 3
    )
    if collapsed:
        general, groups = unrotated[:, 0].copy(), unrotated[:, 1:].copy()
    general *= np.sign(general.sum()) or 1
    groups *= np.where(groups.sum(axis=0) < 0, -1, 1)
    total_variance = correlations.sum()
    return Omega(
        float(general.sum() ** 2 / total_variance),
        float(1 - (len(correlations) - (unrotated**2).sum()) / total_variance),
        float(general @ general / (general @ general + (groups**2).sum())),
        general,
        groups,
        converged or bool(collapsed),
        bool(collapsed),
    )


def _minimum_residual(correlations: Floats, factors: int) -> Floats:
    """Loadings (items, factors) that minimise the squared residuals (Harman and Jones 1966)."""

    def loadings(uniqueness: Floats) -> Floats:
        roots, vectors = np.linalg.eigh(correlations - np.diag(uniqueness))
        leading: Floats = vectors[:, -factors:] * np.sqrt(np.maximum(roots[-factors:], 1e-12))
        return leading[:, ::-1]

    def misfit(uniqueness: Floats) -> tuple[float, Floats]:
        common = loadings(uniqueness)
        residuals = correlations - np.diag(uniqueness) - common @ common.T
        return float((residuals**2).sum()), -2 * np.diag(residuals)

    start = 1 / np.maximum(np.diag(np.linalg.pinv(correlations, hermitian=True)), 1)
    best = minimize(
        misfit,
        np.maximum(start, _LEAST_UNIQUENESS),
        jac=True,
        method="L-BFGS-B",
        bounds=[(_LEAST_UNIQUENESS, 1)] * len(correlations),
        options={"ftol": 1e-14, "gtol": 1e-8},
    )
    return loadings(best.x)


def _varimax(loadings: Floats) -> Floats:
    """Kaiser's (1958) rotation. As oblimin's start, it keeps one factor from taking everything."""
    unit = loadings / np.maximum(np.linalg.norm(loadings, axis=1, keepdims=True), 1e-12)
    rotation, criterion = np.eye(loadings.shape[1]), 0.0
    for _ in range(1000):
        turned = unit @ rotation
        left, sizes, right = np.linalg.svd(unit.T @ (turned**3 - turned * (turned**2).mean(axis=0)))
        rotation, earlier, criterion = left @ right, criterion, sizes.sum()
        if criterion <= earlier * (1 + 1e-9):
            break
    return loadings @ rotation


def _oblimin(start: Floats) -> tuple[Floats, Floats, bool]:
    """Pattern and factor correlations by gradient projection on quartimin (Jennrich 2002).

    Where one factor dominates, the criterion is a narrow valley along which those steps creep.
    They choose the valley, and BFGS steps find its lowest point.
    """

    def evaluate(rotation: Floats) -> tuple[float, Floats, Floats]:
        inverse = np.linalg.inv(rotation)
        pattern = start @ inverse.T
        others = (pattern**2).sum(axis=1, keepdims=True) - pattern**2
        gradient = -(pattern.T @ (pattern * others) @ inverse).T
        along = gradient - rotation * (rotation * gradient).sum(axis=0)
        return float((pattern**2 * others).sum() / 4), along, pattern

    def of_any_lengths(entries: Floats) -> tuple[float, Floats]:
        axes = entries.reshape(rotation.shape)
        lengths = np.linalg.norm(axes, axis=0)
        value, gradient, _ = evaluate(axes / lengths)
        return value, (gradient / lengths).ravel()

    rotation, step = np.eye(start.shape[1]), 1.0
    value, gradient, pattern = evaluate(rotation)
    for _ in range(_PROJECTION_STEPS):
        if (size := float((gradient**2).sum())) < _FLAT:
            break
        step *= 2
        for _ in range(30):
            trial = rotation - step * gradient
            trial /= np.linalg.norm(trial, axis=0)
            outcome = evaluate(trial)
            if value - outcome[0] > 0.5 * size * step:
                break
            step /= 2
        rotation, (value, gradient, pattern) = trial, outcome
    else:
        found = minimize(of_any_lengths, rotation.ravel(), jac=True, options={"gtol": 1e-7})
        rotation = found.x.reshape(rotation.shape)
        rotation /= np.linalg.norm(rotation, axis=0)
        _, gradient, pattern = evaluate(rotation)
    return pattern, rotation.T @ rotation, float((gradient**2).sum()) < _FLAT
