"""The plot of a crosswalk."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from engine.arithmetic.assumed_errors import assumed_source_errors
from engine.arithmetic.crosswalk import Crosswalk
from engine.reports.crosswalk.names import crosswalk_title
from engine.reports.descriptions import input_name, page_footer
from engine.writers.plot_style import Palette, add_footnote, add_legend, new_axes

_MOST_MARKERS = 45


def draw_crosswalk(
    figure: Figure,
    palette: Palette,
    crosswalk: Crosswalk,
    marked: tuple[float, float] | None = None,
    *,
    titled: bool = False,
) -> None:
    """The curve with its 95% band. `marked` is one source score and its result.

    A plot that is saved on its own is `titled`: it names its direction, source and warnings.
    """
    route, scores, inputs = crosswalk.route, crosswalk.scores, crosswalk.inputs
    title = crosswalk_title(route) if titled else ""
    axes = new_axes(figure, palette, title=title, x=input_name(route), y=route.target_metric.name)
    if titled:
        add_footnote(figure, palette, page_footer(route))
    colour = palette.colour(0)
    marker = "o" if len(inputs) <= _MOST_MARKERS else ""
    axes.plot(inputs, scores.score, color=colour, marker=marker, markersize=3)
    if np.isfinite(scores.ci_low).any():
        band = (inputs, scores.ci_low, scores.ci_high)
        is_assumed = np.isfinite(assumed_source_errors(route, scores)).any()
        name = "95% interval\n(SE assumed)" if is_assumed else "95% interval"
        axes.fill_between(*band, color=colour, alpha=0.2, linewidth=0, label=name)
    flagged = np.array(scores.status.cells()) == "warning"
    if flagged.any() and not flagged.all():
        points = (inputs[flagged], scores.score[flagged])
        axes.plot(*points, "x", color=palette.text, markersize=4, label="Has a warning")
    if marked:
        axes.plot(*marked, "D", color=palette.colour(1), markersize=8, label="Your score")
    axes.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5], integer=route.whole_inputs))
    if axes.get_legend_handles_labels()[0]:
        add_legend(axes, palette)
