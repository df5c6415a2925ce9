from dataclasses import replace

import numpy as np
import pytest

from engine.irt.simulation import simulate_answers
from engine.planning.planner import plan_conversion
from engine.reading.table import Table, text_column
from engine.recipes.recipe import Coding, Measure, Recipe
from engine.study.building import make_study


@pytest.fixture
def make_table():
    """A table from headers and rows, with an ID column in front. None is an empty cell."""

    def make(headers, rows, labels=None, **fields):
        rows = [["" if cell is None else str(cell) for cell in row] for row in rows]
        columns = [text_column("id", (f"p{n}" for n in range(len(rows))))]
        for at, name in enumerate(headers):
            column = text_column(name, (row[at] for row in rows), at + 1)
            columns.append(replace(column, value_labels=(labels or {}).get(name, {})))
        fields.setdefault("key_columns", ("id",))
        return Table(tuple(columns), np.arange(len(rows)) + 2, **fields)

    return make


@pytest.fixture
def plan(library):
    """Plan one measure. Keywords go to the measure, or to its coding."""

    def make(table, source, target="", **choices):
        coding = {k: choices.pop(k) for k in Coding.__struct_fields__ if k in choices}
        measure = Measure(source, target, coding=Coding(**coding), **choices)
        return plan_conversion(table, Recipe((measure,)), library)

    return make


@pytest.fixture
def scores(plan):
    return lambda *args, **choices: make_study(plan(*args, **choices)).measures[0].scores


@pytest.fixture
def ids(library):
    return lambda source: [item.id for item in library.instruments[source].items]


@pytest.fixture
def simulated(library):
    """Item scores drawn from an instrument's parameters."""

    def draw(source, people=200, seed=1):
        instrument = library.instruments[source]
        items = library.parameters(instrument, instrument.bank or source)
        random = np.random.default_rng(seed)
        theta = random.normal(0.8, 1, people)
        return simulate_answers(items, theta, random) + min(instrument.items[0].points)

    return draw
