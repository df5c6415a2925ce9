"""One participant's scores over time, in every domain."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arithmetic.calculation import Z_95
from engine.library.instruments import Metric
from engine.library.routes import Route
from engine.reading.numbers import parse_number
from engine.recognition.visit_words import visit_words, without_arm
from engine.study import messages
from engine.study.change import changes, visit_names
from engine.study.errors import score_errors
from engine.study.metric_scores import MetricScores
from engine.study.study import Study


@dataclass(frozen=True)
class Change:
    """From the score before."""

    amount: float
    reliable: bool | None  # None where a score has no SE
    form_changed: bool
    link_counts: bool
    assumed: bool


@dataclass(frozen=True)
class VisitScore:
    visit: int  # its place in `Participant.visits`
    value: float
    low: float  # the 95% interval; NaN where there is none
    high: float
    assumed: bool
    route: Route
    change: Change | None
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Domain:
    metric: Metric
    scores: tuple[VisitScore, ...]  # in order of time; none if no form of it could be scored


@dataclass(frozen=True)
class Participant:
    name: str
    visits: tuple[str, ...]  # those with a score, in order of time
    ages: tuple[float, ...]  # in years at each visit; NaN where unknown
    domains: tuple[Domain, ...]


class Participants:
    """Everyone in a study who has a score. The work on whole columns is done once, for all."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self._visit_names = visit_names(study)
        self._rows = study.time_order[study.scored[study.time_order]]
        people = study.people[self._rows]
        starts = np.flatnonzero(np.diff(people, prepend=-1))
        ends = np.append(starts[1:], len(people))
        in_file_order = (
            np.argsort(np.minimum.reduceat(self._rows, starts)) if len(starts) else starts
        )
        self._spans = np.column_stack([starts, ends[: len(starts)]])[in_file_order]

    def __len__(self) -> int:
        return len(self._spans)

    @cached_property
    def names(self) -> list[str]:
        """The IDs in the file's order. Someone without one is named by their row."""
        study = self.study
        rows = self._rows[self._spans[:, 0]].tolist()
        return [(study.person and study.person.cell(row)) or self._row_name(row) for row in rows]

    def number_of(self, name: str) -> int:
        if name not in self.names:
            raise messages.PERSON_NOT_FOUND.refusal()
        return self.names.index(name)

    def participant(self, number: int) -> Participant:
        study = self.study
        rows = self._rows[slice(*self._spans[number])].tolist()
        visits = (self._visit_name(row, place) for place, row in enumerate(rows))
        domains = (
            Domain(
                each.scores.metric,
                tuple(each.at(row, place) for place, row in enumerate(rows) if each.scored[row]),
            )
            for each in self._columns
        )
        ages = tuple(study.ages[rows].tolist())
        return Participant(self.names[number], tuple(visits), ages, tuple(domains))

    @cached_property
    def _columns(self) -> list["_Columns"]:
        return [_Columns(self.study, each) for each in self.study.metrics]

    def _row_name(self, row: int) -> str:
        return f"without ID, row {self.study.file_row_numbers[row]}"

    def _visit_name(self, row: int, place: int) -> str:
        """To follow "at": a bare number needs the word that says what it counts."""
        names, age = self._visit_names, self.study.roles.get("age")
        name = names.cell(row) or str(place + 1)
        if parse_number(name) is None:
            return visit_words(without_arm(name))
        if age and names.indices is age.indices:
            return f"age {round(self.study.ages[row], 1):g}"
        return f"{names.name} {name}"


class _Columns:
    """What one metric has on every study row."""

    def __init__(self, study: Study, scores: MetricScores) -> None:
        self.scores, self.scored = scores, scores.scored
        self._errors, self._changes = score_errors(scores), changes(study, scores)
        self._reliable = self._changes.reliable
        self._pair = np.full(len(study), -1)
        self._pair[self._changes.later] = np.arange(len(self._changes.later))
        half = Z_95 * self._errors.total
        self._low, self._high = (
            np.where(self._errors.known, scores.score + sign * half, scores.numbers(published))
            for sign, published in ((-1, "ci_low"), (1, "ci_high"))
        )

    def at(self, row: int, visit: int) -> VisitScore:
        part = self.scores.parts[self.scores.chosen[row]]
        warnings = part.result.scores.warnings.cell(int(part.file_rows[row]))
        return VisitScore(
            visit,
            float(self.scores.score[row]),
            float(self._low[row]),
            float(self._high[row]),
            bool(self._errors.assumed[row]),
            part.route,
            self._change(int(self._pair[row])),
            tuple(warnings.splitlines()),
        )

    def _change(self, pair: int) -> Change | None:
        if pair < 0:
            return None
        found = self._changes
        return Change(
            float(found.change[pair]),
            None if np.isnan(found.se[pair]) else bool(self._reliable[pair]),
            bool(found.form_changed[pair]),
            bool(found.link_counts[pair]),
            bool(found.assumed[pair]),
        )
