"""A whole dictionary is offered only where uploading it deletes nothing."""

import time
from pathlib import Path

import pytest

from engine.problems import Refusal
from engine.reading.dictionary import read_dictionary
from engine.reading.options import ReadOptions
from engine.reading.sources import read_table
from engine.reports.redcap.dictionary import definitions, lacking
from engine.reports.study.layouts import LAYOUTS
from engine.reports.study.saving import save_study
from engine.study.building import make_study
from tests.engine.reports.redcap.exports import (
    DEPRESSION,
    ITEMS,
    SCORE,
    rows,
    with_ids,
)
from tests.engine.reports.redcap_project import (
    FORM,
    RedcapProject,
    read,
    write,
)
from tests.engine.study.whole_file import planned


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
