"""The columns beside the items: groups, and scores to compare with."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from engine.answers import messages
from engine.answers.cells import cell_key, missing_keys, read_numbers
from engine.arrays import MISSING, Flags, Floats, Integers
from engine.options.items import AnswerOptions
from engine.problems import Place
from engine.reading.numbers import parse_number
from engine.reading.table import Table
from engine.remedies import NO_REMEDY, use

MAX_GROUPS = 20


@dataclass(frozen=True, eq=False)
class Grouping:
    column: str
    names: tuple[str, ...]
    index: Integers  # (people,): each person's place in `names`, or MISSING

    def of_people(self, chosen: Flags | Integers) -> "Grouping":
        return replace(self, index=self.index[chosen])


def read_grouping(
    table: Table, name: str, rows: Integers, missing_codes: Iterable[str] = ()
) -> Grouping:
    """The groups of the people on these data rows."""
    column = table.column(name)
    absent = missing_keys(column, missing_codes)
    names = [
        "" if (key := cell_key(text)) in absent else text if isinstance(key, str) else f"{key:.15g}"
        for text in column.texts
    ]
    # "Female" and "female" are one group, under the spelling that comes first.
    spellings = {each.casefold(): each for each in reversed(names)}
    names = [spellings[each.casefold()] for each in names]
    used = sorted(
        {names[text] for text in np.unique(column.indices[rows])} - {""},
        key=lambda each: (parse_number(each) or 0, each.casefold()),
    )
    if not 2 <= len(used) <= MAX_GROUPS:
        raise messages.GROUP_COLUMN_UNUSABLE.refusal(
            Place(table.sheet, column=column.name), most=MAX_GROUPS, count=len(used)
        )
    index = np.array([used.index(each) if each in used else MISSING for each in names])
    labels = tuple(column.value_labels.get(each, each) for each in used)
    return Grouping(column.name, labels, index[column.indices[rows]])


def read_scores(table: Table, name: str, missing_codes: Iterable[str] = ()) -> Floats:
    """A column of numbers, (rows,), with NaN for no answer. Text in it is refused."""
    values = read_numbers(table.column(name), missing_codes, -np.inf, np.inf)
    rows = np.flatnonzero(values.strays[values.column.indices])
    if rows.size:
        first = int(rows[0])
        text = values.column.cell(first)
        others = f" Cells that are not numbers: {rows.size:,}." if rows.size > 1 else ""
        raise messages.SCORE_NOT_A_NUMBER.refusal(
            table.place(first, values.column),
            use(AnswerOptions.missing) if text in values.missing_like else NO_REMEDY,
            others=others,
            advice=values.remedy(text),
        )
    return values.by_row()
