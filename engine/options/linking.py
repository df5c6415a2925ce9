"""The options of building a link."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import Any, Literal

from engine.options.items import Assignments, FileOrFrame, ItemOptions
from engine.options.kinds import (
    AnyTexts,
    Held,
    Option,
    Pairs,
    Real,
    Switch,
    Text,
    TextPairs,
    Texts,
    Whole,
)


class OneOf(Option[Held, Held]):
    """One of its `choices`, with their type."""


class Files(Option["FileOrFrame | Sequence[FileOrFrame]", tuple[FileOrFrame, ...]]):
    """Python may also give DataFrames."""

    repeats = True

    def held(self, given: Any) -> tuple[FileOrFrame, ...]:
        if isinstance(given, str):
            return (given,) * bool(given)
        is_one = isinstance(given, PathLike) or hasattr(given, "columns")
        return (given,) if is_one else tuple(given)


class ScoreRange(Option[str | Sequence[float] | None, str | tuple[float, float]]):
    """As it was typed, or its two ends."""

    def held(self, given: Any) -> str | tuple[float, float]:
        if isinstance(given, str):
            return given
        low, high = map(float, given)
        return low, high


class Numbers(Option[Sequence[float] | None, tuple[float, ...]]):
    """As many as its `metavar` names."""

    def held(self, given: Any) -> tuple[float, ...]:
        numbers = tuple(map(float, given))
        if len(numbers) not in (0, len(self.metavar.split(","))):
            raise ValueError(f"give {self.metavar}")
        return numbers


class GroupsByItem(Option[Mapping[str, AnyTexts] | Iterable[str], Mapping[str, tuple[str, ...]]]):
    """Each text is "ITEM" for every group, or "ITEM=GROUP,GROUP". Python may give a mapping."""

    repeats = True

    def held(self, given: Any) -> dict[str, tuple[str, ...]]:
        if not isinstance(given, Mapping):
            pairs = (text.partition("=") for text in _listed(given) if text.strip())
            given = {item.strip(): map(str.strip, groups.split(",")) for item, _, groups in pairs}
        return {item: tuple(filter(None, _listed(groups))) for item, groups in given.items()}


def _listed(given: Any) -> Iterable[str]:
    return map(str, [given] if isinstance(given, str | int | float) else given)


@dataclass(kw_only=True)
class RoleOptions:
    """Scales and metric."""

    target: Text = Text("", "SCALE", "default: the first scale with anchors")
    source: Text = Text("", "SCALE", "default: the other scale")
    source_column: Text = Text("", "A", "the source's totals or T-scores, in place of items")
    target_column: Text = Text("", "B", "the target's scores, in place of items")
    to: Text = Text(
        "", "METRIC", "the metric of the target's column, or of anchors that no bank holds"
    )
    instrument: Assignments = Assignments(
        (),
        "[SCALE=]ID",
        "the library's instrument or metric that the source, or another scale, is",
        "--from",
    )
    source_range: ScoreRange = ScoreRange(
        "", "LOW-HIGH", "the possible scores of a source column that is not in the library"
    )
    name: Text = Text("", "NAME", "the pack's name; default: that of the answers' file")
    scale_names: Pairs[TextPairs] = Pairs(
        (), "SCALE=NAME", "what coordinators will see a scale called", "--scale-name"
    )
    population: Text = Text("", "TEXT", "who the people were")
    higher_is: OneOf[Literal["better", "worse", "unknown"]] = OneOf(
        "unknown", "", "on a new metric", choices=("better", "worse", "unknown")
    )
    origin: Real[float] = Real(50.0, "X", "a new metric's score at theta 0")
    unit: Real[float] = Real(10.0, "X", "a new metric's points per logit")


@dataclass(kw_only=True)
class CalibrationOptions:
    """Calibration and tables."""

    model: OneOf[Literal["graded", "gpcm", "pcm"] | None] = OneOf(
        None, "", "for all free items; default: the item map's", choices=("graded", "gpcm", "pcm")
    )
    compare_models: Switch = Switch(False, "", "fit all three models and compare them")
    theta_min: Real[float] = Real(-4.0, "X", "of the tables; default -4")
    theta_max: Real[float] = Real(4.0, "X", "of the tables; default 4")
    theta_step: Real[float] = Real(0.05, "X", "of the tables; default 0.05")
    prior_mean: Real[float] = Real(0.0, "X", "of the tables; default 0")
    prior_sd: Real[float] = Real(1.0, "X", "of the tables; default 1")


@dataclass(kw_only=True)
class MethodOptions:
    """Single methods.

    Each method lists those that it takes.
    """

    curve_weights: OneOf[Literal["uniform", "normal"]] = OneOf(
        "uniform", "", "the curves' weights along theta", choices=("uniform", "normal")
    )
    symmetric: Switch = Switch(False, "", "match the curves on both scales")
    presmooth: Whole[int] = Whole(0, "DEGREE", "log-linear smoothing")
    postsmooth: Real[float] = Real(0.0, "S", "smoothing by a cubic spline")
    direct: Switch = Switch(False, "", "match the target's pattern scores")
    average_groups: Switch = Switch(False, "", "average the groups' lines")
    reference_group: Text = Text("", "GROUP", "the group at theta 0")
    own_parameters: GroupsByItem = GroupsByItem(
        {}, "ITEM[=GROUP,...]", "an item that differs in the groups named, or else in all"
    )


@dataclass(kw_only=True)
class EvidenceOptions:
    """Evidence."""

    dif: Switch = Switch(False, "", "test every item for DIF between the groups")
    folds: Whole[int] = Whole(5, "N", "of cross-validation; 0 for none")
    bootstrap: Whole[int] = Whole(1000, "N", "samples for equating errors")
    seed: Whole[int] = Whole(1, "N", "for folds, bootstrap and resampling")


@dataclass(kw_only=True)
class LinkOptions(RoleOptions, CalibrationOptions, MethodOptions, EvidenceOptions, ItemOptions):
    """The link.

    An empty choice is worked out from the data, and the report says how.
    """

    method: Text = Text("", "M", "such as fixed, equipercentile or projection")
    bank: Texts[tuple[str, ...]] = Texts((), "ID", "anchors from the library")
    anchors: Files = Files((), "FILE", "established item parameters: item_id, a, b1, ...")
    output: Text = Text("", "DIR", "the folder to write")


@dataclass(kw_only=True)
class LinkKeywords(LinkOptions):
    """Python can also give the grid in two pieces."""

    theta: Numbers = Numbers((), "MIN,MAX,STEP", "theta_min, theta_max and theta_step at once")
    prior: Numbers = Numbers((), "MEAN,SD", "prior_mean and prior_sd at once")

    def __post_init__(self) -> None:
        if self.theta:
            self.theta_min, self.theta_max, self.theta_step = self.theta
        if self.prior:
            self.prior_mean, self.prior_sd = self.prior
