"""What a statistician chooses when building a link."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from engine.answers.item_map import ItemChoice
from engine.irt.item_set import FitModel
from engine.irt.models import grid_points
from engine.irt.parameters import DEFAULT_GRID, Grid, ItemParameters
from engine.library.figures import Bank
from engine.library.instruments import HigherIs, item_key
from engine.library.library import Library, unknown_id
from engine.linking.arithmetic.constants import CurveWeights
from engine.linking.arithmetic.equipercentile import MAX_DEGREE, UNSMOOTHED, Smoothing
from engine.linking.methods.registry import METHODS
from engine.problems import Problem, Refusal, refusal

MODEL_NAMES: dict[FitModel, str] = {
    "graded": "Graded response",
    "gpcm": "Generalized partial credit",
    "pcm": "Partial credit",
}
# Settings that only some methods can honour, with the words that name them.
_METHOD_SETTINGS = {
    "smoothing": "Smoothing goes",
    "direct": "The direct route goes",
    "average_groups": "Averaging over samples goes",
    "reference_group": "A reference group goes",
    "own_parameters": "Parameters by group go",
}
_UNSET: tuple[object, ...] = (UNSMOOTHED, False, "", {})

# Projection squares the number of points.
_MOST_GRID_POINTS = 2001
# Papers print parameters to two decimals.
_ROUNDING = 0.0051


@dataclass(frozen=True)
class Anchors:
    """Established item parameters that are all on one scale."""

    items: tuple[ItemParameters, ...]
    origin: str  # where they come from, in words
    metric: str = ""  # the library's metric that they are on, where that is known
    path: Path | None = None
    is_users: bool = False  # so their metric was found by their figures, if at all


def file_anchors(items: tuple[ItemParameters, ...], path: Path | None, library: Library) -> Anchors:
    """A file, or a data frame, that repeats a bank's parameters is on that bank's metric."""
    name = f'"{path.name}"' if path else "a data frame"
    for bank in library.banks.values():
        held = {item_key(item.id): item for item in bank.items}
        # A site-built bank only copies its anchors, and cannot vouch for their metric.
        if "site-built" not in bank.provenance.verification and all(
            _is_copy(item, held.get(item_key(item.id))) for item in items
        ):
            return Anchors(
                items, f"{name} (equal to those of {bank.name})", bank.metric, path, True
            )
    return Anchors(items, name, "", path, True)


def _is_copy(item: ItemParameters, other: ItemParameters | None) -> bool:
    if other is None or (item.model, item.category_count) != (other.model, other.category_count):
        return False
    pairs = zip((item.slope, *item.thresholds), (other.slope, *other.thresholds), strict=True)
    return all(abs(given - held) <= _ROUNDING for given, held in pairs)


def anchor_banks(library: Library) -> dict[str, Bank]:
    """The banks whose items measure their metric's own trait."""
    return {name: bank for name, bank in library.banks.items() if not bank.projected}


def bank_anchors(library: Library, bank_id: str) -> Anchors:
    banks = anchor_banks(library)
    bank = banks.get(bank_id.strip().casefold())
    if bank is None:
        raise refusal(
            "unknown_bank",
            f'The library has no item bank "{bank_id}". Choose among: {", ".join(banks)}.',
        )
    return Anchors(bank.items, f"the bank {bank.name}. {bank.provenance.line[:-1]}", bank.metric)


def irt_metrics(library: Library) -> list[str]:
    """The metrics that anchors can be on: all but those that are an instrument's raw score."""
    return [metric for metric in library.metrics if metric not in library.instruments]


def require_irt_metric(library: Library, metric: str) -> None:
    if metric not in irt_metrics(library):
        raise unknown_id(metric, irt_metrics(library))


@dataclass(frozen=True)
class LinkSettings:
    """An empty choice is worked out from the data, and the report says how."""

    method: str  # a key of METHODS
    name: str = ""
    population: str = ""
    target: str = ""  # the scale whose metric the link leads to
    source: str = ""
    scale_names: Mapping[str, str] = field(default_factory=dict)
    # Scale -> the library's instrument that it is; the scale "" is the source.
    instruments: Mapping[str, str] = field(default_factory=dict)
    opposed: tuple[str, ...] = ()  # scales that were reversed whole, to run with the target
    metric: str = ""  # the library's metric that the target's anchors or scores are on
    # These three describe a new metric.
    higher_is: HigherIs = "unknown"
    origin: float = 50.0
    unit: float = 10.0
    model: FitModel | None = None  # None takes each item's model from the item map
    compare_models: bool = False
    dif: bool = False  # test each item for DIF between the groups, which is slow
    grid: Grid = DEFAULT_GRID
    curve_weights: CurveWeights = "uniform"
    symmetric: bool = False
    smoothing: Smoothing = UNSMOOTHED
    direct: bool = False
    average_groups: bool = False
    reference_group: str = ""
    # Item -> the groups that get their own parameters for it; none named means every group.
    own_parameters: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    folds: int = 5
    bootstrap: int = 1000
    seed: int = 1

    def __post_init__(self) -> None:
        if problems := [Problem("setting_unusable", fault) for fault in self._faults()]:
            raise Refusal(*problems)

    @property
    def recorded(self) -> object:
        """As summary.json holds them."""
        return self

    def link_name(self, file_name: str) -> str:
        return self.name.strip() or Path(file_name).stem or "Site data"

    def _faults(self) -> Iterator[str]:
        if self.method not in METHODS:
            yield f'There is no method "{self.method}". Choose among: {", ".join(METHODS)}.'
            return
        if not (math.isfinite(self.origin) and 0 < self.unit < math.inf):
            yield "The origin must be a number, and the points per logit a number above 0."
        if not (0 <= self.smoothing.degree <= MAX_DEGREE and 0 <= self.smoothing.spline < math.inf):
            yield f"Give a log-linear degree from 0 to {MAX_DEGREE} and a spline value from 0."
        if self.folds != 0 and not 2 <= self.folds <= 20:
            yield "Give 2 to 20 folds, or 0 for no cross-validation."
        if not 50 <= self.bootstrap <= 100_000 or self.seed < 0:
            yield "Give 50 to 100,000 bootstrap samples, and a seed of 0 or more."
        grid = self.grid
        if grid_points(grid).size > _MOST_GRID_POINTS or grid.step > 0.5:
            yield f"Give a grid of at most {_MOST_GRID_POINTS:,} points, in steps of 0.5 or less."
        if not -40 <= grid.low < grid.prior_mean < grid.high <= 40 or grid.prior_sd < grid.step:
            yield (
                "Give a grid within 40 of zero that holds the prior's mean, and a prior SD of at "
                "least one step."
            )
        for name, what in _METHOD_SETTINGS.items():
            takers = [each.id for each in METHODS.values() if name in each.options]
            if getattr(self, name) not in _UNSET and self.method not in takers:
                methods = " or ".join(takers)
                yield f"{what} with the method {methods} only. Choose it, or drop the setting."


@dataclass(frozen=True)
class ScoreColumns:
    """Columns that stand in for an instrument's items. Without any, items are linked to items."""

    target: str = ""
    source: str = ""
    source_range: tuple[float, float] | None = None  # where the library does not know the source

    def __post_init__(self) -> None:
        low, high = self.source_range or (0, 1)
        if not -math.inf < low < high < math.inf:
            raise refusal("setting_unusable", "The source's range must run from low to high.")


def table_grid(low: float, high: float, step: float, mean: float, sd: float) -> Grid:
    try:
        return Grid(low, high, step, mean, sd)
    except ValueError as error:
        raise refusal("setting_unusable", f"Correct the tables' grid: {error}.") from error


def parse_range(text: str) -> tuple[float, float] | None:
    """ "0-27" or "-3 to 3"; None for no text."""
    number = r"\s*(-?\d+(?:\.\d+)?)\s*"
    if found := re.fullmatch(f"{number}(?:-|–|to){number}", text):
        return float(found[1]), float(found[2])
    if text.strip():
        raise refusal("setting_unusable", "Write the source's range as its two ends: 0-27.")
    return None


def parse_own_parameters(texts: Iterable[str]) -> dict[str, tuple[str, ...]]:
    """Each text is "ITEM" for every group, or "ITEM=GROUP,GROUP"."""
    pairs = (text.partition("=") for text in texts if text.strip())
    return {
        item.strip(): tuple(filter(None, map(str.strip, groups.split(","))))
        for item, _, groups in pairs
    }


def opposed_scales(choices: Sequence[ItemChoice]) -> tuple[str, ...]:
    """The scales whose items were all reversed on request."""
    scales = dict.fromkeys(choice.scale for choice in choices)
    return tuple(
        s for s in scales if all(c.reverse or c.reversed_twice for c in choices if c.scale == s)
    )
