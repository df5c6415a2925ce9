"""Reading item parameters: item_id, a, b1, b2, ... or PROsetta's anchor format."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from engine.importing import messages
from engine.irt.parameters import ItemParameters, Model
from engine.library.instruments import item_key
from engine.problems import Place, Problem, Refusal
from engine.reading.names import squashed
from engine.reading.numbers import parse_number
from engine.reading.options import ReadOptions
from engine.reading.sources import read_table
from engine.reading.table import Column, Table

_ITEM = ("itemid", "item", "itemname", "id")
_SLOPE = ("a", "slope", "a1", "discrimination")
_MODEL = ("model", "itemmodel", "irtmodel")
_CATEGORY_COUNT = ("ncat", "categories")
_THRESHOLD = re.compile(r"(?:c?b|threshold|step)(\d{0,3})")
_INTERCEPT = re.compile(r"(d|c|intercept)(\d{1,3})|d|intercept")
_FURTHER_PARAMETERS = ("a2", "a3", "c", "g", "guessing")
_MODELS: dict[str, Model] = {
    **dict.fromkeys(("graded", "gr", "grm", "gradedresponse", "2pl"), "graded"),
    **dict.fromkeys(("gpcm", "gpc", "pcm", "pc"), "gpcm"),
}
_BLANKS = ("", "na", "n/a", "nan", ".", "-", "–", "—")
_LARGEST = 30  # no slope or threshold on the theta scale comes near it


@dataclass(frozen=True)
class ParameterFile:
    items: tuple[ItemParameters, ...]
    problems: tuple[Problem, ...]  # how it was read, to be shown


def names_parameter(header: str) -> bool:
    plain = squashed(header)
    return plain in _ITEM + _SLOPE or any(p.fullmatch(plain) for p in (_THRESHOLD, _INTERCEPT))


def parameter_table(path: Path, sheet: str = "") -> Table:
    return read_table(path, ReadOptions(sheet=sheet), names_parameter)


def read_parameters(path: Path, sheet: str = "") -> ParameterFile:
    """Every item of the file in slope-threshold form, or a refusal with every faulty row."""
    return parameters_in(parameter_table(path, sheet))


def parameters_in(table: Table, model: Model = "graded") -> ParameterFile:
    """`model` is that of the rows that name none."""
    columns = _ParameterColumns(table, model)
    items: dict[tuple[str, ...], ItemParameters] = {}
    faults: list[Problem] = []
    for row in range(len(table)):
        if not any(column.cell(row) for column in table.columns):
            continue
        try:
            item = columns.item(row)
            if items.setdefault(item_key(item.id), item) is not item:
                raise columns.fault(row, columns.ids, "is listed twice. Keep one row")
        except Refusal as refused:
            faults += refused.problems
    if faults:
        raise Refusal(*faults[:20])
    notes = list(table.problems)
    if columns.are_intercepts:
        notes.append(messages.INTERCEPTS_CONVERTED())
    return ParameterFile(tuple(items.values()), tuple(notes))


class _ParameterColumns:
    def __init__(self, table: Table, model: Model) -> None:
        self._table, self._usual_model = table, model
        self._named = {squashed(column.name): column for column in table.columns}
        header = Place(table.sheet, table.header_row)
        ids, slopes = self._first(_ITEM), self._first(_SLOPE)
        steps = self._numbered(_THRESHOLD)
        intercepts = self._numbered(_INTERCEPT)
        if ids is None or slopes is None or not (steps or intercepts):
            raise messages.PARAMETER_COLUMNS_LACKING.refusal(header)
        # "a1" beside "d1" is how mirt names slopes and intercepts. Elsewhere d may be a step.
        named_so = "a1" in self._named or any("intercept" in name for name in self._named)
        if intercepts and (0 in intercepts or (len(steps) == 1 if steps else not named_so)):
            raise messages.PARAMETERS_FORM.refusal(header)
        numbered = steps or intercepts
        if sorted(numbered) != list(range(1, len(numbered) + 1)) or any(
            column.header and names_parameter(column.header) for column in table.columns
        ):
            raise messages.PARAMETER_COLUMNS_ODD.refusal(header)
        self.ids, self._slopes = ids, slopes
        self._steps = [numbered[number] for number in sorted(numbered)]
        self.are_intercepts = not steps

    def _first(self, names: Sequence[str]) -> Column | None:
        return next((self._named[name] for name in names if name in self._named), None)

    def _numbered(self, pattern: re.Pattern[str]) -> dict[int, Column]:
        return {
            int(found.groups()[-1] or 1): column
            for name, column in self._named.items()
            if (found := pattern.fullmatch(name))
        }

    def fault(self, row: int, column: Column, what: str) -> Refusal:
        item = self.ids.cell(row) or "(no ID)"
        return messages.ITEM_FAULTY.refusal(self._table.place(row, column), item=item, fault=what)

    def item(self, row: int) -> ItemParameters:
        if not item_key(self.ids.cell(row)):
            raise self.fault(row, self.ids, "needs an ID. Fill it in or delete the row")
        model = self._model(row)
        slope = self._number(row, self._slopes)
        if slope < 0.001:
            raise self.fault(row, self._slopes, "needs a slope above 0. Check it and its direction")
        given = [column.cell(row).casefold() not in _BLANKS for column in self._steps]
        count = max((n + 1 for n, is_given in enumerate(given) if is_given), default=1)
        values = [self._number(row, column) for column in self._steps[:count]]
        thresholds = [-value / slope for value in values] if self.are_intercepts else values
        if model == "graded":
            self._check_order(row, thresholds)
        declared = self._first(_CATEGORY_COUNT)
        if declared and parse_number(declared.cell(row)) not in (None, count + 1):
            what = f"has {count} thresholds, which is not one fewer than its answers. Check the row"
            raise self.fault(row, declared, what)
        for name in _FURTHER_PARAMETERS:
            if name in self._named and parse_number(self._named[name].cell(row)):
                what = "has a second slope or a guessing parameter, which cannot be used. Remove it"
                raise self.fault(row, self._named[name], what)
        return ItemParameters(self.ids.cell(row), slope, tuple(thresholds), model)

    def _model(self, row: int) -> Model:
        column = self._first(_MODEL)
        named = squashed(column.cell(row)) if column else ""
        model = _MODELS.get(named) if named else self._usual_model
        column = column or self._steps[0]
        if model is None:
            raise self.fault(row, column, "has an unknown model. Use graded or gpcm")
        if model == "gpcm" and self.are_intercepts:
            what = "has partial-credit intercepts, which programs define differently. Give b1, b2"
            raise self.fault(row, column, what)
        return model

    def _number(self, row: int, column: Column) -> float:
        number = parse_number(column.cell(row))
        if number is None:
            raise self.fault(row, column, "needs a number here. Copy it from the source")
        if abs(number) > _LARGEST * (10 if self.are_intercepts else 1):
            what = "has a value far off the theta scale. Check its decimal mark and its units"
            raise self.fault(row, column, what)
        return number

    def _check_order(self, row: int, thresholds: Sequence[float]) -> None:
        falls = [low >= high for low, high in pairwise(thresholds)]
        if any(falls):
            what = "has thresholds that do not rise. " + (
                "If these are intercepts (slope-intercept form), turn them into thresholds "
                "by b = -d / a"
                if all(falls) and not self.are_intercepts
                else "Check their order and signs; a partial-credit item needs the model gpcm"
            )
            raise self.fault(row, self._steps[falls.index(True) + 1], what)
