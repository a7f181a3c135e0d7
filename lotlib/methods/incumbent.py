"""A label's model, with the best plan and bound known for it."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from lotlib.checker import check
from lotlib.clock import Clock
from lotlib.labels import Formulation
from lotlib.labels.label import MULTI_LEVEL
from lotlib.methods.search import first_plan
from lotlib.methods.task import Outcome, Task, unwatched
from lotlib.models import build_model, read_plan, values_of
from lotlib.models.tight import build_tight
from lotlib.plan import Plan
from lotlib.solver import Solution, Solver

# With more items x periods, the multi-level inequalities cost more time than they save.
MOST_CELLS_WITH_INEQUALITIES = 2_000
_SECONDS_A_VARIABLE = 5e-5
_COMPLETION = {"mip_max_nodes": 200, "mip_heuristic_run_feasibility_jump": False}


def _model_for(task: Task) -> Any:
    instance, label = task.instance, task.label
    if label.formulation or label.base == "SHOP":
        return build_model(instance, label)
    if label.base not in MULTI_LEVEL:
        return build_tight(instance, label)
    is_large = len(instance.products) * instance.horizon > MOST_CELLS_WITH_INEQUALITIES
    return build_model(instance, replace(label, formulation=Formulation()) if is_large else label)


class Incumbent:
    """Keeps `outcome` up to date, so that it is good whenever time runs out."""

    def __init__(self, task: Task, outcome: Outcome) -> None:
        self.task, self.outcome = task, outcome
        self.model = _model_for(task)
        self.solver = Solver(self.model, task.solver, task.seed, task.threads)
        # Searching stops a little early, to leave time for reading and checking the plan.
        reserve = _SECONDS_A_VARIABLE * len(self.solver.variables) * (outcome.plan is not None)
        if task.label.base in MULTI_LEVEL:  # the last point still needs its LP
            reserve = min(0.5 + reserve, 0.05 * task.clock.remaining)
        self.clock = task.clock.part(task.clock.remaining - reserve)
        self.point = Solution()  # the best one of the model
        outcome.details |= self.solver.size
        if outcome.plan is not None:
            self.start_from(outcome.plan)
        elif task.label.utilisation:
            # The setups of a plan that ignores the rule mostly fit it too, with other quantities.
            unruled = replace(task, label=replace(task.label.problem, utilisation=None), watch=unwatched)
            free = first_plan(unruled, self.clock.part(0.2 * self.clock.remaining))
            if free.plan is not None:
                self.start_from(free.plan)

    @property
    def cost(self) -> float:
        return math.inf if self.outcome.objective is None else self.outcome.objective

    @property
    def gap(self) -> float:
        bound = self.outcome.bound or 0.0
        return 0.0 if self.cost <= bound else self.cost / bound - 1 if bound > 0 else math.inf

    @property
    def is_done(self) -> bool:
        return self.outcome.is_settled or self.clock.expired

    def share(self, part: float, most: float = math.inf) -> Clock:
        """A clock for this part of the time that is left."""
        return self.clock.part(min(part * self.clock.remaining, most))

    def start_from(self, plan: Plan) -> Solution:
        """Take the plan's setups, with the best quantities for them. When to switch off is left open."""
        # Finding whole batches or all links again can be as hard as the problem itself.
        batched = (
            any(product.batch_size for product in self.task.instance.products)
            and not self.task.label.utilisation
        )
        for closely in (True, False) if batched or self.task.label.base == "MLCLSPL" else (False,):
            fix = self.solver.point(values_of(self.model, plan, closely))
            found = self.solver.solve(self.clock, fix=fix, options=_COMPLETION)
            if found.objective is not None:
                self.offer(found)
                break
        return found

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
        if outcome.plan is None or (
            report.ok and (report.cost or 0.0) < (outcome.objective or 0.0) * (1 - 1e-12)
        ):
            cost = (report.cost if report.ok else found.objective) or 0.0
            is_traced = bool(trace) and trace[-1][1] <= cost * (1 + 1e-9)  # unless reading dropped a setup
            outcome.take(plan, cost, trace if is_traced else [*trace, (self.task.clock.elapsed, cost)])
            self.task.watch(cost=outcome.objective)
        return True

    def solve(self, clock: Clock, options: Mapping[str, Any] | None = None) -> None:
        """Branch and bound on the whole model."""
        found, outcome = (
            self.solver.solve_exactly(clock, self.point.values, options, self.task.watch),
            self.outcome,
        )
        self.offer(found)
        self._raise_bound(found.bound)
        outcome.infeasible = found.infeasible and outcome.plan is None
        outcome.root_bound = found.root_bound
        outcome.details["nodes"] = found.nodes

    def narrow(self, clock: Clock) -> None:
        """Rule out the single-product periods that only dearer plans can have. They weaken the LP most."""
        through = getattr(self.model, "through", {})
        self.solver = self.solver.narrowed(self.point, through.values(), self.model.inequalities, clock)

    def find_any(self, clock: Clock) -> None:
        self.solve(clock, {"mip_max_improving_sols": 1})

    def relax(self, clock: Clock) -> None:
        self.outcome.lp_bound = self.solver.solve(clock, relax=self.solver.integers).bound
        self._raise_bound(self.outcome.lp_bound)

    def _raise_bound(self, bound: float | None) -> None:
        if bound is not None and (self.outcome.bound is None or bound > self.outcome.bound):
            self.outcome.bound = bound
            self.task.watch(bound=bound)
