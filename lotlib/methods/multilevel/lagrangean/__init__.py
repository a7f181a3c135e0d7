"""The Lagrangean heuristic of Tempelmeier and Derstroff (1996), with their equation numbers. No solver."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from lotlib.clock import Clock
from lotlib.methods.multilevel.lagrangean.kernels import KERNELS
from lotlib.methods.multilevel.lagrangean.loading import load_finitely, tidy_up
from lotlib.methods.multilevel.lagrangean.shifts import load_of, loading_of
from lotlib.methods.multilevel.lagrangean.shop import Shop, shop_of
from lotlib.methods.multilevel.lagrangean.single_item import relaxed_and_exploded
from lotlib.methods.multilevel.scope import (
    arrives_too_late,
    network_for,
    require_count,
    require_flag,
    require_plain,
    smallest_network,
    stand_in_unless_ready,
)
from lotlib.methods.task import Outcome, Task, unwatched
from lotlib.models.multilevel.network import Network, idle_cost, stock_of, surplus_limits
from lotlib.models.multilevel.schedule import Schedule

_PATIENCE = 4  # iterations without a better bound before the step is halved
_MEMORY = 0.6  # the old direction's share in the smoothed subgradient
_CAUTIOUS_PASSES = 4  # in these, a forward shift must lower the total overload


@dataclass
class Bounds:
    """What the iterations have found, and its history."""

    schedule: Schedule | None = None
    upper: float = math.inf
    lower: float = -math.inf
    upper_bounds: list[float] = field(default_factory=list)
    lower_bounds: list[float] = field(default_factory=list)
    trace: list[tuple[float, float]] = field(default_factory=list)

    def offer(self, schedule: Schedule, network: Network, clock: Clock) -> None:
        if (cost := schedule.cost(network)) < self.upper:
            self.schedule, self.upper = schedule, cost
            self.trace.append((clock.elapsed, cost))


def run(task: Task, *, iterations: int = 50, passes: int = 30, tidy: bool = True) -> Outcome:
    """`iterations` updates of the multipliers, each with at most `passes` passes of finite loading.

    `tidy` is our addition: once a plan fits, make the shifts that lower its cost.
    """
    require_plain("lagrangean", task.label)
    require_count(iterations=iterations, passes=passes)
    require_flag(tidy=tidy)
    network = network_for(task)
    if arrives_too_late(network):
        return Outcome(infeasible=True)
    if stand_in := stand_in_unless_ready(KERNELS, task):
        return stand_in
    found = iterate(network, task.clock, iterations, passes, tidy, task.watch)
    history = {"upper_bounds": found.upper_bounds, "lower_bounds": found.lower_bounds}
    outcome = Outcome(trace=found.trace, details={"iterations": len(found.upper_bounds), **history})
    outcome.bound = found.lower if found.lower_bounds else None
    if found.schedule is not None:
        outcome.plan, outcome.objective = found.schedule.plan(task.instance), found.upper
    elif not task.clock.expired:
        outcome.notes.append(
            "Finite loading found no plan within the capacities. One may still exist: try auto."
        )
    return outcome


def warm_up() -> None:
    iterate(smallest_network(), Clock(), 1, 1)


def iterate(
    network: Network,
    clock: Clock,
    iterations: int = 50,
    passes: int = 30,
    tidy: bool = True,
    watch: Callable[..., None] = unwatched,
    shop: Shop | None = None,
) -> Bounds:
    """Figure 2: relax, update the multipliers, load finitely. A changed `shop` loads by other rules."""
    shop, surplus, found = shop or shop_of(network), surplus_limits(network), Bounds()
    resources = len(shop.capacity)
    # The multipliers u for capacity and v for stock, in one array. Time is never dearer than overtime.
    prices = np.vstack([np.zeros_like(shop.capacity), _first_stock_prices(network)])
    ceiling = np.append(network.overtime_cost, np.full(len(shop.lead), np.inf))[:, None]
    direction, delta, stalled = np.zeros_like(prices), 2.0, 0
    found.offer(Schedule.unlinked(network, shop.net), network, clock)
    for iteration in range(iterations):
        if clock.expired:
            break
        unit, setup = _priced(shop, prices[:resources], prices[resources:])
        relaxed, made = np.zeros_like(shop.net), np.zeros_like(shop.net)
        relaxed_and_exploded(shop, unit, setup, relaxed, made)
        bound, violation = _relaxation(network, shop, relaxed, surplus * (unit.min(axis=1) < 0), unit, prices)
        stalled = 0 if bound > found.lower else stalled + 1
        found.lower = max(found.lower, bound)
        # Every other time, shifts are judged at the Lagrangean prices, which leads to other plans.
        judged = shop._replace(unit_cost=unit, setup_cost=setup) if iteration % 2 else shop
        for schedule in _loaded(network, judged, shop if tidy else None, made, passes, clock):
            found.offer(schedule, network, clock)
        found.upper_bounds.append(found.upper)
        found.lower_bounds.append(found.lower)
        watch(None if found.schedule is None else found.upper, found.lower)
        if stalled == _PATIENCE:
            delta, stalled = delta / 2, 0
        violation[((prices <= 0) & (violation < 0)) | ((prices >= ceiling) & (violation > 0))] = 0.0
        direction = _MEMORY * direction + (1 - _MEMORY) * violation
        if found.upper - found.lower <= 1e-9 * abs(found.lower) or (violation**2).sum() <= 1e-4:
            break
        # Without a plan, or with one full of overtime, the upper bound says nothing about the dual optimum.
        target = min(found.upper, 1.5 * found.lower if found.lower > 0 else network.setup_cost.sum() + 1)
        step = delta * (target - bound) / max((direction**2).sum(), (violation**2).sum())
        prices = np.clip(prices + step * direction, 0, ceiling)
    return found


def _first_stock_prices(network: Network) -> np.ndarray:
    """Zero, unless components are dearer to hold than their parent. Then enough that no surplus pays."""
    holding, horizon = network.holding_cost.copy(), network.demand.shape[1]
    for j, lead in enumerate(network.lead):
        inside = network.uses[j] @ holding
        own = np.pad(holding[j, lead:], (0, lead))
        holding[network.uses[j] > 0] *= np.divide(own, inside, out=np.ones(horizon), where=inside > own)
    return network.holding_cost - holding


def _priced(shop: Shop, u: np.ndarray, v: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Unit and setup costs with the multipliers (17, 18)."""
    horizon = v.shape[1]
    to_end = np.zeros((len(v), horizon + 1))
    to_end[:, :-1] = np.cumsum(v[:, ::-1], axis=1)[:, ::-1]
    own = np.take_along_axis(to_end, np.minimum(np.arange(horizon) + shop.lead[:, None], horizon), axis=1)
    time = u[shop.resource]
    unit = shop.unit_cost + shop.uses @ to_end[:, :-1] - own + shop.unit_time[:, None] * time
    return unit, shop.setup_cost + shop.setup_time * time


def _relaxation(
    network: Network, shop: Shop, lots: np.ndarray, surplus: np.ndarray, unit: np.ndarray, prices: np.ndarray
) -> tuple[float, np.ndarray]:
    """The lower bound (20) and the violations. Surplus that pays at these prices is made without a setup."""
    load, made = load_of(shop, lots), lots.copy()
    cheapest = unit.argmin(axis=1)
    made[np.arange(len(made)), cheapest] += surplus
    np.add.at(load, (shop.resource, cheapest), shop.unit_time * surplus)
    violation = np.vstack([load - shop.capacity, -stock_of(network, made)])
    cost = idle_cost(network) + (shop.unit_cost * made).sum() + shop.setup_cost[lots > 0].sum()
    return float(cost + (prices * violation).sum()), violation


def _loaded(
    network: Network, shop: Shop, tidied_in: Shop | None, made: np.ndarray, passes: int, clock: Clock
) -> Iterator[Schedule]:
    """Alternate forward and backward passes until nothing is overloaded. Yields the plans worth pricing."""
    loading, idle_passes = loading_of(network, shop, made), 0
    price = float(np.mean(network.holding_cost.mean(axis=1) / network.unit_time)) or 1.0
    for count in range(passes):
        if np.isfinite(network.overtime_cost).any():
            yield Schedule.unlinked(network, made.copy())
        forward, cautious = count % 2 == 0, count < _CAUTIOUS_PASSES
        shifted = load_finitely(
            shop, loading, forward, price * 1.5 ** min(count, 50), not (forward and cautious)
        )
        idle_passes = 0 if shifted or cautious else idle_passes + 1
        if idle_passes == 2 or clock.expired or (loading.load <= shop.capacity * (1 + 1e-10)).all():
            break
    least_gain = 1e-9 * float((np.abs(shop.unit_cost) * made).sum() + network.setup_cost.sum())
    while tidied_in is not None and tidy_up(tidied_in, loading, least_gain) and not clock.expired:
        pass
    yield Schedule.unlinked(network, made)
