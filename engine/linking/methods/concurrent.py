"""All scales in one calibration, each data set with its own distribution (Oude Voshaar 2019)."""

from collections.abc import Iterator
from itertools import product

from engine.irt.calibration import Calibration
from engine.irt.item_set import FitModel, FittedItem
from engine.linking.arithmetic.tables import Items
from engine.linking.design.design import Design
from engine.linking.design.fitter import Fitter
from engine.linking.methods.method import Variant
from engine.linking.methods.one_trait import OneTraitMethod
from engine.options.linking import MethodOptions


class Concurrent(OneTraitMethod):
    id = "concurrent"
    title = "Concurrent calibration"
    explanation = (
        "Calibrates every scale at once on a common metric. Each group is a data set with its own "
        "mean and variance."
    )
    options = (MethodOptions.reference_group, MethodOptions.own_parameters)
    preference = 1
    every_scale = links_apart = True

    def rivals(self, design: Design) -> list[Variant]:
        """As another method's rival, it would repeat the calibration with fixed anchors."""
        return [Variant(self, pattern=True), Variant(self)] * (design.settings.method == self.id)

    def calibration(self, fitter: Fitter, model: FitModel | None = None) -> Calibration:
        responses, anchors = fitter.responses, fitter.design.common_anchors
        return fitter.calibration(self.title, responses, anchors, model, by_group=True)

    def fitted(self, fitter: Fitter) -> Iterator[tuple[str, FittedItem]]:
        yield from super().fitted(fitter)
        names = fitter.responses.group_names
        yield from ((names[g], item) for (_, g), item in self.calibration(fitter).own.items())

    def group_items(self, fitter: Fitter) -> Iterator[tuple[str, str, Items]]:
        fit, responses = self.calibration(fitter), fitter.responses
        for scale, (group, name) in product(responses.scales, enumerate(responses.group_names)):
            columns = responses.columns_of(scale)
            if any((column, group) in fit.own for column in columns):
                yield scale, name, tuple(fit.item(column, group).parameters for column in columns)
