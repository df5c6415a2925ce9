"""The visits that each arm has, and who lacks them."""

import numpy as np

from engine.arrays import Integers
from engine.reading.coded_columns import distinct_pairs
from engine.reading.dates import day_numbers
from engine.reading.table import Column
from engine.study.study import Study

_LONGEST_SCHEDULE = 40  # more names than this, and than anyone has visits, are people's own


def lacks_shared_visits(study: Study) -> bool:
    """People come more than once, at unnamed visits or on dates of their own."""
    most, texts = int(np.bincount(study.people).max()), study.timepoint.texts
    if study.person is None or not study.visit_columns:
        return most > 1 and not study.visit_columns
    if len(texts) <= most:
        return False
    is_dated = not np.isnan(day_numbers([*filter(None, texts)])).any()
    return len(texts) > _LONGEST_SCHEDULE or is_dated


class Schedule:
    """A person is expected at each visit that an arm of theirs has."""

    def __init__(self, study: Study, visits: Column) -> None:
        self._study, self._visits = study, visits
        self._arms = study.arm.indices if study.arm else np.zeros(len(study), dtype=np.int32)
        self._rows = np.zeros((self._arms.max() + 1, len(visits.texts)), dtype=np.int32)
        np.add.at(self._rows, (self._arms, visits.indices), 1)
        self._is_repeat = np.zeros(len(visits.texts), dtype=bool)  # a form given as need arises
        for each in (c for c in study.visit_columns if "repeat" in c.name.casefold()):
            is_filled = np.array([*map(bool, each.texts)])[each.indices]
            self._is_repeat[visits.indices[is_filled]] = True

    def absences(self) -> Integers:
        """For each visit, how many of those expected answered no form."""
        study, count = self._study, len(self._visits.texts)
        pairs, _ = distinct_pairs(study.people, self._arms, len(self._rows))
        people, arms = np.array(pairs).T
        expected = [len(np.unique(people[each[arms] > 0])) for each in self._rows.T]
        came = np.unique((study.people * count + self._visits.indices)[study.answered])
        return np.asarray(expected - np.bincount(came % count, minlength=count))

    def lacking(self, rows: Integers) -> list[str]:
        """The visits that one person's rows lack, of those that several in their arm have."""
        expected = (self._rows[np.unique(self._arms[rows])] > 1).any(axis=0) & ~self._is_repeat
        expected[self._visits.indices[rows]] = False
        return [
            name for at in np.flatnonzero(expected).tolist() if (name := self._visits.texts[at])
        ]
