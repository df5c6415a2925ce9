"""What the library knows of a bank's items beside their parameters, and names for new entries."""

import dataclasses
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from msgspec.structs import replace

from engine.answers.item_map import ItemChoice
from engine.diagnostics.banks import messages
from engine.library.figures import Bank
from engine.library.instruments import Instrument, Item, item_key
from engine.library.library import Library
from engine.library.provenance import Caution, Provenance
from engine.library.titles import id_from_name
from engine.reading.table import Table
from engine.recognition.recognising import columns_naming

_ITEMS_NAMED = 8


def usable_banks(library: Library) -> dict[str, Bank]:
    """The banks on which forms can be built. Projected or merged items serve only their link."""
    return {key: bank for key, bank in library.banks.items() if not (bank.projected or bank.merged)}


def find_bank(library: Library, identifier: str) -> Bank:
    banks = usable_banks(library)
    if identifier in banks:
        return banks[identifier]
    message = messages.BANK_OF_A_LINK if identifier in library.banks else messages.BANK_UNKNOWN
    raise message.refusal(bank=identifier, banks=", ".join(banks))


def spelled_as(names: Iterable[str], item_ids: Iterable[str]) -> list[str]:
    """A user's item IDs in the spelling of `item_ids`. Unknown ones stay as they are."""
    known = {item_key(item): item for item in item_ids}
    return [known.get(item_key(name), name) for name in names]


def known_items(library: Library, bank: Bank) -> dict[str, Item]:
    """The definitions that instruments give the bank's items, scored the way the bank runs."""
    by_key = {(item_key(item.id), item.category_count): item.id for item in bank.items}
    found = [
        (by_key[key], item)
        for item in _defined_items(library, bank)
        if (key := (item_key(item.id), item.category_count)) in by_key
    ]
    # Versions of one questionnaire can count from 0 and from 1; a form must not mix them.
    starts = Counter(min(item.points) for _, item in found).most_common(1)
    return {name: item for name, item in reversed(found) if min(item.points) == starts[0][0]}


def _defined_items(library: Library, bank: Bank) -> Iterator[Item]:
    for instrument in library.instruments.values():
        if instrument.bank == bank.id and instrument.item_ids_known:
            yield from instrument.items
    for link in library.links:
        if link.bank == bank.id:
            for item in library.instruments[link.source].items:
                ends = min(item.points) + max(item.points)
                flipped = tuple(ends - points for points in item.points)
                scores = () if flipped == item.codes else flipped
                yield (
                    replace(item, scores=scores, scored_aliases=()) if link.bank_reversed else item
                )


def form_items(
    library: Library, bank: Bank, item_ids: Sequence[str], lowest_code: int
) -> tuple[Item, ...]:
    """Definitions for a form. An unknown item counts up from its neighbours' lowest score.

    `lowest_code` serves where no instrument defines any item of the bank.
    """
    known = known_items(library, bank)
    lowest = min(next(iter(known.values())).points) if known else lowest_code
    sizes = {item.id: item.category_count for item in bank.items}
    return tuple(
        known.get(name) or Item(name, tuple(range(lowest, lowest + sizes[name])))
        for name in item_ids
    )


def coding_cautions(items: Sequence[Item]) -> tuple[Caution, ...]:
    """Without answer words, nothing shows whether a file codes an item the right way round."""
    unknown = [item.id for item in items if not item.labels and not item.scores]
    which = ", ".join(unknown) if len(unknown) <= _ITEMS_NAMED else f"{len(unknown)} of its items"
    text = (
        f"The library has no answer words for {which}. Their codes must rise with the score, so "
        "any that is worded the other way round must be reversed first."
    )
    return (Caution("answer_words_unknown", text),) if unknown else ()


def bank_choices(bank: Bank, choices: Sequence[ItemChoice]) -> tuple[ItemChoice, ...]:
    """The choices, with the bank's spelling and number of answers for its items."""
    held = {item_key(item.id): item for item in bank.items}
    return tuple(
        dataclasses.replace(
            choice,
            id=item.id,
            column=choice.column or choice.id,
            category_count=item.category_count,
        )
        if (item := held.get(item_key(choice.id)))
        else choice
        for choice in choices
    )


def bank_columns(bank: Bank, table: Table) -> dict[str, str]:
    """Column name -> item ID, for each item of the bank that exactly one column names."""
    found = columns_naming(table, [item.id for item in bank.items])
    return {each[0].name: item for item, each in found.items() if len(each) == 1}


def enemy_pairs(sets: Iterable[Sequence[str]], item_ids: Iterable[str]) -> list[tuple[str, str]]:
    """The pairs among `item_ids` that are in one set of enemies."""
    names = {item_key(name): name for name in item_ids}
    pairs = []
    for enemies in sets:
        held = [names[key] for key in dict.fromkeys(map(item_key, enemies)) if key in names]
        pairs += [(first, second) for i, first in enumerate(held) for second in held[i + 1 :]]
    return list(dict.fromkeys(pairs))


def new_id(library: Library, name: str) -> str:
    """An ID for something the user has named, which replaces nothing in the library."""
    named: list[Instrument | Bank] = [*library.instruments.values(), *library.banks.values()]
    if not name.strip():
        raise messages.NAME_MISSING.refusal()
    if any(each.name.casefold().split() == name.casefold().split() for each in named):
        raise messages.NAME_TAKEN.refusal(name=name)
    stem = f"site_{id_from_name(name)}"
    taken = {*library.instruments, *library.metrics, *library.banks}
    numbered = (stem if number == 1 else f"{stem}_{number}" for number in range(1, len(taken) + 2))
    return next(each for each in numbered if each not in taken)


def built_on(bank: Bank, citation: str, note: str = "") -> Provenance:
    """The provenance of something that a site made of `bank`. Doubts about the bank carry over."""
    source = bank.provenance
    doubts = [
        status
        for status in source.verification
        if replace(source, verification=(status,)).needs_check
    ]
    return Provenance(
        f"{citation} Item parameters: {source.citation}",
        tuple(dict.fromkeys(["site-built", *doubts])),
        f"this site, from {source.short or bank.name}",
        note,
    )


def as_bank_items(
    library: Library, bank: Bank, table: Table, choices: Sequence[ItemChoice]
) -> tuple[ItemChoice, ...]:
    """The choices, with the bank's IDs, numbers of answers and answer words for its items."""
    ids, known = bank_columns(bank, table), known_items(library, bank)
    named = [
        dataclasses.replace(each, id=ids[each.id], column=each.id) if each.id in ids else each
        for each in choices
    ]
    return tuple(
        dataclasses.replace(each, known=known.get(each.id)) for each in bank_choices(bank, named)
    )
