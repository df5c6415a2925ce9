import numpy as np
import pytest

from engine.planning.planner import plan_conversion
from engine.recipes.recipe import Measure, Recipe, RowFilter
from engine.study.building import make_study
from engine.study.results_view import merged_forms, results_columns
from tests.engine.following import following

CHILD, ADULT = "promis_ped_fatigue", "promis_fatigue"
MEASURES = (Measure(CHILD, column="child"), Measure(ADULT, column="adult"))


@pytest.fixture
def follow(library):
    def run(table, metric=ADULT, measures=MEASURES, age="age", unit="years", **choices):
        recipe = following(Recipe(measures, age_column=age, age_unit=unit), metric, **choices)
        return make_study(plan_conversion(table, recipe, library))

    return run


@pytest.fixture
def visits(make_table):
    rows = [
        ["a", 19, "2024-03-01", None, 55.5],
        ["a", 12, "2017-03-01", 60.5, None],
        ["a", 17, "2022-03-01", 50, None],
        ["b", 25.9, "2022-03-01", 50, 47.5],
        ["b", 26, "2023-03-01", None, 48.5],
        ["c", 20, "2023-03-01", None, None],
    ]
    return make_table(["who", "age", "date", "child", "adult"], rows, key_columns=("who", "date"))


def test_all_rows_come_onto_one_metric_and_say_how(follow, visits):
    columns = results_columns(follow(visits))
    assert list(columns)[:4] == ["who", "date", "age", "raw_score"]
    expected = [55.5, 21 + 0.58 * 60.5, 50, 47.5, 48.5, np.nan]
    assert columns["score"] == pytest.approx(expected, nan_ok=True)
    basis = ["measured", "converted", "converted", "measured", "measured", ""]
    assert columns["basis"].cells() == basis
    assert "more than one form" in columns["note"].cell(3)


def test_only_converted_rows_are_warned_about_their_age(follow, visits):
    statuses = [merged_forms(follow(visits, each)).scores.status.cells() for each in (ADULT, CHILD)]
    assert statuses[0] == ["ok", "warning", "ok", "ok", "ok", "not_scored"]
    assert statuses[1] == ["ok", "ok", "ok", "ok", "warning", "not_scored"]


def test_ages_may_be_in_months(follow, make_table):
    table = make_table(["age", "child", "adult"], [[167, 50.5, None], [168, 50.5, None]])
    assert merged_forms(follow(table, unit="months")).scores.status.cells() == ["warning", "ok"]


def test_both_forms_may_share_a_column(follow, make_table):
    table = make_table(["form", "t"], [["Child", 60], ["adult", 60]])
    measures = tuple(
        Measure(source, column="t", only_rows=RowFilter("form", (name,)))
        for source, name in ((CHILD, "child"), (ADULT, "adult"))
    )
    assert merged_forms(follow(table, measures=measures, age="")).scores.score == pytest.approx(
        [55.8, 60]
    )


def test_visits_side_by_side_keep_both_scores(follow, make_table):
    study = follow(make_table(["child", "adult"], [[60, 45]]), age="", side_by_side=True)
    assert results_columns(study)[f"{CHILD}_basis"].cells() == ["converted"]
    assert study.metrics[0].score == pytest.approx([55.8, 45])
