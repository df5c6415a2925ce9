"""The one search for forms, questionnaires and scores, by whatever people call them."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, reduce
from itertools import pairwise
from operator import or_
from typing import NamedTuple

from engine.library.availability import has_figures
from engine.library.catalogue import have_same_items
from engine.library.dead_ends import dead_end
from engine.library.instruments import AdaptiveTest, Instrument, Metric
from engine.library.library import Library
from engine.library.packs import Entry
from engine.library.questionnaires import Questionnaire

Findable = Instrument | Metric | Questionnaire

_LONGEST_TEXT = 160  # characters
_MOST_WORDS = 20
_TOKEN = re.compile(r"[^\W\d_]+|\d+(?:\.\d+)*")
# A number or one letter stays with what it is joined to: "HADS-A" is not "HADS" and "adult".
_BETWEEN_WORDS = re.compile(r"\s+|[\W_]+(?=[^\W\d_]{2})")
_RANGE = re.compile(r"(?:(?:from )?\b\d+ to|[<>]) ?\d+\b(?!\W*item)")  # "8 to 17", "<18"
_ARROW = re.compile(r"(?<![^\W_])(?:in)?to(?![^\W_])|[→>]")
_FROM = re.compile(r"\bfrom\b|[←<]")
_DENIAL = re.compile(r"\(not .*?\)")  # a metric that is "(not PROMIS)"
# What is wanted of a form, and not which form. These words need not match.
_ASIDES = re.compile(
    r"(?:crosswalk|cross|walk|table|conversion|convert|link|lookup|look|up|scoring|t?score|t|raw"
    r"|sum|summed|total|short|form|sf|bank|cat|questionnaire|scale|item|version|from|to|for|of|the"
    r"|and|vs)s?"
)
_OF_A_SUM = {"raw", "sum", "sums", "summed", "total", "totals", "short", "sf"}
# What a word costs, by how it matches. The cheapest hit is the best.
_IN_NAME, _STARTS_NAME, _IN_FACTS, _STARTS_FACT, _ASIDE, _UNMATCHED = 0, 2, 3, 4, 1, 100


@dataclass(frozen=True)
class Hit:
    id: str  # of an instrument, a questionnaire or a metric
    target: str = ""  # the metric that it converts to, where the search names that too
    fit: tuple[int, int] = field(default=(0, 0), compare=False)  # the lower, the better


class _Terms(NamedTuple):
    """Every run of words that something is known by, closed up, with a space on each side."""

    names: str
    facts: str  # its domain, its population, and the questionnaires that it is a scale of

    def __or__(self, other: "_Terms") -> "_Terms":
        return _Terms(self.names + other.names, self.facts + other.facts)


@dataclass(frozen=True)
class _Card:
    entry: Findable
    terms: _Terms
    whole_names: tuple[str, ...]  # the most usual first
    targets: tuple[str, ...]
    is_usable: bool


def search(library: Library, text: str) -> list[Hit]:
    """What `text` may mean, best first; everything, in the library's order, if it names nothing.

    "HAQ to SF-36" finds the sources that have such a link, or else just the HAQ.
    """
    words = _words(text)
    if not words:
        return [Hit(each) for each in _cards(library)]
    if ends := _ends(text):
        return _as_asked(library, text, *ends) or _nearest(library, *ends)
    # "HAQ SF-36" names one without saying so.
    told = _telling(words)
    halves = [(told[:at], told[at:]) for at in range(1, len(told))]
    pairs = (_linked(library, *each) for each in (*halves, *map(reversed, halves)))
    return _named(library, words) or next(filter(None, pairs), [])


def search_entries(library: Library, text: str) -> list[Entry]:
    """As `search`, with the links and item parameters too. A direction puts its links first."""
    hits, cards, words = search(library, text), _cards(library), _words(text)
    found = [cards[e.id].entry for e in hits if not isinstance(cards[e.id].entry, AdaptiveTest)]
    if directed := [e for hit in hits for e in library.links if Hit(e.source, e.target) == hit]:
        return [*directed, *found]

    def matches(name: str, *ends: str) -> bool:
        terms = reduce(or_, (cards[end].terms for end in ends), _Terms(_runs([name], library), ""))
        return _cost(words, terms) < _UNMATCHED

    return [
        *found,
        *(
            each
            for each in library.banks.values()
            if matches(f"{each.name} {each.id}", each.metric)
        ),
        *(e for e in library.links if matches(f"{e.variant} {e.description}", e.source, e.target)),
    ]


def sole_match(library: Library, text: str) -> Hit | None:
    """The form or linked score that `text` singles out. A form's other scoring is no rival."""
    hits = search(library, text)
    if not (best := _best_matches(library, hits)):
        return None
    hit, rivals = best[0], {each.id for each in best[1:]}
    if form := library.instruments.get(hit.id):
        short = short_forms(library, form.id)
        rivals |= {e.id for e in hits if e.id in short and e.fit[0] <= hit.fit[0]}
        rivals |= {e.id for e in library.versions(form)} & {e.id for e in hits}
        rivals -= {form.id, *(each.id for each in other_scorings(library, form))}
        return None if rivals else hit
    has_sum = _OF_A_SUM.intersection((_ends(text) or [_words(text)])[0])
    return None if rivals or has_sum or not _cards(library)[hit.id].targets else hit


def other_scorings(library: Library, form: Instrument) -> list[Instrument]:
    family = (each for each in library.versions(form) if each.id != form.id)
    return [e for e in family if e.version == form.version and have_same_items(e, form)]


def short_forms(library: Library, source_id: str) -> list[str]:
    """The IDs of the forms that go by this source's name, and whose scores cannot stand for it."""
    return [key for key, bank in _banks_by_short_form(library).items() if bank == source_id]


@lru_cache(maxsize=2)
def _banks_by_short_form(library: Library) -> dict[str, str]:
    ends = {key: dead_end(library, form) for key, form in library.instruments.items()}
    return {key: end.instead for key, end in ends.items() if end and end.action == "choose"}


def _best_matches(library: Library, hits: Sequence[Hit]) -> list[Hit]:
    """The forms and scores among `hits` that fit best, and equally well."""
    cards = _cards(library)
    entries = [cards[hit.id].entry for hit in hits]
    # A questionnaire is found with its scales, and a score without a link with its forms.
    covered = {each.id for each in entries if isinstance(each, Questionnaire)}
    own_scores = {each.metric for each in entries if isinstance(each, Instrument) and each.metric}
    covered |= {key for key in own_scores if not cards[key].targets}
    left = [hit for hit in hits if hit.id not in covered]
    best = min((hit.fit for hit in left), default=None)
    return [hit for hit in left if hit.fit == best]


def names_missing_link(library: Library, text: str) -> bool:
    """Whether `text` asks for a direction that no link takes, so that its hits only come near."""
    ends = _ends(text)
    return ends is not None and not _as_asked(library, text, *ends)


def knows_both_ends(library: Library, text: str) -> bool:
    """Whether each end of the direction in `text` is something that the library has."""
    return all(_named(library, words) for words in _ends(text) or ())


def _ends(text: str) -> tuple[list[str], list[str]] | None:
    """The words for the source, and the rest. "Raw to T-score" names no direction."""
    # A range's numbers stay, since they may tell a sum from a T-score.
    text = _RANGE.sub(lambda found: re.sub(r"\D", " ", found[0]), _plain(text))
    for joint, order in ((_ARROW, 1), (_FROM, -1)):
        sides = [_words(each) for each in joint.split(text, maxsplit=1)][::order]
        if len(sides) == 2 and all(map(_telling, sides)):
            return sides[0], sides[1]
    return None


def _as_asked(library: Library, text: str, start: Sequence[str], rest: Sequence[str]) -> list[Hit]:
    """A "to" or a "from" may also be part of a name: "ability to participate"."""
    cards, words = _cards(library), _words(text)
    runs = [f" {one}{other} " for one, other in pairwise(words) if other in ("to", "into", "from")]
    named = [e for e in _named(library, words) if any(r in cards[e.id].terms.names for r in runs)]
    if found := named or _linked(library, start, rest):
        return found
    # A form at the far end stands for its metric: "PHQ-9 to depression 8a".
    forms = [library.instruments.get(e.id) for e in _best_matches(library, _named(library, rest))]
    metrics = {form.metric if form else "" for form in forms}
    return [] if "" in metrics else _linked(library, start, rest, metrics)


def _nearest(library: Library, start: Sequence[str], rest: Sequence[str]) -> list[Hit]:
    """The link that runs the other way, or else the source alone."""
    people = _runs((card.entry.population for card in _cards(library).values()), library)
    if all(any(f" {word} " in people for word in side) for side in (start, rest)):
        # In "child to adult sleep", the subject is that of both ends.
        return _named(library, [*start, *(word for word in rest if f" {word} " not in people)])
    return _linked(library, rest, start) or _named(library, start)


def _named(library: Library, words: Sequence[str]) -> list[Hit]:
    costs = {
        Hit(key): cost
        for key, card in _cards(library).items()
        if (cost := _cost(words, card.terms)) < _UNMATCHED
    }
    return _ranked(library, costs, words)


def _linked(
    library: Library, start: Sequence[str], rest: Sequence[str], meant: Collection[str] = ()
) -> list[Hit]:
    """Sources that match `start`, with a link whose two ends match the `rest` between them.

    `meant` are metrics that the `rest` is known to stand for.
    """
    cards, found, name = _cards(library), {}, _whole_name(" ".join(start), library)
    # "BDI-I" is a whole name, and so not the start of "BDI-II", even if only that has the link.
    is_whole = any(name in card.whole_names for card in cards.values())
    limit = _STARTS_NAME if is_whole else _UNMATCHED
    for key, card in cards.items():
        # "Depression 8a to PROMIS" asks for the form's own score, which ranks after links.
        metric = card.entry.metric if isinstance(card.entry, Instrument) else ""
        targets = [*card.targets, *filter(None, [metric])]
        if not targets or (own := _cost(_telling(start), card.terms)) >= limit:
            continue
        ends = {e: 0 if e in meant else _cost(rest, card.terms | cards[e].terms) for e in targets}
        for target in sorted(ends, key=lambda each: (ends[each], _cost(rest, cards[each].terms))):
            # In "to FACIT fatigue", "fatigue" alone does not name a target.
            is_named = _run_cost(_telling(rest)[0], cards[target].terms) < _UNMATCHED
            if target in meant or (is_named and ends[target] < _UNMATCHED):
                found[key] = Hit(key, target), own + ends[target] + (target == metric)
                break
    # Whoever has the short form must not be left with its bank alone.
    for key, bank in _banks_by_short_form(library).items():
        if bank in found and _cost(_telling(start), cards[key].terms) < _UNMATCHED:
            found[key] = Hit(key), found[bank][1]
    return _ranked(library, dict(found.values()), start)


def _ranked(library: Library, costs: Mapping[Hit, int], words: Sequence[str]) -> list[Hit]:
    """Among equally good matches a whole name goes first, then what can be scored and linked.

    For a bare topic, all that has a link goes first, whatever its name.
    """
    cards, typed = _cards(library), _whole_name(" ".join(words), library)
    is_topic = _cost(words, _topics(library)) < _UNMATCHED

    def fit(hit: Hit) -> tuple[int, int]:
        names = cards[hit.id].whole_names
        return costs[hit], names.index(typed) if typed in names else _UNMATCHED

    hits = [replace(hit, fit=fit(hit)) for hit in costs]
    named = (library.questionnaires.get(hit.id) for hit in hits if hit.fit[1] < _UNMATCHED)
    scales = {scale for each in named if each for scale in each.scales}

    def rank(hit: Hit) -> tuple[int, ...]:
        card, (cost, place) = cards[hit.id], hit.fit
        is_scale = hit.id in scales  # of a questionnaire that is named in full
        cost = _IN_NAME if is_scale else cost
        cost = -1 if is_topic and not hit.target and card.targets and card.is_usable else cost
        return cost, place == _UNMATCHED, not card.is_usable, not card.targets, place, not is_scale

    return sorted(hits, key=rank)


def _cost(words: Sequence[str], terms: _Terms) -> int:
    """The cheapest way to match all words, singly or closed up: "neuro qol" is "neuroqol"."""
    best = [0]
    for end, word in enumerate(words, 1):
        starts = (at for at in range(end) if best[at] < _UNMATCHED)
        runs = [best[at] + _run_cost("".join(words[at:end]), terms) for at in starts]
        best.append(min([*runs, best[-1] + (_ASIDE if _ASIDES.fullmatch(word) else _UNMATCHED)]))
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
    """In lower case, without accents, and without what a name says that it is not."""
    letters = unicodedata.normalize("NFKD", text[:_LONGEST_TEXT].casefold())
    return _DENIAL.sub("", "".join(each for each in letters if not unicodedata.combining(each)))


def _words(text: str) -> list[str]:
    return list(filter(None, map(_closed_up, _BETWEEN_WORDS.split(_plain(text)))))[:_MOST_WORDS]


def _telling(words: Iterable[str]) -> list[str]:
    return [word for word in words if not _ASIDES.fullmatch(word)]


def _closed_up(phrase: str) -> str:
    return "".join(_TOKEN.findall(_plain(phrase)))


@lru_cache(maxsize=2)
def _synonyms(library: Library) -> dict[str, tuple[str, ...]]:
    """Each phrase, in the plural too, with all that mean the same. The first stands for them."""
    same: dict[str, tuple[str, ...]] = {}
    for phrases in library.synonyms:
        group = tuple(filter(None, map(_closed_up, phrases)))
        group += tuple(f"{each}s" for each in group)
        same |= {each: (*same.get(each, ()), *group) for each in group}
    return same


def _whole_name(name: str, library: Library) -> str:
    """The same for "Pediatric Fatigue" and "child fatigue table"."""
    return "".join(_synonyms(library).get(word, (word,))[0] for word in _telling(_words(name)))


def _runs(phrases: Iterable[str], library: Library) -> str:
    runs = {
        "".join(tokens[start:end])
        for tokens in (_TOKEN.findall(_plain(each)) for each in set(phrases))
        for start in range(len(tokens))
        for end in range(start + 1, len(tokens) + 1)
    }
    runs.update(*(_synonyms(library).get(run, ()) for run in runs))
    return f" {' '.join(runs)} "


@lru_cache(maxsize=2)
def _topics(library: Library) -> _Terms:
    return _Terms(_runs((each.domain_name for each in library.metrics.values()), library), "")


@lru_cache(maxsize=2)
def _cards(library: Library) -> dict[str, _Card]:
    # An instrument takes the place of the metric that is its raw score.
    found: dict[str, Findable] = {**library.questionnaires, **library.forms_and_tests}
    found |= {key: each for key, each in library.metrics.items() if key not in found}
    return {key: _card(each, library) for key, each in found.items()}


def _card(entry: Findable, library: Library) -> _Card:
    if isinstance(entry, Metric):
        also = (entry.label.replace(entry.domain_name, e) for e in entry.names if entry.domain_name)
        names, others = [entry.label, entry.name, entry.id, *also], []
    else:
        names = [*entry.names, entry.name, entry.full_name, entry.id, *entry.aliases]
        names.append(entry.name.partition(" (")[0])
        others = [f"v{each}" for each in (entry.version, entry.version.removesuffix(".0")) if each]
    facts, targets = [entry.population], []
    if not isinstance(entry, Questionnaire):
        metric = library.metric_of(entry)
        form = entry.form if isinstance(entry, Instrument) else ""
        # A raw score has a name of its own; a form on a shared metric is called by its domain.
        (facts if metric.kind == "raw_score" else others).extend(
            f"{each} {form}" for each in (metric.domain, *_domain_names(metric, library))
        )
        wholes = (each for each in library.questionnaires.values() if entry.id in each.scales)
        facts += [name for each in wholes for name in each.names or [each.name]]
        targets = [link.target for link in library.links_from(entry)]
    return _Card(
        entry,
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
