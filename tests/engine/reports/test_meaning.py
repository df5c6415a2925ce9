"""The participant report, and the layouts of groups, change and plausible values."""

import csv
import re
import zipfile

import openpyxl
import pytest

from desktop_app.cli import main
from engine.options.converting import LayoutOptions
from engine.problems import Refusal
from engine.recipes.recipe import Measure
from engine.reports.cohort.group_plot import mean_lines
from engine.reports.cohort.groups import over_visits
from engine.reports.study.layouts import LAYOUTS
from engine.reports.study.saving import save_study
from tests.engine.study.whole_file import studied
from tests.programs import pdf_pages


@pytest.fixture
def report(library, tmp_path):
    def save(text, *measures, people=(), **choices):
        (tmp_path / "in.csv").write_text(text, encoding="utf-8")
        study = studied(tmp_path / "in.csv", library, *measures, **choices)
        save_study(study, tmp_path / "a.pdf", LAYOUTS["participants"], LayoutOptions(person=people))
        return pdf_pages(tmp_path / "a.pdf", layout=False)

    return save


def test_a_report_has_a_sentence_bands_with_their_source_and_each_warning(report):
    (page,) = report(
        "id,visit,arms,adult,se\n<b>,1,45,,\n<b>,2,,25,2\nother,1,50,,\n",
        Measure("promis_ped_upper_extremity", column="arms"),
        Measure("promis_physical_function", column="adult", se_column="se"),
        people=["<b>"],
    )
    for words in (
        "Participant <b> This is a research summary",
        "At visit 2 the score was 25.0 (95% interval 21.1 to 28.9), in the band “severe”.",
        "18.7 lower than at visit 1, on another form",
        "a reliable change for the worse (SE assumed).",
        "Bands: HealthMeasures cut points; population: Adults",
        "not for decisions about one person",
        "A dashed line is a change of form",
    ):
        assert words in page


def test_no_bands_are_shown_where_the_catalog_has_none(report):
    (page,) = report("id,haq\na,1.125\n", Measure("haq_di", column="haq"), to="")
    assert "the score was 1.13 (its error is not known)." in page
    assert not re.search("band|meaningful|T-score", page, re.IGNORECASE)


def test_many_domains_and_visits_stay_on_one_page_each(report, library):
    metrics = [each.id for each in library.metrics.values() if each.is_t_score][:14]
    rows = [
        f"{who},visit number {n},{','.join([str(45 + n)] * 14)}" for who in "ab" for n in range(12)
    ]
    text = "\n".join([f"id,visit,{','.join(metrics)}", *rows])
    pages = report(text, *(Measure(each, column=each) for each in metrics), to="")
    assert [page.count("the score was 56.0") for page in pages] == [14, 14]


@pytest.mark.parametrize("second", ["visit", "Visit", "phase"])
def test_visits_that_two_columns_name_are_never_pooled(library, tmp_path, second):
    rows = [f"{who},{w},{v},{w + v / 2}" for who in "ab" for w in (1, 2) for v in (1, 2)]
    (tmp_path / "in.csv").write_text("\n".join([f"id,wave,{second},haq", *rows]))
    haq = Measure("haq_di", column="haq")
    study = studied(tmp_path / "in.csv", library, haq, to="", id_columns=("id", "wave", second))
    table = over_visits(study)
    lines = mean_lines(table, table.metrics[0])
    assert table.metrics[0].n.tolist() == [2] * 4
    assert lines.places == ["1, 1", "1, 2", "2, 1", "2, 2"]
    assert lines.mean.tolist() == [[1.5, 2, 2.5, 3]]


def test_a_visit_column_is_told_from_the_visits_in_the_columns_names(library, tmp_path):
    (tmp_path / "in.csv").write_text("id,Visit,am,pm\na,1,1,1.5\na,2,2,2.5\n")
    measures = (Measure("haq_di", column=each, visit=each) for each in ("am", "pm"))
    study = studied(tmp_path / "in.csv", library, *measures, to="", id_columns=("id", "Visit"))
    assert over_visits(study).metrics[0].mean.tolist() == [1, 1.5, 2, 2.5]


def test_an_unknown_participant_is_refused(report):
    with pytest.raises(Refusal, match="No participant with that ID"):
        report("id,haq\na,1.125\n", Measure("haq_di", column="haq"), to="", people=["b"])


def test_the_command_writes_each_layout_of_the_transition_study(cases, tmp_path, capsys):
    def run(name, *options):
        source = str(cases / "study" / "transition.csv")
        assert main(["convert", source, "--to", "adult", *options, "-o", str(tmp_path / name)]) == 0
        if name.endswith(".csv"):
            with (tmp_path / name).open(encoding="utf-8-sig") as file:
                return list(csv.DictReader(file))
        return tmp_path / name

    groups = run("g.csv", "--layout", "groups", "--by", "redcap_event_name")
    assert [(row["n"], row["converted"]) for row in groups[:4:3]] == [("30", "30"), ("30", "0")]
    assert "regression to the mean" in "".join(capsys.readouterr())
    assert len(run("c.csv", "--layout", "change")) == 30 * 2 * 3
    assert len(run("p.csv", "--layout", "plausible", "--draws", "3", "--seed", "9")) == 120 * 2 * 3
    assert len(pdf_pages(run("r.pdf", "--layout", "participants", "--person", "002"))) == 1
    book = openpyxl.load_workbook(path := run("s.xlsx"))
    header, *rows = book["Groups"].values
    assert [row[header.index("SD")] for row in rows] == [float(row["sd"]) for row in groups]
    with zipfile.ZipFile(path) as package:
        chart = package.read("xl/charts/chart1.xml").decode()
    assert "<v>year_0_arm_1</v>" in chart
    assert f"<v>{groups[0]['mean'][:4]}" in chart
