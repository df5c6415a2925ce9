"""Finding, for a column of new or known items, the library item that gives its words an order."""

from collections.abc import Collection, Sequence
from functools import cached_property

from engine.answers.cells import cell_key, missing_keys
from engine.answers.words import answer_words
from engine.library.instruments import Instrument, Item, item_key
from engine.library.library import Library
from engine.reading.table import Column

# The first answers of sets that other forms list the other way round.
_LISTED_EITHER_WAY = ("Yes", "All of the time")


def column_words(column: Column, missing: Collection[str], item: Item | None = None) -> list[str]:
    """The words in a column's value labels, in their order, or else in most of its cells."""
    absent = missing_keys(column, missing, item)
    labels = [label for code, label in column.value_labels.items() if cell_key(code) not in absent]
    if words := [label for label in labels if isinstance(cell_key(label), str)]:
        return words
    counts = zip(column.texts, column.counts().tolist(), strict=True)
    given = {text: count for text, count in counts if cell_key(text) not in absent}
    words = [text for text in given if isinstance(cell_key(text), str)]
    return words if 2 * sum(given[text] for text in words) > sum(given.values()) else []


def _page_places(item: Item, words: Collection[str]) -> tuple[int, ...] | None:
    """Where each of the words stands among the item's answers on the page, if all are there."""
    codes = item.codes[:: -1 if item.descending else 1]
    found = [answer_words(item).code(each) for each in words]
    places = tuple(codes.index(code) for code in found if code is not None)
    return places if len(places) == len(found) else None


def _lends_order(instrument: Instrument, item: Item) -> bool:
    """Whether the order of its answers may be assumed for another item with the same words."""
    is_worded = bool(item.labels) and all(item.labels)
    # The RAND-36's reverse-keyed items share words with sums' items, under other codes.
    is_turned = bool(item.scores) and instrument.rule.kind != "sum"
    return is_worded and not is_turned and item.labels[0] not in _LISTED_EITHER_WAY


class Definitions:
    def __init__(self, library: Library) -> None:
        self._items = [
            (instrument, item)
            for instrument in library.instruments.values()
            for item in instrument.items
        ]

    @cached_property
    def _by_id(self) -> dict[object, list[Item]]:
        found: dict[object, list[Item]] = {}
        for instrument, item in self._items:
            if instrument.item_ids_known and item.id_known:
                for name in (item.id, *item.aliases):
                    found.setdefault(item_key(name), []).append(item)
        return found

    @cached_property
    def _answer_sets(self) -> Sequence[Item]:
        """An item for each set of answer words; first those whose codes rise down the page."""
        sets = {
            (item.labels, item.codes): item
            for form, item in self._items
            if _lends_order(form, item)
        }
        return sorted(sets.values(), key=lambda item: item.descending is not False)

    def by_id(self, item_id: str) -> Item | None:
        """The item with this ID, unless forms print it in opposite directions."""
        found = self._by_id.get(item_key(item_id), [])
        return found[0] if len({item.descending for item in found}) == 1 else None

    def by_words(self, words: Collection[str]) -> Item | None:
        """An item that has all these answers, if all such items put them in the same places."""
        fits = [
            (item, places) for item in self._answer_sets if (places := _page_places(item, words))
        ]
        fits = [each for each in fits if len(set(each[1])) == len(each[0].codes)] or fits
        return fits[0][0] if len({(len(i.codes), places) for i, places in fits}) == 1 else None

    def knows_most(self, words: Collection[str]) -> bool:
        """Whether more than half of the words, and two at least, are answers to one item."""
        known = (sum(map(answer_words(item).knows, words)) for item in self._answer_sets)
        return any(count >= 2 and 2 * count > len(words) for count in known)
