"""A plan and a bound for the plain CLSP and CLSPL, without a solver."""

import math
from contextlib import suppress

import numpy as np

from lotlib.clock import Clock, TimeUp
from lotlib.instance import Instance
from lotlib.methods.starts.prices import Arrays, relax
from lotlib.methods.starts.smoothing import smooth
from lotlib.methods.task import Outcome

_MEMORY = 0.6  # the share of the last direction in the next
_PATIENCE = 6  # steps without a gain before the step length is halved


def priced_plan(instance: Instance, carry_over: bool, steps: int, clock: Clock) -> Outcome:
    """Subgradient steps on the prices; the products' own plans at each step are smoothed into one."""
    data, outcome = Arrays(instance, carry_over), Outcome()
    unit = np.array([[float(data.capacity.mean()) / math.sqrt(len(data.demand)) or 1.0], [1.0]])
    prices, direction = np.zeros((2, 2, instance.horizon))
    best, cost, bound, length, stalled = None, math.inf, -math.inf, 1.0, 0
    with suppress(TimeUp):
        for _ in range(steps):
            time_price, link_price = prices / unit
            relaxed = relax(data, time_price, link_price)
            bound, stalled = (relaxed.bound, 0) if relaxed.bound > bound else (bound, stalled + 1)
            schedule = smooth(data, relaxed.output, time_price)
            if schedule is not None and schedule.cost(data) < cost:
                best, cost = schedule, schedule.cost(data)
                outcome.trace.append((clock.elapsed, cost))
            if stalled >= _PATIENCE:
                length, stalled = length / 2, 0
            direction = _MEMORY * direction + (1 - _MEMORY) * relaxed.excess / unit
            direction[(prices <= 0) & (direction < 0)] = 0.0
            if clock.expired or bound >= cost or bound > 1e30 or (direction**2).sum() < 1e-12:
                break
            aim = min(cost, 1.2 * bound) - bound
            prices = (prices + length * aim / (direction**2).sum() * direction).clip(0.0)
    if best is not None:
        outcome.plan, outcome.objective = best.plan(instance), cost
    outcome.bound = min(bound, cost) if math.isfinite(bound) else None
    return outcome
