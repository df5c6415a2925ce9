"""The words by which files name people, visits, dates, ages, sites and arms. Packs hold them."""

import re
from collections.abc import Sequence
from functools import cache

import msgspec

from engine import resources
from engine.records import Record, require

_OF_TIME = ("stage", "unit", "spelling")
_REFERENCE = re.compile(r"<(\w+)>")


class Phrases(Record, frozen=True):
    """Phrases with one meaning, the best first. Case, spaces and punctuation do not count.

    In a phrase, `<who>` stands for any phrase with that meaning, and `word?` may be left out.
    """

    meaning: str
    words: tuple[str, ...]

    def __post_init__(self) -> None:
        require(all(re.search(r"[^\W_]", each) for each in self.words), "a phrase has no word")


class Vocabulary:
    def __init__(self, terms: Sequence[Phrases]) -> None:
        self.terms = tuple(terms)
        self._phrases: dict[str, tuple[str, ...]] = {}
        for term in terms:
            self._phrases[term.meaning] = (*self.words(term.meaning), *term.words)
        self.pattern, self.synonyms = cache(self._pattern), cache(self._synonyms)
        self._spellings = cache(self._all_spellings)

    def words(self, meaning: str) -> tuple[str, ...]:
        return self._phrases.get(meaning, ())

    def says(self, meaning: str, plain: str) -> bool:
        """Whether a whole name, squashed, has this meaning."""
        return self.pattern(meaning).fullmatch(plain) is not None

    def rank(self, meaning: str, plain: str) -> int | None:
        """Which of the meaning's phrases a squashed name is, from 1."""
        found = self.pattern(meaning).fullmatch(plain)
        return found.lastindex if found else None

    def _synonyms(self, kind: str) -> dict[str, str]:
        """Of the meanings such as "unit week": each phrase ("wk"), and what it stands for."""
        return {
            phrase.casefold(): meaning.removeprefix(f"{kind} ")
            for meaning, phrases in self._phrases.items()
            if meaning.startswith(f"{kind} ")
            for phrase in phrases
        }

    def spelled_out(self, text: str, kinds: tuple[str, ...] = _OF_TIME) -> str:
        """A cell in lower case, with one word for all spellings: "year 2" for "Yr 2"."""
        spellings, pattern = self._spellings(kinds)
        return pattern.sub(lambda found: spellings[_letters(found[0])], text.casefold())

    def _all_spellings(self, kinds: tuple[str, ...]) -> tuple[dict[str, str], re.Pattern[str]]:
        known = {phrase: word for kind in kinds for phrase, word in self.synonyms(kind).items()}
        longest_first = sorted(known, key=len, reverse=True)
        phrases = (r"[\W_]*".join(map(re.escape, each.split())) for each in longest_first)
        pattern = re.compile(rf"(?<![^\W\d_])(?!(?<=\d)\d)(?:{'|'.join(phrases)})(?![^\W\d_])")
        return {_letters(phrase): word for phrase, word in known.items()}, pattern

    def _pattern(self, meaning: str) -> re.Pattern[str]:
        phrases = (f"({self._source(each, (meaning,))})" for each in self.words(meaning))
        return re.compile("|".join(phrases) or "(?!)")

    def _source(self, phrase: str, within: tuple[str, ...]) -> str:
        """A meaning matches nothing within itself, so that a site's pack cannot make a loop."""
        parts = []
        for word in phrase.split():
            source = re.escape(_letters(word))
            if found := _REFERENCE.match(word):
                inner = () if found[1] in within else self.words(found[1])
                source = "|".join(self._source(e, (*within, found[1])) for e in inner) or "(?!)"
            parts.append(f"(?:{source})" + "?" * word.endswith("?"))
        return "".join(parts)


def _letters(text: str) -> str:
    return re.sub(r"[\W_]+", "", text.casefold())


class _PackPhrases(msgspec.Struct):
    vocabulary: tuple[Phrases, ...]


@cache
def bundled_vocabulary() -> Vocabulary:
    """For finding a file's header and keys, which comes before any library."""
    content = (resources.PACKS / "vocabulary.pack.json").read_bytes()
    return Vocabulary(msgspec.json.decode(content, type=_PackPhrases).vocabulary)
