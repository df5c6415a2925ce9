"""Recognising very wide and very long exports, and the whole set of simulated files."""

from collections import Counter
from dataclasses import replace
from math import ceil

import numpy as np

from engine.library.bundled import bundled_library
from engine.reading.table import Column, Table
from engine.recognition.recognising import blocks_of
from tests.benchmarks.harness import Result, time_call
from tests.engine.recognition.made_up import judge, made_up_files, unseen_files

FORMS = ("ped_fatigue_10a_v2", "adult_depression_8a", "adult_pain_interference_8a", "phq9", "cesd")


def export(visits, other_columns, rows):
    """Five forms and a T-score at each visit, and numbered columns of other questionnaires."""
    library, random = bundled_library(), np.random.default_rng(0)
    texts = {}
    for visit in range(1, visits + 1):
        for form in FORMS:
            for item in library.instruments[form].items:
                texts[f"{item.id.lower()}_v{visit}"] = item.codes
        texts[f"promis_adult_anxiety_tscore_v{visit}"] = np.unique(random.uniform(30, 80, rows))
    for number in range(other_columns):
        texts[f"scale{number // 25}_item_{number % 25 + 1}"] = range(5)
    columns = [
        Column(name, list(map(str, own)), random.permutation(rows).astype(np.int32) % len(own), at)
        for at, (name, own) in enumerate(texts.items())
    ]
    return Table(tuple(columns), np.arange(rows) + 2)


def recognised(job, visits, other_columns, rows, **limits):
    table, library = export(visits, other_columns, rows), bundled_library()
    # A copy each time, since the evidence in a table is kept.
    timing = time_call(lambda: blocks_of(replace(table), library))
    states = Counter(each.status for each in timing.value)
    assert states == +Counter(certain=visits * (len(FORMS) + 1), unknown=ceil(other_columns / 25))
    agreement = (
        f"all {states['certain']} scales and visits certain, and {states['unknown']} unknown"
    )
    return Result(job, timing, agreement, **limits)


def job_wide_export(scratch):
    yield recognised("Recognise 5,000 columns, 10 visits", 10, 4440, 500, max_seconds=2)
    yield recognised("Recognise 5,000 columns, 89 visits", 89, 16, 500, max_seconds=2)


def job_long_export(scratch):
    return recognised("Recognise 1,000,000 rows of 56 columns", 1, 0, 1_000_000, max_seconds=2)


def job_simulated_files(scratch):
    library = bundled_library()
    files = [*made_up_files(library, seed=2), *unseen_files(library, seed=2)]
    counts, wrong = judge(library, files)
    widest = max((table for _, _, table, _ in files), key=lambda table: len(table.columns))
    timing = time_call(lambda: blocks_of(replace(widest), library))
    assert not wrong, wrong
    assert counts["among three"] >= 0.95 * counts["scales"]
    agreement = (
        f"{counts['scales']} scales: {counts['certain']} certain, {counts['offered']} offered, "
        f"{counts['among three']} among three, none wrongly"
    )
    return Result(f"Recognise the widest of {len(files):,} simulated files", timing, agreement)
