import json
from contextlib import closing

import numpy as np
import openpyxl
import pandas as pd
import pypdfium2
import pytest
from numpy.testing import assert_allclose

from desktop_app.cli import main
from engine.importing.parameter_files import read_parameters
from engine.reports.link.files import FILE_NAMES, PACK_NAME
from engine.writers.text import number_text
from tests.engine.linking.simulated import NEW, OLD, answer_frame

NAME = "=SUM(1) <b>$x^$"


def pages_of(folder):
    with closing(pypdfium2.PdfDocument(folder / "report.pdf")) as document:
        return [" ".join(page.get_textpage().get_text_range().split()) for page in document]


@pytest.fixture
def link(tmp_path):
    """Runs the command on three files in PROsetta's layout."""
    answer_frame(250).to_csv(tmp_path / "answers.csv", index=False)
    scales = [(1 + (item in OLD), item.id, "GR", item.category_count) for item in NEW + OLD]
    pd.DataFrame(scales, columns=["scale_id", "item_id", "item_model", "ncat"]).to_csv(
        tmp_path / "map.csv", index=False
    )
    anchors = [(item.id, "GR", item.slope, *item.thresholds) for item in OLD]
    pd.DataFrame(
        anchors, columns=["item_id", "item_model", "a", "cb1", "cb2", "cb3", "cb4"]
    ).to_csv(tmp_path / "anchors.csv", index=False)
    files = [
        tmp_path / "answers.csv",
        "--item-map",
        tmp_path / "map.csv",
        "--anchors",
        tmp_path / "anchors.csv",
    ]
    return lambda *words: main(["link", *map(str, files), "-o", str(tmp_path / "out"), *words])


def test_the_written_files_agree_and_the_pack_converts(link, tmp_path):
    options = ["--group", "site", "--to", "promis_fatigue", "--name", "Trial", "--folds", "2"]
    assert link("--method", "haebara", "--scale-name", f"1={NAME}", *options) == 0
    out = tmp_path / "out"
    assert sorted(path.name for path in out.iterdir()) == sorted(FILE_NAMES)
    table, summary = (
        pd.read_csv(out / "table.csv"),
        json.loads((out / "summary.json").read_text("utf-8")),
    )
    assert list(table) == ["raw", "t", "se", "total_se"]
    assert table.raw.tolist() == list(range(16))
    assert list(pd.read_csv(out / "items.csv")) == ["item_id", "model", "a", "b1", "b2", "b3", "b4"]
    items = read_parameters(out / "items.csv").items
    assert_allclose([i.slope for i in items[5:]], [i.slope for i in OLD], atol=1e-6)
    assert summary["invariance"]["remsd"] < 0.08
    assert len({found["A"] for found in summary["constants"].values()}) == 4

    book = openpyxl.load_workbook(out / "link.xlsx")
    shown = {row[0]: row[1:3] for row in book["Calibration"].values}
    assert shown["Haebara"] == pytest.approx(
        tuple(summary["constants"]["haebara"].values()), abs=1e-4
    )
    (chosen,) = (each for each in summary["comparison"] if each["chosen"])
    assert chosen["method"] == "haebara"
    crosswalk = [row[1] for row in book["Crosswalk"].values if isinstance(row[0], int)][:16]
    assert_allclose(crosswalk, table.t, atol=0.006)
    assert book["Summary"]["A1"].value.startswith(NAME)
    assert not [c for sheet in book for row in sheet.rows for c in row if c.data_type == "f"]
    assert len(book["Figures"]._images) == 4
    assert (out / "report.pdf").read_bytes().count(b"/Subtype /Image") >= 4

    pages = pages_of(out)
    assert len(pages) <= 10 and "Cautions" in pages[0]

    assert main(["library", "add", str(out / PACK_NAME)]) == 0
    source, converted = summary["source"]["instrument"], tmp_path / "crosswalk.csv"
    assert main(["table", "--from", source, "--to", "promis_fatigue", "-o", str(converted)]) == 0
    assert_allclose(pd.read_csv(converted, encoding="utf-8-sig").score, table.t)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--reverse", "NEW2"], "NEW2 runs against"),
        (["--codes", "1=0-4"], "--merge NEW1=3+4"),
        (["--bank", "nowhere"], "adult_depression"),
        (["--theta-min", "5"], "grid"),
        (["--postsmooth", "0.3"], "equipercentile only"),
        (["--group", "clinic"], "clinic"),
    ],
)
def test_a_refusal_exits_2_and_writes_nothing(link, tmp_path, capsys, words, message):
    assert link("--method", "fixed", *words) == 2
    assert message in capsys.readouterr().err
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "anchors.csv",
        "answers.csv",
        "map.csv",
    ]


def test_score_columns_with_two_groupings_give_a_report_that_leads_with_the_answer(tmp_path):
    frame = answer_frame(300)
    total = frame[[item.id for item in NEW]].sum(axis=1)
    sex = np.where(frame.index % 3, "f", "m")
    frame = frame[["site"]].assign(sex=sex, phq=total, t=(50 + 10 * frame.theta + 6 * (sex == "m")))
    frame.to_csv(tmp_path / "scores.csv", index=False)
    words = ["--source-column", "phq", "--from", "phq9", "--target-column", "t"]
    words += ["--to", "promis_depression", "--method", "equipercentile", "--bootstrap", "50"]
    words += ["--group", "site", "--group", "sex", "-o", str(tmp_path / "out")]
    assert main(["link", str(tmp_path / "scores.csv"), *words]) == 0
    summary = json.loads((tmp_path / "out" / "summary.json").read_text("utf-8"))
    assert [each["column"] for each in summary["invariances"]] == ["site", "sex"]
    first, *others = pages_of(tmp_path / "out")
    table = pd.read_csv(tmp_path / "out" / "table.csv")
    for expected in (
        "Use with caution",
        "Table 1. The crosswalk",
        "differed by sex",
        number_text(table.t[8], 1),
    ):
        assert expected in first
    assert "Figure 1." in others[0]
