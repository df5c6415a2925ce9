"""Constants that carry one calibration onto the scale of another: theta* = A theta + B."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from msgspec.structs import replace

from engine.arrays import Floats
from engine.irt.item_curves import GradedCurves, PartialCreditCurves
from engine.irt.models import grid_points, prior_weights
from engine.irt.parameters import DEFAULT_GRID, ItemParameters
from engine.linking import messages

CurveWeights = Literal["uniform", "normal"]
Curves = Callable[[Sequence[ItemParameters], Floats], Floats]

_NUDGE, _SETTLED = 1e-7, 1e-6


@dataclass(frozen=True)
class Constants:
    slope: float  # A
    intercept: float  # B

    def applied(self, items: Sequence[ItemParameters]) -> tuple[ItemParameters, ...]:
        """a* = a / A and b* = A b + B."""
        return tuple(
            replace(
                item,
                slope=item.slope / self.slope,
                thresholds=tuple(self.slope * b + self.intercept for b in item.thresholds),
            )
            for item in items
        )


def by_means(free: Sequence[ItemParameters], anchors: Sequence[ItemParameters]) -> Constants:
    """Mean/mean: A = mean(a) / mean(a*) and B = mean(b*) - A mean(b).

    `free` are the estimates of the anchor items, and `anchors` their established parameters.
    """
    slope = sum(item.slope for item in free) / sum(item.slope for item in anchors)
    return Constants(slope, float(_thresholds(anchors).mean() - slope * _thresholds(free).mean()))


def by_spreads(free: Sequence[ItemParameters], anchors: Sequence[ItemParameters]) -> Constants:
    """Mean/sigma: A = SD(b*) / SD(b) and B = mean(b*) - A mean(b)."""
    old, new = _thresholds(free), _thresholds(anchors)
    if min(old.std(), new.std()) < 1e-6:
        raise messages.TOO_FEW_ANCHORS.refusal()
    slope = float(new.std() / old.std())
    return Constants(slope, float(new.mean() - slope * old.mean()))


def _thresholds(items: Sequence[ItemParameters]) -> Floats:
    return np.concatenate([item.thresholds for item in items])


def _families(items: Sequence[ItemParameters], theta: Floats) -> Iterator[Floats]:
    """The items of each model and size at once. Each result is (items, categories, points)."""
    values: dict[tuple[str, int], list[list[float]]] = {}
    for item in items:
        row = [item.slope, *(-item.slope * b for b in item.thresholds)]
        values.setdefault((item.model, item.category_count), []).append(row)
    for (model, _), rows in values.items():
        curves = (GradedCurves if model == "graded" else PartialCreditCurves)(np.array(rows), theta)
        yield np.exp(curves.log_probabilities)


def category_curves(items: Sequence[ItemParameters], theta: Floats) -> Floats:
    """Every category of every item. Shape (categories, points)."""
    return np.vstack([each.reshape(-1, theta.size) for each in _families(items, theta)])


def characteristic_curve(items: Sequence[ItemParameters], theta: Floats) -> Floats:
    """The expected sum of the items. Shape (points,)."""
    sums = [np.arange(each.shape[1]) @ each.sum(axis=0) for each in _families(items, theta)]
    return np.asarray(np.sum(sums, axis=0))


def by_curves(
    curves: Curves,
    free: Sequence[ItemParameters],
    anchors: Sequence[ItemParameters],
    *,
    weights: CurveWeights = "uniform",
    symmetric: bool = False,
) -> Constants:
    """The constants with the least squared distance between the `curves` on theta -4 to 4.

    Haebara matches `category_curves`, and Stocking-Lord the `characteristic_curve` (Kolen and
    Brennan 2004). `symmetric` adds the same distances on the scale of `free`.
    """
    theta = grid_points(DEFAULT_GRID)
    roots = np.sqrt(prior_weights(DEFAULT_GRID)) if weights == "normal" else np.ones(theta.size)
    wanted, own = curves(anchors, theta), curves(free, theta)

    def distances(guess: Floats) -> Floats:
        scale, shift = np.exp(guess[0]), guess[1]
        gaps = [curves(free, (theta - shift) / scale) - wanted]
        if symmetric:
            gaps.append(curves(anchors, scale * theta + shift) - own)
        return np.asarray((np.stack(gaps) * roots).ravel())

    start = by_means(free, anchors)
    guess = np.array([np.log(start.slope), start.intercept])
    gaps = distances(guess)
    # Gauss-Newton, with a step that is halved until it gains.
    for _ in range(100):
        slopes = [(distances(guess + _NUDGE * way) - gaps) / _NUDGE for way in np.eye(2)]
        step = np.linalg.lstsq(np.column_stack(slopes), -gaps)[0].clip(-1, 1)
        while np.abs(step).max() > _SETTLED:
            if (there := distances(guess + step)) @ there < gaps @ gaps:
                guess, gaps = guess + step, there
                break
            step /= 2
        else:
            return Constants(float(np.exp(guess[0])), float(guess[1]))
    raise messages.CURVES_UNMATCHED.refusal()
