"""Nested, stratified samples of a test set. They depend on the names alone, never on results."""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import combinations, permutations
from typing import Any

from lotlib.data.catalogue import names
from lotlib.data.factors import REPLICATES, Factors, factors, has_factors
from lotlib.errors import InputError, did_you_mean

# Methods are tuned on A and B, so samples reach them last.
_REPLICATE_GROUPS = ("CDE", "AB")


def sample(test_set: str, n: int, *, replicates: str = REPLICATES, **levels: Any) -> list[str]:
    """Some names of a set. A larger sample starts with the smaller one.

    Factorial sets are balanced over their factors as well as `n` allows. Other sets are spread evenly over
    their published order.

    Args:
        test_set: One of `test_sets()`.
        n: How many names.
        replicates: The letters of the replicates to choose from, in a factorial set.
        **levels: Fields of `Factors` that narrow a factorial set first, such as `tbo=1`.
    """
    population = names(test_set)
    if has_factors(population[0]):
        ordered = _stratified(_narrowed(population, replicates, levels))
    elif levels or replicates != REPLICATES:
        raise InputError(f"{test_set} has no factorial design to choose levels or replicates from")
    else:
        ordered = _spread(population)
    if isinstance(n, bool) or not isinstance(n, int) or not 0 <= n <= len(ordered):
        raise InputError(f"a sample of {test_set} has 0 to {len(ordered)} instances, got {n!r}")
    return ordered[:n]


def _narrowed(population: list[str], replicates: str, levels: dict[str, Any]) -> list[str]:
    for factor, level in levels.items():
        if factor not in Factors._fields:
            raise InputError(f"unknown factor {factor!r}{did_you_mean(factor, Factors._fields)}")
        known = sorted({getattr(factors(name), factor) for name in population})
        if level not in known:
            raise InputError(f"{factor} has the levels {known}, got {level!r}")
        population = [name for name in population if getattr(factors(name), factor) == level]
    return [name for name in population if name[-1] in replicates.upper()]


def _stratified(population: list[str]) -> list[str]:
    cells = _balanced(tuple(sorted({name[:-1] for name in population})))
    ordered: list[str] = []
    for group in _REPLICATE_GROUPS:
        letters = sorted({name[-1] for name in population} & set(group))
        for turn in range(len(letters)):
            ordered += [cell + letters[(place + turn) % len(letters)] for place, cell in enumerate(cells)]
    return ordered


@cache
def _balanced(cells: tuple[str, ...]) -> list[str]:
    """An order in which each factor's levels always have equal counts, give or take one.

    Among the cells that keep this, those whose pairs and triples of levels are rarest so far come first.
    """
    levels = {cell: list(enumerate(factors(cell + "A")[1:5])) for cell in cells}
    everywhere = {level for some in levels.values() for level in some}

    def parts(cell: str, *sizes: int) -> list[tuple[Any, ...]]:
        return [some for size in sizes for some in combinations(levels[cell], size)]

    def orders(left: list[str], seen: Counter[tuple[Any, ...]]) -> Iterator[list[str]]:
        if not left:
            yield []
        ahead = {a for a, b in permutations(everywhere, 2) if a[0] == b[0] and seen[a,] > seen[b,]}
        allowed = [cell for cell in left if ahead.isdisjoint(levels[cell])]
        for cell in sorted(allowed, key=lambda c: [sum(seen[p] for p in parts(c, size)) for size in (2, 3)]):
            rest = [other for other in left if other != cell]
            for order in orders(rest, seen + Counter(parts(cell, 1, 2, 3))):
                yield [cell, *order]

    return next(orders(list(cells), Counter()))


def _spread(population: list[str]) -> list[str]:
    """The first, the middle, the quarters, the eighths and so on (van der Corput's sequence)."""
    bits = len(population).bit_length()
    fractions = (int(f"{step:0{bits}b}"[::-1], 2) for step in range(2**bits))
    return list(dict.fromkeys(population[fraction * len(population) >> bits] for fraction in fractions))
