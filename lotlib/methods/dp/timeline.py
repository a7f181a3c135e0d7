"""Placing lots as late as possible, on a time axis that runs through all periods.

For a given order and size of the lots this is optimal: no unit can be made later, and so none is cheaper.
"""

from dataclasses import dataclass

import numpy as np

from lotlib.methods.dp.lots import NO_LOT, Lots


@dataclass
class Placement:
    """One entry for each row asked for and each column."""

    piece_start: np.ndarray
    setup_start: np.ndarray
    setup_period: np.ndarray  # in which the setup finishes; 0 for the lot that runs at the start
    cost: np.ndarray  # infinite where there is no such lot, or no room for it


class Timeline:
    """A unit is charged for being held to the end of the horizon; `refund` is what demand takes off that."""

    def __init__(self, lots: Lots) -> None:
        self.lots, instance = lots, lots.instance
        products = instance.products
        self.horizon = instance.horizon
        self.capacity = np.array(instance.capacity)
        self.ends = np.append(0.0, np.cumsum(self.capacity))  # period t is ends[t - 1] to ends[t]
        self.slack = 1e-11 * (self.ends[-1] or 1.0)
        self.setup_time = np.array([p.setup_time for p in products])
        self.setup_cost = np.array([p.setup_cost for p in products])
        self.unit_time = np.array([p.unit_time for p in products])
        self.holding = np.array([p.holding_cost for p in products])
        taken = np.array([np.cumsum(p.demand) - p.initial_stock for p in products])
        self.refund = float((self.holding * taken).sum())
        # By period, from 0 to one past the horizon.
        self._held_from = np.pad(np.cumsum(self.holding[:, ::-1], axis=1)[:, ::-1], ((0, 0), (1, 1)))
        self._rate = self._held_from / self.unit_time[:, None]
        self._starts = np.append(0.0, self.ends)
        self._cost_before = np.pad(np.cumsum(self._rate[:, 1:-1] * self.capacity, axis=1), ((0, 0), (2, 0)))
        self._batch = np.array([p.batch_size or 0.0 for p in products])
        self.may_finish = self.setup_time[:, None] <= self.slack + (
            self.ends[1:] if lots.label.post else self.capacity
        )
        fitting = np.where(self.may_finish, np.arange(1, self.horizon + 1), 0)
        self._last_fitting = np.pad(np.maximum.accumulate(fitting, axis=1), ((0, 0), (2, 0)))
        self._work = np.cumsum(lots.duration, axis=1)
        deadline = np.append(self.ends, np.inf)[lots.due]
        self._latest_end = np.minimum.accumulate(deadline + self._work - lots.duration, axis=1)

    def period_at(self, time: np.ndarray) -> np.ndarray:
        """The period in which work that starts at this time is done."""
        return np.searchsorted(self.ends, time + self.slack, side="right")

    def place(self, rows: np.ndarray, until: np.ndarray, next_period: int) -> Placement:
        """Lots before a setup that starts at `until` and finishes in `next_period`."""
        lots, product = self.lots, self.lots.product[rows, None]
        start = np.minimum(until[:, None], self._latest_end[rows]) - self._work[rows]
        period = self.period_at(start)
        if lots.label.flow:
            # A batch is stock from when the machine turns to something else, or from when it is needed.
            turned = np.minimum(np.column_stack([period[:, 0], period[:, :-1]]), next_period)
            released = np.minimum(turned, lots.due[rows])
            pieces = self._held_from[product, released] * self._batch[product] * (lots.quantity[rows] > 0)
        else:
            end = start + lots.duration[rows]
            pieces = self._cost_until(product, end, self.period_at(end))
            pieces -= self._cost_until(product, start, period)
        needed = self.setup_time[product]
        period = np.minimum(period, next_period - 1)
        setup_start = np.minimum(start, self.ends[period]) - needed
        if not lots.label.post:
            crosses = setup_start < self._starts[period] - self.slack
            period = np.where(crosses, self._last_fitting[product, period], period)
            setup_start = np.where(crosses, self.ends[period] - needed, setup_start)
        opens = lots.opens[rows]
        setup_start = np.where(opens, start, setup_start)
        possible = (lots.target[rows] != NO_LOT) & (setup_start >= -self.slack) & (opens | (period > 0))
        cost = np.cumsum(pieces, axis=1) + self.setup_cost[product] * ~opens
        return Placement(start, setup_start, period * ~opens, np.where(possible, cost, np.inf))

    def _cost_until(self, product: np.ndarray, time: np.ndarray, period: np.ndarray) -> np.ndarray:
        """The charge for running this product from the start of the horizon until `time`."""
        cell = product * (self.horizon + 2) + period
        return self._cost_before.take(cell) + self._rate.take(cell) * (time - self._starts[period])

    def time_by_period(self, start: np.ndarray, duration: np.ndarray) -> np.ndarray:
        """How much of these intervals lies in each period."""
        return np.diff((self.ends - start[:, None]).clip(0.0, duration[:, None]).sum(axis=0))
