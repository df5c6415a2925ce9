"""Import files are put through a stand-in for REDCap, and what it then holds is looked at."""

from collections import ChainMap

import numpy as np
import pytest

from engine.planning.planner import plan_conversion
from engine.reading.sources import read_table
from engine.recipes.recipe import Measure, StudyChoices, read_recipe
from engine.study.building import make_study
from tests.engine.reports.redcap.exports import (
    ADULT,
    CHILD,
    DEPRESSION,
    FOLLOW,
    REPEATS,
    SCORE,
    held,
    rows,
    score_fields,
)
from tests.engine.reports.redcap_project import (
    FORM,
    PLACE,
    TYPE,
    RedcapProject,
    Rejected,
    read,
)


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("x,record_id 1,1", "comes first"),
        (f"{REPEATS},other 1,a_arm_1,,,5", "each field exists"),
        (f"{REPEATS},x 01,a_arm_1,,,5", "unknown ID"),
        (f"{REPEATS},x 1,a_arm_1,,,5 1,a_arm_1,,,6", "one row"),
        (f"{REPEATS},x 1,b_arm_1,,,5", "the event has"),
        (f"{REPEATS},x 1,a_arm_1,diary,1,5", "own rows"),
        (f"{REPEATS},y 1,a_arm_1,,,5", "own rows"),
    ],
)
def test_the_stand_in_rejects_what_redcap_would(text, rule):
    export = f"{REPEATS},x,once_complete,y,diary_complete 1,a_arm_1,,,1,2,, "
    export += "1,a_arm_1,diary,1,,,1,2 1,b_arm_1,,,,,,"
    project = RedcapProject(rows(export), {"a_arm_1": {"once", "diary"}, "b_arm_1": set()})
    with pytest.raises(Rejected, match=rule):
        project.import_data(rows(text))


def test_earlier_scores_that_must_go_are_included_and_named(cases, convert, exported, save):
    path = cases / "redcap" / "rescore.csv"
    project = RedcapProject(read(path))
    data, files, advice = save(convert(path, DEPRESSION))
    assert not files, "the project has every field"
    assert "rows 3 and 4" in advice["redcap_scores_to_clear"]
    assert "Overwrite data with blank values" in advice["redcap_scores_to_clear"]
    project.import_data(data)
    assert held(project, SCORE)[1:] == ["55.9", "55.9"]
    assert held(project, "adult_depression_4a_status")[1:] == ["not_scored"] * 2
    project.import_data(data, overwrite_with_blanks=True)
    assert held(project, SCORE) == ["58.17", "", ""]
    assert "redcap_scores_to_clear" not in save(exported(project, DEPRESSION))[2]


def test_each_repeating_form_gets_its_own_fields(cases, library, exported, hand_over):
    recipe = read_recipe(cases / "redcap" / "follow.recipe.json")
    path = cases / "redcap" / "follow_two_forms.csv"
    project = RedcapProject(read(path))
    plan = plan_conversion(read_table(path), recipe, library)
    data, _, _ = hand_over(project, make_study(plan))
    child, adult = score_fields(data)
    assert (held(project, child), held(project, adult)) == (["53.02", ""], ["", "55.19"])
    assert max(map(len, data[0][3:])) <= 26
    # A later export with only one of the forms filled in goes to the same fields.
    project.data.popitem()
    data, files, _ = hand_over(project, exported(project, recipe.measures[0], follow=FOLLOW))
    assert (score_fields(data), files) == ([child], {})


def test_the_form_that_has_the_followed_fields_keeps_them(exported, hand_over):
    header = f"{REPEATS},ped,child_complete,adult,grown_complete"
    project = RedcapProject(rows(f"{header} 1,a_arm_1,child,1,55,2,, 1,a_arm_1,grown,1,,,,0"))
    hand_over(project, exported(project, CHILD, follow=FOLLOW))
    project.data["1", "a_arm_1", "grown", "1"]["adult"] = "48"
    data, _, _ = hand_over(project, exported(project, CHILD, ADULT, follow=FOLLOW))
    child, adult = score_fields(data)
    assert (child, held(project, adult)) == ("promis_fatigue_score", ["", "48.00"])


@pytest.mark.parametrize("grown_status", ["", "0"])
def test_followed_scores_keep_one_field_across_events(exported, hand_over, grown_status):
    header = "record_id,redcap_event_name,ped,child_complete,adult,grown_complete"
    events = {"a_arm_1": {"child"}, "b_arm_1": {"grown"}}
    form = "grown" if grown_status else "scorebridge_scores"
    for forms in events.values():
        forms.add(form)
    export = f"{header} 1,a_arm_1,55,2,,{grown_status} 1,b_arm_1,,,48,2"
    project = RedcapProject(rows(export), events)
    _, _, advice = hand_over(project, exported(project, CHILD, ADULT, follow=FOLLOW))
    assert held(project, "promis_fatigue_basis") == ["converted", "measured"]
    assert project.fields["promis_fatigue_score"][FORM] == form
    assert ("designate" in advice["redcap_fields_needed"]) == (not grown_status)


def test_only_rows_with_the_form_are_written_under_the_released_names(exported, hand_over):
    export = f"{REPEATS},visit_complete,ped,child_complete 007,a_arm_1,,,2,, "
    project = RedcapProject(rows(export + "007,a_arm_1,child,1,,55,2 007,a_arm_1,child,2,,oops,2"))
    data, _, _ = hand_over(project, exported(project, CHILD))
    assert [row[:4] for row in data[1:]] == [["007", "a_arm_1", "child", n] for n in "12"]
    assert held(project, "promis_ped_fatigue_to_promis_fatigue_status") == ["", "ok", "not_scored"]


def test_neither_a_calculated_field_nor_a_source_is_written_to(exported, hand_over):
    header = "record_id,ped,promis_fatigue_score,visit_complete"
    project = RedcapProject(rows(f"{header} 1,55,,2 2,,48,2"))
    source = Measure("promis_fatigue", column="promis_fatigue_score")
    hand_over(project, exported(project, CHILD, source, follow=FOLLOW))
    assert held(project, "promis_fatigue_score") == ["", "48"]
    project.fields["promis_fatigue_score"][TYPE] = "calc"
    study = exported(project, CHILD, follow=FOLLOW, dictionary=project.dictionary())
    assert "promis_fatigue_score" not in hand_over(project, study)[0][0]


def study_project(library, forms, endings=("",), repeating=False):
    """Twelve people, who each answer every form of `forms`: name -> its instruments."""
    own = {
        form + ending: {
            f"promis_{item.id.lower()}{ending}": item
            for each in instruments
            for item in library.instruments[each].items
        }
        for ending in endings
        for form, instruments in forms.items()
    }
    header = ["study_id", *(PLACE[1:] if repeating else ())]
    header += [name for form, items in own.items() for name in (*items, f"{form}_complete")]
    random, records = np.random.default_rng(3), []
    for person in range(1, 13):
        filled = [
            {name: str(random.choice(item.codes)) for name, item in items.items()}
            | {"study_id": str(person), PLACE[1]: form, PLACE[2]: "1", f"{form}_complete": "2"}
            for form, items in own.items()
        ]
        records += filled if repeating else [ChainMap(*filled)]
    project = RedcapProject([header, *([row.get(name, "") for name in header] for row in records)])
    for name, item in ChainMap(*own.values()).items():
        if item.labels:
            pairs = zip(item.codes, item.labels, strict=True)
            choices = " | ".join(f"{code}, {words.split('|')[0]}" for code, words in pairs)
            project.fields[name][TYPE : TYPE + 3] = ["radio", "A question", choices]
    return project


@pytest.mark.parametrize(
    "shape", [{"repeating": True}, {"endings": ("_baseline", "_12m")}], ids=["repeats", "visits"]
)
def test_a_whole_study_goes_there_and_back(library, exported, hand_over, shape):
    profile = next(q for q in library.questionnaires.values() if q.summaries)
    forms = {"child": ["ped_fatigue_10a_v1", "ped_pain_interference_8a_v1"], "p29": profile.scales}
    project = study_project(library, forms, **shape)
    study = exported(project, dictionary=project.dictionary())
    assert any(each.summary for each in study.results)
    data, _, _ = hand_over(project, study)
    assert max(map(len, data[0])) <= 26
    for field, result in zip(score_fields(data), study.results, strict=True):
        stored = [float(cell or "nan") for cell in held(project, field)]
        assert stored == pytest.approx(result.scores.score, abs=0.005, nan_ok=True)
        assert any(held(project, field))
    # The next export has our fields too. They are not scored in their turn, or asked for again.
    again, files, advice = hand_over(project, exported(project, dictionary=project.dictionary()))
    assert (again, files, list(advice)) == (data, {}, ["redcap_values_replaced"])


def test_short_names_stay_as_they_are(exported, save):
    """Projects have these fields. Neither other measures nor a visit's label may rename them."""
    project = RedcapProject(rows("record_id,ped,adult,visit_complete 1,55,48,2"))
    alone = save(exported(project, CHILD, study=StudyChoices()))[0]
    both = save(exported(project, ADULT, CHILD, study=StudyChoices()))[0]
    assert score_fields(both) == ["sb_fatigue_hgur_score", *score_fields(alone)]
    project.fields["x"] = ["sb_other_words_hgur_score", *project.fields["ped"][1:]]
    study = exported(project, ADULT, study=StudyChoices(), dictionary=project.dictionary())
    assert score_fields(save(study)[0]) == ["sb_other_words_hgur_score"]


@pytest.mark.parametrize(
    "choices",
    [{}, {"follow": FOLLOW}, {"study": StudyChoices()}],
    ids=["linked", "followed", "study"],
)
def test_our_fields_are_not_taken_for_measured_scores(library, exported, hand_over, choices):
    project = study_project(library, {"child": ["ped_fatigue_10a_v1"]})
    hand_over(project, exported(project, Measure("ped_fatigue_10a_v1", FOLLOW), **choices))
    for dictionary in (None, project.dictionary()):
        study = exported(project, dictionary=dictionary)
        assert [
            *(e.source for e in study.recipe.measures),
            *(e.measure.source for e in study.left_out),
        ] == ["ped_fatigue_10a_v1"]
