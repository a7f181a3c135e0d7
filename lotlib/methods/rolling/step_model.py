"""The whole horizon's model, compiled once, from which each step takes its part."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo

from lotlib.methods.rolling.purchases import MOST_BATCHES, Run
from lotlib.methods.rolling.windows import Window
from lotlib.methods.task import Task
from lotlib.models import build_model
from lotlib.solver import Solver, separate_at_root

# After the window only material and capacity are modelled.
_EVERYWHERE = {"balance", "capacity", "demand_is_shared_out", "output_is_its_shares"}
_DECISIONS = {"setup", "state", "pending"}
_ADDED = {"anticipated", "bought"}
# The index of `bought` that stands for fix1's batch, which has no place yet.
ON_CREDIT = MOST_BATCHES


class StepModel:
    def __init__(self, task: Task, buys_batches: bool) -> None:
        label, written = task.label, task.label.formulation
        if buys_batches and written:
            label = replace(label, formulation=replace(written, variables=None))  # SPL has no place for them
        self.model = m = build_model(task.instance, label)
        self.setting = s = m.setting
        if written and written.inequalities == "vi-B&C":
            separate_at_root(m, m.inequalities, task.clock)
        self.batched = [j for j, item in s.items.items() if item.batch_size] if buys_batches else []
        self.add_variables()
        self.solver = solver = Solver(m, task.solver, task.seed, task.threads)
        names = np.array([var.parent_component().local_name for var in solver.variables])
        self.period = np.array([_period_of(var) for var in solver.variables])
        self.added = np.isin(names, list(_ADDED))
        self.is_decision = np.isin(names, list(_DECISIONS)) & solver.matrix.integer
        # The CLSPL's link into a period is a decision of that period.
        self.decided_in = self.period + ((names == "state") & (label.base == "CLSPL"))
        self._classify_rows()

    def add_variables(self) -> None:
        m, s = self.model, self.setting
        m.anticipated = pyo.Var(m.periods, within=pyo.NonNegativeReals)
        m.bought = pyo.Var(self.batched, m.periods, range(ON_CREDIT + 1), within=pyo.Binary)
        for t in s.periods:
            m.capacity[t].set_value(m.capacity[t].body + m.anticipated[t] <= m.capacity[t].upper)
            for j in self.batched:
                supply, use = m.balance[s.items[j].name, t].expr.args
                batches = sum(m.bought[j, t, n] for n in range(ON_CREDIT + 1))
                m.balance[s.items[j].name, t].set_value(supply + s.items[j].batch_size * batches == use)

    def _classify_rows(self) -> None:
        rows, constraints = self.solver.matrix.rows, self.solver.constraints
        periods = np.split(self.period[rows.indices], rows.indptr[1:-1])
        self._first = np.array([inside.min(initial=self.setting.horizon) for inside in periods])
        self._last = np.array([inside.max(initial=0) for inside in periods])
        self._everywhere = np.array([row.parent_component().local_name in _EVERYWHERE for row in constraints])
        self._inequality = np.array([row.parent_block() is self.model.inequalities for row in constraints])

    def dropped(self, window: Window, buying: bool) -> np.ndarray:
        """The rows that a step leaves out. Inequalities before the window know nothing of bought batches."""
        beyond = (self._last > window.last) & ~self._everywhere & (window.last < self.setting.horizon)
        return beyond | (self._inequality & (self._first < window.fixed) & buying)

    def relaxed(self, window: Window) -> list[Any]:
        if window.integral == self.setting.horizon:
            return []
        chosen = self.solver.matrix.integer & (self.decided_in > window.integral)
        return [self.solver.variables[index] for index in np.flatnonzero(chosen)]

    def variable_of(self, run: Run) -> Any:
        m = self.model
        if not self.setting.splits_output:
            return m.output[run.item, run.period]
        setups = sum(round(m.setup[run.item, t].value) for t in range(1, run.period))
        return (m.early if run.lot == setups else m.late)[run.item, run.period]

    def fixed_runs(self, fixed: int) -> tuple[list[Run], dict[int, float], dict[tuple[str, int], float]]:
        """From the loaded solution: the runs up to a period, the free capacity, and the room in each lot."""
        m, s = self.model, self.setting
        runs, room = [], dict[tuple[str, int], float]()
        for j, item in s.items.items():
            lot = 0
            for t in range(1, fixed + 1):
                carried, set_up = m.state[j, t - 1].value > 0.5, m.setup[j, t].value > 0.5
                lots = [lot] * (carried and (s.splits_output or not set_up)) + [lot + 1] * set_up
                runs += [Run(j, t, number, 0.0, m.most_output[j, t]) for number in lots]
                lot += set_up
            room |= {(j, n): (item.max_lot or math.inf) - s.initial_lot(j) * (n == 0) for n in range(lot + 1)}
            if item.max_lot and runs and (runs[-1].item, runs[-1].period) == (j, fixed):
                room[j, lot] = 0.0  # the lot may go on in the window, whose counter would miss the batch
        for run in runs:
            run.quantity = self.variable_of(run).value
            room[run.item, run.lot] -= run.quantity
        return runs, {t: m.capacity[t].uslack() for t in range(1, fixed + 1)}, room


def _period_of(var: Any) -> int:
    """Every variable of the blocks is indexed by (item, period, ...) or by period."""
    index = var.index()
    return index[1] if isinstance(index, tuple) else index
