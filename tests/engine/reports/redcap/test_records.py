"""Each row of an import file reaches its own record, or the file is refused."""

import openpyxl
import pytest

from engine.problems import Refusal
from engine.reports.study.layouts import LAYOUTS, layouts_for
from engine.reports.study.saving import save_study
from tests.engine.reports.redcap.exports import DEPRESSION, ITEMS, SCORE, held, rows, with_ids
from tests.engine.reports.redcap_project import (
    FORM,
    RedcapProject,
    read,
)


@pytest.mark.parametrize("name", ["first_col_redcap_id.csv", "only_mrn.csv"])
def test_the_first_column_is_the_record_id(cases, convert, hand_over, name):
    project = RedcapProject(read(cases / "redcap" / name))
    study = convert(cases / "redcap" / name, DEPRESSION)
    data, _, _ = hand_over(project, study)
    endings = ("raw_score", "score", "se", "status", "note")
    assert data[0][1:] == [f"adult_depression_4a_{ending}" for ending in endings]
    assert held(project, "adult_depression_4a_raw_score") == ["10", "8"]
    assert project.fields[SCORE][FORM] == "dep"


def test_ids_changed_by_excel_are_refused(cases, convert, tmp_path):
    study = convert(cases / "redcap" / "ids_changed_by_excel.csv", DEPRESSION)
    with pytest.raises(Refusal, match=r"Row 2.*into a date") as refused:
        save_study(study, tmp_path / "a.csv", LAYOUTS["redcap"])
    assert "3-Dec" not in str(refused.value)
    assert not list(tmp_path.glob("*.csv"))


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
