"""Checksums of the figures behind a measure's results, which a recipe keeps to notice a change.

Each measure has two. The first covers the scores alone, and is the one that readers of version 1
recipes compare. The second covers everything that changes a score, an SE or a warning; it stands
under a key of its own, which those readers pass over.
"""

import hashlib
from collections.abc import Mapping

import msgspec

from engine.library.routes import Method, Route
from engine.records import digest


def route_fingerprints(name: str, route: Route, method: Method | None) -> dict[str, str]:
    """The entries of `Recipe.fingerprints` for the measure called `name`."""
    return {name: _of_scores(route, method), f"{name} (all figures)": _of_all(route, method)}


def figures_changed(
    stored: Mapping[str, str], name: str, route: Route, method: Method | None
) -> bool:
    """Whether a fingerprint that the recipe holds for this measure differs now."""
    present = route_fingerprints(name, route, method)
    return any(stored.get(key, value) != value for key, value in present.items())


def _of_scores(route: Route, method: Method | None) -> str:
    # Stored recipes hold these bytes' checksum, so they must never change.
    figures = list[object]()
    if route.instrument:
        figures.append([item.points for item in route.instrument.items])
    if method == "pattern" and route.bank:
        figures += [route.parameters, route.bank.grid]
    elif route.table:
        figures += [[round(score, 4) for score in route.table.rows.score]]
    if route.link:
        figures += [route.link.line, route.link.rows]
    return hashlib.sha256(msgspec.json.encode(figures)).hexdigest()[:16]


def _of_all(route: Route, method: Method | None) -> str:
    metrics = (route.source_metric, route.target_metric)
    figures: dict[str, object] = {"metrics": [(m.origin, m.unit, m.bounds) for m in metrics]}
    if instrument := route.instrument:
        figures["scoring"] = instrument.scoring
        figures["page order"] = [item.descending for item in instrument.items]
    if method == "pattern" and route.bank:
        figures["bank"] = (route.parameters, route.bank.grid, route.bank.merged)
    elif route.table:
        figures["table"] = route.table.rows
    if link := route.link:
        figures["link"] = (link.line, link.rows, link.bank_reversed, link.keeps_spread)
        figures["ranges"] = (link.source_range, link.target_range, link.ages)
    return digest(figures)
