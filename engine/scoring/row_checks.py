"""What is wrong with single rows: stray cells, doubtful IDs, ages outside those studied."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from engine.answers.cells import Values, read_numbers
from engine.arithmetic.notes import Notes, Remark
from engine.arrays import Flags, Floats
from engine.planning.measure_plan import MeasurePlan
from engine.planning.plan import Plan
from engine.problems import Place, Problem, Severity
from engine.reading.coded_columns import combined
from engine.reading.table import MISALIGNED, UNCALCULATED, Column, Table
from engine.recipes.recipe import Recipe
from engine.remedies import Remedy
from engine.scoring import messages

# Every row's note still gives its reason; only the list of problems is cut short.
MOST_LISTED = 5_000
_SHOWN_LETTERS = 30
_OLDEST = 125
_IN_MONTHS = re.compile(r"[a-z][\W_]*(months?|mos?|mths?)\W*$")  # not "age_12_months"
_SPECIAL_CELLS = {UNCALCULATED: messages.CELL_UNCALCULATED, MISALIGNED: messages.CELL_MISALIGNED}


class RowProblems:
    """One measure's problems with single rows, listed up to a limit for each code."""

    def __init__(self, table: Table, notes: Notes) -> None:
        self._table = table
        self._notes = notes
        self._listed: list[tuple[int, Problem]] = []
        self._counts: dict[tuple[str, Severity], int] = {}
        self._warned: set[str] = set()

    def list_rows(
        self, rows: Flags, column: Column | None, problem: Callable[[int], Problem]
    ) -> None:
        """`problem` gives each row's, without its place. All have one code and severity."""
        if not (found := np.flatnonzero(rows)).size:
            return
        first = problem(int(found[0]))
        before = self._counts.get((first.code, first.severity), 0)
        self._counts[first.code, first.severity] = before + len(found)
        self._listed += [
            (row, replace(problem(row), place=self._table.place(row, column)))
            for row in found[: max(MOST_LISTED - before, 0)].tolist()
        ]

    def warn(self, problem: Problem, rows: Flags, column: Column | None, note: str = "") -> None:
        """List it, and put `note` on the rows as a warning: by default its first sentence."""
        note = note or f"{problem.message.partition('. ')[0]}."
        self._notes.add(rows, note, warning=True)
        self._warned.add(note)
        self.list_rows(rows, column, lambda _: problem)

    def list_unscored(self, rows: Flags) -> None:
        """Rows with answers and no score, whose notes say why."""
        if rows.any():
            notes = self._notes.column()
            problem = cache(lambda note: messages.TOO_FEW_ANSWERS(note=note))
            self.list_rows(rows, None, lambda row: problem(notes.cell(row)))

    def list_other_warnings(self, scored: Flags) -> None:
        """So that no row counts as warned without being among the problems."""
        for remark in self._notes.remarks():
            if remark.warning and not remark.general and remark.text not in self._warned:
                self._list(remark, scored)

    def _list(self, remark: Remark, among: Flags) -> None:
        problem = messages.ROW_WARNING(note=remark.text)
        self.list_rows(self._notes.rows_with(remark.__eq__) & among, None, lambda _: problem)

    def listed(self) -> tuple[tuple[int, Problem], ...]:
        return tuple(self._listed)

    def not_listed(self) -> list[Problem]:
        place = Place(self._table.sheet)
        return [
            replace(
                messages.MORE_NOT_LISTED(place, count=count - MOST_LISTED),
                code=code,
                severity=severity,
            )
            for (code, severity), count in self._counts.items()
            if count > MOST_LISTED
        ]


def report_strays(
    values: Values, expected: str, if_missing: Remedy, notes: Notes, problems: RowProblems
) -> Flags:
    """Note and list each stray cell of a column; returns their rows."""
    column = values.column
    rows: Flags = values.strays[column.indices]
    if not rows.any():
        return rows
    strays = np.flatnonzero(values.strays).tolist()
    reasons = {at: _stray(values, column.texts[at], expected, if_missing) for at in strays}
    texts = [""] * len(column.texts)
    for at, reason in reasons.items():
        texts[at] = f"{column.name}: {reason.message}"
    notes.add_each(rows, texts, column.indices)
    marks = _rows_holding(column, values.missing_like)
    for part in (marks, rows & ~marks):
        problems.list_rows(part, column, lambda row: reasons[column.indices[row]])
    return rows


def _stray(values: Values, text: str, expected: str, if_missing: Remedy) -> Problem:
    if text in _SPECIAL_CELLS:
        return _SPECIAL_CELLS[text]()
    shown = text if len(text) <= _SHOWN_LETTERS else f"{text[:_SHOWN_LETTERS]}..."
    if text in values.missing_like:
        return messages.STRAY_LIKE_MISSING(remedy=if_missing, text=shown, expected=expected)
    return messages.STRAY_VALUE(text=shown, expected=expected)


def check_keys(plan: Plan, administered: Flags, problems: RowProblems) -> None:
    """Warn of IDs that are blank or became dates, and of a person and visit that come twice."""
    table = plan.table
    for each in table.row_warnings:
        rows = np.isin(np.arange(len(table)), each.rows)
        problem = each.message()
        problems.warn(problem, rows & administered, None, problem.message)
    if not plan.id_columns:
        return
    person = plan.id_columns[0]
    blank = _rows_holding(person, {"", UNCALCULATED}) & administered
    problems.warn(messages.ID_BLANK(), blank, person)
    dates = _rows_holding(person, person.date_texts) & administered
    problems.warn(messages.ID_IS_DATE(), dates, person)
    keys = dict.fromkeys([*plan.id_columns, *map(table.column, table.key_columns)])
    problems.warn(messages.DUPLICATE_KEY(), _repeated(list(keys), administered & ~blank), person)


def _rows_holding(column: Column, texts: frozenset[str] | set[str]) -> Flags:
    if not texts:
        return np.zeros(len(column.indices), dtype=bool)
    holds = np.fromiter(map(texts.__contains__, column.texts), bool, len(column.texts))
    return np.asarray(holds[column.indices])


def _repeated(keys: list[Column], among: Flags) -> Flags:
    repeated = np.zeros(len(among), dtype=bool)
    if any(len(column.texts) == len(among) for column in keys):
        return repeated
    alike = combined(keys)[among]
    repeated[among] = np.bincount(alike)[alike] > 1
    return repeated


def age_unit(recipe: Recipe, column: Column) -> str:
    """NDA files give ages in months, and so does a column that says so."""
    name = (column.header if column.name == "age" and column.header else column.name).casefold()
    named = name == "interview_age" or _IN_MONTHS.search(name)
    return "months" if named else recipe.age_unit


def ages_in_years(plan: Plan, column: Column) -> Floats:
    """Each row's age; NaN where the cell is not one."""
    per_year = 12 if age_unit(plan.recipe, column) == "months" else 1
    missing = [code for each in plan.measures for code in each.measure.coding.missing]
    return read_numbers(column, missing, 0, _OLDEST * per_year).by_row() / per_year


def check_ages(
    plan: Plan, measure: MeasurePlan, scored: Flags, notes: Notes, problems: RowProblems
) -> None:
    link, name = measure.route.link, plan.recipe.ages_at(measure.measure.visit)
    if not name or link is None or link.ages is None:
        return
    column = plan.table.column(name)
    ages, (youngest, oldest) = ages_in_years(plan, column), link.ages
    # Someone is 25 until their 26th birthday.
    outside = scored & ((ages < youngest) | (ages >= oldest + 1))
    problems.warn(messages.AGE_OUTSIDE(youngest=youngest, oldest=oldest), outside, column)
    notes.add(scored & np.isnan(ages), "The age is not known, so it could not be checked.")
