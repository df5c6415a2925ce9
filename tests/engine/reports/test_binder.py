import re

import openpyxl
import pytest

from desktop_app.cli import main
from engine.arithmetic.crosswalk import binder_routes
from engine.reports.crosswalk.names import sheet_name
from tests.programs import pdf_pages


def test_the_usual_binder_has_every_pediatric_adult_link_once_for_each_source(library):
    routes = binder_routes(library)
    links = {link.id for link in library.links if link.variant == "average"}
    assert {route.link.id for route in routes} == links
    assert {route.link.id for route in routes if not route.instrument} == links
    names = [sheet_name(route) for route in routes]
    assert len(set(names)) == len(names)
    assert max(map(len, names)) <= 31
    assert "Ped. Fatigue 10a v2.0 to adult" in names


def test_the_contents_page_gives_each_crosswalks_page(tmp_path):
    chosen = ["ped_fatigue_10a_v2", "promis_ped_mobility", "phq9"]
    assert main(["table", "--binder", *chosen, "-o", str(tmp_path / "a.pdf")]) == 0
    pages = pdf_pages(tmp_path / "a.pdf")
    entries = re.findall(
        r"((?:PROMIS|Pediatric|PHQ).+? → .+?) (\d+)(?= [A-Z])", pages[0].split("Contents")[1]
    )
    assert len(entries) == 5
    for title, number in entries:
        assert pages[int(number) - 1].startswith(title)


def test_a_workbooks_contents_lead_to_its_sheets(tmp_path):
    chosen = ["ped_fatigue_10a_v1", "ped_fatigue_10a_v2", "--to", "promis_fatigue"]
    assert main(["table", "--binder", *chosen, "-o", str(tmp_path / "a.xlsx")]) == 0
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    entries = [row for row in book["Contents"].iter_rows() if row[0].hyperlink]
    assert [(row[2].value, row[4].value) for row in entries] == [
        ("0 to 40", "Not confirmed"),
        ("10 to 50", "Not confirmed"),
    ]
    for row, lowest in zip(entries, (0, 10), strict=True):
        assert row[0].hyperlink.location == f"'{row[0].value}'!A1"
        first = [cell.value for cell in book[row[0].value][2]]
        assert first[:4] == pytest.approx([lowest, 30.3, 5.8, 38.574])


@pytest.mark.parametrize(
    "options", [["-o", "a.csv"], ["basfi", "-o", "a.pdf"], ["x", "-o", "a.pdf"]]
)
def test_what_cannot_be_bound_is_refused(tmp_path, monkeypatch, options):
    monkeypatch.chdir(tmp_path)
    assert main(["table", "--binder", *options]) == 2
    assert list(tmp_path.iterdir()) == []
