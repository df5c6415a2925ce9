"""Whether a link is the same in subgroups."""

from dataclasses import dataclass

import numpy as np

from engine.answers.groupings import Grouping
from engine.arrays import Floats, Integers

# Dorans and Holland's bound, as Tulsky et al. (2019) apply it.
REMSD_BOUND = 0.08
LEAST_SUBGROUP = 10
_SHUFFLES, _CHANCE = 399, 0.05


@dataclass(frozen=True)
class Subgroup:
    name: str
    people: int
    # Standardized mean differences from the first subgroup.
    linked_smd: float
    observed_smd: float
    # Its own linear link from the source's score.
    intercept: float
    slope: float
    rmsd: float  # from everyone's linear link, in SDs of the target


@dataclass(frozen=True)
class Invariance:
    column: str
    remsd: float
    remsd_p: float  # the share of random subgroups of these sizes that differ as much
    smd_difference: float  # Tulsky's; among several subgroups, of the two that differ most
    smd_p: float
    subgroups: tuple[Subgroup, ...]
    left_out: tuple[str, ...]  # too small, or with one score only

    @property
    def remsd_fails(self) -> bool:
        return self.remsd >= REMSD_BOUND and self.remsd_p <= _CHANCE

    @property
    def smd_fails(self) -> bool:
        return self.smd_difference >= REMSD_BOUND and self.smd_p <= _CHANCE


def invariance(
    source: Floats, linked: Floats, observed: Floats, grouping: Grouping, seed: int
) -> Invariance | None:
    """Dorans and Holland's (2000) REMSD on linear links, and Tulsky's (2019) difference.

    REMSD = sqrt(sum_g w_g E[(e_g(x) - e(x))^2]) / SD_y. Subgroup g has the share w_g and the link
    e_g(x) = mean_yg + (SD_yg / SD_xg) (x - mean_xg); e is the same for everyone, and E averages
    over everyone's x. Tulsky's is the standardized difference between two subgroups' means on the
    linked score, minus that on the observed. Arrays are (people,). None without two subgroups.
    """
    index, names = grouping.index, grouping.names
    present = [group for group in range(len(names)) if (index == group).any()]
    usable = [
        group
        for group in present
        if (own := index == group).sum() >= LEAST_SUBGROUP
        and min(np.ptp(source[own]), np.ptp(observed[own]), np.ptp(linked[own])) > 0
    ]
    if len(usable) < 2:
        return None
    known = np.isin(index, usable)
    scores = np.array([source[known], observed[known], linked[known]])
    centres, spreads = scores.mean(axis=1), scores.std(axis=1)
    # A source that runs against the target is turned, and its lines are turned back below.
    spreads[0] *= 1 if np.cov(scores[:2])[0, 1] >= 0 else -1
    standard = (scores - centres[:, None]) / spreads[:, None]
    groups = np.searchsorted(usable, index[known])
    sizes, random = np.bincount(groups), np.random.default_rng(seed)

    def both(labels: Integers) -> tuple[float, float]:
        means, intercepts, slopes = _own_links(standard, labels, sizes)
        remsd = np.sqrt(sizes @ (intercepts**2 + (slopes - 1) ** 2) / sizes.sum())
        return float(remsd), float(np.ptp(means[2] - means[1]))

    found = both(groups)
    shuffled = np.array([both(random.permutation(groups)) for _ in range(_SHUFFLES)])
    remsd_p, smd_p = ((1 + (shuffled >= found).sum(axis=0)) / (1 + _SHUFFLES)).tolist()
    means, intercepts, slopes = _own_links(standard, groups, sizes)
    own_slopes = slopes * spreads[1] / spreads[0]
    figures = (
        means[2] - means[2, 0],
        means[1] - means[1, 0],
        centres[1] + spreads[1] * intercepts - own_slopes * centres[0],
        own_slopes,
        np.hypot(intercepts, slopes - 1),
    )
    subgroups = tuple(
        Subgroup(names[group], int(size), *row)
        for group, size, row in zip(usable, sizes, np.transpose(figures).tolist(), strict=True)
    )
    left_out = tuple(names[group] for group in present if group not in usable)
    return Invariance(grouping.column, found[0], remsd_p, found[1], smd_p, subgroups, left_out)


def _own_links(
    standard: Floats, groups: Integers, sizes: Integers
) -> tuple[Floats, Floats, Floats]:
    """Each subgroup's means (3, subgroups), intercept and slope, where everyone's link is y = x."""
    means = np.array([np.bincount(groups, each) for each in standard]) / sizes
    squares = np.array([np.bincount(groups, each**2) for each in standard[:2]]) / sizes
    variances = np.maximum(squares - means[:2] ** 2, 1e-12)
    slopes = np.sqrt(variances[1] / variances[0])
    return means, means[1] - slopes * means[0], slopes
