"""Calibration with the anchors held at their established parameters (Choi et al. 2012)."""

from collections.abc import Iterator

from engine.irt.calibration import Calibration
from engine.irt.item_set import FitModel, FittedItem
from engine.linking.design.design import Design
from engine.linking.design.fitter import Fitter
from engine.linking.methods.method import Variant
from engine.linking.methods.one_trait import OneTraitMethod


class FixedAnchors(OneTraitMethod):
    id = "fixed"
    title = "Fixed-anchor calibration"
    explanation = (
        "Keeps the anchors as they are and calibrates the source beside them. The usual choice "
        "when both instruments measure the same thing."
    )
    preference = 0
    needs_anchors = links_apart = True

    def rivals(self, design: Design) -> list[Variant]:
        return [Variant(self, pattern=True), Variant(self)]

    def suits(self, design: Design) -> bool:
        return design.is_anchored(design.target) and not design.every_scale

    def calibration(self, fitter: Fitter, model: FitModel | None = None) -> Calibration:
        design = fitter.design
        if design.is_apart:
            # Other people, so another distribution: the source's own anchors carry the metric.
            source = fitter.responses.of_scale(design.source)
            return fitter.calibration(self.title, source, design.common_anchors, model)
        fixed = fitter.target_anchors or {item.id: item for item in fitter.target_items}
        return fitter.calibration(self.title, fitter.pair, fixed, model)

    def fitted(self, fitter: Fitter) -> Iterator[tuple[str, FittedItem]]:
        yield from super().fitted(fitter)
        design = fitter.design
        if design.is_apart and not design.is_fully_anchored(design.target):
            yield from (("", item) for item in fitter.target_fit().shared)
