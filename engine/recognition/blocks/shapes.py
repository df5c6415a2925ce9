"""What one column's cells look like, before anything is known of its questionnaire."""

from typing import NamedTuple

import numpy as np

from engine.answers.cells import cell_key
from engine.answers.fit import answer_counts
from engine.answers.identity import column_title
from engine.reading.dates import looks_like_date
from engine.reading.table import Column
from engine.recognition.evidence.gathering import Evidence
from engine.recognition.evidence.lexicon import words

_HIGHEST_CODE = 10
_HIGHEST_SCORE = 100
_MOST_WORDS = 12
_MOST_TEXTS = 120  # marks on a line from 0 to 10, with one decimal
_MOST = 0.8  # of a column's cells; the others may be slips
_FEW_CODES = 7
_LONGEST_NAME = 4  # words; a longer name is a question's wording


class Shape(NamedTuple):
    """Of a column that may hold answers. An empty one has neither words nor codes."""

    words: frozenset[str] = frozenset()  # in its cells, or else in its value labels
    codes: frozenset[float] = frozenset()

    @property
    def ends(self) -> tuple[float, float] | None:
        return (min(self.codes), max(self.codes)) if self.codes else None

    @property
    def is_whole(self) -> bool:
        return not any(code % 1 for code in self.codes)


def shape_of(evidence: Evidence, column: Column) -> Shape | None:
    """None for keys, check boxes, dates, measurements and free text."""
    if len(column.texts) > _MOST_TEXTS or column.name in evidence.keys or "___" in column.name:
        return None
    given = answer_counts(column, _HIGHEST_CODE)
    codes = {k for k in given if isinstance(k, float) and abs(k) <= _HIGHEST_CODE}
    worded = {key for key in given if isinstance(key, str)}
    labels = {key for key in map(cell_key, column.value_labels.values()) if isinstance(key, str)}
    if sum(given[key] for key in codes) >= _MOST * given.total():
        return Shape(frozenset(labels), frozenset(codes))
    is_worded = sum(given[key] for key in worded | codes) >= _MOST * given.total()
    if is_worded and len(worded) <= _MOST_WORDS and not any(map(looks_like_date, worded)):
        return Shape(frozenset(labels or worded))
    return None


def is_form_status(evidence: Evidence, column: Column) -> bool:
    """REDCap ends each form with such a field, and starts a survey with one."""
    name = [word for word in words(column.header or column.name) if not word.isdigit()]
    is_named = " " not in column.name or len(name) < 3
    is_named &= len(column.texts) <= _FEW_CODES or name[-1:] == ["timestamp"]
    return is_named and bool(name) and evidence.library.vocabulary.says("form_status", name[-1])


def is_something_else(evidence: Evidence, column: Column) -> bool:
    """Whether its name says that it is a date, a trait, a measurement or the like."""
    name, says = words(column_title(column)), evidence.library.vocabulary.says
    title = evidence.column_title(column)
    if title.has_subject or title.system or len(column_title(column).split()) > _LONGEST_NAME:
        return False
    visits = {word for mark in title.marks if mark.is_worded_visit for word in words(mark.text)}
    is_score = title.role not in ("", "derived")
    return not is_score and any(says("no_score", word) for word in name if word not in visits)


def may_be_score(evidence: Evidence, column: Column) -> bool:
    """Numbers up to 100, under a name that speaks of a score, or more varied than answers are."""
    title = evidence.column_title(column)
    if title.role == "se" or column.name in evidence.keys or "___" in column.name:
        return False
    numbers = evidence.values.scores(column, _HIGHEST_SCORE)
    if 2 * len(numbers) <= len(evidence.values.rows(column)) or is_something_else(evidence, column):
        return False
    if title.role not in ("", "derived") or "theta" in title.words:
        return True
    if len(numbers) > _FEW_CODES and (np.diff(numbers) == 1).all():
        return False  # it numbers the rows
    is_named = title.has_subject and not any(each.text.isdigit() for each in title.marks)
    is_varied = len(np.unique(numbers)) > (2 if is_named else _FEW_CODES) or (numbers % 1).any()
    is_varied |= numbers.max() > _HIGHEST_CODE and np.ptp(numbers) > 0
    return bool(is_varied and ((numbers >= 0) & (numbers <= _HIGHEST_SCORE)).mean() >= _MOST)
