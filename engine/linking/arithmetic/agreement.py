"""How closely linked scores follow the scores that the same people really had."""

from dataclasses import dataclass

import numpy as np

from engine.arithmetic.calculation import Z_95
from engine.arrays import Floats
from engine.linking.arithmetic.tables import Scored

# Dorans's bound for treating two scores as interchangeable, and the lowest correlation that
# Tulsky et al. (2019) accept for comparing groups.
CORRELATION_BOUND, GROUP_CORRELATION_BOUND = 0.866, 0.75
LEAST_COVERAGE = 0.90
SAMPLE_SIZES = (25, 50, 75)
RESAMPLES = 10_000


@dataclass(frozen=True)
class Agreement:
    """Differences are linked minus observed."""

    people: int
    correlation: float
    bias: float
    sd: float
    rmsd: float
    within_one_se: float  # of the linked score alone
    within_two_se: float
    within_two_joint_se: float  # with the observed score's own error added
    coverage: float  # by the 95% interval of the total SE, with the observed score's own error


@dataclass(frozen=True)
class Resampled:
    size: int
    bias: float
    se: float


def correlation(first: Floats, second: Floats) -> float:
    """Pearson's; NaN where a score does not vary."""
    if min(np.ptp(first), np.ptp(second)) == 0:
        return np.nan
    return float(np.corrcoef(first, second)[0, 1])


def agreement(linked: Scored, observed: Scored) -> Agreement:
    """Choi's (2012) comparison and Tulsky's (2019) coverage. All arrays are (people,)."""
    differences, se = linked.score - observed.score, linked.se
    return Agreement(
        people=differences.size,
        correlation=correlation(linked.score, observed.score),
        bias=float(differences.mean()),
        sd=float(differences.std(ddof=1)),
        rmsd=float(np.sqrt((differences**2).mean())),
        within_one_se=float((np.abs(differences) <= se).mean()),
        within_two_se=float((np.abs(differences) <= 2 * se).mean()),
        within_two_joint_se=float((np.abs(differences) <= 2 * np.hypot(se, observed.se)).mean()),
        coverage=float(
            (np.abs(differences) <= Z_95 * np.hypot(linked.total_se, observed.se)).mean()
        ),
    )


def resampled(differences: Floats, seed: int) -> list[tuple[Resampled, ...]]:
    """Mean and SD of the mean difference in small samples drawn with replacement (Choi 2012).

    `differences` is (methods, people). Every method gets the same samples.
    """
    random, people = np.random.default_rng(seed), differences.shape[1]
    results: list[list[Resampled]] = [[] for _ in differences]
    for size in SAMPLE_SIZES:
        drawn = random.integers(people, size=(size, RESAMPLES))
        for found, own in zip(results, differences, strict=True):
            means = own[drawn].mean(axis=0)
            found.append(Resampled(size, float(means.mean()), float(means.std(ddof=1))))
    return [tuple(found) for found in results]
