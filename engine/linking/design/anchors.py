"""Established item parameters: where they come from, and whether they suit the answers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace

from engine.answers.responses import Responses
from engine.diagnostics.scales.screening import fit_better_reversed
from engine.irt.parameters import ItemParameters
from engine.library.figures import Bank
from engine.library.instruments import item_key
from engine.library.library import Library, unknown_id
from engine.linking import messages
from engine.options.linking import LinkOptions
from engine.problems import Refusal
from engine.remedies import use

# Papers print parameters to two decimals.
_ROUNDING = 0.0051


@dataclass(frozen=True)
class Anchors:
    """Established item parameters that are all on one scale."""

    items: tuple[ItemParameters, ...]
    origin: str  # where they come from, in words
    metric: str = ""  # the library's metric that they are on, where that is known
    path: Path | None = None
    is_users: bool = False  # so their metric was found by their figures, if at all
    bank: str = ""  # where they are one of the library's


def file_anchors(items: tuple[ItemParameters, ...], path: Path | None, library: Library) -> Anchors:
    """A file, or a data frame, that repeats a bank's parameters is on that bank's metric."""
    name = f'"{path.name}"' if path else "a data frame"
    for bank in library.banks.values():
        held = {item_key(item.id): item for item in bank.items}
        # A site-built bank only copies its anchors, and cannot vouch for their metric.
        if "site-built" not in bank.provenance.verification and all(
            _is_copy(item, held.get(item_key(item.id))) for item in items
        ):
            return Anchors(
                items, f"{name} (equal to those of {bank.name})", bank.metric, path, True
            )
    return Anchors(items, name, "", path, True)


def _is_copy(item: ItemParameters, other: ItemParameters | None) -> bool:
    if other is None or (item.model, item.category_count) != (other.model, other.category_count):
        return False
    pairs = zip((item.slope, *item.thresholds), (other.slope, *other.thresholds), strict=True)
    return all(abs(given - held) <= _ROUNDING for given, held in pairs)


def anchor_banks(library: Library) -> dict[str, Bank]:
    """The banks whose items measure their metric's own trait."""
    return {name: bank for name, bank in library.banks.items() if not bank.projected}


def bank_anchors(library: Library, bank_id: str) -> Anchors:
    banks = anchor_banks(library)
    bank = banks.get(bank_id.strip().casefold())
    if bank is None:
        raise messages.UNKNOWN_BANK.refusal(bank=bank_id, banks=", ".join(banks))
    origin = f"the bank {bank.name}. {bank.provenance.line[:-1]}"
    return Anchors(bank.items, origin, bank.metric, bank=bank.id)


def irt_metrics(library: Library) -> list[str]:
    """The metrics that anchors can be on: all but those that are an instrument's raw score."""
    return [metric for metric in library.metrics if metric not in library.instruments]


def require_irt_metric(library: Library, metric: str) -> None:
    if metric not in irt_metrics(library):
        raise unknown_id(metric, irt_metrics(library))


def anchors_of(part: Responses, anchor_sets: Sequence[Anchors]) -> Anchors | None:
    """The one set that has parameters for items of a scale."""
    keys = {item_key(item) for item in part.item_ids}
    found = [each for each in anchor_sets if keys & {item_key(item.id) for item in each.items}]
    if len(found) > 1:
        raise messages.ANCHORS_TWICE.refusal(
            scale=part.scales[0], first=found[0].origin, second=found[1].origin
        )
    return found[0] if found else None


def match_anchors(
    responses: Responses, anchor_sets: Sequence[Anchors]
) -> dict[str, ItemParameters]:
    """Each anchored item's parameters, under the ID that the item has in the answers."""
    matched: dict[str, ItemParameters] = {}
    problems = []
    for anchors in anchor_sets:
        given = {item_key(item.id): item for item in anchors.items}
        columns = [j for j, item in enumerate(responses.item_ids) if item_key(item) in given]
        if not columns:
            problems.append(
                messages.ANCHORS_UNMATCHED(origin=anchors.origin, example=anchors.items[0].id)
            )
        for column in columns:
            item = responses.items[column]
            matched[item.id] = known = replace(given[item_key(item.id)], id=item.id)
            if known.category_count != item.category_count:
                problems.append(
                    messages.ANCHOR_CATEGORIES(
                        responses.place(column),
                        item=item.id,
                        found=item.category_count,
                        known=known.category_count,
                    )
                )
    if problems:
        raise Refusal(*problems)
    return matched


def require_same_direction(part: Responses, anchors: Mapping[str, ItemParameters]) -> None:
    """Refuse a scale whose anchors fit its answers clearly better upside down."""
    part = part.of_items([j for j, item in enumerate(part.item_ids) if item in anchors])
    if part.items and fit_better_reversed([anchors[item] for item in part.item_ids], part.answers):
        scale, codes = part.scales[0], part.items[0].codes
        turned = use(LinkOptions.codes, (scale, f"{codes[-1]}-{codes[0]}"))
        raise messages.ANCHORS_BACKWARDS.refusal(remedy=turned, scale=scale)
