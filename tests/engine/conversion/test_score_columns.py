import numpy as np
import pytest
from msgspec.structs import replace

from engine.library.assembly import with_pack
from engine.library.instruments import Metric
from engine.library.packs import Pack
from engine.planning.planner import plan_conversion
from engine.problems import Refusal
from engine.recipes.recipe import Measure, Recipe, RowFilter
from engine.recognition.recognising import recognise
from engine.study.building import make_study

FORM, CHILD, ADULT = "adult_depression_8b", "promis_ped_fatigue", "promis_fatigue"


@pytest.fixture
def one_column(make_table):
    return lambda *cells: make_table(["x"], [[cell] for cell in cells])


def asked(plan):
    return [(question.problem.code, question.blocks) for question in plan.questions]


@pytest.mark.parametrize(
    ("source", "codes", "totals", "raw"),
    [
        (FORM, "", [10, 40], [10, 40]),
        (FORM, "0-4", [2, 32], [10, 40]),
        (FORM, "5-1", [38, 8], [10, 40]),
        ("ped_fatigue_10a_v1", "1-5", [10, 50], [0, 40]),
        ("cesd", "1-4", [20, 80], [0, 60]),
        ("haq2", "1-4", [1, 2.5], [0, 1.5]),
        ("sf36_pf", "1-3", [10, 23, 30], [0, 65, 100]),
    ],
)
def test_totals_follow_the_coding(one_column, scores, source, codes, totals, raw):
    assert scores(one_column(*totals), source, column="x", codes=codes).raw_score.tolist() == raw


def test_an_impossible_total_stops_its_row(one_column, scores):
    result = scores(one_column(10, 40, 41, 7, 10.5, "ten", 999, None), FORM, column="x")
    assert result.score == pytest.approx([46.2, 81.1, *[np.nan] * 6], nan_ok=True)
    assert result.administered.tolist() == [True] * 7 + [False]


@pytest.mark.parametrize(
    ("source", "totals", "expected"),
    [
        (FORM, [0, 3, 12, 30], [("other_coding", True)]),
        (FORM, [7, 12, 30], [("other_coding", False)]),
        ("ped_fatigue_10a_v1", [10, 25, 44, 50], [("other_coding", True)]),
        ("sf36_pf", [12, 23, 30, 28], [("totals_look_like_sums", True)]),
        ("sf36_pf", [10, 25, 30, 15], []),
        ("haq_di", [0, 2, 14, 33, 8, 51, 20], [("totals_out_of_range", True)]),
        (FORM, [46.2, 51.5], [("totals_out_of_range", True)]),
        ("gad7", [0, 1, 2, 1.125, 3], [("totals_look_like_means", True)]),
    ],
)
def test_totals_of_another_kind_are_asked_about(one_column, plan, source, totals, expected):
    assert asked(plan(one_column(*totals), source, column="x")) == expected


@pytest.mark.parametrize(
    "choices", [{"codes": "9,2,4,5,6"}, {"method": "pattern"}, {"se_column": "x"}]
)
def test_what_totals_cannot_do_is_refused(one_column, plan, choices):
    with pytest.raises(Refusal):
        plan(one_column(10), FORM, column="x", **choices)


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([-0.5, 1.2, 0.3], [("scores_look_like_thetas", True)]),
        ([4, 12, 20, 33, 9], [("scores_look_like_sums", True)]),
        ([31, 32, 33, 38], [("scores_look_like_sums", False)]),
        ([40, 50, 60, 55], []),
        ([31.5, 32, 33, 38], []),
        (["high", "low"], [("scores_not_recognised", True)]),
    ],
)
def test_a_t_score_column_is_checked(one_column, plan, values, expected):
    assert asked(plan(one_column(*values), CHILD, ADULT, column="x")) == expected


def test_a_doubt_can_be_waved_through(one_column, plan):
    table = one_column(4, 12, 20)
    assert asked(plan(table, CHILD, ADULT, column="x", confirmed=("scores_look_like_sums",))) == []


def test_an_se_may_be_missing_but_not_on_the_theta_scale(make_table, plan, scores):
    table = make_table(
        ["t", "se", "small"], [[50, 3, 0.3], [50, None, 0.35], [50, -1, 0.3], [999, 3, 0.3]]
    )
    result = scores(table, CHILD, ADULT, column="t", se_column="se")
    assert result.se[[0, 2, 3]] == pytest.approx(
        [(0.58**2 * 9 + 22.4) ** 0.5, np.nan, np.nan], nan_ok=True
    )
    assert result.se[1] > 22.4**0.5
    assert ["assumed" in note for note in result.note.cells()] == [False, True, False, False]
    small = plan(table, CHILD, ADULT, column="t", se_column="small")
    assert asked(small) == [("errors_look_like_thetas", True)]


FORMS = [
    "PROMIS Ped SF v1.0 - Fatigue 10a",
    "PROMIS SF v1.0 - Fatigue 8a",
    "PROMIS Pediatric Bank GenPop v3.0 - Fatigue",
    "PROMIS Parent Proxy SF v2.0 - Fatigue 10a",
    "Neuro-QoL SF v1.0 - Fatigue",
    "PROMIS Scale v1.0 - Pain Intensity 3a",
]


def test_only_rows_of_the_sources_own_forms_are_converted(library, make_table, scores):
    table = make_table(["Inst", "TScore", "SE"], [[form, 50.5, 3] for form in FORMS])
    result = scores(table, CHILD, ADULT)
    assert result.scored.tolist() == [True] + [False] * 5
    assert result.source_se[0] == 3
    detected = {each.source: each.only_rows[1] for each in recognise(table, library)}
    assert detected == {CHILD: (FORMS[0],), ADULT: (FORMS[1],), "neuroqol_fatigue": (FORMS[4],)}


@pytest.mark.parametrize("forms", [*([form] for form in FORMS[1:]), ["Form A", "Form B"]])
def test_rows_of_other_or_unknown_forms_are_asked_about(make_table, plan, forms):
    table = make_table(["Inst", "TScore"], [[form, 50.5] for form in forms])
    assert asked(plan(table, CHILD, ADULT)) == [("rows_of_other_forms", True)]
    assert asked(plan(table, CHILD, ADULT, only_rows=RowFilter("Inst", (forms[0],)))) == []
    nobody = plan(table, CHILD, ADULT, only_rows=RowFilter("Inst", ("Form Z",)))
    assert asked(nobody) == [("no_rows_chosen", True)]


@pytest.mark.parametrize(
    "name",
    [
        "promis_sf_v10_depression_4a_tscore",
        "promis_ped_sf_genpop_v30_fatigue_10a_tscore",
        "adult_fatigue_tscore",
        "neuroqol_fatigue_tscore",
    ],
)
def test_a_column_named_for_another_metric_is_not_converted_unasked(make_table, plan, name):
    table = make_table([name], [[50.5]])
    assert asked(plan(table, CHILD, ADULT)) == [("score_column_needed", True)]
    assert asked(plan(table, CHILD, ADULT, column=name)) == [("column_of_other_metric", True)]


@pytest.mark.parametrize("name", ["t", "fatigue_t", "promis_fatigue_tscore", "ped_fat_t", "child"])
def test_ordinary_column_names_raise_no_doubt(make_table, plan, name):
    assert asked(plan(make_table([name], [[50.5]]), CHILD, ADULT, column=name)) == []


def test_a_total_of_an_incomplete_or_other_form_is_not_looked_up(make_table, plan, scores):
    def export(form):
        rows = [[form, 10, 46.0, 8, 8], [form, 16, 68.9, 4, 8]]
        return make_table(["Inst", "RawScore", "TScore", "ScrdCnt", "ItmCnt"], rows)

    result = scores(export("PROMIS SF v1.0 - Depression 8b"), FORM, column="RawScore")
    assert result.status.cells() == ["ok", "not_scored"]
    shorter = plan(export("PROMIS SF v1.0 - Depression 4a"), FORM, column="RawScore")
    assert asked(shorter) == [("rows_of_other_forms", True)]


def test_zero_is_no_t_score_and_a_fraction_no_percentage(one_column, plan, scores):
    assert scores(one_column(55.5, 0, 48.1), ADULT, column="x").scored.tolist() == [
        True,
        False,
        True,
    ]
    fractions = plan(one_column(0.85, 1, 0.4), "sf36_pf", column="x")
    assert asked(fractions) == [("totals_look_like_fractions", True)]


def test_totals_of_a_sites_instrument_on_a_metric_with_any_id(library, one_column):
    """Links that a site builds name their metrics with a double underscore."""
    metric = Metric("site_x__source", "Own metric", "worse")
    form = replace(library.instruments[FORM], id="site_x", metric=metric.id, bank="", aliases=())
    table = replace(library.tables[FORM], instrument=form.id)
    grown = with_pack(library, Pack("x", "X", (metric,), (form,), (table,)))
    planned = plan_conversion(one_column(10), Recipe((Measure(form.id, column="x"),)), grown)
    assert make_study(planned).measures[0].scores.score.tolist() == [46.2]


def test_totals_of_another_version_are_not_looked_up(make_table, plan):
    table = make_table(["Instr", "RawScore"], [["PROMIS Ped SF v2.0 - Depressive Symptoms 8a", 20]])
    assert asked(plan(table, "ped_depression_8a_v1", column="RawScore")) == [
        ("rows_of_other_forms", True)
    ]
    assert plan(table, "ped_depression_8a_v2", column="RawScore").measures[0].can_run


def test_round_t_scores_and_the_linked_domains_name_raise_no_doubt(make_table, plan):
    table = make_table(["adult_mobility_t"], [[20], [30], [40]])
    ends = ("promis_physical_function", "promis_ped_mobility")
    assert asked(plan(table, *ends, column="adult_mobility_t")) == []
