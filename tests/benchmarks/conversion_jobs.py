"""Whole-process conversions beside pandas, and how they grow with the input."""

import sys

import numpy as np
import pandas as pd

from engine.irt.scoring import pattern_scores
from engine.irt.simulation import simulate_answers
from engine.library.bundled import bundled_library
from tests.benchmarks.harness import SCOREBRIDGE, Result, time_process

FORM = "adult_depression_8a"
LAYOUTS = ("results", "study")


def write_people(path, rows, other_columns=0):
    """Simulated people with an ID, eight answers and any further columns; returns their scores."""
    library = bundled_library()
    instrument = library.instruments[FORM]
    items = library.parameters(instrument, instrument.bank)
    random = np.random.default_rng(0)
    answers = simulate_answers(items, random.normal(0.5, 1, rows), random)
    parts = [
        pd.DataFrame({"id": [f"P{number:07}" for number in range(rows)]}),
        pd.DataFrame(answers + 1, columns=[item.id for item in items]),
        pd.DataFrame(random.integers(0, 9, (rows, other_columns))).add_prefix("other_"),
    ]
    frame = pd.concat(parts, axis=1)
    (frame.to_csv if path.suffix == ".csv" else frame.to_excel)(path, index=False)
    return 50 + 10 * pattern_scores(items, answers, library.banks[instrument.bank].grid).theta


def convert(path, expected, repeats=3, layout="results"):
    """The study layout is that of a run without --from, which also recognises the form."""
    output = path.with_stem("converted")
    choice = ("--from", FORM) if layout == "results" else ("--to", "adult")
    timing = time_process([*SCOREBRIDGE, "convert", path, *choice, "-o", output], repeats)
    column = 5 if layout == "results" else 1
    if path.suffix == ".csv":
        written = pd.read_csv(output, usecols=[column])
    else:
        written = pd.read_excel(output, engine="calamine", usecols=[column])
    gap = np.abs(written.to_numpy()[:, 0] - expected).max()
    assert gap <= 0.005 + 1e-9
    return timing, f"all {len(expected):,} scores are the engine's, to two decimals"


def rewrite(path, read, write):
    copy = path.with_stem("copy")
    script = f"import pandas as pd; pd.{read}({str(path)!r}).{write}({str(copy)!r}, index=False)"
    return time_process([sys.executable, "-c", script])


def job_workbook(scratch):
    path = scratch / "people.xlsx"
    expected = write_people(path, 50_000)
    theirs = rewrite(path, "read_excel", "to_excel")
    beside = "pandas and openpyxl, read and rewrite"
    for layout in LAYOUTS:
        ours, agreement = convert(path, expected, layout=layout)
        yield Result(f"50,000-row xlsx, {layout}", ours, agreement, beside, theirs, max_ratio=0.33)


def job_csv(scratch):
    path = scratch / "people.csv"
    expected = write_people(path, 1_000_000)
    theirs = rewrite(path, "read_csv", "to_csv")
    beside = "pandas, read and rewrite"
    for layout in LAYOUTS:
        ours, agreement = convert(path, expected, layout=layout)
        yield Result(
            f"1,000,000-row CSV, {layout}", ours, agreement, beside, theirs, 3, max_mb=1000
        )


def job_timelines(scratch):
    """The same answers as four dated visits of each person, so that every timeline is made."""
    path = scratch / "people.csv"
    expected = write_people(path, 400_000)
    usual, _ = convert(path, expected, layout="study")
    frame, visit = pd.read_csv(path), np.arange(len(expected)) % 4
    frame["id"] = frame["id"][::4].repeat(4).to_numpy()
    frame["type"] = np.array(["Baseline", "Year 1", "Year 2", "Year 3"])[visit]
    frame["seen on"] = np.datetime64("2020-01-01") + 365 * visit + np.arange(len(visit)) % 89
    frame.to_csv(path, index=False)
    ours, agreement = convert(path, expected, layout="study")
    return Result("100,000 people at four visits", ours, agreement, "one visit each", usual, 2)


def job_scaling(scratch):
    """The base is large enough that starting Python does not hide the growth."""
    for suffix, rows, columns in ((".csv", 100_000, 50), (".xlsx", 10_000, 30)):
        path = scratch / f"people{suffix}"
        usual, _ = convert(path, write_people(path, rows, columns - 9))
        beside = f"{rows:,} x {columns} ({usual.peak_mb:.0f} MB)"
        for what, shape in (
            ("rows", (rows * 10, columns - 9)),
            ("columns", (rows, columns * 10 - 9)),
        ):
            ours, agreement = convert(path, write_people(path, *shape), repeats=2)
            name = f"Ten times the {what}, {suffix[1:]}"
            yield Result(name, ours, agreement, beside, usual, 10, max_mb=round(10 * usual.peak_mb))


def job_visits(scratch):
    """More columns that are all scored: one form at many visits, side by side."""
    path, timings = scratch / "visits.csv", []
    expected = write_people(path, 200)
    people = pd.read_csv(path, index_col="id")
    for visits in (60, 600):
        pd.concat([people.add_suffix(f"_v{n}") for n in range(visits)], axis=1).to_csv(path)
        output = path.with_stem("converted")
        timings.append(time_process([*SCOREBRIDGE, "convert", path, "--from", FORM, "-o", output]))
        scores = pd.read_csv(output)[[f"{FORM}_v{n}_score" for n in range(visits)]]
        assert np.abs(scores.to_numpy() - expected[:, None]).max() <= 0.005 + 1e-9
    usual, ours = timings
    beside, agreement = f"200 x 480 ({usual.peak_mb:.0f} MB)", "all 600 visits are the engine's"
    job = "Ten times the visits, csv"
    return Result(job, ours, agreement, beside, usual, 10, max_mb=round(10 * usual.peak_mb))
