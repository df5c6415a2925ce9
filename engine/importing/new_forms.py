"""Defining a form, and its metric, from the little that a score table tells of them."""

import zlib
from dataclasses import dataclass

from engine.library.instruments import Instrument, Item, Metric
from engine.library.library import Library
from engine.library.provenance import Provenance
from engine.library.titles import id_from_name

# By the words that `Metric.system` and `Metric.population` hold.
SYSTEM_NAMES = {
    "promis": "PROMIS",
    "neuroqol": "Neuro-QoL",
    "ascqme": "ASCQ-Me",
    "nihtoolbox": "NIH Toolbox",
    "tbiqol": "TBI-QOL",
    "sciqol": "SCI-QOL",
}
POPULATION_NAMES = {
    "adult": "Adult",
    "pediatric": "Pediatric",
    "proxy": "Parent Proxy",
    "early_childhood": "Early Childhood",
}
_IN_IDS = {"pediatric": "ped"}
_USUAL_ANSWERS = 5
_MOST_STEPS = 10


@dataclass(frozen=True)
class FormFacts:
    domain_name: str
    form: str = ""  # "8a", with any remark that tells it from another 8a
    version: str = ""
    item_count: int | None = None


def new_metric(system: str, population: str, domain_name: str, like: Metric | None) -> Metric:
    """`like` measures the same domain elsewhere. Without one, its direction is not known."""
    domain = like.domain if like else _short_id(domain_name, 40)
    group = "" if population == "adult" else _IN_IDS.get(population, population)
    whose = POPULATION_NAMES[population]
    short = whose if system == "promis" else f"{SYSTEM_NAMES[system]} {whose}"
    return Metric(
        "_".join(filter(None, (system, group, domain))),
        f"{SYSTEM_NAMES[system]} {whose.lower()} {domain_name} T-score",
        like.higher_is if like else "unknown",
        short_name=f"{short} {domain_name}",
        bounds=(1, 100),
        kind="t_score",
        system=system,
        population=population,
        domain=domain,
        domain_name=domain_name,
        names=like.names if like else (),
    )


def new_form(
    facts: FormFacts,
    metric: Metric,
    raw_range: tuple[float, float],
    provenance: Provenance,
    library: Library,
) -> Instrument:
    """With numbered items where the range shows their codes, or else known by its total alone."""
    system = "" if metric.system == "promis" else metric.system
    group = _IN_IDS.get(metric.population, metric.population)
    stem = _short_id(f"{system} {group} {metric.domain} {facts.form or 'sf'}", 56)
    version = facts.version.removesuffix(".0").replace(".", "_")
    identifier = f"{stem}_v{version}" if version else stem
    while identifier in library.instruments or identifier in library.metrics:
        identifier += "_2"
    others = [
        e for e in library.instruments.values() if (e.metric, e.form) == (metric.id, facts.form)
    ]
    whose = f"{SYSTEM_NAMES[metric.system]} {POPULATION_NAMES[metric.population]}"
    # Only so many items with the answers 1 to 5 run from a number to five times that number.
    shown = int(raw_range[0]) if raw_range == usual_ranges(int(raw_range[0]))[0] else None
    items = numbered_items(facts.item_count or shown, raw_range)
    return Instrument(
        identifier,
        f"{whose} {facts.domain_name} {facts.form or 'short form'}",
        metric.higher_is,
        provenance,
        version=facts.version,
        population=metric.population,
        metric=metric.id,
        bank=identifier,
        items=items,
        item_ids_known=False,
        total_range=None if items else raw_range,
        family=next((each.family for each in others if each.family), stem),
        form=facts.form,
    )


def _short_id(name: str, length: int) -> str:
    """Long names may differ only at their ends, so one that is cut ends in a checksum."""
    plain = id_from_name(name)
    if len(plain) < length:
        return plain
    return f"{plain[: length - 7].rstrip('_')}_{zlib.crc32(name.casefold().encode()) >> 8:06x}"


def numbered_items(count: int | None, raw_range: tuple[float, float]) -> tuple[Item, ...]:
    """`count` items whose like codes, from 0 or 1, give the range; () if there are none."""
    low, high = raw_range
    if (
        not count
        or low not in (0, count)
        or high % count
        or not 0 < high - low <= count * _MOST_STEPS
    ):
        return ()
    codes = tuple(range(int(low) // count, int(high) // count + 1))
    return tuple(Item(f"item{n}", codes, descending=None) for n in range(1, count + 1))


def usual_ranges(count: int) -> tuple[tuple[float, float], ...]:
    """Of `count` items with five answers, coded from 1 and from 0."""
    return (count, _USUAL_ANSWERS * count), (0, (_USUAL_ANSWERS - 1) * count)
