"""Cell by cell against psych, lavaan and mirt on the PROMIS Depression and CES-D answers."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose

from engine.answers.keying import pairwise_covariances
from engine.diagnostics.item_models.dif import find_dif
from engine.diagnostics.item_models.model_checks import check_model
from engine.diagnostics.precision import precision
from engine.diagnostics.scales.classical import consistency
from engine.diagnostics.scales.scale_checks import check_scale
from tests.engine.linking.depression import reference_fit

each_scale = pytest.mark.parametrize("scale", ["1", "2", "combined"])


@cache
def checked(real, scale):
    return check_scale(scale, real.of_scale(scale))


@pytest.fixture(scope="module")
def model(shared, peer):
    return check_model(reference_fit(shared, "grm_free"), peer.answers, range(48))


def rows(peer, name, scale, **wanted):
    table = peer.read(name).query("scale == @scale")
    for column, value in wanted.items():
        table = table[table[column] == value]
    assert len(table)
    return table


def matrix(peer, name):
    return peer.read(name).set_index("item_id").to_numpy()


def above_diagonal(values):
    return values[np.triu_indices(len(values), 1)]


@each_scale
@pytest.mark.parametrize("missing", ["pairwise", "listwise"])
def test_alpha_and_item_statistics(real, peer, scale, missing):
    part = real.of_scale(scale)
    part = part.of_people(part.complete) if missing == "listwise" else part
    ours = consistency(pairwise_covariances(part.item_scores())[0])
    alpha = rows(peer, "classical_alpha", scale, missing=missing).iloc[0]
    items = rows(peer, "classical_items", scale, missing=missing)
    assert ours.alpha == pytest.approx(alpha.alpha, abs=1e-6)
    assert_allclose(ours.item_total, items.r_corrected, atol=1e-6)
    assert_allclose(ours.alpha_without, items.alpha_if_dropped, atol=1e-6)


def test_polychorics(real, peer):
    data = checked(real, "combined").polychorics
    assert_allclose(data.correlations, matrix(peer, "polychoric"), atol=1e-6)
    thresholds = peer.read("polychoric_thresholds").threshold
    assert_allclose(np.concatenate(data.thresholds), thresholds, atol=1e-6)


@each_scale
def test_one_factor_model(real, peer, scale):
    model, theirs = checked(real, scale).cfa, rows(peer, "cfa_fit", scale).iloc[0]
    fit, loadings = model.fit, rows(peer, "cfa_loadings", scale)
    assert (model.people, fit.df) == (theirs.n_persons, theirs.df)
    assert_allclose((fit.unscaled_chisq, fit.chisq), (theirs.chisq, theirs.chisq_scaled), atol=0.01)
    indices = (theirs.cfi_scaled, theirs.tli_scaled, theirs.rmsea_scaled, theirs.srmr)
    assert_allclose((fit.cfi, fit.tli, fit.rmsea, fit.srmr), indices, atol=1e-6)
    assert_allclose(model.loadings[:, 0], loadings.loading, atol=1e-5)
    assert_allclose(model.loading_se[:, 0], loadings.se, atol=1e-4)


@pytest.mark.parametrize(
    ("scale", "correlation"),
    [
        *((s, "pearson_pairwise") for s in ("1", "2", "combined")),
        ("combined", "polychoric_listwise"),
    ],
)
def test_omega_and_ecv(real, peer, scale, correlation):
    check = checked(real, scale)
    ours = check.omega if correlation == "pearson_pairwise" else check.polychoric_omega
    theirs = rows(peer, "omega", scale, correlation=correlation).iloc[0]
    figures = (theirs.omega_h, theirs.omega_total, theirs.ecv)
    assert_allclose((ours.hierarchical, ours.total, ours.ecv), figures, atol=0.001)
    general = rows(peer, "omega_loadings", scale, correlation=correlation).g
    assert_allclose(ours.general, general, atol=0.002)


def test_local_dependence(model, peer):
    assert_allclose(above_diagonal(model.q3), above_diagonal(matrix(peer, "q3")), atol=1e-4)
    chisq = model.chen_thissen.chisq
    assert_allclose(above_diagonal(chisq), above_diagonal(matrix(peer, "ld_x2")), atol=0.01)


def test_reliability(model, peer):
    theirs = peer.read("reliability").set_index("statistic").value
    assert precision(model.calibration.items).marginal == pytest.approx(
        theirs.marginal_rxx, abs=1e-5
    )
    assert model.empirical_reliability == pytest.approx(theirs.empirical_rxx, abs=1e-5)


def test_dif(peer):
    theirs, specs = peer.read("dif_lr"), peer.specs()
    columns = [[spec.id for spec in specs].index(item) for item in theirs.item_id]
    groups = (peer.read("multigroup_groups").group == "g2").to_numpy().astype(int)
    dif = find_dif(specs, peer.complete, groups, ["g1", "g2"], tested=columns)
    assert_allclose([item.ratio.chisq for item in dif.items], theirs.chisq, atol=0.001)
    assert_allclose([item.ratio.p for item in dif.items], theirs.p, atol=1e-4)
    assert [item.ratio.df for item in dif.items] == theirs.df.tolist()
    assert [item.smallest_cell for item in dif.items] == theirs.min_cell.tolist()
