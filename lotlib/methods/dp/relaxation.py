"""Lower bounds: each product plans alone, and pays for the machine.

It pays for time in each period, and for each period end at which it holds the setup state. Any such
prices give a valid bound (Lagrangean relaxation); subgradient steps look for good ones.
"""

from dataclasses import dataclass

import numpy as np

from lotlib.clock import Clock, checkpoint
from lotlib.methods.dp.timeline import Timeline

_MEMORY = 0.6  # the share of the last direction in the next
_PATIENCE = 6  # steps without a gain before the step length is cut


@dataclass
class Bounds:
    """Tables by [period, state]. The period is the one in which the following setup finishes."""

    total: float  # for the whole problem
    alone: np.ndarray  # the least that a product pays to get from this state to done
    running: np.ndarray  # the same, if its lot is the one right before that setup
    time_prices: np.ndarray  # summed up to each period end
    state_prices: np.ndarray  # summed over the period ends before each period


class Relaxation:
    def __init__(self, timeline: Timeline) -> None:
        self.timeline, self.lots = timeline, timeline.lots
        lots, horizon = self.lots, timeline.horizon
        rows = np.arange(len(lots.state))
        very_last = lots.state > lots.whole[lots.product]
        shape = (horizon + 2, *lots.target.shape)
        self._cost, self._start = np.full(shape, np.inf), np.zeros(shape)
        self._after = np.zeros(shape, np.intp)
        for period in range(1, horizon + 2):
            checkpoint()
            placed = timeline.place(rows, np.full(len(rows), timeline.ends[min(period, horizon)]), period)
            self._cost[period] = np.where((very_last == (period > horizon))[:, None], placed.cost, np.inf)
            self._start[period] = placed.piece_start
            self._after[period] = placed.setup_period * len(lots.amount) + lots.target.clip(0)
        self._with_rows = np.flatnonzero(np.diff(lots.first_row))
        self.gap = 0 if lots.label.repeat else 1  # periods between a product's lot and its next setup
        # The first period that a setup can reach back to, by product and the period in which it finishes.
        self._reach = np.tile(np.arange(horizon), (len(lots.done), 1))
        if lots.label.post:
            earliest = timeline.period_at(timeline.ends[:-1] - timeline.setup_time[:, None]) - 1
            self._reach = np.minimum(earliest.clip(0), self._reach)
        # The latest schedule stays the cheapest only if time gets dearer no faster than holding saves.
        saved = (timeline.holding / timeline.unit_time[:, None]).min(axis=0) * (not lots.label.flow)
        self._rise = np.append(0.0, np.cumsum(saved[:-1]))
        self._unit = float(timeline.capacity.mean()) or 1.0
        self._prices = np.zeros((2, horizon))  # for an average period's time, and for the state
        self.best, self._direction = self._evaluate(self._prices)
        self._best_prices, self._step, self._stalled = self._prices, 1.0, 0

    def improve(self, steps: int, known_cost: float, clock: Clock) -> None:
        """Take subgradient steps towards the cost of a known plan, which may be infinite."""
        for _ in range(steps):
            best = self.best.total
            if best >= known_cost * (1 - 1e-9) or best > 1e30 or self._step < 1e-4 or clock.expired:
                return
            direction = np.where((self._prices <= 0) & (self._direction < 0), 0.0, self._direction)
            length = float((direction**2).sum())
            if length < 1e-12:
                return
            aim = min(known_cost, 1.5 * best) - best
            self._prices = self._allowed(self._prices + self._step * aim / length * direction)
            bounds, excess = self._evaluate(self._prices)
            self._direction = _MEMORY * self._direction + (1 - _MEMORY) * excess
            self._stalled += 1
            if bounds.total > best:
                self.best, self._best_prices, self._stalled = bounds, self._prices, 0
            elif self._stalled >= _PATIENCE:
                self._prices, self._step, self._stalled = self._best_prices, self._step / 2, 0

    def _allowed(self, prices: np.ndarray) -> np.ndarray:
        level = prices[0] - self._rise * self._unit
        falling = (np.minimum.accumulate(level) + np.maximum.accumulate(level[::-1])[::-1]) / 2
        return np.array([falling + self._rise * self._unit, prices[1]]).clip(0.0)

    def _evaluate(self, prices: np.ndarray) -> tuple[Bounds, np.ndarray]:
        """The bounds at these prices, and how far the products' own plans overuse the machine."""
        lots, line, horizon = self.lots, self.timeline, self.timeline.horizon
        rate = prices[0] / self._unit
        time_prices = np.append(0.0, np.cumsum(rate * line.capacity))
        state_prices = np.append([0.0, 0.0], np.cumsum(prices[1]))
        charged = self._cheapest_setup_periods(rate)
        setups = np.where(line.may_finish, line.setup_time[:, None] * rate[charged], np.inf)
        setups = (setups - state_prices[1:-1]).T[:, lots.owner]
        alone, running, before = np.full((3, horizon + 2, len(lots.amount)), np.inf)
        alone[0, lots.done] = before[0, lots.done] = 0.0
        totals = np.empty_like(self._cost)
        for period in range(1, horizon + 2):
            checkpoint()
            start, total = self._start[period], totals[period]
            paid = np.interp(start + lots.duration, line.ends, time_prices)
            paid -= np.interp(start, line.ends, time_prices)
            np.cumsum(paid, axis=1, out=total)
            total += self._cost[period]
            total += before.take(self._after[period])
            least = np.minimum.reduceat(total.min(axis=1), lots.first_row[self._with_rows])
            running[period, self._with_rows] = least + state_prices[period]
            np.minimum(alone[period - 1], running[period], out=alone[period])
            if period <= horizon:
                np.add(alone[period - self.gap], setups[period - 1], out=before[period])
                if period > 1:
                    np.minimum(before[period], before[period - 1], out=before[period])
        own = np.minimum(alone[horizon, lots.whole], running[horizon + 1, lots.whole + 1])
        value = float(own.sum() - time_prices[-1] - state_prices[-1] - line.refund)
        bounds = Bounds(value, alone, running, time_prices, state_prices)
        if not np.isfinite(value):
            return bounds, np.zeros_like(prices)
        return bounds, self._excess(bounds, totals, before, charged)

    def _cheapest_setup_periods(self, rate: np.ndarray) -> np.ndarray:
        """Of the periods that a setup may lie in, the one whose time is cheapest."""
        cheapest = periods = np.broadcast_to(np.arange(len(rate)), self._reach.shape)
        for back in range(1, int((periods - self._reach).max()) + 1):
            earlier = np.maximum(periods - back, self._reach)
            cheapest = np.where(rate[earlier] < rate[cheapest], earlier, cheapest)
        return cheapest

    def _excess(
        self, bounds: Bounds, totals: np.ndarray, before: np.ndarray, charged: np.ndarray
    ) -> np.ndarray:
        lots, line, horizon = self.lots, self.timeline, self.timeline.horizon
        used, held = np.zeros((2, horizon))
        starts, durations = [np.zeros(0)], [np.zeros(0)]
        for product, (state, done) in enumerate(zip(lots.whole, lots.done, strict=True)):
            period = horizon
            if bounds.running[horizon + 1, state + 1] < bounds.alone[horizon, state]:
                state, period = state + 1, horizon + 1
            while state != done:
                period = int(bounds.running[: period + 1, state].argmin())
                first = lots.first_row[state]
                choices = totals[period, first : lots.first_row[state + 1]]
                offset, column = divmod(int(choices.argmin()), choices.shape[1])
                starts.append(self._start[period, first + offset, : column + 1])
                durations.append(lots.duration[first + offset, : column + 1])
                setup, state = divmod(int(self._after[period, first + offset, column]), len(lots.amount))
                if setup > 0:
                    setup = 1 + int(before[1 : setup + 1, state].argmin())
                    used[charged[product, setup - 1]] += line.setup_time[product]
                held[max(setup - 1, 0) : period - 1] += 1
                period = setup - self.gap
        used += line.time_by_period(np.concatenate(starts), np.concatenate(durations))
        return np.array([(used - line.capacity) / self._unit, held - 1])
