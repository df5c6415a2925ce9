"""What the library can convert, as plain values for listing."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeVar

from engine.library.availability import obstacle
from engine.library.instruments import AdaptiveTest, Instrument, Metric
from engine.library.library import Library
from engine.library.routes import routes_from
from engine.library.search import search

L = TypeVar("L", bound="Listing | QuestionnaireListing")


@dataclass(frozen=True)
class ListedDirection:
    to: str
    label: str
    variants: tuple[str, ...]  # the default first; empty for an instrument's own score


@dataclass(frozen=True)
class Listing:
    id: str
    name: str
    higher_is: str
    directions: tuple[ListedDirection, ...]


@dataclass(frozen=True)
class InstrumentListing(Listing):
    version: str
    metric: str
    items: tuple[str, ...]  # empty where the IDs are not known
    item_count: int
    raw_range: tuple[float, float] | None
    methods: tuple[str, ...]
    available: bool
    status: str  # how well it is verified, or what to obtain
    citation: str


@dataclass(frozen=True)
class QuestionnaireListing:
    id: str
    name: str
    version: str
    scales: tuple[str, ...]  # instrument IDs
    summaries: tuple[str, ...]  # metric IDs
    item_count: int


@dataclass(frozen=True)
class LibraryListing:
    instruments: list[InstrumentListing]
    metrics: list[Listing]
    questionnaires: list[QuestionnaireListing]


@dataclass(frozen=True)
class Found:
    id: str
    target: str  # the metric that it converts to, where the search names that too


@dataclass(frozen=True)
class FoundListing(LibraryListing):
    """What a search found. Each part has the best first, and `found` ranks all three together."""

    found: list[Found]


def list_found(library: Library, words: str) -> FoundListing:
    hits = [Found(hit.id, hit.target) for hit in search(library, words)]

    def ranked(listings: Iterable[L]) -> list[L]:
        by_id = {each.id: each for each in listings}
        return [by_id[hit.id] for hit in hits if hit.id in by_id]

    return FoundListing(
        ranked(list_instruments(library)),
        ranked(list_metrics(library)),
        ranked(list_questionnaires(library)),
        hits,
    )


def list_questionnaires(library: Library) -> list[QuestionnaireListing]:
    return [
        QuestionnaireListing(
            each.id,
            each.name,
            each.version,
            each.scales,
            tuple(summary.metric for summary in each.summaries),
            len(library.page(each)),
        )
        for each in library.questionnaires.values()
    ]


def list_instruments(library: Library) -> list[InstrumentListing]:
    return [_instrument(library, each) for each in library.forms_and_tests.values()]


def list_metrics(library: Library) -> list[Listing]:
    return [
        Listing(each.id, each.name, each.higher_is, _directions(library, each))
        for each in library.metrics.values()
        if each.id not in library.instruments
    ]


def _instrument(library: Library, instrument: Instrument) -> InstrumentListing:
    routes, problem = routes_from(library, instrument), obstacle(library, instrument)
    provenance = instrument.provenance
    if problem is None:
        provenance = routes[0].sources(pattern=routes[0].is_adaptive)[0][1]
    return InstrumentListing(
        instrument.id,
        instrument.name,
        instrument.higher_is,
        _directions(library, instrument),
        instrument.version,
        instrument.own_metric,
        tuple(item.id for item in instrument.items if instrument.item_ids_known and item.id_known),
        len(instrument.items),
        None if isinstance(instrument, AdaptiveTest) else instrument.raw_range,
        tuple(dict.fromkeys(method for route in routes for method in route.methods)),
        problem is None,
        problem.message if problem else provenance.status,
        provenance.citation,
    )


def _directions(library: Library, source: Instrument | Metric) -> tuple[ListedDirection, ...]:
    routes = routes_from(library, source)
    labels = {route.target_metric.id: route.label for route in routes}
    links = [route.link for route in routes if route.link]
    return tuple(
        ListedDirection(
            target, label, tuple(link.variant for link in links if link.target == target)
        )
        for target, label in labels.items()
    )
