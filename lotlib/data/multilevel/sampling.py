"""Stratified samples of sets whose names spell their factors, one character each."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np


def balanced(names: Sequence[str], n: int) -> list[str]:
    """Take next the name whose characters, and then pairs of characters, are the rarest so far.

    It depends on the names alone, and a larger sample starts with the smaller one.
    """
    levels = [np.unique(column, return_inverse=True)[1] for column in zip(*names, strict=True)]
    factors = np.array([level for level in levels if level.any()])
    pairs = np.array([first * len(names) + second for first, second in combinations(factors, 2)])
    seen, chosen = np.zeros(len(names)), []
    for _ in range(n):
        chosen.append(pick := int(seen.argmin()))
        seen += len(pairs) * (factors == factors[:, [pick]]).sum(axis=0) + (pairs == pairs[:, [pick]]).sum(
            axis=0
        )
        seen[pick] = np.inf
    return [names[pick] for pick in chosen]
