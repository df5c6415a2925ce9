"""Maximising a marginal likelihood: a few EM steps, then Newton steps with BFGS updates."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.progress import Progress

# The largest change in any parameter that one more Newton step would make.
TOLERANCE = 1e-5
MAX_ITERATIONS = 300

_EM_STEPS = 6
_STEPS_PER_INFORMATION = 20
_QUICK_STEPS = 40
# With this gain left, every estimate is within about 3% of its standard error of the peak.
_NEAR = 1e-3
_LONGEST_STEP = 2.0
_LARGEST_ESTIMATE = 150.0
_LEVEL, _GENTLE = 1e-7, 1e-3  # a gain in log-likelihood, and a gradient
# A variance this many times its complete-data value marks a ridge, not a peak.
_RIDGE_INFLATION = 2e4
# Shares of the missing information to subtract: 1 is Newton's step and 0 is EM's.
_SHARES = (1.0, 0.999, 0.99, 0.95, 0.8, 0.5, 0.0)


@dataclass(frozen=True)
class Evaluation:
    """The log-likelihood at one point. The two matrices are costly, so they come on demand.

    Observed information = complete - missing (Louis 1982).
    """

    log_likelihood: float
    gradient: Floats
    complete_information: Callable[[], Floats]
    missing_information: Callable[[], Floats]


# Returns None for parameters that describe no model, such as thresholds out of order.
Objective = Callable[[Floats], Evaluation | None]


@dataclass(frozen=True)
class Maximum:
    estimates: Floats
    log_likelihood: float
    covariance: Floats  # the inverse of the observed information; NaN unless converged
    converged: bool
    iterations: int


def maximise(objective: Objective, start: Floats, progress: Progress) -> Maximum:
    """Climb from `start`. Convergence needs positive definite information and no step left."""
    estimates, here = start, objective(start)
    if here is None:
        raise ValueError("the starting values describe no model")
    inverse, age, iteration, done = np.empty(0), _STEPS_PER_INFORMATION, 0, 0.0
    height = -np.inf
    for iteration in range(MAX_ITERATIONS):
        progress(done, f"Fitting the model, step {iteration + 1}")
        if iteration < _EM_STEPS:
            inverse, _ = _inverse(here.complete_information(), None)
        elif age >= _STEPS_PER_INFORMATION or _length(inverse @ here.gradient) < TOLERANCE / 10:
            complete, age = here.complete_information(), 0
            inverse, exact = _inverse(complete, here.missing_information())
            if exact and _length(inverse @ here.gradient) < TOLERANCE:
                if _length(np.diag(inverse) * np.diag(complete)) > _RIDGE_INFLATION:
                    break
                return Maximum(estimates, here.log_likelihood, inverse, True, iteration)
            # Level ground without a peak: some estimate is undetermined, or runs off to infinity.
            if here.log_likelihood - height < _LEVEL or _length(estimates) > _LARGEST_ESTIMATE:
                break
            height = here.log_likelihood if _length(here.gradient) < _GENTLE else -np.inf
        direction = inverse @ here.gradient
        # Steps shrink geometrically, so their logarithm tells how far the fit has come.
        done = max(done, min(0.99, float(np.log(_length(direction) + 1e-12) / np.log(1e-7))))
        found = _search(objective, estimates, here, direction)
        if found is None:
            if age == 0:
                break
            age = _STEPS_PER_INFORMATION
            continue
        step, there = found
        if iteration >= _EM_STEPS:
            inverse = _updated(inverse, step, here.gradient - there.gradient)
            age += 1
        estimates, here = estimates + step, there
    unknown = np.full((start.size, start.size), np.nan)
    return Maximum(estimates, here.log_likelihood, unknown, False, iteration + 1)


def climb(
    objective: Objective,
    start: Floats,
    here: Evaluation,
    inverse: Floats,
    progress: Progress,
    level: float = _LEVEL,
) -> tuple[Floats, Evaluation, Floats] | None:
    """BFGS steps alone, from `start`, its evaluation and a guess at the inverse information.

    Returns the same three at the top, or None where that is not reached soon.
    """
    estimates = start
    for iteration in range(_QUICK_STEPS):
        progress(0.0, f"Fitting the model, step {iteration + 1}")
        direction = inverse @ here.gradient
        if direction @ here.gradient < level:
            return estimates, here, inverse
        if (found := _search(objective, estimates, here, direction)) is None:
            break
        step, there = found
        inverse = _updated(inverse, step, here.gradient - there.gradient)
        estimates, here = estimates + step, there
    return None


def maximise_near(
    objective: Objective, start: Floats, covariance: Floats, progress: Progress
) -> Maximum | None:
    """Climb from the peak of a like sample, whose `covariance` is handed on as a rough one."""
    here = objective(start) if len(covariance) == start.size else None
    top = climb(objective, start, here, covariance, progress, _NEAR) if here else None
    return Maximum(top[0], top[1].log_likelihood, covariance, True, 0) if top else None


def _length(step: Floats) -> float:
    return float(np.abs(step).max(initial=0.0))


def _inverse(complete: Floats, missing: Floats | None) -> tuple[Floats, bool]:
    """The positive definite inverse nearest to Newton's, and whether it is Newton's own."""
    for share in _SHARES if missing is not None else (0.0,):
        information = complete if missing is None else complete - share * missing
        try:
            root = np.linalg.cholesky(information)
        except np.linalg.LinAlgError:
            continue
        # A pivot that is rounding error means that the data do not determine a parameter.
        if (np.diag(root) ** 2 > 1e-7 * np.maximum(np.diag(complete), 1.0)).all():
            return np.asarray(np.linalg.inv(information), dtype=float), share == 1.0
    ridge = np.diag(1e-6 * np.maximum(np.diag(complete), 1.0))
    return np.asarray(np.linalg.inv(complete + ridge), dtype=float), False


def _search(
    objective: Objective, estimates: Floats, here: Evaluation, direction: Floats
) -> tuple[Floats, Evaluation] | None:
    """Halve the step until the likelihood does not fall by more than rounding error."""
    step = direction * min(1.0, _LONGEST_STEP / max(_length(direction), 1e-300))
    for _ in range(20):
        there = objective(estimates + step)
        floor = here.log_likelihood - 1e-13 * abs(here.log_likelihood)
        if there is not None and there.log_likelihood >= floor:
            return step, there
        step = step / 2
    return None


def _updated(inverse: Floats, step: Floats, change: Floats) -> Floats:
    """The BFGS update of an inverse (Nocedal and Wright 2006, equation 6.17)."""
    curvature = float(step @ change)
    if curvature <= 1e-30:
        return inverse
    mapped = inverse @ change
    half = np.outer((0.5 + 0.5 * (change @ mapped) / curvature) * step - mapped, step / curvature)
    return inverse + half + half.T
