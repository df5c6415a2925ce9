"""A link's tables and plots by topic: a sheet of the workbook each, and a choice in the window."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import accumulate

from engine.linking.built import BuiltLink
from engine.linking.methods.details import EquivalentTable, ProjectionLines
from engine.linking.study import LinkStudy
from engine.reports.excerpts import excerpt
from engine.reports.link import evidence, plots, tables
from engine.writers.document import Plot, ResultTable

WORKBOOK_NAME = "link.xlsx"
Part = ResultTable | Plot
# The most that the PDF prints of a table, and of the item parameters.
_FEW_ROWS, _ITEM_LINES, _THRESHOLDS_ON_LINE = 10, 100, 5


@dataclass(frozen=True)
class _Printed:
    """A part that the PDF has too, or with `only`, that nothing else has."""

    part: Part
    most_rows: int | None = _FEW_ROWS
    only: bool = False


def link_parts(link: BuiltLink) -> tuple[dict[str, list[Part]], list[Part]]:
    """The tables and plots of each topic that has any, in reading order; and the PDF's excerpts."""
    content = {"Crosswalk": _crosswalk(link), "Comparison": _comparison(link)}
    if isinstance(link, LinkStudy):
        content |= {
            "Distributions": _distributions(link),
            "Calibration": _calibration(link),
            "Item parameters": _item_parameters(link),
            "Equipercentile": (
                tables.equivalents_table(link, each) for each in link.details_of(EquivalentTable)
            ),
            "Projection": _projection(link),
        }
    content["Other tables"] = _other_tables(link)
    topics: dict[str, list[Part]] = {}
    printed: list[Part] = []
    for title, entries in content.items():
        for entry in entries:
            part = entry.part if isinstance(entry, _Printed) else entry
            if isinstance(entry, _Printed):
                printed.append(
                    part
                    if isinstance(part, Plot)
                    else excerpt(part, entry.most_rows, WORKBOOK_NAME)
                )
                if entry.only:
                    continue
            if isinstance(part, Plot) or part.rows:
                topics.setdefault(title, []).append(part)
    return topics, printed


def _crosswalk(link: BuiltLink) -> Iterator[Part | _Printed]:
    caption = "The band is the 95% interval of this link, the first line, by its total SE."
    caption += " Each dot is a person's source score and observed score." * bool(link.comparison)
    yield _Printed(Plot("The crosswalk", partial(plots.draw_table, link=link), caption, 3.3))
    yield tables.link_table(link)
    if isinstance(link, LinkStudy):
        yield tables.edge_table(link)
        if link.chosen.method.every_scale and len(link.tables) > 1:
            yield tables.side_by_side(link)


def _comparison(link: BuiltLink) -> Iterator[Part | _Printed]:
    if link.comparison:
        held_out, in_sample, small_samples = evidence.comparison_tables(link, link.comparison)
        yield _Printed(held_out, None)
        yield in_sample if held_out.rows else _Printed(in_sample, None)
        yield small_samples
        draw = partial(plots.draw_agreement, link=link)
        caption = "The level lines are the bias, and 1.96 SD either side of it."
        yield _Printed(Plot("Bland-Altman plot", draw, caption, 2.4))
        yield from map(_Printed, evidence.invariance_tables(link.comparison))
        yield evidence.regression_table(link)
    if isinstance(link, LinkStudy):
        yield _Printed(evidence.pairs_table(link))


def _distributions(study: LinkStudy) -> Iterator[Part | _Printed]:
    yield _Printed(tables.distribution_table(study))
    rows = -(-len(study.design.responses.scales) // plots.PANELS_ACROSS)
    plot = Plot(
        "Raw score distributions",
        partial(plots.draw_distributions, study=study),
        "Of the people who completed each instrument, over its possible range.",
        min(8.0, 0.4 + 1.6 * rows),
    )
    yield _Printed(plot) if rows == 1 else plot


def _calibration(study: LinkStudy) -> Iterator[Part | _Printed]:
    yield from map(_Printed, (*tables.fit_tables(study), tables.constants_table(study)))
    caption = "At an information of 10, a score's SE is about 0.3 logits."
    caption += " On the right is the source's curve by each method." * bool(study.source_items)
    draw = partial(plots.draw_item_curves, study=study)
    yield _Printed(Plot("Information and characteristic curves", draw, caption, 2.8))


def _item_parameters(study: LinkStudy) -> Iterator[Part | _Printed]:
    yield from tables.item_tables(study)
    counts = (item.parameters.category_count for item in study.items if not item.is_anchor)
    lines = accumulate(-(-(count - 1) // _THRESHOLDS_ON_LINE) for count in counts)
    yield _Printed(tables.estimates_table(study), sum(n <= _ITEM_LINES for n in lines), only=True)


def _projection(study: LinkStudy) -> Iterator[Part | _Printed]:
    for lines in study.details_of(ProjectionLines):
        found = evidence.projection_tables(study, lines)
        yield from map(_Printed, found) if study.chosen.method.links_metrics else found


def _other_tables(link: BuiltLink) -> Iterator[Part | _Printed]:
    if link.comparison:
        yield tables.method_table(link)
    if isinstance(link, LinkStudy):
        yield from (tables.scale_table(link, each) for each in link.tables[1:])
