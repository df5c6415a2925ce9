"""A participant's scores in plain words."""

import math

from engine.reports.cohort.guides import bands_source, meaningful_changes
from engine.reports.cohort.tables import amount_text
from engine.study.groups import shown_bands
from engine.study.participant import Change, Domain, Participant, VisitScore
from engine.writers.text import listed

RESEARCH_ONLY = (
    "This is a research summary. It is not a diagnosis, and not a basis for clinical decisions."
)


def domain_sentences(participant: Participant, domain: Domain) -> str:
    """One sentence on the latest score, and one on its change from the score before."""
    *earlier, latest = domain.scores
    text = _score_sentence(participant.visits[latest.visit], domain, latest)
    if latest.change:
        text += " " + _change_sentence(participant.visits[earlier[-1].visit], domain, latest.change)
    return text


def report_text(participant: Participant) -> str:
    """The report's words, for a screen reader."""
    scored = (each for each in participant.domains if each.scores)
    domains = (f"{each.metric.label}. {domain_sentences(participant, each)}" for each in scored)
    title = f"Participant {participant.name}."
    return "\n".join([title, RESEARCH_ONLY, *domains, *footnotes(participant)])


def footnotes(participant: Participant) -> list[str]:
    """What the reader needs beside the scores: each thing once, with the domains it concerns."""
    concerns: dict[str, list[str]] = {}
    domains = [each for each in participant.domains if each.scores]
    for domain in domains:
        for text in dict.fromkeys(_remarks(domain)):
            concerns.setdefault(text, []).append(domain.metric.label)
    return [
        text if len(names) == len(domains) else f"{listed(names)}. {text}"
        for text, names in concerns.items()
    ]


def _score_sentence(visit: str, domain: Domain, score: VisitScore) -> str:
    metric = domain.metric
    value = amount_text(metric, score.value)
    kind = "converted score" if score.route.link else "score"
    text = f"At {visit} the {kind} was {value}"
    has_interval = not math.isnan(score.low)
    if has_interval:
        low, high = (amount_text(metric, end) for end in (score.low, score.high))
        text += f" (95% interval {low} to {high}{', SE assumed' * score.assumed})"
    else:
        text += " (its error is not known)"
    if bands := shown_bands(metric):
        text += f", in the band “{bands.label(score.value)}”"
        if has_interval and bands.label(score.low) != bands.label(score.high):
            text += ", though the band is uncertain"
    return f"{text}."


def _change_sentence(visit: str, domain: Domain, change: Change) -> str:
    size = amount_text(domain.metric, abs(change.amount))
    if not float(size):
        return f"That is the same as at {visit}."
    text = f"That is {size} {'higher' if change.amount > 0 else 'lower'} than at {visit}"
    text += ", on another form" * change.form_changed
    if change.reliable is None:
        return f"{text}; without an SE, the change cannot be judged."
    assumed = " (SE assumed)" * change.assumed
    if not change.reliable:
        return f"{text}; error alone could explain it{assumed}."
    direction = domain.metric.higher_is
    if direction == "unknown":
        return f"{text}: a reliable change{assumed}."
    is_better = (change.amount > 0) == (direction == "better")
    return f"{text}: a reliable change for the {'better' if is_better else 'worse'}{assumed}."


def _remarks(domain: Domain) -> list[str]:
    metric, scores = domain.metric, domain.scores
    remarks = [f"Warning: {text}" for score in scores for text in score.warnings]
    if any(score.change and score.change.link_counts for score in scores):
        remarks.append(
            "A converted score is pulled towards the middle, so there can be a step at the change "
            "of form without any real change."
        )
    if any(score.assumed for score in scores):
        remarks.append("Where a score has no SE of its own, its interval rests on an assumed one.")
    for score in scores:
        for role, source in score.route.sources():
            if role == "Link" or source.level != "confirmed":
                remarks.append(f"{role}: {source.short or source.citation} ({source.status}).")
    if source_of_bands := bands_source(metric):
        remarks.append(f"Bands: {source_of_bands}.")
    if len(scores) > 1 and (guides := meaningful_changes(metric)):
        remarks.append(f"Meaningful change in groups: {guides[0]}.")
    return remarks
