"""A built link as a pack that coordinators use like any bundled one."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from msgspec.structs import replace

from engine.arrays import Floats
from engine.library.figures import Bank, Link, ScoreTable
from engine.library.instruments import Metric
from engine.library.packs import Entry, Pack
from engine.library.provenance import Caution
from engine.library.site.store import pack_of
from engine.linking.arithmetic.projection import SOURCE
from engine.linking.arithmetic.tables import LinkTable
from engine.linking.design.design import Design
from engine.linking.design.sources import slug
from engine.linking.evidence.calibrated import ScaleTable
from engine.linking.methods.details import ProjectionLines
from engine.linking.methods.linker import Linker
from engine.linking.methods.method import ScoringItems


def link_pack(
    linker: Linker,
    tables: Sequence[ScaleTable],
    cautions: Mapping[str, tuple[Caution, ...]],
    lines: ProjectionLines | None,
) -> Pack:
    """The instruments as the data code them, and a link from each onto the metric.

    A target that is on one of the library's metrics is left to the library's own forms.
    """
    design = linker.design
    is_new = _is_own(design, design.metric)
    entries: list[Entry] = [design.metric] if is_new else []
    for each in tables:
        own = cautions.get(each.scale, ())
        if lines and each is tables[0]:
            entries += _line_entries(linker, each, lines, own)
        elif is_new or each.scale != design.target or design.every_scale:
            groups = [other.group for other in tables if other.scale == each.scale and other.group]
            if groups and not each.group:
                text = f"Not for the group {' or '.join(groups)}, which has its own variant."
                own += (Caution("group_variants", text),)
            if not (each.group or each.scale in design.instruments):
                entries.append(design.rule(each.scale).instrument)
            entries += _table_entries(linker, each, own)
    return pack_of(design.pack_id, design.name, entries)


def _is_own(design: Design, metric: Metric) -> bool:
    return metric is not design.library.metrics.get(metric.id)


def observed_range(scores: Floats) -> tuple[float, float] | None:
    known = scores[~np.isnan(scores)]
    return (float(known.min()), float(known.max())) if known.size and np.ptp(known) else None


def _merge_cautions(design: Design, scale: str) -> tuple[Caution, ...]:
    merges = [
        f"{item.id} {'+'.join(map(str, sorted(codes)))}"
        for item in design.responses.of_scale(scale).items
        for category in range(item.category_count)
        if len(codes := item.codes_of(category)) > 1
    ]
    text = (
        f"Codes that were merged to build the link: {', '.join(merges)}. Raw scores are unchanged."
    )
    return (Caution("codes_merged", text),) if merges else ()


def _bank(design: Design, scale: str, scoring: ScoringItems, metric: Metric) -> Bank:
    """The scale's parameters, under the IDs and in the order of its instrument's items."""
    rule, answers = design.rule(scale), design.responses.of_scale(scale).items
    columns = dict(zip((item.id for item in rule.instrument.items), rule.columns, strict=True))
    return Bank(
        design.scale_id(scale),
        rule.instrument.name,
        metric.id,
        tuple(replace(scoring.items[column], id=name) for name, column in columns.items()),
        scoring.grid,
        design.provenance,
        merged={
            name: answers[column].categories
            for name, column in columns.items()
            if answers[column].category_count < len(answers[column].codes)
        },
        projected=scoring.projected,
    )


def _table_entries(
    linker: Linker, each: ScaleTable, cautions: tuple[Caution, ...], default: str = "default"
) -> Iterator[Entry]:
    """A link from the scale's raw score, and the bank that scores its answer patterns."""
    design = linker.design
    rule = design.rule(each.scale)
    # From one of the library's instruments, other links may hold the plain variant names.
    names = [design.pack_id] if each.scale in design.instruments else []
    description = design.method_title if cautions else "Its own calibration"
    bank = _bank(design, each.scale, each.scoring, design.metric) if each.scoring else None
    if each.group and bank:
        number = design.responses.group_names.index(each.group) + 1
        names.append(f"{number}-{slug(each.group)}")
        description = f"For the group {each.group}"
        bank = replace(bank, id=f"{bank.id}__{number}", name=f"{bank.name}, {each.group}")
    if bank:
        yield bank
    yield Link(
        rule.instrument.id,
        design.metric.id,
        design.provenance,
        "-".join(names) or default,
        f"{design.name}: {description}" if each.scale in design.instruments else description,
        rows=each.table.rows,
        bank=bank.id if bank else "",
        bank_reversed=bool(bank) and rule.opposed,
        source_range=observed_range(design.raw_scores(each.scale)),
        population=each.group or design.settings.population,
        cautions=(*cautions, *_merge_cautions(design, each.scale)),
        keeps_spread=linker.method.keeps_spread and each.scale == design.source,
    )


def _line_entries(
    linker: Linker, each: ScaleTable, projection: ProjectionLines, cautions: tuple[Caution, ...]
) -> Iterator[Entry]:
    """The source is scored on its own metric, and a line runs each way between the metrics."""
    design, grid, scale = linker.design, linker.design.settings.grid, each.scale
    own, rule, merged = design.source_metric, design.rule(scale), _merge_cautions(design, scale)
    is_new, is_known = _is_own(design, own), scale in design.instruments
    items = linker.pair_fit().items_of(SOURCE)
    # An instrument's own bank has one category for each answer, and runs its way.
    has_bank = not (is_known or rule.opposed or merged)
    if has_bank:
        yield _bank(design, scale, ScoringItems(items, grid), own)
    else:
        yield from _table_entries(linker, each, cautions, "answers")
    if is_known and is_new:
        return
    if is_new:
        yield own
    if not is_known:
        new = rule.instrument
        yield replace(new, metric=own.id, bank=new.id * has_bank, cautions=(*new.cautions, *merged))
        scored = linker.level_scores(scale, items, grid, own)
        yield ScoreTable(new.id, LinkTable.of_levels(rule, scored.levelled()).rows, new.provenance)
    ranges = (projection.source_range, projection.target_range)
    for number, lines in enumerate(projection.lines):
        # Between two of the library's metrics, other links may hold the plain variant names.
        names = (design.pack_id * (not is_new), f"{number}-{slug(lines.name)}" * bool(number))
        for ends, spans, found in (
            ((own.id, design.metric.id), ranges, lines.forward),
            ((design.metric.id, own.id), ranges[::-1], lines.backward),
        ):
            yield Link(
                *ends,
                design.provenance,
                "-".join(filter(None, names)) or "default",
                f"{design.name}: {lines.name}",
                line=found.line,
                source_range=spans[0],
                target_range=spans[1],
                population=design.settings.population,
                cautions=cautions,
            )
