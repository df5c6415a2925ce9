"""What the methods share that put the items of both instruments on one dimension."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING

from engine.linking.methods.method import Method, Model, ScoringItems, Variant

if TYPE_CHECKING:
    from engine.irt.calibration import Calibration
    from engine.irt.item_set import FitModel, FittedItem
    from engine.irt.parameters import Grid, ItemParameters
    from engine.linking.arithmetic.tables import Items, Scored
    from engine.linking.design.fitter import Linker


class OneTraitMethod(Method):
    model = Model.ONE_TRAIT

    @abstractmethod
    def calibration(self, linker: Linker, model: FitModel | None = None) -> Calibration:
        """The fit behind the link, with another `model` for the free items if asked."""

    def fitted(self, linker: Linker) -> Iterator[tuple[str, FittedItem]]:
        return (("", item) for item in self.calibration(linker).shared)

    def items(self, linker: Linker, scale: str) -> Items:
        """One scale's parameters on the target's metric."""

        def by_id() -> dict[str, ItemParameters]:
            shared = (item.parameters for group, item in self.fitted(linker) if not group)
            return linker.target_anchors | {item.id: item for item in shared}

        known = linker.once((OneTraitMethod, self), by_id)
        return tuple(known[item] for item in linker.responses.of_scale(scale).item_ids)

    def target_items(self, linker: Linker) -> Items:
        return self.items(linker, linker.design.target)

    def scoring_items(self, linker: Linker, scale: str) -> ScoringItems:
        return ScoringItems(self.items(linker, scale), linker.design.settings.grid)

    def table(self, linker: Linker, variant: Variant, grid: Grid) -> Scored:
        source = linker.design.source
        return linker.level_scores(source, self.items(linker, source), grid)
