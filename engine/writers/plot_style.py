"""One look for every plot, on screen and on paper.

Nothing here touches pyplot or matplotlib's global settings, so any thread may draw.
"""

import io
import textwrap
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from engine.files import whole_file
from engine.writers import messages
from engine.writers.fonts import drawable

PRINT_DPI = 200
PAPER_WIDTH = 6.8  # inches; it fills the width of a page
# Series differ in marker and line as well as in colour.
MARKERS = ("o", "s", "^", "D", "v", "P")
LINES = ("-", "--", "-.", ":")


@dataclass(frozen=True)
class Palette:
    background: str
    text: str
    grid: str
    muted: str  # for reference lines
    series: tuple[str, ...]  # after Okabe and Ito, distinct under colour blindness

    def colour(self, index: int) -> str:
        return self.series[index % len(self.series)]


LIGHT = Palette(
    "#ffffff",
    "#1c2128",
    "#e1e4e8",
    "#667080",
    ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"),
)
DARK = Palette(
    "#22262b",
    "#e8eaed",
    "#3b4148",
    "#a3acb8",
    ("#56b4e9", "#e69f00", "#2fc79c", "#e39ac4", "#f0e442", "#f07f3c"),
)


def new_axes(
    figure: Figure,
    palette: Palette = LIGHT,
    *,
    title: str = "",
    x: str = "",
    y: str = "",
    position: tuple[int, int, int] = (1, 1, 1),
) -> Axes:
    """Styled axes at `position` (rows, columns, index). The labels may be a user's text."""
    figure.set_layout_engine("constrained")
    figure.set_facecolor(palette.background)
    axes = figure.add_subplot(*position, facecolor=palette.background)
    axes.set_prop_cycle(color=palette.series)
    axes.set_axisbelow(True)
    axes.grid(color=palette.grid, linewidth=0.8)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(palette.muted)
    axes.tick_params(color=palette.muted, labelcolor=palette.text, labelsize=9)
    across = figure.get_figwidth() / position[1]
    down = figure.get_figheight() / position[0]
    axes.set_title(label(title, int(across * 10)), color=palette.text, size=11, loc="left")
    axes.set_xlabel(label(x, int(across * 9.5)), color=palette.text, size=9.5)
    axes.set_ylabel(label(y, int(down * 8)), color=palette.text, size=9.5)
    return axes


def label(text: str, width: int = 60, lines: int = 3) -> str:
    """A user's text for any label: wrapped, and never read as mathtext."""
    wrapped = textwrap.fill(drawable(text), max(width, 12), max_lines=lines, placeholder="…")
    # A legend skips labels that start with an underscore; a zero-width space hides it.
    return ("\u200b" if text.startswith("_") else "") + wrapped.replace("$", r"\$")


def add_legend(axes: Axes, palette: Palette = LIGHT) -> None:
    """In the emptiest corner."""
    axes.legend(
        loc="best",
        frameon=True,
        fontsize=9 if axes.figure.bbox.width > 4 * axes.figure.dpi else 7.5,
        labelcolor=palette.text,
        facecolor=palette.background,
        edgecolor=palette.grid,
    )


def add_footnote(figure: Figure, palette: Palette, text: str) -> None:
    wrapped = label(text, int(16 * figure.get_figwidth()), lines=16)
    figure.supxlabel(wrapped, x=0.01, ha="left", size=7.5, color=palette.muted)


def figure_bytes(figure: Figure, kind: str = "png") -> bytes:
    content = io.BytesIO()
    # Laid out here, since `savefig` would draw everything once more to do it.
    layout, dpi = figure.get_layout_engine(), figure.dpi
    figure.set_dpi(PRINT_DPI)
    if layout:
        layout.execute(figure)
    figure.set_layout_engine(None)
    quick = {"pil_kwargs": {"compress_level": 2}} if kind == "png" else {}
    figure.savefig(content, format=kind, dpi=PRINT_DPI, **quick)  # type: ignore[arg-type]
    figure.set_layout_engine(layout)
    figure.set_dpi(dpi)
    return content.getvalue()


def printed(draw: Callable[[Figure, Palette], None], height: float = 3.8) -> Figure:
    """A plot as it looks on paper, whatever the window's theme."""
    figure = Figure((PAPER_WIDTH, height))
    draw(figure, LIGHT)
    return figure


def save_plot(
    draw: Callable[[Figure, Palette], None], path: Path, inputs: Iterable[Path] = ()
) -> None:
    """Save as PNG or PDF, by the name's ending."""
    kind = path.suffix.lower().removeprefix(".")
    if kind not in ("png", "pdf"):
        raise messages.PLOT_TYPE.refusal(name=path.name)
    with whole_file(path, inputs) as temporary:
        temporary.write_bytes(figure_bytes(printed(draw), kind))
