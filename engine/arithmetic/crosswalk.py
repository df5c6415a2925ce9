"""Crosswalks: every source score beside its converted score."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arithmetic import messages
from engine.arithmetic.calculation import from_raw, from_scores
from engine.arithmetic.notes import Notes
from engine.arithmetic.scores import Scores
from engine.arrays import Floats
from engine.library.instruments import Instrument, Metric
from engine.library.library import Library
from engine.library.routes import Route, find_route, routes_from
from engine.reading.table import Column

_NUMBER_COLUMNS = ("source_score", "source_se", "score", "se", "ci_low", "ci_high")


@dataclass(frozen=True, eq=False)
class Crosswalk:
    """`scores.note` has what concerns single rows; `route.cautions` concern them all."""

    route: Route
    scores: Scores
    notes: Notes  # the remarks that `scores.note` is made of

    @property
    def inputs(self) -> Floats:
        """What is looked up: the raw score of an instrument, or the score on a metric."""
        return self.scores.raw_score if self.route.instrument else self.scores.source_score

    def output_columns(self, *, cite: bool = False) -> dict[str, Column | Floats]:
        """The table by header. `cite` adds cautions and sources to every row's note."""
        names = ("raw_score", *_NUMBER_COLUMNS) if self.route.instrument else _NUMBER_COLUMNS
        general = [caution.text for caution in self.route.cautions]
        general += dict.fromkeys(provenance.line for _, provenance in self.route.sources())
        note = self.scores.note
        if cite:
            note = Column(
                "note", [" ".join([t, *general]).strip() for t in note.texts], note.indices
            )
        return {name: getattr(self.scores, name) for name in names} | {"note": note}


def build_crosswalk(route: Route) -> Crosswalk:
    if not has_crosswalk(route):
        raise messages.NO_CROSSWALK.refusal(name=route.source.name)
    inputs = _inputs(route)
    notes = Notes(len(inputs))
    return Crosswalk(route, _convert(route, inputs, np.full(len(inputs), np.nan), notes), notes)


def has_crosswalk(route: Route) -> bool:
    return bool(route.link or route.table) and not route.is_adaptive


def crosswalk_route(library: Library, source: str, target: str = "", variant: str = "") -> Route:
    """As `find_route`; but no target is needed where the source has one usual or only target."""
    if not target:
        own = find_route(library, source)
        targets = {link.target for link in library.links_from(own.source)}
        if own.instrument and own.instrument.crosswalk_target in targets:
            target = own.instrument.crosswalk_target
        elif not own.table and len(targets) == 1:
            target = targets.pop()
    return find_route(library, source, target, variant)


def convert_one(route: Route, value: float, se: float | None = None) -> Scores:
    """One raw score (of an instrument) or one score (on a metric), as a single row."""
    low, high = route.input_range
    if not low <= value <= high or (route.whole_inputs and value % 1):
        kind = "a whole number" if route.whole_inputs else "a number"
        raise messages.LOOK_UP_OUT_OF_RANGE.refusal(kind=kind, low=low, high=high)
    if se is not None and not 0 <= se < math.inf:
        raise messages.LOOK_UP_SE_INVALID.refusal()
    errors = np.array([math.nan if se is None else se])
    return _convert(route, np.array([float(value)]), errors, Notes(1))


def routes_beside(library: Library, route: Route) -> tuple[Route, ...]:
    """Each other instrument's default route onto the same metric, for a table side by side."""
    return tuple(
        other
        for instrument in library.instruments.values()
        for other in default_routes(library, instrument)
        if other.target_metric == route.target_metric and other.source != route.source
    )


def crosses_ages(route: Route) -> bool:
    """Whether the route links a pediatric scale with an adult one, in either direction."""
    ends = {route.source_metric.population, route.target_metric.population}
    return ends == {"pediatric", "adult"}


def default_routes(library: Library, source: Instrument | Metric) -> tuple[Route, ...]:
    """A source's crosswalks: one for each target, by the recommended version of its link."""
    routes: dict[str, Route] = {}
    for route in filter(has_crosswalk, routes_from(library, source)):
        routes.setdefault(route.target_metric.id, route)
    return tuple(routes.values())


def binder_routes(
    library: Library, sources: Sequence[str] = (), target: str = "", variant: str = ""
) -> tuple[Route, ...]:
    """Every crosswalk of `sources`, or those onto `target`; by default all pediatric-adult ones."""
    if sources:
        routes = [
            route
            for source in sources
            for route in (not (target or variant) and default_routes(library, library.find(source)))
            or [crosswalk_route(library, source, target, variant)]
        ]
        return tuple({(each.source.id, each.target_metric.id): each for each in routes}.values())
    onto = library.metric_of(library.find(target)) if target else None
    everything: list[Instrument | Metric] = [*library.instruments.values()]
    everything += [each for each in library.metrics.values() if each.id not in library.instruments]
    routes = [
        find_route(library, route.source.id, route.target_metric.id, variant)
        for source in everything
        for route in default_routes(library, source)
        if crosses_ages(route) and onto in (None, route.target_metric)
    ]
    routes.sort(key=lambda each: (each.target_metric.population, each.source_metric.name))
    return tuple(routes)


def _convert(route: Route, values: Floats, se: Floats, notes: Notes) -> Scores:
    if route.instrument:
        outcome = from_raw(route, values, notes, in_crosswalk=True)
    else:
        outcome = from_scores(route, values, se, notes)
    return outcome.scores(notes, np.ones(len(values), dtype=bool))


def _inputs(route: Route) -> Floats:
    if route.table:
        return np.array(route.table.rows.raw, dtype=float)
    if route.link and route.link.rows:
        return np.array(route.link.rows.raw, dtype=float)
    low, high = route.input_range
    if instrument := route.instrument:
        if route.whole_inputs:
            return np.arange(low, high + 1, dtype=float)
        parts = len(instrument.rule.groups) or len(instrument.items)
        return np.linspace(low, high, parts * (instrument.items[0].category_count - 1) + 1)
    metric = route.source_metric
    shown = [metric.origin - 3 * metric.unit, metric.origin + 3 * metric.unit]
    shown += route.link.source_range or () if route.link else ()
    step = 10.0 ** math.floor(math.log10(metric.unit / 10) + 1e-9)
    first, last = max(min(shown), low), min(max(shown), high)
    return step * np.arange(math.floor(first / step), math.ceil(last / step) + 1, dtype=float)
