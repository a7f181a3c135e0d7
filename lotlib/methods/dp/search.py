"""One backward pass over the periods, putting one lot at a time before each partial plan."""

import math

import numpy as np

from lotlib.clock import Clock, TimeUp
from lotlib.methods.dp.partials import Partials, undominated
from lotlib.methods.dp.relaxation import Relaxation

_CELLS_AT_ONCE = 400_000
_RIVAL_LAYERS = 2
# Sorting a layer copies it about this many times.
_COPIES = 4


class Sweep:
    """Looks for a plan cheaper than `cost`, keeping at most `width` partial plans for each period.

    Afterwards no plan costs less than the smaller of `cost` and `least_dropped`.
    """

    def __init__(self, relaxation: Relaxation, width: int, cost: float, most_bytes: float) -> None:
        self.line, self.lots, self.bounds = relaxation.timeline, relaxation.lots, relaxation.best
        self.gap, self.width, self.most_bytes = relaxation.gap, width, most_bytes
        self.cost, self.least_dropped = cost, math.inf
        self.sequence: list[tuple[int, int]] | None = None  # rows and columns, the last lot first
        self.extended = 0
        self.short_of_memory = False
        lots, periods = self.lots, self.line.horizon + 2
        self._waiting: list[list[Partials]] = [[] for _ in range(periods)]
        self._count, self._cutoff = np.zeros(periods, int), np.full(periods, np.inf)
        self._origins: list[np.ndarray] = []
        self._rivals: list[Partials] = []
        largest = np.array([steps.largest for steps in lots.ladders])[lots.owner]
        running = np.array([steps.begun is not None for steps in lots.ladders])[lots.owner]
        setups = np.maximum(np.ceil(lots.amount / largest - 1e-9), lots.amount > 0) - running
        self._work_left = lots.amount * self.line.unit_time[lots.owner]
        self._work_left += setups.clip(0) * self.line.setup_time[lots.owner]

    def run(self, clock: Clock) -> None:
        lots, line = self.lots, self.line
        if (lots.whole == lots.done).all():
            self.cost, self.sequence = -line.refund, []
            return
        key = np.append(lots.whole, len(lots.whole)).astype(np.int32)[None]
        nothing = Partials(
            key, line.ends[-1:], np.array([-line.refund]), np.full(1, -np.inf), np.full((1, 2), -1)
        )
        self._label_bytes = nothing.nbytes
        self._waiting[-1].append(nothing)
        size = max(1, _CELLS_AT_ONCE // (len(lots.done) * lots.target.shape[1]))
        for period in range(line.horizon + 1, 0, -1):
            layer = self._thin(period)
            self._waiting[period], self._count[period] = [], 0
            if layer is None:
                continue
            self._origins.append(layer.origin)
            self._rivals = [*self._rivals, layer][-_RIVAL_LAYERS:]
            for first in range(0, len(layer), size):
                if clock.expired:
                    raise TimeUp
                self._extend(layer[first : first + size], self.extended + first, period)
                self._make_room()
            self.extended += len(layer)

    @property
    def _ceiling(self) -> float:
        return self.cost - 1e-9 * abs(self.cost) if math.isfinite(self.cost) else math.inf

    def _thin(self, period: int) -> Partials | None:
        """The best of the partial plans whose earliest setup finishes in this period."""
        if not self._waiting[period]:
            return None
        layer = Partials.joined(self._waiting[period])
        self._waiting[period] = []
        kept = undominated(layer, self._rivals, self.line.slack)
        kept = kept[layer.bound[kept] < self._ceiling]
        if len(kept) > self.width:
            kept = kept[np.argsort(layer.bound[kept], kind="stable")]
            self._cutoff[period] = min(self._cutoff[period], layer.bound[kept[self.width]])
            self.least_dropped = min(self.least_dropped, float(self._cutoff[period]))
            kept = kept[: self.width]
        self._count[period] = len(kept)
        if len(kept):
            self._waiting[period] = [layer[kept]]
        return self._waiting[period][0] if len(kept) else None

    def _make_room(self) -> None:
        for period in np.flatnonzero(self._count > max(2 * self.width, 20_000)):
            self._thin(int(period))
        while self._bytes_needed() > self.most_bytes and self.width > 1:
            for period in np.flatnonzero(self._count):
                self._thin(int(period))
            if self._bytes_needed() > 0.7 * self.most_bytes:
                self.width, self.short_of_memory = max(1, min(self.width, self._count.max()) // 2), True

    def _bytes_needed(self) -> int:
        rivals = sum(map(len, self._rivals))
        partials = self._count.sum() + rivals + _COPIES * (self._count.max() + rivals)
        return int(partials * self._label_bytes + 2 * sum(origin.nbytes for origin in self._origins))

    def _extend(self, parents: Partials, first_number: int, period: int) -> None:
        lots, bounds = self.lots, self.bounds
        states = parents.key[:, :-1]
        parent, product = np.nonzero(parents.key[:, -1:] != np.arange(len(lots.done)))
        rest = (parents.cost[:, None] + _sum_of_others(bounds.alone[period - 1][states]))[parent, product]
        state = states[parent, product] + (period > self.line.horizon)
        hopeful = rest + bounds.running[period][state] - self._credit(period, parents.time)[parent]
        counts = np.diff(lots.first_row)[state] * (hopeful < self._ceiling)
        parent, rest = np.repeat(parent, counts), np.repeat(rest, counts)
        row = np.repeat(lots.first_row[state] - np.cumsum(counts) + counts, counts) + np.arange(len(parent))
        if not len(row):
            return
        # Many partial plans begin at the same time, so each lot is placed only once for all of them.
        times, which_time = np.unique(parents.time, return_inverse=True)
        cases, case = np.unique(row * len(times) + which_time[parent], return_inverse=True)
        rows = cases // len(times)
        placed = self.line.place(rows, times[cases % len(times)], period)
        own = placed.cost + bounds.alone[(placed.setup_period - self.gap).clip(0), lots.target[rows]]
        own -= self._credit(placed.setup_period, placed.setup_start)
        index, column = np.nonzero(own[case] < (self._ceiling - rest)[:, None])
        parent, row, cell = parent[index], row[index], case[index] * own.shape[1] + column
        key = parents.key[parent]
        key[np.arange(len(key)), lots.product[row]] = lots.target[row, column]
        if self.gap:
            key[:, -1] = lots.product[row]
        cost = parents.cost[parent] + placed.cost.take(cell)
        origin = np.column_stack([first_number + parent, row * own.shape[1] + column])
        self._file(
            Partials(key, placed.setup_start.take(cell), cost, cost, origin), placed.setup_period.take(cell)
        )

    def _credit(self, period: np.ndarray | int, time: np.ndarray) -> np.ndarray:
        """The price of all that the machine offers before a setup, which the bounds must give back."""
        return self.bounds.state_prices[period] + np.interp(time, self.line.ends, self.bounds.time_prices)

    def _file(self, children: Partials, period: np.ndarray) -> None:
        """Give the new partial plans their bounds, and queue those that may still lead to a better plan."""
        states, bounds = children.key[:, :-1], self.bounds
        complete = np.flatnonzero((states == self.lots.done).all(axis=1))
        if len(complete):
            self._record(children, int(complete[children.cost[complete].argmin()]))
        # Only one product's lot comes right before the setup; the others end a period earlier.
        cell = period[:, None] * bounds.alone.shape[1] + states
        earlier = np.where(period[:, None] > 0, cell - bounds.alone.shape[1], cell)
        choices = _sum_of_others(bounds.alone.take(earlier)) + bounds.running.take(cell)
        if self.gap:
            choices[np.arange(len(choices)), children.key[:, -1]] = np.inf
        children.bound = children.cost + choices.min(axis=1) - self._credit(period, children.time)
        fits = self._work_left[states].sum(axis=1) <= children.time + 100 * self.line.slack
        fits[complete] = False
        kept = np.flatnonzero(fits & (children.bound < np.minimum(self._ceiling, self._cutoff)[period]))
        kept = kept[np.argsort(period[kept].astype(np.int32), kind="stable")]
        periods, firsts = np.unique(period[kept], return_index=True)
        for one, chosen in zip(periods, np.split(kept, firsts[1:]), strict=False):
            self._waiting[one].append(children[chosen])
            self._count[one] += len(chosen)

    def _record(self, plans: Partials, index: int) -> None:
        if plans.cost[index] >= self._ceiling:
            return
        firsts = np.cumsum([0, *map(len, self._origins)])
        (number, lot), sequence = plans.origin[index], []
        while number >= 0:
            sequence.append(divmod(int(lot), self.lots.target.shape[1]))
            layer = np.searchsorted(firsts, number, side="right") - 1
            number, lot = self._origins[layer][number - firsts[layer]]
        self.cost, self.sequence = float(plans.cost[index]), sequence[::-1]


def _sum_of_others(values: np.ndarray) -> np.ndarray:
    """For each column the sum of all other columns, without subtracting: some values are infinite."""
    sums = np.zeros_like(values)
    np.cumsum(values[:, :-1], axis=1, out=sums[:, 1:])
    sums[:, :-1] += np.cumsum(values[:, :0:-1], axis=1)[:, ::-1]
    return sums
