"""From lots that overload some periods to a plan, after Trigeiro, Thomas and McClain (1989)."""

from dataclasses import dataclass

import numpy as np

from lotlib.clock import checkpoint
from lotlib.instance import Instance
from lotlib.methods.starts.prices import Arrays
from lotlib.plan import Plan, Step

_ROUNDS = 2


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
    """Move work earlier, from the last period; what then overloads the first is moved later again."""
    schedule = Schedule(wanted.copy(), np.zeros((len(wanted), wanted.shape[1] + 1), bool))
    for _ in range(_ROUNDS):
        if _relieve_backwards(data, schedule, time_price) or _relieve_forwards(data, schedule, time_price):
            return schedule
    return None


def _overload(data: Arrays, schedule: Schedule, t: int) -> float:
    output, linked = schedule.output[:, t], schedule.linked
    setups = ((output > 0) | linked[:, t + 1]) & ~linked[:, t]
    excess = float(output @ data.unit_time + setups @ data.setup_time - data.capacity[t])
    return excess if excess > 1e-9 * data.capacity[t] else 0.0


def _relieve_backwards(data: Arrays, schedule: Schedule, price: np.ndarray) -> bool:
    output, linked, fits = schedule.output, schedule.linked, True
    for t in range(output.shape[1] - 1, -1, -1):
        while True:
            checkpoint()
            present = (output[:, t] > 0) | linked[:, t + 1]
            linked[:, t] = _best_link(data, output, present, linked[:, t + 1], t, price[t])
            if not (overload := _overload(data, schedule, t)):
                break
            if t == 0 or not output[:, t].any():
                fits = False
                break
            _move_earlier(data, output, ~linked[:, t] & ~linked[:, t + 1], t, overload, price)
    return fits


def _relieve_forwards(data: Arrays, schedule: Schedule, price: np.ndarray) -> bool:
    """Put off what is made ahead of demand by one period, preferring products that are set up then anyway."""
    output, linked, fits = schedule.output, schedule.linked, True
    for t in range(output.shape[1]):
        through = linked[:, t] & linked[:, t + 1]
        if output[~through, t].any():
            linked[through, t + 1] = False
        while overload := _overload(data, schedule, t):
            checkpoint()
            lot = output[:, t]
            stock = output[:, : t + 1].sum(axis=1) - data.cumulative[:, t + 1]
            spare = np.where(stock >= lot * (1 - 1e-9), lot, stock * (stock > 1e-9 * lot))
            if t + 1 == output.shape[1] or not spare.any():
                fits = False
                break
            added = (output[:, t + 1] == 0) * (data.setup_cost + price[t + 1] * data.setup_time + 1e-9)
            gained = np.where(spare > 0, np.minimum(spare * data.unit_time, overload), 1.0)
            j = np.where(spare > 0, added / gained, np.inf).argmin()
            # A new setup is worth its time only if it takes all that can wait.
            quantity = spare[j] if added[j] else min(spare[j], overload / data.unit_time[j])
            output[j, t : t + 2] += -quantity, quantity
    return fits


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
