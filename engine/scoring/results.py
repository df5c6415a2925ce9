"""What a conversion produces."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arithmetic.notes import Notes, Remark
from engine.arithmetic.scores import Scores
from engine.arrays import Floats
from engine.planning.measure_plan import MeasurePlan
from engine.planning.plan import Plan
from engine.problems import Problem
from engine.reading.coded_columns import coded_column
from engine.reading.table import Column


@dataclass(frozen=True)
class ScoreStatistics:
    """Counts and moments of one measure. What cannot be known is None."""

    rows: int
    ok: int
    warning: int
    not_scored: int  # administered, but without a score
    not_administered: int
    mean: float | None
    sd: float | None
    lowest: float | None
    highest: float | None
    at_floor: int | None  # scored rows whose answers, or total, are the lowest possible
    at_ceiling: int | None


@dataclass(frozen=True, eq=False)
class MeasureResult:
    plan: MeasurePlan
    scores: Scores
    summary: ScoreStatistics
    citations: Column  # for each scored row, the sources that its note does not already give
    notes: Notes  # the remarks that `scores.note` is made of
    row_problems: tuple[tuple[int, Problem], ...] = ()  # each with its data row, from 0

    @cached_property
    def common_remarks(self) -> tuple[Remark, ...]:
        return self.notes.common(self.scores.scored)

    @property
    def basis(self) -> Column:
        """Whether each scored row was measured or converted."""
        word = "converted" if self.plan.route.link else "measured"
        return coded_column("basis", ["", word], self.scores.scored.astype(np.int8))


@dataclass(frozen=True, eq=False)
class Followed:
    """All measures merged onto one metric."""

    scores: Scores
    summary: ScoreStatistics
    form: Column  # the instrument or metric that each row was taken with
    basis: Column  # "measured", "converted" or ""
    citations: Column


@dataclass(frozen=True, eq=False)
class Conversion:
    plan: Plan
    measures: tuple[MeasureResult, ...]
    followed: Followed | None
    problems: tuple[Problem, ...]  # those of the file first, then those of single cells
    summaries: tuple[MeasureResult, ...] = ()  # scores made from several measures' scores

    @property
    def results(self) -> tuple[MeasureResult, ...]:
        return (*self.measures, *self.summaries)

    def output_columns(self, *, cite: bool = False) -> dict[str, Column | Floats]:
        """The results table by header: ID and carried columns, then each measure's columns.

        `cite` adds source and verification to the notes, for formats with no About sheet.
        """
        results = self._result_columns(cite)
        given = named_apart((*self.plan.id_columns, *self.plan.carried_columns), results)
        return {**given, **results}

    def _result_columns(self, cite: bool) -> dict[str, Column | Floats]:
        if followed := self.followed:
            merged = followed.scores.columns(followed.citations if cite else None)
            return merged | {"form": followed.form, "basis": followed.basis}
        columns = {}
        for each in self.results:
            prefix = f"{each.plan.measure.name}_" if len(self.results) > 1 else ""
            for name, values in each.scores.columns(each.citations if cite else None).items():
                columns[prefix + name] = values
            if self.plan.recipe.follow:
                columns[f"{prefix}basis"] = each.basis
        return columns


def named_apart(columns: Iterable[Column], taken: Collection[str]) -> dict[str, Column]:
    """The file's columns by name; one that has the name of a result gets the prefix "input_"."""
    named: dict[str, Column] = {}
    for column in columns:
        header = column.name
        while header in taken or header in named:
            header = f"input_{header}"
        named[header] = column
    return named
