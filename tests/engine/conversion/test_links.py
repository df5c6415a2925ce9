import numpy as np
import pandas as pd
import pytest

from engine.arithmetic.crosswalk import (
    build_crosswalk,
    convert_one,
    crosswalk_route,
    has_crosswalk,
    routes_beside,
)
from engine.library.routes import find_route, reverse_route, routes_from
from engine.problems import Refusal
from tools.packs.catalog import CATALOG

PF, UE = "promis_physical_function", "promis_ped_upper_extremity"
PAIRS = {
    "mobility": ("promis_ped_mobility", PF),
    "upper_extremity": (UE, PF),
    "fatigue": ("promis_ped_fatigue", "promis_fatigue"),
    "pain": ("promis_ped_pain_interference", "promis_pain_interference"),
}


@pytest.fixture
def one(library):
    def convert(source, target, value, se=None, variant=""):
        return convert_one(find_route(library, source, target, variant), value, se)

    return convert


def test_tulskys_worked_example(one):
    result = one("promis_ped_mobility", PF, 55)
    assert result.score[0] == pytest.approx(56.94)


def test_the_depression_manuals_worked_example(one):
    result = one("adult_depression_8b", "", 10)
    figures = (result.score[0], result.se[0], result.ci_low[0], result.ci_high[0])
    assert np.round(figures, 1).tolist() == [46.2, 2.8, 40.7, 51.7]


def test_all_24_pediatric_adult_lines_carry_both_errors(one):
    published = pd.read_csv(CATALOG / "published/tulsky2019_links.csv")
    assert len(published) == 24
    for row in published.itertuples():
        ends = PAIRS[row.domain][:: 1 if row.direction == "pediatric_to_adult" else -1]
        result = one(*ends, 45, 3, variant="" if row.sample == "average" else row.sample)
        assert result.score[0] == pytest.approx(row.intercept + row.slope * 45)
        assert result.se[0] == pytest.approx((row.slope**2 * 9 + row.mse) ** 0.5)
        assert "assumed" not in result.note.cell(0)


def test_cautions_reach_the_rows_they_concern(make_table, scores):
    table = make_table(["t"], [[45.5], [70.1], [None]])
    mobility = scores(table, "promis_ped_mobility", PF, column="t")
    assert mobility.status.cells() == ["ok", "warning", "not_scored"]
    assert ["Extrapolation" in note for note in mobility.note.cells()] == [False, True, False]
    for words in ("converting back", "14-25", "v3.0"):
        assert words in mobility.note.cell(0)
    assert "group" not in mobility.note.cell(0)
    assert mobility.note.cell(2) == "Not administered."

    to_adult, to_child = scores(table, UE, PF, column="t"), scores(table, PF, UE, column="t")
    for result in (to_adult, to_child):
        assert "group comparisons only" in result.note.cell(0)
        assert result.status.cell(0) == "warning"
    assert "-16.51" in to_child.note.cell(0)
    assert "best answer 5" in to_child.note.cell(0)
    assert "-16.51" not in to_adult.note.cell(0)
    assert "-16.51" not in scores(table, PF, UE, column="t", variant="shcn").note.cell(0)


def test_answers_go_through_the_forms_own_score_and_then_the_link(
    make_table, scores, ids, simulated
):
    table = make_table(ids("adult_fatigue_8a"), simulated("adult_fatigue_8a"))
    own = scores(table, "adult_fatigue_8a")
    linked = scores(table, "adult_fatigue_8a", "promis_ped_fatigue")
    assert linked.source_score == pytest.approx(own.score)
    assert linked.score == pytest.approx(-16.72 + 1.32 * own.score)
    assert linked.se == pytest.approx(np.sqrt(1.32**2 * own.se**2 + 51.5))


def test_a_haq_score_between_rows_is_interpolated_and_says_so(one):
    between, on_row = one("haq_di", "sf36_pf", 1 / 7), one("haq_di", "sf36_pf", 0.13)
    assert between.score[0] == pytest.approx(90 - 5 * (1 / 7 - 0.125) / 0.125)
    assert "Interpolated" in between.note.cell(0)
    assert (on_row.score[0], on_row.status.cell(0)) == (90, "ok")
    assert np.isnan(on_row.se[0])


def test_the_reverse_is_its_own_link(library, one):
    assert one("haq_di", "sf36_pf", 3).score[0] == 0
    assert one("sf36_pf", "haq_di", 0).score[0] == 2.75
    back = reverse_route(
        library, find_route(library, "ped_fatigue_10a_v1", "promis_fatigue", "shcn")
    )
    assert back.link.id == "promis_fatigue>promis_ped_fatigue/shcn"
    assert reverse_route(library, find_route(library, "cesd", "promis_depression")) is None


def test_neuroqol_defaults_to_irt_and_equating_error_is_no_se(one):
    assert one("neuroqol_ue", PF, 20).score[0] == 10.7
    alternative = one("neuroqol_ue", PF, 20, variant="equipercentile")
    assert alternative.score[0] == 12
    assert np.isnan(alternative.se[0])


def test_the_wahl_metric_never_passes_for_promis(library, make_table, scores):
    table = make_table(["total"], [[0], [27]])
    wahl = scores(table, "phq9", "wahl2014_depression", column="total")
    assert (wahl.score[0], wahl.ci_low[0], wahl.ci_high[0]) == (22.9, -11.5, 46.6)
    assert "not a PROMIS T-score" in wahl.note.cell(0)
    assert scores(table, "phq9", "promis_depression", column="total").score[0] == 37.4
    onto_promis = routes_beside(library, crosswalk_route(library, "phq9", "promis_depression"))
    assert all("wahl" not in route.target_metric.id for route in onto_promis)


@pytest.mark.parametrize(
    ("source", "target"),
    [
        ("neuroqol_ue", "promis_ped_mobility"),
        ("facit_fatigue", "promis_ped_fatigue"),
        ("promis_depression", "cesd"),
        ("bdi", "promis_depression"),
        ("neuroqol_adult_fatigue_sf", "promis_ped_fatigue"),
    ],
)
def test_links_are_neither_chained_nor_inverted(library, source, target):
    with pytest.raises(Refusal) as refused:
        find_route(library, source, target)
    assert refused.value.codes == ("no_link",)


def test_facit_fatigue_is_the_13a_form_turned_round(make_table, scores, ids, simulated):
    promis = simulated("adult_fatigue_13a")
    as_ticked = promis - 1
    as_ticked[:, [6, 7]] = 5 - promis[:, [6, 7]]
    for method in ("pattern", "table"):
        form = scores(
            make_table(ids("adult_fatigue_13a"), promis), "adult_fatigue_13a", method=method
        )
        facit = scores(
            make_table(ids("facit_fatigue"), as_ticked),
            "facit_fatigue",
            "promis_fatigue",
            method=method,
        )
        assert facit.raw_score == pytest.approx(65 - form.raw_score)
        assert facit.score == pytest.approx(form.score)
        assert "compare with your scoring manual" in form.note.cell(0)


def test_a_repaired_table_row_warns_on_that_row_only(make_table, scores):
    result = scores(make_table(["sum"], [[0], [30]]), "ped_fatigue_10a_v1", column="sum")
    assert result.status.cells() == ["ok", "warning"]
    assert all("compare with your scoring manual" in note for note in result.note.cells())


def test_every_crosswalk_is_complete_and_runs_one_way(library):
    sources = [*library.instruments.values(), *library.metrics.values()]
    routes = [r for source in sources for r in routes_from(library, source) if has_crosswalk(r)]
    assert len(routes) > 100
    for route in routes:
        steps = np.diff(build_crosswalk(route).scores.score)
        rises = route.source.higher_is == route.target_metric.higher_is
        assert ((steps >= 0) if rises else (steps <= 0)).all(), route.label


@pytest.mark.parametrize("value", [7, 41, 10.5, float("nan")])
def test_a_typed_total_must_exist(one, value):
    with pytest.raises(Refusal, match="whole number from 8 to 40"):
        one("adult_depression_8b", "", value)


def test_a_crosswalk_without_a_target_stays_on_the_metric_it_had_first(library):
    assert crosswalk_route(library, "bdi2").target_metric.id == "wahl2014_depression"
    assert library.links_from(library.find("bdi2"))[0].target == "promis_depression"
