"""The look-up formulas, recalculated by LibreOffice, against the engine."""

import math
from dataclasses import replace

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from engine.arithmetic.crosswalk import build_crosswalk, convert_one
from engine.library.figures import Line, Link, Rows
from engine.library.routes import find_route
from engine.problems import Refusal
from engine.reports.crosswalk.lookup_sheet import SCORE_CELL, SE_CELL
from engine.reports.crosswalk.workbook import crosswalk_workbook
from engine.writers.saving import save

RESULTS = {
    "Result": "score",
    "Standard error (SE)": "se",
    "95% interval, low": "ci_low",
    "95% interval, high": "ci_high",
}
PARTIAL_ROWS = Rows((40, 50, 60), (30, 45, 70), (4, 2, 3))
# Name -> source, target, the link to put in place of the library's, and what to type.
CASES = {
    "table": ("adult_depression_8b", "", None, [8, 10, 40, 7, 41, 10.5, "ten", "10", None]),
    "table_then_line": ("ped_fatigue_10a_v1", "promis_fatigue", None, [0, 17, 30, 40]),
    "link_table": ("neuroqol_ue", "promis_physical_function", None, [20, 63, 100, 19]),
    "no_se": ("phq9", "promis_depression", None, [0, 27, -1]),
    "published_interval": ("phq2", "wahl2014_depression", None, [0, 3, 6]),
    "falling": ("haq_di", "sf36_pf", None, [0, 0.12, 0.13, 0.3, 1.125, 2.7, 2.997, 3, 3.01]),
    "eighths": ("sf36_pf", "haq_di", None, [0, 5, 52.5, 99, 100, 101]),
    "line": (
        "promis_ped_mobility",
        "promis_physical_function",
        None,
        [55, (55, 3), (42.7, 0), 14.1, 14.2, 58.5, 58.6, 101, (55, -1), (55, "x")],
    ),
    "line_with_tables": ("promis_fatigue", "promis_ped_fatigue", None, [20, 33.4, 51.23, 99]),
    "score_by_table": (
        "promis_ped_mobility",
        "promis_physical_function",
        {"rows": PARTIAL_ROWS, "source_range": (42, 58)},
        [39, 40, 44.5, 50, 59, 60, 61],
    ),
    "table_then_partial_table": (
        "ped_fatigue_10a_v1",
        "promis_fatigue",
        {"rows": PARTIAL_ROWS},
        [0, 10, 40],
    ),
    "raw_by_line": ("haq_di", "sf36_pf", {"line": Line(90, -30, 16)}, [0, 0.3, 3, 4]),
}


def route_of(library, source, target, figures):
    route = find_route(library, source, target)
    if figures is None:
        return route
    link = Link(route.link.source, target, route.link.provenance, **figures)
    return replace(route, link=link)


def with_inputs(route, inputs, path):
    """The saved workbook, with a copy of its look-up sheet for each input."""
    save(crosswalk_workbook(build_crosswalk(route)), path)
    book = openpyxl.load_workbook(path)
    for number, typed in enumerate(inputs):
        sheet = book.copy_worksheet(book["Look-up"])
        sheet.title = f"try{number}"
        sheet[SCORE_CELL], sheet[SE_CELL] = typed if isinstance(typed, tuple) else (typed, None)
    book.save(path)
    return path


def engine_scores(route, typed):
    score, se = typed if isinstance(typed, tuple) else (typed, None)
    if score is None or str in (type(score), type(se)):
        return None
    try:
        scores = convert_one(route, score, se)
    except Refusal:
        return None
    return None if math.isnan(scores.score[0]) else scores


def compare(route, inputs, path):
    book = CalamineWorkbook.from_path(str(path))
    for number, typed in enumerate(inputs):
        rows = book.get_sheet_by_name(f"try{number}").to_python()
        shown = {row[0]: row[1] for row in reversed(rows)}
        scores = engine_scores(route, typed)
        for label, name in RESULTS.items():
            expected = getattr(scores, name)[0] if scores else math.nan
            wanted = "" if math.isnan(expected) else pytest.approx(expected, abs=1e-8)
            assert shown[label] == wanted, (typed, label)
        if scores is None:
            assert shown["Check"] != "OK" or "covers only" in shown["Note"], typed
            continue
        assert shown["Check"] == "OK"
        for word in ("Interpolated", "Extrapolation", "your manual"):
            assert (word in shown["Note"]) == (word in scores.note.cell(0)), (typed, word)
        said = " ".join(str(row[1]) for row in rows)
        assert ("error is larger" in said) == ("error is larger" in scores.note.cell(0)), typed
        assert ("assumed" in shown["Note"]) == ("assumed" in scores.note.cell(0)), typed


@pytest.fixture(scope="module")
def recalculated(library, recalculate, tmp_path_factory):
    folder = tmp_path_factory.mktemp("lookups")
    paths = [
        with_inputs(route_of(library, *case[:3]), case[3], folder / f"{name}.xlsx")
        for name, case in CASES.items()
    ]
    return dict(zip(CASES, recalculate(paths), strict=True))


def test_the_formulas_give_the_engines_values_and_refuse_what_it_refuses(library, recalculated):
    for name, (*choice, inputs) in CASES.items():
        compare(route_of(library, *choice), inputs, recalculated[name])
    book = CalamineWorkbook.from_path(str(recalculated["line"]))
    assert ["Result", pytest.approx(56.94)] in [
        row[:2] for row in book.get_sheet_by_name("try0").to_python()
    ]
