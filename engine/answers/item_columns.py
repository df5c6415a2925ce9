"""The cells of the items to be analysed as numbers, through words and labels if there are any."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from engine.answers import messages
from engine.answers.cells import Code, cell_key, looks_like_missing_code, missing_keys
from engine.answers.codes import Coding, codes_text, counting_codes
from engine.answers.coding import labelled_codes, unanswered_keys
from engine.answers.definitions import Definitions, column_words
from engine.answers.item_map import ItemChoice
from engine.answers.words import answer_label, answer_words
from engine.library.instruments import Item
from engine.library.library import Library
from engine.problems import Problem
from engine.reading.table import Column

_LISTED = "listed"  # stands for an item ID


@dataclass(frozen=True)
class ItemColumn:
    column: Column
    values: list[float | None]  # for each of the column's texts: None for no answer, NaN for words
    codes: tuple[int, ...]  # from the lowest-scoring answer up; () where nothing says what they are
    item: Item | None = None  # whose answer words it has
    note: str = ""  # how words or labels were read
    is_guess: bool = False  # the numbers given to its words are those of another item
    quotes_file: bool = False  # the words in `note` are the file's own, and not the library's


def read_item_columns(
    choices: Sequence[ItemChoice], columns: Sequence[Column], coding: Coding, library: Library
) -> list[ItemColumn]:
    """Of `coding`, the missing codes and the map of words count: each choice has its own codes."""
    definitions = Definitions(library)
    mapped = set(map(cell_key, coding.words))
    held = [column_words(column, coding.missing) for column in columns]
    unmapped = [[word for word in words if cell_key(word) not in mapped] for words in held]
    of_scale: dict[str, set[str]] = {choice.scale: set() for choice in choices}
    for choice, words in zip(choices, unmapped, strict=True):
        of_scale[choice.scale].update(words)
    by_scale = {scale: definitions.by_words(words) for scale, words in of_scale.items() if words}
    read = []
    for choice, column, words in zip(choices, columns, unmapped, strict=True):
        item = choice.known or definitions.by_id(choice.id)
        is_own = item is not None and (not words or any(map(answer_words(item).knows, words)))
        if choice.words:
            item, is_own = _worded_item(choice.id, choice.words), True
        elif words and not is_own:
            item = by_scale[choice.scale] or definitions.by_words(words) or _listed(column, words)
        read.append(_read(choice, column, coding, item, is_own))
    return read


def _worded_item(item_id: str, words: Sequence[str]) -> Item:
    return Item(item_id, tuple(range(1, len(words) + 1)), labels=tuple(words))


def _listed(column: Column, words: Sequence[str]) -> Item | None:
    """A label export's dictionary lists the answers in order, whatever their language."""
    is_listed = len(words) > 1 and all(column.value_labels.get(each) == each for each in words)
    return _worded_item(_LISTED, words) if is_listed else None


def _read(
    choice: ItemChoice, column: Column, coding: Coding, item: Item | None, is_own: bool
) -> ItemColumn:
    """Without `is_own`, `item` is another item that has the same answer words."""
    absent = _unanswered(column, coding, item, is_own)
    numbers = _word_numbers(choice, column, coding, item) if item else {}
    set_by_user = {cell_key(text): cell_key(answer) for text, answer in coding.words.items()}
    values: list[float | None] = []
    for text in column.texts:
        key = cell_key(text)
        if key in absent and key not in set_by_user:
            values.append(None)
        elif isinstance(meant := set_by_user.get(key, key), float):
            values.append(meant)
        else:
            code = answer_words(item).code(meant) if item else None
            values.append(math.nan if code is None else numbers.get(code, math.nan))
    if item and numbers:
        pairs = (f"{n} = {label}" for c, n in numbers.items() if (label := answer_label(item, c)))
        is_guess = not (is_own or choice.codes)
        note = f"Words read as {', '.join(pairs)}"
        quotes_file = bool(choice.words) or item.id == _LISTED
        return ItemColumn(
            column, values, tuple(numbers.values()), item, note, is_guess, quotes_file
        )
    if not choice.codes and (codes := _labelled_order(choice, column, item, is_own)):
        return ItemColumn(column, values, codes, item, f"Codes {codes_text(codes)}, as labelled")
    return ItemColumn(column, values, choice.codes, item)


def _unanswered(column: Column, coding: Coding, item: Item | None, is_own: bool) -> set[Code]:
    if item is None or is_own:
        return unanswered_keys(item, column, coding)
    # Another item's words are too little to make an answer of 9 = "Don't know".
    numbers = (key for key in missing_keys(column) if isinstance(key, float))
    marks = {key for key in numbers if looks_like_missing_code(key, item.codes[-1])}
    return missing_keys(column, coding.missing, item) | marks


def _word_numbers(choice: ItemChoice, column: Column, coding: Coding, item: Item) -> dict[int, int]:
    """Printed code -> the number that stands for it, where the cells hold the item's words."""
    codes, knows = choice.codes or item.codes, answer_words(item).knows
    # One word among numbers is a slip, unless the item is a rating with words at its ends.
    is_worded = column_words(column, coding.missing, item) or not all(item.labels)
    if is_worded and len(codes) == len(item.codes) and any(map(knows, column.texts)):
        return dict(zip(item.codes, codes, strict=True))
    return {}


def _labelled_order(
    choice: ItemChoice, column: Column, item: Item | None, is_own: bool
) -> tuple[int, ...]:
    """The file's codes in the order of their labels, where every answer has one."""
    labelled = labelled_codes(item, column) if item else {}
    if item is None or sorted(labelled.values()) != list(item.codes):
        return ()
    keys = sorted(labelled, key=labelled.__getitem__)
    codes = tuple(int(key) for key in keys if isinstance(key, float) and not key % 1)
    if len(codes) != len(keys) or choice.category_count not in (None, len(codes)):
        return ()
    # A file may hold an item reversed on purpose. Labels overrule that only where the item's own
    # direction is known, and the user has not already turned it.
    keeps_numbers = not is_own or item.scores or choice.reverse
    return tuple(sorted(codes)) if keeps_numbers and counting_codes(codes) else codes


def reading_notes(choices: Sequence[ItemChoice], read: Sequence[ItemColumn]) -> Iterator[Problem]:
    items: dict[tuple[str, bool, bool], list[str]] = {}
    for choice, each in zip(choices, read, strict=True):
        if each.note:
            items.setdefault((each.note, each.is_guess, each.quotes_file), []).append(choice.id)
    for (note, is_guess, quotes_file), ids in items.items():
        message = messages.WORD_CODES_ASSUMED if is_guess else messages.CODES_FROM_WORDS
        shown = "Words read in the order in which they are listed" if quotes_file else note
        yield message(reading=note, shown=shown, items=", ".join(ids))
