"""What the answers must hold before item parameters can be estimated from them."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.arrays import MISSING, Integers
from engine.irt import messages
from engine.irt.item_set import ItemSpec
from engine.problems import Problem


def check_shapes(specs: Sequence[ItemSpec], answers: Integers) -> None:
    if answers.ndim != 2 or answers.shape[1] != len(specs):
        raise ValueError(f"expected answers to {len(specs)} items, got shape {answers.shape}")
    if ((answers < MISSING) | (answers >= [spec.category_count for spec in specs])).any():
        raise ValueError("an answer is outside its item's categories")
    if any(spec.fixed and spec.fixed.category_count != spec.category_count for spec in specs):
        raise ValueError("fixed parameters must have the item's number of categories")


def category_problems(
    spec: ItemSpec, answers: Integers, where: str = "", roughly: str = ""
) -> Iterator[Problem]:
    """A free item needs an answer in every category. `answers` is (people,).

    Where `where` names a group, `roughly` says the same without the name.
    """
    roughly = roughly or where
    counts = np.bincount(answers[answers != MISSING], minlength=spec.category_count)
    if spec.fixed or counts.all():
        return
    if np.count_nonzero(counts) < 2:
        found = "the same answer from everyone" if counts.any() else "no answers"
        yield messages.CONSTANT_ITEM(item=spec.id, found=found, where=where, roughly=roughly)
        return
    empty = " or ".join(str(category + 1) for category in np.flatnonzero(counts == 0))
    yield messages.EMPTY_CATEGORY(
        item=spec.id, empty=empty, count=spec.category_count, where=where, roughly=roughly
    )


def connection_problems(
    specs: Sequence[ItemSpec], answers: Integers, groups: Integers, names: Sequence[str]
) -> Iterator[Problem]:
    """Every group needs a chain of common items to a fixed item, or else to the first group."""
    took = np.array([(answers[groups == g] != MISSING).any(axis=0) for g in range(len(names))])
    fixed = np.array([spec.fixed is not None for spec in specs])
    reached = took[:, fixed].any(axis=1) if fixed.any() else np.arange(len(names)) == 0
    for _ in names:
        reached = reached | took[:, took[reached].any(axis=0)].any(axis=1)
    base = "the anchor items" if fixed.any() else f'group "{names[0]}"'
    roughly = base if fixed.any() else "the first group"
    for group in np.flatnonzero(~reached).tolist():
        yield messages.NO_COMMON_ITEMS(group=names[group], base=base, roughly=roughly)
