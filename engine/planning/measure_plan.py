"""A plan: what a conversion will do with a file, to be shown before anything is scored."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from engine.answers.cells import Values
from engine.answers.coding import ItemPlan, item_values
from engine.library.provenance import Caution
from engine.library.routes import Method, Route
from engine.problems import Place, Problem
from engine.reading.table import Column
from engine.recipes.recipe import Measure
from engine.remedies import NO_REMEDY, Remedy


@dataclass(frozen=True)
class Choice:
    """One reply to a question. Putting `measure` in the recipe settles it."""

    label: str
    measure: Measure
    general: str = ""  # the label in words that hold for any form, so that forms can share it
    remedy: Remedy = NO_REMEDY  # the same reply as options
    quoted: Mapping[str, Place] = field(default_factory=dict)  # cell texts in it -> the first cell


@dataclass(frozen=True)
class Question:
    """Something the file does not settle.

    A problem of severity "error" stops the conversion. With "warning", the window still asks,
    and the command line goes on with the first choice and says so. Without `choices`, the
    remedy is in the problem's message.
    """

    problem: Problem
    choices: tuple[Choice, ...] = ()
    caution: Caution | None = None  # noted on every scored row while the question stays open
    general: Problem | None = None  # in words that hold for any form, so that forms can share it
    is_about_strays: bool = False  # so a reply must leave no answers unread
    is_about_order: bool = False  # whether the codes are scores or places on the page
    evidence_may_settle: bool = False  # the user has stated nothing that this would overrule
    refutes: Literal["", "columns", "coding"] = ""  # so a reply that chose them is not offered

    @property
    def blocks(self) -> bool:
        return self.problem.severity == "error"


@dataclass(frozen=True)
class FileScores:
    """The file's own score of the answers or totals that are converted."""

    values: Values
    kind: Literal["T-score", "total"]
    tolerance: float  # how far from ours it may be
    adds_cells: bool = False  # it is the plain sum of the file's codes, whatever they score

    @property
    def column(self) -> Column:
        return self.values.column


@dataclass(frozen=True)
class MeasurePlan:
    measure: Measure  # with its name and columns filled in
    route: Route
    method: Method | None  # None when the source is a score, or the raw score is the result
    items: tuple[ItemPlan, ...] = ()  # empty when the source is a total or a score
    columns_used: tuple[str, ...] = ()
    coding_summary: str = ""  # in words, with where it came from
    discreet_summary: str = ""  # for a terminal, where `coding_summary` may hold a cell's text
    questions: tuple[Question, ...] = ()
    problems: tuple[Problem, ...] = ()
    cautions: tuple[Caution, ...] = ()  # what the file gives reason to note on every scored row
    values: Values | None = None  # the total or score column, where that is the source
    errors: Values | None = None  # its SE column
    answered: Values | None = None  # how many items each total rests on, where the file says
    aids: tuple[tuple[str, Values], ...] = ()  # by item group
    is_rescaled: bool = False  # the file's totals are of codes that give them another range
    file_scores: FileScores | None = None
    fits_file_scores: bool = False  # they bear out this reading of the codes, and not its reverse
    missing_remedy: Remedy = NO_REMEDY  # declares the stray values missing that cannot be answers
    # An export may hold only those items of an adaptive test that somebody got.
    items_vary: bool = False

    @cached_property
    def read_values(self) -> tuple[Values, ...]:
        """The columns of answers, or the one of totals or scores."""
        return tuple(filter(None, (*map(item_values, self.items), self.values)))

    @property
    def discreet_coding(self) -> str:
        return self.discreet_summary or self.coding_summary

    @property
    def items_not_found(self) -> tuple[str, ...]:
        absent = (each.item.id for each in self.items if each.column is None)
        return () if self.is_by_category or self.route.is_adaptive else tuple(absent)

    @property
    def is_by_category(self) -> bool:
        """Whether the file has a score for each group of items, and not the items."""
        found = tuple(each.column is not None for each in self.items)
        rule = self.route.scored_instrument.rule if found else None
        return bool(rule and rule.groups and found == rule.spread([True] * len(rule.groups), False))

    @property
    def can_run(self) -> bool:
        return not any(question.blocks for question in self.questions)
