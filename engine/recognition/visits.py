"""One label for each visit, where visits lie side by side."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from engine.recognition.evidence.gathering import Evidence
from engine.recognition.evidence.titles import ColumnTitle, Mark
from engine.recognition.weighing import WeighedCandidate


def label_visits(evidence: Evidence, readings: Sequence[WeighedCandidate]) -> None:
    """Set each reading's `visit`. Of two spellings ("6m", "month_6"), the first stands."""
    by_source: dict[str, list[WeighedCandidate]] = defaultdict(list)
    for reading in readings:
        by_source[reading.candidate.source.id].append(reading)
    marks = {each: own for group in by_source.values() for each, own in _telling_marks(group)}
    keys = {each: tuple(mark.visit or mark.text for mark in own) for each, own in marks.items()}
    by_domain = defaultdict(set)
    for reading in readings:
        metric = evidence.library.metric_of(reading.candidate.source)
        if keys[reading] or len(by_source[reading.candidate.source.id]) > 1:
            by_domain[metric.domain or metric.id].add(keys[reading])
    for reading, own in marks.items():
        if any(not mark.visit for mark in own):
            reading.reservations.append(
                "The file has this more than once, and the names do not say that these are visits."
            )
    is_one_key = len({key for key in keys.values() if key}) < 2
    # REDCap adds "_v2" to a copied form's names, so that alone is no other form's visit.
    times = {m.visit for own in marks.values() for m in own if m.is_worded_visit}
    is_one_time = len({each for each in times if not each.startswith(("visit", "arm", "day"))}) < 2
    if all(len(each) < 2 for each in by_domain.values()) and (is_one_time or is_one_key):
        return
    labels: dict[tuple[str, ...], str] = {}
    for reading in readings:
        reading.visit = labels.setdefault(keys[reading], "_".join(m.text for m in marks[reading]))


def visit_text(title: ColumnTitle) -> str:
    return "_".join(mark.text for mark in title.marks if mark.visit)


def _telling_marks(
    group: Sequence[WeighedCandidate],
) -> list[tuple[WeighedCandidate, tuple[Mark, ...]]]:
    """For each administration of one source, the parts of its names that set it apart."""
    visits = [tuple(m for m in each.candidate.title.marks if m.visit) for each in group]
    if len(set(visits)) < len(group):
        shared = set.intersection(*(set(each.candidate.title.marks) for each in group))
        visits = [
            tuple(m for m in each.candidate.title.marks if m.is_worded_visit or m not in shared)
            for each in group
        ]
    people = [each.candidate.title.population for each in group]
    if len(set(people)) > 1 and any(each.is_of_other_people for each in group):
        visits = [(*own, Mark(who)) for own, who in zip(visits, people, strict=True)]
    counts, seen = Counter(visits), Counter[tuple[Mark, ...]]()
    marked = []
    for reading, own in zip(group, visits, strict=True):
        seen[own] += 1
        number = (Mark(str(seen[own])),) if counts[own] > 1 else ()
        marked.append((reading, (*own, *number)))
    return marked
