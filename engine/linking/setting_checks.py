"""Refusing options that make no sense, alone or together."""

import math
from collections.abc import Iterator

from engine.irt.models import grid_points
from engine.linking import messages
from engine.linking.arithmetic.equipercentile import MAX_DEGREE
from engine.linking.methods.registry import METHODS, methods_taking
from engine.linking.settings import LinkSettings
from engine.options.kinds import declared, given
from engine.options.linking import LinkOptions, MethodOptions
from engine.problems import Problem, Refusal

# The options that only some methods can honour, with the words that name them. The others of
# `MethodOptions` also serve the methods that are tried beside the chosen one.
_SUBJECTS = {
    MethodOptions.presmooth.name: "Smoothing goes",
    MethodOptions.postsmooth.name: "Smoothing goes",
    MethodOptions.direct.name: "The direct route goes",
    MethodOptions.average_groups.name: "Averaging over samples goes",
    MethodOptions.reference_group.name: "A reference group goes",
    MethodOptions.own_parameters.name: "Parameters by group go",
}
# Projection squares the number of points.
_MOST_GRID_POINTS = 2001


def checked_settings(options: LinkOptions) -> LinkSettings:
    """All that can be checked before the answers are read."""
    values = {each.name: getattr(options, each.name) for each in declared(LinkOptions)}
    settings = LinkSettings(**values)
    if settings.method not in METHODS:
        raise messages.UNKNOWN_METHOD.refusal(method=settings.method, methods=", ".join(METHODS))
    if problems := dict.fromkeys([*_number_faults(settings), *_misplaced(settings)]):
        raise Refusal(*problems)
    return settings


def require_two_sides(settings: LinkSettings, has_items: bool) -> None:
    """Each side of the link is items or a column of scores, with the options that go with it."""
    source, target = settings.source_column, settings.target_column
    if has_items == bool(source) or (source and not target):
        raise messages.SIDES_UNCLEAR.refusal()
    if settings.stated_range and not source:
        raise messages.RANGE_WITHOUT_COLUMN.refusal()
    has_anchors = bool(settings.anchors) or any(settings.bank)
    if target and (has_anchors or settings.dif or settings.compare_models):
        raise messages.SETTING_NEEDS_ITEMS.refusal()


def _number_faults(settings: LinkSettings) -> Iterator[Problem]:
    if not (math.isfinite(settings.origin) and 0 < settings.unit < math.inf):
        yield messages.SCALING_UNUSABLE()
    if not (0 <= settings.presmooth <= MAX_DEGREE and 0 <= settings.postsmooth < math.inf):
        yield messages.SMOOTHING_UNUSABLE(most=MAX_DEGREE)
    if settings.folds != 0 and not 2 <= settings.folds <= 20:
        yield messages.FOLDS_UNUSABLE()
    if not 50 <= settings.bootstrap <= 100_000 or settings.seed < 0:
        yield messages.SAMPLING_UNUSABLE()
    grid = settings.grid
    if grid_points(grid).size > _MOST_GRID_POINTS or grid.step > 0.5:
        yield messages.GRID_STEP_UNUSABLE(most=_MOST_GRID_POINTS)
    if not -40 <= grid.low < grid.prior_mean < grid.high <= 40 or grid.prior_sd < grid.step:
        yield messages.GRID_SPAN_UNUSABLE()
    low, high = settings.stated_range or (0, 1)
    if not -math.inf < low < high < math.inf:
        yield messages.RANGE_BACKWARDS()


def _misplaced(settings: LinkSettings) -> Iterator[Problem]:
    for option in given(settings, MethodOptions):
        takers = methods_taking(option)
        if option.name in _SUBJECTS and settings.method not in takers:
            subject = _SUBJECTS[option.name]
            yield messages.SETTING_OF_OTHER_METHOD(subject=subject, methods=" or ".join(takers))
