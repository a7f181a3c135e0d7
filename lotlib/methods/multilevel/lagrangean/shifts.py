"""Moving production between periods, for one item or together with the items that it depends on."""

from typing import NamedTuple

import numpy as np

from lotlib.compiling import NO_ALLOCATION, kernel
from lotlib.methods.multilevel.lagrangean.shop import Shop
from lotlib.models.multilevel.network import Network, stock_of

COST, OVERLOAD, MOVES = range(3)


class Loading(NamedTuple):
    made: np.ndarray
    stock: np.ndarray
    ahead: np.ndarray  # cumulative output beyond the cumulative net requirements
    load: np.ndarray
    change: np.ndarray  # COST, OVERLOAD and MOVES of the shift under way
    journal: np.ndarray  # its moves: item, source, target, quantity


def load_of(shop: Shop, made: np.ndarray) -> np.ndarray:
    load = np.zeros_like(shop.capacity)
    np.add.at(load, shop.resource, shop.unit_time[:, None] * made + shop.setup_time * (made > 0))
    return load


def loading_of(network: Network, shop: Shop, made: np.ndarray) -> Loading:
    ahead = np.cumsum(made - shop.net, axis=1)
    return Loading(
        made, stock_of(network, made), ahead, load_of(shop, made), np.zeros(3), np.zeros((made.size + 1, 4))
    )


@kernel(**NO_ALLOCATION)
def _move(shop: Shop, s: Loading, j: int, source: int, target: int, quantity: float) -> None:
    m, horizon = shop.resource[j], s.made.shape[1]
    for t, amount in ((source, -quantity), (target, quantity)):
        before = s.made[j, t]
        s.made[j, t] = before + amount if before + amount > shop.noise[j] else 0.0
        setups = int(s.made[j, t] > 0) - int(before > 0)
        s.change[COST] += shop.unit_cost[j, t] * amount + shop.setup_cost[j, t] * setups
        s.change[OVERLOAD] -= max(0.0, s.load[m, t] - shop.capacity[m, t])
        s.load[m, t] += shop.unit_time[j] * amount + shop.setup_time[j, t] * setups
        s.change[OVERLOAD] += max(0.0, s.load[m, t] - shop.capacity[m, t])
    earlier = quantity if target < source else -quantity
    for t in range(min(source, target), max(source, target)):
        s.ahead[j, t] += earlier
        if t + shop.lead[j] < horizon:
            s.stock[j, t + shop.lead[j]] += earlier
        for arc in range(shop.part_start[j], shop.part_start[j + 1]):
            s.stock[shop.parts[arc], t] -= shop.uses[j, shop.parts[arc]] * earlier


@kernel(**NO_ALLOCATION)
def undo(shop: Shop, s: Loading) -> None:
    for move in range(int(s.change[MOVES]) - 1, -1, -1):
        j, source, target = int(s.journal[move, 0]), int(s.journal[move, 1]), int(s.journal[move, 2])
        _move(shop, s, j, target, source, s.journal[move, 3])


@kernel(**NO_ALLOCATION)
def most_shiftable(shop: Shop, s: Loading, j: int, source: int, target: int, together: bool) -> float:
    """Equations 25 and 26. Together with other items, only the net requirements are a limit."""
    most, horizon = s.made[j, source], s.made.shape[1]
    for t in range(source, target):
        if together:
            most = min(most, s.ahead[j, t])
        elif t + shop.lead[j] < horizon:
            most = min(most, s.stock[j, t + shop.lead[j]])
    for t in range(target, source if not together else 0):
        for arc in range(shop.part_start[j], shop.part_start[j + 1]):
            most = min(most, s.stock[shop.parts[arc], t] / shop.uses[j, shop.parts[arc]])
    return most


@kernel(forceinline=True)
def _earlier_supply(shop: Shop, s: Loading, k: int, t: int) -> tuple[int, int, int, float]:
    """Mend k's shortage in t from its own next lot."""
    target = t - shop.lead[k]
    for source in range(target + 1, s.made.shape[1] if target >= 0 else 0):
        if s.made[k, source] > 0:
            return k, source, target, min(-s.stock[k, t], s.made[k, source])
    return k, 0, 0, 0.0


@kernel(forceinline=True)
def _later_use(shop: Shop, s: Loading, k: int, t: int) -> tuple[int, int, int, float]:
    """Mend k's shortage in t by putting off the parent that is furthest ahead."""
    parent, most, target = k, 0.0, t + 1
    for arc in range(shop.parent_start[k], shop.parent_start[k + 1]):
        if s.ahead[shop.parents[arc], t] > most:
            parent, most = shop.parents[arc], s.ahead[shop.parents[arc], t]
    for source in range(t, -1 if most > 0 and target < s.made.shape[1] else t, -1):
        if s.made[parent, source] > 0:
            return (
                parent,
                source,
                target,
                min(most, s.made[parent, source], -s.stock[k, t] / shop.uses[parent, k]),
            )
    return k, 0, 0, 0.0


@kernel(**NO_ALLOCATION)
def shift(shop: Shop, s: Loading, j: int, source: int, target: int, quantity: float, together: bool) -> bool:
    """Start a shift, and say whether it leaves no shortage. Either way, `undo` takes it back.

    Together, an earlier lot takes along the components it lacks, and a later one the parents that need it.
    """
    s.change[COST] = s.change[OVERLOAD] = s.change[MOVES] = 0.0
    backward, (items, horizon) = target < source, s.made.shape
    k, t, first = j, 0, min(source, target)
    while True:
        move = int(s.change[MOVES])
        if quantity <= shop.noise[j] / 10 or move == len(s.journal):
            return False
        s.journal[move, 0], s.journal[move, 1], s.journal[move, 2], s.journal[move, 3] = (
            j,
            source,
            target,
            quantity,
        )
        s.change[MOVES] += 1
        _move(shop, s, j, source, target, quantity)
        if not together:
            return True
        first = min(first, source, target)
        while s.stock[k, t] >= -shop.noise[k]:
            t += 1
            if t == horizon:
                k, t = k + 1 if backward else k - 1, first
                if not 0 <= k < items:
                    return True
        j, source, target, quantity = (
            _earlier_supply(shop, s, k, t) if backward else _later_use(shop, s, k, t)
        )
