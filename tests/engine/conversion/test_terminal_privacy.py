"""Terminals get logged, so nothing that a command prints holds a cell's text."""

import csv

import numpy as np
import pandas as pd
import pyreadstat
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
    "missing text": (
        phq(cells={(2, 0): MARK, (3, 0): NUMBER, (4, 0): -99}),
        f"--from phq9 --missing {MARK} --missing {NUMBER} --missing=-99",
        "Read as no answer: -99, <text>.",
    ),
    "missing text among totals": (
        listed(phq9_total=[3, 12, MARK, 7, 20]),
        f"--from phq9 --column phq9_total --missing {MARK}",
        "Read as no answer: <text>.",
    ),
    "long negative number": (
        phq(cells={(2, 0): f"-{NUMBER}"}),
        "--from phq9",
        '--missing "<text in row 4, column phq1>"',
    ),
    "words as codes": (
        phq(cells={(9, 0): 2, (10, 0): 2, (11, 0): MARK}),
        f"--from phq9 --item-codes PHQ1=0,1,2,{MARK}",
        "PHQ1 coded <text>",
    ),
    "words as codes that do not fit": (
        phq(),
        f"--from phq9 --item-codes PHQ1=0,1,2,{MARK}",
        "is read as <text>",
    ),
    "too few words as codes": (phq(), f"--from phq9 --codes {MARK}a,{MARK}b", "gives 2 codes"),
    "one word as codes": (phq(), f"--from phq9 --codes {MARK}", "not a list"),
    "an answer set the wrong way round": (
        phq(),
        f"--from phq9 --answer 1={MARK}",
        "lacks an answer",
    ),
    "an answer set earlier": (
        phq((1, 2, 3, 4), cells={(2, 0): MARK}),
        f"--from phq9 --answer {MARK}=1",
        "--codes 1-4",
    ),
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


def write(path, lines):
    with path.open("w", newline="", encoding="utf-8") as opened:
        csv.writer(opened).writerows(lines)


@pytest.fixture
def printed(tmp_path, capsys, monkeypatch):
    """What a command prints, which must hold no cell."""
    monkeypatch.chdir(tmp_path)

    def run(command):
        main(command.split())
        text = "".join(capsys.readouterr())
        assert MARK.lower() not in text.lower() and NUMBER not in text, text
        return text

    return run


def test_the_saved_file_keeps_the_missing_text(tmp_path, printed):
    write(tmp_path / "in.csv", phq(cells={(2, 0): f"{MARK}gone"}))
    printed(f"convert in.csv --from phq9 --missing {MARK}gone -o out.xlsx")
    saved = "".join(s.to_csv() for s in pd.read_excel("out.xlsx", None, engine="openpyxl").values())
    assert f"Missing: {MARK}gone" in saved and f"Read as no answer: {MARK}gone" in saved


def dictionary(labels):
    choices = " | ".join(f"{code}, {label}" for code, label in labels.items())
    return [
        ["field_name", "form_name", "field_type", "field_label", "select_choices_or_calculations"],
        ["record_id", "mood", "text", "", ""],
        *([name, "mood", "radio", f"{MARK} wording", choices] for name in PHQ),
    ]


OTHER_LABELS = {code: MARK + letter for code, letter in enumerate("abcd")}
WITH_REFUSAL = {**dict(enumerate(WORDS)), 9: f"Refused ({MARK})"}


@pytest.mark.parametrize("given", ["in.csv --dictionary labels.csv", "in.sav"])
@pytest.mark.parametrize(
    ("labels", "instead"),
    [(OTHER_LABELS, "with other words"), (WITH_REFUSAL, "Read as no answer: 9.")],
)
def test_no_label_is_printed(tmp_path, printed, given, labels, instead):
    header, *rows = phq(cells={(2, 0): max(labels)})
    write(tmp_path / "in.csv", [header, *rows])
    write(tmp_path / "labels.csv", dictionary(labels))
    pyreadstat.write_sav(
        pd.DataFrame(rows, columns=header),
        tmp_path / "in.sav",
        column_labels=dict.fromkeys(PHQ, f"{MARK} wording"),
        variable_value_labels=dict.fromkeys(PHQ, labels),
    )
    assert instead in printed(f"convert {given} --from phq9 -o out.csv")
    printed(f"convert {given} --to adult -o out.csv")
    printed(f"inspect {given}")


def test_no_label_of_a_recipe_is_printed(tmp_path, printed):
    write(tmp_path / "in.csv", phq())
    write(tmp_path / "old.csv", dictionary(WITH_REFUSAL))
    write(tmp_path / "new.csv", dictionary({**WITH_REFUSAL, 8: MARK}))
    printed("convert in.csv --from phq9 --dictionary old.csv --save-recipe r.json -o out.csv")
    again = "convert in.csv --recipe r.json --dictionary new.csv -o out.csv"
    assert "labels have changed" in printed(again)


@pytest.mark.parametrize(
    "reading", ["--dictionary labels.csv", f"--codes {','.join(OTHER_LABELS.values())}"]
)
def test_an_item_check_prints_no_answer_words_of_the_file(tmp_path, printed, reading):
    random = np.random.default_rng(1)
    codes = np.digitize(random.normal(size=(200, 1)) + random.normal(size=(200, 4)), (-1, 0, 1))
    write(tmp_path / "in.csv", [PHQ[:4], *([OTHER_LABELS[c] for c in row] for row in codes)])
    write(tmp_path / "labels.csv", dictionary(OTHER_LABELS))
    text = printed(f"diagnose in.csv --items {','.join(PHQ[:4])} {reading} -o checks")
    assert "in the order in which they are listed" in text


def test_no_repeating_form_is_named(tmp_path, printed):
    lines = phq(
        id=range(12), redcap_repeat_instrument=["", MARK.lower()], redcap_repeat_instance=["", 1]
    )
    lines[0][0] = "record_id"
    lines[2::2] = [line[:3] + [""] * 9 for line in lines[2::2]]
    write(tmp_path / "in.csv", lines)
    write(tmp_path / "labels.csv", dictionary(dict(enumerate(WORDS))))
    command = "convert in.csv --from phq9 --dictionary labels.csv --layout redcap -o out.csv"
    assert "lacks part of the project" in printed(command)


RISING = [[12 + n, 45 + n, int(NUMBER) + n] for n in range(8)]


@pytest.mark.parametrize(
    ("lines", "reading"),
    [
        (RISING, "--header-row 1"),
        ([[int(NUMBER) + n, 40 + n + 0.5 * (n == 0)] for n in range(8)], "--header-row 1"),
        ([[NUMBER, 0, 1]], "--header-row 1"),
        ([[MARK + c, c + "ton", c + "er", *RISING[n][1:]] for n, c in enumerate("abcdefgh")], ""),
    ],
)
@pytest.mark.parametrize(
    "command",
    [
        "convert in.csv --from phq9 --column absent -o out.csv",
        "diagnose in.csv --items absent -o checks",
        "diagnose in.csv -o checks",
        "inspect in.csv --json",
    ],
)
def test_numbers_that_may_be_a_person_are_not_printed(tmp_path, printed, lines, reading, command):
    write(tmp_path / "in.csv", lines)
    text = printed(f"{command} {reading}")
    assert "column 1, column 2" in text or "absent" not in command or len(lines) == 1


@pytest.mark.parametrize("header", [["id", 6, 12], ["a", "b", 12]])
def test_a_header_that_can_be_told_from_data_keeps_its_names(tmp_path, printed, header):
    write(tmp_path / "in.csv", [header, *([1, n, n] for n in range(8))])
    text = printed("convert in.csv --header-row 1 --from phq9 --column absent -o out.csv")
    assert ", ".join(map(str, header)) in text


def test_no_new_field_names_a_repeating_form(tmp_path, printed):
    forms = [MARK.lower() + "a", MARK.lower() + "b"]
    lines = phq(id=range(12), redcap_repeat_instrument=forms, redcap_repeat_instance=[1])
    lines[0][0] = "record_id"
    write(tmp_path / "in.csv", lines)
    assert "needs sb_<form>_" in printed("convert in.csv --from phq9 --layout redcap -o out.csv")
