"""A questionnaire that a site defines."""

import re
from dataclasses import dataclass
from typing import Literal

from engine.importing import messages
from engine.importing.drafts import PackDraft, draft_entries, entered, invalid_refused
from engine.library.instruments import HigherIs, Instrument, Item, Metric, Rule, item_key
from engine.library.packs import Entry
from engine.library.site.store import Site
from engine.library.titles import id_from_name
from engine.records import require

Scoring = Literal["sum", "mean", "percent", "t-score"]

_MOST_ITEMS = 1_000


@dataclass(frozen=True)
class InstrumentDefinition:
    """An instrument as typed. Its lists are separated by commas or line breaks."""

    name: str
    items: str  # their IDs in order, or how many there are
    lowest_code: int
    highest_code: int
    higher_is: HigherIs
    scoring: Scoring = "sum"
    metric: str = ""  # of a T-score; empty for a new one
    version: str = ""
    reversed_items: str = ""  # by ID or by number
    labels: str = ""  # the answers' words, from the lowest code


def draft_instrument(given: InstrumentDefinition, source: str, site: Site) -> PackDraft:
    name, version = " ".join(given.name.split()), given.version.strip()
    identifier = id_from_name(f"{name} {version}")
    entries: list[Entry] = []
    with invalid_refused("instrument"):
        require(name, "it needs a name")
        items, ids_known = _items(given)
        metric = bank = ""
        if given.scoring == "t-score":
            metric, bank = given.metric or f"{identifier}_t", identifier
            if not given.metric:
                title = f"{name} T-score"
                entries.append(
                    Metric(metric, title, given.higher_is, bounds=(0, 100), kind="t_score")
                )
            elif site.library.metric_of(site.library.find(metric)).higher_is != given.higher_is:
                raise messages.DIRECTION_DIFFERS.refusal()
            else:
                bank = _bank_with(items, metric, site) or bank
        instrument = Instrument(
            identifier,
            name,
            given.higher_is,
            entered(source),
            version=version,
            metric=metric,
            bank=bank,
            items=items,
            item_ids_known=ids_known,
            rule=Rule("sum" if given.scoring == "t-score" else given.scoring),
        )
    low, high = instrument.raw_range or (0, 0)
    summary = messages.INSTRUMENT_SUMMARY(count=len(items), low=low, high=high, id=identifier)
    if metric and not site.library.parameters(instrument, bank):
        summary = summary.between(after=" Add its score table or item parameters next.")
    return draft_entries(identifier, instrument.full_name, [*entries, instrument], site, [summary])


def _listed(text: str) -> list[str]:
    return [part.strip() for part in re.split(r"[,;\n\t]", text) if part.strip()]


def _items(given: InstrumentDefinition) -> tuple[tuple[Item, ...], bool]:
    ids = [word for part in _listed(given.items) for word in part.split()]
    is_count = len(ids) == 1 and ids[0].isdecimal()
    count = int(ids[0]) if is_count else len(ids)
    require(1 <= count <= _MOST_ITEMS, f"it needs 1 to {_MOST_ITEMS:,} items")
    if is_count:
        ids = [f"item{number}" for number in range(1, count + 1)]
    require(
        0 < given.highest_code - given.lowest_code <= 100,
        "the highest code must be 1 to 100 above the lowest",
    )
    codes = tuple(range(given.lowest_code, given.highest_code + 1))
    labels = tuple(_listed(given.labels))
    require(
        len(labels) in (0, len(codes)), f"give {len(codes)} answers, one for each code, or none"
    )
    require(len({w.casefold() for w in labels}) == len(labels), "two answers have the same words")
    places: dict[tuple[str, ...], int] = {(str(at + 1),): at for at in range(count)}
    places |= {item_key(each): at for at, each in enumerate(ids)}
    reverse = set()
    for each in " ".join(_listed(given.reversed_items)).split():
        require(item_key(each) in places, f"the reversed item {each} is not among its items")
        reverse.add(places[item_key(each)])
    items = tuple(
        Item(each, codes, codes[::-1] if at in reverse else (), labels, descending=None)
        for at, each in enumerate(ids)
    )
    return items, not is_count


def _bank_with(items: tuple[Item, ...], metric: str, site: Site) -> str:
    """The bank of the metric's other forms, if it has all these items: a custom short form."""
    keys = {item_key(item.id) for item in items}
    for form in site.library.instruments.values():
        bank = site.library.banks.get(form.bank)
        if bank and bank.metric == metric and keys <= {item_key(each.id) for each in bank.items}:
            return bank.id
    return ""
