"""What a word that we do not know may stand for: an abbreviation, a topic, another language's."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise

from engine.recognition.evidence import vocabulary
from engine.recognition.evidence.lexicon import OTHER, Lexicon, words

_SAME, _CLEAR, _FAINT = 0.9, 0.8, 0.3
_SHORTEST_PART = 3  # letters of a name, at the start or end of a longer word
_LONGEST_WORD = 40

# A domain, a form's ID, a system or a population -> how alike, from 0 to 1.
Likeness = dict[str, float]


def likeness(lexicon: Lexicon, word: str, around: Sequence[str]) -> Likeness:
    """Of a word by itself, or with a neighbour that it completes: "int" after "pain"."""
    found = dict(_of_word(lexicon, _plain(word[:_LONGEST_WORD])))
    for pair in (each for each in pairwise(around) if "".join(each).isalpha()):
        both = _plain("".join(pair)[:_LONGEST_WORD])
        for subject, alike in _of_word(lexicon, both, is_pair=True).items():
            found[subject] = max(found.get(subject, 0), alike)
    return found


def topics_of(lexicon: Lexicon, sentence: str) -> set[str]:
    """The subjects that a question's own words speak of."""
    known = _topics(lexicon)
    return {subject for word in words(sentence) for subject in known.get(_plain(word), ())}


@lru_cache(maxsize=2**14)
def _of_word(lexicon: Lexicon, word: str, *, is_pair: bool = False) -> Likeness:
    found: Likeness = {}
    for phrase, subjects in _phrases(lexicon).items():
        if is_pair and (len(phrase) == 1 or len(word) > len("".join(phrase)) + 4):
            continue
        if (phrase[0][0] == word[0] or phrase[0] in word) and (alike := _alike(word, phrase)):
            found |= {each: max(found.get(each, 0), alike) for each in subjects}
    return found


def _alike(word: str, phrase: tuple[str, ...]) -> float:
    whole = "".join(phrase)
    if word == whole:
        return _SAME
    is_end = word.startswith(whole) or word.endswith(whole)
    is_within = (is_end and len(whole) >= _SHORTEST_PART) or (whole in word and len(whole) > 4)
    is_start = len(word) >= _SHORTEST_PART and whole.startswith(word)
    if is_within or is_start or (len(phrase) > 1 and word == "".join(e[0] for e in phrase)):
        return _CLEAR
    rest = iter(whole)
    if len(word) > 1 and word[0] == whole[0] and all(letter in rest for letter in word):
        return min(_CLEAR, _FAINT + max(len(word) / 12, len(word) / len(whole) / 2))
    return 0


@lru_cache(maxsize=2)
def _phrases(lexicon: Lexicon) -> dict[tuple[str, ...], set[str]]:
    library, found = lexicon.library, defaultdict(set)

    def add(subject: str, names: Iterable[str]) -> None:
        for name in names:
            if letters := tuple(_plain(word) for word in words(name) if not word.isdigit()):
                found[letters].add(subject)

    for metric in library.metrics.values():
        if metric.domain and metric.kind != "raw_score":
            add(metric.domain, (metric.domain_name, *metric.names))
    for form in lexicon.forms.values():
        add(form.id, form.names)
    for system, names in vocabulary.SYSTEMS.items():
        add(system, vocabulary.listed(names))
    add("pediatric", vocabulary.listed(vocabulary.POPULATIONS["pediatric"]))
    for name, subject in library.vocabulary.synonyms("topic").items():
        add(subject, [name])
    return found


@lru_cache(maxsize=2)
def _topics(lexicon: Lexicon) -> dict[str, set[str]]:
    found = defaultdict(set)
    for name, subject in lexicon.library.vocabulary.synonyms("topic").items():
        found[_plain(name)].add(subject)
    for phrase, meaning in lexicon.phrases.items():
        found[phrase] |= meaning.domains - {OTHER} if len(phrase) > 4 else set()
    return found


@lru_cache(maxsize=2**14)
def _plain(word: str) -> str:
    """Without accents."""
    bare = "".join(e for e in unicodedata.normalize("NFD", word) if not unicodedata.combining(e))
    return bare or word
