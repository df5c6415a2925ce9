"""What a site's entry takes over from the one that it stands in for.

Packs from an earlier release lack the facts that later ones added. Their figures and scoring stay
as the site stored them; only what is said about the form or metric is filled in.
"""

from collections.abc import Iterable
from typing import TypeVar

from msgspec.structs import replace

from engine.library.figures import Link
from engine.library.instruments import Instrument, Item, Metric, item_key

E = TypeVar("E", Instrument, Metric, Item)


def inherited_instrument(own: Instrument, replaced: object) -> Instrument:
    if not isinstance(replaced, Instrument):
        return own
    if (own.metric, len(own.items)) != (replaced.metric, len(replaced.items)):
        return own
    known = {(item_key(item.id), item.codes, item.points): item for item in replaced.items}
    items = tuple(
        _filled(item, same, "aliases loose_aliases alias_missing topics")
        if (same := known.get((item_key(item.id), item.codes, item.points)))
        else item
        for item in own.items
    )
    facts = "family form domain names look_alikes unscored crosswalk_target"
    return _filled(
        replace(own, items=items, version=replaced.version or own.version), replaced, facts
    )


def inherited_metric(own: Metric, replaced: object) -> Metric:
    if not isinstance(replaced, Metric):
        return own
    if (own.kind, own.higher_is) != (replaced.kind, replaced.higher_is):
        return own
    facts = "system population domain domain_name names bands meaningful_change ages"
    return _filled(own, replaced, facts)


def with_shared_priority(links: Iterable[Link], replaced: Iterable[object]) -> tuple[Link, ...]:
    """Variants of one direction all rank as its highest, so that the first stays the default."""
    links = tuple(links)
    highest: dict[tuple[str, str], int] = {}
    for link in (*links, *(each for each in replaced if isinstance(each, Link))):
        ends = (link.source, link.target)
        highest[ends] = max(highest.get(ends, link.priority), link.priority)
    return tuple(
        link if link.priority == top else replace(link, priority=top)
        for link in links
        for top in [highest[link.source, link.target]]
    )


def _filled(own: E, other: E, names: str) -> E:
    lacking = [name for name in names.split() if not getattr(own, name)]
    return replace(own, **{name: getattr(other, name) for name in lacking})
