from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

from engine.library.instruments import Instrument, Item, ItemGroup, Rule
from engine.library.provenance import Provenance
from engine.linking.arithmetic.raw_rule import RawRule

GROUPS = (ItemGroup("a", 3), ItemGroup("b", 1))


@pytest.mark.parametrize("opposed", [False, True])
@pytest.mark.parametrize(
    ("rule", "counts"),
    [
        (Rule(), (2, 3, 4, 3)),
        (Rule("mean"), (3, 3, 3, 3)),
        (Rule("percent"), (2, 3, 6, 3)),
        (Rule("highest_in_group", groups=GROUPS), (4, 4, 4, 4)),
    ],
)
def test_a_raw_scores_distribution_is_that_of_all_answer_patterns(rule, counts, opposed):
    items = tuple(Item(f"Q{n}", tuple(range(1, count + 1))) for n, count in enumerate(counts))
    instrument = Instrument(
        "q", "Q", "worse", Provenance("x", ("computed",)), items=items, rule=rule
    )
    columns = (2, 0, 3, 1)
    sizes = [counts[columns.index(column)] for column in range(4)]
    raw_rule, random = RawRule(instrument, opposed, columns), np.random.default_rng(0)
    curves = [random.dirichlet(np.ones(size), 2).T for size in sizes]
    patterns = np.array(list(product(*map(range, sizes))))
    chances = np.prod(
        [curve[given] for curve, given in zip(curves, patterns.T, strict=True)], axis=0
    )
    assert_allclose(np.unique(raw_rule.raw(patterns).round(9)), raw_rule.values)
    levels = raw_rule.levels(patterns)
    assert (levels[0], levels[-1]) == (0, raw_rule.values.size - 1)
    assert raw_rule.raw(patterns)[0] == raw_rule.values[-1 if opposed else 0]
    expected = np.column_stack([np.bincount(levels, each) for each in chances.T])
    assert_allclose(raw_rule.likelihoods(curves), expected)
    assert np.isnan(raw_rule.raw(np.array([[0, 0, -1, 0]])))


def test_only_a_score_that_counts_aids_is_cautioned(library):
    counted, plain = (
        RawRule(library.instruments[each], True, ()) for each in ("haq_di", "haq_adi")
    )
    assert ([caution.code for caution in counted.cautions], plain.cautions) == (
        ["aids_not_linked"],
        (),
    )
