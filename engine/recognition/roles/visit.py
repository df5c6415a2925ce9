"""Which columns tell a person's rows apart."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from engine.reading.coded_columns import combined
from engine.reading.keys import holds_clock_times
from engine.reading.names import name_words, squashed
from engine.reading.table import Column
from engine.reading.vocabulary import Vocabulary
from engine.recognition.roles.days import days_of
from engine.recognition.roles.instances import counts_instances
from engine.recognition.roles.repeats import AnsweredForms
from engine.recognition.roles.spellings import respelt, visit_spellings
from engine.recognition.roles.visit_names import holds_visits, unplanned_rows, visit_name

_MOST_VISITS = 30
_LEFT_OVER = 0.2  # of the surplus rows; a few may be doubled under the right column too


def named_visit(columns: Sequence[Column], vocabulary: Vocabulary) -> list[Column]:
    """At most one column. With no person to try it on, it must be called so, or hold a baseline."""
    named = (
        column
        for meaning in ("event_name", "visit", "more_visit", "visit_hint")
        for column in columns
        if 1 < len(column.texts) <= _MOST_VISITS and vocabulary.says(meaning, squashed(column.name))
    )
    staged = (
        column
        for column in columns
        if 1 < len(column.texts) <= _MOST_VISITS
        and any(visit_name(text, vocabulary).is_plain_start for text in column.texts)
        and holds_visits(column, vocabulary)
    )
    return list(islice((e for e in chain(named, staged) if not holds_clock_times(e)), 1))


@dataclass(frozen=True, eq=False)
class VisitSearch:
    """For a file in which some people have several rows."""

    forms: AnsweredForms
    free: Sequence[Column]  # those that have no other use
    date: Column | None
    vocabulary: Vocabulary

    def columns(self, keys: Sequence[Column]) -> list[Column]:
        """Those of the file's `keys` that are needed, or else what serves better."""
        names = self._needed([each for each in keys if each is not self.date])
        if self.date and self._counts_drift(names, self.date):
            return [self.date]
        titled = [each for each in keys if self._is_called("visit", each) and each is not self.date]
        planned = self.forms
        for each in names:
            planned = planned.among(~unplanned_rows(each, self.vocabulary))
        if (names or titled) and not planned.repeat_under(names):
            return names or titled
        if other := self._another(names):
            return [*names, other]
        if self.date and self.forms.vary_in(self.date):
            before, after = (len(self.forms.surplus(e)) for e in (names, [*names, self.date]))
            return [self.date] if not names or after <= _LEFT_OVER * before else names
        return names or titled or [each for each in keys if each is self.date]

    def _counts_drift(self, names: Sequence[Column], date: Column) -> bool:
        """Whether only instances name the visits, and one number stands for days far apart."""
        if not (names and all(counts_instances(each, self.vocabulary) for each in names)):
            return False
        forms, days = self.forms.among(date.filled()), days_of(date, self.forms)
        keys = [combined([forms.person, *names, *each])[forms.rows] for each in ((), [days])]
        return len(np.unique(keys[0])) < len(np.unique(keys[1]))

    def _needed(self, keys: Sequence[Column]) -> list[Column]:
        """Without those that stay the same, only name the form or rater, or are each row's own."""
        forms, needed = self.forms, [each for each in keys if self.forms.vary_in(each)]
        for column in needed[::-1]:
            others = [each for each in needed if each is not column]
            is_own = forms.people > 2 and 2 * forms.texts_in(column) > len(np.unique(forms.rows))
            is_form = forms.are_named_by(column) and not holds_visits(column, self.vocabulary)
            is_form |= self._is_called("answerer", column)
            if others and (is_own or is_form) and not forms.repeat_under(others):
                needed = others
        counters = (each for each in keys if counts_instances(each, self.vocabulary))
        return needed or [each for each in counters if each.filled()[forms.rows].any()]

    def _another(self, names: Sequence[Column]) -> Column | None:
        """Best by its cells, then by its name; or one that is like a schedule."""
        forms, few = self.forms, [c for c in self.free if 1 < len(c.texts) <= 2 * _MOST_VISITS]
        few = [each for each in few if not self._is_called("answerer", each)]
        worded = [each for each in few if holds_visits(each, self.vocabulary)]
        if not names and (found := self._first_that_helps(names, worded)):
            return found
        if not forms.repeat_under(names):
            return None
        named = [e for e in few if any(self._is_called(m, e) for m in ("more_visit", "visit_hint"))]
        if names or forms.people < 2:
            return self._first_that_helps(names, [*worded, *named])
        # Any measurement tells a few rows apart, but not with so few values.
        most = forms.most_rows + (forms.people > 4)
        return self._first_that_helps(names, named) or self._first_that_helps(names, few, most)

    def _first_that_helps(
        self, names: Sequence[Column], columns: Sequence[Column], most_texts: int = _MOST_VISITS
    ) -> Column | None:
        allowed = _LEFT_OVER * len(self.forms.surplus(names))
        for column in (each for each in columns if each not in names):
            read = respelt(column, visit_spellings(column, self.vocabulary, None))
            if len(read.texts) > most_texts + 1 or self.forms.texts_in(read) > most_texts:
                continue
            is_filled = read.filled()[self.forms.rows].mean() > 0.8
            if (
                is_filled
                and len(self.forms.surplus([*names, read])) <= allowed
                and self.forms.vary_in(read)
            ):
                return column
        return None

    def _is_called(self, meaning: str, column: Column) -> bool:
        words = (squashed(column.name), *name_words(column.name))
        return any(self.vocabulary.says(meaning, each) for each in words)
