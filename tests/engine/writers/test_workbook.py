import re
import zipfile
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from engine.problems import Refusal
from engine.progress import Cancelled
from engine.reading.table import text_column
from engine.writers import sheet_limits
from engine.writers.columns import Field, number_field, text_field
from engine.writers.document import (
    Chart,
    Document,
    Facts,
    LongTable,
    ResultTable,
    Section,
    document_of,
)
from engine.writers.saving import save
from engine.writers.text import number_text

AWKWARD = ["00123", "08-27", "=1+1", "#N/A", "1e5", "a\x01b", "_x0041_", "<&>", "a\nb", "Zoë 中"]


def texts(header, cells):
    return text_field(header, text_column(header, cells))


def long_sheet(name, *fields):
    return Section(name, [LongTable(fields)])


def read(path, sheet=0):
    with CalamineWorkbook.from_path(str(path)) as book:
        return book.get_sheet_by_index(sheet).to_python(skip_empty_area=False)


@pytest.fixture
def awkward_book(tmp_path):
    numbers = np.array([np.nan, 0.0, *range(len(AWKWARD) - 2)])
    long = long_sheet("Long", texts("=id", AWKWARD), number_field("score", numbers))
    small = ResultTable("", {"=id": 2, "score": 2}, [*zip(AWKWARD, numbers.tolist(), strict=True)])
    save(Document("R&D <results>", [long, Section("Small", [small])]), tmp_path / "awkward.xlsx")
    return tmp_path / "awkward.xlsx"


@pytest.mark.parametrize("sheet", [0, 1], ids=["streamed", "small"])
def test_text_stays_text_and_unknown_stays_empty(awkward_book, sheet):
    header, *rows = read(awkward_book, sheet)
    assert header == ["=id", "score"]
    assert [row[0] for row in rows] == AWKWARD
    assert [row[1] for row in rows[:4]] == ["", 0, 0, 1]
    worksheet = openpyxl.load_workbook(awkward_book).worksheets[sheet]
    assert {cell.data_type for cell in worksheet["A"]} == {"s"}
    assert worksheet["B3"].number_format == "0.00"
    assert worksheet.freeze_panes == "A2"


def test_libreoffice_reads_the_same_text(awkward_book, recalculate):
    (copy,) = recalculate([awkward_book])
    for sheet in (0, 1):
        assert [row[0] for row in read(copy, sheet)[1:]] == AWKWARD


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.lists(st.text(st.characters(exclude_categories=["Cs"]), min_size=1), min_size=1))
def test_any_text_comes_back_from_a_well_formed_workbook(tmp_path_factory, cells):
    path = tmp_path_factory.getbasetemp() / "any.xlsx"
    facts = Section(cells[-1], [Facts([(cell, cell) for cell in cells])], footer=cells[0])
    save(Document(cells[0], [long_sheet(cells[-1], texts("id", cells)), facts]), path)
    with zipfile.ZipFile(path) as package:
        for name in package.namelist():
            ElementTree.fromstring(package.read(name))
        strings = ElementTree.fromstring(package.read("xl/sharedStrings.xml"))
    assert [unescaped(each[0].text) for each in strings][-len(set(cells)) :] == list(
        dict.fromkeys(cells)
    )


def unescaped(text):
    return re.sub(r"_x([0-9A-F]{4})_", lambda found: chr(int(found[1], 16)), text)


def test_rows_keep_their_order_across_blocks(tmp_path):
    values = np.random.default_rng(1).integers(0, 50, 2600).astype(float)
    fields = [number_field(f"c{n}", values + n, None) for n in range(45)]
    save(document_of("Wide", LongTable(fields)), tmp_path / "wide.xlsx")
    assert np.array_equal(read(tmp_path / "wide.xlsx")[1:], values[:, None] + np.arange(45))
    assert openpyxl.load_workbook(tmp_path / "wide.xlsx", read_only=True).active.max_row == 2601


def test_columns_are_wide_enough_and_long_text_is_not_lost(tmp_path):
    names = ", ".join(f"column_{number}" for number in range(5000))
    sheets = [
        long_sheet("Long", texts("id", ["x" * 40]), number_field("n", np.array([123456789.0]))),
        Section("Facts", [Facts([("Ignored", names)])]),
    ]
    save(Document("Widths", sheets), tmp_path / "widths.xlsx")
    long, facts = openpyxl.load_workbook(tmp_path / "widths.xlsx").worksheets
    assert long.column_dimensions["A"].width > 40
    assert long.column_dimensions["B"].width > len("123456789.00")
    assert " ".join(cell.value for cell in facts["B"]).split() == names.split()


def test_sheet_names_are_made_legal_and_distinct(tmp_path):
    sheets = [Section(name, []) for name in ("a/b?", "A B", "x" * 40, "x" * 41, "[]")]
    save(Document("Names", sheets), tmp_path / "a.xlsx")
    names = openpyxl.load_workbook(tmp_path / "a.xlsx").sheetnames
    assert names == ["a b", "A B 2", "x" * 31, "x" * 26 + " 2", "Sheet"]


def test_one_row_past_excels_limit_is_refused_with_an_offer_of_csv():
    def rows(count):
        return [Field("id", ["a"], np.zeros(count, dtype=np.int8))]

    sheet_limits.check_size(rows(2**20 - 1))
    with pytest.raises(Refusal, match=r"1,048,576 rows.*CSV") as refused:
        sheet_limits.check_size(rows(2**20))
    assert refused.value.codes == ("too_large_for_excel",)


def test_a_text_too_long_for_a_cell_is_refused_not_cut(tmp_path):
    with pytest.raises(Refusal, match="characters in one cell"):
        save(document_of("Long", LongTable([texts("id", ["x" * 32_768])])), tmp_path / "a.xlsx")


def test_cancelling_keeps_the_earlier_file(tmp_path):
    def cancel(share, activity):
        if share == 1:
            raise Cancelled

    path = tmp_path / "out.xlsx"
    path.write_text("earlier")
    with pytest.raises(Cancelled):
        save(document_of("Cancelled", LongTable([texts("id", ["a"])])), path, progress=cancel)
    assert path.read_text() == "earlier"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("value", "decimals", "text"),
    [
        (56.94, 2, "56.94"),
        (0.125, 2, "0.13"),
        (-0.001, 2, "0.00"),
        (0.125, None, "0.125"),
        (100.0, None, "100"),
        (0.0, None, "0"),
        (float("nan"), 2, ""),
    ],
)
def test_numbers_as_text(value, decimals, text):
    assert number_text(value, decimals) == text


def test_a_line_of_means_crosses_a_visit_that_its_arm_lacks(tmp_path):
    rows = [("first", 50.0, 2.0), ("second", np.nan, np.nan), ("third", 55.0, 2.0)]
    table = ResultTable("", [("Visit", 0), ("Mean", 1), ("Half", 1)], rows)
    chart = Chart("joined_means", table, [("Arm 3", 1)], "Fatigue")
    save(document_of("Means", table, chart), tmp_path / "a.xlsx")
    with zipfile.ZipFile(tmp_path / "a.xlsx") as package:
        assert 'dispBlanksAs val="span"' in package.read("xl/charts/chart1.xml").decode()
