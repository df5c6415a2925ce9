import random
from contextlib import suppress
from itertools import chain, zip_longest

import openpyxl
import pytest

from engine.arithmetic.crosswalk import convert_one
from engine.importing.drafts import draft_table, table_from_text
from engine.importing.shared_scores import SharedScoresNeeded
from engine.library.routes import find_route
from engine.library.site.store import load_site
from engine.problems import Refusal
from tests.engine.library.entries import (
    MOBILITY,
    as_lines,
    file_draft,
    messages,
    table_draft,
    table_rows,
)

ROWS = table_rows()
BLOCKS = [(*left, *right) for left, right in zip_longest(ROWS[:17], ROWS[17:], fillvalue=())]
COPIES = {
    "plain": as_lines(ROWS),
    "with headings and a page number": (
        "Mobility 8a\nRaw Score T-score SE*\n"
        f"{as_lines(ROWS[:20])}\n14\nRaw Score T-score SE*\n{as_lines(ROWS[20:])}\n*SE = error"
    ),
    "side by side": "Raw T SE Raw T SE\n" + as_lines(BLOCKS, "  "),
    "side by side cells": "Raw\tT-Score\tSE\tRaw\tT-Score\tSE\n" + as_lines(BLOCKS, "\t"),
    "decimal commas": as_lines(BLOCKS).replace(".", ","),
    "commas": as_lines(ROWS, ","),
    "brackets": "\n".join(f"{raw} {t} ({se})" for raw, t, se in ROWS),
    "highest first": as_lines(ROWS[::-1]),
    "one line": " ".join(map(str, chain(*BLOCKS))),
    "a cell to a line": "\n".join(map(str, chain(*BLOCKS))),
    "column after column": "\n".join(
        map(str, chain(*zip(*ROWS[:17], strict=True), *zip(*ROWS[17:], strict=True)))
    ),
    "named, in another order": "se,theta,t,raw\n"
    + as_lines([(se, -1.5, t, raw) for raw, t, se in ROWS], ","),
}


def rows_of(draft):
    rows = draft.pack.tables[0].rows
    return list(zip(rows.raw, rows.score, rows.se, strict=True))


@pytest.mark.parametrize("copy", COPIES)
def test_however_it_was_copied_the_table_is_the_same(copy):
    draft = table_draft(COPIES[copy])
    assert rows_of(draft) == ROWS
    assert "Can now be scored" in messages(draft)


def test_of_several_forms_side_by_side_the_right_one_is_taken():
    forms = (table_rows(0, 16, 20.0), ROWS, table_rows(0, 40, 11.0))
    draft = table_draft(as_lines(chain(*line) for line in zip_longest(*forms, fillvalue=())))
    assert rows_of(draft) == ROWS
    assert "several tables" in messages(draft)


def test_a_table_without_errors_is_taken_with_a_warning():
    draft = table_draft(as_lines((*row[:2], *row[3:5]) for row in BLOCKS))
    assert draft.pack.tables[0].rows.score == tuple(row[1] for row in ROWS)
    assert "No standard errors" in messages(draft)


@pytest.mark.parametrize(
    ("rows", "code", "words"),
    [
        (ROWS[:5] + ROWS[7:], "table_incomplete", "lacks 5, 6"),
        (ROWS[:17], "table_incomplete", "lacks 17"),
        (table_rows(0, 40), "table_range", "from 0 to 40"),
        ([*ROWS, (5, 22.0, 3.5)], "table_row_twice", "Raw score 5"),
        ([*ROWS[:9], (9, 62.7, 3.5), *ROWS[10:]], "table_not_monotonic", "Row 11"),
        ([(32 - raw, t, se) for raw, t, se in ROWS], "table_direction", "must rise"),
        ([(raw, (t - 50) / 10, se) for raw, t, se in ROWS], "table_scale", "thetas"),
        ([*ROWS[:32], (32, 566, 3.5)], "table_scale", "566"),
        ([*ROWS[:32], (32, 56.6, 0)], "table_se", "above 0"),
        ([(raw, t, 1 + 3 * raw) for raw, t, _ in ROWS], "table_se", "too large"),
        ([*ROWS[:9], (9, 26.7), *ROWS[10:]], "table_unreadable", "Row 10"),
        ([(raw, -1.5, t, se) for raw, t, se in ROWS], "table_unreadable", "three columns"),
    ],
)
def test_a_faulty_table_is_refused_with_what_is_wrong(rows, code, words):
    with pytest.raises(Refusal, match=words) as caught:
        table_draft(as_lines(rows))
    assert caught.value.codes[0] == code


def test_tables_in_files(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Mobility"], ["Raw score", "T-score", "SE"], *ROWS]:
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    (tmp_path / "b.csv").write_text("raw,t,se\n" + as_lines(ROWS, ","))
    (tmp_path / "c.csv").write_text(as_lines(ROWS, ";").replace(".", ","))
    (tmp_path / "d.txt").write_text(COPIES["with headings and a page number"], encoding="utf-16")
    (tmp_path / "e.txt").write_text(COPIES["decimal commas"])
    for path in tmp_path.iterdir():
        draft = file_draft(path, MOBILITY)
        assert rows_of(draft) == ROWS
        assert draft.pack.tables[0].provenance.citation == path.name


def test_a_table_onto_another_metric_is_a_link():
    text = as_lines((step / 8, 60 - 1.5 * step, 3) for step in range(25))
    with pytest.raises(Refusal, match="Choose the metric"):
        table_draft(text, "haq_di")
    library = table_draft(text, "haq_di", "promis_physical_function").library
    scores = convert_one(find_route(library, "haq_di", "promis_physical_function"), 1.0)
    assert (scores.score[0], scores.se[0]) == (48, 3)


def test_a_second_copy_of_a_bundled_table_is_compared_with_it(library):
    rows = library.tables["adult_depression_4a"].rows
    copy = list(zip(rows.raw, rows.score, rows.se, strict=True))
    assert "Every figure equals" in messages(table_draft(as_lines(copy), "adult_depression_4a"))
    copy[3] = (7, copy[3][1] + 0.1, copy[3][2])
    assert "At raw score 7," in messages(table_draft(as_lines(copy), "adult_depression_4a"))


def test_any_pasted_text_ends_in_a_refusal_or_a_whole_table():
    chance, accepted = random.Random(4), 0
    pieces = ["", " ", "\n", "\t", ",", ".", "-", "0", "7", "1e9", "raw", "se", "*", '"', "\0", "²"]
    for _ in range(300):
        text = chance.choice(list(COPIES.values()))
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(text) + 1)
            text = text[:at] + chance.choice(pieces) + text[at + chance.choice([0, 1, 5, 300]) :]
        with suppress(Refusal):
            assert table_draft(text).pack.tables[0].rows.raw == tuple(range(33))
            accepted += 1
    assert 10 < accepted < 290


@pytest.mark.parametrize(
    ("named", "span", "form"),
    [
        (MOBILITY, (8, 40), "ped_mobility_8a_v2"),
        ("ped_mobility_8a_v2", (0, 32), MOBILITY),
        ("ped_mobility_4a_v2", (0, 16), "ped_mobility_4a_v1"),
    ],
)
def test_a_table_goes_to_the_version_whose_raw_scores_it_has(named, span, form):
    draft = table_draft(as_lines(table_rows(*span)), named)
    assert [table.id for table in draft.pack.tables] == [form]
    assert "table_other_version" in [problem.code for problem in draft.problems]


def answered(text, form, scores):
    site = load_site()
    instrument = site.library.instruments[form]
    return draft_table(table_from_text(text, instrument), instrument, "A manual", site, "", scores)


def test_a_short_range_asks_which_answers_share_a_score():
    text, named = as_lines(table_rows(10, 40)), "ped_upper_extremity_8a_v1"
    with pytest.raises(SharedScoresNeeded) as caught:
        table_draft(text, named)
    assert caught.value.question.form.id == "ped_upper_extremity_8a_v2"
    for wrong in ({"1": (2, 2, 3, 4, 5)}, {"9": (2, 2, 3, 4, 5)}, {"1": (3, 2, 3, 4, 5)}):
        with pytest.raises(Refusal) as refused:
            answered(text, named, scores=wrong)
        assert refused.value.codes == ("shared_scores_invalid",)
    (form,) = answered(text, named, scores=dict.fromkeys("35", (2, 2, 3, 4, 5))).pack.instruments
    assert form.raw_range == (10, 40)
    assert "shared_scores" not in [caution.code for caution in form.cautions]


def test_scores_that_could_be_taken_for_codes_carry_a_warning():
    scores = dict.fromkeys("35", (0, 0, 1, 2, 3))
    draft = answered(as_lines(table_rows(0, 30)), "ped_upper_extremity_8a_v1", scores=scores)
    assert [each.code for each in draft.pack.instruments[0].cautions].count("shared_scores") == 2
