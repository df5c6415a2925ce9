"""What a cell holds, whichever item it belongs to: a number, a word, or no answer."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.answers import messages
from engine.answers.words import answer_words, says_no_answer, says_not_applicable, without_remarks
from engine.arrays import Flags, Floats
from engine.library.instruments import Item
from engine.problems import Problem
from engine.reading.numbers import parse_number
from engine.reading.table import Column

Code = float | str
# A column by name, blank on the rows that a measure leaves out.
Pick = Callable[[str], Column]

# How R, pandas, SAS and Stata write a missing value.
SOFTWARE_BLANKS = ("NA", "NaN", "<NA>", ".")
HIDDEN_TEXT = "<text>"  # on a terminal, for a text that the user gave and cells may hold
# Survey tools number their choices from 1, and go on counting when choices are edited.
LARGEST_CHOICE_ID = 50
# REDCap's missing-data codes, and other marks that studies use.
_MISSING_MARKS = frozenset(("ni", "inv", "unk", "nask", "asku", "skip", "dk", "null", "-", "?"))


@dataclass(frozen=True, eq=False)
class Values:
    """A column read as numbers, once for each of its texts."""

    column: Column
    numbers: Floats  # NaN for a missing or stray cell
    strays: Flags
    missing_like: frozenset[str] = frozenset()  # stray texts that are safe to declare missing

    def by_row(self) -> Floats:
        return self.numbers[self.column.indices]

    def remedy(self, text: str) -> str:
        """What to do about a stray cell."""
        if text in self.missing_like:
            return "Correct the cell, or declare it a missing code."
        return "Correct the cell, or check how the column is coded."


@lru_cache(maxsize=4096)
def cell_key(text: str) -> Code:
    """Equal for "3", "3.0" and "3,0", and for "unk" and "UNK"."""
    number = parse_number(text)
    return text.strip().casefold() if number is None else number


def code_text(code: Code) -> str:
    return code if isinstance(code, str) else f"{code:g}"


def missing_keys(
    column: Column, missing: Iterable[str] = (), item: Item | None = None
) -> set[Code]:
    """What stands for no answer: a blank, NA, "Refused", and what the user or the file declares.

    The answers of `item` go before the general rules, but not before what is declared.
    """
    labelled = [code for code, label in column.value_labels.items() if says_no_answer(label)]
    # "Not applicable" may mean that the person cannot do it, so it is the user's to class.
    worded = [
        text
        for text in column.texts
        if text[:1].isalpha() and says_no_answer(text) and not says_not_applicable(text)
    ]
    assumed = set(map(cell_key, (*SOFTWARE_BLANKS, *labelled, *worded)))
    if item:
        assumed -= _own_answers(item, column, [*labelled, *worded])
    return assumed.union(map(cell_key, ("", *missing, *column.missing_codes)))


def _own_answers(item: Item, column: Column, texts: Iterable[str]) -> set[Code]:
    """Those of `texts` whose words or labels are the item's answers."""
    answers = {
        cell_key(text): code
        for text in texts
        if (code := answer_words(item).code(column.value_labels.get(text, text))) is not None
    }
    # Beside 3 = "Don't know", 98 = "Don't know" is the study's missing code for every item.
    numbers = {key for key in answers if isinstance(key, float)}
    marks = {key for key in numbers if looks_like_missing_code(key, item.codes[-1])}
    coded = {answers[key] for key in numbers - marks}
    own = set(answers).difference(key for key in marks if answers[key] in coded)
    # R's NA is an answer only if the form spells one so: "N/A" is not enough.
    return own | _spellings(item.labels)


@lru_cache(maxsize=4096)
def _spellings(labels: tuple[str, ...]) -> frozenset[str]:
    return frozenset(words.strip().casefold() for label in labels for words in label.split("|"))


def no_answer_note(found: Iterable[tuple[Column, str]]) -> Problem | None:
    """Says which cell texts, each with its column, were read as no answer."""
    labels = {(text, column.value_labels.get(text, text)) for column, text in found if text}

    def listed(texts: Iterable[str]) -> str:
        return ", ".join('"."' if text == "." else text for text in sorted(set(texts)))

    note = messages.NO_ANSWER_TEXTS(
        texts=listed(text + f' ("{label}")' * (label != text) for text, label in labels),
        bare_texts=listed(discreet_mark(text) for text, _ in labels),
    )
    return note if labels else None


def discreet_mark(text: str) -> str:
    """A text that means no answer, for a terminal: a code or word that any study uses, or none."""
    key = cell_key(text)
    if isinstance(key, float):
        size = abs(key)
        is_usual = size <= LARGEST_CHOICE_ID or looks_like_missing_code(size, LARGEST_CHOICE_ID)
        is_usual = is_usual and not key % 1
    else:
        is_usual = text in SOFTWARE_BLANKS or looks_like_missing_code(key, LARGEST_CHOICE_ID)
    return without_remarks(text) if is_usual else HIDDEN_TEXT


def read_numbers(column: Column, missing: Iterable[str], low: float, high: float) -> Values:
    """A column of scores; whatever is not missing or a number from `low` to `high` is stray."""
    absent = missing_keys(column, missing)
    keys = [cell_key(text) for text in column.texts]
    is_absent = np.array([key in absent for key in keys], dtype=bool)
    numbers = np.array([key if isinstance(key, float) else math.nan for key in keys], dtype=float)
    return score_values(
        column, np.where((numbers >= low) & (numbers <= high), numbers, np.nan), is_absent
    )


def score_values(column: Column, numbers: Floats, is_absent: Flags) -> Values:
    """Each text that has no number and is not absent is stray."""
    strays = np.isnan(numbers) & ~is_absent
    texts = (column.texts[at] for at in np.flatnonzero(strays).tolist())
    marks = (text for text in texts if looks_like_missing_code(cell_key(text), LARGEST_CHOICE_ID))
    return Values(column, np.where(is_absent, np.nan, numbers), strays, frozenset(marks))


def unanswered_texts(values: Values) -> list[tuple[Column, str]]:
    absent = np.flatnonzero(np.isnan(values.numbers) & ~values.strays).tolist()
    return [(values.column, values.column.texts[at]) for at in absent]


def looks_like_missing_code(key: Code, highest_answer: float, item: Item | None = None) -> bool:
    """Whether studies write "no answer" so: -9, 77, 99, 999, 7 to 9 on a short scale, "UNK".

    The number next to the highest answer never does, since it may be an answer under other codes.
    Nor do the words of an answer to `item`.
    """
    if isinstance(key, str):
        is_usual = key in _MISSING_MARKS or says_no_answer(key)
        return is_usual and not (item and answer_words(item).knows(key))
    if key % 1 or 0 <= key <= highest_answer + 1:
        return False
    digits = f"{key:.0f}"
    repeats_a_digit = len(digits) > 1 and len(set(digits)) == 1 and digits[0] in "56789"
    return key < 0 or key in (7, 8, 9) or repeats_a_digit or digits[:-1] in ("9", "99", "999")
