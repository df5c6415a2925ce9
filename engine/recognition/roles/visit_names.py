"""What a visit's name says of its time."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache

import numpy as np

from engine.arrays import Flags
from engine.reading.ages import DAYS_IN
from engine.reading.table import Column
from engine.reading.vocabulary import Vocabulary
from engine.recognition.visit_words import without_arm

# In "week-1" the dash is no minus.
_TOKEN = re.compile(r"((?:(?<![^\W_])-)?\d+(?:\.\d+)?)|[^\W\d_]+|\+")
_INSTANCE = re.compile(r"\s*\(1\)$")  # Rave ends every name so
_DASHED_DAY = re.compile(r"\b(day)-(?=\d)", re.IGNORECASE)
_SPACED_DAY = re.compile(r"\bday \d", re.IGNORECASE)
_MOST_READ = 200  # more names than this are people's own


class Stage(IntEnum):
    """In order of time. Each name is a meaning in the vocabulary."""

    SCREENS = 1
    STARTS = 2
    HALFWAY = 3
    FOLLOWS = 4
    ENDS_TREATMENT = 5
    FOLLOWS_UP = 6
    ENDS_STUDY = 7


@dataclass(frozen=True)
class VisitName:
    shape: tuple[str, ...]  # its words spelled out, with "#" for each number
    numbers: tuple[float, ...]
    days: float | None  # "6 months", "week 2"; negative for "2 weeks before"
    stage: Stage | None
    frame: tuple[str, ...]  # of a counted name that ends in a stage: its shape up to the number
    others: frozenset[str]  # such as "adult": "adult baseline" may follow "child 12 months"
    is_counted: bool  # "visit 2", "T1"
    is_unplanned: bool
    leads_with_number: bool
    may_count_back: bool = False  # "week 4 pre" is in week 4, or four weeks before the start

    @property
    def key(self) -> object:
        """Equal for "Yr 2", "year2" and "2 years"."""
        return self.shape, self.numbers

    @property
    def tells_time(self) -> bool:
        return self.is_counted or self.stage is not None or self.is_unplanned

    @property
    def is_plain_start(self) -> bool:
        return self.stage == Stage.STARTS and not (self.others or self.numbers)

    @property
    def days_from_start(self) -> float | None:
        if self.may_count_back:
            return None
        return 0 if self.days is None and self.stage == Stage.STARTS else self.days

    def precedes(self, other: "VisitName") -> bool:
        """False where the two names do not tell, however they are read."""
        return self._precedes(other) and self._counted_back._precedes(other._counted_back)

    @property
    def _counted_back(self) -> "VisitName":
        return replace(self, days=-(self.days or 0), frame=()) if self.may_count_back else self

    def _precedes(self, other: "VisitName") -> bool:
        if self.frame and self.frame == other.frame:  # "cycle 1 post", then "cycle 2 pre"
            return (self.numbers, self.stage or 0) < (other.numbers, other.stage or 0)
        if self.days is not None and other.days is not None and self.days != other.days:
            return self.days < other.days and self._counts_like(other)
        if self.shape == other.shape or self._goes_by_count(other):
            return self.numbers < other.numbers
        if other.is_unplanned and other.stage is None:
            return self._opens
        if not (self.others <= other.others or other.others <= self.others):
            return False
        if self.numbers and (self.days is not None or self.stage is None):
            return self._timed_precedes(other)
        return self.others <= other.others and self._stage_precedes(other)

    def plainly_precedes(self, other: "VisitName") -> bool:
        """By numbers or as the start, and not only by what such words as "follow-up" suggest."""
        are_alike = self.shape == other.shape or (self.stage == other.stage and bool(self.days))
        are_counted_apart = self.numbers and other.numbers and self.numbers != other.numbers
        is_start = self._opens and not are_counted_apart
        return self.precedes(other) and (are_alike or is_start)

    @property
    def _opens(self) -> bool:
        return self.stage is not None and self.stage <= Stage.STARTS

    def _goes_by_count(self, other: "VisitName") -> bool:
        """As "visit 4 end of treatment" and "visit 5" do."""
        is_alike = sorted(self.frame or self.shape) == sorted(other.frame or other.shape)
        return is_alike and self.days is None and self.numbers != other.numbers

    def _counts_like(self, later: "VisitName") -> bool:
        """Whether both durations run from one day. "Follow-up 4 weeks" may be after "week 8"."""
        if self.others != later.others:
            return False
        is_from_start = self.stage == Stage.FOLLOWS_UP and self.leads_with_number
        in_turn = (self.stage or 0) <= (later.stage or 0)
        return in_turn or self._opens or is_from_start

    def _timed_precedes(self, other: "VisitName") -> bool:
        if self.days is not None and self.days == other.days:  # "pre week 1", then "post week 1"
            return self._opens and (other.stage or 0) > Stage.STARTS
        if other.stage is None or other.days is not None or self.is_unplanned:
            return False
        if other.stage == Stage.STARTS:
            return (self.days or 0) < 0
        if other.stage == Stage.ENDS_TREATMENT:  # "3 months after" may count from there
            return (self.stage or 0) < Stage.FOLLOWS
        return other.stage > max(Stage.ENDS_TREATMENT, self.stage or 0)

    def _stage_precedes(self, other: "VisitName") -> bool:
        if self.stage is None:
            return False
        if other.stage is None or other.days is not None:
            time = sum(other.numbers[:1]) if other.days is None else other.days
            is_on_time = bool(other.numbers) and time == 0 and self.stage == Stage.SCREENS
            if self._opens:
                return time > 0 or is_on_time
            return other.stage == Stage.FOLLOWS_UP and self.stage <= Stage.FOLLOWS
        # A lone "follow-up" may be before the final visit, or after it.
        return self.stage < other.stage and (self.stage != Stage.FOLLOWS_UP or bool(self.numbers))


@lru_cache(maxsize=4096)
def visit_name(text: str, vocabulary: Vocabulary) -> VisitName:
    spelled = vocabulary.spelled_out(_INSTANCE.sub("", without_arm(text)))
    tokens = list(_TOKEN.finditer(spelled))
    numbers = tuple(float(each[1]) for each in tokens if each[1])
    shape = tuple("#" if each[1] else each[0] for each in tokens)
    words = [each for each in shape if each != "#"]

    def saying(meaning: str) -> set[str]:
        return {word for word in words if vocabulary.says(meaning, word)}

    stages = {stage: saying(stage.name.lower()) for stage in Stage}
    stage = max((each for each, found in stages.items() if found), default=None)
    units = [DAYS_IN[each] for each in words if each in DAYS_IN]
    days = None
    is_before = bool(saying("before") and not saying("dose"))  # not "day 8 pre-dose"
    leads_with_number = shape[:1] == ("#",)
    is_span = leads_with_number or _has_span_beside(saying("before"), shape)
    counts_back = is_before and (is_span or bool(saying("happens_once")))
    if units and len(units) == len(numbers):
        days = float(np.dot(units, numbers)) * (-1 if counts_back else 1)
    counting = set(words).intersection(vocabulary.synonyms("unit").values())
    known = (*stages.values(), saying("filler"), saying("before"), saying("unplanned"), counting)
    telling = [each for each in shape if each not in saying("filler")] if units or stage else shape
    frame = shape[: len(shape) - shape[::-1].index("#")] if numbers else ()
    is_part_of_count = (
        stage is not None and stage != Stage.FOLLOWS_UP and stages[stage].isdisjoint(frame)
    )
    return VisitName(
        tuple(sorted(telling) if len(numbers) == 1 else telling),
        tuple(sorted(numbers, key=lambda each: not 1900 < each < 2100)),  # the year of "Q3 2023"
        days,
        stage,
        frame if counting.intersection(frame) and is_part_of_count and (days or 0) >= 0 else (),
        frozenset(words).difference(*known),
        bool(counting and numbers),
        bool(saying("unplanned")),
        leads_with_number,
        is_before and not counts_back and (days or 0) > 0,
    )


def _has_span_beside(words: set[str], shape: tuple[str, ...]) -> bool:
    """As "pre 6 months" and "run-in 2 weeks before" have, and "week 2 day 1 pre" has not."""
    if shape.count("#") != 1:
        return False
    padded, at = ("", *shape, "", ""), shape.index("#") + 1
    return padded[at + 1] in DAYS_IN and not words.isdisjoint([padded[at - 1], padded[at + 2]])


def names_of_column(texts: Sequence[str], vocabulary: Vocabulary) -> list[VisitName]:
    """Beside "Day 1", the dash of "Day-14" is a minus."""
    has_plain_days = any(map(_SPACED_DAY.search, texts))
    signed = (_DASHED_DAY.sub(r"\1 -", text) if has_plain_days else text for text in texts)
    return [visit_name(text, vocabulary) for text in signed]


def labelled_texts(column: Column) -> list[str]:
    """Each text, or the words that the file or its dictionary gives for that code."""
    return [column.value_labels.get(text, text) for text in column.texts]


def holds_visits(column: Column, vocabulary: Vocabulary) -> bool:
    """Whether most of its texts are such as "pre", "week 4" or "T1"."""
    texts = list(filter(None, labelled_texts(column)))[:_MOST_READ]
    return 3 * sum(visit_name(each, vocabulary).tells_time for each in texts) > 2 * len(texts)


def unplanned_rows(column: Column, vocabulary: Vocabulary) -> Flags:
    """Visits that come as need arises, so that a person may have none or several."""
    if len(column.texts) > _MOST_READ:
        return np.zeros(len(column.indices), dtype=bool)
    names = (visit_name(text, vocabulary) for text in labelled_texts(column))
    return np.array([each.is_unplanned for each in names])[column.indices]
