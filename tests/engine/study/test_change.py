from dataclasses import replace

import numpy as np
import pytest
from msgspec.structs import replace as replace_record

from engine.library.figures import Line
from engine.planning.planner import plan_conversion
from engine.reading.sources import read_table
from engine.recipes.recipe import Measure, Recipe
from engine.reports.cohort.change import change_columns, form_change_paragraphs
from engine.study.building import make_study
from engine.study.change import changes
from engine.study.form_change import form_changes, possible_step
from engine.study.groups import group_statistics
from tests.engine.study.simulated import (
    ADULT,
    CHILD,
    FUNCTION,
    false_alarms,
    four_visits,
    study_of,
    true_scores,
    unusual_cohort,
    with_normal_error,
)
from tests.engine.study.whole_file import studied

NAN = np.nan


def test_error_alone_is_called_reliable_5_percent_of_the_time_within_and_across_forms():
    random = np.random.default_rng(4)
    truth = true_scores(CHILD, ADULT, 5000, random)
    exact = four_visits(CHILD, ADULT, truth, random, with_normal_error(3))
    assert false_alarms(exact) == pytest.approx([5, 5, 5], abs=0.9)
    # Those at a form's floor cannot move, so real answers raise fewer alarms.
    assert all(2 < rate < 5.9 for rate in false_alarms(four_visits(CHILD, ADULT, truth, random)))


def test_a_scale_of_unknown_direction_goes_higher_or_lower_and_nobody_gets_worse():
    study = study_of(
        ADULT, {"id": "aabbcc", "visit": "121212", ADULT: ([40, 60, 60, 40, 50, 50], [2] * 6)}
    )
    found = changes(study, study.metrics[0])
    assert found.reliably("worse").tolist() == [True, False, False]
    unknown = replace(found, metric=replace_record(found.metric, higher_is="unknown"))
    assert unknown.direction.cells() == ["higher", "lower", "same"]
    assert not unknown.reliably("worse").any()


def test_by_hand_the_linking_error_cancels_only_within_one_link():
    columns = {
        "id": "aaaaab",
        "visit": ["week 10", "week 2", "week 30", "week 20", "week 25", "week 2"],
        "promis_ped_mobility": ([50, 40, NAN, NAN, NAN, 45], [4, 3, NAN, NAN, NAN, 3]),
        "promis_ped_upper_extremity": ([NAN, NAN, NAN, 45, NAN, NAN], [NAN] * 3 + [5, NAN, NAN]),
        FUNCTION: ([NAN, NAN, 58, NAN, NAN, NAN], [NAN, NAN, 2, NAN, NAN, NAN]),
    }
    table = change_columns(study_of(FUNCTION, columns))
    released = "id metric from to change se reliable form_changed notes"
    assert " ".join(table) == f"{released} from_score to_score direction"
    assert table["direction"].cells() == ["better", "worse", "better"]
    assert table["to_score"] - table["from_score"] == pytest.approx(table["change"])
    assert table["from"].cells() == ["week 2", "week 10", "week 20"]
    assert table["to"].cells() == ["week 10", "week 20", "week 30"]
    assert table["change"] == pytest.approx([8.3, 43.71 - 52.79, 58 - 43.71])
    upper = 0.6**2 * 25 + 28.4
    assert table["se"] ** 2 == pytest.approx([0.83**2 * 25, 0.83**2 * 16 + 18.2 + upper, upper + 4])
    assert table["reliable"].cells() == ["yes", "no", "yes"]
    assert table["form_changed"].cells() == ["no", "yes", "yes"]
    assert ["change of form" in note for note in table["notes"].cells()] == [False, True, True]


def test_an_assumed_se_is_named_and_ages_stand_in_for_visits(library, tmp_path):
    (tmp_path / "a.csv").write_text("id,age,t\na,17,50\na,15,40\n")
    table = change_columns(studied(tmp_path / "a.csv", library, Measure(CHILD, column="t")))
    assert (table["from"].cells(), table["change"]) == (["15"], pytest.approx([5.8]))
    assert table["notes"].cells() == ["SE partly assumed."]


def test_a_change_without_an_se_is_not_judged(library, tmp_path):
    (tmp_path / "a.csv").write_text("id,visit,total\na,1,0\na,2,27\n")
    table = change_columns(studied(tmp_path / "a.csv", library, Measure("phq9", column="total")))
    assert table["change"][0] > 40
    assert (np.isnan(table["se"][0]), table["reliable"].cells()) == (True, [""])


def test_of_a_tables_se_only_the_part_that_is_the_links_cancels(library, tmp_path):
    (tmp_path / "a.csv").write_text("id,visit,total\na,1,10\na,2,30\n")
    recipe = Recipe((Measure("cesd", "promis_depression", column="total"),))
    plan = plan_conversion(read_table(tmp_path / "a.csv"), recipe, library)
    route = plan.measures[0].route
    whole = route.link.rows.se[10] ** 2 + route.link.rows.se[30] ** 2
    for link_se, variance in (((), whole), ((1.5,) * 61, whole - 2 * 1.5**2)):
        link = replace_record(route.link, rows=replace_record(route.link.rows, link_se=link_se))
        measure = replace(plan.measures[0], route=replace(route, link=link))
        study = make_study(replace(plan, measures=(measure,)))
        assert change_columns(study)["se"] ** 2 == pytest.approx([variance])


def test_the_symmetric_line_by_hand():
    # Means 40 and 50, SDs 10 and 5, correlation 0.8.
    there, back = Line(34, 0.4, 9), Line(-40, 1.6, 36)
    step = possible_step(there, back, 50, 1)
    assert (step.linking_mean, step.likely, step.largest) == pytest.approx((40, 1, 2.25))
    assert possible_step(there, back, 30, 1).likely == pytest.approx(-1)
    assert possible_step(Line(0, 2, 1), Line(0, 0.5, 1), 50, 1) is None


def test_the_step_of_an_unusual_cohort_is_foreseen_and_no_score_is_adjusted():
    random = np.random.default_rng(5)
    study = four_visits(CHILD, ADULT, unusual_cohort(3000, random), random)
    scores = study.metrics[0]
    means = group_statistics(study, scores, [study.roster.visit]).mean
    (found,) = form_changes(study, scores)
    assert 0.9 < found.step.likely < means[2] - means[1] < found.step.largest < 2.5
    assert found.offset is None
    converted = scores.converted
    source = scores.numbers("source_score")[converted]
    assert scores.score[converted] == pytest.approx(21 + 0.58 * source)
    general, own = form_change_paragraphs(study)
    assert "regression to the mean" in general
    assert f"about {found.step.likely:.1f} points higher" in own


def test_the_cohorts_own_offset_comes_from_visits_with_both_forms():
    columns = {
        "id": "abcd",
        CHILD: ([50, 50, 50, 70], [3] * 4),
        ADULT: ([51, 53, 55, NAN], [2, 2, 2, NAN]),
    }
    study = study_of(ADULT, columns)
    offset = form_changes(study, study.metrics[0])[0].offset
    assert (offset.people, offset.mean) == (3, pytest.approx(3))
    assert offset.ci_high == pytest.approx(3 + 4.302653 * 2 / 3**0.5)
    assert "is +3.0 (95% interval −2.0 to +8.0)" in form_change_paragraphs(study)[1]


def test_nothing_is_said_of_a_step_where_every_score_came_one_way():
    assert form_change_paragraphs(study_of(ADULT, {"id": "ab", CHILD: ([40, 60], [3, 3])})) == []
