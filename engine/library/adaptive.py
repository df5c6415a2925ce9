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

    Where versions differ in their codes, the newest's hold. There is none where the bank has only
    the forms' items.
    """
    if not forms:
        return None
    start = min(max(forms, key=lambda each: each.version).items[0].points)
    forms = [each for each in forms if min(each.items[0].points) == start]
    known: dict[tuple[str, ...], Item] = {}
    for item in (each for form in forms for each in form.items):
        for key in filter(None, map(item_key, (item.id, item.former_id))):
            known.setdefault(key, item)
    if all(item_key(each.id) in known for each in bank.items):
        return None
    # Where the known items all run one way, the others are only checked against the answers.
    descending = False if all(each.descending is False for each in known.values()) else None
    items = []
    for each in bank.items:
        own, count = known.get(item_key(each.id)), bank.answer_count(each)
        if own is None or own.category_count != count:
            own = Item(each.id, tuple(range(start, start + count)), descending=descending)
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
