"""The design of a link: which scale leads to which metric, through which anchors."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from engine.answers.responses import Responses
from engine.arrays import MISSING, Flags, Floats
from engine.diagnostics.scales.screening import MINIMUM_PEOPLE
from engine.irt.item_set import ItemSpec
from engine.irt.parameters import ItemParameters
from engine.library.instruments import HigherIs, Instrument, Metric
from engine.library.library import Library
from engine.library.provenance import Caution, Provenance
from engine.linking import messages
from engine.linking.arithmetic.raw_rule import RawRule
from engine.linking.design.anchors import Anchors, anchors_of
from engine.linking.design.sources import (
    free_name,
    library_rule,
    new_rule,
    rule_in_words,
    site_built,
    slug,
    sum_in_words,
)
from engine.linking.settings import LinkSettings
from engine.problems import Problem

SAMPLE_NORM = "sample_norm"  # the code of the caution on a metric that its sample defines


@dataclass(frozen=True, eq=False)
class Design:
    responses: Responses  # of the scales in use, all running the target's way
    settings: LinkSettings
    library: Library
    method_title: str  # with its settings, as a citation gives it
    every_scale: bool  # all scales are linked, and the groups are data sets
    target: str
    source: str
    anchor_sets: tuple[Anchors, ...]
    anchors: Mapping[str, ItemParameters]  # by item ID
    instruments: Mapping[str, Instrument] = field(default_factory=dict)  # the library's, by scale
    notes: tuple[Problem, ...] = ()

    @property
    def name(self) -> str:
        return self.settings.link_name(self.responses.name)

    @property
    def pack_id(self) -> str:
        return f"site_{slug(self.name)}"

    @property
    def provenance(self) -> Provenance:
        answers = self.responses
        note = "".join(f" Anchors: {each.origin}." for each in self.anchor_sets)
        return site_built(
            self.method_title, self.name, answers.name, len(answers), answers.sha256, note
        )

    def scale_name(self, scale: str) -> str:
        if scale in self.instruments:
            return self.instruments[scale].name
        unnamed = f"{self.name} scale {scale}" if len(scale) < 3 else scale
        name = self.settings.given_name(scale).strip() or unnamed
        return free_name(name, self.scale_id(scale), self.name, self.library)

    def scale_id(self, scale: str) -> str:
        """The ID of what the pack defines for a scale: its instrument, and its bank."""
        slugs = [slug(self.settings.given_name(s) or s) for s in self.responses.scales]
        position = self.responses.scales.index(scale)
        repeat = f"_{position + 1}" if slugs.count(slugs[position]) > 1 else ""
        return f"{self.pack_id}_{slugs[position]}{repeat}"

    def is_anchored(self, scale: str) -> bool:
        return any(item in self.anchors for item in self.responses.of_scale(scale).item_ids)

    def is_fully_anchored(self, scale: str) -> bool:
        return all(item in self.anchors for item in self.responses.of_scale(scale).item_ids)

    @cached_property
    def common_anchors(self) -> dict[str, ItemParameters]:
        """The anchors of the target's set. Those of another set are on another metric."""
        parts = [self.responses.of_scale(scale) for scale in self.responses.scales]
        wanted = anchors_of(self.responses.of_scale(self.target), self.anchor_sets)
        ids = {i for p in parts if anchors_of(p, self.anchor_sets) is wanted for i in p.item_ids}
        return {item: known for item, known in self.anchors.items() if item in ids}

    def rule(self, scale: str) -> RawRule:
        """How the scale's answers become its instrument's raw score."""
        return self._rules[scale]

    @cached_property
    def _rules(self) -> dict[str, RawRule]:
        along = self.metric.higher_is
        return {scale: self._rule(scale, along) for scale in self.responses.scales}

    def _rule(self, scale: str, along: HigherIs) -> RawRule:
        part = self.responses.of_scale(scale)
        if scale in self.instruments:
            return library_rule(self.instruments[scale], part, along)
        # Anchors define a scale's direction, so reversing an anchored scale only mends its codes.
        opposed = scale in self.settings.opposed and not self.is_anchored(scale)
        names = self.scale_id(scale), self.scale_name(scale)
        return new_rule(part, opposed, names, along, self.provenance, self.settings.population)

    def raw_scores(self, scale: str) -> Floats:
        """Each person's raw score as the instrument counts it, NaN if incomplete. (people,)."""
        return self.rule(scale).raw(self.responses.of_scale(scale).unmerged)

    def raw_score_rule(self, scale: str) -> str:
        if scale in self.instruments:
            return rule_in_words(self.rule(scale))
        return sum_in_words(self.responses.of_scale(scale), self.rule(scale).opposed)

    @cached_property
    def _together(self) -> Mapping[tuple[str, str], int]:
        took = {scale: answered(self.responses, scale) for scale in self.responses.scales}
        return {(a, b): int((took[a] & took[b]).sum()) for a in took for b in took}

    def people_with(self, first: str, second: str) -> int:
        """How many answered any item of each of two scales."""
        return self._together[first, second]

    def were_given_together(self, first: str, second: str) -> bool:
        return self.people_with(first, second) >= MINIMUM_PEOPLE

    @property
    def is_apart(self) -> bool:
        """Whether too few people answered both the source and the target to relate them."""
        return not self.were_given_together(self.source, self.target)

    def answered_both(self, responses: Responses) -> Flags:
        return answered(responses, self.target) & answered(responses, self.source)

    @cached_property
    def shared_items(self) -> list[str]:
        """The items that are part of both the source and the target."""
        ids = self.responses.of_scale(self.target).item_ids if self.source != self.target else ()
        return [item for item in self.responses.of_scale(self.source).item_ids if item in ids]

    @cached_property
    def metric(self) -> Metric:
        """The metric that the link leads to."""
        settings = self.settings
        if known := settings.metric or self._library_metric(self.target):
            return self.library.metrics[known]
        is_common = self.every_scale and not self.anchors
        name = f"{self.name} common metric" if is_common else self._metric_name(self.target)
        identifier = f"{self.pack_id}__metric"
        return Metric(
            identifier,
            name,
            settings.higher_is,
            origin=settings.origin,
            unit=settings.unit,
            cautions=self._metric_cautions(self.target, settings.origin),
            kind="t_score" if (settings.origin, settings.unit) == (50, 10) else "scale_score",
        )

    @cached_property
    def source_metric(self) -> Metric:
        """The source's own dimension, from which a linear projection starts."""
        known = self._library_metric(self.source)
        if known and known != self.metric.id:
            return self.library.metrics[known]
        name = self._metric_name(self.source, 50.0, 10.0)
        cautions = self._metric_cautions(self.source, 50.0)
        return Metric(
            f"{self.pack_id}__source",
            name,
            self.metric.higher_is,
            cautions=cautions,
            kind="t_score",
        )

    def _metric_cautions(self, scale: str, origin: float) -> tuple[Caution, ...]:
        groups = self.responses.group_names if self.every_scale else ()
        sample = f'the group "{groups[0]}"' if groups else "the linking sample"
        text = f"On this metric {origin:g} is the mean of {sample}, not of the general population."
        return () if self.is_anchored(scale) else (Caution(SAMPLE_NORM, text),)

    def _metric_name(self, scale: str, origin: float | None = None, unit: float = 0.0) -> str:
        scaling = (self.settings.origin, self.settings.unit) if origin is None else (origin, unit)
        return f"{self.scale_name(scale)} {'T-score' if scaling == (50, 10) else 'scale score'}"

    def _library_metric(self, scale: str) -> str:
        found = anchors_of(self.responses.of_scale(scale), self.anchor_sets)
        return found.metric if found else ""

    def specs(self, part: Responses, fixed: Mapping[str, ItemParameters]) -> list[ItemSpec]:
        specs = []
        for item in part.items:
            model, anchor = self.settings.model or item.model, self.anchors.get(item.id)
            # Constants compare an anchor's estimates with its parameters, so both need one model.
            if anchor and (anchor.model == "graded") != (model == "graded"):
                model = anchor.model
            specs.append(ItemSpec(item.id, item.category_count, model, fixed.get(item.id)))
        return specs

    def pair(self, responses: Responses) -> Responses:
        """The target's items, then the source's. Among data sets, those who answered both."""
        columns = responses.columns_of(self.target) + responses.columns_of(self.source)
        pair = only_scales(
            responses.of_items(list(dict.fromkeys(columns))), self.target, self.source
        )
        chosen = (
            self.answered_both(responses) if self.every_scale else (pair.answers != MISSING).any(1)
        )
        return pair.of_people(chosen)


def answered(responses: Responses, scale: str) -> Flags:
    """Who answered any item of the scale."""
    return np.asarray((responses.answers[:, responses.columns_of(scale)] != MISSING).any(axis=1))


def only_scales(responses: Responses, *scales: str) -> Responses:
    """The items of `scales`, with no mention of other scales that hold them too."""
    kept = responses.of_items(sorted({j for scale in scales for j in responses.columns_of(scale)}))
    holders = ([s for s in (item.scale, *item.also_in) if s in scales] for item in kept.items)
    items = (
        replace(item, scale=first, also_in=tuple(others))
        for item, (first, *others) in zip(kept.items, holders, strict=True)
    )
    return replace(kept, items=tuple(items))


def group_number(responses: Responses, name: str) -> int:
    names = [each.casefold() for each in responses.group_names]
    if name.strip().casefold() not in names:
        raise messages.UNKNOWN_GROUP.refusal(
            name=name, groups=", ".join(responses.group_names), column=responses.group_column
        )
    return names.index(name.strip().casefold())
