"""One document, saved as each kind of file."""

import subprocess
import sys

import openpyxl

from engine.writers.document import Bullets, Contents, Document, Facts, ResultTable, Section, Title
from engine.writers.saving import save
from tests.programs import pdf_pages

TABLE = ResultTable("Means", [("Visit", 0), ("±", 1), ("±", 2)], [("a", 1.25, 0.5)], "Of all.")
DOCUMENT = Document(
    "Study",
    [
        Section("", [Title("Study"), Contents(["About"], [["The means"]])]),
        Section("Results", [Facts([("People", 3)]), Bullets(["One", "Two"]), TABLE]),
    ],
)


def test_a_workbook_has_a_sheet_for_each_section(tmp_path):
    save(DOCUMENT, tmp_path / "a.xlsx")
    front, results = openpyxl.load_workbook(tmp_path / "a.xlsx").worksheets
    assert (front["A3"].hyperlink.location, front["B3"].value) == ("'Results'!A1", "The means")
    assert [[cell for cell in row if cell] for row in results.values if any(row)] == [
        ["People", 3],
        ["• One\n• Two"],
        ["Means"],
        ["Of all."],
        ["Visit", "±", "±"],
        ["a", 1.25, 0.5],
    ]


def test_a_pdf_has_a_chapter_for_each_named_section(tmp_path):
    save(DOCUMENT, tmp_path / "a.pdf")
    front, results = pdf_pages(tmp_path / "a.pdf")
    assert front.startswith("Study Results 2")
    assert results.startswith("Results People 3 • One • Two Table 1. Means Of all. Visit ± ± a 1.3")


def test_a_csv_file_holds_the_first_table(tmp_path):
    save(DOCUMENT, tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text("utf-8-sig") == "Visit,±,±\na,1.3,0.50\n"


def test_no_heavy_library_is_loaded_until_a_file_needs_it():
    program = (
        "import sys, engine.jobs.crosswalks, engine.reports.study.saving;"
        "assert not {'openpyxl', 'reportlab', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
