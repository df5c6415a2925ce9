"""A weighed reading as a finding, with its reason in plain sentences."""

from engine.library.availability import has_figures, what_to_obtain
from engine.library.instruments import Instrument, Metric
from engine.recognition.candidates.scores import se_column
from engine.recognition.evidence.gathering import Evidence
from engine.recognition.evidence.values import CellFit
from engine.recognition.findings import Finding
from engine.recognition.weighing import WeighedCandidate

_MOST_RIVALS = 6
_FAR_BEHIND = 2.5  # points
_MATCHES = {
    CellFit.NO: "The values are not its answers.",
    CellFit.OTHER_CODES: "The values are not quite its printed codes or answer words.",
    CellFit.EMPTY: "The columns are empty.",
}


def is_scorable(evidence: Evidence, source: Instrument | Metric) -> bool:
    return isinstance(source, Metric) or has_figures(evidence.library, source)


def finding(
    evidence: Evidence, reading: WeighedCandidate, *, certain: bool | None = None
) -> Finding:
    """`certain` overrules the reading's own certainty, as when the user has named the source."""
    is_named = reading.is_named_beyond_doubt
    if certain is None:
        certain = is_named and reading.match == CellFit.FITS
    rivals = [_finding(evidence, each, reading, False) for each in _worthy(evidence, reading)]
    awaits_codes = is_named and reading.match == CellFit.OTHER_CODES
    return _finding(evidence, reading, reading, certain, tuple(rivals), awaits_codes)


def _worthy(evidence: Evidence, reading: WeighedCandidate) -> list[WeighedCandidate]:
    """The rivals that a user might mean: a part of a form only where the whole gives no score."""
    own = reading.candidate
    is_whole = own.is_complete and is_scorable(evidence, own.source)
    worthy: dict[str, WeighedCandidate] = {}
    for rival in reading.rivals:
        other = rival.candidate
        if rival.is_by_signs and rival.support < reading.support - _FAR_BEHIND:
            continue
        is_part = len(other.present) < len(own.present)
        if is_part and (is_whole or not is_scorable(evidence, other.source)):
            continue
        domains = {evidence.library.metric_of(each.source).domain for each in (own, other)}
        if len(domains) > 1 and other.columns != own.columns:
            continue
        if other.source is not own.source and (other.is_complete or not own.is_complete):
            worthy.setdefault(other.source.id, rival)
    return list(worthy.values())[:_MOST_RIVALS]


def _finding(
    evidence: Evidence,
    reading: WeighedCandidate,
    chosen: WeighedCandidate,
    certain: bool,
    rivals: tuple[Finding, ...] = (),
    awaits_codes: bool = False,
) -> Finding:
    candidate, only = reading.candidate, reading.candidate.only_rows
    se = se_column(evidence, candidate.present[0]) if candidate.kind == "scores" else None
    total = chosen.total if chosen.candidate.columns == candidate.columns else None
    return Finding(
        candidate.source.id,
        candidate.kind,
        tuple(column.name if column else "" for column in candidate.columns),
        "certain" if certain else "offered",
        is_scorable(evidence, candidate.source),
        _reason(evidence, reading),
        visit=chosen.visit,
        se_column=se.name if se else "",
        total_column=total.name if total else "",
        only_rows=(only[0].name, only[1]) if only else None,
        questionnaire=reading.questionnaire,
        rivals=rivals,
        awaits_codes=awaits_codes,
        is_tied=bool(rivals) and _leaves_a_choice(chosen),
        unexplained=reading.unexplained,
    )


def _leaves_a_choice(reading: WeighedCandidate) -> bool:
    """Nothing in a column of totals, or of plainly named scores, tells one form from another."""
    kind = reading.candidate.kind
    return reading.is_tied or kind == "totals" or (kind == "scores" and not reading.is_by_signs)


def _reason(evidence: Evidence, reading: WeighedCandidate) -> str:
    source = reading.candidate.source
    sentences = [reading.candidate.said, reading.confirmation, _MATCHES.get(reading.match, "")]
    sentences += reading.reservations
    if isinstance(source, Instrument) and not is_scorable(evidence, source):
        sentences.append(f"It cannot be scored yet. {what_to_obtain(source)}")
    return " ".join(dict.fromkeys(filter(None, sentences)))
