import csv
import re
import zipfile

import openpyxl
import pytest

from engine.arithmetic.crosswalk import build_crosswalk, crosswalk_route, routes_beside
from engine.jobs import crosswalks as job
from engine.library.loading import load_library
from engine.options.crosswalks import CrosswalkOptions
from engine.problems import Refusal
from tests.programs import pdf_pages

COLUMNS = ["source_score", "source_se", "score", "se", "ci_low", "ci_high", "note"]


@pytest.fixture
def crosswalk(library):
    return lambda *ends: build_crosswalk(crosswalk_route(library, *ends))


def save_crosswalk(crosswalk, path, **options):
    source, target = crosswalk.route.source.id, crosswalk.route.target_metric.id
    chosen = CrosswalkOptions(target, source=source, output=path, **options)
    return job.save_crosswalk(load_library(), chosen)


def csv_rows(crosswalk, path):
    assert save_crosswalk(crosswalk, path) == ()
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_csv_has_the_manuals_example_and_its_source(crosswalk, tmp_path):
    rows = csv_rows(crosswalk("adult_depression_8b"), tmp_path / "a.csv")
    assert list(rows[0]) == ["raw_score", *COLUMNS]
    assert [row["raw_score"] for row in rows] == [str(raw) for raw in range(8, 41)]
    assert [rows[2][name] for name in COLUMNS[2:6]] == ["46.20", "2.80", "40.71", "51.69"]
    assert "Scoring Manual" in rows[2]["note"]


def test_csv_keeps_eighths_and_leaves_unknown_errors_empty(crosswalk, tmp_path):
    row = csv_rows(crosswalk("haq_di", "sf36_pf"), tmp_path / "a.CSV")[1]
    assert (row["raw_score"], row["score"], row["se"], row["ci_low"]) == ("0.125", "90.00", "", "")
    assert "compare with your scoring manual" in row["note"]


def test_the_table_comes_first_with_title_source_and_cautions_on_its_page(crosswalk, tmp_path):
    upper = crosswalk("promis_ped_upper_extremity", "promis_physical_function")
    save_crosswalk(upper, tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames == ["Crosswalk", "Look-up", "Assumed SEs", "Chart", "About"]
    sheet = book.worksheets[0]
    header, *rows = sheet.values
    source, target = "Pediatric Upper Extremity T-score", "Adult Physical Function T-score"
    in_view = (source, "Its SE, assumed", target, "SE", "95% low", "95% high", "Note")
    title = "PROMIS pediatric Upper Extremity T-score → PROMIS adult Physical Function T-score"
    assert header[:15] == (*in_view, *COLUMNS, title)
    hidden = [sheet.column_dimensions[letter].hidden for letter in "ABCDEFGHIJKLMNO"]
    assert hidden == [False] * 7 + [True] * 7 + [False]
    for column in (header.index(target), header.index("score")):
        assert [row[column] for row in rows] == pytest.approx(upper.scores.score.tolist())
    beside = rows[0][14]
    for words in ("Tulsky", "group comparisons only", "one is assumed", "9.6 to 56.7"):
        assert words in beside
    assert [row[6] for row in rows[:2]] == ["Extrapolation.", None]
    assert sheet.freeze_panes == "A2" and sheet.print_area.startswith("'Crosswalk'!$Q$1:")
    with zipfile.ZipFile(tmp_path / "a.xlsx") as package:
        chart = package.read("xl/charts/chart1.xml").decode()
    for letter in "ACEF":
        assert f"'Crosswalk'!${letter}$2:${letter}${len(rows) + 1}" in chart
    stored = [float(each) for each in re.findall(r"<v>([-\d.]+)</v>", chart)]
    assert stored[: 2 * len(rows)] == [row[column] for column in (0, 2) for row in rows]


def test_the_page_says_how_the_raw_score_is_counted(crosswalk, tmp_path):
    save_crosswalk(crosswalk("cesd", "promis_depression"), tmp_path / "a.xlsx")
    beside = str([*openpyxl.load_workbook(tmp_path / "a.xlsx").worksheets[0].values][1])
    assert "0 to 60: the sum of all 20 items, each scored 0 to 3" in beside
    assert "CESD4, CESD8, CESD12, CESD16" in beside


def test_instruments_side_by_side(crosswalk, library, tmp_path):
    phq9 = crosswalk("phq9", "promis_depression")
    onto = [phq9, *map(build_crosswalk, routes_beside(library, phq9.route))]
    save_crosswalk(phq9, tmp_path / "a.xlsx", side_by_side=True)
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    header, *rows = book["Side by side"].values
    assert len(header) == len(onto) + 2
    for each in onto:
        column = header.index(each.route.source.full_name)
        found = {}
        for row in (row for row in rows if row[column] is not None):
            ends = [int(end) for end in str(row[column]).split(" to ")]
            found |= dict.fromkeys(range(ends[0], ends[-1] + 1), row[0])
        assert found == {
            raw: int(score + 0.5) for raw, score in zip(each.inputs, each.scores.score, strict=True)
        }
    assert "CES-D to Adult Depression" in book.sheetnames
    assert "Do not read across" in rows[0][-1]


def test_the_wahl_metric_cannot_stand_beside_promis(crosswalk, library):
    route = crosswalk("phq9", "promis_depression").route
    assert {each.target_metric.id for each in routes_beside(library, route)} == {
        "promis_depression"
    }


def test_the_pdf_holds_every_row_with_source_and_status(crosswalk, tmp_path):
    haq = crosswalk("sf36_pf", "haq_di")
    save_crosswalk(haq, tmp_path / "a.pdf")
    text = " ".join(pdf_pages(tmp_path / "a.pdf"))
    for raw, score in zip(haq.inputs, haq.scores.score, strict=True):
        assert f" {raw:g} {score:.3f} " in text
    for words in ("ten Klooster", "compare with your manual", "One-way link", "0 to 100"):
        assert words in text


def test_an_unknown_ending_is_refused(crosswalk, tmp_path):
    with pytest.raises(Refusal, match=r"\.xlsx or \.csv or \.pdf"):
        save_crosswalk(crosswalk("adult_depression_8b"), tmp_path / "a.xls")


@pytest.mark.parametrize(
    ("source", "typed", "code"),
    [
        ("adult_depression_8b", ("ten",), "not_a_number"),
        ("promis_ped_fatigue", ("50", "x"), "not_a_number"),
        ("adult_depression_8b", ("7",), "score_out_of_range"),
        ("promis_ped_fatigue", ("50", "-1"), "se_invalid"),
        ("phq9", ("5",), "no_crosswalk"),
    ],
)
def test_what_cannot_be_looked_up_is_refused(crosswalk, source, typed, code):
    with pytest.raises(Refusal) as refused:
        job.look_up(crosswalk(source).route, *typed)
    assert refused.value.codes == (code,)


@pytest.mark.parametrize(
    ("save", "options", "code"),
    [
        (job.save_binder, {"target": "sf36_pf"}, "binder_empty"),
        (job.save_binder, {"side_by_side": True}, "options_conflict"),
        (job.save_binder, {"source": "cesd"}, "options_conflict"),
        (job.save_binder, {"towards": "adult", "both_ways": True}, "options_conflict"),
        (job.save_crosswalk, {}, "options_conflict"),
        (job.save_crosswalk, {"source": "cesd", "study_name": "A"}, "options_conflict"),
        (job.save_crosswalk, {"source": "adult_depression_8b", "both_ways": True}, "no_way_back"),
    ],
)
def test_what_cannot_be_saved_is_refused(library, tmp_path, save, options, code):
    with pytest.raises(Refusal) as refused:
        save(library, CrosswalkOptions(output=tmp_path / "a.xlsx", **options))
    assert refused.value.codes == (code,)
