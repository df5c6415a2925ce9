"""Adaptive tests: any of a bank's items, scored by their pattern."""

from collections.abc import Sequence

from msgspec.structs import replace

from engine.library.figures import Bank
from engine.library.instruments import AdaptiveTest, Instrument, Item, item_key
from engine.library.provenance import Caution

_ITEM_SCORES = Caution(
    "adaptive_item_scores",
    "The codes of items that are in no short form are taken to be their scores, as the test "
    "records them. Where an item is reversed, that is not its answer's place on the screen.",
)


def adaptive_test(bank: Bank, forms: Sequence[Instrument]) -> AdaptiveTest | None:
    """`forms` are drawn from the bank, and lend their items' codes, words and other names.

    There is none where the bank holds only their items, or they do not agree on the lowest code.
    """
    known: dict[tuple[str, ...], Item] = {}
    for item in (each for form in forms for each in form.items):
        for key in filter(None, map(item_key, (item.id, item.former_id))):
            known.setdefault(key, item)
    lowest = {min(item.points) for item in known.values()}
    if len(lowest) != 1 or all(item_key(each.id) in known for each in bank.items):
        return None
    start, items = lowest.pop(), []
    for each in bank.items:
        own, count = known.get(item_key(each.id)), bank.answer_count(each)
        if own is None or own.category_count != count:
            own = Item(each.id, tuple(range(start, start + count)), descending=None)
        items.append(replace(own, loose_aliases=()))
    return AdaptiveTest(
        f"{bank.id[:76]}_cat",
        f"{bank.name.removesuffix(' bank')} adaptive test",
        forms[0].higher_is,
        bank.provenance,
        population=forms[0].population,
        metric=bank.metric,
        bank=bank.id,
        items=tuple({item_key(each.id): each for each in items}.values()),
        cautions=(_ITEM_SCORES,),
    )
