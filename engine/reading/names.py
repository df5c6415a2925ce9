"""Column names, compared as people would."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache

from engine.reading.vocabulary import bundled_vocabulary


@lru_cache(maxsize=32_768)
def squashed(name: str) -> str:
    """A header without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold().replace("#", "no"))


def name_words(name: str) -> list[str]:
    """The words of "ageAtVisit", "age_at_visit" or "Age at visit 2", in lower case."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())


def word_runs(text: str, longest: int = 3) -> Iterator[str]:
    """Each run of its words, squashed."""
    words = name_words(text)
    for start in range(len(words)):
        yield from ("".join(words[start : start + size]) for size in range(1, longest + 1))


def names_person(name: str) -> bool:
    return bundled_vocabulary().says("person", squashed(name))


def distinct_names(names: Sequence[str]) -> list[str]:
    """A repeated name becomes "name (2)"."""
    taken, repeats, distinct = set(names), Counter[str](), []
    for name in names:
        repeats[name] += 1
        if repeats[name] > 1:
            while f"{name} ({repeats[name]})" in taken:
                repeats[name] += 1
            name = f"{name} ({repeats[name]})"
            taken.add(name)
        distinct.append(name)
    return distinct
