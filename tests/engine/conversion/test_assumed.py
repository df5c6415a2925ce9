from dataclasses import replace

import numpy as np
import pytest

from engine.arithmetic import assumed_errors as assumed
from engine.arithmetic.crosswalk import convert_one
from engine.library.routes import find_route
from tests.engine.study.simulated import CHILD, FUNCTION, LINKS, coverage


@pytest.mark.parametrize("ends", LINKS, ids=" to ".join)
@pytest.mark.parametrize("with_se", [False, True], ids=["assumed SE", "own SE"])
def test_95_percent_intervals_hold_93_to_97_percent_of_true_scores(ends, with_se):
    assert 93 <= coverage(*ends, 20_000, with_se).overall <= 97


def test_the_links_error_alone_would_not_do(monkeypatch):
    monkeypatch.setattr("engine.arithmetic.calculation.assumed_errors", lambda _: None)
    assert coverage("promis_ped_mobility", FUNCTION, 20_000).overall < 90


@pytest.mark.parametrize(
    ("population", "typical"),
    [("pediatric", assumed.TYPICAL_FOR_CHILDREN), ("adult", assumed.TYPICAL_FOR_ADULTS)],
)
def test_the_typical_ses_are_those_of_the_bundled_tables(library, population, typical):
    curves = []
    for table in library.tables.values():
        metric = library.metrics[library.instruments[table.id].metric]
        if table.rows.se and (metric.system, metric.population) == ("promis", population):
            score = np.array(table.rows.score) * (1 if metric.higher_is == "worse" else -1)
            order = np.argsort(score)
            distance = score[order] - score.min()
            curves.append(np.interp(assumed.DISTANCES, distance, np.array(table.rows.se)[order]))
    # Rounding, and room for one more table before the figures need working out again.
    assert np.sqrt(np.mean(np.square(curves), axis=0)) == pytest.approx(typical, abs=0.15)


def test_the_typical_se_is_largest_at_the_healthy_end_whichever_that_is(library):
    fatigue = assumed.assumed_errors(find_route(library, "ped_fatigue_10a_v2", "promis_fatigue"))
    mobility = assumed.assumed_errors(find_route(library, "promis_ped_mobility", FUNCTION))
    floor, middle = np.array(assumed.TYPICAL_FOR_CHILDREN)[[0, 4]]
    assert fatigue.at([20, 30.3, 50.3]) == pytest.approx([floor, floor, middle])
    assert mobility.at([70, 58.5, 38.5]) == pytest.approx([floor, floor, middle])


def test_a_metrics_own_tables_outweigh_the_typical_se(library):
    route = find_route(library, "promis_fatigue", CHILD)
    own = [np.interp(55, table.rows.score, table.rows.se) for table in route.metric_tables]
    found = assumed.assumed_errors(route)
    assert min(own) <= found.at(55) <= np.median(own) + 0.2
    assert "this scale's forms" in found.origin


def test_only_a_missing_se_is_assumed_and_the_note_says_so(library):
    route = find_route(library, "promis_ped_mobility", FUNCTION)
    stand_in = assumed.assumed_errors(route).at(55)
    for given, used in ((None, stand_in), (0, stand_in), (0.5, 0.5)):
        result = convert_one(route, 55, given)
        assert result.se[0] == pytest.approx(np.sqrt(0.83**2 * used**2 + 18.2))
        assert ("assumed" in result.note.cell(0)) == (not given)
    assert np.isnan(convert_one(route, 55).source_se[0])
    with_table = convert_one(find_route(library, "adult_fatigue_8a", CHILD), 8)
    assert with_table.se[0] == pytest.approx(np.sqrt(1.32**2 * 4.8**2 + 51.5))
    assert "assumed" not in with_table.note.cell(0)


def test_nothing_stands_in_for_the_se_of_a_score_that_is_no_t_score(library):
    route = find_route(library, "promis_ped_mobility", FUNCTION)
    result = convert_one(replace(route, source_metric=library.metrics["haq_di"]), 2)
    assert result.se[0] == pytest.approx(18.2**0.5)
    assert "the true error is larger" in result.note.cell(0)
