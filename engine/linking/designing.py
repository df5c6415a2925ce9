"""Settling a link's design, or refusing with what stands in its way."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from engine.answers.groupings import Grouping
from engine.answers.responses import Responses
from engine.arrays import MISSING
from engine.diagnostics.messages import SCALE_BACKWARDS
from engine.diagnostics.scales.screening import MINIMUM_PEOPLE, screen
from engine.irt.parameters import ItemParameters
from engine.library.instruments import Instrument, item_key
from engine.library.library import Library
from engine.linking import messages
from engine.linking.design.anchors import (
    Anchors,
    anchors_of,
    match_anchors,
    require_irt_metric,
    require_same_direction,
)
from engine.linking.design.design import Design, group_number, only_scales
from engine.linking.design.sources import library_instrument, library_rule_notes, named_columns
from engine.linking.methods.method import Method, Model
from engine.linking.methods.registry import METHODS
from engine.linking.settings import LinkSettings
from engine.options.linking import LinkOptions
from engine.problems import Problem, Refusal
from engine.remedies import use


def design_link(
    responses: Responses, anchor_sets: Sequence[Anchors], settings: LinkSettings, library: Library
) -> Design:
    """Settle the roles of the scales, or refuse with what stands in the way of the method."""
    if (settings.origin, settings.unit) != (50, 10) and not settings.metric:
        # A reporting scale of the user's own outranks the metric that a file was found to be on.
        anchor_sets = [replace(each, metric="") if each.is_users else each for each in anchor_sets]
    method = METHODS[settings.method]
    anchors = match_anchors(responses, anchor_sets)
    known = {s: library_instrument(library, each) for s, each in settings.instruments.items()}
    target, source = _roles(responses, anchors, settings, known.get(""))
    title, sets = str(method.chosen(settings)), tuple(anchor_sets)
    whole = Design(
        responses, settings, library, title, method.every_scale, target, source, sets, anchors
    )
    if not method.every_scale:
        responses = only_scales(responses, target, source)
    elif responses.group_names:
        responses = _reference_first(responses, settings.reference_group)
    anchors = {item: anchors[item] for item in responses.item_ids if item in anchors}
    instruments = {
        s or source: each for s, each in known.items() if (s or source) in responses.scales
    }
    design = replace(whole, responses=responses, anchors=anchors, instruments=instruments)
    # With the target first, it is never the scale that the user is told to reverse.
    columns = list(dict.fromkeys([*responses.columns_of(target), *range(len(responses.items))]))
    found = list(screen(responses.of_items(columns), anchors))
    found += [*item_faults(responses), *_method_faults(design, method), *_metric_faults(design)]
    if len(responses) >= MINIMUM_PEOPLE:
        found += _overlap_faults(design, whole, method)
    errors = [problem for problem in found if problem.severity == "error"]
    # Where two scales are opposed, the anchors may tell which of them is the wrong way round.
    if all(problem.code == SCALE_BACKWARDS.code for problem in errors):
        for scale in responses.scales:
            require_same_direction(responses.of_scale(scale), anchors)
    if errors:
        raise Refusal(*errors)
    for scale in instruments:
        found += library_rule_notes(design.rule(scale), responses.of_scale(scale))
    return replace(design, notes=(*responses.notes, *found, *_role_notes(design, method)))


def _roles(
    responses: Responses,
    anchors: Mapping[str, ItemParameters],
    settings: LinkSettings,
    instrument: Instrument | None,
) -> tuple[str, str]:
    """The target and the source. A scale with all items of `instrument` is the source."""
    scales, source = responses.scales, settings.source
    mentioned = (settings.target, source, *dict(settings.scale_names), *settings.instruments)
    for scale in filter(None, mentioned):
        if scale not in scales:
            raise messages.UNKNOWN_SCALE.refusal(scale=scale, scales=", ".join(scales))
    if instrument and not source:
        named = ((s, named_columns(instrument, responses.of_scale(s).item_ids)) for s in scales)
        source = next((s for s, found in named if None not in found and s != settings.target), "")
    free = [scale for scale in scales if scale != source] or list(scales)
    anchored = {s: np.mean([i in anchors for i in responses.of_scale(s).item_ids]) for s in free}
    target = settings.target or max(free, key=lambda scale: float(anchored[scale]))
    others = [scale for scale in scales if scale != target]
    if METHODS[settings.method].every_scale:
        return target, source or (others or [target])[0]
    if not others or source == target:
        raise messages.ONE_SCALE.refusal()
    if len(others) > 1 and not source:
        raise messages.SEVERAL_SOURCES.refusal(target=target, scales=", ".join(others))
    return target, source or others[0]


def _reference_first(responses: Responses, reference: str) -> Responses:
    """People with a group, which is their data set. The reference group becomes group 0."""
    names = responses.group_names
    first = group_number(responses, reference) if reference else 0
    order = [first, *(group for group in range(len(names)) if group != first)]
    grouped = responses.of_people(responses.groups != MISSING)
    renumbered = np.argsort(order)[grouped.groups]
    sets = Grouping(responses.group_column, tuple(names[g] for g in order), renumbered)
    return replace(
        grouped,
        groups=sets.index,
        group_names=sets.names,
        groupings=(sets, *grouped.groupings[1:]),
        data_sets=sets,
    )


def item_faults(responses: Responses) -> Iterator[Problem]:
    """Repeated columns, and names that the library could not tell apart."""
    keys = [item_key(item) for item in responses.item_ids]
    first_with: dict[bytes, str] = {}
    for column, key in enumerate(keys):
        item = responses.item_ids[column]
        if (twin := first_with.setdefault(responses.answers[:, column].tobytes(), item)) != item:
            yield messages.ITEM_REPEATS(responses.place(column), item=item, twin=twin)
        if (
            not key
            or keys.index(key) < column
            or max(map(abs, responses.items[column].codes)) > 999
        ):
            yield messages.ITEM_UNUSABLE(responses.place(column))


def _method_faults(design: Design, method: Method) -> Iterator[Problem]:
    settings, responses = design.settings, design.responses
    needs_anchors = method.needs_anchors or design.anchors or settings.metric
    may_do_without = method.model is Model.TWO_TRAITS and not settings.metric
    if needs_anchors and not may_do_without and not design.is_anchored(design.target):
        yield messages.ANCHORS_NEEDED(scale=design.target)
    by_group = (settings.average_groups, settings.own_parameters, settings.reference_group)
    if (any(by_group) or settings.dif) and not responses.group_names:
        yield messages.GROUP_NEEDED()
    for item in settings.own_parameters:
        if item not in responses.item_ids:
            yield messages.ITEM_NOT_CHOSEN(item=item)


def _metric_faults(design: Design) -> Iterator[Problem]:
    settings = design.settings
    if settings.metric:
        require_irt_metric(design.library, settings.metric)
    metric = design.metric
    found = anchors_of(design.responses.of_scale(design.target), design.anchor_sets)
    if found and found.metric not in ("", metric.id):
        yield messages.ANCHORS_ON_OTHER_METRIC(
            theirs=design.library.metrics[found.metric].name, metric=metric.name
        )
    is_rescaled = (settings.origin, settings.unit) not in ((50, 10), (metric.origin, metric.unit))
    if is_rescaled or settings.higher_is not in ("unknown", metric.higher_is):
        yield messages.METRIC_RESCALED(metric=metric.name)


def _overlap_faults(design: Design, whole: Design, method: Method) -> Iterator[Problem]:
    """Scales are joined by people or by anchors, never by taking two samples to be alike.

    `whole` is the design with the scales that the method leaves out.
    """
    target, reached = design.target, _reached(design, method.links_apart)
    for scale in (each for each in design.responses.scales if each not in reached):
        both = design.people_with(scale, target)
        overlap = (
            f"Only {both} answered both scale {scale} and scale {target}"
            if both
            else f"Scale {scale} and scale {target} were never given to the same people"
        )
        # Anchors alone serve some methods, and a chain of other scales serves others.
        able = [
            each
            for each in METHODS.values()
            if scale in _reached(whole if each.every_scale else design, each.links_apart)
        ]
        if able:
            remedy = use(LinkOptions.method, able[0].id)
            yield messages.JOINED_BY_OTHER_METHOD(
                remedy=remedy, overlap=overlap, method=able[0].title
            )
        else:
            yield messages.NOT_JOINED(overlap=overlap, least=MINIMUM_PEOPLE)


def _reached(design: Design, by_anchors: bool) -> set[str]:
    scales, anchors = design.responses.scales, design.common_anchors.keys() if by_anchors else set()
    reached = {s for s in scales if anchors & set(design.responses.of_scale(s).item_ids)}
    reached.add(design.target)
    for _ in scales:
        reached |= {s for s in scales for other in reached if design.were_given_together(s, other)}
    return reached


def _role_notes(design: Design, method: Method) -> Iterator[Problem]:
    yield messages.ROLES(target=design.target, source=design.source)
    found = anchors_of(design.responses.of_scale(design.target), design.anchor_sets)
    if found and found.is_users and found.metric:
        yield messages.METRIC_FOUND(metric=design.metric.name, origin=found.origin)
    if len(design.responses.scales) > 2:
        yield messages.PAIR_ONLY()
    graded = {item for item, anchor in design.anchors.items() if anchor.model == "graded"}
    if any(item.model == "gpcm" and item.id in graded for item in design.responses.items):
        yield messages.ANCHOR_MODEL()
    shared = design.shared_items
    if shared:
        yield messages.ITEMS_SHARED(count=len(shared))
    own = set(design.responses.of_scale(design.source).item_ids) - set(shared)
    if design.is_apart and method.every_scale and not design.responses.group_names:
        yield messages.NEVER_TOGETHER_AS_ONE_POPULATION(least=MINIMUM_PEOPLE)
    elif design.is_apart:
        yield messages.NEVER_TOGETHER(least=MINIMUM_PEOPLE)
    elif (
        not (method.every_scale or method.model is Model.TWO_TRAITS) and own & design.anchors.keys()
    ):
        yield messages.SOURCE_ANCHORS_UNUSED()
