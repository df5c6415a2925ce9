"""The item parameters and tables that the chosen method ends with."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from msgspec.structs import replace

from engine.diagnostics.scales.screening import MINIMUM_PEOPLE
from engine.irt.calibration import Calibration, Fit, RatioTest, likelihood_ratio
from engine.irt.item_set import FittedItem
from engine.irt.parameters import Grid, ItemParameters
from engine.linking.arithmetic.agreement import Agreement, agreement
from engine.linking.arithmetic.tables import LinkTable, Scored, by_pattern
from engine.linking.evidence.errors import with_linking_error
from engine.linking.methods.linker import Linker
from engine.linking.methods.method import ScoringItems
from engine.linking.methods.one_trait import OneTraitMethod
from engine.linking.methods.registry import METHODS
from engine.linking.settings import MODEL_NAMES
from engine.problems import Refusal
from engine.progress import Progress, no_progress

# The grid's edge matters where it moves a score by this much theta: half a T-score point.
EDGE_EFFECT = 0.05


@dataclass(frozen=True)
class LinkedItem:
    scale: str
    parameters: ItemParameters
    standard_errors: tuple[float, ...]  # slope first; NaN where fixed
    is_anchor: bool
    group: str = ""  # where a group has parameters of its own


@dataclass(frozen=True)
class ScaleTable:
    """An instrument's raw score on the link's metric."""

    scale: str
    table: LinkTable
    scoring: ScoringItems | None  # for its answer patterns
    group: str = ""


@dataclass(frozen=True)
class EdgeEffect:
    """The rows of the link's table that change on a wider grid."""

    wider: Grid
    rows: tuple[tuple[float, float, float], ...]  # raw score, score, score on the wider grid


@dataclass(frozen=True)
class ModelComparison:
    fits: tuple[tuple[str, Fit | str], ...]  # each model's fit, or why there is none
    slopes_differ: RatioTest | None  # partial credit against generalized partial credit


def linked_items(linker: Linker) -> tuple[LinkedItem, ...]:
    """In the item map's order. A projection's source is on its own dimension."""
    design = linker.design
    scale_of = {item.id: item.scale for item in design.responses.items}
    fitted = list(linker.method.fitted(linker))
    found = {item.id: _fixed(item) for item in linker.target_items}
    found |= {item.parameters.id: item for group, item in fitted if not group}
    shared = [("", found[name]) for name in scale_of if name in found]
    return tuple(
        LinkedItem(
            scale_of[item.parameters.id],
            item.parameters,
            item.standard_errors,
            not item.positions.size,
            group,
        )
        for group, item in [*shared, *(each for each in fitted if each[0])]
    )


def _fixed(item: ItemParameters) -> FittedItem:
    return FittedItem(item, (math.nan,) * item.category_count, np.empty(0, dtype=int))


def scale_tables(linker: Linker, progress: Progress = no_progress) -> Iterator[ScaleTable]:
    """The source's table first, then the other scales', then those of single groups."""
    design, method, grid = linker.design, linker.method, linker.design.settings.grid
    shared = {}
    for scale in dict.fromkeys((design.source, *design.responses.scales)):
        scoring = (
            ScoringItems(linker.target_items, grid)
            if scale == design.target
            else method.scoring_items(linker, scale)
        )
        own = (
            linker.level_scores(scale, scoring.items, grid)
            if scoring and scale != design.source
            else method.final_table(linker, progress)
        )
        shared[scale] = with_linking_error(linker, method, scale, own)
        yield ScaleTable(scale, LinkTable.of_levels(design.rule(scale), shared[scale]), scoring)
    for scale, group, items in method.group_items(linker):
        own, link = linker.level_scores(scale, items, grid), shared[scale].link
        total = None if link is None else np.hypot(own.se, link)
        scored = Scored(own.score, own.se, total, link).levelled()
        table = LinkTable.of_levels(design.rule(scale), scored)
        yield ScaleTable(scale, table, ScoringItems(items, grid), group)


def edge_effect(linker: Linker) -> EdgeEffect:
    design = linker.design
    grid, rule = design.settings.grid, design.rule(design.source)
    margin = grid.step * min(round(4 / grid.step), 500)
    wider = replace(grid, low=round(grid.low - margin, 9), high=round(grid.high + margin, 9))
    here, there = (
        rule.in_raw_order(linker.method.table(linker, linker.chosen, each).score)
        for each in (grid, wider)
    )
    moved = np.abs(here - there) >= EDGE_EFFECT * design.metric.unit
    rows = zip(*(each[moved].tolist() for each in (rule.values, here, there)), strict=True)
    return EdgeEffect(wider, tuple(rows))


def pair_agreements(
    linker: Linker, tables: Sequence[ScaleTable]
) -> Mapping[tuple[str, str], Agreement]:
    """On a common metric: pattern scores of each two instruments that the same people completed."""
    design, scored, complete, found = linker.design, {}, {}, {}
    for each in tables:
        if each.scoring and not each.group:
            part = design.responses.of_scale(each.scale)
            scored[each.scale] = by_pattern(
                part, each.scoring.items, each.scoring.grid, design.metric
            )
            complete[each.scale] = part.complete
    for first, second in combinations(scored, 2):
        both = complete[first] & complete[second]
        if both.sum() >= MINIMUM_PEOPLE:
            found[first, second] = agreement(scored[first].at(both), scored[second].at(both))
    return found


def compare_models(linker: Linker) -> ModelComparison:
    """Each model for the items that are not anchors, in one dimension (Oude Voshaar 2019)."""
    methods = (linker.method, *METHODS.values())
    method = next(each for each in methods if isinstance(each, OneTraitMethod))
    fits: dict[str, Calibration | str] = {}
    for model in MODEL_NAMES:
        try:
            fits[model] = method.calibration(linker, model)
        except Refusal as refused:
            fits[model] = refused.problems[0].message
    narrow, wide = fits["pcm"], fits["gpcm"]
    test = None
    if isinstance(narrow, Fit) and isinstance(wide, Fit):
        is_nested = narrow.parameter_count < wide.parameter_count
        test = likelihood_ratio(narrow, wide) if is_nested else None
    return ModelComparison(tuple((name, fits[model]) for model, name in MODEL_NAMES.items()), test)
