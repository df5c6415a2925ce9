"""Import files are put through a stand-in for REDCap, and what it then holds is looked at."""

import time
from collections import ChainMap
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from engine.planning.planner import plan_conversion
from engine.problems import Refusal
from engine.reading.dictionary import read_dictionary
from engine.reading.options import ReadOptions
from engine.reading.sources import read_table
from engine.recipes.recipe import Measure, Recipe, StudyChoices, read_recipe
from engine.reports.redcap.dictionary import definitions, lacking
from engine.reports.study.layouts import LAYOUTS, layouts_for
from engine.reports.study.saving import save_study
from engine.study.building import make_study
from tests.engine.following import following
from tests.engine.reports.redcap_project import (
    FORM,
    PLACE,
    TYPE,
    RedcapProject,
    Rejected,
    read,
    write,
)
from tests.engine.study.whole_file import planned

DEPRESSION = Measure("adult_depression_4a")
SCORE = "adult_depression_4a_score"
ITEMS = "eddep04,eddep06,eddep29,eddep41,dep_complete"
CHILD = Measure("promis_ped_fatigue", "promis_fatigue", column="ped")
ADULT = Measure("promis_fatigue", column="adult")
FOLLOW = "promis_fatigue"
REPEATS = "record_id,redcap_event_name,redcap_repeat_instrument,redcap_repeat_instance"


def rows(text):
    return [line.split(",") for line in text.split()]


@pytest.fixture
def save(tmp_path):
    """Save, and return the import file's rows, the other files' by name, and the advice."""

    def run(study):
        folder = tmp_path / f"saved {len(list(tmp_path.iterdir()))}"
        folder.mkdir()
        advice = save_study(study, folder / "a.csv", LAYOUTS["redcap"])
        files = {path.name: read(path) for path in folder.iterdir()}
        return files.pop("a.csv"), files, {each.code: each.message for each in advice}

    return run


@pytest.fixture
def hand_over(save):
    """Do as the advice says."""

    def run(project, study):
        data, files, advice = save(study)
        for name, content in files.items():
            assert name in advice["redcap_fields_needed"]
            (project.paste_rows if "rows" in name else project.upload_dictionary)(content)
        project.import_data(data, "redcap_scores_to_clear" in advice)
        return data, files, advice

    return run


@pytest.fixture
def exported(library, tmp_path):
    """Convert what the project holds: the whole study, or the measures given."""

    def run(project, *measures, dictionary=None, follow=None, **choices):
        path = write(tmp_path / "export.csv", project.export())
        if dictionary:
            choices["reading"] = ReadOptions(dictionary=str(write(tmp_path / "d.csv", dictionary)))
        if not measures:
            return make_study(planned(path, library, **choices))
        recipe = Recipe(measures, **choices)
        recipe = following(recipe, follow) if follow else recipe
        return make_study(plan_conversion(read_table(path, recipe.reading), recipe, library))

    return run


def held(project, field):
    return [cells.get(field, "") for cells in project.data.values()]


def score_fields(data):
    return [name for name in data[0] if name.endswith("_score") and "raw" not in name]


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


@pytest.mark.parametrize("name", ["first_col_redcap_id.csv", "only_mrn.csv"])
def test_the_first_column_is_the_record_id(cases, convert, hand_over, name):
    project = RedcapProject(read(cases / "redcap" / name))
    study = convert(cases / "redcap" / name, DEPRESSION)
    data, _, _ = hand_over(project, study)
    endings = ("raw_score", "score", "se", "status", "note")
    assert data[0][1:] == [f"adult_depression_4a_{ending}" for ending in endings]
    assert held(project, "adult_depression_4a_raw_score") == ["10", "8"]
    assert project.fields[SCORE][FORM] == "dep"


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


def test_ids_changed_by_excel_are_refused(cases, convert, tmp_path):
    study = convert(cases / "redcap" / "ids_changed_by_excel.csv", DEPRESSION)
    with pytest.raises(Refusal, match=r"Row 2.*into a date") as refused:
        save_study(study, tmp_path / "a.csv", LAYOUTS["redcap"])
    assert "3-Dec" not in str(refused.value)
    assert not list(tmp_path.glob("*.csv"))


def with_ids(*ids):
    return f"record_id,{ITEMS}\n" + "".join(f'"{each}",1,2,3,5,2\n' for each in ids)


@pytest.mark.parametrize(
    "changed",
    [
        *("Dec-45", "12/3/2024", "03. Dez", "03-déc", "03.12.2024", "2024-12-03"),
        *("1.23E+11", "1,2E+11", "12345678901234500", "12.0", "1,234", "#NAME?"),
    ],
)
def test_each_kind_of_changed_id_is_refused(convert, save, changed):
    with pytest.raises(Refusal, match="Row 3") as refused:
        save(convert(with_ids("7", changed), DEPRESSION))
    assert refused.value.codes == ("redcap_ids_changed",)


@pytest.mark.parametrize(
    ("ids", "is_doubted"),
    [
        (("12-45", "331-1", "1E5", "=A1", "MAR-001", "1.2", "12345678901234567"), False),
        (("1", "20", "300"), False),
        (("2024-01-15", "2024-01-45"), False),
        (("007", "120"), False),
        (("007", "12"), True),
        (("4400123", "5100877", "310455"), True),
    ],
)
def test_other_ids_are_written_as_they_came(convert, save, ids, is_doubted):
    data, _, advice = save(convert(with_ids(*ids), DEPRESSION))
    assert tuple(row[0] for row in data[1:]) == ids
    assert ("redcap_ids_doubtful" in advice) == is_doubted


def test_a_workbooks_numbers_may_have_lost_their_zeros(convert, save, tmp_path):
    book = openpyxl.Workbook()
    for row in (f"record_id,{ITEMS}".split(","), [7, 1, 2, 3, 5, 2]):
        book.active.append(row)
    book.save(tmp_path / "in.xlsx")
    assert "redcap_ids_doubtful" in save(convert(tmp_path / "in.xlsx", DEPRESSION))[2]


@pytest.mark.parametrize(
    ("text", "message", "code"),
    [
        (
            f"sex,subject_id,{ITEMS}\nF,1,1,2,3,5,2\nM,2,1,2,3,5,2",
            "does not seem to be",
            "redcap_record_id_unknown",
        ),
        (
            f"record_id,{ITEMS}\n1,1,2,3,5,2\n1,,,,,",
            "Row 3.*repeats an earlier",
            "redcap_keys_ambiguous",
        ),
        (
            f"record_id,{ITEMS}\n1,1,2,3,5,2\n,1,2,3,5,2",
            "Row 3.*has no ID",
            "redcap_keys_ambiguous",
        ),
        (
            f"record_id,redcap_repeat_instrument,{ITEMS}\n1,dep,1,2,3,5,2",
            "no instance",
            "redcap_keys_ambiguous",
        ),
        (
            f"record_id,redcap_event_name,{ITEMS}\n1,Baseline,1,2,3,5,2",
            "raw data",
            "redcap_keys_missing",
        ),
    ],
)
def test_a_row_without_a_sure_place_refuses_the_file(convert, save, text, message, code):
    study = convert(text, DEPRESSION)
    is_offered = "redcap" in [each.name for each in layouts_for(study)]
    assert is_offered == ("Baseline" not in text)
    with pytest.raises(Refusal, match=message) as refused:
        save(study)
    assert refused.value.codes == (code,)


def test_a_column_named_record_id_is_the_key_of_a_rearranged_file(convert, save):
    data, _, _ = save(convert(f"sex,record_id,{ITEMS}\nF,8,1,2,3,5,2\nM,9,1,2,3,5,2", DEPRESSION))
    assert [row[0] for row in data] == ["record_id", "8", "9"]


def test_the_dictionary_knows_the_record_id_better_than_the_export(exported, save):
    project = RedcapProject(rows(f"site_no,study_id,{ITEMS} 2,1,1,2,3,5,2 1,2,1,2,3,5,2"))
    header, site, study, *others = project.dictionary()
    with pytest.raises(Refusal, match="does not seem to be"):
        save(exported(project, DEPRESSION, dictionary=[header, study, site, *others]))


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


def test_the_projects_dictionary_comes_back_whole_with_what_it_lacked(exported, hand_over):
    header = f"record_id,{ITEMS},{SCORE},weight,later_complete"
    project = RedcapProject(rows(f"{header} 1,1,2,3,5,2,,70,2"))
    project.fields["weight"][2:7] = ["Größe", "text", '<b>"Kilos",\nplease</b>', "", "=kg"]
    before = [list(row) for row in project.dictionary()]
    _, files, advice = hand_over(project, exported(project, DEPRESSION, dictionary=before))
    after = files["a_new_dictionary.csv"]
    assert [row for row in after if row in before] == before
    assert len(after) == len(before) + 4
    assert SCORE not in advice["redcap_fields_needed"]
    assert project.fields["adult_depression_4a_se"][FORM] == "later"


@pytest.mark.parametrize("cut", [lambda d: d[:-1], lambda d: [row[:6] for row in d]])
def test_a_dictionary_that_would_delete_something_is_not_made_whole(exported, hand_over, cut):
    project = RedcapProject(rows(f"record_id,{ITEMS},weight,later_complete 1,1,2,3,5,2,70,2"))
    study = exported(project, DEPRESSION, dictionary=cut(project.dictionary()))
    assert list(hand_over(project, study)[1]) == ["a_dictionary_rows.csv"]


def test_one_forms_dictionary_is_not_offered_as_the_projects(cases, library, save):
    reading = ReadOptions(dictionary=str(cases / "redcap" / "partial_dictionary.csv"))
    plan = planned(cases / "redcap" / "partial_dictionary_export.csv", library, reading=reading)
    _, files, advice = save(make_study(plan))
    assert list(files) == ["a_dictionary_rows.csv"]
    assert 'lacks the form "consent" and the form "labs".' in advice["redcap_fields_needed"]


@pytest.mark.parametrize(
    ("column", "cell", "lacks"),
    [
        ("phq9_timestamp", "2024-01-15 10:00", ""),
        ("redcap_data_access_group", "north", ""),
        ("redcap_repeat_instrument", "phq9", ""),
        ("race___1", "1", ""),
        ("race____9", "1", ""),
        ("race___unk", "1", ""),
        ("course_complete", "1", ""),
        ("labs_complete", "2", 'the form "labs"'),
        ("redcap_repeat_instrument", "labs", 'the form "labs"'),
        ("labs_timestamp", "2024-01-15 10:00", 'the field "labs_timestamp"'),
        ("date_complete", "2024-01-15", 'the field "date_complete"'),
        ("redcap_user", "ann", 'the field "redcap_user"'),
        ("race___2", "1", 'the field "race___2"'),
        ("phq9_1___1", "1", 'the field "phq9_1___1"'),
    ],
)
def test_a_whole_dictionary_explains_every_column_and_form(cases, tmp_path, column, cell, lacks):
    listed = read(cases / "redcap" / "partial_dictionary.csv")
    listed.append(["race", "phq9", "", "checkbox", "Race", "1, A | -9, B", *[""] * 12])
    listed.append(["course_complete", "phq9", "", "yesno", "Done", *[""] * 13])
    defined = definitions(read_dictionary(write(tmp_path / "d.csv", listed)))
    export = [["record_id", "phq9_1", "phq9_complete", column], ["1", "0", "2", cell]]
    assert ", ".join(lacking(defined, read_table(write(tmp_path / "e.csv", export)))) == lacks


def test_neither_a_calculated_field_nor_a_source_is_written_to(exported, hand_over):
    header = "record_id,ped,promis_fatigue_score,visit_complete"
    project = RedcapProject(rows(f"{header} 1,55,,2 2,,48,2"))
    source = Measure("promis_fatigue", column="promis_fatigue_score")
    hand_over(project, exported(project, CHILD, source, follow=FOLLOW))
    assert held(project, "promis_fatigue_score") == ["", "48"]
    project.fields["promis_fatigue_score"][TYPE] = "calc"
    study = exported(project, CHILD, follow=FOLLOW, dictionary=project.dictionary())
    assert "promis_fatigue_score" not in hand_over(project, study)[0][0]


def test_both_files_are_written_or_neither(convert, tmp_path, monkeypatch):
    study, replace = convert(with_ids("1"), DEPRESSION), Path.replace

    def locked(self, target):
        if target == tmp_path / "a_dictionary_rows.csv":
            raise PermissionError(13, "Permission denied")
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", locked)
    monkeypatch.setattr(time, "sleep", lambda _: None)
    with pytest.raises(Refusal, match=r"a_dictionary_rows\.csv"):
        save_study(study, tmp_path / "a.csv", LAYOUTS["redcap"])
    assert [path.name for path in tmp_path.iterdir() if path.is_file()] == ["input.csv"]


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
