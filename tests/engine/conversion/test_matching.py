from dataclasses import replace

import numpy as np
import pytest

from engine.planning.planner import plan_conversion
from engine.problems import Refusal
from engine.recipes.recipe import Measure, Recipe
from engine.study.building import make_study
from engine.study.results_view import results_columns

DEPRESSION = "adult_depression_4a"
ROW = [1, 2, 4, 5]


@pytest.mark.parametrize(
    "names",
    [
        ["eddep04", "EDDEP06", "EdDep29", "eddep41"],
        ["promis_eddep04_8cfe5c", "promis_eddep06", "promis_eddep29_902706", "eddep41"],
        [
            "chrpromis_eddep04_bl",
            "chrpromis_eddep06_bl",
            "chrpromis_eddep29_bl",
            "chrpromis_eddep41_bl",
        ],
        [f"visit_1_screening_arm_1_promis_eddep{n}" for n in ("04", "06", "29_ab12cd", "41")],
        ["Promis Eddep04 2E47Dc", "Promis Eddep06", "Promis Eddep29", "Promis Eddep41"],
        ["EDDEP 4", "EDDEP-6", "EDDEP.29", "EDDEP_041"],
        [f"EDDEP{n} statement number {n} in words" for n in ("04", "06", "29", "41")],
        [f"t1eddep{n}" for n in ("04", "06", "29", "41")],
    ],
)
def test_items_are_found_through_affixes(make_table, plan, names):
    others = ["promis_eddep04_tscore", "promis_eddep04_qposition", "eddep041x", "eddep06_r", "age"]
    found = plan(make_table([*others, *names[::-1]], [[50, 1, 1, 1, 30, *ROW]]), DEPRESSION)
    assert found.measures[0].measure.items == tuple(names)
    assert found.columns_ignored == tuple(others)


def test_revision_letters_tell_the_version(make_table, scores):
    # The same best answers: no fatigue is 1 in version 1.1, and 5 in version 1.2.
    for fatigue, code in (("Global08", 1), ("Global08r", 5)):
        table = make_table(["Global03", "Global06", "Global07", fatigue], [[5, 5, 0, code]])
        assert scores(table, "adult_global_physical_4").raw_score.tolist() == [20]


@pytest.mark.parametrize("pattern", ["{}_{}", "{1}_{0}"])
def test_visits_side_by_side_become_measures_with_their_own_prefix(make_table, plan, ids, pattern):
    names = [pattern.format(item, visit) for visit in ("202401", "m6") for item in ids(DEPRESSION)]
    study = make_study(plan(make_table(names, [[*ROW, 5, 5, 5, 5]]), DEPRESSION))
    columns = results_columns(study)
    assert columns[f"{DEPRESSION}_202401_raw_score"].tolist() == [12]
    assert columns[f"{DEPRESSION}_m6_raw_score"].tolist() == [20]


def test_items_that_are_not_in_the_file_are_named_before_and_on_each_row(make_table, plan, ids):
    found = plan(make_table(ids("adult_depression_8b"), [ROW * 2]), "adult_depression_8a")
    assert found.measures[0].items_not_found == ("EDDEP09",)
    assert found.columns_ignored == ("EDDEP17",)
    result = make_study(found).measures[0].scores
    assert (result.status.cell(0), "EDDEP09" in result.note.cell(0)) == ("warning", True)


def test_a_total_named_like_the_last_item_is_not_that_item(make_table, scores):
    names = ["phq9", *(f"phq_{n}" for n in range(1, 10))]
    assert scores(make_table(names, [[3, 1, 1, 1, 0, 0, 0, 0, 0, 0]]), "phq9").score.tolist() == [3]
    names = [f"phq9_{n}" for n in range(1, 10)]
    assert scores(make_table(names, [[1, 2, 3, 0, 0, 0, 0, 0, 1]]), "phq9").score.tolist() == [7]


def test_a_total_does_not_stand_in_for_an_absent_item(make_table, plan):
    table = make_table([*(f"phq_{n}" for n in range(1, 9)), "phq9"], [[1, 1, 0, 0, 0, 0, 0, 0, 2]])
    assert not plan(table, "phq9").measures[0].can_run


def test_a_repeated_header_is_asked_about(library, make_table, plan, ids):
    table = make_table([*ids(DEPRESSION), "EDDEP04 (2)"], [[*ROW, 3]])
    table = replace(
        table, columns=(*table.columns[:-1], replace(table.columns[-1], header="EDDEP04"))
    )
    (question,) = plan(table, DEPRESSION).questions
    assert (question.problem.code, question.blocks) == ("item_column_unclear", True)
    settled = plan_conversion(table, Recipe((question.choices[1].measure,)), library)
    assert make_study(settled).measures[0].scores.raw_score.tolist() == [14]


def test_numbered_columns_are_offered_but_not_assumed(make_table, plan):
    names = [f"promis_anxiety_child_{n}" for n in range(1, 9)]
    (question,) = plan(make_table(names, [ROW * 2]), "ped_anxiety_8a_v2").questions
    assert question.blocks
    assert [choice.measure.items for choice in question.choices] == [tuple(names)]


@pytest.mark.parametrize(
    ("items", "code"),
    [
        (("a", "b", "c"), "item_count"),
        (("a", "b", "c", "a"), "column_used_twice"),
        (("a", "b", "c", "z"), "column_not_found"),
    ],
)
def test_given_item_columns_are_checked(make_table, plan, items, code):
    with pytest.raises(Refusal) as refused:
        plan(make_table(list("abcd"), [ROW]), DEPRESSION, items=items)
    assert refused.value.codes == (code,)


def test_an_id_column_cannot_hide_a_result_column(library, make_table, ids):
    table = make_table([*ids(DEPRESSION), "score"], [[*ROW, "mine"]])
    recipe = Recipe((Measure(DEPRESSION),), carried_columns=("score",))
    columns = results_columns(make_study(plan_conversion(table, recipe, library)))
    assert list(columns)[:3] == ["id", "input_score", "raw_score"]
    assert isinstance(columns["score"], np.ndarray)


def test_duplicate_blank_and_date_ids_are_warned_of(make_table, plan, ids):
    keys = [("a", 1), ("a", 2), ("a", 2), ("", 1), ("2024-08-27", 1), ("a", 1)]
    rows = [[*key, *ROW] for key in keys[:-1]] + [[*keys[-1], None, None, None, None]]
    table = make_table(["who", "visit", *ids(DEPRESSION)], rows, key_columns=("who", "visit"))
    who = replace(table.columns[1], date_texts=frozenset({"2024-08-27"}))
    study = make_study(plan(replace(table, columns=(who, *table.columns[2:])), DEPRESSION))
    assert [(problem.place.row, problem.code) for problem in study.problems] == [
        (3, "duplicate_key"),
        (4, "duplicate_key"),
        (5, "id_blank"),
        (6, "id_is_date"),
    ]
    assert study.measures[0].scores.scored.sum() == 5
