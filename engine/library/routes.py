"""A route: a source, at most one link, and the target, with the figures that serve it."""

import math
from dataclasses import dataclass
from typing import Literal

from msgspec.structs import replace

from engine.irt.parameters import ItemParameters
from engine.library import messages
from engine.library.availability import has_figures, obstacle
from engine.library.catalogue import way_by_other_scoring
from engine.library.figures import Bank, Link, ScoreTable
from engine.library.instruments import AdaptiveTest, Instrument, Metric
from engine.library.library import Library
from engine.library.provenance import LEVEL_WORDS, Caution, Level, Provenance, weakest_level
from engine.problems import Refusal

Method = Literal["pattern", "table"]


@dataclass(frozen=True)
class Route:
    instrument: Instrument | None  # None when the source is a score on `source_metric`
    source_metric: Metric
    target_metric: Metric
    link: Link | None = None
    table: ScoreTable | None = None  # the instrument's own
    bank: Bank | None = None  # for pattern scoring: the link's, or else the instrument's own
    parameters: tuple[ItemParameters, ...] = ()  # from `bank`, in the instrument's order
    metric_tables: tuple[ScoreTable, ...] = ()  # of every form on `source_metric`
    link_back: Link | None = None  # the same variant, from the target to the link's source
    metric_links: tuple[Link, ...] = ()  # all that start at the source

    @property
    def source(self) -> Instrument | Metric:
        return self.instrument or self.source_metric

    @property
    def label(self) -> str:
        """The direction in words: "Pediatric Fatigue → Adult Fatigue"."""
        source = self.instrument.name if self.instrument else self.source_metric.label
        if self.link and not self.links_raw_score:
            return f"{source} → {self.target_metric.label}"
        if self.link or (self.instrument and self.instrument.metric):
            return f"{source} → {self.target_metric.name}"
        return f"{source}: its own score"

    @property
    def scored_instrument(self) -> Instrument:
        """The instrument, for steps that exist only where the source is one."""
        if self.instrument is None:
            raise ValueError(f"{self.source_metric.id} is a metric and has no items")
        return self.instrument

    @property
    def is_adaptive(self) -> bool:
        return isinstance(self.instrument, AdaptiveTest)

    @property
    def methods(self) -> tuple[Method, ...]:
        """The ways to score item answers, the default first. None for a conventional score."""
        has_table = self.table or (self.link and self.link.rows and not self.is_adaptive)
        pattern: tuple[Method, ...] = ("pattern",) if self.parameters else ()
        return (*pattern, "table") if has_table else pattern

    @property
    def input_range(self) -> tuple[float, float]:
        """The possible raw scores of the instrument, or scores on the source metric."""
        bounds = self.instrument.raw_range if self.instrument else self.source_metric.bounds
        return bounds or (-math.inf, math.inf)

    @property
    def whole_inputs(self) -> bool:
        """Whether only whole raw scores exist. Other scores are interpolated between rows."""
        return bool(self.instrument and self.instrument.rule.kind == "sum")

    @property
    def links_raw_score(self) -> bool:
        """Whether the link starts at the instrument's raw score, not at a score on a metric."""
        return bool(self.link and self.instrument and self.link.source == self.instrument.id)

    @property
    def cautions(self) -> tuple[Caution, ...]:
        """What concerns every row."""
        holders = (self.link, self.instrument, self.target_metric)
        return tuple(dict.fromkeys(c for holder in holders if holder for c in holder.cautions))

    def sources(self, *, pattern: bool = False) -> tuple[tuple[str, Provenance], ...]:
        """What the figures come from, each with its role: ("Score table", ...)."""
        found = []
        if pattern and self.bank:
            found.append(("Item parameters", self._bank_provenance(self.bank)))
        elif self.table:
            found.append(("Score table", self.table.provenance))
        elif self.instrument and not self.link:
            found.append(("Scoring rule", self.instrument.provenance))
        if self.link and not (pattern and self.link.bank):
            found.append(("Link", self.link.provenance))
        return tuple(found)

    @property
    def level(self) -> Level:
        """That of the weakest figure in the route's crosswalk."""
        return weakest_level(provenance for _, provenance in self.sources())

    @property
    def status(self) -> str:
        """The level in words, with what to do about it."""
        needs_check = any(provenance.needs_check for _, provenance in self.sources())
        return LEVEL_WORDS[self.level] + ": compare with your manual" * needs_check

    def _bank_provenance(self, bank: Bank) -> Provenance:
        """A bank is confirmed only for the forms whose published table it reproduces."""
        if (self.table or self.is_adaptive) and not (self.link and self.link.bank):
            confirmed = self.table and "reproduced" in self.table.provenance.verification
            if "reproduces-tables" in bank.provenance.verification and not confirmed:
                return replace(bank.provenance, verification=("single-source",))
        return bank.provenance


def routes_from(library: Library, source: Instrument | Metric) -> tuple[Route, ...]:
    """Every direction and variant that `source` offers; an instrument's own score comes first."""
    if obstacle(library, source):
        return tuple(_route(library, source, link) for link in _raw_links(library, source))
    own = [None] if isinstance(source, Instrument) else []
    return tuple(_route(library, source, link) for link in (*own, *library.links_from(source)))


def find_route(library: Library, source: str, target: str = "", variant: str = "") -> Route:
    start = library.find(source)
    own_metric = library.metric_of(start)
    end = library.metric_of(library.find(target)) if target else own_metric
    problem = obstacle(library, start)
    usable = _raw_links(library, start) if problem else library.links_from(start)
    links = [link for link in usable if link.target == end.id]
    if problem and not links:
        raise Refusal(problem)
    if end != own_metric and not links:
        offered = dict.fromkeys(link.target for link in library.links_from(start))
        choice = ", ".join(f"{library.metrics[each].name} ({each})" for each in offered)
        if choice:
            problem = messages.NO_LINK(source=start.name, target=end.name, offered=choice)
        else:
            problem = messages.NO_LINKS_YET(source=start.name, target=end.name)
        raise Refusal(problem.between(after=way_by_other_scoring(library, start, end)))
    chosen = [link for link in links if variant in ("", link.variant)]
    if variant and not links:
        raise messages.VARIANT_WITHOUT_LINK.refusal(variant=variant)
    if variant and not chosen:
        variants = ", ".join(link.variant for link in links)
        raise messages.NO_VARIANT.refusal(variant=variant, offered=variants)
    return _route(library, start, chosen[0] if chosen else None)


def reverse_route(library: Library, route: Route) -> Route | None:
    """The separate link that runs the other way, where there is one."""
    if route.link is None:
        return None
    back = [
        each
        for each in routes_from(library, library.find(route.target_metric.id))
        if each.link and each.target_metric == route.source_metric
    ]
    same = [each for each in back if each.link and each.link.variant == route.link.variant]
    return next(iter(same or back), None)


def _raw_links(library: Library, source: Instrument | Metric) -> tuple[Link, ...]:
    """Links that start at the raw score, and so need no score table."""
    return tuple(link for link in library.links_from(source) if link.source == source.id)


def _route(library: Library, source: Instrument | Metric, link: Link | None) -> Route:
    source_metric = library.metric_of(source)
    target_metric = library.metrics[link.target] if link else source_metric
    tables = library.tables_on(source_metric.id)
    back = library.link_back(link) if link else None
    links = library.links_from(source)
    if isinstance(source, Metric):
        return Route(None, source_metric, target_metric, link, None, None, (), tables, back, links)
    bank_id = link.bank if link and link.source == source.id else source.bank
    parameters = library.parameters(source, bank_id)
    bank = library.banks[bank_id] if parameters else None
    table = library.tables.get(source.id)
    has_total = source.metric and not isinstance(source, AdaptiveTest)
    if table is None and has_total and has_figures(library, source):
        from engine.library.computed import computed_table

        table = computed_table(library, source)
    ends = (source_metric, target_metric)
    return Route(source, *ends, link, table, bank, parameters, tables, back, links)
