"""The figures of a link's report, after Choi et al. (2012)."""

from collections.abc import Iterable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from engine.arithmetic.calculation import Z_95
from engine.arrays import Floats
from engine.irt.models import grid_points, information
from engine.linking.arithmetic.tables import answer_curves
from engine.linking.built import BuiltLink
from engine.linking.methods.method import Model, Variant
from engine.linking.study import LinkStudy
from engine.writers.plot_style import LINES, Palette, add_legend, label, new_axes

PANELS_ACROSS = 3
_MOST_DOTS = 5000


def _curves(
    axes: Axes, palette: Palette, curves: Iterable[tuple[str, Floats | Sequence[float], Floats]]
) -> None:
    for index, (name, x, y) in enumerate(curves):
        style = LINES[(index + index // len(palette.series)) % len(LINES)]
        axes.plot(x, y, style, color=palette.colour(index), linewidth=1.5, label=label(name, 50))


def _dots(axes: Axes, colour: str, x: Floats, y: Floats) -> None:
    step = -(-x.size // _MOST_DOTS)
    axes.plot(x[::step], y[::step], "o", color=colour, markersize=2.5, alpha=0.35)


def draw_table(figure: Figure, palette: Palette, link: BuiltLink) -> None:
    """The link with its interval, among the people, and one table of each other kind of method."""
    raw, linked = link.table.raw, link.table.linked
    axes = new_axes(figure, palette, x=link.source.name, y=link.metric.name)
    low, high = (linked.score + way * Z_95 * linked.total_se for way in (-1, 1))
    axes.fill_between(raw, low, high, alpha=0.15, linewidth=0, label="95% interval")
    if link.comparison:
        _dots(axes, palette.muted, link.comparison.source, link.comparison.observed)
    kinds = {_kind(link.chosen): link.chosen}
    for variant in link.method_tables:
        kinds.setdefault(_kind(variant), variant)
    tables = {**link.method_tables, link.chosen: linked.score}
    _curves(axes, palette, ((each.method.title, raw, tables[each]) for each in kinds.values()))
    add_legend(axes, palette)


def _kind(variant: Variant) -> object:
    return variant.method if variant.method.model is Model.NONE else variant.method.model


def draw_distributions(figure: Figure, palette: Palette, study: LinkStudy) -> None:
    design, scales = study.design, study.design.responses.scales
    across = min(len(scales), PANELS_ACROSS)
    for index, scale in enumerate(scales):
        raw, values = design.raw_scores(scale), design.rule(scale).values
        position, name = (-(-len(scales) // across), across, index + 1), design.scale_name(scale)
        axes = new_axes(
            figure, palette, x=name, y="People" * (index % across == 0), position=position
        )
        half = np.diff(values).min() / 2
        edges = np.r_[values - half, values[-1] + half]
        axes.stairs(*np.histogram(raw[~np.isnan(raw)], edges), fill=True)


def draw_item_curves(figure: Figure, palette: Palette, study: LinkStudy) -> None:
    """Each scale's information, and the source's expected raw score by each one-trait method."""
    design, metric = study.design, study.design.metric
    theta, rule = grid_points(design.settings.grid), design.rule(design.source)
    scores, panels = metric.origin + metric.unit * theta, 1 + bool(study.source_items)
    axes = new_axes(figure, palette, x=metric.name, y="Information", position=(1, panels, 1))
    scales = study.items_on_metric.items()
    _curves(
        axes, palette, ((design.scale_name(s), scores, information(i, theta)) for s, i in scales)
    )
    add_legend(axes, palette)
    if not study.source_items:
        return
    axes = new_axes(figure, palette, x=metric.name, y="Expected raw score", position=(1, 2, 2))
    part, values = design.responses.of_scale(design.source), rule.in_raw_order(rule.values)
    expected = (
        (title, scores, values @ rule.likelihoods(answer_curves(part, items, [theta] * len(items))))
        for title, items in study.source_items.items()
    )
    _curves(axes, palette, expected)
    add_legend(axes, palette)


def draw_agreement(figure: Figure, palette: Palette, link: BuiltLink) -> None:
    """The Bland-Altman plot of linked and observed scores."""
    assert link.comparison
    result, observed = link.comparison.results[link.chosen], link.comparison.observed
    linked, found = result.linked.score, result.agreement
    axes = new_axes(figure, palette, x="Mean of the two scores", y="Linked − observed")
    _dots(axes, palette.colour(0), (linked + observed) / 2, linked - observed)
    for multiple in (0, -Z_95, Z_95):
        style = "--" if multiple else "-"
        axes.axhline(found.bias + multiple * found.sd, color=palette.colour(1), ls=style, lw=1)
