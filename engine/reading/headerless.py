"""Whether a row that would be taken for the header is data, like the rows beneath it.

As a header it would lose a person, and put their cells wherever columns are named.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache

from engine.reading.names import names_person, squashed
from engine.reading.numbers import parse_number
from engine.reading.sheet import Sheet

_ROWS_SAMPLED = 60
_WORDS, _NUMBER = "words", "number"
_USUAL_NAME = re.compile(
    r"(first|last|full|sur|patient)?name|initials|mrn|dob|date|age|sex|gender|site|visit|score"
)
_NO_ANSWER = re.compile(
    r"[.?*-]+|#?n/?a|nan|null|missing|refused|declined|skip(ped)?|unknown|not applicable"
)


def is_data(sheet: Sheet, row: int, recognises: Callable[[str], bool]) -> bool:
    """Each cell of `row` (from 0) votes, by how it compares with the cells under it."""
    written, rows = _with_rows_beneath(sheet, row)
    names = _without_suffixes(written)
    seen = Counter(text for each in rows for text in each)
    if _has_usual_name(names, seen):
        return False
    is_numbered, repeats = _is_numbered(names), Counter(names)
    votes = []
    for name, *under in zip(names, *rows, strict=True):
        cells = [text for text in under if text]
        if not name or not cells:
            continue
        if _shape(name) == _NUMBER:
            votes.append(0 if is_numbered else _vote(name, cells))
        elif set(cells) == {name}:  # a tick box's column holds its own name
            continue
        elif repeats[name] > 1:  # such as "Never" or "NA"
            if name in seen or _NO_ANSWER.fullmatch(name):
                votes.append(1)
            elif repeats[name] == 2:  # more of them must not drown the other columns' votes
                votes.append(0)
        elif name in cells or not _NO_ANSWER.fullmatch(name):
            votes.append(_vote(name, cells))
    if sum(votes) <= 0 or 4 * votes.count(1) < len(votes):
        return False
    # A table with a row for each answer names one item in every row, and a header names more.
    known = [sum(map(recognises, filter(None, set(each)))) for each in (written, *rows)]
    return known[0] <= max(known[1:])


def may_be_data(sheet: Sheet, row: int) -> bool:
    """Whether `row` has numbers over numbers, or dates over dates, and little else to tell by.

    It may be a header all the same: "0, 6, 12" are months, or one person's scores.
    """
    if not any(text[:1].isdigit() or _shape(text) == _NUMBER for text in sheet.row(row)):
        return False
    written, rows = _with_rows_beneath(sheet, row)
    if _has_usual_name(written, Counter(text for each in rows for text in each)):
        return False
    lead = 0
    for name, *under in zip(written, *rows, strict=True):
        shapes = [_shape(text) for text in under if text and not _NO_ANSWER.fullmatch(text)]
        if not name or _NO_ANSWER.fullmatch(name):
            continue
        if 4 * shapes.count(_shape(name)) < len(shapes):
            lead -= 1
        elif _shape(name) == _NUMBER or _shape(name).startswith("9"):
            lead += 1
    return lead > 0


def _with_rows_beneath(sheet: Sheet, row: int) -> tuple[list[str], list[list[str]]]:
    written = [text.casefold() for text in sheet.row(row)]
    sample = sheet.filled_rows[sheet.filled_rows > row][:_ROWS_SAMPLED]
    rows = [[text.casefold() for text in sheet.row(each)] for each in sample]
    return written, [each for each in rows if each != written]  # joined files repeat their header


def _has_usual_name(names: Sequence[str], seen: Counter[str]) -> bool:
    """A word that recurs in the rows beneath, as "Patient" may, is no name."""
    return any(
        (names_person(name) or _USUAL_NAME.fullmatch(squashed(name))) and seen[name] < 2
        for name in names
    )


def _vote(name: str, cells: Sequence[str]) -> int:
    """1 if `name` is like `cells`, -1 if it is unlike them, and 0 if they do not tell."""
    shapes = Counter(map(_shape, cells))
    if 4 * shapes[_shape(name)] < len(cells):
        return -1
    if (number := parse_number(name)) is not None:
        numbers = [each for each in map(parse_number, cells) if each is not None]
        if number % 1 and not any(each % 1 for each in numbers):  # question 1.2, over its codes
            return -1
        low, high = min(numbers), max(numbers)
        reach = max(high - low, abs(high), 5)
        return 1 if low - reach <= number <= high + reach else -1
    if name in cells or _shape(name) != _WORDS:
        return 1
    # Among people's names or remarks, one more tells nothing. Among a few categories it does.
    return -1 if 2 * len(set(cells)) <= len(cells) else 0


@lru_cache(maxsize=4096)
def _shape(text: str) -> str:
    """What "s001" shares with "s002", a date with a date, and an address with an address."""
    if parse_number(text) is not None:
        return _NUMBER
    if "@" in text:
        return "@"
    if re.fullmatch(r"\d\S* \D+", text):  # "2. Several days", "3 months"
        return _WORDS
    if text[:1].isdigit():
        return re.sub(r"[^\W_]+", "9", text)
    return re.sub(r"\d+", "9", text) if re.search(r"\d", text) else _WORDS


def _is_numbered(names: Sequence[str]) -> bool:
    """Whether the numbers count items, months or years: 1, 2, 3; 0, 6, 12; or 1, 2, 1, 2.

    A lone 0 is what pandas calls a column without a name.
    """
    numbers = [name for name in names if _shape(name) == _NUMBER]
    if not numbers or not all(map(str.isdecimal, numbers)):
        return False
    block = list(dict.fromkeys(numbers))
    values = [int(each) for each in block]
    is_orderly = values == sorted(values) or max(values) - min(values) < len(values)
    is_repeated = numbers == block * (len(numbers) // len(block))
    return names == ["0"] or (len(block) > 1 and is_orderly and is_repeated)


def _without_suffixes(names: Sequence[str]) -> list[str]:
    """pandas makes "Never.1" of a second "Never"."""
    known = set(names)
    stems = (re.sub(r"\.\d+$", "", name) for name in names)
    return [stem if stem in known else name for name, stem in zip(names, stems, strict=True)]
