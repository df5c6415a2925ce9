"""Ages, dates, sites and arms."""

import numpy as np
import pytest
from engine.recognition.context import find_context

from engine.reading.dates import day_numbers, iso_date
from engine.reading.table import Table, text_column
from engine.recipes.recipe import Recipe
from engine.scoring.row_checks import age_unit


def roles(**columns):
    table = Table(tuple(text_column(name, [cell]) for name, cell in columns.items()), np.array([2]))
    return {each.role: each.column for each in find_context(table, ())}


@pytest.mark.parametrize("name", ["Age", "age_at_visit", "Age (years)", "interview_age", "ageyrs"])
def test_an_age_is_found(name):
    assert roles(**{name: "15"}) == {"age": name}


@pytest.mark.parametrize(
    "name", ["age_at_diagnosis", "mother_age", "age_group", "stage", "birth_date", "site_of_pain"]
)
def test_a_name_that_only_holds_the_word_is_not_taken(name):
    assert roles(**{name: "15"}) == roles(**{name: "2010-01-31"}) == {}


def test_the_visits_own_age_and_date_go_first():
    found = roles(
        age="12", date="2024-01-01", age_at_visit="15", visit_date="2024-01-31", Centre="A"
    )
    assert found == {"age": "age_at_visit", "date": "visit_date", "site": "Centre"}


def test_the_cells_must_fit_the_role():
    assert roles(age="teen", date="soon") == {}


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        ("interview_age", "months"),
        ("Age (months)", "months"),
        ("age", "years"),
        ("12 months Age", "years"),
        ("age_12_months", "years"),
    ],
)
def test_the_unit_of_ages(name, unit):
    assert age_unit(Recipe(()), text_column(name, [])) == unit


@pytest.mark.parametrize(
    ("texts", "dates"),
    [
        (["2024-01-31 10:30", "31-Jan-2024", "", "17"], ["2024-01-31", "2024-01-31", "", ""]),
        (["01/02/2024", "13/02/2024"], ["2024-02-01", "2024-02-13"]),
        (["01/02/2024", "02/13/2024"], ["2024-01-02", "2024-02-13"]),
        (["01/02/2024", "03/04/2024"], ["", ""]),
        (["13/02/2024", "02/13/2024"], ["", ""]),
    ],
)
def test_day_and_month_are_never_guessed(texts, dates):
    assert [iso_date(day) for day in day_numbers(texts)] == dates
