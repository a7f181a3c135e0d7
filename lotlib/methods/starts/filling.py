"""A plan for the plain CLSP or CLSPL, filled period by period from the last, guided by prices for time."""

from dataclasses import dataclass

import numpy as np

from lotlib.clock import checkpoint
from lotlib.instance import Instance
from lotlib.methods.starts.prices import Arrays
from lotlib.plan import Plan, Step


@dataclass
class Schedule:
    output: np.ndarray
    linked: np.ndarray  # by [product, period]: arrives set up; one column past the horizon

    def idle(self, data: Arrays) -> np.ndarray:
        """By period; negative where it is overloaded."""
        return data.capacity - data.unit_time @ self.output - data.setup_time @ self.setups

    @property
    def setups(self) -> np.ndarray:
        return ((self.output > 0) | self.linked[:, 1:]) & ~self.linked[:, :-1]

    def cost(self, data: Arrays) -> float:
        return float(
            (data.held * self.output).sum() + data.setup_cost @ self.setups.sum(axis=1) - data.refund
        )

    def plan(self, instance: Instance) -> Plan:
        steps, setups, machine = [], self.setups, instance.machine.name
        for t in range(instance.horizon):
            for j in np.argsort(self.linked[:, t + 1].astype(int) - self.linked[:, t], kind="stable"):
                product, quantity = instance.products[j], float(self.output[j, t])
                where = {"product": product.name, "period": t + 1, "resource": machine}
                if setups[j, t]:
                    steps.append(Step(kind="setup", duration=product.setup_time, **where))
                if quantity > 0:
                    steps.append(
                        Step(kind="run", duration=quantity * product.unit_time, quantity=quantity, **where)
                    )
        return Plan.from_sequence(instance, steps)


class _Earlier:
    """What it costs each product, at the prices, to make a total quantity before a period (Wagner-Whitin)."""

    def __init__(self, data: Arrays, price: np.ndarray) -> None:
        self._rate = data.held + price * data.unit_time[:, None]
        # The last lot is made in some period; this is all but its share that grows with the total.
        self._fixed = data.setup_cost[:, None] + price * data.setup_time[:, None]
        self._fixed -= self._rate * data.cumulative[:, :-1]
        covered = np.zeros(len(data.demand))
        for t in range(1, len(price)):
            covered = np.where(data.demand[:, t - 1] > 0, self.cost(t, data.cumulative[:, t]), covered)
            self._fixed[:, t] += covered

    def cost(self, t: int, total: np.ndarray) -> np.ndarray:
        return (self._fixed[:, :t] + self._rate[:, :t] * total[:, None]).min(axis=1) * (total > 0)


def fill(data: Arrays, price: np.ndarray) -> Schedule:
    """Each period takes the lots that gain most from not being made earlier. The first takes what is left."""
    count, horizon = data.demand.shape
    output, linked = np.zeros((count, horizon)), np.zeros((count, horizon + 1), bool)
    earlier, left = _Earlier(data, price), data.cumulative[:, -1].copy()
    for t in range(horizon - 1, -1, -1):
        checkpoint()
        lot = left - data.cumulative[:, t]
        gain = lot
        if t > 0:
            gain = earlier.cost(t, left) - earlier.cost(t, data.cumulative[:, t]) - data.held[:, t] * lot
        if data.carry_over and t + 1 < horizon:
            # A product that the next period sets up can have that setup here instead, and run in both.
            free = (
                (output[:, t + 1] > 0) & ~linked[:, t + 2] & (lot > 0) & (data.setup_time < data.capacity[t])
            )
            saving = np.minimum(gain if t else np.inf, data.setup_cost + price[t] * data.setup_time)
            linked[np.where(free, saving, -np.inf).argmax(), t + 1] = free.any()
            left = _top_up(data, output[:, t + 1], left, t + 1, data.setup_time @ linked[:, t + 1])
            lot = left - data.cumulative[:, t]
        output[:, t] = _packed(data, lot, gain, linked[:, t + 1], data.capacity[t]) if t else lot
        left = np.where(output[:, t] == lot, data.cumulative[:, t], left - output[:, t])
    others = (output[~data.starts_on, 0] > 0).any()
    linked[:, 0] = data.starts_on & ~(linked[:, 1] & others)
    return Schedule(output, linked)


def _packed(
    data: Arrays, lot: np.ndarray, gain: np.ndarray, leaves: np.ndarray, capacity: float
) -> np.ndarray:
    """A greedy knapsack, in which part of a lot earns that part of its gain."""
    setup_cost, setup_time = data.setup_cost * ~leaves, data.setup_time * ~leaves
    room, made = capacity - data.setup_time @ leaves, np.zeros(len(lot))
    worth = np.flatnonzero((gain > setup_cost) & (lot > 0))
    density = (gain - setup_cost)[worth] / (lot * data.unit_time + setup_time)[worth]
    for j in worth[np.argsort(-density, kind="stable")]:
        quantity = min(lot[j], (room - setup_time[j]) / data.unit_time[j])
        if quantity > 1e-9 * lot[j] and gain[j] * quantity / lot[j] > setup_cost[j]:
            made[j] = quantity
            room -= quantity * data.unit_time[j] + setup_time[j]
    return made


def _top_up(data: Arrays, made: np.ndarray, left: np.ndarray, t: int, freed: float) -> np.ndarray:
    """Give the time that a link frees to the lot that did not fit whole. Returns what is then left."""
    cut = np.flatnonzero((made > 0) & (left > data.cumulative[:, t]))[:1]
    still = left.copy()
    still[cut] = np.maximum(data.cumulative[cut, t], left[cut] - freed / data.unit_time[cut])
    made += left - still
    return still
