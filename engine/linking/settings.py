"""A link's options, with what the arithmetic and the reports make of them."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from engine.irt.item_set import FitModel
from engine.irt.parameters import Grid
from engine.linking import messages
from engine.linking.arithmetic.equipercentile import Smoothing
from engine.options.linking import LinkOptions

MODEL_NAMES: dict[FitModel, str] = {
    "graded": "Graded response",
    "gpcm": "Generalized partial credit",
    "pcm": "Partial credit",
}
_RECORDED = (
    *("method", "name", "population", "target", "source", "scale_names", "instruments", "opposed"),
    *("metric", "higher_is", "origin", "unit", "model", "compare_models", "dif", "grid"),
    *("curve_weights", "symmetric", "smoothing", "direct", "average_groups", "reference_group"),
    *("own_parameters", "folds", "bootstrap", "seed"),
)
_NUMBER = r"\s*(-?\d+(?:\.\d+)?)\s*"


@dataclass(kw_only=True)
class LinkSettings(LinkOptions):
    opposed: tuple[str, ...] = ()  # scales that were reversed whole, to run with the target

    @property
    def metric(self) -> str:
        """The library's metric that the target's anchors or scores are on."""
        return self.to

    @property
    def instruments(self) -> dict[str, str]:
        """Scale -> the library's instrument that it is; the scale "" is the source."""
        return {scale: each for scale, each in self.instrument if each}

    @property
    def smoothing(self) -> Smoothing:
        return Smoothing(self.presmooth, self.postsmooth)

    @cached_property
    def grid(self) -> Grid:
        points = self.theta_min, self.theta_max, self.theta_step
        prior = self.prior_mean, self.prior_sd
        try:
            # A record leaves out only those defaults that it was not given.
            return Grid(*points) if prior == (0, 1) else Grid(*points, *prior)
        except ValueError as error:
            raise messages.GRID_IMPOSSIBLE.refusal(fault=error) from error

    @property
    def stated_range(self) -> tuple[float, float] | None:
        """The ends of the source's range, from "0-27" or "-3 to 3"."""
        given = self.source_range
        if not isinstance(given, str):
            return given
        if found := re.fullmatch(f"{_NUMBER}(?:-|–|to){_NUMBER}", given):
            return float(found[1]), float(found[2])
        if given.strip():
            raise messages.RANGE_UNREADABLE.refusal()
        return None

    @property
    def recorded(self) -> dict[str, object]:
        """As summary.json holds them."""
        values = {name: getattr(self, name) for name in _RECORDED}
        return values | {"scale_names": dict(self.scale_names)}

    def link_name(self, file_name: str) -> str:
        return self.name.strip() or Path(file_name).stem or "Site data"

    def given_name(self, scale: str) -> str:
        return dict(self.scale_names).get(scale, "")
