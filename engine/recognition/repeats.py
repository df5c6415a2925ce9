"""Readings that only repeat another: a total beside its answers, or codes beside their words."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from engine.library.instruments import Instrument
from engine.reading.coded_columns import combined
from engine.reading.table import Column
from engine.recognition.candidates.candidate import Basis, span
from engine.recognition.evidence.gathering import Evidence
from engine.recognition.evidence.sums import CONFIRMS, CONTRADICTS
from engine.recognition.evidence.values import CellFit
from engine.recognition.file_totals import file_scores
from engine.recognition.reporting import is_scorable
from engine.recognition.weighing import WeighedCandidate

Readings = Sequence[WeighedCandidate]


def add_file_scores(evidence: Evidence, reading: WeighedCandidate) -> set[Column]:
    """Note the file's own score of these answers. Returns the totals, which only repeat them."""
    candidate, instrument = reading.candidate, reading.candidate.source
    if not isinstance(instrument, Instrument):
        return set()
    found = file_scores(evidence, instrument, candidate.columns, candidate.title)
    reading.total = found[0].column if found else None
    for own in [each for each in found if each.agreement is not None][:1]:
        if (own.agreement or 0) >= CONFIRMS:
            reading.confirmation = f"They add up to {span([own.column])}."
        elif (own.agreement or 0) < CONTRADICTS:
            reading.reservations.append(f"In most rows they do not add up to {span([own.column])}.")
    return {each.column for each in found if candidate.is_complete and not each.is_t_score}


def doubt_totals_beside(scores: Readings, set_aside: Readings) -> None:
    """ "cesd_total" beside the ten items of the short form is that form's."""
    others = {e.candidate.source.id: e for e in set_aside if e.doubts[0].about_names}
    for reading in scores:
        if other := others.get(reading.candidate.source.id):
            columns = span(other.candidate.present)
            reading.reservations.append(
                f"It may be the total of {columns}, which are another form."
            )


def lesser_administrations(readings: Readings) -> list[WeighedCandidate]:
    """Beside a form's plain answers, "phq1_change", a parent's and empty ones are no visit."""

    def faults(reading: WeighedCandidate) -> tuple[bool, ...]:
        is_derived = reading.candidate.title.role == "derived"
        return reading.match == CellFit.EMPTY, is_derived, reading.is_of_other_people

    least: dict[str, tuple[bool, ...]] = {}
    for each in readings:
        source = each.candidate.source.id
        least[source] = min(least.get(source, faults(each)), faults(each))
    return [each for each in readings if faults(each) > least[each.candidate.source.id]]


def repeating(evidence: Evidence, readings: Readings) -> set[WeighedCandidate]:
    """Of each scale's readings at one visit, those that another serves better."""
    by_total = {e.candidate.present[0]: e for e in readings if e.candidate.kind != "answers"}
    groups = defaultdict(list)
    for each in readings:
        metric = evidence.library.metric_of(each.candidate.source)
        groups[metric.id, each.candidate.title.visit, each.is_of_other_people].append(each)
    found: set[WeighedCandidate] = set()
    for group in groups.values():
        answers = [each for each in group if each.candidate.kind == "answers"]
        scores = [each for each in group if each not in answers]
        best = [each for each in scores if _worth(each) == max(map(_worth, scores))]
        found.update(set(scores).difference(best), _twins(evidence, answers))
        for each in answers:
            own = by_total.get(each.total) if each.total else None
            found.update(_worse(evidence, each, own, own or next(iter(best), None)))
    return found


def _worth(score: WeighedCandidate) -> tuple[bool, ...]:
    """A T-score goes before its raw sum, and "cesd_total" before "cesd_somatic_total"."""
    title = score.candidate.title
    return (not title.unknown, score.candidate.kind == "scores", bool(title.role))


def _worse(
    evidence: Evidence,
    answers: WeighedCandidate,
    own: WeighedCandidate | None,
    score: WeighedCandidate | None,
) -> Iterator[WeighedCandidate]:
    """Of answers and a score of that scale, which is their `own` if it was made from them."""
    candidate = answers.candidate
    # Some of a form's items beside a score are an adaptive test's, or an extract.
    is_part = not candidate.is_complete or evidence.values.is_sparse(candidate.present)
    if score and (is_part or (own and answers.basis < Basis.NAMED and own.is_named_beyond_doubt)):
        score.rivals.append(answers)
        yield answers
    elif own and is_scorable(evidence, candidate.source):
        yield own


def _twins(evidence: Evidence, answers: Readings) -> Iterator[WeighedCandidate]:
    """Codes that stand for the same answers as another reading's words, row by row."""

    def is_worded(reading: WeighedCandidate) -> bool:
        return not np.isfinite(evidence.values.numbers(reading.candidate.present[0])).any()

    for pair in combinations(answers, 2):
        codes, worded = sorted(pair, key=is_worded)
        columns = list(zip(codes.candidate.present, worded.candidate.present, strict=False))
        if is_worded(worded) and not is_worded(codes) and all(map(_say_the_same, columns)):
            worded.companions = tuple(codes.candidate.present)
            worded.candidate = worded.candidate.without_other_words()
            yield codes


def _say_the_same(columns: tuple[Column, Column]) -> bool:
    return bool(combined(columns).max() < max(len(each.texts) for each in columns))
