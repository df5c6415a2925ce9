"""A block's cells in a recipe's terms: as a measure, and as a name that is set aside."""

from collections.abc import Iterable, Sequence

import numpy as np

from engine.arrays import Flags
from engine.library.library import Library
from engine.planning.plan import Plan
from engine.reading.table import Table
from engine.recipes.choices import Choices, share_cells
from engine.recipes.recipe import Measure, RowFilter
from engine.recognition.findings import Block
from engine.recognition.recognising import blocks_of


def measure_over(block: Block) -> Measure:
    """Its columns, rows and visit, without a source."""
    rows, is_one = RowFilter(*block.only_rows) if block.only_rows else None, len(block.columns) == 1
    items, column = ((), block.columns[0]) if is_one else (block.columns, "")
    return Measure("", items=items, column=column, only_rows=rows, visit=block.visit)


def blocks_under(table: Table, library: Library, measures: Iterable[Measure]) -> list[Block]:
    """Those whose cells these measures read."""
    blocks = blocks_of(table, library)
    return [b for each in measures for b in blocks if share_cells(measure_over(b), each)]


def filled_rows(table: Table, measure: Measure) -> Flags:
    found = np.zeros(len(table), dtype=bool)
    for column in filter(None, map(table.find, measure.columns)):
        found |= column.filled()
    return found & measure.only_rows.rows(table) if measure.only_rows else found


def people_in(plan: Plan, measures: Sequence[Measure]) -> int:
    """How many have anything in these columns. Without IDs, each row is a person."""
    rows = (
        np.any([filled_rows(plan.table, each) for each in measures], axis=0)
        & ~plan.table.nobodys_rows
    )
    person = plan.roles.person
    return int(np.count_nonzero(np.bincount(person.indices[rows]) if person else rows))


def aside_name(block: Block) -> str:
    """What a recipe calls a block that is set aside: a column, or COLUMN=TEXT for a form's rows."""
    if block.only_rows and not block.findings:
        return f"{block.only_rows[0]}={block.only_rows[1][0]}"
    return block.columns[0]


def setting_aside(choices: Choices, blocks: Iterable[Block]) -> Choices:
    names = (*choices.recipe.set_aside, *map(aside_name, blocks))
    return choices.with_recipe(set_aside=tuple(dict.fromkeys(names)))
