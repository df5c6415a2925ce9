"""A free calibration, carried onto the anchors' scale by two constants (Choi et al. 2012)."""

from abc import abstractmethod
from collections.abc import Iterator

from engine.irt.calibration import Calibration
from engine.irt.item_set import FitModel, FittedItem
from engine.linking.arithmetic.constants import (
    Constants,
    Curves,
    by_curves,
    by_means,
    by_spreads,
    category_curves,
    characteristic_curve,
)
from engine.linking.arithmetic.tables import Items
from engine.linking.design.design import Design
from engine.linking.design.fitter import Fitter
from engine.linking.methods.details import NamedConstants
from engine.linking.methods.method import Variant
from engine.linking.methods.one_trait import OneTraitMethod
from engine.linking.settings import LinkSettings
from engine.options.linking import MethodOptions
from engine.progress import Progress

_MATCHING = "Calibrates all items freely, then moves them onto the anchors' scale by matching "


class _ByConstants(OneTraitMethod):
    needs_anchors = True

    @abstractmethod
    def solve(self, free: Items, anchors: Items, settings: LinkSettings) -> Constants:
        """From the `free` estimates of the anchor items to their established parameters."""

    def rivals(self, design: Design) -> list[Variant]:
        return [Variant(self)] * design.is_anchored(design.target)

    def calibration(self, fitter: Fitter, model: FitModel | None = None) -> Calibration:
        return fitter.calibration("Free calibration", fitter.pair, {}, model)

    def constants(self, fitter: Fitter) -> Constants:
        anchors = fitter.target_anchors
        free = tuple(item for item in self.calibration(fitter).items if item.id in anchors)
        known = tuple(anchors[item.id] for item in free)
        return fitter.once(self, lambda: self.solve(free, known, fitter.design.settings))

    def fitted(self, fitter: Fitter) -> Iterator[tuple[str, FittedItem]]:
        constants = self.constants(fitter)
        for item in self.calibration(fitter).shared:
            if item.parameters.id not in fitter.target_anchors:
                slope_se, *others = item.standard_errors
                errors = (slope_se / constants.slope, *(se * constants.slope for se in others))
                (moved,) = constants.applied([item.parameters])
                yield "", FittedItem(moved, errors, item.positions)

    def details(self, fitter: Fitter, progress: Progress) -> Iterator[object]:
        yield NamedConstants(self.id, self.title, self.constants(fitter))


class _ByCurves(_ByConstants):
    options = (MethodOptions.curve_weights, MethodOptions.symmetric)
    curves: Curves

    def solve(self, free: Items, anchors: Items, settings: LinkSettings) -> Constants:
        weights, symmetric = settings.curve_weights, settings.symmetric
        return by_curves(self.curves, free, anchors, weights=weights, symmetric=symmetric)


class StockingLord(_ByCurves):
    id, title = "stocking-lord", "Stocking-Lord"
    explanation = _MATCHING + "the test characteristic curve."
    curves = staticmethod(characteristic_curve)


class Haebara(_ByCurves):
    id, title = "haebara", "Haebara"
    explanation = _MATCHING + "each category's curve."
    curves = staticmethod(category_curves)


class MeanMean(_ByConstants):
    id, title = "mean-mean", "Mean/mean"
    explanation = _MATCHING + "the mean slope and the mean threshold."

    def solve(self, free: Items, anchors: Items, settings: LinkSettings) -> Constants:
        return by_means(free, anchors)


class MeanSigma(_ByConstants):
    id, title = "mean-sigma", "Mean/sigma"
    explanation = _MATCHING + "the thresholds' mean and SD."

    def solve(self, free: Items, anchors: Items, settings: LinkSettings) -> Constants:
        return by_spreads(free, anchors)
