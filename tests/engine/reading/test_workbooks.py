import datetime
import io
import re
import struct
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt

from engine.problems import Refusal
from engine.reading.formats.number_formats import formatter
from engine.reading.formats.opening import SheetNeeded
from engine.reading.table import UNCALCULATED

SHEET = "xl/worksheets/sheet1.xml"
DAY = datetime.date(2024, 8, 27)
AWKWARD = {"id": ["00007", "2024-08-27", "0100"], "Q1": ["3", "#DIV/0!", "TRUE"]}


def workbook(change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def rewritten(content, change):
    archive = zipfile.ZipFile(io.BytesIO(content))
    members = {name: archive.read(name) for name in archive.namelist()}
    return zipped(members | {SHEET: change(members[SHEET])})


def calculated_workbook(*rows):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["id", "Q1"])
        for number, row in enumerate(rows, start=1):
            for column, cell in enumerate(row):
                value, code, result = (*cell, 0)[:3] if isinstance(cell, tuple) else (cell, "", 0)
                style = book.add_format({"num_format": code}) if code else None
                if str(value).startswith("="):
                    sheet.write_formula(number, column, value, style, result)
                else:
                    sheet.write(number, column, value, style)
    return content.getvalue()


def awkward_xlsx():
    return calculated_workbook(
        [(7, "00000"), ("=1+2", "", 3.0)],
        [(DAY, "d-mmm"), ("=1/0", "", "#DIV/0!")],
        [('="0"&100', "", "0100"), True],
    )


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: xml,
        lambda xml: re.sub(rb' r="\w+"', b"", xml),
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
        lambda xml: re.sub(rb'<c (r="\w+")([^>/]*)>', rb"<c\2 \1>", xml),
    ],
    ids=["as Excel writes", "no references", "prefixed", "reference last"],
)
def test_xlsx_cells_read_as_they_are_shown(read, cells, change):
    table = read(rewritten(awkward_xlsx(), change), "data.xlsx")
    assert cells(table) == AWKWARD
    assert table.column("id").date_texts == {"2024-08-27"}


def test_xls_cells_read_as_they_are_shown(read, cells):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    sheet.write(0, 0, "id")
    sheet.write(0, 1, "Q1")
    sheet.write(1, 0, 7, xlwt.easyxf(num_format_str="00000"))
    sheet.write(1, 1, 3.0)
    sheet.write(2, 0, DAY, xlwt.easyxf(num_format_str="d-mmm"))
    sheet.row(2).set_cell_error(1, "#DIV/0!")
    sheet.write(3, 0, "0100")
    sheet.write(3, 1, True)
    content = io.BytesIO()
    book.save(content)
    table = read(content.getvalue(), "data.xls")
    assert (cells(table), table.column("id").date_texts) == (AWKWARD, {"2024-08-27"})


def ods(rows, manifest=""):
    spaces = " ".join(
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for prefix, name in (("o", "office"), ("t", "table"), ("x", "text"))
    )
    xml = (
        f'<o:document-content {spaces}><t:table t:name="Data">{rows}</t:table></o:document-content>'
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "content.xml": xml, "META-INF/manifest.xml": manifest})


def ods_row(*cells, repeats=1):
    inner = "".join(
        f"<t:table-cell {given}><x:p>{text}</x:p></t:table-cell>" for given, text in cells
    )
    return f'<t:table-row t:number-rows-repeated="{repeats}">{inner}</t:table-row>'


def test_ods_cells_read_as_they_are_shown(read, refused, cells):
    number = 'o:value-type="float" o:value="{}"'.format
    rows = (
        ods_row(("", "id"), ("", "Q1"))
        + ods_row((number(7), "00007"), (number(3), "3,00"))
        + ods_row(
            ('o:value-type="date" o:date-value="2024-08-27"', "27-Aug"), (number(0), "#DIV/0!")
        )
        + ods_row(("", "0100"), ('o:value-type="boolean" o:boolean-value="true"', "WAHR"))
        + ods_row(('t:number-columns-repeated="16384"', ""), repeats=1_048_000)
    )
    assert cells(read(ods(rows), "data.ods")) == AWKWARD
    endless = ods_row(('t:number-columns-repeated="16384"', "1"), repeats=1_048_000)
    assert refused(ods(endless), "data.ods").code == "too_large"
    assert refused(ods(rows, "<encryption-data/>"), "data.ods").code == "password_protected"


@pytest.mark.parametrize(
    "content",
    [
        workbook(Data=[["id", "Q1"], ["a", 1], ["b", "=B2+1"]]),
        calculated_workbook(["a", 1], ["b", ("=B2+1", "")]),
    ],
    ids=["no result", "placeholder 0"],
)
def test_a_formula_without_a_result_is_neither_blank_nor_zero(read, notes, content):
    table = read(content, "data.xlsx")
    assert table.column("Q1").cells() == ["1", UNCALCULATED]
    assert notes(table) == {"formula_uncalculated": 3}


def test_a_formula_that_came_to_zero_is_zero(read):
    content = calculated_workbook(["a", ("=1-1", "", 0)], ["b", ("=1+1", "", 2)])
    assert read(content, "data.xlsx").column("Q1").cells() == ["0", "2"]


@pytest.mark.parametrize(
    ("code", "number", "text"),
    [
        ("00000", 138.0, "00138"),
        ("000", 12345.0, "12345"),
        ("000", 2.5, "2.5"),
        ("00\\-000", 1002.0, "01-002"),
        ('"S"000;@', 7.0, "S007"),
        ("0%", 0.85, "85%"),
    ],
)
def test_formats_that_change_what_a_cell_says(code, number, text):
    assert formatter(code)(number) == text


def test_other_formats_leave_the_number_alone():
    assert {formatter(code) for code in ("General", "0", "0.00", "#,##0", "mm:ss", "@")} == {None}


def test_merged_ids_belong_to_each_of_their_rows_but_answers_do_not(read, cells):
    def merge(book):
        for block in ("A1:A2", "B1:C1", "A3:A4", "C3:C4"):
            book["Data"].merge_cells(block)

    rows = [["Code", "Mood"], [None, "Q1", "Q2"], ["a", 1, 2], [None, 3]]
    table = read(workbook(merge, Data=rows), "data.xlsx")
    assert cells(table) == {"Code": ["a", "a"], "Q1": ["1", "3"], "Q2": ["2", ""]}


def test_the_sheet_with_the_items_is_chosen(read):
    visit = [["id", "Q1", "Q2", "Q3"], ["a", 1, 2, 3]]
    table = read(workbook(Sites=[["id", "site"], ["a", 1]], Empty=[], Data=visit), "data.xlsx")
    assert (table.sheet, table.sheets) == ("Data", ("Sites", "Empty", "Data"))
    assert [(each.code, each.place.sheet) for each in table.problems] == [
        ("sheet_skipped", "Sites")
    ]

    both = workbook(First=visit, Second=[row[:3] for row in visit])
    with pytest.raises(SheetNeeded) as caught:
        read(both, "data.xlsx")
    assert (caught.value.codes, caught.value.sheets) == (("sheet_ambiguous",), ("First", "Second"))
    assert caught.value.problems[0].remedy.as_flags() == "--sheet NAME"
    assert read(both, "data.xlsx", sheet="second").sheet == "Second"
    with pytest.raises(Refusal, match='no sheet "Third"') as caught:
        read(both, "data.xlsx", sheet="Third")
    assert caught.value.codes == ("sheet_not_found",)


def test_a_hidden_copy_gives_way_with_a_warning(read):
    def hide(book):
        book["Old"].sheet_state = "hidden"

    visit = [["id", "Q1"], ["a", 1]]
    table = read(workbook(hide, New=visit, Old=visit), "data.xlsx")
    assert (table.sheet, table.problems[0].severity) == ("New", "warning")


def test_one_far_cell_is_refused_before_memory_is_set_aside(read, refused):
    def write(book):
        book["Data"]["XFD1048576"] = 1

    def colour(book):
        book["Data"]["XFD1048576"].number_format = "00000"

    rows = [["id", "Q1"], ["a", 1]]
    assert refused(workbook(write, Data=rows), "data.xlsx").code == "too_large"
    assert len(read(workbook(colour, Data=rows), "data.xlsx")) == 1


def test_a_workbook_that_unpacks_to_gigabytes_is_refused_unopened(refused):
    content = bytearray(awkward_xlsx())
    size = content.rindex(b"PK\x01\x02") + 24
    content[size : size + 4] = (3 * 2**30).to_bytes(4, "little")
    assert "unpacks to over 1 GB" in refused(bytes(content), "data.xlsx").message


@pytest.mark.parametrize(
    ("content", "name", "code"),
    [
        (awkward_xlsx()[:-300], "data.xlsx", "file_damaged"),
        (
            rewritten(awkward_xlsx(), lambda xml: xml[: xml.index(b'<row r="4"')]),
            "a.xlsx",
            "file_damaged",
        ),
        (
            b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"),
            "a.xlsx",
            "password_protected",
        ),
        (b"%PDF-1.7", "data.xlsx", "not_a_table"),
        (b"<html><table>", "data.xls", "not_a_table"),
        (zipped({"word/document.xml": ""}), "data.xlsx", "not_a_table"),
        (b"owner", "~$data.xlsx", "lock_file"),
        (b"id,Q1\n" + b"\n" * 5_000_001, "data.csv", "too_large"),
        (b"x," * 20_001, "data.csv", "too_large"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_unusable_file_has_its_own_message(refused, content, name, code):
    assert refused(content, name).code == code


def test_missing_and_locked_files(refused, tmp_path, samples, monkeypatch):
    assert refused(tmp_path / "absent.csv").code == "file_not_found"
    assert refused(tmp_path).code == "input_is_folder"

    def held_by_excel(path):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr("pathlib.Path.read_bytes", held_by_excel)
    assert refused(samples / "typed_by_hand.xlsx").code == "input_locked"


def test_a_misnamed_file_is_read_as_what_it_is(read, cells, notes):
    table = read(awkward_xlsx(), "data.csv")
    assert (cells(table), list(notes(table))) == (AWKWARD, ["misnamed"])
    assert list(notes(read("id,Q1\n1,1\n", "data.xls"))) == ["misnamed"]


def test_a_workbook_that_lists_a_sector_twice_is_read_with_a_warning(read, notes):
    book, stream = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data")
    for row, texts in enumerate([("id", "Q1"), ("a", "1")]):
        for column, text in enumerate(texts):
            sheet.write(row, column, text)
    book.save(stream)
    content = bytearray(stream.getvalue())
    # The list of sectors that hold the allocation table gains the workbook's first sector.
    struct.pack_into("<i", content, 44, 2)
    struct.pack_into("<i", content, 80, 0)
    assert list(notes(read(bytes(content), "data.xls"))) == ["workbook_irregular"]
