"""A plan and a bound for the plain CLSP and CLSPL, without a solver."""

import math
from contextlib import suppress

import numpy as np

from lotlib.clock import Clock, TimeUp
from lotlib.instance import Instance
from lotlib.methods.starts.filling import Schedule, fill
from lotlib.methods.starts.prices import Arrays, relax
from lotlib.methods.task import Outcome

_MEMORY = 0.6  # the share of the last direction in the next
_PATIENCE = 6  # steps without a gain before the step length is halved


class _Filler:
    """While plans overload the first period, time in the busy early periods gets a rising surcharge."""

    def __init__(self, data: Arrays) -> None:
        self.data, self.surcharge, self.failures = data, np.zeros(len(data.capacity)), 0
        cost = data.setup_cost.sum() + (data.held[:, 0] * data.demand.mean(axis=1)).sum() / len(data.capacity)
        self.step = 0.05 * (cost or 1.0) / (data.capacity.mean() or 1.0)

    def attempt(self, price: np.ndarray) -> Schedule | None:
        schedule = fill(self.data, price + self.surcharge)
        idle = schedule.idle(self.data)
        if idle[0] >= -1e-9 * self.data.capacity[0]:
            self.surcharge, self.failures = 0.7 * self.surcharge, 0
            return schedule
        # Up to where enough idle time has come together to take the overload.
        reach = np.searchsorted(np.cumsum(idle.clip(0.0)), -2 * idle[0])
        self.surcharge[:reach] += self.step * 1.5 ** min(self.failures, 30) * np.linspace(1, 0.5, reach)
        self.failures += 1
        return None


def priced_plan(instance: Instance, carry_over: bool, steps: int, clock: Clock) -> Outcome:
    """Subgradient steps on the prices, with one attempt at a plan after each.

    Without a plan after `steps`, it tries for up to four times as long.
    """
    data, outcome = Arrays(instance, carry_over), Outcome()
    unit = np.array([[float(data.capacity.mean()) / math.sqrt(len(data.demand)) or 1.0], [1.0]])
    prices, direction = np.zeros((2, 2, instance.horizon))
    best, cost, bound, length, stalled = None, math.inf, -math.inf, 0.5, 0
    # Every product would take a free link, so links start at about what one saves.
    prices[1, :-1] = data.setup_cost.mean() * carry_over
    filler = _Filler(data)
    with suppress(TimeUp):
        for step in range(4 * steps):
            time_price, link_price = prices / unit
            relaxed = relax(data, time_price, link_price)
            bound, stalled = (relaxed.bound, 0) if relaxed.bound > bound else (bound, stalled + 1)
            schedule = filler.attempt(time_price)
            if schedule is not None and schedule.cost(data) < cost:
                best, cost = schedule, schedule.cost(data)
                outcome.trace.append((clock.elapsed, cost))
            if stalled >= _PATIENCE:
                length, stalled = length / 2, 0
            direction = _MEMORY * direction + (1 - _MEMORY) * relaxed.excess / unit
            direction[(prices <= 0) & (direction < 0)] = 0.0
            if clock.expired or bound >= cost or bound > 1e30 or (direction**2).sum() < 1e-12:
                break
            if best is not None and step >= steps:
                break
            aim = min(cost - bound, 0.2 * max(abs(bound), data.setup_cost.sum()))
            prices = (prices + length * aim / (direction**2).sum() * direction).clip(0.0)
    if best is not None:
        outcome.plan, outcome.objective = best.plan(instance), cost
    outcome.bound = min(bound, cost) if math.isfinite(bound) else None
    return outcome
