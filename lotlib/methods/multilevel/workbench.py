"""One compiled model, the best plan so far, and the steps that fix-and-optimize and `auto` are made of."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from lotlib.clock import Clock
from lotlib.labels import Formulation
from lotlib.methods.multilevel.regions import regions
from lotlib.methods.multilevel.scope import is_linked
from lotlib.methods.neighbourhoods import Search
from lotlib.methods.task import Outcome, Task
from lotlib.models import build_model
from lotlib.models.multilevel import read_schedule
from lotlib.models.multilevel.network import lot_for_lot
from lotlib.models.multilevel.schedule import Schedule
from lotlib.solver import Solution, Solver

# With more items x periods, the inequalities cost more time than they save.
MOST_CELLS_WITH_INEQUALITIES = 2_000
_SETUPS_IN_WINDOW = 60


class Workbench:
    def __init__(self, task: Task, outcome: Outcome) -> None:
        """`outcome` is what is known already, and is kept up to date."""
        self.cells, self.linked = len(task.instance.products) * task.instance.horizon, is_linked(task.label)
        # The solver takes a moment to stop, and the plan is still to be written and checked.
        reserve = min(0.5 + 2e-4 * self.cells, 0.05 * task.clock.remaining)
        self._whole = task.clock
        self.task = replace(task, clock=task.clock.part(task.clock.remaining - reserve))
        label = task.label
        if label.formulation is None and self.cells > MOST_CELLS_WITH_INEQUALITIES:
            label = replace(label, formulation=Formulation())
        self.model = model = build_model(task.instance, label)
        self.network, self.solver = model.setting.network, Solver(model, task.solver, task.seed, task.threads)
        self.columns = np.full((2, *self.network.demand.shape), -1)
        links = [model.state[j, t - 1] for j, t in model.setup]
        for places, variables in zip(self.columns, (list(model.setup.values()), links), strict=True):
            free = np.reshape([not one.fixed for one in variables], places.shape)
            places[free] = self.solver.columns(variables)
        random = np.random.default_rng(task.seed % 2**32)
        self.search = Search(self.solver, regions(self.network, self.columns), random, task.watch)
        self.best: Schedule | None = None
        self.cost, self.outcome = math.inf, outcome
        if outcome.plan is not None:
            self.offer(Schedule.of(self.network, task.instance, outcome.plan))
        self.offer(Schedule.unlinked(self.network, lot_for_lot(self.network)[0]))

    @property
    def gap(self) -> float:
        bound = self.outcome.bound or 0.0
        return 0.0 if self.cost <= bound else self.cost / bound - 1 if bound > 0 else math.inf

    @property
    def settled(self) -> bool:
        return self.outcome.infeasible or self.gap <= 1e-7 or self.task.clock.expired

    def offer(self, schedule: Schedule) -> None:
        schedule, trace = schedule.tidied(self.network), self.outcome.trace
        if (cost := schedule.cost(self.network)) < self.cost:
            self.best, self.cost = schedule, cost
            trace += [(self.task.clock.elapsed, cost)] * (not trace or cost < trace[-1][1])
            self.task.watch(cost=cost)

    def _offer_solution(self, solution: Solution) -> None:
        if solution.objective is not None and solution.objective < self.cost:
            self.solver.load(solution)
            self.offer(read_schedule(self.model))

    def raise_bound(self, bound: float | None) -> None:
        if bound is not None and math.isfinite(bound):
            self.outcome.bound = max(bound, self.outcome.bound or 0.0)
            self.task.watch(bound=bound)

    def _pattern(self, schedule: Schedule) -> np.ndarray:
        pattern, free = np.full(len(self.solver.variables), np.nan), self.columns >= 0
        pattern[self.columns[free]] = np.array([schedule.setups, schedule.links])[free]
        return pattern

    def complete(self, schedule: Schedule, clock: Clock) -> Solution:
        """The best quantities for a schedule's setups, by linear programming."""
        self.offer(schedule)
        solution = self.solver.solve(clock, fix=self._pattern(schedule))
        self._offer_solution(solution)
        return solution

    def improve(self, solution: Solution, clock: Clock, patience: float) -> None:
        """Fix-and-optimize from a solution, if it is one."""
        if solution.objective is not None:
            self._offer_solution(self.search.improve(solution, clock, patience))

    def relax_and_fix(self, clock: Clock) -> Solution:
        """Decide the setups window by window, with the later ones fractional. It can run into a dead end."""
        items, horizon = self.network.demand.shape
        step = max(1, _SETUPS_IN_WINDOW // (2 * items))
        fix, solution = np.full(len(self.solver.variables), np.nan), Solution()
        for first in range(0, horizon, step):
            decided, later = (
                part[part >= 0]
                for part in (self.columns[..., : first + step], self.columns[..., first + 2 * step :])
            )
            share = clock.part(2 * clock.remaining / (1 + math.ceil((horizon - first) / step)))
            relax = [self.solver.variables[column] for column in later]
            solution = self.solver.solve(share, fix=fix, relax=relax, options={"mip_rel_gap": 0.005})
            if solution.values is None:
                return solution
            fix[decided] = solution.values[decided]
        self._offer_solution(solution := self.solver.polish(solution, clock))
        return solution

    def solve_whole(self, clock: Clock, options: dict[str, Any] | None = None) -> Solution:
        """The MIP, started from the best plan."""
        start = None if self.best is None else self._pattern(self.best)
        solution = self.solver.solve_exactly(clock, start, options, self.task.watch)
        self.outcome.infeasible = solution.infeasible and self.best is None and self.outcome.plan is None
        self.raise_bound(solution.bound)
        self._offer_solution(solution)
        return solution

    def result(self) -> Outcome:
        if self.best is not None and (self.outcome.objective is None or self.cost < self.outcome.objective):
            self.outcome.plan, self.outcome.objective = self.best.plan(self.task.instance), self.cost
        elif self.outcome.plan is None and not (self.outcome.infeasible or self._whole.expired):
            self.outcome.notes.append("No plan was found within the time limit.")
        self.outcome.details |= {f"improved_by_{name}": count for name, count in self.search.improved.items()}
        self.outcome.details["subproblems"] = self.search.tried.total()
        return self.outcome
