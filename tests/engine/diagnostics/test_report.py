"""`diagnose` in Python, and the report that it saves."""

import re
from dataclasses import replace

import openpyxl
import pandas as pd

from engine.interface.diagnosing import diagnose
from engine.progress import no_progress
from engine.reports.diagnosis.dossier import MOST_PAGES, Dossier, save_dossier
from engine.writers.document import ResultTable
from tests.engine.diagnostics.reading_reports import page_texts
from tests.engine.diagnostics.simulated import shifted, some_items


def test_two_groupings_from_a_frame_to_the_report(tmp_path):
    answers, groups, theta = shifted(some_items(6), [0, 0, 0, 0, 0, 1], 500)
    names = [f"q{n}" for n in range(1, 7)]
    ages = ["young"] * 250 + ["old"] * 250
    frame = pd.DataFrame(answers, columns=names).assign(sex=groups, age=ages, grip=theta)
    scales = {"arm": names[:3], "leg": names[3:]}
    checks = diagnose(
        frame, item_map=scales, group=["sex", "age"], outside="grip", correlate=names[:2]
    )
    assert checks.is_one_dimension and checks.scales.scale.tolist() == ["arm", "leg", "combined"]
    assert checks.dif.group_column.tolist() == ["sex"] * 6 + ["age"] * 6
    flagged = checks.dif.query("flagged == 'yes'")[["group_column", "item_id", "rank", "anchor"]]
    assert flagged.to_numpy().tolist() == [["sex", "q6", 1, "no"]]
    assert {"Correlated residuals", "Correlations with outside scores"} < set(checks.tables)

    checks.save(tmp_path)
    pages = page_texts(tmp_path / "report.pdf")
    assert checks.verdict in pages[0] and "Total effect of the flagged items" in pages[0]
    text = " ".join(pages)
    for kind in ("Table", "Figure"):
        numbers = list(map(int, re.findall(rf"{kind} (\d+)\. ", text)))
        assert len(numbers) > 2 and numbers == list(range(1, len(numbers) + 1))
    assert re.search(r"q6 DIF \S+ \S+ 4 <0.001", text) and "Thresholds (SE)" in text
    sheet = openpyxl.load_workbook(tmp_path / "checks.xlsx")["DIF by sex"]
    assert 0 < sheet["F2"].value < 1e-6 and "<0.001" in sheet["F2"].number_format


def test_long_tables_are_cut_to_ten_pages_with_their_flagged_rows(tmp_path):
    # Two columns that wrap make the rows taller than their estimate.
    rows = [(f"item{n}", "WWW " * 12, "WWW " * 12) for n in range(100)]
    table = ResultTable("Long", dict.fromkeys("abc", 0), rows, flagged=frozenset([99]))
    tables = [replace(table, title=f"Long {n}") for n in range(5)]
    dossier = Dossier("T", "", "Yes.", [], [], [], tables, "all.xlsx", [], tables, [], [], [], [])
    save_dossier(dossier, tmp_path, (), no_progress)
    pages = page_texts(tmp_path / "report.pdf")
    assert MOST_PAGES - 3 < len(pages) <= MOST_PAGES
    assert " ".join(pages).count("item99") == 5 and "rows; all are in all.xlsx" in pages[0]
    assert len(pd.read_excel(tmp_path / "all.xlsx", "Long 4", engine="openpyxl")) == 100
