"""A single-machine model with the best plan and bound known for it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from lotlib.checker import check
from lotlib.clock import Clock
from lotlib.methods.starts import first_plan
from lotlib.methods.task import Outcome, Task
from lotlib.models import build_model, read_plan
from lotlib.models.machine.setting import OFF
from lotlib.models.tight import build_tight
from lotlib.plan import Plan
from lotlib.solver import Solution, Solver

_SECONDS_A_VARIABLE = 5e-5
_COMPLETION = {"mip_max_nodes": 200, "mip_heuristic_run_feasibility_jump": False}


class Incumbent:
    """Keeps `outcome` up to date, so that it is good whenever time runs out."""

    def __init__(self, task: Task, outcome: Outcome) -> None:
        self.task, self.outcome = task, outcome
        self.model = (build_model if task.label.formulation else build_tight)(task.instance, task.label)
        self.solver = Solver(self.model, task.solver, task.seed)
        # Searching stops a little early, to leave time for reading and checking the plan.
        reserve = _SECONDS_A_VARIABLE * len(self.solver.variables) * (outcome.plan is not None)
        self.clock = task.clock.part(task.clock.remaining - reserve)
        self.point = Solution()  # the best one of the model
        outcome.details |= self.solver.size
        if outcome.plan is not None:
            self.start_from(outcome.plan)
        elif task.label.utilisation:
            # The setups of a plan that ignores the rule mostly fit it too, with other quantities.
            free = first_plan(replace(task, label=replace(task.label, utilisation=None)))
            if free.plan is not None:
                self.start_from(free.plan)

    def start_from(self, plan: Plan) -> None:
        """Take the plan's setups, with the best quantities for them. When to switch off is left open."""
        chosen = {(s.product, s.period) for s in plan if s.kind == "setup" and not s.unfinished}
        setups = [(var, index in chosen) for index, var in self.model.setup.items() if index[0] != OFF]
        self.offer(self.solver.solve(self.clock, fix=self.solver.point(setups), options=_COMPLETION))

    def offer(self, found: Solution) -> bool:
        """Take a point if it is better than the best one so far."""
        known = self.point.objective
        if found.objective is None or (known is not None and found.objective >= known - 1e-9 * abs(known)):
            return False
        trace, found = found.trace, self.solver.polish(found, self.task.clock)
        self.point = replace(found, bound=None, proven=False)
        self.solver.load(found)
        plan, outcome = read_plan(self.model), self.outcome
        report = check(self.task.instance, plan, self.task.label)
        if outcome.plan is None or (report.ok and (report.cost or 0.0) < (outcome.objective or 0.0)):
            for seconds, cost in trace:
                if not outcome.trace or cost < outcome.trace[-1][1]:
                    outcome.trace.append((seconds, cost))
            outcome.plan, outcome.objective = plan, report.cost if report.ok else found.objective
        return True

    def solve(self, clock: Clock, options: Mapping[str, Any] | None = None) -> None:
        """Branch and bound on the whole model."""
        found, outcome = self.solver.solve(clock, start=self.point.values, options=options), self.outcome
        self.offer(found)
        self._raise_bound(found.bound)
        outcome.infeasible = found.infeasible and outcome.plan is None
        outcome.root_bound = found.root_bound
        outcome.details["nodes"] = found.nodes

    def find_any(self, clock: Clock) -> None:
        self.solve(clock, {"mip_max_improving_sols": 1})

    def relax(self, clock: Clock) -> None:
        self.outcome.lp_bound = self.solver.solve(clock, relax=self.solver.integers).bound
        self._raise_bound(self.outcome.lp_bound)

    def _raise_bound(self, bound: float | None) -> None:
        if bound is not None and (self.outcome.bound is None or bound > self.outcome.bound):
            self.outcome.bound = bound
