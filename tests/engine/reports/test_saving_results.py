import csv
import hashlib
import statistics
from dataclasses import replace

import openpyxl
import pytest
from msgspec.structs import replace as change

from engine.arithmetic.columns import NUMBER_COLUMNS, TEXT_COLUMNS
from engine.problems import Refusal
from engine.recipes.recipe import Coding, Measure
from engine.reports.study import methods, study_sheets
from engine.reports.study.layouts import LAYOUTS, layouts_for
from engine.reports.study.saving import save_study
from engine.version import VERSION
from engine.writers import sheet_limits

MOBILITY = Measure("promis_ped_mobility", "promis_physical_function", column="ped")
ADULT = Measure("promis_physical_function", column="adult")
VISITS = "id,age,ped,adult,name\n=1+1,15,55,,Ann\n=1+1,19,,48,Ann\n08-27,16,oops,,Bo\n"
FOLLOWED = {"age_column": "age", "follow": "promis_physical_function"}


def methods_paragraph(study):
    return methods.methods_paragraph(study)


def offered(study):
    return [each.name for each in layouts_for(study)]


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def as_csv(tmp_path):
    def save(study, layout="results"):
        save_study(study, tmp_path / "out.csv", LAYOUTS[layout])
        return read_csv(tmp_path / "out.csv")

    return save


@pytest.fixture
def as_workbook(tmp_path):
    def save(study):
        assert save_study(study, tmp_path / "out.xlsx", LAYOUTS["results"]) == ()
        return openpyxl.load_workbook(tmp_path / "out.xlsx")

    return save


def facts(sheet):
    return {row[0]: row[1] for row in sheet.values}


def all_text(*sheets):
    return " ".join(str(cell) for sheet in sheets for row in sheet.values for cell in row if cell)


def test_csv_and_workbook_hold_the_expected_scores(convert, samples, as_csv, as_workbook):
    study, expected = convert(samples / "clean.csv"), read_csv(samples / "expected.csv")
    rows = as_csv(study)
    assert list(rows[0]) == ["id", *NUMBER_COLUMNS, *TEXT_COLUMNS]
    assert [{name: row[name] for name in expected[0]} for row in rows] == expected
    assert (rows[0]["raw_score"], rows[0]["items_answered"]) == ("8", "8")
    assert "Source: " in rows[0]["note"]

    book = as_workbook(study)
    assert book.sheetnames == ["Results", "Summary", "Problems", "Crosswalk", "About"]
    header, *cells = book["Results"].values
    assert list(header) == list(rows[0])
    for row, values in zip(rows, cells, strict=True):
        numbers = [float(row[name]) if row[name] else None for name in NUMBER_COLUMNS]
        assert list(values[:9]) == [row["id"], *numbers]


def test_the_summary(convert, samples, as_workbook):
    scores = [float(row["score"]) for row in read_csv(samples / "expected.csv") if row["score"]]
    patterns = [set(list(row.values())[1:]) for row in read_csv(samples / "clean.csv")]
    summary = facts(as_workbook(convert(samples / "clean.csv"))["Summary"])
    assert (summary["Rows"], summary["Scored"], summary["Not scored"]) == (12, 11, 1)
    assert summary["Mean"] == pytest.approx(statistics.mean(scores), abs=0.005)
    assert summary["SD"] == pytest.approx(statistics.stdev(scores), abs=0.005)
    assert summary["At floor"] == patterns.count({"1"})
    assert summary["At ceiling, % of scored"] == pytest.approx(100 * patterns.count({"5"}) / 11)


def test_about_records_the_input_and_every_choice(convert, samples, as_workbook):
    path = samples / "zero_based.csv"
    measure = Measure("adult_depression_8a", method="table", coding=Coding("0-4", missing=("99",)))
    sheet = as_workbook(convert(path, measure))["About"]
    about = facts(sheet)
    assert about["Program"] == f"ScoreBridge {VERSION}"
    assert about["Input"] == "zero_based.csv"
    assert about["SHA-256"] == hashlib.sha256(path.read_bytes()).hexdigest()
    assert about["Encoding"] == "UTF-8"
    assert about["Method"].startswith("Table")
    assert about["Codes read as missing"] == "99"
    assert "0-4" in about["Coding"]
    assert "“0” → Never (scores 1)" in about["Answers read as"]
    assert "Scoring Manual" in about["Score table"]
    assert about["Status"].startswith("bundled with ScoreBridge; confirmed")
    assert "not affiliated" in all_text(sheet)


def test_a_sites_own_figures_are_named_as_such(convert, as_workbook):
    study = convert(VISITS, MOBILITY)
    (result,) = study.measures
    link = result.plan.route.link
    link = change(link, provenance=change(link.provenance, site_pack="Our links"))
    plan = replace(result.plan, route=replace(result.plan.route, link=link))
    study = replace(study, results=(replace(result, plan=plan),))
    status = facts(as_workbook(study)["About"])["Status"]
    assert status.startswith('site library, pack "Our links"')


def test_only_chosen_columns_leave_the_input(convert, as_workbook):
    book = as_workbook(convert(VISITS, MOBILITY, id_columns=("id",), carried_columns=("age",)))
    assert [row[:2] for row in book["Results"].values][:2] == [("id", "age"), ("=1+1", "15")]
    assert book["Results"]["A2"].data_type == "s"
    assert facts(book["About"])["Columns ignored"] == "adult, name"
    assert "Ann" not in all_text(*book.worksheets)
    header, *rows = book["Problems"].values
    assert header[:6] == ("severity", "sheet", "row", "column", "code", "message")
    (stray,) = (dict(zip(header, row, strict=True)) for row in rows if "oops" in row[5])
    assert (stray["row"], stray["column"]) == (4, "ped")
    assert stray["questionnaire"] == "Pediatric Mobility"


def test_followed_rows_are_marked_measured_or_converted(convert, as_workbook):
    book = as_workbook(convert(VISITS, MOBILITY, ADULT, **FOLLOWED))
    header, *rows = book["Results"].values
    marked = [(row[header.index("score")], row[header.index("basis")]) for row in rows]
    assert marked == [(56.94, "converted"), (48, "measured"), (None, None)]
    assert book["Summary"]["B1"].value.startswith("All forms")
    assert facts(book["Summary"])["Mean"] == pytest.approx((56.94 + 48) / 2)


def test_haq_scores_keep_their_eighths(convert, as_csv, as_workbook):
    study = convert("id,haq\na,0.125\nb,2\n", Measure("haq_di", column="haq"))
    assert [row["raw_score"] for row in as_csv(study)] == ["0.125", "2"]
    book = as_workbook(study)
    assert (book["Results"]["F2"].value, book["Results"]["F2"].number_format) == (0.125, "0.000")
    assert book.sheetnames == ["Results", "Summary", "Problems", "About"]


def test_the_methods_paragraph_tells_what_was_done(convert, samples):
    pattern = methods_paragraph(convert(samples / "clean.csv"))
    for words in ("graded response model", "-4.5 to 4.5", "at least 4", "12 assessments, 11 could"):
        assert words in pattern
    table = methods_paragraph(
        convert(samples / "clean.csv", Measure("adult_depression_8a", method="table"))
    )
    assert "all 8 answers" in table
    assert "EAP" not in table
    linked = methods_paragraph(convert(VISITS, MOBILITY))
    for words in ("Tulsky 2019", "11.29 + 0.83 ×", "was assumed"):
        assert words in linked
    with_se = Measure(MOBILITY.source, MOBILITY.target, column="t", se_column="se")
    assert "assumed" not in methods_paragraph(convert("id,t,se\na,55,3\n", with_se))


def test_the_methods_paragraph_describes_repeated_visits_once(convert):
    visits = [change(MOBILITY, column=name, name=name) for name in ("before", "after")]
    paragraph = methods_paragraph(convert("id,before,after\na,55,50\nb,40,\n", *visits))
    assert paragraph.count("Tulsky") == 1
    assert "Of 3 assessments, 3 could be scored." in paragraph


def test_too_many_rows_for_excel_still_go_to_csv(convert, samples, tmp_path, monkeypatch, as_csv):
    monkeypatch.setattr(sheet_limits, "MAX_ROWS", 11)
    study = convert(samples / "clean.csv")
    with pytest.raises(Refusal, match="Save them as CSV"):
        save_study(study, tmp_path / "out.xlsx", LAYOUTS["results"])
    assert list(tmp_path.iterdir()) == []
    assert len(as_csv(study)) == 12


@pytest.mark.parametrize(
    ("name", "layout", "code"),
    [
        ("input.csv", "results", "output_is_input"),
        ("out.txt", "results", "output_type"),
        ("out.xlsx", "redcap", "output_type"),
        ("out.csv", "redcap", "redcap_keys_missing"),
    ],
)
def test_refused_outputs_write_nothing(convert, tmp_path, name, layout, code):
    with pytest.raises(Refusal) as refused:
        save_study(convert(VISITS, MOBILITY), tmp_path / name, LAYOUTS[layout])
    assert refused.value.codes == (code,)
    assert [path.read_text() for path in tmp_path.iterdir()] == [VISITS]


@pytest.mark.parametrize(
    ("text", "measure", "name", "layout", "code"),
    [
        (
            "id,total\na,5\n",
            Measure("phq9", column="total"),
            "a.csv",
            "scoring-service",
            "not_a_t_score",
        ),
        (
            "id,eddep04,eddep06,eddep29,eddep41\na,1,,,\n",
            Measure("adult_depression_4a"),
            "a.pdf",
            "participants",
            "nobody_scored",
        ),
    ],
)
def test_a_layout_refuses_what_it_cannot_hold(convert, tmp_path, text, measure, name, layout, code):
    with pytest.raises(Refusal) as refused:
        save_study(convert(text, measure), tmp_path / name, LAYOUTS[layout])
    assert refused.value.codes == (code,)


def test_problems_that_no_sheet_holds_are_counted(convert, tmp_path, monkeypatch):
    monkeypatch.setattr(study_sheets, "MAX_ROWS", 3)
    study = convert(
        "id,ped\n" + "".join(f"p{n},{n}x\n" for n in range(5)) + "a,50\n" * 20, MOBILITY
    )
    save_study(study, tmp_path / "a.xlsx", LAYOUTS["results"])
    header, *rows = openpyxl.load_workbook(tmp_path / "a.xlsx")["Problems"].values
    assert (len(rows), rows[-1][header.index("code")]) == (3, "more_problems")


def test_groups_across_forms_come_with_advice(convert, tmp_path):
    child = Measure("promis_ped_fatigue", "promis_fatigue", column="child")
    study = convert(
        "id,child,adult\na,55,\nb,,50\n", child, Measure("promis_fatigue", column="adult")
    )
    advice = save_study(study, tmp_path / "a.xlsx", LAYOUTS["groups"])
    assert {each.code for each in advice} == {"change_of_form"}
    assert "seem to differ" in advice[0].message


def test_the_scoring_services_columns(convert, samples, as_csv):
    rows = as_csv(convert(samples / "scoring_service_input.csv"), "scoring-service")
    assert ",".join(list(rows[0])[:9]) == "PIN,Assmnt,Inst,RawScore,Theta,TScore,SE,ScrdCnt,ItmCnt"
    assert [(row["PIN"], row["TScore"], row["SE"]) for row in rows] == [
        tuple(row.values()) for row in read_csv(samples / "expected.csv")
    ]
    assert [rows[0][name] for name in ("Assmnt", "RawScore", "Theta")] == ["1", "8", "-1.18"]
    assert (rows[2]["ScrdCnt"], rows[2]["ItmCnt"]) == ("7", "8")


def test_several_measures_give_several_scoring_service_rows(convert, as_csv):
    rows = as_csv(convert(VISITS, MOBILITY, ADULT, id_columns=("id",)), "scoring-service")
    assert [(row["PIN"], row["Assmnt"], row["TScore"]) for row in rows[:5]] == [
        ("'=1+1", "1", "56.94"),
        ("'=1+1", "1", ""),
        ("'=1+1", "2", ""),
        ("'=1+1", "2", "48.00"),
        ("08-27", "1", ""),
    ]
    followed = as_csv(convert(VISITS, MOBILITY, ADULT, **FOLLOWED), "scoring-service")
    assert [row["TScore"] for row in followed] == ["56.94", "48.00", ""]


def test_the_wahl_metric_never_gets_a_tscore_column(convert, as_csv):
    study = convert("id,total\na,5\n", Measure("phq9", "wahl2014_depression", column="total"))
    assert not {"redcap", "scoring-service"} & set(offered(study))
    with pytest.raises(Refusal, match="holds PROMIS and Neuro-QoL T-scores"):
        as_csv(study, "scoring-service")


def test_a_studys_csv_keeps_the_third_decimal_of_scores_in_eighths(convert, as_csv):
    study = convert("id,haq\n1,0.125\n2,1.5\n", Measure("haq_di", column="haq"))
    assert [row["haq_di"] for row in as_csv(study, "study")] == ["0.125", "1.500"]
    assert as_csv(study)[0]["score"] == "0.13"
