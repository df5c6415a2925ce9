"""Texts of one column that differ only in how they are written."""

import re
import string
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping

import numpy as np

from engine.reading.coded_columns import recoded
from engine.reading.table import Column
from engine.reading.vocabulary import Vocabulary
from engine.recognition.roles.repeats import AnsweredForms
from engine.recognition.roles.visit_names import names_of_column, visit_name
from engine.recognition.visit_words import without_arm

# A rarer spelling -> the most usual one, each by its place in the column's texts.
Spellings = Mapping[int, int]

_MOST_NAMES = 400  # more are people's own, such as dates
_TO_NINES = str.maketrans("012345678", "9" * 9)
_AS_THEY_LOOK = str.maketrans("OoIil", "00111", "-_/")
_TO_SHAPES = _TO_NINES | str.maketrans(string.ascii_letters, "a" * len(string.ascii_letters))
_RARE_SHAPE = 0.1  # of the IDs that have the other's shape
_LEADING_ZEROS = re.compile(r"(?<![\d.,])0+(?=\d)")
_SPACES = re.compile(r"[^\S\0]+")
# Numbers stay as written. The signs of "RF-", "-1" and "<18" count; a dash between words does not.
_NAME_PART = re.compile(r"[^\W\d_]+|(?:(?<![^\W_])[-.,])?\d+(?:[-.,/:]\d+)*|[+<>≤≥%]|-(?= *$)")


def respelt(column: Column, spellings: Spellings) -> Column:
    if not spellings:
        return column
    texts = [column.texts[spellings.get(at, at)] for at in range(len(column.texts))]
    return recoded(column, texts, column.indices)


def id_spellings(person: Column) -> Spellings:
    """IDs that differ in case, spaces or leading zeros. A million are compared as one text."""
    joined = "\0".join(person.texts) + "\0"
    if _are_all_alike(joined.translate(_TO_NINES), len(person.texts)):
        return {}
    keys = _LEADING_ZEROS.sub("", _SPACES.sub("", joined.casefold())).split("\0")[:-1]
    is_apart = len(set(keys)) == len(keys) or len(keys) != len(person.texts)
    return {} if is_apart else _to_most_usual(person, keys)


def mistyped_ids(person: Column) -> Spellings:
    """IDs of a rare shape that are another's, but for punctuation, or an O or l for a digit."""
    joined = "\0".join(person.texts) + "\0"
    looks, shapes = joined.translate(_AS_THEY_LOOK), joined.translate(_TO_SHAPES)
    if looks == joined or _are_all_alike(shapes, len(person.texts)):
        return {}
    keys = looks.upper().split("\0")[:-1]
    if len(keys) != len(person.texts) or len(set(keys)) == len(keys):
        return {}
    own = shapes.split("\0")
    counts = Counter(own)
    usual = {keys[at]: at for at in sorted(range(len(keys)), key=lambda at: counts[own[at]])}
    return {
        at: usual[key]
        for at, key in enumerate(keys)
        if key and counts[own[at]] <= max(1, _RARE_SHAPE * counts[own[usual[key]]])
        if counts[own[at]] < counts[own[usual[key]]] and not _is_moved(own[at], own[usual[key]])
    }


def _are_all_alike(joined: str, count: int) -> bool:
    return joined == joined[: joined.index("\0") + 1] * count


def _is_moved(shape: str, usual: str) -> bool:
    """Site 1's "1-11" is not site 11's "11-1"."""
    return sorted(shape) == sorted(usual)


def visit_spellings(
    column: Column, vocabulary: Vocabulary, forms: AnsweredForms | None
) -> Spellings:
    """Names that several people have both of, as "Day-1" and "Day 1", stay two visits."""
    if len(column.texts) > _MOST_NAMES:
        return {}
    keys = (
        (visit_name(text, vocabulary).key, text.removeprefix(without_arm(text)), bool(text))
        for text in column.texts
    )
    found = _to_most_usual(column, keys)
    # A rare "day-7" is a slip for "Day 7", but the usual "Day-7" may be a week before the start.
    names = names_of_column(column.texts, vocabulary) if found else []
    found = {
        a: b for a, b in found.items() if (names[b].days or 0) >= 0 or names[a].key == names[b].key
    }
    if not (found and forms):
        return found
    before = forms.surplus([column])

    def is_one_visit(rarer: int, usual: int) -> bool:
        clashes = np.setdiff1d(forms.surplus([respelt(column, {rarer: usual})]), before)
        return len(np.unique(forms.person.indices[clashes])) < min(2, forms.people)

    return {rarer: usual for rarer, usual in found.items() if is_one_visit(rarer, usual)}


def group_spellings(column: Column, vocabulary: Vocabulary, person: Column | None) -> Spellings:
    """Of sites or arms. "Bos" is Boston only with a full stop, or once among a person's Bostons."""
    if len(column.texts) > _MOST_NAMES:
        return {}
    keys = [_group_key(text, vocabulary) for text in column.texts]
    for at, key in enumerate(keys):
        is_word = key.isalpha() and len(key) > 2
        longer = {n for n, each in enumerate(keys) if is_word and each != key}
        longer = {n for n in longer if keys[n].startswith(key) and column.texts[n].isalpha()}
        if len({keys[n] for n in longer}) != 1:
            continue
        people = [person.indices[np.isin(column.indices, e)] for e in (at, [*longer]) if person]
        with_both = len(np.intersect1d(people[0], people[1])) if people else 0
        is_slip = with_both == 1 and np.count_nonzero(column.indices == at) == 1
        if column.texts[at].endswith(".") or is_slip:
            keys[at] = keys[min(longer)]
    return _to_most_usual(column, keys)


def _group_key(text: str, vocabulary: Vocabulary) -> str:
    spelled = vocabulary.spelled_out(re.sub("['’]", "", text), ("abbreviation",))
    letters = (c for c in unicodedata.normalize("NFKD", spelled) if not unicodedata.combining(c))
    parts = _NAME_PART.findall("".join(letters))
    return "".join(f"#{int(each)}" if each.isdecimal() else each for each in parts) or text


def _to_most_usual(column: Column, keys: Iterable[object]) -> Spellings:
    alike: dict[object, list[int]] = {}
    for at, key in enumerate(keys):
        alike.setdefault(key, []).append(at)
    groups = [each for each in alike.values() if len(each) > 1]
    if not groups:
        return {}
    counts, first_rows = column.counts(), np.unique(column.indices, return_index=True)[1]
    found: dict[int, int] = {}
    for group in groups:
        usual = min(group, key=lambda at: (-counts[at], first_rows[at]))
        found |= {at: usual for at in group if at != usual}
    return found
