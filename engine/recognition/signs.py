"""One scoring of what speaks for a source in a block, besides item IDs and a form's numbering.

The points are our judgement. `ENOUGH` of them make an offer: a domain's name alone does, and
an abbreviation does with a system's name. The count and the codes only put candidates in order.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from engine.answers.identity import column_title
from engine.library.instruments import POPULATIONS, Instrument, Metric
from engine.library.questionnaires import Questionnaire
from engine.reading.table import Column
from engine.recognition.blocks.cutting import Cut
from engine.recognition.blocks.shapes import is_form_status
from engine.recognition.candidates.candidate import span
from engine.recognition.contradictions import speaks_of
from engine.recognition.evidence.gathering import Evidence
from engine.recognition.evidence.lexicon import OTHER
from engine.recognition.evidence.likeness import Likeness, likeness, topics_of
from engine.recognition.evidence.people import share_of_children
from engine.recognition.evidence.siblings import item_metrics, usual_system
from engine.recognition.evidence.subjects import contradiction, scales_named
from engine.recognition.evidence.titles import ColumnTitle

Source = Instrument | Questionnaire | Metric

ENOUGH = 4.0
_FORM, _DOMAIN, _MARK, _SIBLING, _UNEXPLAINED = 6.0, 4.0, 1.5, 1.0, -1.5
_ONE_WORD = 0.65  # of a domain's name, or a topic of its questions, against the whole name
_CLEAR = 0.75  # a likeness at which a word counts as explained
_AGES = 3.0
_REACH = 3  # columns after a block, for a total or a form's field


class Sign(NamedTuple):
    points: float
    said: str = ""  # as the start of a sentence
    is_against: bool = False


class _Name(NamedTuple):
    title: ColumnTitle
    said: str
    weight: float = 1.0
    is_binding: bool = True  # it is of these columns alone, so it may also speak against


def naming(evidence: Evidence, cut: Cut, source: Source) -> Sign:
    """What the block's own names say of the source, with the best of the names around it."""
    own, *around = (_named(evidence, each, source) for each in evidence.once(_names, cut))
    if own.is_against or any(each.is_against for each in around):
        return Sign(own.points - _FORM, is_against=True)
    best = max((own, *around), key=lambda each: each.points)
    # Each of two names may say a part: "pain_1" in the form "promis_ped_pain".
    rest = max((each.points for each in (own, *around) if each is not best), default=0)
    points = best.points + max(rest, 0) / 4
    return Sign(points + (_by_siblings(evidence, cut, source) if points > 0 else 0), best.said)


def naming_as_told(evidence: Evidence, title: ColumnTitle, source: Source) -> Sign:
    """For a source that the user has named. Their word fills in what the name leaves unsaid."""
    metric = _metric(evidence, source)
    system, hints = title.system or metric.system, title.hints or frozenset([metric.domain])
    told = replace(title, system=system, hints=hints, marks=(), mixed=False)
    return _named(evidence, _Name(told, ""), source)


def says_little(evidence: Evidence, cut: Cut) -> bool:
    """Whether no source can get `ENOUGH` from the names. Most of a wide export's blocks are so."""
    titles = [each.title for each in evidence.once(_names, cut)]
    if any(each.has_subject or each.system or each.population or each.length for each in titles):
        return False
    alike = (evidence.once(_likeness, each, each.words) for each in titles)
    return cut.is_number or all(max(each.values(), default=0) < _ONE_WORD for each in alike)


def by_ages(evidence: Evidence, column: Column, source: Source) -> float:
    """By the ages of those who answered."""
    population, children = _metric(evidence, source).population, share_of_children(evidence, column)
    if children is None:
        return 0
    return _AGES * (children - 0.5) * (-1 if population in ("", "adult") else 1)


def _metric(evidence: Evidence, source: Source) -> Metric:
    library = evidence.library
    return library.metric_of(
        library.scales(source)[0] if isinstance(source, Questionnaire) else source
    )


def _names(evidence: Evidence, cut: Cut) -> list[_Name]:
    """Its own first."""
    first, own = cut.columns[0], cut.title
    if not (cut.is_number or own.has_subject):
        own = replace(own, hints=evidence.once(_usual_topics, cut))
    said = "Its name suggests" if cut.is_number else "The names suggest"
    found = [_Name(own, "The questions suggest" if own.hints != cut.title.hints else said)]
    if first.form:
        found.append(_Name(evidence.title(first.form), "The dictionary suggests", 0.9))
    if first.group:
        found.append(_Name(evidence.title(first.group), "Its heading suggests", 0.9, False))
    for column in () if cut.is_number else _beside(evidence, cut.columns):
        title = replace(evidence.column_title(column), role="")
        found.append(_Name(title, f"{span([column])} suggests", 0.9, False))
    # Another questionnaire may have any name, and stand in a file that is called after ours.
    if not cut.title.unknown or cut.title.has_subject:
        for title, place in ((evidence.heading, "title"), (evidence.file_title, "file's name")):
            found.append(_Name(replace(title, marks=()), f"The {place} suggests", 0.7, False))
    return found


def _beside(evidence: Evidence, columns: Sequence[Column]) -> Iterator[Column]:
    """A form's own fields, and totals."""
    first, last = (evidence.order[column] for column in (columns[0], columns[-1]))
    for column in evidence.columns[last + 1 : last + 1 + _REACH]:
        title, is_end = evidence.column_title(column), is_form_status(evidence, column)
        if _is_start(column) or not (title.role or is_end or not title.marks):
            break
        yield column
        if is_end:
            break
    yield from filter(_is_start, evidence.columns[max(first - 1, 0) : first])


def _is_start(column: Column) -> bool:
    return column_title(column).endswith("timestamp")


def _usual_topics(evidence: Evidence, cut: Cut) -> frozenset[str]:
    """The domains that most of its questions speak of, in words or by another system's IDs."""
    counts = Counter[str]()
    for column in cut.columns:
        sentence = column.label or (column.name if " " in column.name else "")
        lent = evidence.once(item_metrics).get(column, ()) if cut.title.system else ()
        counts.update(topics_of(evidence.lexicon, sentence) | {each.domain for each in lent})
    return frozenset(domain for domain, count in counts.items() if 2 * count > len(cut.columns))


def _named(evidence: Evidence, name: _Name, source: Source) -> Sign:
    title, metric = name.title, _metric(evidence, source)
    if _is_against(evidence, title, source):
        return Sign(0, is_against=name.is_binding)
    alike = evidence.once(_likeness, title, title.words)
    is_called = source.id in title.stems or calls_it(evidence, title, source)
    subject = _FORM * max(is_called, alike.get(source.id, 0))
    if not isinstance(source, Questionnaire):
        hinted = _ONE_WORD * (metric.domain in title.hints)
        domain = max(metric.domain in title.domains, hinted, alike.get(metric.domain, 0))
        subject = max(subject, _DOMAIN * domain) + min(subject, _DOMAIN * domain) / 4
    population = title.population or next((e for e in POPULATIONS if alike.get(e, 0) > _CLEAR), "")
    marks = (
        max(title.system == metric.system, alike.get(metric.system, 0)) if metric.system else 0,
        bool(population) * (1 if population == (metric.population or "adult") else -1),
        isinstance(source, Instrument) and bool(title.length) and title.length == source.form,
    )
    is_unexplained = title.mixed or (not is_called and unexplained(evidence, title, source))
    points = subject + _MARK * sum(marks) + _UNEXPLAINED * bool(is_unexplained)
    return Sign(name.weight * (points if subject else min(points, _MARK)), name.said)


def calls_it(evidence: Evidence, title: ColumnTitle, source: Source) -> bool:
    return source.id in title.forms or source in scales_named(evidence, title)


def unexplained(evidence: Evidence, title: ColumnTitle, source: Source) -> list[str]:
    """A sentence on the first word that does not clearly stand for anything about the source."""
    metric = _metric(evidence, source)
    own = (source.id, metric.domain, metric.system, metric.population)
    return [
        f'"{word}" in the name is not explained.'
        for word, alike in evidence.once(_unknown_words, title, title.words).items()
        if max(alike.get(each, 0) for each in own) < _CLEAR
    ][:1]


def _likeness(evidence: Evidence, title: ColumnTitle, name: tuple[str, ...]) -> Likeness:
    found: Likeness = {}
    for each in evidence.once(_unknown_words, title, name).values():
        found |= {subject: max(alike, found.get(subject, 0)) for subject, alike in each.items()}
    return found


def _unknown_words(
    evidence: Evidence, title: ColumnTitle, name: tuple[str, ...]
) -> dict[str, Likeness]:
    return {
        word: likeness(evidence.lexicon, word, name[max(at - 1, 0) : at + 2])
        for at, word in enumerate(name)
        if word in title.unknown and len(word) > 1 and not word.isdigit()
    }


def _is_against(evidence: Evidence, title: ColumnTitle, source: Source) -> bool:
    metric = _metric(evidence, source)
    if isinstance(source, Metric):
        return bool(contradiction(title, metric) or title.look_alike)
    if isinstance(source, Questionnaire):
        is_other = source.id not in title.forms and (title.forms or title.look_alike)
        whose = replace(title, domains=frozenset(), hints=frozenset())
        return bool(
            is_other or contradiction(whose, metric) or title.system not in ("", metric.system)
        )
    is_others = title.population == "proxy" != metric.population or title.system == OTHER
    return (
        is_others
        or bool(speaks_of(evidence, title, source)[0])
        or (bool(title.length) and not source.form)
    )


def _by_siblings(evidence: Evidence, cut: Cut, source: Source) -> float:
    """Beside "promis_anx_t", "dep_t" is likelier PROMIS's."""
    system = _metric(evidence, source).system
    return _SIBLING * (
        not cut.title.system and system != "" and system == evidence.once(usual_system)
    )
