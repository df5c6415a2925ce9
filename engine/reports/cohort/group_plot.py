"""Group means over visits, arranged once for the window's plot and the workbook's chart."""

from __future__ import annotations

import textwrap
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from engine.arrays import Floats
from engine.reports.cohort.groups import MOST_SERIES, MOST_VISITS, GroupTable, visit_groupings
from engine.reports.descriptions import metric_heading
from engine.study.groups import Groups, cell_ranks
from engine.study.table import given_headings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from engine.writers.plot_style import Palette

_EVERYONE, _EMPTY = "Everyone", "(empty)"
_LETTERS_PER_INCH, _MOST_LINES, _LONGEST_TURNED = 14, 4, 20


@dataclass(frozen=True, eq=False)
class MeanLines:
    """Each array is (series, places), with NaN where a series has no group."""

    groups: Groups
    across: str  # what the places are
    is_over_time: bool  # only then does a line join them
    places: list[str]
    series: list[str]
    mean: Floats
    half_width: Floats
    converted_share: Floats

    @property
    def caption(self) -> str:
        assumed = " Some SEs are assumed." * bool(self.groups.assumed.any())
        errors = ", which include the conversion's error" * bool(self.groups.converted.any())
        return f"Means with 95% intervals{errors}.{assumed}"


def mean_lines(table: GroupTable, groups: Groups) -> MeanLines | None:
    """The visit runs across, or else the first column. None where there is too much to draw."""
    study, rows = table.study, groups.examples
    roster = study.roster
    visits = {e.name for e in (roster.visit, roster.armless_visit, *roster.visit_columns) if e}
    by = sorted(table.by, key=lambda column: column.name not in visits)
    if len(parts := visit_groupings(study)) > 1 and {*parts} <= {column.name for column in by}:
        by = [study.roster.visit, *(column for column in by if column.name not in parts)]
    place, places = np.zeros(len(rows), dtype=np.int64), [_EVERYONE]
    if by:
        ranks = cell_ranks(study, by[0])[rows]
        _, first, place = np.unique(ranks, return_index=True, return_inverse=True)
        places = [by[0].cell(row) or _EMPTY for row in rows[first].tolist()]
    names = [
        ", ".join(column.cell(row) or _EMPTY for column in by[1:]) or _EVERYONE
        for row in rows.tolist()
    ]
    series = sorted(set(names), key=lambda name: (name == _EMPTY, name.casefold()))
    if len(places) > MOST_VISITS or len(series) > MOST_SERIES + 1:
        return None
    grids = np.full((3, len(series), len(places)), np.nan)
    figures = (groups.mean, groups.ci_high - groups.mean, groups.converted / groups.n)
    grids[:, [series.index(name) for name in names], place] = figures
    across = by[0].name if by else ""
    heading = given_headings(study).get(across, across)
    return MeanLines(
        groups, heading, across in visits, places, series, grids[0], grids[1], grids[2]
    )


def draw_groups(figure: Figure, palette: Palette, lines: MeanLines) -> None:
    """A marker is hollow where most of its scores are converted."""
    from engine.writers.plot_style import LINES, MARKERS, add_footnote, label, new_axes

    axes = new_axes(figure, palette, y=metric_heading(lines.groups.metric))
    count, places = len(lines.series), np.arange(len(lines.places))
    for number, name in enumerate(lines.series):
        x = places + (number - (count - 1) / 2) * min(0.08, 0.5 / count)
        mean, half = lines.mean[number], lines.half_width[number]
        colour, marker = palette.colour(number), MARKERS[number % len(MARKERS)]
        known, hollow = ~np.isnan(mean), lines.converted_share[number] > 0.5
        line = LINES[number // len(MARKERS)] if lines.is_over_time else ""
        axes.vlines(x, mean - half, mean + half, color=colour, linewidth=1.2)
        axes.plot(
            x[known], mean[known], line, marker=marker, color=colour, label=label(name, 24, 3)
        )
        axes.plot(x[hollow], mean[hollow], marker, color=colour, markerfacecolor=palette.background)
    room = int(_LETTERS_PER_INCH * (figure.get_figwidth() - 1 - 1.5 * (count > 1)) / len(places))
    texts, is_turned, key = _place_labels(lines.places, room)
    turned = {"rotation": 30, "ha": "right", "rotation_mode": "anchor"} if is_turned else {}
    axes.set_xticks(places, texts, minor=False, fontsize=8.5, **turned)
    axes.set_xlim(-0.5, len(places) - 0.5)
    axes.grid(False, axis="x")
    if count > 1:
        axes.legend(
            loc="upper left",
            bbox_to_anchor=(1, 1),
            frameon=False,
            fontsize=9,
            labelcolor=palette.text,
        )
    hollow_means = " Hollow: mostly converted scores." * bool((lines.converted_share > 0.5).any())
    add_footnote(figure, palette, key + lines.caption + hollow_means)


def _place_labels(names: list[str], room: int) -> tuple[list[str], bool, str]:
    """No name is cut: each is wrapped to `room` letters, or turned, or numbered with a key."""
    from engine.writers.plot_style import label

    pieces = [textwrap.wrap(name, max(room, 1), break_long_words=False) for name in names]
    if all(len(each) <= _MOST_LINES and all(len(line) <= room for line in each) for each in pieces):
        return ["\n".join(label(line, room) for line in each) for each in pieces], False, ""
    if max(map(len, names)) <= _LONGEST_TURNED:
        return [label(name, _LONGEST_TURNED) for name in names], True, ""
    key = "; ".join(f"{number} = {name}" for number, name in enumerate(names, 1))
    return [str(number + 1) for number in range(len(names))], False, f"{key}. "
