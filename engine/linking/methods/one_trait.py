"""What the methods share that put the items of both instruments on one dimension."""

from abc import abstractmethod
from collections.abc import Iterator

from engine.irt.calibration import Calibration
from engine.irt.item_set import FitModel, FittedItem
from engine.irt.parameters import Grid, ItemParameters
from engine.linking.arithmetic.tables import Items, Scored
from engine.linking.design.fitter import Fitter
from engine.linking.methods.method import Method, Model, ScoringItems, Variant


class OneTraitMethod(Method):
    model = Model.ONE_TRAIT

    @abstractmethod
    def calibration(self, fitter: Fitter, model: FitModel | None = None) -> Calibration:
        """The fit behind the link, with another `model` for the free items if asked."""

    def fitted(self, fitter: Fitter) -> Iterator[tuple[str, FittedItem]]:
        return (("", item) for item in self.calibration(fitter).shared)

    def items(self, fitter: Fitter, scale: str) -> Items:
        """One scale's parameters on the target's metric."""

        def by_id() -> dict[str, ItemParameters]:
            shared = (item.parameters for group, item in self.fitted(fitter) if not group)
            return fitter.target_anchors | {item.id: item for item in shared}

        known = fitter.once((OneTraitMethod, self), by_id)
        return tuple(known[item] for item in fitter.responses.of_scale(scale).item_ids)

    def target_items(self, fitter: Fitter) -> Items:
        return self.items(fitter, fitter.design.target)

    def scoring_items(self, fitter: Fitter, scale: str) -> ScoringItems:
        return ScoringItems(self.items(fitter, scale), fitter.design.settings.grid)

    def table(self, fitter: Fitter, variant: Variant, grid: Grid) -> Scored:
        source = fitter.design.source
        return fitter.level_scores(source, self.items(fitter, source), grid)
