"""Wagner-Whitin problems: on their own for the lower bound, and level by level for a first plan."""

import numpy as np

from lotlib.compiling import kernel
from lotlib.methods.multilevel.lagrangean.kernels import KERNELS
from lotlib.methods.multilevel.lagrangean.shop import Shop


@kernel()
def wagner_whitin(due: np.ndarray, unit: np.ndarray, setup: np.ndarray, lots: np.ndarray, first: int) -> None:
    """The cheapest lots for `due`, at costs that vary by period (15, 16). Before `first`, lot for lot."""
    horizon = len(due)
    cost_from, ends = np.zeros(horizon + 1), np.zeros(horizon + 1)
    for t in range(horizon - 1, first - 1, -1):
        cost_from[t], quantity = np.inf, 0.0
        for last in range(t, horizon):
            quantity += due[last]
            cost = cost_from[last + 1] + (setup[t] + unit[t] * quantity if quantity > 0 else 0.0)
            if cost < cost_from[t]:
                cost_from[t], ends[t] = cost, last
    start = 0
    for t in range(horizon):
        if t <= first or t > ends[start]:
            start = t
        lots[t] = 0.0
        lots[start] += due[t]


@kernel()
def _requirements(shop: Shop, made: np.ndarray, j: int, due: np.ndarray) -> bool:
    """Item j's net requirements under its parents' lots, and whether its lead time lets it meet them."""
    missing = covered = 0.0
    in_time = True
    for t in range(len(due)):
        due[t] = 0.0
        missing += shop.outside[j, t]
        for arc in range(shop.parent_start[j], shop.parent_start[j + 1]):
            missing += shop.uses[shop.parents[arc], j] * made[shop.parents[arc], t]
        if missing > covered + shop.noise[j]:
            if t < shop.lead[j]:
                in_time = False
            else:
                due[t - shop.lead[j]] = missing - covered
            covered = missing
    return in_time


@KERNELS.entry()
def relaxed_and_exploded(
    shop: Shop, unit: np.ndarray, setup: np.ndarray, relaxed: np.ndarray, made: np.ndarray
) -> None:
    """`relaxed` gets each item's own optimum, and `made` the lots of an MRP run at the same prices.

    Where early lots would need components before these can arrive, the first periods stay lot for lot.
    """
    due = np.zeros(made.shape[1])
    for j in range(len(made)):
        for first in range(shop.lead_below[j] + 1):
            if first == 0:
                wagner_whitin(shop.net[j], unit[j], setup[j], relaxed[j], first)
            _requirements(shop, made, j, due)
            wagner_whitin(due, unit[j], setup[j], made[j], first)
            in_time = True
            for k in range(j + 1, len(made) if first < shop.lead_below[j] else 0):
                in_time &= _requirements(shop, made, k, made[k])
            if in_time:
                break
