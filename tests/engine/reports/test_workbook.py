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
from engine.writers import xlsx_stream
from engine.writers.columns import Field, number_field, text_field
from engine.writers.text import number_text
from engine.writers.workbook import Workbook

AWKWARD = ["00123", "08-27", "=1+1", "#N/A", "1e5", "a\x01b", "_x0041_", "<&>", "a\nb", "Zoë 中"]


def texts(header, cells):
    return text_field(header, text_column(header, cells))


def read(path, sheet=0):
    with CalamineWorkbook.from_path(str(path)) as book:
        return book.get_sheet_by_index(sheet).to_python(skip_empty_area=False)


@pytest.fixture
def awkward_book(tmp_path):
    book = Workbook("R&D <results>")
    numbers = np.array([np.nan, 0.0, *range(len(AWKWARD) - 2)])
    book.long_sheet("Long", [texts("=id", AWKWARD), number_field("score", numbers)])
    book.sheet("Small").table(["=id", "score"], zip(AWKWARD, numbers.tolist(), strict=True))
    book.save(tmp_path / "awkward.xlsx")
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
    book = Workbook(cells[0])
    book.long_sheet(cells[-1], [texts("id", cells)])
    book.sheet(cells[-1], footer=cells[0]).facts((cell, cell) for cell in cells)
    book.save(path)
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
    book = Workbook("Wide")
    book.long_sheet("Wide", [number_field(f"c{n}", values + n, None) for n in range(45)])
    book.save(tmp_path / "wide.xlsx")
    assert np.array_equal(read(tmp_path / "wide.xlsx")[1:], values[:, None] + np.arange(45))
    assert openpyxl.load_workbook(tmp_path / "wide.xlsx", read_only=True).active.max_row == 2601


def test_columns_are_wide_enough_and_long_text_is_not_lost(tmp_path):
    names = ", ".join(f"column_{number}" for number in range(5000))
    book = Workbook("Widths")
    book.long_sheet("Long", [texts("id", ["x" * 40]), number_field("n", np.array([123456789.0]))])
    book.sheet("Facts").facts([("Ignored", names)])
    book.save(tmp_path / "widths.xlsx")
    long, facts = openpyxl.load_workbook(tmp_path / "widths.xlsx").worksheets
    assert long.column_dimensions["A"].width > 40
    assert long.column_dimensions["B"].width > len("123456789.00")
    assert " ".join(cell.value for cell in facts["B"]).split() == names.split()


def test_sheet_names_are_made_legal_and_distinct():
    book = Workbook("Names")
    names = [book.sheet(name).worksheet.title for name in ("a/b?", "A B", "x" * 40, "x" * 41, "[]")]
    assert names == ["a b", "A B 2", "x" * 31, "x" * 26 + " 2", "Sheet"]


def test_one_row_past_excels_limit_is_refused_with_an_offer_of_csv():
    def rows(count):
        return [Field("id", ["a"], np.zeros(count, dtype=np.int8))]

    xlsx_stream.check_size(rows(2**20 - 1))
    with pytest.raises(Refusal, match=r"1,048,576 rows.*CSV") as refused:
        xlsx_stream.check_size(rows(2**20))
    assert refused.value.codes == ("too_large_for_excel",)


def test_a_text_too_long_for_a_cell_is_refused_not_cut():
    with pytest.raises(Refusal, match="characters in one cell"):
        Workbook("Long").long_sheet("Results", [texts("id", ["x" * 32_768])])


def test_cancelling_keeps_the_earlier_file(tmp_path):
    def cancel(share, activity):
        raise Cancelled

    path = tmp_path / "out.xlsx"
    path.write_text("earlier")
    book = Workbook("Cancelled")
    book.long_sheet("Results", [texts("id", ["a"])])
    with pytest.raises(Cancelled):
        book.save(path, progress=cancel)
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
