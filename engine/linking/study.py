"""Building a link from a site's own answers, with the evidence on how good it is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from engine.answers.responses import COMBINED, Responses
from engine.diagnostics.diagnosis import Diagnosis, diagnose
from engine.diagnostics.findings import findings
from engine.irt.calibration import Calibration, Fit
from engine.library.library import Library
from engine.library.provenance import Caution
from engine.linking import messages
from engine.linking.arithmetic.agreement import Agreement
from engine.linking.arithmetic.tables import Items
from engine.linking.built import BuiltLink, LinkSource, Sample, in_words
from engine.linking.design.anchors import Anchors
from engine.linking.design.design import Design
from engine.linking.designing import design_link
from engine.linking.evidence.advice import builder_notes, recommend
from engine.linking.evidence.calibrated import (
    EdgeEffect,
    LinkedItem,
    ModelComparison,
    ScaleTable,
    compare_models,
    edge_effect,
    linked_items,
    pair_agreements,
    scale_tables,
)
from engine.linking.evidence.cautions import link_cautions
from engine.linking.evidence.comparison import compare_methods, held_at
from engine.linking.evidence.errors import DimensionTest, dimension_test
from engine.linking.methods.details import ProjectionLines
from engine.linking.methods.linker import Linker
from engine.linking.methods.one_trait import OneTraitMethod
from engine.linking.pack import link_pack
from engine.linking.settings import LinkSettings
from engine.problems import Problem, Refusal
from engine.progress import Progress, no_progress, part_of


@dataclass(frozen=True, eq=False)
class LinkStudy(BuiltLink):
    """A link between the items of two or more scales."""

    design: Design
    tables: tuple[ScaleTable, ...]  # the link's own first
    items: tuple[LinkedItem, ...]
    fits: Mapping[str, Fit]  # the chosen method's first
    edge: EdgeEffect
    scale_cautions: Mapping[str, tuple[Caution, ...]]
    # The rest is there as far as the data allow it.
    dimensions: DimensionTest | None
    checks: Diagnosis | None
    source_items: Mapping[str, Items]  # on the metric, by the title of each one-trait method
    pairs: Mapping[tuple[str, str], Agreement]
    models: ModelComparison | None

    @property
    def items_on_metric(self) -> dict[str, Items]:
        """By scale. Where the link needs none for the source, those of the first rival method."""
        rival = next(iter(self.source_items.values()), ())
        found = {
            each.scale: each.scoring.items if each.scoring and not each.scoring.projected else rival
            for each in self.tables
            if not each.group
        }
        return {scale: items for scale, items in found.items() if items}


def build_link(
    responses: Responses,
    anchors: Sequence[Anchors],
    settings: LinkSettings,
    library: Library,
    progress: Progress = no_progress,
) -> LinkStudy:
    """Link by the chosen method, and try the others beside it. Refuses if the chosen one fails."""
    progress(0, "Checking the answers")
    design = design_link(responses, anchors, settings, library)
    linker, rule = Linker(design, design.responses), design.rule(design.source)
    method = linker.method
    linker.progress = held_at(progress, 0.05, "Fitting the models")
    items = linked_items(linker)
    tables = tuple(scale_tables(linker, part_of(progress, 0.05, 0.2)))
    edge = edge_effect(linker)
    comparison = compare_methods(linker, part_of(progress, 0.2, 0.7))
    compared = [
        each for each in (comparison.results if comparison else [linker.chosen]) if not each.pattern
    ]
    tried = dict.fromkeys([method, *(each.method for each in compared)])
    linker.progress = watch = held_at(progress, 0.7, "Fitting further models")
    details = tuple(detail for each in tried for detail in each.details(linker, watch))
    dimensions, fits = dimension_test(linker), dict(linker.fits)
    models = compare_models(linker) if settings.compare_models else None
    checks, check_notes = _checks(linker, part_of(progress, 0.75, 1))
    one_dimension = checks.is_one_dimension if checks else None
    advice = recommend(design, method, comparison, dimensions, one_dimension)
    pairs = pair_agreements(linker, tables) if method.every_scale else {}
    cautions = link_cautions(linker, tables, comparison, pairs, dimensions, one_dimension)
    lines = next((each for each in details if isinstance(each, ProjectionLines)), None)
    answers = design.responses
    return LinkStudy(
        name=design.name,
        title=_title(design),
        settings=settings,
        chosen=linker.chosen,
        sample=Sample(
            len(answers), answers.name, answers.sheet, answers.sha256, in_words(answers.groupings)
        ),
        source=_source(design),
        target_scale=design.target,
        target_name=design.scale_name(design.target),
        metric=design.metric,
        table=tables[0].table,
        comparison=comparison,
        recommendation=advice,
        cautions=cautions[design.source],
        notes=(
            *design.notes,
            *advice.notes(method),
            *builder_notes(linker, items, edge),
            *check_notes,
        ),
        method_tables={
            each: rule.in_raw_order(each.method.table(linker, each, settings.grid).score)
            for each in compared
        },
        details=details,
        pack=link_pack(linker, tables, cautions, lines if method.links_metrics else None),
        design=design,
        tables=tables,
        items=items,
        fits=fits,
        edge=edge,
        scale_cautions=cautions,
        dimensions=dimensions,
        checks=checks,
        source_items={
            each.title: each.items(linker, design.source)
            for each in tried
            if isinstance(each, OneTraitMethod)
        },
        pairs=pairs,
        models=models,
    )


def _title(design: Design) -> str:
    count = len(design.responses.scales)
    if design.every_scale:
        return f"{count} instrument{'s' * (count > 1)} on {design.metric.name}"
    return f"{design.scale_name(design.source)} → {design.metric.name}"


def _source(design: Design) -> LinkSource:
    scale, raw = design.source, design.raw_scores(design.source)
    names = design.rule(scale).instrument.id, design.scale_name(scale), scale
    return LinkSource(*names, design.raw_score_rule(scale), raw[~np.isnan(raw)])


def _checks(linker: Linker, progress: Progress) -> tuple[Diagnosis | None, tuple[Problem, ...]]:
    """The assumptions behind all linked scales, in each data set."""
    design = linker.design
    fits = (fit for fit in linker.fits.values() if isinstance(fit, Calibration))
    start = max(fits, key=lambda fit: fit.parameter_count, default=None)
    try:
        checks = diagnose(design.responses, dif=design.settings.dif, start=start, progress=progress)
    except Refusal as refused:
        cause = refused.problems[0]
        return None, (
            messages.NOT_CHECKED(
                cause=cause.message, discreet_cause=cause.discreet or cause.message
            ),
        )
    flagged: dict[str, list[str]] = {}
    for each in findings(checks):
        if each.outcome == "flagged":
            flagged.setdefault(each.scale, []).append(each.check)
    parts = (
        f"{', '.join(names)} ({'all items' if scale == COMBINED else f'scale {scale}'})"
        for scale, names in flagged.items()
    )
    if not flagged:
        return checks, ()
    if sets := design.responses.data_sets:
        return checks, (messages.DATA_SETS_FLAGGED(checks="; ".join(parts), column=sets.column),)
    return checks, (messages.CHECKS_FLAGGED(checks="; ".join(parts)),)
