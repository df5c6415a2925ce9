"""What a linking method is: the facts and steps by which everything else knows it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

from engine.answers.responses import Responses
from engine.arrays import Floats
from engine.irt.item_set import FittedItem
from engine.irt.parameters import Grid
from engine.library.provenance import Caution
from engine.linking.arithmetic.equipercentile import UNSMOOTHED, Smoothing
from engine.linking.arithmetic.projection import Regression
from engine.linking.arithmetic.tables import Items, Scored, by_pattern
from engine.linking.design.design import Design
from engine.linking.design.fitter import Fitter
from engine.linking.settings import LinkSettings
from engine.options.kinds import AnyOption
from engine.options.linking import MethodOptions
from engine.progress import Progress


class Model(Enum):
    """What a method takes the two instruments to measure."""

    ONE_TRAIT = auto()
    TWO_TRAITS = auto()
    NONE = auto()  # it relates the observed scores


@dataclass(frozen=True)
class Variant:
    """A method as it would be used."""

    method: "Method"
    pattern: bool = False
    smoothing: Smoothing = UNSMOOTHED
    direct: bool = False

    def __str__(self) -> str:
        return self.method.describe(self)


@dataclass(frozen=True)
class ScoringItems:
    """A scale's parameters on the link's metric, by which its answer patterns are scored."""

    items: Items
    grid: Grid
    projected: bool = False  # they measure another trait, and were moved there by regression


class Method(ABC):
    id: str
    title: str
    explanation: str
    model: Model
    options: tuple[AnyOption, ...] = ()  # those of `MethodOptions` that are meant for it
    cautions: tuple[Caution, ...] = ()  # for every score that it converts
    preference = math.inf  # among equally good methods, the lowest is recommended
    needs_anchors = False
    every_scale = False  # it links all scales, and takes the groups for data sets
    links_apart = False  # anchors on both sides can stand in for people who answered both
    links_metrics = False  # it gives a line each way, whose SE holds the linking error
    is_line = False  # its table is a straight line, whose `Regression` is among its details
    keeps_spread = False

    def describe(self, variant: Variant) -> str:
        return f"{self.title}, pattern scoring" if variant.pattern else self.title

    def chosen(self, settings: LinkSettings) -> Variant:
        return Variant(self, False, settings.smoothing, settings.direct)

    def rivals(self, design: Design) -> list[Variant]:
        """The ways in which it is tried beside any link."""
        return [Variant(self)]

    def suits(self, design: Design) -> bool:
        """Whether it may be recommended, if the evidence is for it."""
        return math.isfinite(self.preference)

    @abstractmethod
    def table(self, fitter: Fitter, variant: Variant, grid: Grid) -> Scored:
        """Each level of the source's raw score, on the target's metric."""

    def final_table(self, fitter: Fitter, progress: Progress) -> Scored:
        """The table of the chosen method, which may take longer than a rival's."""
        settings = fitter.design.settings
        return self.table(fitter, self.chosen(settings), settings.grid)

    def scoring_items(self, fitter: Fitter, scale: str) -> ScoringItems | None:
        """None where only the table converts the scale."""
        return None

    def patterns(self, fitter: Fitter, source: Responses) -> Scored:
        """Linked scores for the answers to the source, with their measurement error alone."""
        found = self.scoring_items(fitter, fitter.design.source)
        assert found
        return by_pattern(source, found.items, found.grid, fitter.design.metric)

    def target_items(self, fitter: Fitter) -> Items:
        """The target's parameters, where anchors do not give them all."""
        return fitter.target_fit().items

    def fitted(self, fitter: Fitter) -> Iterator[tuple[str, FittedItem]]:
        """The parameters that it estimated, each with its group or "" for all."""
        if len(fitter.target_anchors) < len(fitter.target_items):
            yield from (("", item) for item in fitter.target_fit().shared)

    def group_items(self, fitter: Fitter) -> Iterator[tuple[str, str, Items]]:
        """(scale, group, parameters) wherever a group has parameters of its own."""
        return iter(())

    def details(self, fitter: Fitter, progress: Progress) -> Iterator[object]:
        """Results of its own, of the types in `engine.linking.methods.details`."""
        return iter(())


class ScoreMethod(Method):
    """A method that needs only each person's two scores."""

    model = Model.NONE

    def chosen_for_scores(self, settings: LinkSettings) -> Variant:
        """With no items, the target's score can only be matched directly."""
        return Variant(self, False, settings.smoothing, MethodOptions.direct in self.options)

    def score_rivals(self) -> list[Variant]:
        return [Variant(self)]

    @abstractmethod
    def link_scores(self, source: Floats, target: Floats, at: Floats, variant: Variant) -> Scored:
        """From both scores of each person, the linked score `at` each row of the table."""

    def final_scores(
        self, source: Floats, target: Floats, at: Floats, settings: LinkSettings, progress: Progress
    ) -> Scored:
        """The same for the chosen method, which may take longer than a rival's."""
        return self.link_scores(source, target, at, self.chosen_for_scores(settings))

    def line(self, source: Floats, target: Floats) -> Regression | None:
        """The link's coefficients, if it is a straight line."""
        return None
