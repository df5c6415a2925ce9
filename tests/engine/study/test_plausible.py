import numpy as np
import pytest

from engine.problems import Refusal
from engine.recipes.recipe import Measure
from engine.reports.cohort.plausible import plausible_columns
from engine.study.plausible import plausible_values
from tests.engine.study.simulated import ADULT, CHILD, four_visits, study_of, true_scores
from tests.engine.study.whole_file import studied

NAN = np.nan


@pytest.fixture(scope="module")
def study():
    columns = {
        "id": "aaab",
        "visit": "1231",
        CHILD: ([50, 60, NAN, 50], [3, 3, NAN, 3]),
        ADULT: ([NAN, NAN, 55, NAN], [NAN, NAN, 2, NAN]),
    }
    return study_of(ADULT, columns)


def test_only_one_persons_converted_visits_share_their_linking_error(study):
    values = plausible_values(study, 1000, 7)[0].values
    converted = 0.58**2 * 9 + 22.4
    expected = np.diag([converted, converted, 4, converted])
    expected[0, 1] = expected[1, 0] = 22.4
    assert values.mean(axis=1) == pytest.approx([50, 55.8, 55, 50], abs=0.5)
    assert np.cov(values) == pytest.approx(expected, abs=2.5)
    assert np.var(values[1] - values[0]) == pytest.approx(2 * 0.58**2 * 9, rel=0.12)


def test_a_seed_repeats_its_values_and_the_columns_are_in_order(study):
    first, again, other = (plausible_columns(study, 2, seed) for seed in (1, 1, 2))
    assert list(first) == ["id", "visit", "metric", "draw", "value", "notes"]
    assert (first["visit"].cells()[:4], first["draw"][:4].tolist()) == ([*"1122"], [1, 2, 1, 2])
    assert first["value"].tolist() == again["value"].tolist()
    assert (first["value"] != other["value"]).all()


def test_draws_have_the_spread_and_the_tail_of_the_true_scores():
    random = np.random.default_rng(6)
    truth = true_scores(CHILD, ADULT, 4000, random)
    values = plausible_values(four_visits(CHILD, ADULT, truth, random), 5)[0].values[:4000]
    assert values.std() == pytest.approx(truth[1].std(), rel=0.03)
    assert np.mean(values > 65) == pytest.approx(np.mean(truth[1] > 65), abs=0.007)


@pytest.mark.parametrize("options", [(0, 1), (1001, 1), (5, -1)])
def test_impossible_options_are_refused(study, options):
    with pytest.raises(Refusal, match=r"draws|seed"):
        plausible_values(study, *options)


def test_a_score_without_an_se_is_repeated_and_says_so(library, tmp_path):
    (tmp_path / "a.csv").write_text("total\n0\n")
    table = plausible_columns(
        studied(tmp_path / "a.csv", library, Measure("phq9", column="total")), 2
    )
    assert (table["row"].cells(), table["value"].tolist()) == (["2", "2"], [37.4, 37.4])
    assert table["notes"].texts == ["No SE: the score is repeated."]
