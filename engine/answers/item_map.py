"""Which columns are items, on which scale and with which codes."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from engine.answers import messages
from engine.answers.cells import cell_key, missing_keys
from engine.answers.codes import discreet_codes, parse_codes
from engine.irt.parameters import Model
from engine.library.instruments import Item, item_key
from engine.options.items import AnswerOptions
from engine.problems import Place, Problem, Refusal
from engine.reading.numbers import parse_number
from engine.reading.table import Column, Table

MAX_CATEGORIES = 30

_MODELS: dict[str, Model] = {
    **dict.fromkeys(("", "gr", "grm", "graded", "2pl"), "graded"),
    **dict.fromkeys(("gpc", "gpcm", "pc", "pcm"), "gpcm"),
}


@dataclass(frozen=True)
class ItemChoice:
    """What the user or an item map says of one item. What is left open is inferred and stated."""

    id: str
    scale: str = "1"
    column: str = ""  # where its name is not the item's ID
    codes: tuple[int, ...] = ()  # from the lowest-scoring answer to the highest
    category_count: int | None = None  # where that is known and the codes are not
    model: Model = "graded"
    reverse: bool = False
    merges: tuple[tuple[int, ...], ...] = ()  # sets of neighbouring codes that count as one
    also_in: tuple[str, ...] = ()  # further scales that hold the item
    reversed_twice: bool = False  # within its scale, and again with the whole scale
    words: tuple[str, ...] = ()  # its answers in words, from the lowest-scoring to the highest
    known: Item | None = None  # its definition, where its ID alone may not find the right one


def read_item_map(table: Table) -> tuple[ItemChoice, ...]:
    """An item map in PROsetta's layout: `item_id`, `scale_id`, `item_model` and `ncat`.

    Only `item_id` is needed. `min_score` declares the lowest code. A `reverse` column is
    ignored, because it does not say whether the answers were reversed already.
    """
    ids = _first_column(table, "item_id", "item", "itemid")
    if ids is None or not any(ids.texts):
        raise messages.ITEM_MAP_WITHOUT_IDS.refusal(
            Place(table.sheet, table.header_row), name=table.name
        )
    scales = _first_column(table, "scale_id", "scale", "instrument")
    models, counts, lowest = (table.find(name) for name in ("item_model", "ncat", "min_score"))
    problems: list[Problem] = []

    def complain(row: int, column: Column | None, wanted: str) -> None:
        place = table.place(row, column)
        problems.append(messages.ITEM_MAP_CELL(place, name=table.name, wanted=wanted))

    def whole_number(row: int, column: Column | None, low: int, high: int) -> int | None:
        if column is None or cell_key(column.cell(row)) in missing_keys(column):
            return None
        value = parse_number(column.cell(row))
        if value is None or value % 1 or not low <= value <= high:
            complain(row, column, f"a whole number from {low} to {high}")
            return None
        return int(value)

    choices = []
    for row in range(len(table)):
        if not any(column.cell(row) for column in table.columns):
            continue
        scale = scales.cell(row) if scales else "1"
        model = _MODELS.get(models.cell(row).casefold() if models else "")
        if not ids.cell(row):
            complain(row, ids, "an item ID")
        if not scale:
            complain(row, scales, "the item's scale")
        if model is None:
            complain(row, models, "the model GR, GPC or PC")
        count = whole_number(row, counts, 2, MAX_CATEGORIES)
        start = whole_number(row, lowest, -100, 100)
        codes = tuple(range(start, start + count)) if count and start is not None else ()
        choices.append(ItemChoice(ids.cell(row), scale, "", codes, count, model or "graded"))
    if problems:
        raise Refusal(*problems)
    return tuple(choices)


def share_items(choices: Sequence[ItemChoice]) -> tuple[ItemChoice, ...]:
    """One choice for an item that several scales list in the same way."""
    shared: list[ItemChoice] = []
    for choice in choices:
        for index, earlier in enumerate(shared):
            alike = replace(choice, scale=earlier.scale, also_in=earlier.also_in) == earlier
            if alike and choice.scale not in (earlier.scale, *earlier.also_in):
                shared[index] = replace(earlier, also_in=(*earlier.also_in, choice.scale))
                break
        else:
            shared.append(choice)
    return tuple(shared)


def _first_column(table: Table, *names: str) -> Column | None:
    return next((column for name in names if (column := table.find(name))), None)


def parse_whole_codes(text: str) -> tuple[int, ...]:
    """Stated codes, which here must be whole numbers: "0-4", "5-1" or "1,2,4"."""
    codes = parse_codes(text, AnswerOptions.codes)
    whole = tuple(int(code) for code in codes if isinstance(code, float) and code % 1 == 0)
    if not len(codes) == len(whole) <= MAX_CATEGORIES or max(map(abs, whole)) > 9999:
        raise messages.CODES_NOT_WHOLE.refusal(
            text=text, shown=discreet_codes(text), most=MAX_CATEGORIES
        )
    return whole


Declared = tuple[int, ...] | tuple[str, ...]


def parse_declared(text: str) -> Declared:
    """Whole-number codes, or answer words: "Never,Sometimes,Often"."""
    if all(isinstance(code, str) for code in parse_codes(text, AnswerOptions.codes)):
        return tuple(word.strip() for word in text.split(","))
    return parse_whole_codes(text)


def with_declared(choice: ItemChoice, declared: Declared) -> ItemChoice:
    """Words and numbers add to each other: the first word then has the first number."""
    if words := tuple(each for each in declared if isinstance(each, str)):
        return replace(choice, words=words, category_count=len(words))
    return replace(choice, codes=tuple(map(int, declared)), category_count=len(declared))


def parse_merge(text: str) -> tuple[int, ...]:
    """Codes that are to count as one answer: "4+5"."""
    if not re.fullmatch(r"\s*-?\d{1,4}(\s*\+\s*-?\d{1,4})+\s*", text):
        raise messages.MERGE_UNREADABLE.refusal(text=text)
    return tuple(int(code) for code in text.split("+"))


def with_requests(
    choices: Sequence[ItemChoice],
    *,
    codes: Iterable[tuple[str, Declared]] = (),
    reverse: Iterable[str] = (),
    merges: Iterable[tuple[str, tuple[int, ...]]] = (),
) -> tuple[ItemChoice, ...]:
    """Apply declared codes, reversals and merges. Each names an item, a scale, or "" for all."""
    changed = list(choices)
    for name, declared in codes:
        for index in _named(choices, name):
            changed[index] = with_declared(changed[index], declared)
    # An item that is named, and whose scale is named too, is reversed twice.
    for indices in {tuple(_named(choices, name)) for name in reverse}:
        for index in indices:
            was = changed[index].reverse
            changed[index] = replace(changed[index], reverse=not was, reversed_twice=was)
    for name, merged in merges:
        for index in _named(choices, name):
            changed[index] = replace(changed[index], merges=(*changed[index].merges, merged))
    return tuple(changed)


def _is_called(choice: ItemChoice, name: str) -> bool:
    return name in ("", choice.column.casefold()) or item_key(name) == item_key(choice.id)


def _named(choices: Sequence[ItemChoice], name: str) -> list[int]:
    wanted = name.strip().casefold()
    items = [i for i, choice in enumerate(choices) if _is_called(choice, wanted)]
    scale = [i for i, choice in enumerate(choices) if choice.scale.casefold() == wanted]
    if not items and not scale:
        raise messages.ITEM_NOT_CHOSEN.refusal(name=name)
    return items or scale
