import csv

import pytest

from engine.reading.layouts import healthmeasures, nda, qualtrics, redcap
from engine.reading.system_rules import PLAIN

LAYOUTS = {
    "clean.csv": (PLAIN, "id"),
    "semicolon_title_cp1252.csv": (PLAIN, "Id"),
    "shuffled_columns_utf16.txt": (PLAIN, "id"),
    "typed_by_hand.xlsx": (PLAIN, "Subject ID"),
    "redcap_raw.csv": (redcap.RAW, "record_id", "redcap_event_name"),
    "qualtrics.csv": (qualtrics.EXPORT, "ResponseId"),
    "scoring_service_input.csv": (healthmeasures.SERVICE_INPUT, "PIN", "Assmnt"),
    "nda_submission.csv": (nda.SUBMISSION, "src_subject_id", "interview_date"),
    "toolbox_long.csv": (healthmeasures.TOOLBOX_ITEMS, "PIN", "Assessment Name"),
}
DICTIONARY = "field_name,form_name,field_type,field_label,select_choices_or_calculations\n"


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_sample_holds_the_same_people_and_answers(read, samples, name):
    with (samples / "clean.csv").open() as file:
        clean = list(csv.DictReader(file))
    table = read(samples / name)
    assert (table.system, *table.key_columns) == LAYOUTS[name]
    assert table.column(table.key_columns[0]).cells() == [row["id"] for row in clean]
    for item in list(clean[0])[1:]:
        (column,) = (each for each in table.columns if item in each.name.upper())
        answers = ["" if cell in column.missing_codes else cell for cell in column.cells()]
        assert answers == [row[item] for row in clean]


def test_redcap_rows_are_told_apart_by_event_form_and_instance(read):
    table = read(
        "screen,redcap_event_name,redcap_repeat_instrument,redcap_repeat_instance,visit,Q1\n"
        "NA,v1_arm_1,,,1,NASK\nNA,v1_arm_1,bp,1,1,999\n2,v1_arm_1,bp,1,1,None\n"
    )
    assert table.key_columns == tuple(column.name for column in table.columns[:4])
    assert table.column("Q1").missing_codes == {"NASK"}
    assert not table.column("screen").missing_codes


def test_missing_words_belong_to_their_program(read):
    assert not read("id,Q1\n1,UNK\n2,SKIP\n").column("Q1").missing_codes
    assert read("PIN,Assmnt,Q1\n1,1,UNK\n2,1,SKIP\n").column("Q1").missing_codes == {"SKIP"}
    labels = read("Record ID,Event Name,Q1\n1,Visit 1,Unknown (UNK)\n")
    assert labels.column("Q1").missing_codes == {"Unknown (UNK)"}


def test_a_dictionary_gives_the_meaning_of_codes(read, samples):
    name = "redcap_position_codes_dictionary.csv"
    table = read(samples / "redcap_position_codes.csv", dictionary=name)
    assert table.column("promis_eddep06").value_labels["1"] == "Always"
    assert (table.system, table.paths[1]) == (redcap.RAW, samples / name)


def test_a_label_export_is_matched_by_wording(read, tmp_path):
    (tmp_path / "d.csv").write_text(
        DICTIONARY + "record_id,a,text,Record ID,\n"
        'eddep04,a,radio,<b>First</b> one,"1, 0 | 2, 1 | 3, None, at all"\n'
        'eddep05,a,radio,Twice,"1, No | 2, Yes"\neddep05_v2,b,radio,Twice,"1, No | 2, Yes"\n'
    )
    content = (
        'Record ID,In the past week  First one,Twice,Twice\n1,1,No,Yes\n2,"None, at all",No,No\n'
    )
    table = read(content, dictionary="d.csv")
    assert [c.variable for c in table.columns] == ["record_id", "eddep04", "eddep05", "eddep05_v2"]
    assert table.system == redcap.LABELS
    assert table.column("eddep04").value_labels["1"] == "1"  # the answer 1, not the code of 0

    ambiguous = read("Record ID,First one,Twice\n1,0,No\n", dictionary="d.csv")
    assert ambiguous.column("Twice").variable == ""
    assert [problem.code for problem in ambiguous.problems] == ["wording_ambiguous"]


def test_the_wrong_file_as_dictionary_or_as_data_is_refused(refused, samples):
    dictionary = samples / "redcap_labels_dictionary.csv"
    clean = samples / "clean.csv"
    assert refused(clean, dictionary=str(dictionary)).code == "dictionary_mismatch"
    assert refused(clean, dictionary=str(clean)).code == "not_a_dictionary"
    assert refused(dictionary).code == "dictionary_as_data"


@pytest.mark.parametrize(
    ("content", "layout", "keys"),
    [
        (
            "\ufeffV1,V2,V3,Q1,\nResponseID,ResponseSet,Name,Question,\nR_1,Default,x,2,\n",
            qualtrics.EXPORT,
            ("ResponseID",),
        ),
        (
            "StartDate,ResponseId,Q1\nStart Date,Response ID,Question\n2024-01-01,R_1,2\n",
            qualtrics.EXPORT,
            ("ResponseId",),
        ),
        (
            "collection_id\tsubjectkey\tsrc_subject_id\tinterview_date\tQ1\n"
            "collection_id\tGlobal ID\tOwn ID\tDate\tQuestion\n1\tNDAR1\t7\t01/02/2024\t2\n",
            nda.DOWNLOAD,
            ("src_subject_id", "interview_date"),
        ),
        (
            "Report Generated: 1/2/2024,,,,,,\nInstrument: x,,,,,,\nSample: y,,,,,,\n,,,,,,\n"
            'PIN,Assmnt,Inst,Q1,TScore,SE,ScrdCnt\n"01-001",1,Mood,2,48.6,1.5,11\n',
            healthmeasures.SERVICE_OUTPUT,
            ("PIN", "Assmnt", "Inst"),
        ),
        (
            "PIN,DeviceID,Assessment Name,Inst,Q1,TScore\n7,x,Visit 1,Mood,2,50\n",
            healthmeasures.TOOLBOX_SCORES,
            ("PIN", "Assessment Name", "Inst"),
        ),
    ],
)
def test_exports_with_rows_that_are_not_data(read, content, layout, keys):
    table = read(content)
    assert (table.system, table.key_columns) == (layout, keys)
    assert table.column("Q1").cells() == ["2"]


LONG = "PIN,Assmnt,Age,DataType,ItemID,Response,Score,SE\n"


def test_item_rows_become_one_row_per_assessment(read, cells, notes):
    table = read(
        LONG + "b,1,9,informational,Intro,1,,\nb,1,9,integer,Q1,5,1,0.3\na,1,8,integer,Q2,1,5,0.3\n"
        "b,2,9,integer,q1,4,2,0.3\nb,1,9,integer,Q2,3,3,0.3\nc,1,7,informational,Intro,1,,\n"
    )
    assert cells(table) == {
        "PIN": ["b", "a", "b", "c"],
        "Assmnt": ["1", "1", "2", "1"],
        "Age": ["9", "8", "9", "7"],
        "Q1": ["1", "", "2", ""],
        "Q2": ["3", "5", "", ""],
    }
    assert table.place(0, table.column("Q2")).row == 6
    assert notes(table) == {"instructions_skipped": 2}


def test_an_item_given_twice_with_two_scores_is_not_chosen_between(read, notes):
    rows = [("a", "2"), ("a", "3"), ("b", "2"), ("b", "2.0"), ("c", "4"), ("c", "")]
    table = read(LONG + "".join(f"{pin},1,9,integer,Q1,1,{score},\n" for pin, score in rows))
    assert table.column("Q1").cells() == ["#CONFLICT: 2 or 3", "2.0", "4"]
    assert notes(table) == {"item_repeated": 2}


@pytest.mark.parametrize("visit", ["redcap_event_name", "study_visit_label", "Time", "date"])
def test_item_rows_of_different_visits_are_never_merged(read, cells, visit):
    table = read(f"record_id,{visit},item_id,score\n1,a,Q1,1\n1,b,Q2,5\n")
    assert cells(table) == {
        "record_id": ["1", "1"],
        visit: ["a", "b"],
        "Q1": ["1", ""],
        "Q2": ["", "5"],
    }


def test_item_rows_of_different_days_are_never_merged(read, cells, notes):
    table = read(
        "PIN,Assmnt,DateCreated,ItemID,Score\na,1,1/2/24 9:00,Q1,1\na,1,7/2/24 9:01,Q2,5\n"
        "b,1,1/2/24 9:00,Q1,2\nb,1,1/2/24 9:01,Q2,3\nb,1,,Q3,4\n"
    )
    assert cells(table)["DateCreated"] == ["1/2/24", "7/2/24", "1/2/24"]
    assert [cells(table)[item][2] for item in ("Q1", "Q2", "Q3")] == ["2", "3", "4"]
    assert (table.key_columns[-1], notes(table)) == ("DateCreated", {"assessment_split": 2})


def test_item_rows_need_scores_and_ids(refused):
    assert refused("PIN,ItemID,Response\na,Q1,1\n").code == "long_format_incomplete"
    assert refused("PIN,ItemID,Score\na,Q1,1\n,Q2,1\n").place.row == 3


def test_rows_that_describe_the_columns_are_named(read, notes, samples):
    assert notes(read(samples / "qualtrics.csv"))["descriptions_skipped"] == 2


def test_a_dictionary_may_not_give_one_code_to_two_answers(refused, tmp_path):
    (tmp_path / "codes.csv").write_text(
        "field_name,field_type,field_label,select_choices_or_calculations\n"
        'Q1,radio,Tired,"1, Never | 1, Often"\n'
    )
    assert refused("id,Q1\na,1\n", dictionary="codes.csv").code == "dictionary_code_twice"


def test_an_answer_in_a_row_of_its_own_needs_an_id(refused):
    problem = refused("USUBJID,QSTESTCD,QSSTRESN\nA,Q1,1\n,Q2,2\n")
    assert (problem.code, problem.place.row) == ("long_format_no_id", 3)
