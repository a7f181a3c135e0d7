"""The finite loading procedure of Tempelmeier and Derstroff (1996), Figure 3."""

import numpy as np

from lotlib.compiling import NO_ALLOCATION, kernel
from lotlib.methods.multilevel.lagrangean.kernels import KERNELS
from lotlib.methods.multilevel.lagrangean.shifts import COST, OVERLOAD, Loading, most_shiftable, shift, undo
from lotlib.methods.multilevel.lagrangean.shop import Shop

_FARTHEST = 8  # periods between source and target
_MOST_SHIFTS = 200  # for one resource, period and pass


@kernel(**NO_ALLOCATION)
def _cheapest(
    shop: Shop, s: Loading, m: int, t: int, step: int, together: bool, price: float, spill: bool
) -> tuple[float, int, int, float]:
    """The shift out of period t that removes overload most cheaply: its score, item, target and quantity.

    Overload that it causes elsewhere counts at `price`. Without `spill`, that must be less than it removes.
    """
    load, horizon = s.load[m, t], s.made.shape[1]
    overload = load - shop.capacity[m, t]
    best = (np.inf, 0, 0, 0.0)
    for j in range(len(s.made)):
        if shop.resource[j] != m or s.made[j, t] == 0:
            continue
        for target in range(t + step, min(max(t + step * (_FARTHEST + 1), -1), horizon), step):
            most = most_shiftable(shop, s, j, t, target, together)
            if most <= shop.noise[j]:
                break
            room = (
                shop.capacity[m, target]
                - s.load[m, target]
                - shop.setup_time[j, target] * (s.made[j, target] == 0)
            )
            for option, quantity in enumerate((most, overload / shop.unit_time[j], room / shop.unit_time[j])):
                if option and not shop.noise[j] < quantity < most:
                    continue
                if shift(shop, s, j, t, target, quantity, together):
                    removed = min(overload, load - s.load[m, t])
                    caused = max(0.0, s.change[OVERLOAD] + removed)
                    if removed > 1e-9 * load and (spill or caused < removed * (1 - 1e-6)):
                        score = (s.change[COST] + price * caused) / removed
                        if score < best[0]:
                            best = (score, j, target, quantity)
                undo(shop, s)
    return best


@kernel(**NO_ALLOCATION)
def _relieve(
    shop: Shop, s: Loading, m: int, t: int, step: int, together: bool, price: float, spill: bool
) -> bool:
    """Make the cheapest shift out of period t, if there is one."""
    best = _cheapest(shop, s, m, t, step, together, price, spill)
    if shop.shifts_compete and not together:
        rival = _cheapest(shop, s, m, t, step, not together, price, spill)
        if rival[0] < best[0]:
            best, together = rival, not together
    score, j, target, quantity = best
    return score < np.inf and shift(shop, s, j, t, target, quantity, together)


@KERNELS.entry(**NO_ALLOCATION)
def load_finitely(shop: Shop, s: Loading, forward: bool, price: float, spill: bool) -> bool:
    """One pass over all resources and periods. Returns whether it shifted anything."""
    horizon, shifted = s.made.shape[1], False
    for position in range(len(shop.capacity)):
        m = shop.resource_orders[0 if forward else 1, position]
        for count in range(horizon - 1):
            t = count if forward else horizon - 1 - count
            together = count < 0
            for _ in range(_MOST_SHIFTS):
                if s.load[m, t] <= shop.capacity[m, t] * (1 + 1e-10) + 1e-12:
                    break
                if _relieve(shop, s, m, t, 1 if forward else -1, together, price, spill):
                    shifted, together = True, False
                elif together:
                    break
                else:
                    together = True
    return shifted


@KERNELS.entry(**NO_ALLOCATION)
def tidy_up(shop: Shop, s: Loading, least_gain: float) -> bool:
    """One sweep of the shifts that save cost and cause no overload. Returns whether there were any."""
    horizon, saved = s.made.shape[1], False
    for j in range(len(s.made)):
        m = shop.resource[j]
        for t in range(horizon):
            for step in (1, -1):
                for target in range(t + step, min(max(t + step * (_FARTHEST + 1), -1), horizon), step):
                    together = s.made[j, t] > 0
                    most = most_shiftable(shop, s, j, t, target, together)
                    room = (shop.capacity[m, target] - s.load[m, target]) / shop.unit_time[j]
                    beside_lot = s.made[j, target] > 0
                    if room < most or most < s.made[j, t]:  # only a part can go
                        most = min(most_shiftable(shop, s, j, t, target, not together), room) * beside_lot
                    if most > shop.noise[j]:
                        possible = shift(shop, s, j, t, target, most, together)
                        fits = s.change[OVERLOAD] <= 1e-12 * s.load[m, target]
                        if possible and fits and s.change[COST] < -least_gain:
                            saved = True
                        else:
                            undo(shop, s)
                    if beside_lot:
                        break
    return saved
