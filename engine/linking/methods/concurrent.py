"""All scales in one calibration, each data set with its own distribution (Oude Voshaar 2019)."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import TYPE_CHECKING

from engine.linking.methods.method import Variant
from engine.linking.methods.one_trait import OneTraitMethod

if TYPE_CHECKING:
    from engine.irt.calibration import Calibration
    from engine.irt.item_set import FitModel, FittedItem
    from engine.linking.arithmetic.tables import Items
    from engine.linking.design.design import Design
    from engine.linking.design.fitter import Linker


class Concurrent(OneTraitMethod):
    id = "concurrent"
    title = "Concurrent calibration"
    explanation = (
        "Calibrates every scale at once on a common metric. Each group is a data set with its own "
        "mean and variance."
    )
    options = ("reference_group", "own_parameters")
    preference = 1
    every_scale = links_apart = True

    def rivals(self, design: Design) -> list[Variant]:
        """As another method's rival, it would repeat the calibration with fixed anchors."""
        return [Variant(self, pattern=True), Variant(self)] * (design.method is self)

    def calibration(self, linker: Linker, model: FitModel | None = None) -> Calibration:
        responses, anchors = linker.responses, linker.design.common_anchors
        return linker.calibration(self.title, responses, anchors, model, by_group=True)

    def fitted(self, linker: Linker) -> Iterator[tuple[str, FittedItem]]:
        yield from super().fitted(linker)
        names = linker.responses.group_names
        yield from ((names[g], item) for (_, g), item in self.calibration(linker).own.items())

    def group_items(self, linker: Linker) -> Iterator[tuple[str, str, Items]]:
        fit, responses = self.calibration(linker), linker.responses
        for scale, (group, name) in product(responses.scales, enumerate(responses.group_names)):
            columns = responses.columns_of(scale)
            if any((column, group) in fit.own for column in columns):
                yield scale, name, tuple(fit.item(column, group).parameters for column in columns)
