import numpy as np
import pytest

from engine.linking.arithmetic.agreement import agreement, resampled
from engine.linking.arithmetic.tables import Scored


def test_agreement_by_hand():
    linked = Scored(np.array([51.0, 47, 65, 40]), np.full(4, 2.0))
    found = agreement(linked, Scored(np.array([50.0, 50, 60, 40]), np.full(4, 1.6)))
    assert found.within_two_joint_se == 1
    assert found.coverage == 1
    narrow = Scored(linked.score, linked.se, total=np.array([0.1, 0.1, 2.5, 0.1]))
    assert agreement(narrow, Scored(np.array([50.0, 50, 60, 40]), np.full(4, 0.6))).coverage == 0.75
    assert (found.bias, found.rmsd) == pytest.approx((0.75, (35 / 4) ** 0.5))
    assert found.sd == pytest.approx(((35 - 4 * 0.75**2) / 3) ** 0.5)
    assert (found.within_one_se, found.within_two_se) == (0.5, 0.75)


def test_resampled_errors_fall_with_the_root_of_the_sample_size():
    differences = np.random.default_rng(1).normal(0.5, 4, 1000)
    results, doubled = resampled(np.array([differences, 2 * differences]), seed=1)
    assert doubled[0].bias == 2 * results[0].bias
    assert [each.size for each in results] == [25, 50, 75]
    for each in results:
        assert each.se == pytest.approx(differences.std() / each.size**0.5, rel=0.03)
        assert each.bias == pytest.approx(differences.mean(), abs=0.03)
    assert [results] == resampled(differences[None], seed=1)
