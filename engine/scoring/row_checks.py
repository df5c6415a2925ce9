"""What is wrong with single rows: stray cells, doubtful IDs, ages outside those studied."""

import re
from collections.abc import Callable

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

# Every row's note still gives its reason; only the list of problems is cut short.
MOST_LISTED = 5_000
_SHOWN_LETTERS = 30
_OLDEST = 125
_IN_MONTHS = re.compile(r"[a-z][\W_]*(months?|mos?|mths?)\W*$")  # not "age_12_months"
_SPECIAL_CELLS = {
    UNCALCULATED: "a formula with no stored result. Open the file in Excel and save it again.",
    MISALIGNED: "on a line whose cells do not line up with the header. Correct that line.",
}


class RowProblems:
    """One measure's problems with single rows, listed up to a limit for each code."""

    def __init__(self, table: Table, notes: Notes) -> None:
        self._table = table
        self._notes = notes
        self._listed: list[tuple[int, Problem]] = []
        self._counts: dict[tuple[str, Severity], int] = {}
        self._warned: set[str] = set()

    def add(
        self,
        code: str,
        rows: Flags,
        column: Column | None,
        message: Callable[[int], str],
        severity: Severity,
        option: str = "",
    ) -> None:
        found = np.flatnonzero(rows)
        before = self._counts.get((code, severity), 0)
        self._counts[code, severity] = before + len(found)
        self._listed += [
            (row, Problem(code, message(row), self._table.place(row, column), severity, option))
            for row in found[: max(MOST_LISTED - before, 0)].tolist()
        ]

    def warn(self, code: str, rows: Flags, column: Column | None, note: str, remedy: str) -> None:
        """Put `note` on the rows as a warning, and list it with its `remedy`."""
        self._notes.add(rows, note, warning=True)
        self._warned.add(note)
        self.add(code, rows, column, lambda _: f"{note} {remedy}".strip(), "warning")

    def list_other_warnings(self, scored: Flags) -> None:
        """So that no row counts as warned without being among the problems."""
        for remark in self._notes.remarks():
            if remark.warning and not remark.general and remark.text not in self._warned:
                self._list(remark, scored)

    def _list(self, remark: Remark, among: Flags) -> None:
        rows = self._notes.rows_with(remark.__eq__) & among
        self.add("row_warning", rows, None, lambda _: remark.text, "warning")

    def listed(self) -> tuple[tuple[int, Problem], ...]:
        return tuple(self._listed)

    def not_listed(self) -> list[Problem]:
        return [
            Problem(
                code,
                f"{count - MOST_LISTED:,} more problems of this kind are not listed. "
                "Each row's note gives its own.",
                Place(self._table.sheet),
                severity,
            )
            for (code, severity), count in self._counts.items()
            if count > MOST_LISTED
        ]


def report_strays(
    values: Values, expected: str, missing_option: str, notes: Notes, problems: RowProblems
) -> Flags:
    """Note and list each stray cell of a column; returns their rows."""
    column = values.column
    rows: Flags = values.strays[column.indices]
    if not rows.any():
        return rows
    reasons = [
        _stray_reason(text, expected, values.remedy(text)) if is_stray else ""
        for text, is_stray in zip(column.texts, values.strays.tolist(), strict=True)
    ]
    notes.add_each(rows, [f"{column.name}: {each}" for each in reasons], column.indices)
    marks = _rows_holding(column, values.missing_like)
    for part, option in ((marks, missing_option), (rows & ~marks, "")):
        problems.add(
            "stray_value", part, column, lambda row: reasons[column.indices[row]], "error", option
        )
    return rows


def _stray_reason(text: str, expected: str, remedy: str) -> str:
    if text in _SPECIAL_CELLS:
        return f"This cell is {_SPECIAL_CELLS[text]}"
    shown = text if len(text) <= _SHOWN_LETTERS else f"{text[:_SHOWN_LETTERS]}..."
    return f'"{shown}" is not {expected}. {remedy}'


def check_keys(plan: Plan, administered: Flags, problems: RowProblems) -> None:
    """Warn of IDs that are blank or became dates, and of a person and visit that come twice."""
    table = plan.table
    for each in table.row_warnings:
        rows = np.isin(np.arange(len(table)), each.rows)
        problems.warn(each.code, rows & administered, None, each.note, "")
    if not plan.id_columns:
        return
    person = plan.id_columns[0]

    def warn(code: str, rows: Flags, note: str, remedy: str) -> None:
        problems.warn(code, rows, person, note, remedy)

    blank = _rows_holding(person, {"", UNCALCULATED}) & administered
    warn("id_blank", blank, "The ID is empty.", "Fill it in, so that the score can be placed.")
    warn(
        "id_is_date",
        _rows_holding(person, person.date_texts) & administered,
        "The ID is a date: Excel may have turned an ID such as 08-27 into one.",
        "The original cannot be worked out. Export the IDs again, as text.",
    )
    keys = dict.fromkeys([*plan.id_columns, *map(table.column, table.key_columns)])
    warn(
        "duplicate_key",
        _repeated(list(keys), administered & ~blank),
        "Another row has the same ID and visit.",
        "Remove one, or choose the column that tells the visits apart.",
    )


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
    text = f"The age is outside the {youngest:g}-{oldest:g} years in which this link was studied."
    problems.warn("age_outside", outside, column, text, "Use it with care.")
    notes.add(scored & np.isnan(ages), "The age is not known, so it could not be checked.")
