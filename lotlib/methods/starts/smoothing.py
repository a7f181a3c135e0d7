"""From lots that overload some periods to a plan, by moving work earlier (Trigeiro, Thomas and McClain 1989)."""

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


def smooth(data: Arrays, wanted: np.ndarray, time_price: np.ndarray) -> Schedule | None:
    """Relieve each period in turn, from the last. None if the first one ends up overloaded."""
    count, horizon = wanted.shape
    output, linked = wanted.copy(), np.zeros((count, horizon + 1), bool)
    slack = 1e-9 * data.capacity.max()
    for t in range(horizon - 1, -1, -1):
        checkpoint()
        while True:
            present = (output[:, t] > 0) | linked[:, t + 1]
            linked[:, t] = _best_link(data, output, present, linked[:, t + 1], t, time_price[t])
            load = output[:, t] @ data.unit_time + data.setup_time @ (present & ~linked[:, t])
            if (overload := load - data.capacity[t]) <= slack:
                break
            if t == 0 or not output[:, t].any():
                return None
            _move_earlier(data, output, ~linked[:, t] & ~linked[:, t + 1], t, overload, time_price)
    return Schedule(output, linked)


def _best_link(
    data: Arrays, output: np.ndarray, present: np.ndarray, leaves: np.ndarray, t: int, price: float
) -> np.ndarray:
    arriving = data.starts_on if t == 0 else (output[:, t - 1] > 0) & data.carry_over
    possible = present & arriving & (~leaves | (present.sum() == 1))
    saving = np.where(possible, data.setup_cost + price * data.setup_time, -1.0)
    return possible & (np.arange(len(saving)) == saving.argmax())


def _move_earlier(
    data: Arrays, output: np.ndarray, saves_setup: np.ndarray, t: int, overload: float, price: np.ndarray
) -> None:
    """The cheapest move for each unit of time gained: all or part of a lot, to t - 1 or to the lot before."""
    everyone, lot = np.arange(len(output)), output[:, t]
    before = t - 1 - (output[:, t - 1 :: -1] > 0).argmax(axis=1)
    target = np.array([before, np.full(len(lot), t - 1)])[:, None, :]
    part = overload / data.unit_time
    quantity = np.array([np.where(part < lot * (1 - 1e-9), part, lot), lot])[None]
    dropped = (quantity == lot) & saves_setup
    time = quantity * data.unit_time + dropped * data.setup_time
    added = output[everyone, target] == 0
    cost = quantity * (data.held[everyone, target] - data.held[:, t] + price[target] * data.unit_time)
    cost += added * (data.setup_cost + price[target] * data.setup_time) - dropped * data.setup_cost
    cost -= price[t] * np.minimum(time, overload)
    ratio = np.where(lot > 0, cost / np.where(lot > 0, np.minimum(time, overload), 1.0), np.inf)
    where, how_much, j = np.unravel_index(ratio.argmin(), ratio.shape)
    output[j, target[where, 0, j]] += quantity[0, how_much, j]
    output[j, t] -= quantity[0, how_much, j]
