"""The visits that each arm has, and who lacks them."""

from dataclasses import replace
from functools import cached_property
from itertools import compress

import numpy as np

from engine.arrays import Flags, Integers
from engine.reading.coded_columns import distinct_pairs
from engine.reading.numbers import parse_number
from engine.reading.table import Column
from engine.recognition.visit_words import visit_words
from engine.study.change import visit_names
from engine.study.metric_scores import MetricScores
from engine.study.study import Study

UNNAMED = "an unnamed visit"
MISSED = "missed, not yet due or not planned"
_LONGEST_SCHEDULE = 40  # more names than this, and than anyone has visits, are people's own


def lacks_shared_visits(study: Study) -> bool:
    """People come more than once, at unnamed visits or on dates of their own."""
    roster = study.roster
    if study.person is None or not roster.visit_columns:
        return roster.people_come_again and not roster.visit_columns
    is_many = len(roster.timepoint.texts) > np.bincount(study.people).max()
    return bool(is_many) and (roster.is_dated or len(roster.timepoint.texts) > _LONGEST_SCHEDULE)


def spoken_visits(study: Study) -> Column:
    """Each row's visit, to follow "at": a bare number needs the word that says what it counts."""
    visits = study.roster.timepoint if study.roster.events.columns else visit_names(study)
    counts = "instance" if _is_repeat(visits) else visit_words(visits.name)
    texts = [e if parse_number(e) is None else f"{counts} {e}" for e in visits.texts]
    if (age := study.roster.context.get("age")) and visit_names(study).indices is age.indices:
        years = dict(zip(visits.indices.tolist(), study.roster.ages.tolist(), strict=True))
        for at in (at for at, each in years.items() if not np.isnan(each)):
            texts[at] = f"age {round(years[at], 1):g}"
    return replace(visits, texts=texts)


def _is_repeat(column: Column) -> bool:
    return "repeat" in column.name.casefold()


class Schedule:
    """A person is expected at each visit at which someone in an arm of theirs answered a form."""

    def __init__(self, study: Study, visits: Column) -> None:
        self._study, self._visits = study, visits
        self._arm = (
            study.roster.events.arm or study.roster.arm
        )  # REDCap gives each arm its own events
        self._arms = self._arm.indices if self._arm else np.zeros(len(study), dtype=np.int32)
        self._answers = np.zeros((self._arms.max() + 1, len(visits.texts)), dtype=np.int32)
        np.add.at(self._answers, (self._arms, visits.indices), study.roster.answered)

    @cached_property
    def absences(self) -> Integers:
        """For each visit, how many of those expected answered no form."""
        study, count = self._study, len(self._visits.texts)
        has_id = study.person.filled() if study.person else np.ones(len(study), dtype=bool)
        # An empty row puts only someone without any answers in its arm.
        is_silent = np.bincount(study.people, study.roster.answered)[study.people] == 0
        rows = has_id & (study.roster.answered | is_silent)
        pairs, _ = distinct_pairs(study.people[rows], self._arms[rows], len(self._answers))
        people, arms = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
        expected = [len(np.unique(people[each[arms] > 0])) for each in self._answers.T]
        came = np.unique(
            (study.people * count + self._visits.indices)[study.roster.answered & has_id]
        )
        absent = expected - np.bincount(came % count, minlength=count)
        return np.where(self._repeats, 0, absent)

    def empty_visits(self) -> list[str]:
        """Those at which nobody answered a form, such as a screening."""
        return self._names((self._answers.sum(axis=0) == 0) & ~self._repeats)

    def absent_arms(self) -> dict[str, list[str]]:
        """For each arm, the visits at which only other arms answered."""
        if self._arm is None or self._study.roster.names_keep_arm:
            return {}
        gaps = zip(self._arm.texts, (self._answers == 0) & self._answers.any(axis=0), strict=True)
        return {arm: self._names(visits) for arm, visits in gaps if visits.any()}

    def _names(self, visits: Flags) -> list[str]:
        return [*compress(self._visits.texts, visits)]

    def skipped(self, scores: MetricScores) -> Flags:
        """The rows that lack this scale's forms, at a visit where others have one."""
        return self._without(scores) & self._is_asked(scores)[self._visits.indices]

    def unasked(self, scores: MetricScores) -> list[str]:
        """The visits with other forms, at which nobody has one of this scale's."""
        lacks = np.bincount(self._visits.indices, self._without(scores)) > 0
        return self._names(lacks & ~self._is_asked(scores))

    def _is_asked(self, scores: MetricScores) -> Flags:
        return np.bincount(self._visits.indices, scores.chosen >= 0) > 0

    def _without(self, scores: MetricScores) -> Flags:
        """A child's form is not missing where an adult's were answered, nor the reverse."""
        study, given = self._study, scores.chosen >= 0
        rows, populations = study.roster.answered & ~given, np.unique(study.roster.adulthood[given])
        if len(populations) == 1 and populations[0]:
            rows &= study.roster.adulthood != -populations[0]
        return rows

    def lacking(self, rows: Integers) -> list[str]:
        """The visits that one person's rows lack, of those that several in their arm have."""
        answered = rows[self._study.roster.answered[rows]]
        arms = np.unique(self._arms[answered if len(answered) else rows])
        expected = (self._answers[arms].max(axis=0) > 1) & ~self._repeats
        expected[self._visits.indices[rows]] = False
        return [*filter(None, self._names(expected))]

    @cached_property
    def _repeats(self) -> Flags:
        """The visits that come as need arises: unplanned ones, and repeating forms'."""
        found = np.zeros(len(self._visits.texts), dtype=bool)
        found[self._visits.indices[self._study.roster.is_unplanned]] = True
        for each in filter(_is_repeat, self._study.roster.visit_columns):
            found[self._visits.indices[each.filled()]] = True
        return found
