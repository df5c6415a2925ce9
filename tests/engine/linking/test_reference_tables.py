"""PROsetta's three files, read by the product, against the peers' tables."""

import numpy as np
import pytest
from msgspec.structs import replace
from numpy.testing import assert_allclose

from engine.answers.item_map import read_item_map
from engine.answers.responses import build_responses
from engine.importing.parameter_files import read_parameters
from engine.irt.parameters import DEFAULT_GRID, Grid
from engine.linking.arithmetic.equipercentile import Smoothing
from engine.linking.design.anchors import file_anchors
from engine.linking.designing import design_link
from engine.linking.evidence.calibrated import edge_effect, scale_tables
from engine.linking.methods.linker import Linker
from engine.linking.methods.method import Variant
from engine.linking.methods.registry import METHODS
from engine.linking.settings import LinkSettings
from engine.problems import Refusal
from engine.reading.sources import read_table
from tests.engine.linking.depression import depression


@pytest.fixture(scope="module")
def linker(shared, library):
    folder = depression(shared).folder
    choices = read_item_map(read_table(folder / "imap_DeCESD.csv"))
    responses = build_responses(read_table(folder / "dat_DeCESD_v2.csv"), choices)
    path = folder / "anchor_DeCESD.csv"
    anchors = [file_anchors(read_parameters(path).items, path, library)]
    return Linker(design_link(responses, anchors, LinkSettings(method="fixed"), library), responses)


def table_of(linker, method, grid=DEFAULT_GRID, **options):
    return METHODS[method].table(linker, Variant(METHODS[method], **options), grid)


def assert_table(score, se, theta, theta_se, tolerance):
    assert_allclose([score, se], [50 + 10 * theta, 10 * theta_se], rtol=0, atol=tolerance)


def test_a_file_with_a_banks_parameters_leads_to_that_banks_metric(library, linker):
    design = linker.design
    assert design.metric.id == "promis_depression"
    (note,) = (each for each in design.notes if each.code == "metric_found")
    assert library.banks["adult_depression"].name in note.message

    def metric(**settings):
        chosen = LinkSettings(method="fixed", **settings)
        return design_link(design.responses, design.anchor_sets, chosen, library).metric

    assert metric(origin=0, unit=1).id not in library.metrics
    with pytest.raises(Refusal, match="Depression T-score, not on"):
        metric(to="promis_anxiety")


def test_rounded_parameters_are_still_a_banks_and_changed_ones_are_not(library, tmp_path):
    first, *others = library.banks["adult_depression"].items[:8]
    for slope, metric in ((round(first.slope, 2), "promis_depression"), (first.slope + 0.02, "")):
        items = (replace(first, slope=slope), *others)
        assert file_anchors(items, tmp_path / "anchors.csv", library).metric == metric


def test_fixed_anchor_tables_match_prosetta(shared, linker):
    expected = depression(shared).read("rsss")
    tables = list(scale_tables(linker))
    assert [table.scale for table in tables] == ["2", "1"]
    for table in tables:
        rows = expected[expected.scale == table.scale]
        assert list(table.table.raw) == rows.raw.tolist()
        assert_table(table.table.linked.score, table.table.linked.se, rows.eap, rows.eap_se, 0.05)


def test_the_wide_grid_matches_prosetta_and_its_effect_is_reported(shared, linker):
    data = depression(shared)
    wide, usual = (data.read(name).query("scale == '2'") for name in ("rsss_wide_grid", "rsss"))
    found = table_of(linker, "fixed", Grid(-6, 6, 0.05))
    assert_table(found.score, found.se, wide.eap, wide.eap_se, 0.05)
    moved = wide.raw[np.abs(wide.eap.to_numpy() - usual.eap.to_numpy()) >= 0.05].tolist()
    assert [raw for raw, *_ in edge_effect(linker).rows] == moved == [78, 79, 80]


@pytest.mark.parametrize(("method", "name"), [("projection", "CP"), ("projection-linear", "CPLA")])
def test_projection_tables_match_prosetta(shared, linker, method, name):
    rows = (
        depression(shared).read("projection_rsss").query("method == @name and setting == 'tight'")
    )
    found = table_of(linker, method)
    assert_table(found.score, found.se, rows.eap_dim1, rows.eap_se_dim1, 0.1)


def test_equipercentile_scores_match_the_reference(shared, linker):
    for degree, rows in depression(shared).read("equipercentile_full_range").groupby("degree"):
        found = table_of(linker, "equipercentile", smoothing=Smoothing(degree))
        assert_allclose(found.score, rows.tscore, rtol=0, atol=1e-4)


def test_stocking_lord_carries_the_free_parameters_by_plinks_constants(shared, linker):
    data = depression(shared)
    row = data.read("linking_constants").query("method == 'SL' and weights == 'uniform40'").iloc[0]
    free = data.parameters("grm_free_params")[28:]
    for found, item in zip(METHODS["stocking-lord"].items(linker, "2"), free, strict=True):
        assert found.slope == pytest.approx(item.slope / row.A, abs=0.005)
        assert_allclose(found.thresholds, row.A * np.array(item.thresholds) + row.B, atol=0.005)
