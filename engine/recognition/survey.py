"""The whole file read once: every candidate weighed, and the best of each set of columns kept."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from engine.library.instruments import Instrument
from engine.reading.table import Column
from engine.recognition.candidates.by_id import by_item_id
from engine.recognition.candidates.by_number import by_number
from engine.recognition.candidates.candidate import Basis, span
from engine.recognition.candidates.scores import score_candidates
from engine.recognition.candidates.unnamed import unnamed
from engine.recognition.evidence.gathering import Evidence
from engine.recognition.evidence.sums import CONFIRMS, CONTRADICTS
from engine.recognition.evidence.values import CellFit
from engine.recognition.file_totals import file_scores
from engine.recognition.mixed_versions import by_version
from engine.recognition.reporting import is_scorable
from engine.recognition.visits import label_visits
from engine.recognition.weighing import WeighedCandidate, choose, weigh


@dataclass(frozen=True)
class Survey:
    chosen: list[WeighedCandidate]  # in the file's order
    set_aside: list[WeighedCandidate]  # named like a form, but plainly something else


def named_answers(evidence: Evidence) -> list[WeighedCandidate]:
    candidates = (*evidence.once(by_item_id), *by_number(evidence))
    return [weigh(evidence, candidate) for candidate in candidates]


def survey(evidence: Evidence) -> Survey:
    named = [each for each in evidence.once(named_answers) if _is_plausible(each)]
    chosen = choose(evidence, [each for each in named if not each.stops])
    taken = _columns(chosen)
    # Beside "phq1", a "phq1_change" is no second administration.
    plain = {r.candidate.source.id for r in chosen if r.candidate.title.role != "derived"}
    chosen = [
        each
        for each in chosen
        if each.candidate.title.role != "derived" or each.candidate.source.id not in plain
    ]
    stopped = [r for r in named if r.stops and taken.isdisjoint(r.candidate.present)]
    set_aside = choose(evidence, stopped)
    taken |= _columns(set_aside)
    guessed = (weigh(evidence, candidate) for candidate in unnamed(evidence, taken))
    chosen += choose(evidence, [each for each in guessed if not each.stops])
    taken |= _columns(chosen)
    for reading in chosen:
        taken |= add_file_scores(evidence, reading)
    scores = [weigh(evidence, candidate) for candidate in score_candidates(evidence, taken)]
    scores = _one_for_each_scale(evidence, choose(evidence, [r for r in scores if not r.stops]))
    _doubt_totals_beside(evidence, scores, set_aside)
    chosen = in_file_order(evidence, _answers_or_scores(evidence, chosen, scores))
    chosen = [each for reading in chosen for each in by_version(evidence, reading)]
    # Beside the participant's own, a parent's form is no second visit.
    own = {each.candidate.source.id for each in chosen if not each.is_of_other_people}
    others = [r for r in chosen if r.is_of_other_people and r.candidate.source.id in own]
    chosen, set_aside = [each for each in chosen if each not in others], [*set_aside, *others]
    label_visits(evidence, chosen)
    # An export has every form's columns at every visit, whether it was due or not.
    filled = {each.candidate.source.id for each in chosen if each.match != CellFit.EMPTY}
    chosen = [r for r in chosen if r.match != CellFit.EMPTY or r.candidate.source.id not in filled]
    return Survey(_with_profiles(evidence, chosen), in_file_order(evidence, set_aside))


def _is_plausible(reading: WeighedCandidate) -> bool:
    """Nearly right names, for a part of a form, with other codes, are no evidence."""
    is_weak = reading.basis < Basis.NAMED and not all(reading.candidate.columns)
    return reading.match > (CellFit.OTHER_CODES if is_weak and not reading.stops else CellFit.NO)


def in_file_order(
    evidence: Evidence, readings: Sequence[WeighedCandidate]
) -> list[WeighedCandidate]:
    return sorted(readings, key=lambda r: min(map(evidence.order.__getitem__, r.candidate.present)))


def _columns(readings: Sequence[WeighedCandidate]) -> set[Column]:
    return {column for each in readings for column in each.candidate.present}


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
    return {each.column for each in found if all(candidate.columns) and not each.is_t_score}


def _scale_and_visit(evidence: Evidence, reading: WeighedCandidate) -> tuple[object, ...]:
    candidate = reading.candidate
    metric = evidence.library.metric_of(candidate.source)
    return metric.id, candidate.title.visit, reading.is_of_other_people


def _one_for_each_scale(
    evidence: Evidence, scores: Sequence[WeighedCandidate]
) -> list[WeighedCandidate]:
    """A T-score goes before its raw sum, and "cesd_total" before "cesd_somatic_total"."""

    def rank(reading: WeighedCandidate) -> tuple[bool, ...]:
        title = reading.candidate.title
        return (not title.unknown, reading.candidate.kind == "scores", bool(title.role))

    best: dict[tuple[object, ...], tuple[bool, ...]] = {}
    for reading in scores:
        key = _scale_and_visit(evidence, reading)
        best[key] = max(best.get(key, ()), rank(reading))
    return [each for each in scores if rank(each) == best[_scale_and_visit(evidence, each)]]


def _answers_or_scores(
    evidence: Evidence, answers: Sequence[WeighedCandidate], scores: Sequence[WeighedCandidate]
) -> list[WeighedCandidate]:
    """Of answers and the file's own score of them, the one that gives the better score."""
    by_column = {each.candidate.present[0]: each for each in scores}
    by_scale = {_scale_and_visit(evidence, each): each for each in scores}
    dropped: set[WeighedCandidate] = set()
    for reading in answers:
        candidate = reading.candidate
        own = by_column.get(reading.total) if reading.total else None
        score = own or by_scale.get(_scale_and_visit(evidence, reading))
        if score is None:
            continue
        # Some of a form's items beside a score are an adaptive test's, or an extract.
        is_part = not all(candidate.columns) or evidence.values.is_sparse(candidate.present)
        if is_part or (own and reading.basis < Basis.NAMED and own.is_named_beyond_doubt):
            score.rivals.append(reading)
            dropped.add(reading)
        elif own and is_scorable(evidence, candidate.source):
            dropped.add(own)
    return [each for each in (*answers, *scores) if each not in dropped]


def _doubt_totals_beside(
    evidence: Evidence, scores: Sequence[WeighedCandidate], set_aside: Sequence[WeighedCandidate]
) -> None:
    """ "cesd_total" beside the ten items of the short form is that form's."""
    others = {each.candidate.source.id: each for each in set_aside}
    for reading in scores:
        if other := others.get(reading.candidate.source.id):
            columns = span(other.candidate.present)
            reading.reservations.append(
                f"It may be the total of {columns}, which are another form."
            )


def _with_profiles(
    evidence: Evidence, readings: Sequence[WeighedCandidate]
) -> list[WeighedCandidate]:
    """Mark the scales of each questionnaire that a visit has whole, the longest first."""
    library = evidence.library
    by_visit: dict[str, dict[str, WeighedCandidate]] = defaultdict(dict)
    for reading in readings:
        if reading.candidate.kind == "answers":
            by_visit[reading.visit][reading.candidate.source.id] = reading
    for profile in sorted(library.questionnaires.values(), key=lambda q: -len(library.page(q))):
        needed = {scale.id for scale in library.scales(profile) if not scale.scale_only}
        for found in by_visit.values():
            free = {key for key in profile.scales if key in found and not found[key].questionnaire}
            if needed <= free and len(free) > 1:
                for key in free:
                    found[key].questionnaire = profile.id
    # One question by itself, such as a pain rating, is a scale only within its profile.
    return [
        each
        for each in readings
        if each.questionnaire or each.candidate.kind != "answers" or len(each.candidate.columns) > 1
    ]
