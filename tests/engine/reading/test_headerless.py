"""A person's row is never taken for the header, and no terminal gets a cell of it."""

import csv

import pandas as pd
import pyreadstat
import pytest
from openpyxl import Workbook

from desktop_app.cli import main
from engine.problems import Refusal
from engine.reading.options import ReadOptions
from engine.reading.sources import read_frame, read_pasted

NO_HEADER = "This file has no header"
ANSWERS = "\n".join(f"{name},{n % 4},{n % 3},{n % 2}" for n, name in enumerate("ABCDEFGH"))
SCORES = "Ann Lee,Boston,F,51.2,48\nBo Ek,Boston,M,44.0,46\nCy Orr,Boston,F,60.5,58\n"
WORDS = "Ann Lee,Never,Often\nBo Ek,Often,Never\nCy Orr,Never,Never\nDi Poe,Never,Often\n"


@pytest.mark.parametrize(
    "content",
    [
        ANSWERS,
        SCORES,
        WORDS,
        "Visit list\n\n" + WORDS,
        "Zq0,Zq,Not at all,Not at all\nZq1,Zq,Several days,Not at all\n",
        "S001,12\nS002,14\nS003,3\n",
        "S001,Patient,Never\nS002,Patient,Often\nS003,Patient,Never\n",
        "S001,NA,NA,NA\nS002,1,NA,2\nS003,0,1,2\n",
        "Ann Lee,ann@example.org,14-Mar-2020,12\nBo Ek,bo@example.org,02-Apr-2020,3\n",
        "S001,EDDEP04,3\nS001,EDDEP05,2\nS002,EDDEP04,1\nS002,EDDEP05,1\n",
        *(
            f"S001,Ann Lee{f',{mark}' * 9}\nS002,Bo Ek{',0' * 9}\nS003,Cy Orr{',1' * 9}\n"
            for mark in ("refused", "NA", ".", "Not at all")
        ),
        "S001,NA,refused,.\nS002,1,0,2\nS003,0,1,2\n",
        "Ann Lee,NA,NA,NA\nBo Ek,1,0,2\nCy Orr,0,1,2\n",
        "S001,2,1,1,2\nS002,1,1,2,2\nS003,2,2,1,1\n",
    ],
)
def test_a_first_row_of_data_is_refused(refused, content):
    problem = refused(content)
    assert (problem.code, problem.remedy.as_flags()) == ("no_header", "--header-row N")
    assert problem.message.startswith(NO_HEADER)


@pytest.mark.parametrize(
    ("header", "body"),
    [
        ("id,1,2,3", ANSWERS),
        ("Patient,1,2,3", ANSWERS),
        ("code,T0,T1,T2", ANSWERS),
        ("V1,V2,V3,V4", ANSWERS),
        ("code,Score,Score,Score", ANSWERS),
        ("code,2020-01-06,2020-07-06,2021-01-04", ANSWERS),
        ("name,site,sex,2019,2020", SCORES),
        ("name,site,sex,2020,2019", SCORES),
        ("name,site,sex,0,6", SCORES),
        ("name,site,sex,Year 0,Year 1", SCORES),
        ("Who are you?,I felt tired,I felt sad", WORDS),
        ("name,Often,How often?", WORDS),
        ("name,first,second", f"{WORDS}name,first,second\n{WORDS}"),
        ("who,tired,tired.1", f"{WORDS}who,tired,tired.1\n{WORDS}"),
        ("who,Asthma,Cancer,Stroke,phq9", "Al,Asthma,,Stroke,3\nBo,,Cancer,,9\nCy,Asthma,,,4\n"),
        ("who,Yes,No,Yes,No", "Al,Yes,,,No\nBo,,No,Yes,\nCy,Yes,,Yes,\n"),
        ("who,1. Feeling nervous,2. Constant worry", "Al,1. Several days,2. Most days\n"),
        ("who,Pain,Sleep,Worst", "Al,Never,Often,Pain\nBo,Often,Never,Sleep\n"),
        ("who,town,job,1.1,1.2", "Al,Ayr,Cook,1,2\nBo,Rye,Vet,0,1\nCy,Ely,Nun,2,2\n"),
        ("Name,Surname,1", "Al,Lee,2\nBo,Ek,1\nCy,Orr,0\n"),
    ],
)
def test_an_odd_header_is_still_one(read, header, body):
    assert read(f"{header}\n{body}").header_row == 1


@pytest.mark.parametrize(
    "names", [[0], [1], [0, 1, 2], [3, 7, 1], [1.1, 1.2], ["1", "2", "1", "2"]]
)
def test_a_frames_columns_may_be_numbered(names):
    frame = pd.DataFrame([[n % 4] * len(names) for n in range(8)], columns=names)
    assert len(read_frame(frame)) == 8


def test_columns_that_the_user_named_make_a_header():
    frame = pd.DataFrame([[n % 4] * 3 for n in range(8)], columns=["3", "7", "1"])
    assert len(read_frame(frame, recognises=lambda name: name in frame.columns)) == 8


def test_one_known_item_in_each_row_makes_no_header():
    content = "S001,EDDEP04,3\nS001,EDDEP05,2\nS002,EDDEP04,1\nS002,EDDEP05,1\n"
    with pytest.raises(Refusal, match=NO_HEADER):
        read_pasted(content, recognises=lambda name: name.upper().startswith("EDDEP"))


def test_the_user_may_insist(read, cases):
    path = cases / "people" / "no_header.csv"
    assert read(path, header_row=1).header_row == 1
    assert read_frame(pd.read_csv(path), ReadOptions(header_row=1)).columns[0].name == "S001"


def test_frames_and_pasted_cells_are_refused_too(cases):
    path = cases / "people" / "no_header.csv"
    with pytest.raises(Refusal, match=NO_HEADER):
        read_frame(pd.read_csv(path))
    with pytest.raises(Refusal, match=NO_HEADER):
        read_pasted(path.read_text())


def write_text(rows, path):
    path.write_text("\n".join(map(",".join, rows)))


def write_workbook(rows, path):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)


def write_web_table(rows, path):
    path.write_text(f"<table>{''.join('<tr><td>' + '<td>'.join(row) for row in rows)}</table>")


def write_spss(rows, path):
    first, *others = ([row[0], row[4], row[6]] for row in rows)
    pyreadstat.write_sav(pd.DataFrame(others, columns=first), path)


WRITERS = {"csv": write_text, "xlsx": write_workbook, "xls": write_web_table, "sav": write_spss}


@pytest.mark.parametrize("suffix", WRITERS)
def test_the_terminal_gets_no_cell_of_it(cases, tmp_path, capsys, suffix):
    rows = list(csv.reader((cases / "people" / "no_header.csv").read_text().splitlines()))
    path = tmp_path / f"data.{suffix}"
    WRITERS[suffix](rows, path)
    assert main(["convert", str(path), "-o", str(tmp_path / "out.csv")]) == 2
    assert main(["inspect", str(path)]) == 2
    shown = "".join(capsys.readouterr())
    assert shown.count(NO_HEADER) == 2
    assert not [cell for cell in rows[0] if cell in shown]


def test_no_other_note_on_reading_or_recognising_quotes_a_cell(tmp_path, capsys):
    items = ",".join(f"phq9_{number}" for number in range(1, 10))
    lines = [
        "Zzq's list of parents' answers",
        "Zzq0,Zzq,parent,1,1,1,1,1,1,1,1,1,50",
        "",
        f"id,site,respondent,{items},promis_fatigue_tscore",
        "1234567890123450000,Zzq,parent,1,1,1,1,1,1,1,1,Zzq,50",
        "1.23E+11,Zzq,self,0,1,2,3,0,1,2,3,0,61",
        "Zzq3,Zzq,self,0,1,2,3,0,1,2,3,0,44,Zzq",
        "Zzq4,Zzq,self,0,1",
        "Zzq5,Zzq,self,3,1,2,3,0,1,2,3,0,47",
        *(f"Zzq{n},Zzq,self,3,1,2,3,0,1,2,3,0,{n}" for n in range(40, 60)),
        "Total,Zzq,,4,4,4,4,4,4,4,4,4,",
        "Note: Zzq withdrew",
    ]
    (tmp_path / "data.csv").write_text("\n".join(lines) + "\n")
    assert main(["inspect", str(tmp_path / "data.csv")]) == 0
    shown, notes = capsys.readouterr()
    assert (len(notes.splitlines()), "PHQ-9" in shown) == (7, True)
    assert "zzq" not in (shown + notes).lower()
    assert "12345" not in shown + notes
