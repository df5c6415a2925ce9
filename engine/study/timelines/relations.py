"""Partial orders, as square arrays in which [a, b] says that a comes before b."""

import numpy as np

from engine.arrays import Flags, Integers


def extended(before: Flags, claims: Flags, strength: Integers | None = None) -> Flags:
    """With the claims, strongest first, and all that follows from them. None overturns `before`."""
    reaches = before | np.eye(len(before), dtype=bool)
    pairs = np.argwhere(claims & ~reaches & ~reaches.T)
    if strength is not None:
        pairs = pairs[np.argsort(-strength[tuple(pairs.T)], kind="stable")]
    for a, b in pairs.tolist():
        if not (reaches[a, b] or reaches[b, a]):
            reaches |= np.outer(reaches[:, a], reaches[b])
    np.fill_diagonal(reaches, False)
    return reaches


def ranks_within(before: Flags, listing: Integers) -> Integers:
    """Each one's place in a whole order that keeps `before`, and otherwise the ranks `listing`."""
    return np.asarray(extended(before, listing[:, None] < listing).sum(axis=0))


def longest_chains(before: Flags, ranks: Integers, worth: Integers) -> Integers:
    """A number for each chain that the members fall into: 0 for the longest, and so on.

    Of equally long chains, the one whose members have the most `worth` goes first.
    """
    chains, left = np.zeros(len(ranks), dtype=np.int64), np.argsort(ranks).tolist()
    weights = (worth + worth.sum() + 1).tolist()
    for number in range(len(ranks)):
        best: dict[int, tuple[int, list[int]]] = {}
        for at in left:
            total, chain = max((best[e] for e in best if before[e, at]), default=(0, []))
            best[at] = (total + weights[at], [*chain, at])
        if not best:
            break
        chain = max(best.values(), key=lambda each: each[0])[1]
        chains[chain], left = number, [each for each in left if each not in chain]
    return chains
