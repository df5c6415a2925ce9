"""Whose answers a column holds, and rows that hold different forms in the same columns."""

import csv

import numpy as np
import pytest

from desktop_app.cli import main
from engine.recognition.recognising import blocks_of, doubts, recognise
from tests.engine.recognition.made_up import PEOPLE, answers, numbered, table_of

SCORES = [40.5 + n % 25 for n in range(PEOPLE)]


def turns(*texts):
    return [texts[n % len(texts)] for n in range(PEOPLE)]


def short(cells, library):
    return [
        (f.source, f.certainty, *(f.only_rows[1] if f.only_rows else ()))
        for f in recognise(table_of(cells), library)
    ]


def by_id(library, form, pattern="{}"):
    items = library.instruments[form].items
    cells = answers(items, np.random.default_rng(5))
    return {pattern.format(item.id): codes for item, codes in zip(items, cells, strict=True)}


@pytest.fixture
def convert(tmp_path, capsys):
    """The exit code, the rows written and what the terminal showed."""

    def run(cells, *options):
        source, out = tmp_path / "data.csv", tmp_path / "out.csv"
        out.unlink(missing_ok=True)
        with source.open("w", newline="") as file:
            rows = zip(range(1000, 1000 + PEOPLE), *cells.values(), strict=True)
            csv.writer(file).writerows([("id", *cells), *rows])
        code = main(["convert", str(source), *options, "-o", str(out)])
        lines = out.read_text(encoding="utf-8-sig").splitlines() if code == 0 else []
        return code, list(csv.DictReader(lines)), "".join(capsys.readouterr())

    return run


@pytest.mark.parametrize("pattern", ["child_phq{}", "parent_phq9_{}", "phq{}_mother"])
def test_another_populations_name_on_a_named_form_stops_until_it_is_answered(
    pattern, library, convert
):
    cells = numbered(pattern, 9)
    sums = np.sum(list(cells.values()), axis=0).tolist()
    assert short(cells, library) == [("phq9", "offered")]
    code, _, said = convert(cells, "--from", "phq9")
    assert code == 2
    assert "--confirm names_other_form" in said
    for answer in (("--confirm", "names_other_form"), ("--items", ",".join(cells))):
        _, rows, _ = convert(cells, "--from", "phq9", *answer)
        assert [float(row["score"]) for row in rows] == sums
    assert [float(row["phq9"]) for row in convert(cells, "--accept", "phq9")[1]] == sums


def test_so_does_its_total(convert):
    cells = {"child_cesd_total": [n % 55 for n in range(PEOPLE)]}
    code, _, said = convert(cells, "--from", "cesd")
    assert (code, "speaks of children" in said) == (2, True)
    assert convert(cells, "--from", "cesd", "--confirm", "column_of_other_metric")[0] == 0
    assert convert(cells, "--accept", "cesd", "--confirm", "column_of_other_metric")[0] == 0


@pytest.mark.parametrize("pattern", ["{}_proxy", "mom_{}", "cg_{}"])
def test_a_parents_answers_under_the_childs_item_ids_are_never_certain(pattern, library):
    assert short(by_id(library, "ped_fatigue_10a_v2", pattern), library) == []
    assert short(by_id(library, "adult_fatigue_8a", pattern), library) == [
        ("adult_fatigue_8a", "offered")
    ]


def test_a_parents_form_is_no_second_visit(library):
    cells = numbered("phq{}", 9) | numbered("parent_phq{}", 9)
    assert short(cells, library) == [("phq9", "certain")]
    assert [b.columns[0] for b in blocks_of(table_of(cells), library) if b.doubt] == ["parent_phq1"]


@pytest.mark.parametrize(
    "ages",
    [
        {"interview_age": turns(120, 180)},
        {"ageyrs": turns(10, 15)},
        {"mother_age": turns(35, 44), "child_age": turns(10, 15)},
    ],
)
def test_childrens_t_scores_are_not_taken_for_adults(ages, library):
    assert short(ages | {"promis_fatigue_t": SCORES}, library) == [
        ("promis_ped_fatigue", "offered")
    ]


def test_an_age_on_a_row_of_its_own_counts(library):
    cells = {"age": turns(12, ""), "promis_fatigue_t": turns("", 51.5, "", 60.2)}
    assert short(cells, library) == [("promis_ped_fatigue", "offered")]


@pytest.mark.parametrize("age", [{"age_6m": turns(30, 41)}, {"age_months": turns(300, 400)}])
def test_adults_ages_raise_no_doubt(age, library):
    assert short(age | {"promis_fatigue_t": SCORES}, library) == [("promis_fatigue", "certain")]


def test_one_column_of_childrens_and_adults_scores_is_read_by_each_rows_form(library, convert):
    cells = {"version": turns("Pediatric", "Adult"), "promis_fatigue_t": SCORES}
    link = library.links_from(library.metrics["promis_ped_fatigue"])[0]
    _, rows, _ = convert(cells, "--to", "adult")
    assert [row["promis_fatigue_basis"] for row in rows] == turns("converted", "measured")
    assert [float(row["promis_fatigue"]) for row in rows[:2]] == pytest.approx(
        [link.line.intercept + link.line.slope * SCORES[0], SCORES[1]], abs=0.01
    )
    stated = ("--from", "promis_ped_fatigue", "--to", "promis_fatigue")
    code, _, said = convert(cells, *stated)
    assert (code, "--only version=VALUE" in said) == (2, True)
    _, rows, _ = convert(cells, *stated, "--only", "version=Pediatric")
    assert sum(bool(row["score"]) for row in rows) == turns(1, 0).count(1)


def test_a_cohort_only_suggests_the_form(library):
    cohort = {"cohort": turns("child", "adult")}
    assert sorted(short(cohort | {"promis_fatigue_t": SCORES}, library)) == [
        ("promis_fatigue", "offered", "adult"),
        ("promis_ped_fatigue", "offered", "child"),
    ]
    assert short(cohort | {"promis_adult_fatigue_t": SCORES}, library) == [
        ("promis_fatigue", "certain")
    ]


def test_rows_that_a_parent_answered_make_a_form_uncertain(library):
    cells = by_id(library, "ped_fatigue_10a_v2")
    assert short({"respondent": turns("Self", "Parent")} | cells, library)[0][1] == "offered"
    assert short({"lives_with": turns("Mother", "Father")} | cells, library)[0][1] == "certain"
    assert short({"group": turns("Parent training", "Usual")} | cells, library)[0][1] == "certain"


def test_a_column_of_form_titles_says_whose_scores_a_named_column_holds(library):
    titles = ("PROMIS Ped SF v2.0 - Fatigue 10a", "PROMIS SF v1.0 - Fatigue 8a")
    assert sorted(short({"form": turns(*titles), "promis_fatigue_t": SCORES}, library)) == [
        ("promis_fatigue", "certain", titles[1]),
        ("promis_ped_fatigue", "certain", titles[0]),
    ]


def test_adult_scores_beside_pediatric_promis_ones_are_promis(library):
    cells = {"adult_fatigue_t": SCORES}
    assert short(cells, library) == [("promis_fatigue", "offered")]
    cells["ped_fatigue_t"] = SCORES
    assert short(cells, library)[0] == ("promis_fatigue", "certain")
    assert short(cells | {"neuroqol_anxiety_t": SCORES}, library)[0][1] == "offered"


def test_two_sites_versions_in_the_same_columns_give_the_scores_of_either(library, convert):
    plain = by_id(library, "ped_pain_interference_8a_v2")
    mixed = {name: [c - n % 2 for n, c in enumerate(codes)] for name, codes in plain.items()}
    mixed["site"] = turns("North", "South")
    assert sorted(short(mixed, library)) == [
        ("ped_pain_interference_8a_v1", "offered", "South"),
        ("ped_pain_interference_8a_v2", "offered", "North"),
    ]
    both = ("--accept", "ped_pain_interference_8a_v1", "--accept", "ped_pain_interference_8a_v2")
    scores = [
        [row["promis_pain_interference"] for row in convert(*each, "--to", "adult")[1]]
        for each in ((plain,), (mixed, *both))
    ]
    assert all(scores[0])
    assert scores[0] == scores[1]


def test_rows_filled_with_zeros_are_no_other_version(library):
    plain = by_id(library, "ped_fatigue_10a_v2")
    cells = {name: [c * (n % 2) for n, c in enumerate(codes)] for name, codes in plain.items()}
    assert [len(each) for each in short(cells | {"visit": turns(1, 2)}, library)] == [2]


@pytest.mark.parametrize("by", [{"site": turns("A", "B")}, {"version": turns("v1.0", "v2.0")}])
def test_two_versions_totals_in_one_column_give_the_scores_of_either(by, library, convert):
    sums = [n % 29 for n in range(PEOPLE)]
    cells = by | {"ped_fatigue_10a_raw": [s + 10 * (n % 2) for n, s in enumerate(sums)]}
    assert [each[:2] for each in sorted(short(cells, library))] == [
        ("ped_fatigue_10a_v1", "offered"),
        ("ped_fatigue_10a_v2", "offered"),
    ]
    both = ("--accept", "ped_fatigue_10a_v1", "--accept", "ped_fatigue_10a_v2")
    scores = [
        [row["promis_fatigue"] for row in convert(*each, "--to", "adult")[1]]
        for each in (({"ped_fatigue_10a_raw": sums},), (cells, *both))
    ]
    assert len(scores[0]) == PEOPLE
    assert scores[0] == scores[1]


def test_totals_beyond_both_versions_ends_settle_neither(library, convert):
    cells = {"ped_fatigue_10a_raw": [44, 42, *(n % 29 for n in range(PEOPLE - 2))]}
    assert short(cells, library) == [("ped_fatigue_10a_v1", "offered")]
    assert convert(cells, "--from", "ped_fatigue_10a_v1")[0] == 2


def test_genpop_rows_stop_a_pediatric_conversion(library, convert):
    cells = {"version": turns("v2.0", "v3.0"), "ped_fatigue_t": SCORES}
    assert short(cells, library) == [("promis_ped_fatigue", "offered")]
    accepted = ("--to", "adult", "--accept", "promis_ped_fatigue")
    assert convert(cells, *accepted)[0] == 2
    assert convert(cells, *accepted, "--only", "version=v3.0")[0] == 2
    _, rows, _ = convert(cells, *accepted, "--only", "version=v2.0")
    assert sum(bool(row["promis_fatigue"]) for row in rows) == turns(1, 0).count(1)
    consent = {"consent_version": cells["version"], "ped_fatigue_t": SCORES}
    assert short(consent, library) == [("promis_ped_fatigue", "certain")]


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("PROMIS Pediatric GenPop scores", "ped_fatigue_t"),
        ("PROMIS parent proxy scores", "ped_fatigue_t"),
        ("CES-D 10 scores", "cesd_total"),
    ],
)
def test_a_title_of_another_form_stops(title, name, library):
    table = table_of({name: [30 + n % 25 for n in range(PEOPLE)]}, title=title)
    (finding,) = recognise(table, library)
    (doubt,) = doubts(table, library, finding.source, finding.columns)
    assert (finding.certainty, doubt.code, doubt.stops) == ("offered", "title_of_other_form", True)


@pytest.mark.parametrize(
    ("name", "is_its"), [("SE", True), ("fatigue_se", True), ("bmi_se", False)]
)
def test_a_bare_se_belongs_to_the_score_before_it(name, is_its, library):
    (finding,) = recognise(table_of({"ped_fatigue_t": SCORES, name: turns(3.1, 2.8)}), library)
    assert finding.se_column == name * is_its
