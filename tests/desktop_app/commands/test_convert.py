import csv
import json
import subprocess
import sys

import openpyxl
import pytest

from desktop_app.cli import main

COLUMNS = (
    "raw_score,items_answered,source_score,source_se,score,se,ci_low,ci_high,method,status,note"
)
SAMPLES = {
    "clean.csv": [],
    "semicolon_title_cp1252.csv": [],
    "shuffled_columns_utf16.txt": [],
    "zero_based.csv": ["--codes", "0-4"],
    "missing_999.csv": ["--missing", "999"],
    "answer_words.csv": [],
    "redcap_raw.csv": [],
    "redcap_position_codes.csv": ["--dictionary", "redcap_position_codes_dictionary.csv"],
    "redcap_labels.csv": ["--dictionary", "redcap_labels_dictionary.csv"],
    "qualtrics.csv": [],
    "scoring_service_input.csv": [],
    "nda_submission.csv": [],
    "toolbox_long.csv": [],
    "typed_by_hand.xlsx": [],
}
DEPRESSION = ["--from", "adult_depression_8a"]


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def run(*words):
    return main([str(word) for word in words])


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.csv"


@pytest.fixture
def data(tmp_path):
    def write(text):
        (tmp_path / "in.csv").write_text(text, encoding="utf-8")
        return tmp_path / "in.csv"

    return write


@pytest.mark.parametrize("name", SAMPLES)
def test_every_sample_gives_the_expected_scores(samples, out, monkeypatch, name):
    monkeypatch.chdir(samples)
    before = (samples / name).read_bytes()
    assert run("convert", name, *DEPRESSION, *SAMPLES[name], "-o", out) == 0
    ours = [(next(iter(row.values())), row["score"], row["se"]) for row in rows(out)]
    assert ours == [tuple(row.values()) for row in rows(samples / "expected.csv")]
    assert (samples / name).read_bytes() == before


def test_every_sample_is_tried(samples):
    names = {path.name for path in samples.iterdir() if "dictionary" not in path.name}
    assert names == {*SAMPLES, "expected.csv"}


def test_a_variant_serves_every_link_of_a_whole_file(cases, out):
    words = ("convert", cases / "study" / "transition.csv", "--to", "adult", "-o", out)
    scores = []
    for variant in ((), ("--variant", "shcn")):
        assert run(*words, *variant) == 0
        scores.append(
            [rows(out)[0][name] for name in ("promis_fatigue", "promis_pain_interference")]
        )
    assert all(default != other for default, other in zip(*scores, strict=True))


def test_columns_are_the_contract_and_the_plan_is_printed(samples, out, capsys):
    assert run("convert", samples / "qualtrics.csv", *DEPRESSION, "-o", out) == 0
    assert ",".join(rows(out)[0]) == f"ResponseId,{COLUMNS}"
    printed = capsys.readouterr().out
    for line in ("Columns used: EDDEP04,", "Columns ignored: IPAddress", "Items not found: none"):
        assert line in printed


def test_a_redcap_export_without_its_dictionary_says_how_it_was_read(samples, out, capsys):
    assert run("convert", samples / "redcap_position_codes.csv", *DEPRESSION, "-o", out) == 0
    assert '1 is "Never" and 5 is "Always"' in capsys.readouterr().err


def test_a_workbook_has_the_results_first(samples, tmp_path):
    assert run("convert", samples / "clean.csv", *DEPRESSION, "-o", tmp_path / "out.xlsx") == 0
    header, first, *_ = openpyxl.load_workbook(tmp_path / "out.xlsx").worksheets[0].values
    assert (",".join(header), first[0]) == (f"id,{COLUMNS}", "00138")
    assert first[5] == pytest.approx(38.19, abs=0.005)


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        (["zero_based.csv", *DEPRESSION], "--codes 0-4"),
        (["clean.csv", "--from", "adult_depresion_8a"], "Did you mean adult_depression_8a"),
        (["clean.csv", "--from", "ped_mobility_8a_v1"], "--from promis_ped_mobility"),
        (["clean.csv", "--from", "adult_fatigue_8a"], "no column was found for HI7"),
        (["clean.csv", *DEPRESSION, "--to", "promis_fatigue"], "no link"),
        (["clean.csv", *DEPRESSION, "--id", "nobody"], 'no column "nobody"'),
        (["clean.csv", *DEPRESSION, "--column", "id", "--items", "a,b"], "not both"),
        (["clean.csv", *DEPRESSION, "--recipe", "r.json"], "recipe holds its own"),
        (["clean.csv", "--recipe", "absent.json"], "absent.json"),
        (["clean.csv", "--to", "promis_fatigue"], "has no link to"),
        (["clean.csv", "--column", "id"], "--from"),
        (["clean.csv", "--variant", "schn"], 'variant "schn"'),
        (["clean.csv", "--by", "id"], '"by" goes with'),
        (["absent.csv", *DEPRESSION], "absent.csv"),
    ],
)
def test_a_refusal_exits_2_and_writes_nothing(samples, out, monkeypatch, capsys, words, reason):
    monkeypatch.chdir(samples)
    assert run("convert", *words, "-o", out) == 2
    assert reason in capsys.readouterr().err
    assert list(out.parent.iterdir()) == []


def test_the_input_is_never_the_output(samples, data):
    path = data((samples / "clean.csv").read_text())
    before = path.read_bytes()
    assert run("convert", path, *DEPRESSION, "-o", path) == 2
    assert (
        run("convert", path, *DEPRESSION, "-o", path.with_name("o.csv"), "--save-recipe", path) == 2
    )
    assert path.read_bytes() == before


def test_the_terminal_never_shows_a_stray_cell(data, out, capsys):
    path = data("id,EDDEP04,EDDEP06,EDDEP29,EDDEP41\nA17,1,2,3,5\nB23,1,private remark,3,4\n")
    assert run("convert", path, "--from", "adult_depression_4a", "-o", out) == 0
    printed = "".join(capsys.readouterr())
    assert 'Row 3, column "EDDEP06"' in printed
    assert "private" not in printed
    assert "B23" not in printed


def test_t_scores_are_converted_with_the_chosen_columns_carried(data, out):
    path = data("name,pin,site,T,err\nx,007,A,55,3\n")
    link = ["--from", "promis_ped_mobility", "--to", "promis_physical_function"]
    columns = ["--column", "t", "--se-column", "err", "--id", "pin", "--id", "site"]
    assert run("convert", path, *link, *columns, "-o", out) == 0
    (row,) = rows(out)
    assert list(row.values())[:8] == ["007", "A", "", "", "55.00", "3.00", "56.94", "4.94"]
    assert "Tulsky 2019" in row["note"]


def test_a_recipe_is_saved_and_applied_to_a_file_or_a_folder(samples, tmp_path, out):
    recipe, folder, results = tmp_path / "r.json", tmp_path / "in", tmp_path / "results"
    words = [*DEPRESSION, "--codes", "0-4", "--save-recipe", recipe]
    assert run("convert", samples / "zero_based.csv", *words, "-o", out) == 0
    again = tmp_path / "again.csv"
    assert run("convert", samples / "zero_based.csv", "--recipe", recipe, "-o", again) == 0
    assert again.read_bytes() == out.read_bytes()
    folder.mkdir()
    for name in ("zero_based.csv", "clean.csv"):
        (folder / name).write_bytes((samples / name).read_bytes())
    assert run("convert", folder, "--recipe", recipe, "-o", results) == 2
    assert [path.name.startswith("zero_based") for path in results.iterdir()] == [True]


def test_people_are_followed_through_a_version_1_recipe(out, tmp_path):
    (tmp_path / "in.csv").write_text("id,age,child,adult\na,17,50,\na,18,,52\n")
    measures = [
        {"source": "promis_ped_fatigue", "column": "child"},
        {"source": "promis_fatigue", "column": "adult"},
    ]
    stamp = {"format": "scorebridge-recipe", "format_version": 1}
    recipe = stamp | {"measures": measures, "follow": {"metric": "promis_fatigue"}}
    (tmp_path / "r.json").write_text(json.dumps(recipe))
    assert run("convert", tmp_path / "in.csv", "--recipe", tmp_path / "r.json", "-o", out) == 0
    assert [row["basis"] for row in rows(out)] == ["converted", "measured"]


def test_a_whole_study_names_what_it_left_out_and_prints_no_error(cases, out, capsys):
    assert run("convert", cases / "study" / "transition.csv", "--to", "adult", "-o", out) == 0
    expected = rows(cases / "study" / "transition_expected.csv")
    for name in ("promis_fatigue", "promis_pain_interference"):
        scores = [float(row[name]) for row in rows(out)]
        assert scores == pytest.approx([float(row[name]) for row in expected], abs=0.0051)
    said = capsys.readouterr().err
    assert "Left out: PROMIS Pediatric Mobility 8a" in said
    assert "Left out: PROMIS Adult Physical Function 10a" in said
    assert "Error:" not in said


def test_what_is_only_offered_is_scored_once_accepted(cases, out, capsys):
    words = ("convert", cases / "study" / "kept_by_hand.xlsx", "--to", "adult", "-o", out)
    assert run(*words) == 2
    assert "(Use: --accept promis_ped_mobility)" in capsys.readouterr().err
    assert run(*words, "--accept", "promis_ped_mobility") == 0
    assert [row["visit"] for row in rows(out)[:3]] == ["Baseline", "6 months", "12 months"]
    assert "promis_fatigue" not in rows(out)[0]
    assert "Is this PROMIS pediatric Fatigue" in capsys.readouterr().err


def test_table_has_the_contracts_columns(out):
    assert run("table", "--from", "adult_depression_8b", "-o", out) == 0
    header = "raw_score,source_score,source_se,score,se,ci_low,ci_high,note"
    assert ",".join(rows(out)[2]) == header
    assert ",".join(rows(out)[2].values()).startswith("10,46.20,2.80,46.20,2.80,40.71,51.69,")
    assert run("table", "--from", "promis_ped_mobility", "-o", out) == 0
    assert ",".join(rows(out)[0]) == header.removeprefix("raw_score,")
    assert {row["source_score"]: row["score"] for row in rows(out)}["55.00"] == "56.94"
    assert run("table", "--from", "cesd", "-o", out) == 2


def test_list_gives_each_direction_and_what_cannot_be_scored(capsys):
    assert run("list", "--json") == 0
    listed = {
        e["id"]: e for entries in json.loads(capsys.readouterr().out).values() for e in entries
    }
    assert [each["to"] for each in listed["promis_physical_function"]["directions"]] == [
        "promis_ped_mobility",
        "promis_ped_upper_extremity",
    ]
    assert listed["hays_mobility"]["available"] is False
    assert run("list") == 0
    assert "--to promis_ped_fatigue (--variant average |" in capsys.readouterr().out


def test_the_command_line_never_loads_qt(samples, tmp_path):
    words = ["convert", str(samples / "clean.csv"), *DEPRESSION, "-o", str(tmp_path / "o.xlsx")]
    script = (
        "import sys; sys.modules['PySide6'] = None\n"
        f"from desktop_app.cli import main; sys.exit(main({words!r}))"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
    assert (tmp_path / "o.xlsx").exists()


def test_a_visit_that_is_named_less_plainly_is_not_dropped_in_silence(out, tmp_path, capsys):
    first = "eddep04_bl,eddep06_bl,eddep29_bl,eddep41_bl"
    second = first.replace("_bl", "_fu").replace("41_", "41x_")
    (tmp_path / "in.csv").write_text(f"id,{first},{second}\na,1,2,3,5,1,2,3,5\n")
    assert run("convert", tmp_path / "in.csv", "--from", "adult_depression_4a", "-o", out) == 0
    assert 'Column "eddep04_fu": Left out' in capsys.readouterr().err
