"""Terminals get logged, so nothing that `convert` or `inspect` prints holds a cell's text."""

import csv

import pytest

from desktop_app.cli import main

MARK, NUMBER = "Zqx", "4817263"
PHQ = [f"phq{n}" for n in range(1, 10)]
WORDS = ["Not at all", "Several days", "More than half the days", "Nearly every day"]
FATIGUE = "--from promis_fatigue --column TScore"
FORMS = [f"PROMIS Bank v1.0 - Fatigue {MARK}", f"PROMIS Ped Bank v2.0 - Fatigue {MARK}"]


def phq(words=(0, 1, 2, 3), cells=None, **columns):
    """Twelve people's answers. `cells` puts texts at (row, item), and `columns` repeat theirs."""
    columns = {"id": [f"{MARK}{row}" for row in range(12)], **columns}
    lines = [[*columns, *PHQ]]
    for row in range(12):
        answers = [words[min((row + item % 2) // 3, 3)] for item in range(9)]
        answers = [(cells or {}).get((row, item), each) for item, each in enumerate(answers)]
        lines.append([*(each[row % len(each)] for each in columns.values()), *answers])
    return lines


def listed(**columns):
    rows = zip(*columns.values(), strict=True)
    return [["id", *columns], *([f"{MARK}{n}", *row] for n, row in enumerate(rows))]


def long(words):
    """A row for each answer, with its words beside its code."""
    lines = [["USUBJID", "VISIT", "QSTESTCD", "QSORRES", "QSSTRESN"]]
    for person in range(4):
        lines += [[f"{MARK}{person}", 1, f"PHQ010{n}", words[person], person] for n in range(1, 10)]
    return lines


# The file, options that name its form, and what the terminal then says instead.
CASES = {
    "one stray": (phq(cells={(2, 0): MARK}), "--from phq9", 'Row 4, column "phq1"'),
    "words near an answer": (
        phq([WORDS[0], f"Several days {MARK}", *WORDS[2:]]),
        "--from phq9",
        '--answer "<text in row 5, column phq1>=Several days"',
    ),
    "no word known": (phq([MARK + each for each in "abcd"]), "--from phq9", "No cell of the item"),
    "remark on a refusal": (
        phq(cells={(2, 0): f"Refused ({MARK})"}),
        "--from phq9",
        "Read as no answer",
    ),
    "remark on a missing code": (
        phq(cells={(2, 0): f"Not applicable ({MARK})"}),
        "--from phq9",
        '--missing "<text in row 4, column phq1>"',
    ),
    "large number": (
        phq(cells={(row, row): NUMBER for row in range(3)}),
        "--from phq9",
        "Many cells hold other numbers",
    ),
    "labels from cells": (long([MARK + each for each in "abcd"]), "--from phq9", "other words"),
    "blank and repeated IDs": (phq(id=[MARK, MARK, ""]), "--from phq9", "the same ID and visit"),
    "ages, visits and sites": (
        phq(age=[MARK, 40, NUMBER], visit=[MARK], site=[MARK], visit_date=[MARK, "2024-01-31"]),
        "--from phq9 --to adult --age-column age --layout study",
        "Wrote",
    ),
    "own total": (phq(phq9_total=[MARK, NUMBER, 9]), "--from phq9", "Wrote"),
    "totals": (
        listed(phq9_total=[3, 12, MARK, NUMBER, 7, 20]),
        "--from phq9 --column phq9_total",
        "not a possible value",
    ),
    "no total": (
        listed(phq9_total=[MARK, NUMBER]),
        "--from phq9 --column phq9_total",
        "not totals",
    ),
    "scores and SEs": (
        listed(TScore=[50.5, MARK, 61.2, NUMBER], SE=[MARK, 3, 3, 3]),
        f"{FATIGUE} --se-column SE",
        "not a possible value",
    ),
    "rows of other forms": (
        listed(Inst=FORMS, RawScore=[20, 21], TScore=[50.5, 61.2]),
        "--from adult_fatigue_8a --column RawScore",
        "--only Inst=VALUE",
    ),
    "rows of unknown forms": (
        listed(Inst=[f"{MARK} a", f"{MARK} b"], TScore=[50.5, 61.2]),
        FATIGUE,
        '--only "Inst=<text in row 2, column Inst>"',
    ),
    "each row's own form": (listed(Inst=FORMS, TScore=[50.5, 61.2]), FATIGUE, "Wrote"),
    "no row chosen": (phq(site=["a"]), f"--from phq9 --only site={MARK}", "No row holds"),
}


@pytest.mark.parametrize("case", CASES)
def test_no_cell_is_printed(tmp_path, capsys, monkeypatch, case):
    lines, options, instead = CASES[case]
    monkeypatch.chdir(tmp_path)
    with (tmp_path / "in.csv").open("w", newline="") as opened:
        csv.writer(opened).writerows(lines)

    def printed(command):
        main(command.split())
        return "".join(capsys.readouterr())

    named = printed(f"convert in.csv {options} -o out.csv")
    others = ("convert in.csv --to adult -o out.csv", "inspect in.csv", "inspect in.csv --json")
    for text in (named, *map(printed, others)):
        # `:g` shortens a long number to 4.81726e+06.
        assert MARK.lower() not in text.lower() and NUMBER[1:5] not in text, text
    assert instead in named


NO_HEADER = phq(WORDS, name=[f'{MARK}é "{n}"' for n in "abcdefghijkl"], born=[NUMBER])[1:]
SWAPPED = [["who", "question", "reply"]]
SWAPPED += [[f"{MARK}{n}", item, reply] for n in range(4) for item in PHQ for reply in (1, 2)]
ITEMS = ",".join(f"column {n}" for n in range(4, 13))


@pytest.mark.parametrize(
    ("lines", "reading", "options", "instead"),
    [
        (NO_HEADER, ["--header-row", "1"], [], '--items "column 4,column 5,'),
        (NO_HEADER, ["--header-row", "1"], ["--items", ITEMS], "Wrote"),
        (NO_HEADER, ["--header-row", "1"], ["--column", "absent"], "column 1, column 2"),
        (NO_HEADER, ["--header-row", "1", "--long", "a,b,c"], [], "column 1, column 2"),
        (SWAPPED, ["--long", "question,who,reply"], [], "item in row 2, item in row 20"),
        (SWAPPED, ["--long", "who,question,reply"], [], "phq1, phq2"),
        (listed(name=[MARK + "a", MARK + "b"], n=[1, 2]), ["--long", "id,name,n"], [], "in row 3"),
    ],
)
def test_no_cell_is_printed_as_a_name(tmp_path, capsys, lines, reading, options, instead):
    path = tmp_path / "in.csv"
    with path.open("w", newline="", encoding="utf-8") as opened:
        csv.writer(opened).writerows(lines)
    output = str(tmp_path / "out.csv")
    main(["convert", str(path), *reading, "--from", "phq9", *options, "-o", output])
    main(["inspect", str(path), *reading])
    main(["inspect", str(path), *reading, "--json"])
    text = "".join(capsys.readouterr())
    assert MARK.lower() not in text.lower() and NUMBER not in text, text
    assert instead in text
