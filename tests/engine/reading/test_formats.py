import datetime
import errno
import io
import struct
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pyreadstat
import pytest

from engine.reading.formats import sas7bdat
from engine.reading.options import ReadOptions

# Invented people, written by ReadStat and by pyxlsbwriter.
FILES = Path(__file__).parents[2] / "data" / "reading"
DEPRESSION = ["1234", "2222", "5433"]
PHQ = ["000000000", "021111112", "231232213", "233333332"]


@pytest.mark.parametrize(
    ("name", "answers", "codes"),
    [
        ("gridview.xls", DEPRESSION, []),
        ("vba_module_sheet.xlsm", DEPRESSION, []),
        ("with_embedded_word.xls", DEPRESSION, []),
        ("spss_one_latin1_letter.sav", DEPRESSION, ["encoding_assumed"]),
        ("spss_one_impossible_date.sav", PHQ, []),
        ("spss_portable.por", PHQ, []),
        ("xlsx_from_reporting_tool.xlsx", PHQ, []),
    ],
)
def test_files_that_are_odd_but_whole(read, notes, cases, name, answers, codes):
    table = read(cases / "formats" / name)
    items = [c.cells() for c in table.columns if c.name.lower().startswith(("eddep", "phq"))]
    assert ["".join(row) for row in zip(*items, strict=True)] == answers
    assert (table.key_columns[0].lower(), list(notes(table))) == ("id", codes)


def test_sas_transport_and_the_zero_that_pandas_makes_of_it(read, cells, cases):
    sas = cells(read(cases / "formats/nhanes_dpq.xpt"))
    assert sas["DPQ010"] == list("01021932")
    through_pandas = cells(read(cases / "recognition/nhanes_pandas_zeros.csv"))
    assert {
        name: [c.removesuffix(".0") for c in each] for name, each in through_pandas.items()
    } == sas
    rounded = read("id;Q1\na;5.39761e-79\nb;5,40E-79\nc;5.1e-79\n")
    assert cells(rounded)["Q1"] == ["0", "0", "5.1e-79"]


def test_sas_data_set(read, cells):
    table = read(FILES / "visits.sas7bdat")
    assert cells(table) == {
        "id": ["0007", "0008", "0009"],
        "Q1": ["0", ".A", "3"],
        "seen": ["2024-08-27", "9000000000", ""],
        "site": ["Köln", "Oslo", ""],
    }
    assert (table.column("Q1").label, table.column("Q1").missing_codes) == (
        "First question",
        {".A"},
    )


def test_a_second_reader_takes_a_sas_data_set_that_the_first_refuses(monkeypatch):
    def refuse(*arguments, **options):
        raise pyreadstat.ReadstatError("unsupported")

    monkeypatch.setattr(pyreadstat, "read_sas7bdat", refuse)
    book = sas7bdat.read((FILES / "visits.sas7bdat").read_bytes(), ReadOptions())
    assert book.sheets[0].row(1)[1:] == ["0", "2024-08-27", "Köln"]
    assert (len(book.sheets[0]), book.labels[1]) == (4, "First question")


@pytest.mark.parametrize(
    "write", [pyreadstat.write_sav, pyreadstat.write_dta, pyreadstat.write_xport]
)
def test_labels_and_dates_of_statistical_files(read, cells, tmp_path, write):
    moment = datetime.datetime(2024, 8, 27, 9, 30)
    frame = pd.DataFrame(
        {"id": ["a"], "day": [moment.date()], "at": [moment], "t": [moment.time()]}
    )
    write(frame, tmp_path / "data", column_labels={"day": "Day seen"})
    table = read(tmp_path / "data")
    assert [each[0] for each in cells(table).values()] == [
        "a",
        "2024-08-27",
        "2024-08-27 09:30:00",
        "09:30:00",
    ]
    assert [column.label for column in table.columns] == ["", "Day seen", "", ""]


def test_the_chosen_encoding_is_used_for_spss(read, refused, cases):
    path = cases / "formats/spss_one_latin1_letter.sav"
    assert read(path, encoding="cp1251").column("comment").cell(1) == "cafй au lait"
    assert refused(path, encoding="utf-8").code == "encoding_wrong"


@pytest.mark.parametrize(
    ("name", "cut"),
    [
        ("nhanes_dpq.xpt", 80),
        ("spss_portable.por", 60),
        ("gridview.xls", 30),
        ("with_embedded_word.xls", 6000),
    ],
)
def test_a_file_cut_short_is_still_damaged(refused, cases, name, cut):
    assert refused((cases / "formats" / name).read_bytes()[:-cut], name).code == "file_damaged"


def test_a_transport_file_with_two_data_sets_is_refused(refused, cases):
    content = (cases / "formats/nhanes_dpq.xpt").read_bytes()
    assert refused(content + content[240:], "two.xpt").code == "several_data_sets"


def test_a_reader_that_cannot_start_is_not_blamed_on_the_file(
    refused, cases, tmp_path, monkeypatch
):
    path = cases / "formats/spss_portable.por"
    monkeypatch.setattr(sys, "executable", str(tmp_path / "absent"))
    assert refused(path).code == "reader_not_started"
    ended = subprocess.CompletedProcess([], 1, b"", b"DLL load failed")
    monkeypatch.setattr(subprocess, "run", lambda *arguments, **options: ended)
    assert refused(path).code == "reader_not_started"


def test_xlsb(read, cells):
    table = read(FILES / "visits.xlsb")
    assert (table.sheet, table.sheets) == ("Data", ("Data", "Old"))
    assert cells(table) == {
        "id": ["007", "Zoë", "P3"],
        "Q1": ["3", "2.5", "TRUE"],
        "seen": ["2024-08-27", "", ""],
    }


def test_an_error_in_xlsb_is_not_a_blank(read, cells):
    content = io.BytesIO()
    with zipfile.ZipFile(FILES / "visits.xlsb") as old, zipfile.ZipFile(content, "w") as new:
        for name in old.namelist():
            cell = struct.pack("<II", 1, 0)
            new.writestr(
                name, old.read(name).replace(b"\4\t" + cell + b"\1", b"\3\t" + cell + b"\7")
            )
    assert cells(read(content.getvalue(), "a.xlsb"))["Q1"] == ["3", "2.5", "#DIV/0!"]


def test_a_workbook_date_out_of_range_stays_a_number(read, cells, tmp_path):
    book = openpyxl.Workbook()
    for row in (["id", "seen"], ["a", 45531], ["b", 20240827], ["c", 1e12]):
        book.active.append(row)
        book.active.cell(book.active.max_row, 2).number_format = "yyyy-mm-dd"
    book.save(tmp_path / "a.xlsx")
    assert cells(read(tmp_path / "a.xlsx"))["seen"] == ["2024-08-27", "20240827", "1000000000000"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_web_table_with_spans_and_loose_markup(read, cells, encoding):
    page = """<html><body><TABLE><tr><th rowspan=2>id<th colspan="2">Week 6
        <tr><th>Q1<th>Q2<tr><td>Zoë &amp; 1<td>&nbsp;<td><b>2</b>
        <tr><td>007<td>1<br>2<td>3</TABLE>"""
    table = read(page.encode(encoding), "report.xls")
    assert cells(table) == {"id": ["Zoë & 1", "007"], "Q1": ["", "1 2"], "Q2": ["2", "3"]}
    assert [column.group for column in table.columns] == ["", "Week 6", "Week 6"]


def test_ids_past_excels_digits(read, cases, notes):
    table = read(cases / "formats/long_ids.xlsx")
    assert table.column("id").cells() == [
        "123456789012345000",
        "202401150001234000",
        "9876543210987650",
    ]
    assert [(w.code, w.rows.tolist()) for w in table.row_warnings] == [("id_shortened", [0, 1, 2])]
    assert notes(table) == {"id_shortened": 2}
    assert not read("id,Q1\n1234567890123450,1\n1234567890123451,2\n").row_warnings


def test_a_failing_drive_and_a_full_memory_are_not_blamed_on_the_file(refused, monkeypatch):
    def fail(error):
        def failing(*arguments):
            raise error

        return failing

    monkeypatch.setattr(zipfile, "ZipFile", fail(MemoryError()))
    assert refused(b"PK\x03\x04", "data.xlsx").code == "out_of_memory"
    monkeypatch.setattr(Path, "read_bytes", fail(OSError(errno.EIO, "Input/output error")))
    assert refused("id,Q1\n1,2\n").code == "input_unreadable"
