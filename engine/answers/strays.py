"""What a cell that is no answer may be: a missing code, a slip, or an answer in other codes."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Literal

from engine.answers.cells import LARGEST_CHOICE_ID, Code, looks_like_missing_code
from engine.answers.words import answer_words
from engine.library.instruments import Item

# Only a "missing_code" is ever suggested as missing. A "slip" costs its row. An "answer" stops the
# file, since its rows are often the sickest people's, and the other codes may mislead too.
Verdict = Literal["missing_code", "slip", "answer"]

# Shares of the filled cells from which a stray value is taken for an answer.
_NEXT_TO_THE_CODES = 0.005
_UNKNOWN = 0.02
_USUAL_MISSING_CODE = 0.1
_OF_ONE_COLUMN = 0.2
_RECURS = 3
_ANSWERS_TO_SEE_A_GAP = 30


@dataclass(frozen=True)
class ItemCounts:
    """One item's column."""

    codes: Collection[Code]  # those expected in it
    answers: Counter[Code]  # by the expected code, also where the cells hold words
    strays: Counter[Code]
    item: Item | None = None  # where its answer words are known

    @property
    def filled(self) -> int:
        return self.answers.total() + self.strays.total()


def stray_verdicts(tallies: Sequence[ItemCounts]) -> dict[Code, Verdict]:
    """Judge each stray value by all the items of its scale together."""
    used = {code for each in tallies for code in each.answers}
    filled = sum(each.filled for each in tallies)
    holders: dict[Code, list[ItemCounts]] = {}
    for each in tallies:
        for key in each.strays:
            holders.setdefault(key, []).append(each)
    return {key: _verdict(key, alike, used, filled) for key, alike in holders.items()}


def recurs(count: int, filled: int) -> bool:
    """Whether a code next to an item's own is in too many of the `filled` cells for a slip."""
    return count >= max(2, _NEXT_TO_THE_CODES * filled)


def _verdict(key: Code, holders: Sequence[ItemCounts], used: set[Code], filled: int) -> Verdict:
    count = sum(each.strays[key] for each in holders)
    numbers = [code for each in holders for code in each.codes if isinstance(code, float)]
    highest = max(numbers, default=0)
    is_usual = all(looks_like_missing_code(key, highest, each.item) for each in holders)
    if is_usual and (isinstance(key, str) or not 0 <= key <= LARGEST_CHOICE_ID):
        return "missing_code"
    # One person's row of 9s is no code that recurs.
    is_common = (
        max(each.strays[key] for each in holders) >= _RECURS if is_usual else count >= _RECURS
    )
    if _is_next_to_an_answer(key, holders, numbers):
        is_answer = recurs(count, 0 if isinstance(key, str) else filled)
    else:
        is_answer = is_common and count >= filled * (_USUAL_MISSING_CODE if is_usual else _UNKNOWN)
    for each in holders:
        # It may stand in for an answer that nobody seems to have given.
        has_gap = each.answers.total() >= _ANSWERS_TO_SEE_A_GAP and not used.issuperset(each.codes)
        is_answer |= has_gap and is_common
        is_answer |= each.strays[key] >= max(_RECURS, _OF_ONE_COLUMN * each.filled)
    return "answer" if is_answer else "missing_code" if is_usual else "slip"


def _is_next_to_an_answer(
    key: Code, holders: Sequence[ItemCounts], numbers: Sequence[float]
) -> bool:
    if isinstance(key, float):
        return key - 1 in numbers or key + 1 in numbers
    return any(each.item and answer_words(each.item).nearest(key) is not None for each in holders)
