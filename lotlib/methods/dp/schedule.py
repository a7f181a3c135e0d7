"""From a sequence of lots to a Plan."""

from functools import partial

import numpy as np

from lotlib.methods.dp.timeline import Timeline
from lotlib.plan import Plan, Step


def plan_of(line: Timeline, sequence: list[tuple[int, int]]) -> Plan:
    """`sequence` holds each lot's row and column, the last lot first."""
    lots, instance = line.lots, line.lots.instance
    machine = instance.machine.name
    until, period = line.ends[-1], line.horizon + 1
    steps: list[Step] = []
    for row, column in sequence:
        product = instance.products[lots.product[row]]
        placed = line.place(np.array([row]), np.array([until]), period)
        until, period = placed.setup_start[0, column], int(placed.setup_period[0, column])
        running = line.time_by_period(placed.piece_start[0, : column + 1], lots.duration[row, : column + 1])
        lot, step = [], partial(Step, product=product.name, resource=machine)
        if period > 0:
            setting_up = line.time_by_period(np.array([until]), np.array([product.setup_time]))
            begun = _busy(setting_up[: period - 1], line.slack) if lots.label.post else {}
            rest = max(0.0, product.setup_time - sum(begun.values()))
            lot = [
                step(kind="setup", period=t, duration=time, unfinished=t < period)
                for t, time in (begun | {period: rest}).items()
            ]
        for t, time in _busy(running, line.slack).items():
            quantity = float(f"{time / product.unit_time:.12g}")
            lot.append(step(kind="run", period=t, duration=time, quantity=quantity))
        steps = lot + steps
    return Plan.from_sequence(instance, steps)


def _busy(times: np.ndarray, slack: float) -> dict[int, float]:
    return {t: float(time) for t, time in enumerate(times, 1) if time > 2 * slack}
