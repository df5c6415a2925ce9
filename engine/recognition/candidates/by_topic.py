"""Answers in columns that are named for what each asks: "haq_shampoo", or a category's name."""

from collections.abc import Iterator, Sequence

from engine.answers.identity import column_title
from engine.library.instruments import Instrument
from engine.reading.table import Column
from engine.recognition.blocks.cutting import Cut
from engine.recognition.candidates.candidate import Basis, Candidate
from engine.recognition.evidence.gathering import Evidence
from engine.recognition.evidence.lexicon import words
from engine.recognition.evidence.values import CellFit


def by_topic(evidence: Evidence, cut: Cut, form: Instrument) -> Iterator[Candidate]:
    """Where each item, or each group of items, has a column. Their order does not matter."""
    groups, count = form.rule.groups, len(form.items)
    readings = []
    if count <= len(cut.columns) and form.items[0].topics:
        topics = [item.topics for item in form.items]
        readings.append((_matched(evidence, cut, form, topics), "questions"))
    if groups and len(groups) <= len(cut.columns) < count:
        matched = _matched(evidence, cut, form, [(e.name, *e.aid_words[:3]) for e in groups])
        readings.append((matched and form.rule.spread(matched, None), "categories"))
    for columns, what in readings:
        if columns and evidence.values.match(form, columns) == CellFit.FITS:
            said = f"The names speak of each of its {what}."
            is_whole = what == "categories"
            yield Candidate(
                form, "answers", columns, Basis.SUBJECT, said, cut.title, is_by_category=is_whole
            )


def _matched(
    evidence: Evidence, cut: Cut, form: Instrument, topics: Sequence[Sequence[str]]
) -> tuple[Column | None, ...]:
    """For each topic, the one column of answers with the most of its words; () if one has none."""
    names = evidence.once(_words, cut)
    if not any(own.intersection(topics[0]) for own in names.values()):
        return ()
    left = {c: own for c, own in names.items() if not own & evidence.lexicon.aid_words}
    found: dict[int, Column] = {}
    # "Open car doors" speaks of cars too, so plain topics take their columns first.
    for _ in range(2):
        for at, topic in enumerate(topics):
            shared = {column: len(own.intersection(topic)) for column, own in left.items()}
            most = max(shared.values(), default=0)
            best = [column for column, size in shared.items() if size == most > 0]
            if at not in found and len(best) == 1:
                found[at] = best[0]
                del left[best[0]]
    return tuple(found[at] for at in range(len(topics))) if len(found) == len(topics) else ()


def _words(evidence: Evidence, cut: Cut) -> dict[Column, set[str]]:
    return {c: {*words(column_title(c)), *words(c.label)} for c in cut.columns}
