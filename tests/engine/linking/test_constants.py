import numpy as np
import pytest
from numpy.testing import assert_allclose

from engine.irt.parameters import ItemParameters
from engine.linking.arithmetic.constants import Constants
from engine.linking.methods.registry import METHODS
from engine.linking.settings import LinkSettings
from engine.problems import Refusal
from tests.engine.linking.depression import ANCHOR_ITEMS, depression, flat, reference_fit

NAMES = {"MM": "mean-mean", "MS": "mean-sigma", "HB": "haebara", "SL": "stocking-lord"}


def linking_constants(method, free, anchors, **settings):
    return METHODS[method].solve(free, anchors, LinkSettings(method=method, **settings))


def test_constants_match_plink(shared):
    data, free = depression(shared), reference_fit(shared, "grm_free").items[:ANCHOR_ITEMS]
    rows = data.read("linking_constants").query("source == 'tight'").fillna("")
    assert len(rows) == 14
    for row in rows.itertuples():
        found = linking_constants(
            NAMES[row.method],
            free,
            data.anchors,
            curve_weights="normal" if row.weights == "normal161" else "uniform",
            symmetric=row.symmetric is True,
        )
        assert_allclose((found.slope, found.intercept), (row.A, row.B), rtol=0, atol=1e-4)


@pytest.mark.parametrize("method", NAMES.values())
def test_an_exact_change_of_scale_is_found_with_mixed_items(method):
    free = (
        ItemParameters("a", 1, (0,)),
        ItemParameters("b", 2.2, (-1.0, 0.2, 1.5)),
        ItemParameters("c", 0.9, (0.5, -0.3), "gpcm"),
    )
    anchors = Constants(1.74, -0.98).applied(free)
    found = linking_constants(method, free, anchors)
    assert (found.slope, found.intercept) == pytest.approx((1.74, -0.98))
    assert np.allclose(flat(found.applied(free)), flat(anchors))


def test_mean_sigma_refuses_a_single_threshold():
    item = [ItemParameters("a", 1.0, (0.0,))]
    with pytest.raises(Refusal, match="thresholds that differ"):
        linking_constants("mean-sigma", item, item)
