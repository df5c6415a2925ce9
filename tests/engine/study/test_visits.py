"""One row for each person and visit, and one column for each metric."""

import csv
import dataclasses

import numpy as np
import pytest

from engine.problems import Refusal
from engine.reading.table import Column
from engine.recipes.recipe import Measure
from engine.study.building import make_study
from engine.study.remarks import study_cautions, study_notes, study_problems
from engine.study.table import study_columns
from engine.study.tally import tally
from tests.engine.study.whole_file import planned, studied

CHILD = Measure("promis_ped_fatigue", column="child")
ADULT = Measure("promis_fatigue", column="adult")


@pytest.fixture
def study_of(tmp_path, library):
    def make(text, *measures, **choices):
        (tmp_path / "study.csv").write_text(text)
        return studied(tmp_path / "study.csv", library, *measures, **choices)

    return make


def cells(study, name):
    column = study_columns(study)[name]
    return column.cells() if hasattr(column, "cells") else column.round(2).tolist()


def line(library, source, target):
    return next(k.line for k in library.links if (k.source, k.target) == (source, target))


def test_the_transition_study_gives_the_expected_scores(cases, library):
    study = studied(cases / "study" / "transition.csv", library)
    with (cases / "study" / "transition_expected.csv").open() as file:
        expected = list(csv.DictReader(file))
    columns = study_columns(study)
    for name in expected[0]:
        wanted = [row[name] for row in expected]
        if isinstance(columns[name], np.ndarray):
            assert columns[name] == pytest.approx(list(map(float, wanted)), abs=0.001)
        else:
            assert columns[name].cells() == wanted
    assert list(columns)[:3] == ["record_id", "redcap_event_name", "age_at_visit"]
    waiting = {(each.measure.source, each.why) for each in study.left_out}
    assert waiting == {
        ("ped_mobility_8a_v2", "no_figures"),
        ("adult_physical_function_10a_v2", "no_figures"),
    }


@pytest.mark.parametrize(
    ("to", "overrides", "metrics"),
    [
        ("pediatric", {}, {"promis_ped_fatigue", "promis_ped_pain_interference"}),
        ("adult", {"fatigue": "pediatric"}, {"promis_ped_fatigue", "promis_pain_interference"}),
        ("promis_fatigue", {}, {"promis_fatigue"}),
        (
            "adult",
            {"fatigue": "own"},
            {"promis_fatigue", "promis_ped_fatigue", "promis_pain_interference"},
        ),
    ],
)
def test_one_choice_sets_every_domain_unless_overridden(cases, library, to, overrides, metrics):
    study = studied(cases / "study" / "transition.csv", library, to=to, overrides=overrides)
    assert {each.metric.id for each in study.metrics} == metrics
    assert study.scored.all()


def test_a_measured_score_wins_and_a_failed_one_is_explained(study_of):
    study = study_of("id,child,adult\na,50,61\nb,50,\nc,50,oops\nd,,\n", CHILD, ADULT)
    assert cells(study, "promis_fatigue_basis") == ["measured", "converted", "converted", ""]
    assert cells(study, "promis_fatigue")[0] == 61
    notes = study_notes(study).cells()
    assert notes[:2] == ["", ""]
    assert notes[2].startswith('Adult Fatigue: adult: "oops"')
    assert notes[3] == "No score at this visit."
    assert [c.forms for c in study_cautions(study) if "another form" in c.text] == [
        ("Adult Fatigue",)
    ]
    assert tally(study).gaps == "1 of 4 participants got no score."


@pytest.mark.parametrize("order", [1, -1])
def test_mobility_goes_before_upper_extremity(study_of, library, order):
    forms = (
        Measure("promis_ped_upper_extremity", column="u"),
        Measure("promis_ped_mobility", column="m"),
    )
    study = study_of("id,u,m\na,40,50\nb,40,\n", *forms[::order])
    by_legs = line(library, "promis_ped_mobility", "promis_physical_function")
    by_arms = line(library, "promis_ped_upper_extremity", "promis_physical_function")
    expected = [by_legs.intercept + 50 * by_legs.slope, by_arms.intercept + 40 * by_arms.slope]
    assert cells(study, "promis_physical_function") == pytest.approx(expected)


def test_a_form_without_a_link_keeps_a_column_of_its_own_scale(study_of):
    study = study_of("id,child,x\na,50,55\n", CHILD, Measure("promis_ped_anger", column="x"))
    assert cells(study, "promis_ped_anger") == [55]
    (kept,) = (each for each in study.problems if each.code == "keeps_own_scale")
    assert (kept.severity, "pediatric Anger" in kept.message) == ("warning", True)


def test_a_file_with_nothing_to_score_is_refused(study_of):
    with pytest.raises(Refusal) as refused:
        study_of("id,height\na,150\n")
    assert refused.value.codes[0] == "nothing_to_convert"


def test_visits_side_by_side_become_rows_with_their_own_ages(study_of):
    study = study_of(
        "id,site,age_v1,age_v2,f1,f2\na,N,13,14,50,51\nb,S,17,18,,60\n",
        Measure("promis_ped_fatigue", column="f1", visit="v1"),
        Measure("promis_ped_fatigue", column="f2", visit="v2"),
    )
    assert list(study_columns(study))[:4] == ["id", "visit", "age", "site"]
    assert cells(study, "id") == ["a", "a", "b", "b"]
    assert cells(study, "visit") == ["v1", "v2", "v1", "v2"]
    assert cells(study, "site") == ["N", "N", "S", "S"]
    assert study.roster.ages.tolist() == [13, 14, 17, 18]
    assert study.scored.tolist() == [True, True, False, True]
    assert tally(study).gaps == "1 of 4 visits got no score."
    (warned,) = (each for each in study_problems(study) if each.problem.code == "age_outside")
    assert (warned.participant, warned.visit) == ("a", "v1")
    assert warned.questionnaire == "Pediatric Fatigue"


def test_one_form_in_two_columns_is_never_merged(study_of):
    twice = [Measure("promis_fatigue", column=name, name=name) for name in ("before", "after")]
    study = study_of("id,before,after\na,50,60\n", *twice)
    assert cells(study, "promis_fatigue") == [50, 60]
    assert cells(study, "visit") == ["before", "after"]


def test_the_youngest_and_oldest_ages_of_a_link_do_not_warn(study_of):
    ages = (13.99, 14, 25.99, 26)
    study = study_of("id,age,child\n" + "".join(f"p{a},{a},50\n" for a in ages), CHILD)
    assert ["age is outside" in note for note in cells(study, "notes")] == [
        True,
        False,
        False,
        True,
    ]


REPEATING = "record_id,redcap_repeat_instrument,redcap_repeat_instance,child,adult,pain\n"


def test_one_visits_forms_on_several_rows_become_one_row(study_of):
    pain = Measure("promis_pain_interference", column="pain")
    study = study_of(REPEATING + "1,a,1,,50,\n1,a,2,,52,\n1,p,1,,,60\n1,p,2,,,62\n", ADULT, pain)
    assert cells(study, "redcap_repeat_instance") == ["1", "2"]
    assert cells(study, "promis_fatigue") == [50, 52]
    assert cells(study, "promis_pain_interference") == [60, 62]


def test_a_childs_first_form_and_an_adults_first_form_stay_two_visits(study_of):
    study = study_of(REPEATING + "1,c,1,50,,\n1,a,1,,60,\n", CHILD, ADULT)
    assert cells(study, "promis_fatigue_basis") == ["converted", "measured"]
    assert cells(study, "redcap_repeat_instrument") == ["c", "a"]


def test_every_row_that_counts_as_warned_is_among_the_problems(study_of):
    study = study_of("id,age,child\na,15,50\nb,15,90\nc,12,50\n", CHILD)
    assert tally(study).metrics[0].warned == 2
    listed = [each for each in study_problems(study) if each.participant]
    assert [each.participant for each in listed] == ["b", "c"]
    assert listed[0].problem.message.startswith("Extrapolation")


def test_what_concerns_all_of_a_rows_forms_does_not_name_them(study_of):
    pain = Measure("promis_ped_pain_interference", column="pain")
    notes = cells(study_of("id,age,child,pain\na,12,50,50\nb,12,50,\n", CHILD, pain), "notes")
    assert notes[0].startswith("The age is outside")
    assert notes[1] == f"Pediatric Fatigue: {notes[0]}"


def test_what_concerns_every_row_is_on_none_of_them(study_of):
    study = study_of("id,child\na,50\nb,55\n", CHILD)
    assert cells(study, "notes") == ["", ""]
    assert any("One-way link" in each.text for each in study_cautions(study))


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("visit", "week 10", "week 2"),
        ("visit_date", "2024-03-01", "2023-12-01"),
        ("visit_date", "13/01/2024", "02/01/2024"),
        ("age", "17", "16"),
    ],
)
def test_a_persons_rows_are_put_in_order_of_time(study_of, header, first, second):
    study = study_of(f"id,{header},adult\na,{first},50\na,{second},60\n", ADULT)
    assert study.roster.timeline.order.tolist() == [1, 0]


def test_what_a_person_has_once_groups_all_their_visits(study_of):
    study = study_of("id,visit,sex,adult\na,1,F,50\na,2,,50\nb,1,,50\nb,2,,50\n", ADULT)
    assert study.grouping("sex").cells() == ["F", "F", "", ""]


def test_a_carried_column_never_takes_the_name_of_a_result(study_of):
    study = study_of("id,notes,adult\na,mine,50\n", ADULT, carried_columns=("notes",))
    assert (cells(study, "input_notes"), cells(study, "notes")) == (["mine"], [""])


def test_a_site_that_a_person_has_once_stands_at_all_their_visits(study_of):
    rows = "a,1,x,50\na,2,,50\nb,1,x,50\nb,2,y,50\nb,3,,50\n"
    assert cells(study_of(f"id,visit,site,adult\n{rows}", ADULT), "site") == [*"xxxy", ""]


@pytest.mark.parametrize("rows", ["a,,,60\na,,50,\n", "a,clinic,,60\na,home,50,\n"])
def test_where_nothing_else_tells_a_childs_form_goes_first(study_of, rows):
    study = study_of(f"id,visit,child,adult\n{rows}", CHILD, ADULT)
    assert study.roster.timeline.order.tolist() == [1, 0]


def test_people_stay_in_the_files_order_however_their_ids_were_numbered(study_of, library):
    plan = planned(study_of("id,adult\nc,50\na,50\nb,50\n", ADULT).inputs[0], library, ADULT)
    person = Column("id", ["a", "b", "c"], np.array([2, 0, 1]))
    study = make_study(
        dataclasses.replace(plan, roles=dataclasses.replace(plan.roles, person=person))
    )
    assert study.roster.timeline.order.tolist() == [0, 1, 2]
