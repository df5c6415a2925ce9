import numpy as np
import pandas as pd
import pytest

from engine.answers.groupings import Grouping
from engine.linking.arithmetic.invariance import invariance

RANDOM = np.random.default_rng(1)
GROUPS = np.repeat([0, 1, 2, -1, 3], [200, 100, 60, 20, 5])
SOURCE = RANDOM.normal(20 + 2 * GROUPS, 5)
OBSERVED = 30 + (1 + GROUPS / 4) * SOURCE + RANDOM.normal(0, 3, GROUPS.size)
BY = Grouping("site", ("a", "b", "c", "d"), GROUPS)


@pytest.mark.parametrize("way", [1, -1])
def test_remsd_follows_dorans_and_hollands_definition(way):
    found = invariance(way * SOURCE, 3 * SOURCE, OBSERVED, BY, seed=1)
    x, y, groups = way * SOURCE[:360], OBSERVED[:360], GROUPS[:360]

    def link(own):
        return y[own].mean() + way * y[own].std() / x[own].std() * (x - x[own].mean())

    squares = [np.mean((link(groups == g) - link(groups >= 0)) ** 2) / y.var() for g in range(3)]
    assert found.remsd == pytest.approx(np.sqrt(np.average(squares, weights=[200, 100, 60])))
    assert [each.rmsd**2 for each in found.subgroups] == pytest.approx(squares)
    second = found.subgroups[1]
    assert second.intercept + second.slope * x == pytest.approx(link(groups == 1))
    assert (found.left_out, found.remsd_fails, found.remsd_p) == (("d",), True, 1 / 400)


def test_tulskys_difference_is_given_at_its_full_size():
    two = Grouping("sex", ("f", "m"), np.repeat([0, 1], 100))
    linked = np.tile([-1.0, 1.0], 100)
    observed = linked + two.index
    found = invariance(linked, linked, observed, two, seed=1)
    assert found.smd_difference == pytest.approx(1 / observed.std())
    assert (found.subgroups[1].linked_smd, found.subgroups[1].observed_smd) == pytest.approx(
        (0, found.smd_difference)
    )
    assert found.smd_fails


def test_what_chance_gives_small_groups_is_not_flagged():
    x = np.random.default_rng(2).normal(size=(2, 120))
    found = invariance(
        x[0], x[0], x[0] + x[1], Grouping("site", tuple("abcdef"), np.arange(120) % 6), 1
    )
    assert min(found.remsd, found.smd_difference) > 0.08
    assert not (found.remsd_fails or found.smd_fails)
    assert invariance(x[0], x[0], x[1], Grouping("site", ("a", "b"), np.zeros(120, int)), 1) is None


def test_links_that_differ_only_in_slope_are_found(cases):
    frame = pd.read_csv(cases / "statistics" / "remsd_slope.csv")
    source, target = (
        frame.filter(regex=name).sum(axis=1).to_numpy(float) for name in (r"^s\d", "EDDEP")
    )
    by_site = Grouping("site", ("a", "b"), (frame.site == "b").to_numpy(int))
    found = invariance(source, source, target, by_site, seed=1)
    assert found.remsd == pytest.approx(0.25, abs=0.03)
    assert found.remsd_fails and not found.smd_fails
