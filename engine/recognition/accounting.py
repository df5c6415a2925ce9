"""A file's blocks as they are reported, and the candidates for any columns."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.reading.table import Column
from engine.recognition.blocks.cutting import Cut, cut_of
from engine.recognition.candidates.adaptive import tests_holding
from engine.recognition.candidates.scores import form_column
from engine.recognition.evidence.gathering import Evidence
from engine.recognition.evidence.titles import ColumnTitle
from engine.recognition.evidence.values import CellFit
from engine.recognition.findings import Block, Finding
from engine.recognition.ranking import readings_of
from engine.recognition.reporting import finding
from engine.recognition.survey import named_answers, survey
from engine.recognition.visits import visit_text
from engine.recognition.weighing import WeighedCandidate, best_first

_NOTHING = {
    True: "No name says whose score this is.",
    False: "Nothing says which questionnaire this is.",
}
_OF_A_BANK = "These are items of a bank. Its adaptive test scores all of its items together."
_OTHER_ROWS = "These rows are of a form that was not recognised."


def findings(evidence: Evidence) -> tuple[Finding, ...]:
    return tuple(finding(evidence, reading) for reading in evidence.once(survey).chosen)


def blocks(evidence: Evidence) -> tuple[Block, ...]:
    """In the file's order."""
    found = evidence.once(survey)
    unknown = [_unknown(evidence, cut) for cut in found.unknown]
    for each in found.set_aside:
        cut = cut_of(evidence, [*dict.fromkeys((*each.candidate.present, *each.companions))])
        unknown.append(replace(_unknown(evidence, cut), doubt=each.doubts[0]))
    every = [*_known(evidence), *_other_rows(evidence), *_with_visits_that_tell(evidence, unknown)]
    places = {column.name: at for column, at in evidence.order.items()}
    return tuple(sorted(every, key=lambda each: places[each.columns[0]]))


def _names(evidence: Evidence, columns: Sequence[Column]) -> tuple[str, ...]:
    return tuple(column.name for column in sorted(set(columns), key=evidence.order.__getitem__))


def _known(evidence: Evidence) -> Iterator[Block]:
    """A profile's scales are one block."""
    groups = defaultdict(list)
    for pair in zip(evidence.once(survey).chosen, evidence.once(findings), strict=True):
        reading = pair[0]
        groups[(reading.questionnaire, reading.visit) if reading.questionnaire else reading].append(
            pair
        )
    for group in groups.values():
        own = tuple(each for _, each in group)
        columns = [c for each, _ in group for c in (*each.candidate.present, *each.companions)]
        first = next((each for each in own if not each.is_certain), own[0])
        yield Block(
            _names(evidence, columns),
            "answers" if first.kind == "answers" else "number",
            first.certainty,
            first.reason,
            own,
            visit=first.visit,
            named_visit=first.visit or _label(evidence, group[0][0].candidate.title),
            only_rows=first.only_rows,
            subject=(first.questionnaire or first.source, first.kind, first.only_rows),
        )


def _unknown(evidence: Evidence, cut: Cut) -> Block:
    title = cut.title
    names = replace(title, marks=tuple(mark for mark in title.marks if not mark.visit))
    return Block(
        _names(evidence, cut.columns),
        "number" if cut.is_number else "answers",
        "unknown",
        _OF_A_BANK if tests_holding(evidence, cut.columns) else _NOTHING[cut.is_number],
        named_visit=_label(evidence, title),
        subject=(names, len(cut.columns)) if title.visit else (cut.columns[0].name,),
    )


def _label(evidence: Evidence, title: ColumnTitle) -> str:
    """Of two spellings of a visit, the first stands."""
    return evidence.once(_visit_labels).setdefault(title.visit, visit_text(title))


def _visit_labels(evidence: Evidence) -> dict[tuple[str, ...], str]:
    chosen = evidence.once(survey).chosen
    return {key: e.visit for e in chosen if e.visit and (key := e.candidate.title.visit)}


def _with_visits_that_tell(evidence: Evidence, unknown: Sequence[Block]) -> Iterator[Block]:
    """A visit in its name tells nothing yet where neither it nor any known form has another."""
    times = Counter(each.subject for each in unknown)
    are_apart = any(each.visit for each in evidence.once(findings))
    for each in unknown:
        tells = are_apart or times[each.subject] > 1
        yield replace(each, visit=each.named_visit) if tells else each


def _other_rows(evidence: Evidence) -> Iterator[Block]:
    """Where a column names each row's form, one block for each form that no finding has."""
    forms, known = evidence.once(form_column), defaultdict[str, set[str]](set)
    for each in evidence.once(findings):
        if forms and each.only_rows and each.only_rows[0] == forms.name:
            known[each.columns[0]].update(each.only_rows[1])
    for column in (each for each in evidence.columns if forms and each.name in known):
        assert forms is not None
        for at in np.unique(forms.indices[column.filled()]).tolist():
            if (text := forms.texts[at]) not in known[column.name]:
                rows = (forms.name, (text,))
                yield Block(
                    (column.name,), "number", "unknown", _OTHER_ROWS, only_rows=rows, subject=rows
                )


def ranked(evidence: Evidence, columns: Sequence[Column]) -> list[WeighedCandidate]:
    """All that these columns may be, best first: by the survey, by their names, and by signs."""
    own, found = set(columns), evidence.once(survey)
    chosen = [
        each
        for reading in dict.fromkeys(
            r for c in columns for r in evidence.once(_by_column).get(c, ())
        )
        for each in (reading, *reading.rivals)
        if own.issuperset(each.candidate.present)
        and (each is reading or 2 * each.strength[0] > len(own))
        if (each.candidate.kind == "answers") == (len(own) > 1)
    ]
    is_whole = {c for each in chosen for c in (*each.candidate.present, *each.companions)} == own
    cut = next((e for e in found.unknown if set(e.columns) == own), None) or cut_of(
        evidence, columns
    )
    others = readings_of(evidence, cut, every=True)
    others += (e for e in evidence.once(_named_by_columns).get(frozenset(own), ()))
    others = sorted(best_first(evidence, others), key=lambda each: each.stops)
    return [*chosen, *others] if is_whole else [*others, *chosen]


def guesses(evidence: Evidence, columns: Sequence[Column]) -> list[Finding]:
    """The readings of an unknown block that nothing speaks against, for a user who names one."""
    fitting = (each for each in ranked(evidence, columns) if each.may_be_meant)
    return [finding(evidence, each, certain=False) for each in fitting]


def _by_column(evidence: Evidence) -> dict[Column, list[WeighedCandidate]]:
    found = defaultdict(list)
    for each in evidence.once(survey).chosen:
        for column in each.candidate.present:
            found[column].append(each)
    return found


def _named_by_columns(evidence: Evidence) -> dict[frozenset[Column], list[WeighedCandidate]]:
    """Those that names speak for, and that the survey has not chosen."""
    found = defaultdict(list)
    for each in evidence.once(named_answers):
        if each.match > CellFit.NO and not each.is_ruled_out:
            found[frozenset(each.candidate.present)].append(each)
    return found
