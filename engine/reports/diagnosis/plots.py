"""Plots of item curves, of DIF and of precision."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure

from engine.answers.responses import COMBINED
from engine.diagnostics import cutoffs
from engine.diagnostics.precision import Precision
from engine.writers.document import Plot
from engine.writers.plot_style import LINES, Palette, add_legend, label, new_axes

if TYPE_CHECKING:
    from engine.diagnostics.diagnosis import Diagnosis
    from engine.diagnostics.item_models.dif import Dif
    from engine.library.instruments import Metric

CURVES_ACROSS = 4
_LEGEND_ACROSS = 5
_MOST_SCALES = 6


def draw_item_curves(
    figure: Figure, palette: Palette, diagnosis: Diagnosis, item_ids: Sequence[str]
) -> None:
    """Each item's smoothed mean answer, with a band of two standard errors."""
    items = {item.id: item for item in diagnosis.responses.items}
    rows = -(-len(item_ids) // CURVES_ACROSS)
    for index, name in enumerate(item_ids):
        curve, item = diagnosis.curves[name], items[name]
        falls = cutoffs.CURVE_FALL.fails(curve.fall)
        axes = new_axes(figure, palette, position=(rows, CURVES_ACROSS, index + 1))
        title = f"{_short(name, 11)}, falls" if falls else _short(name)
        axes.set_title(title, color=palette.text, size=9, loc="left")
        mean, colour = curve.mean + item.lowest_code, palette.colour(int(falls))
        axes.plot(curve.position, mean, color=colour)
        band = (mean - 2 * curve.se, mean + 2 * curve.se)
        axes.fill_between(curve.position, *band, color=colour, alpha=0.2, linewidth=0)
        low, high = item.lowest_code, item.lowest_code + item.category_count - 1
        axes.set(xlim=(-2.5, 2.5), xticks=(-2, 0, 2), ylim=(low - 0.1, high + 0.1))
        axes.set_yticks(range(low, high + 1, 1 + item.category_count // 6))
    _frame_panels(figure, palette, "Rank on the scale's other items (z)", "Mean answer", 0.3)


def item_curves_plot(diagnosis: Diagnosis, item_ids: Sequence[str], title: str) -> Plot:
    return Plot(
        title,
        partial(draw_item_curves, diagnosis=diagnosis, item_ids=item_ids),
        "Smoothed mean answers, with 2 standard errors. Each should rise.",
        0.5 + 1.25 * -(-len(item_ids) // CURVES_ACROSS),
    )


def dif_plot(dif: Dif, metric: Metric | None = None) -> Plot:
    """The items with the largest effect sizes: each group's expected answer along the scale."""
    worst = [item for item in (*dif.flagged, *dif.ranked) if item.by_group]
    worst = list({item.id: item for item in worst}.values())[:CURVES_ACROSS]
    origin, unit, score_name = (
        (metric.origin, metric.unit, metric.name) if metric else (50, 10, "T-score")
    )
    first = dif.populations[0]
    theta = first.mean + first.variance**0.5 * np.linspace(-3, 3, 61)
    legend_rows = -(-len(dif.group_names) // _LEGEND_ACROSS)

    def draw(figure: Figure, palette: Palette) -> None:
        lines = {}
        for index, item in enumerate(worst):
            axes = new_axes(figure, palette, position=(1, CURVES_ACROSS, index + 1))
            title = f"{_short(item.id)}\nsize {item.size:.2f}, {item.verdict}"
            axes.set_title(title, color=palette.text, size=9, loc="left")
            for each in item.by_group:
                (lines[each.group],) = axes.plot(
                    origin + unit * theta,
                    each.expected(theta),
                    LINES[each.group % len(LINES)],
                    color=palette.colour(each.group),
                )
            axes.locator_params(nbins=4)
        groups = sorted(lines)
        names = [_short(dif.group_names[group]) for group in groups]
        figure.legend(
            [lines[group] for group in groups],
            names,
            loc="upper center",
            ncols=_LEGEND_ACROSS,
            frameon=False,
            fontsize=8,
            labelcolor=palette.text,
        )
        _frame_panels(figure, palette, score_name, "Expected answer", 0.5 + 0.2 * legend_rows)

    caption = "Answers count from 0. Without DIF, the groups' curves coincide."
    return Plot(f"The items that differ most by {dif.column}", draw, caption, 2 + 0.2 * legend_rows)


def _short(name: str, width: int = 17) -> str:
    """Long names mostly differ at the end."""
    return label(name if len(name) <= width else f"…{name[1 - width :]}", 2 * width)


def _frame_panels(figure: Figure, palette: Palette, x: str, y: str, top: float) -> None:
    # Fixed margins, in inches: fitting them to a page of panels takes seconds.
    width, height = figure.get_size_inches()
    figure.set_layout_engine(None)
    figure.subplots_adjust(0.6 / width, 0.55 / height, 0.98, 1 - top / height, 0.28, 0.6)
    figure.supxlabel(label(x, 90, 1), color=palette.text, size=9.5)
    figure.supylabel(y, color=palette.text, size=9.5, x=0.005)


def draw_precision(
    figure: Figure, palette: Palette, curves: Mapping[str, Precision], score_name: str
) -> None:
    axes = new_axes(figure, palette, x=score_name, y="Reliability")
    for index, (name, curve) in enumerate(curves.items()):
        line = LINES[index % len(LINES)]
        axes.plot(curve.scores, curve.conditional, line, label=label(name, 28))
    axes.axhline(cutoffs.RELIABILITY.limit, color=palette.muted, linewidth=1)
    axes.set(ylim=(0, 1), yticks=np.linspace(0, 1, 6), xmargin=0)
    add_legend(axes, palette)


def precision_plot(curves: Mapping[str, Precision], score_name: str) -> Plot:
    return Plot(
        "Reliability along the scale",
        partial(draw_precision, curves=curves, score_name=score_name),
        f"The level line is at {cutoffs.RELIABILITY.limit:.2f}.",
        2.4,
    )


def scale_precision_plot(diagnosis: Diagnosis) -> Plot:
    names = [
        scale.name for scale in diagnosis.distinct_scales if scale.name in diagnosis.precisions
    ]
    names = [*names[:-1][: _MOST_SCALES - 1], *names[-1:]]
    curves = {
        "All items" if n == COMBINED else f"Scale {n}": diagnosis.precisions[n] for n in names
    }
    return precision_plot(curves, "T-score in this sample")


def diagnosis_plots(diagnosis: Diagnosis) -> list[Plot]:
    """Every plot, for a screen."""
    items, size = list(diagnosis.curves), 2 * CURVES_ACROSS
    pages = (items[start : start + size] for start in range(0, len(items), size))
    return [
        *(dif_plot(dif) for dif in diagnosis.difs if any(item.is_tested for item in dif.items)),
        *([scale_precision_plot(diagnosis)] if diagnosis.precisions else []),
        *(item_curves_plot(diagnosis, p, f"Item curves: {p[0]} to {p[-1]}") for p in pages),
    ]
