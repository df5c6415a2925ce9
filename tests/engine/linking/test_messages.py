"""Refusals and notes, through Python's `link`."""

import numpy as np
import pandas as pd
import pytest

from engine import Refusal, link
from engine.irt.parameters import DEFAULT_GRID
from engine.irt.simulation import simulate_answers
from engine.linking.setting_checks import checked_settings
from engine.options.linking import LinkOptions
from tests.engine.linking.simulated import NEW, OLD, answer_frame, invented_items

pytestmark = pytest.mark.usefixtures("own_method_only")

OLD_IDS, NEW_IDS = ([item.id for item in items] for items in (OLD, NEW))
FRAME = answer_frame(300)
FRAME = FRAME.assign(total=FRAME[NEW_IDS].sum(axis=1), t=(50 + 10 * FRAME.theta).round(1))
SCORES = {"item_map": None, "anchors": (), "source_column": "total", "target_column": "t"}
SCORES |= {"method": "regression"}
PAIR = {"old": OLD_IDS, "new": NEW_IDS[:2]}
SHARED = {"old": OLD_IDS, "new": [*NEW_IDS, "OLD1"]}


@pytest.fixture
def unchecked(monkeypatch):
    """The checks of the items take most of the time."""
    monkeypatch.setattr("engine.linking.study._checks", lambda *_: (None, ()))


def parameters(items):
    return pd.DataFrame(
        {"item_id": item.id, "a": item.slope}
        | {f"b{n}": b for n, b in enumerate(item.thresholds, 1)}
        for item in items
    )


def linked(change, options):
    usual = {"item_map": {"old": OLD_IDS, "new": NEW_IDS}, "anchors": parameters(OLD)}
    usual |= {"method": "fixed", "folds": 0, "bootstrap": 50}
    return link(FRAME.assign(**change), **usual | options)


@pytest.mark.usefixtures("unchecked")
@pytest.mark.parametrize(
    ("code", "change", "options"),
    [
        ("setting_unusable", {}, {"method": "guess"}),
        ("setting_unusable", {}, {"folds": 1}),
        ("setting_unusable", {}, {"bootstrap": 5}),
        ("setting_unusable", {}, {"theta": (4, -4, 0.1)}),
        ("setting_unusable", {}, {"theta_step": 1}),
        ("setting_unusable", {}, {"prior": (9, 1)}),
        ("setting_unusable", {}, {"presmooth": 2, "postsmooth": 1}),
        ("setting_unusable", {}, {"source_range": (0, 15)}),
        ("setting_unusable", {}, SCORES | {"source_range": "wide"}),
        ("setting_unusable", {}, SCORES | {"source_range": (15, 0)}),
        ("options_conflict", {}, {"theta": (-4, 4)}),
        ("options_conflict", {}, {"theta": ("low", 4, 0.1)}),
        ("options_conflict", {}, {"model": "rasch"}),
        ("unknown_bank", {}, {"bank": "nowhere"}),
        ("anchors_unmatched", {}, {"bank": "adult_fatigue"}),
        ("anchor_categories", {}, {"merge": "OLD1=4+5"}),
        ("one_scale", {}, {"item_map": {"old": OLD_IDS}}),
        ("source_unclear", {}, {"item_map": PAIR | {"third": NEW_IDS[2:]}}),
        ("source_unclear", {}, SCORES | {"item_map": PAIR, "source_column": ""}),
        ("item_unusable", {"NEW1": FRAME.NEW1 + 1000}, {"codes": "NEW1=1000,1001,1002,1003"}),
        ("item_not_chosen", {}, {"method": "concurrent", "group": "site", "own_parameters": "X"}),
        ("items_shared", {}, {"method": "projection", "item_map": SHARED}),
        ("instrument_needed", {}, {"instrument": "promis_fatigue"}),
        ("instrument_unmatched", {}, {"instrument": "phq9"}),
        (
            "instrument_unmatched",
            {"NEW1": FRAME.NEW1.clip(upper=2)},
            {"instrument": "phq2", "item_map": PAIR, "codes": "NEW1=0-2"},
        ),
        (
            "direction_unknown",
            {"NEW1": 3 - FRAME.NEW1},
            {"instrument": "phq2", "item_map": PAIR, "reverse": "NEW1"},
        ),
        (
            "too_few_anchors",
            {"OLD1": (FRAME.OLD1 > 2) + 1},
            {"method": "mean-sigma", "anchors": parameters(OLD).iloc[:1, :3], "codes": "OLD1=1-2"},
        ),
        ("raw_range_unknown", {}, SCORES | {"instrument": "real10"}),
        ("constant_score", {"total": 3}, SCORES),
        ("scores_unrelated", {"total": FRAME.index % 2, "t": 40 + FRAME.index // 2 % 2}, SCORES),
        (
            "smoothing_failed",
            {"total": (FRAME.total > 7) * 1},
            SCORES | {"method": "equipercentile", "postsmooth": 0.3},
        ),
    ],
)
def test_a_refusal_names_its_cause(code, change, options):
    with pytest.raises(Refusal) as refused:
        linked(change, options)
    assert refused.value.codes == (code,)


@pytest.mark.usefixtures("unchecked")
@pytest.mark.parametrize(
    ("codes", "change", "options"),
    [
        (
            {"roles", "grid_edge", "source_anchors_unused"},
            {},
            {"theta": (-2, 2, 0.1), "anchors": parameters(OLD + NEW)},
        ),
        ({"items_shared"}, {}, {"item_map": SHARED}),
        (
            {"pair_only", "prior_unsuited"},
            {},
            {"method": "concurrent", "anchors": (), "item_map": PAIR | {"third": NEW_IDS[2:]}}
            | {"prior_sd": 2},
        ),
        (
            {"items_by_order", "codes_turned"},
            {},
            {"instrument": "phq2", "item_map": PAIR, "higher_is": "better"},
        ),
        (
            {"one_score", "repeated_people"},
            {"t": FRAME.t.where(FRAME.index > 0), "record_id": FRAME.record_id.replace("P9", "P8")},
            SCORES,
        ),
    ],
)
def test_the_builder_is_told(codes, change, options):
    assert codes <= {problem.code for problem in linked(change, options).problems}


@pytest.mark.usefixtures("unchecked")
def test_a_table_that_would_dip_is_held_level():
    """A higher total can be the worse sign, where only a weak item with many answers gives it."""
    random = np.random.default_rng(1)
    (strong,) = invented_items("S", 1, 2)
    steps = np.digitize(FRAME.theta + random.normal(0, 3, 300), [-2, -0.2, 0, 0.2, 2])
    sharp = simulate_answers([strong], FRAME.theta.to_numpy(), random)[:, 0]
    result = linked(
        {"NEW1": steps, "NEW2": sharp}, {"item_map": PAIR, "codes": ["NEW1=0-5", "NEW2=0-1"]}
    )
    assert "table_levelled" in {problem.code for problem in result.problems}
    assert result.table.t.is_monotonic_increasing


def test_a_link_stands_where_its_items_cannot_be_checked():
    seldom_asked = {item: FRAME[item].where(FRAME.index % 7 == n) for n, item in enumerate(OLD_IDS)}
    options = {"item_map": {"old": OLD_IDS, "new": ["NEW1"]}, "codes": "old=1-5"}
    assert "not_checked" in {problem.code for problem in linked(seldom_asked, options).problems}


def test_a_flagged_data_set_is_not_named_on_a_terminal():
    other = answer_frame(300, correlation=0.4)[NEW_IDS]
    problems = linked(other, {"method": "concurrent", "group": "site"}).problems
    (flagged,) = (each for each in problems if each.code == "checks_flagged")
    assert "north" in flagged.message
    assert flagged.discreet and "north" not in flagged.discreet


@pytest.mark.usefixtures("unchecked")
def test_anchors_that_repeat_a_banks_are_on_its_metric(library):
    items = library.banks["adult_depression"].items[:6]
    answers = simulate_answers(items, FRAME.theta.to_numpy(), np.random.default_rng(1)) + 1
    change = {item.id: column for item, column in zip(items, answers.T, strict=True)}
    options = {"item_map": {"old": list(change), "new": NEW_IDS}, "anchors": parameters(items)}
    assert "metric_found" in {problem.code for problem in linked(change, options).problems}


@pytest.mark.usefixtures("unchecked")
def test_saving_never_replaces_the_item_map(tmp_path):
    scales = {"item_id": OLD_IDS + NEW_IDS, "scale_id": ["old"] * 6 + ["new"] * 5}
    pd.DataFrame(scales).to_csv(item_map := tmp_path / "items.csv", index=False)
    with pytest.raises(Refusal):
        linked({}, {"item_map": item_map}).save(tmp_path)
    with pytest.raises(Refusal):
        linked({}, {"item_map": item_map, "output": tmp_path})
    assert pd.read_csv(item_map).item_id.tolist() == scales["item_id"]
    assert list(tmp_path.iterdir()) == [item_map]


@pytest.mark.parametrize(
    ("code", "options"),
    [
        ("unknown_group", {"method": "concurrent", "reference_group": "east"}),
        ("too_few_people", {"method": "projection-linear", "average_groups": True}),
    ],
)
def test_a_terminal_is_not_told_the_names_of_groups(code, options):
    with pytest.raises(Refusal) as refused:
        linked({"site": np.where(FRAME.index < 20, "north", "south")}, options | {"group": "site"})
    (problem,) = refused.value.problems
    assert problem.code == code
    assert "north" in problem.message
    assert "north" not in problem.discreet and '"site"' in problem.discreet


def test_the_usual_grid_is_the_librarys():
    assert checked_settings(LinkOptions(method="fixed")).grid == DEFAULT_GRID
