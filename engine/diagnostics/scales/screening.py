"""Faults in a response matrix that would spoil a model fitted to it."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.answers.keying import keying_faults, pairwise_covariances
from engine.answers.messages import CODES_UNCLEAR
from engine.answers.responses import ResponseItem, Responses, scale_words
from engine.arrays import MISSING, Integers
from engine.diagnostics import messages
from engine.irt.calibration import calibrate
from engine.irt.item_set import ItemSpec
from engine.irt.parameters import ItemParameters
from engine.options.items import AnswerOptions
from engine.problems import Problem
from engine.remedies import NO_REMEDY, all_of, use

MINIMUM_PEOPLE = 50
ADVISED_PEOPLE = 200
# A gain in log-likelihood that chance does not give.
_DECISIVE = 10.0
_ITEMS_OF_ONE_CODING = 4


def screen(responses: Responses, fixed: Collection[str] = ()) -> tuple[Problem, ...]:
    """Too few people, constant items, empty categories, and items or scales keyed backwards.

    The items named in `fixed` have parameters, so they need no answers in any one category.
    """
    people = len(responses)
    if people < MINIMUM_PEOPLE:
        counted = f"{people} {'person' if people == 1 else 'people'}"
        return (
            messages.TOO_FEW_PEOPLE(people=counted, least=MINIMUM_PEOPLE, advised=ADVISED_PEOPLE),
        )
    estimated = (column for column, item in enumerate(responses.item_ids) if item not in fixed)
    problems = _all_category_faults(responses, estimated)
    if fixed:
        # Against fixed parameters, codes read one off would shift every score.
        problems += [
            replace(n, severity="error") for n in responses.notes if n.code == CODES_UNCLEAR.code
        ]
    problems += _keying_faults(responses)
    if people < ADVISED_PEOPLE:
        problems.append(messages.FEW_PEOPLE(count=people, advised=ADVISED_PEOPLE))
    return tuple(problems)


def _all_category_faults(responses: Responses, columns: Iterable[int]) -> list[Problem]:
    """Items that lack the same end codes, as those of another questionnaire do, share a message."""
    problems: list[Problem] = []
    alike: dict[tuple[str, str], list[tuple[int, Problem]]] = {}
    for column in columns:
        item, used = responses.items[column], np.flatnonzero(responses.frequencies(column))
        for fault in category_faults(responses, column):
            problems.append(fault)
            if fault.code == messages.EMPTY_CATEGORY.code and np.ptp(used) == used.size - 1:
                codes = [code for each in used.tolist() for code in item.codes_of(each)]
                key = item.scale, f"{min(codes)}-{max(codes)}"
                alike.setdefault(key, []).append((column, fault))
    for (scale, span), found in alike.items():
        if len(found) >= _ITEMS_OF_ONE_CODING:
            ids = [responses.items[column].id for column, _ in found]
            first, *others = (fault for _, fault in found)
            merges = all_of(fault.remedy for _, fault in found)
            problems[problems.index(first)] = messages.EMPTY_END_CATEGORIES(
                first.place,
                use(AnswerOptions.codes, f"ITEM={span}") | merges,
                count=len(ids),
                of_scale=scale_words(scale),
                span=span,
                items=", ".join(ids),
            )
            problems = [each for each in problems if each not in others]
    return problems


def category_faults(responses: Responses, column: int) -> Iterator[Problem]:
    item, counts = responses.items[column], responses.frequencies(column)
    place = responses.place(column)
    if counts.sum() < MINIMUM_PEOPLE:
        yield messages.TOO_FEW_ANSWERS(
            place, item=item.id, count=counts.sum(), least=MINIMUM_PEOPLE
        )
    elif np.count_nonzero(counts) == 1:
        yield messages.CONSTANT_ITEM(place, item=item.id)
    elif not counts.all():
        used, empty = np.flatnonzero(counts), np.flatnonzero(counts == 0).tolist()
        # An empty category would join the nearest used one below it, or else the lowest.
        joins = used[np.maximum(np.searchsorted(used, empty) - 1, 0)].tolist()
        merges = [
            _codes(
                item, [target, *(e for e, j in zip(empty, joins, strict=True) if j == target)], "+"
            )
            for target in dict.fromkeys(joins)
        ]
        yield messages.EMPTY_CATEGORY(
            place,
            all_of(use(AnswerOptions.merge, f"{item.id}={merge}") for merge in merges),
            codes=_codes(item, empty, " or "),
            item=item.id,
            merges=" and ".join(merges),
        )


def _codes(item: ResponseItem, categories: Sequence[int], between: str) -> str:
    return between.join(map(str, sorted(c for each in categories for c in item.codes_of(each))))


def _keying_faults(responses: Responses) -> Iterator[Problem]:
    for scale in responses.scales:
        part = responses.of_scale(scale)
        for fault in keying_faults(np.where(part.answers == MISSING, np.nan, part.answers)):
            item, message, remedy = part.items[fault.item], messages.ITEM_WEAK, NO_REMEDY
            if fault.is_backwards and item.is_reversed:
                message = messages.REVERSED_ITEM_BACKWARDS
            elif fault.is_backwards:
                message, remedy = messages.ITEM_BACKWARDS, use(AnswerOptions.reverse, item.id)
            yield message(
                part.place(fault.item),
                remedy,
                item=item.id,
                of_scale=scale_words(scale),
                correlation=fault.correlation,
                typical=fault.typical,
            )
    yield from _opposed_scales(responses)


def _opposed_scales(responses: Responses) -> Iterator[Problem]:
    correlations = np.nan_to_num(pairwise_covariances(responses.item_scores())[1])
    first, *others = responses.scales
    for scale in others:
        if correlations[np.ix_(responses.columns_of(first), responses.columns_of(scale))].sum() < 0:
            yield messages.SCALE_BACKWARDS(
                remedy=use(AnswerOptions.reverse, scale), scale=scale, first=first
            )


def fit_better_reversed(items: Sequence[ItemParameters], answers: Integers) -> bool:
    """When every item is flipped, all correlations look right; only the parameters can tell.

    The mean and variance are estimated, so that an unusual sample is not taken for flipped.
    """
    specs = [ItemSpec(item.id, item.category_count, fixed=item) for item in items]
    highest = np.array([item.category_count - 1 for item in items])
    flipped = np.where(answers == MISSING, MISSING, highest - answers)
    as_given, other_way = (calibrate(specs, each).log_likelihood for each in (answers, flipped))
    return other_way > as_given + _DECISIVE
