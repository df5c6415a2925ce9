"""Faults in a response matrix that would spoil a model fitted to it."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.answers.keying import keying_faults, pairwise_covariances
from engine.answers.responses import CODES_UNCLEAR, ResponseItem, Responses, scale_words
from engine.arrays import MISSING, Integers
from engine.irt.calibration import calibrate
from engine.irt.item_set import ItemSpec
from engine.irt.parameters import ItemParameters
from engine.problems import Problem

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
        message = (
            f"The file has answers from {people} {'person' if people == 1 else 'people'}. At least "
            f"{MINIMUM_PEOPLE} are needed, and {ADVISED_PEOPLE} or more are advised. Add people."
        )
        return (Problem("too_few_people", message),)
    estimated = (column for column, item in enumerate(responses.item_ids) if item not in fixed)
    problems = _all_category_faults(responses, estimated)
    if fixed:
        # Against fixed parameters, codes read one off would shift every score.
        problems += [
            replace(n, severity="error") for n in responses.notes if n.code == CODES_UNCLEAR
        ]
    problems += _keying_faults(responses)
    if people < ADVISED_PEOPLE:
        message = (
            f"With {people} people the estimates are rough; {ADVISED_PEOPLE} or more are advised."
        )
        problems.append(Problem("few_people", message, severity="warning"))
    return tuple(problems)


def _all_category_faults(responses: Responses, columns: Iterable[int]) -> list[Problem]:
    """Items that lack the same end codes, as those of another questionnaire do, share a message."""
    problems: list[Problem] = []
    alike: dict[tuple[str, str], list[tuple[int, Problem]]] = {}
    for column in columns:
        item, used = responses.items[column], np.flatnonzero(responses.frequencies(column))
        for fault in category_faults(responses, column):
            problems.append(fault)
            if fault.code == "empty_category" and np.ptp(used) == used.size - 1:
                codes = [code for each in used.tolist() for code in item.codes_of(each)]
                key = item.scale, f"{min(codes)}-{max(codes)}"
                alike.setdefault(key, []).append((column, fault))
    for (scale, span), found in alike.items():
        if len(found) >= _ITEMS_OF_ONE_CODING:
            ids = [responses.items[column].id for column, _ in found]
            first, *others = (fault for _, fault in found)
            message = (
                f"{len(ids)} items{scale_words(scale)} were read with more codes than {span}, "
                f"but nobody gave another: {', '.join(ids)}. If those are all their codes, declare "
                "them, or put the items in a scale of their own. If not, add people, or merge each "
                "unused code with its neighbour."
            )
            merges = " ".join(fault.option for _, fault in found)
            option = f"--codes ITEM={span}; or {merges}"
            problems[problems.index(first)] = replace(first, message=message, option=option)
            problems = [each for each in problems if each not in others]
    return problems


def category_faults(responses: Responses, column: int) -> Iterator[Problem]:
    item, counts = responses.items[column], responses.frequencies(column)
    place = responses.place(column)
    if counts.sum() < MINIMUM_PEOPLE:
        yield Problem(
            "too_few_answers",
            f"{item.id} has {counts.sum()} of the {MINIMUM_PEOPLE} answers that an item needs. "
            "Add people or leave the item out.",
            place,
        )
    elif np.count_nonzero(counts) == 1:
        yield Problem(
            "constant_item",
            f"Everyone gave the same answer to {item.id}, so it tells nobody apart. Leave it out.",
            place,
        )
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
        yield Problem(
            "empty_category",
            f"Nobody gave the answer coded {_codes(item, empty, ' or ')} to {item.id}, so its "
            "threshold cannot be estimated. Check the item's codes, add people, or merge "
            f"the codes {' and '.join(merges)}.",
            place,
            option=" ".join(f"--merge {item.id}={merge}" for merge in merges),
        )


def _codes(item: ResponseItem, categories: Sequence[int], between: str) -> str:
    return between.join(map(str, sorted(c for each in categories for c in item.codes_of(each))))


def _keying_faults(responses: Responses) -> Iterator[Problem]:
    for scale in responses.scales:
        part = responses.of_scale(scale)
        for fault in keying_faults(np.where(part.answers == MISSING, np.nan, part.answers)):
            column, item = fault.item, part.items[fault.item]
            found = f"correlation {fault.correlation:.2f}, against a typical {fault.typical:.2f}"
            if fault.is_backwards:
                yield Problem(
                    "item_backwards",
                    f"{item.id} runs against the other items{scale_words(scale)} ({found}). "
                    + (
                        "It was reversed on request, but the file may hold it reversed already."
                        if item.is_reversed
                        else "Reverse it if it is worded the other way round, or leave it out."
                    ),
                    part.place(column),
                    option="" if item.is_reversed else f"--reverse {item.id}",
                )
            else:
                yield Problem(
                    "item_weak",
                    f"{item.id} hardly follows the other items{scale_words(scale)} ({found}). "
                    "Check that it is the right column and is keyed the same way for everyone.",
                    part.place(column),
                    "warning",
                )
    yield from _opposed_scales(responses)


def _opposed_scales(responses: Responses) -> Iterator[Problem]:
    correlations = np.nan_to_num(pairwise_covariances(responses.item_scores())[1])
    first, *others = responses.scales
    for scale in others:
        if correlations[np.ix_(responses.columns_of(first), responses.columns_of(scale))].sum() < 0:
            yield Problem(
                "scale_backwards",
                f"High scores on scale {scale} go with low scores on scale {first}. To put them "
                "on one scale, reverse all items of one of them.",
                option=f"--reverse {scale}",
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
