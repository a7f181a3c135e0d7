"""Solve the label's formulation as one mixed-integer program."""

import pyomo.environ as pyo

from lotlib.methods.task import Outcome, Task
from lotlib.models import build_model, read_plan
from lotlib.solver import Solver, separate_at_root


def run(task: Task, *, bounds: bool = False) -> Outcome:
    """With `bounds`, also find the LP bound and the bound after root cuts (the thesis's LB^LP, LB^XLP)."""
    return solve_model(task, build_model(task.instance, task.label), bounds=bounds)


def solve_model(task: Task, model: pyo.ConcreteModel, *, bounds: bool = False) -> Outcome:
    outcome = Outcome()
    written = task.label.formulation
    if written and written.inequalities == "vi-B&C":
        separation = separate_at_root(model, model.component("inequalities"), task.clock)
        outcome.lp_bound = separation.bound_before
        outcome.details["inequalities_added"] = separation.added
    solver = Solver(model, task.solver, task.seed)
    if bounds and outcome.lp_bound is None:
        outcome.lp_bound = solver.solve(task.clock, relax=solver.integers).bound
    solution = solver.solve(task.clock)
    outcome.bound, outcome.infeasible = solution.bound, solution.infeasible
    outcome.root_bound, outcome.trace = solution.root_bound, solution.trace
    outcome.details |= {**solver.size, "nodes": solution.nodes}
    if solution.objective is not None:
        polished = solver.polish(solution, task.clock)
        solver.load(polished)
        outcome.plan, outcome.objective, outcome.bound = read_plan(model), polished.objective, polished.bound
    return outcome
