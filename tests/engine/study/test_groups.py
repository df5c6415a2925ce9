import numpy as np
import pytest
from scipy import stats

from engine.recipes.recipe import Measure
from engine.reports.cohort.groups import groups_columns, series_choices
from engine.study.groups import group_statistics
from tests.engine.study.simulated import (
    ADULT,
    CHILD,
    FUNCTION,
    answered,
    four_visits,
    study_of,
    true_scores,
)
from tests.engine.study.whole_file import studied

NAN = np.nan


def test_converted_scores_give_the_true_mean_sd_and_shares():
    random = np.random.default_rng(2)
    truth = true_scores(CHILD, ADULT, 6000, random)
    study = four_visits(CHILD, ADULT, truth, random, with_se=False)
    scores, true = study.metrics[0], truth[1]
    found = group_statistics(study, scores, [study.roster.visit])
    as_they_are = scores.score[study.roster.timepoint.indices == 0]
    assert found.converted.tolist() == [6000, 6000, 0, 0]
    assert as_they_are.std() < 0.75 * true.std()
    assert found.mean == pytest.approx([true.mean()] * 4, abs=0.25)
    assert found.sd == pytest.approx([true.std()] * 4, rel=0.04)
    assert np.mean(as_they_are > 60) < 0.5 * np.mean(true > 60)
    for cut in (55, 60):
        assert found.shares[cut][:2] == pytest.approx([np.mean(true > cut)] * 2, abs=0.012)


def test_a_means_interval_covers_the_true_mean_however_many_visits_it_pools():
    random, groups, size = np.random.default_rng(3), 500, 12
    child, adult = true_scores(CHILD, ADULT, groups * size, random)
    people = np.tile(np.arange(groups * size), 2)
    columns = {
        "id": people,
        "visit": np.repeat([1, 2], groups * size),
        "site": people // size,
        CHILD: answered(CHILD, np.tile(child, 2), random),
    }
    study = study_of(ADULT, columns)
    found = group_statistics(study, study.metrics[0], [study.grouping("site")])
    # Of the population, and of the very people in each group. Both are conservative by design.
    for true in (21 + 0.58 * 50, adult.reshape(groups, size).mean(axis=1)):
        assert np.mean((found.ci_low < true) & (true < found.ci_high)) >= 0.95
    # A second visit must not pass for twelve more people.
    half_width = (found.ci_high - found.mean).mean()
    assert half_width == pytest.approx(stats.t.ppf(0.975, 11) * adult.std() / size**0.5, rel=0.08)


def test_by_hand_measured_scores_get_ordinary_statistics_and_converted_ones_their_error():
    values, se = [40.0, 50, 63], [3.0] * 3
    columns = {
        "id": "abcdef",
        "arm": "xxxyyy",
        CHILD: ([*values, *[NAN] * 3], [*se, *[NAN] * 3]),
        ADULT: ([*[NAN] * 3, *values], [*[NAN] * 3, *se]),
    }
    table = groups_columns(study_of(ADULT, columns), ["arm"])
    assert list(table)[:8] == ["metric", "arm", "n", "converted", "mean", "ci_low", "ci_high", "sd"]
    error = 0.58**2 * 9 + 22.4
    sd = [(0.58**2 * np.var(values, ddof=1) + error) ** 0.5, np.std(values, ddof=1)]
    assert table["mean"] == pytest.approx([21 + 0.58 * 51, 51])
    assert table["sd"] == pytest.approx(sd)
    assert table["ci_high"] - table["mean"] == pytest.approx(4.302653 * np.array(sd) / 3**0.5)
    above = stats.norm.sf(55, 21 + 0.58 * np.array(values), error**0.5).mean()
    assert table["percent_above_55"][0] == pytest.approx(100 * above)
    assert table["notes"].cells() == ["", ""]


def test_a_group_of_one_has_a_mean_only_and_an_assumed_se_is_named():
    columns = {"id": "abc", "mean": ["10", "9", "9"], FUNCTION: ([44, 30, 50], [NAN] * 3)}
    table = groups_columns(study_of(FUNCTION, columns, with_se=False), ["mean"])
    assert table["input_mean"].cells() == ["9", "10"]
    assert table["mean"].tolist() == [40, 44]
    assert np.isnan([table[name][1] for name in ("ci_low", "ci_high", "sd")]).all()
    assert table["notes"].cells() == ["SE assumed for 2.", "One person. SE assumed for 1."]
    assert 50 < table["percent_below_45"][1] < 70


def test_scores_without_an_se_count_as_they_are(library, tmp_path):
    (tmp_path / "a.csv").write_text("id,site,total\na,x,0\nb,y,9\nc,x,27\n")
    study = studied(tmp_path / "a.csv", library, Measure("phq9", column="total"))
    table, scores = groups_columns(study), study.metrics[0].score
    assert table["sd"] == pytest.approx([scores.std(ddof=1)])
    assert table["percent_above_55"] == pytest.approx([100 * np.mean(scores > 55)])
    assert table["notes"].cells() == ["No SE for 3: taken as exact."]
    assert series_choices(study) == ["site"]


def test_a_scale_without_bands_has_no_shares():
    columns = {"id": "ab", CHILD: ([40, 60], [3, 3])}
    assert not [name for name in groups_columns(study_of("", columns)) if "percent" in name]
