"""What recognition reports: readings of a file's columns, and doubts about a stated one."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from engine.problems import Problem

Kind = Literal["answers", "totals", "scores"]
Certainty = Literal["certain", "offered"]
Status = Literal["certain", "offered", "unknown"]


@dataclass(frozen=True)
class Finding:
    """One scale at one visit.

    It is certain when names, column count and values all fit, and nothing else explains them.
    """

    source: str  # an instrument's ID, or for scores a metric's
    kind: Kind
    columns: tuple[str, ...]  # in item order, "" for an absent item; or the one column
    certainty: Certainty
    scorable: bool
    reason: str  # plain sentences, without cell values
    visit: str = ""  # where visits lie side by side: the same label for every form of that visit
    se_column: str = ""
    total_column: str = ""  # the file's own total or T-score of these answers
    only_rows: tuple[str, tuple[str, ...]] | None = None  # a column, and the values to keep
    questionnaire: str = ""  # the profile that it is a scale of
    rivals: tuple["Finding", ...] = ()  # other readings of these columns, best first
    awaits_codes: bool = False  # it would be certain, but for codes or words that need explaining
    is_tied: bool = False  # a rival fits as well, so the user must choose
    unexplained: str = ""  # a word in all its names, which may say that someone else answered

    @property
    def is_certain(self) -> bool:
        return self.certainty == "certain"


@dataclass(frozen=True)
class Doubt:
    """Evidence against a stated reading. An error stops the run until it is confirmed."""

    problem: Problem
    instead: tuple[str, ...] = ()  # the library's sources that these columns may be, best first
    about_names: bool = False  # choosing the item columns one by one answers it
    rows_column: str = ""  # the column to choose other rows by
    leaves_open: bool = False  # it may be that form all the same, so the columns are offered
    is_of_other_people: bool = False  # the columns' own names say so
    gives_way: bool = False  # it keeps a form from being offered, but not from being asked for

    @property
    def code(self) -> str:
        return self.problem.code

    @property
    def stops(self) -> bool:
        return self.problem.severity == "error"


@dataclass(frozen=True)
class Block:
    """Columns that were answered together, or one that may be a total or a score."""

    columns: tuple[str, ...]  # in the file's order
    kind: Literal["answers", "number"]
    status: Status
    grounds: str
    findings: tuple[Finding, ...] = ()  # one for each scale, unless it is unknown
    visit: str = ""
    named_visit: str = ""  # the visit in its names, also where the file seems to have no other
    only_rows: tuple[str, tuple[str, ...]] | None = None
    subject: tuple[object, ...] = ()  # the same for its other visits
    doubt: Doubt | None = None  # why it is not the form that it is named like

    @property
    def reason(self) -> str:
        return self.doubt.problem.message if self.doubt else self.grounds


def best_of_each_source(ranked: Iterable[Finding]) -> list[Finding]:
    """Of findings that stand best first, each source's first."""
    best: dict[str, Finding] = {}
    for each in ranked:
        best.setdefault(each.source, each)
    return [*best.values()]
