"""The one search for forms, questionnaires and scores, by whatever people call them."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from engine.library.availability import has_figures
from engine.library.instruments import Instrument, Metric
from engine.library.library import Library
from engine.library.questionnaires import Questionnaire

Findable = Instrument | Metric | Questionnaire

_LONGEST_SEARCH = 160  # characters
_TOKEN = re.compile(r"[^\W\d_]+|\d+(?:\.\d+)*")
# A number or one letter stays with what it is joined to: "HADS-A" is not "HADS" and "adult".
_BETWEEN_WORDS = re.compile(r"\s+|[\W_]+(?=[^\W\d_]{2})")
_ARROW = re.compile(r"(?<![^\W_])(?:in)?to(?![^\W_])|[→>]")
# What is wanted of a form, and not which form. These words need not match.
_ASIDES = re.compile(
    r"(?:crosswalk|cross|walk|table|conversion|convert|link|lookup|look|up|scoring|t?score|t|raw"
    r"|total|short|form|questionnaire|scale|item|version|from|to|for|of|the|and|vs)s?"
)
# What a word costs, by how it matches. The cheapest hit is the best.
_IN_NAME, _STARTS_NAME, _IN_FACTS, _STARTS_FACT, _ASIDE, _UNMATCHED = 0, 2, 3, 4, 1, 100


@dataclass(frozen=True)
class Hit:
    id: str  # of an instrument, a questionnaire or a metric
    target: str = ""  # the metric that it is linked to, where the search names that too


class _Terms(NamedTuple):
    """Every run of words that something is known by, closed up, with a space on each side."""

    names: str
    facts: str  # its domain and population, where its names leave them out

    def __or__(self, other: "_Terms") -> "_Terms":
        return _Terms(self.names + other.names, self.facts + other.facts)


@dataclass(frozen=True)
class _Card:
    terms: _Terms
    whole_names: tuple[str, ...]  # the most usual first
    targets: tuple[str, ...]
    is_usable: bool


def search(library: Library, text: str) -> list[Hit]:
    """What `text` may mean, best first; everything, in the library's order, if it names nothing.

    "HAQ to SF-36" finds the sources that have such a link, or else just the HAQ.
    """
    cards, text = _cards(library), _plain(text[:_LONGEST_SEARCH])
    words = _words(text)
    if all(map(_ASIDES.fullmatch, words)):
        return [Hit(each) for each in cards]
    start, *end = map(_words, _ARROW.split(text, maxsplit=1))
    has_direction = bool(end) and not all(map(_ASIDES.fullmatch, end[0]))
    if not has_direction:
        return _named(library, words) or _linked(library, words[:0], words)
    return _linked(library, start, end[0]) or _named(library, words) or _named(library, start, *end)


def _named(library: Library, words: Sequence[str], wishes: Sequence[str] = ()) -> list[Hit]:
    """Those that match all `words`. `wishes` only move a hit up."""
    costs = {
        Hit(key): cost + sum(min(_cost([wish], card.terms), _STARTS_FACT + 1) for wish in wishes)
        for key, card in _cards(library).items()
        if (cost := _cost(words, card.terms)) < _UNMATCHED
    }
    return _ranked(library, costs, words)


def _linked(library: Library, start: Sequence[str], rest: Sequence[str]) -> list[Hit]:
    """Sources that match `start`, with a link whose two ends match the `rest` between them."""
    cards, costs = _cards(library), {}
    for key, card in cards.items():
        if not card.targets or (own := _cost(start, card.terms)) >= _UNMATCHED:
            continue
        cost, _, target = min(
            (_cost(rest, card.terms | cards[each].terms), _cost(rest, cards[each].terms), place)
            for place, each in enumerate(card.targets)
        )
        if cost < _UNMATCHED:
            # In "HAQ SF-36" the source is likely the one that is named first.
            is_second = not start and _cost(rest[:1], card.terms) >= _UNMATCHED
            costs[Hit(key, card.targets[target])] = own + cost + is_second * _UNMATCHED
    return _ranked(library, costs, start)


def _ranked(library: Library, costs: Mapping[Hit, int], words: Sequence[str]) -> list[Hit]:
    """A whole name goes first. Among equals, what can be scored and converted does."""
    cards, typed = _cards(library), _whole_name(" ".join(words), library)

    def rank(hit: Hit) -> tuple[int, ...]:
        card = cards[hit.id]
        place = card.whole_names.index(typed) if typed in card.whole_names else _UNMATCHED
        return place == _UNMATCHED, costs[hit], not card.is_usable, not card.targets, place

    return sorted(costs, key=rank)


def _cost(words: Sequence[str], terms: _Terms) -> int:
    """The cheapest way to match all words, singly or closed up: "neuro qol" is "neuroqol"."""
    best = [0]
    for end, word in enumerate(words, 1):
        runs = (best[at] + _run_cost("".join(words[at:end]), terms) for at in range(end))
        best.append(min(*runs, best[-1] + (_ASIDE if _ASIDES.fullmatch(word) else _UNMATCHED)))
    return best[-1]


def _run_cost(run: str, terms: _Terms) -> int:
    spellings = [f" {each} " for each in _singular_and_plural(run)]
    if any(each in terms.names for each in spellings):
        return _IN_NAME
    if f" {run}" in terms.names:
        return _STARTS_NAME
    if any(each in terms.facts for each in spellings):
        return _IN_FACTS
    return _STARTS_FACT if len(run) > 2 and f" {run}" in terms.facts else _UNMATCHED


def _singular_and_plural(word: str) -> set[str]:
    if len(word) < 4:
        return {word}
    if word.endswith("ies"):
        return {word, word[:-3] + "y"}
    return {word, word.removesuffix("s"), word[:-1] + "ies" if word.endswith("y") else word + "s"}


def _plain(text: str) -> str:
    """In lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(each for each in letters if not unicodedata.combining(each))


def _words(text: str) -> list[str]:
    return [word for each in _BETWEEN_WORDS.split(text) if (word := "".join(_TOKEN.findall(each)))]


def _whole_name(name: str, library: Library) -> str:
    """The same for "Pediatric Fatigue" and "child fatigue table"."""
    words = (word for word in _words(_plain(name)) if not _ASIDES.fullmatch(word))
    return "".join(library.synonyms.get(word, (word,))[0] for word in words)


def _runs(phrases: Iterable[str], library: Library) -> str:
    runs = {
        "".join(tokens[start:end])
        for tokens in (_TOKEN.findall(_plain(each[:_LONGEST_SEARCH])) for each in set(phrases))
        for start in range(len(tokens))
        for end in range(start + 1, len(tokens) + 1)
    }
    runs.update(*(library.synonyms.get(run, ()) for run in runs))
    return f" {' '.join(runs)} "


@lru_cache(maxsize=2)
def _cards(library: Library) -> dict[str, _Card]:
    # An instrument takes the place of the metric that is its raw score.
    found: dict[str, Findable] = {**library.questionnaires, **library.instruments}
    found |= {key: each for key, each in library.metrics.items() if key not in found}
    return {key: _card(each, library) for key, each in found.items()}


def _card(entry: Findable, library: Library) -> _Card:
    if isinstance(entry, Metric):
        names, others = [entry.label, entry.name, entry.id], []
    else:
        names = [*entry.names, entry.name, entry.full_name, entry.id, *entry.aliases]
        others = [f"v{entry.version}"] if entry.version else []
    facts, targets = [entry.population], []
    if not isinstance(entry, Questionnaire):
        metric = library.metric_of(entry)
        form = entry.form if isinstance(entry, Instrument) else ""
        # A raw score has a name of its own; a form on a shared metric is called by its domain.
        (facts if metric.kind == "raw_score" else others).extend(
            f"{each} {form}" for each in (metric.domain, *_domain_names(metric, library))
        )
        targets = [link.target for link in library.links_from(entry)]
    return _Card(
        _Terms(_runs([*names, *others], library), _runs(facts, library)),
        tuple(filter(None, (_whole_name(name, library) for name in names))),
        tuple(dict.fromkeys(targets)),
        not isinstance(entry, Instrument) or has_figures(library, entry),
    )


def _domain_names(metric: Metric, library: Library) -> list[str]:
    if metric.kind == "raw_score" and metric.domain:
        shared = (e for e in library.metrics.values() if e.domain == metric.domain and e.system)
        metric = next(shared, metric)
    return [metric.domain_name, *metric.names]
