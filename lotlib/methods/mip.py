"""Solve the label's formulation as one mixed-integer program."""

from dataclasses import replace
from numbers import Real
from typing import Any

import pyomo.environ as pyo

from lotlib.checker import check
from lotlib.clock import Clock
from lotlib.errors import InputError
from lotlib.methods.task import Outcome, Task
from lotlib.models import build_model, read_plan, values_of
from lotlib.solver import Solver, separate_at_root

_UNBOUNDED = "The model is unbounded: its objective can fall without limit."


def run(task: Task, *, bounds: bool = False, clock: str = "call", first_plan: float = 0.0) -> Outcome:
    """With `bounds`, also find the LP bound and the bound after root cuts (the thesis's LB^LP, LB^XLP).

    Two options let a run outlast its limit, as the thesis's runs did. With `clock="search"` the limit starts
    once the model is built. `first_plan` is how many more seconds a run without a plan may take to find one.
    """
    _require_options(clock, first_plan)
    began, limit = task.clock.elapsed, task.clock.remaining
    with (task.clock if clock == "call" else Clock(None, task.clock)).running():
        solver = _compiled(task, model := build_model(task.instance, task.label))
    built = task.clock.elapsed - began
    task = task if clock == "call" else replace(task, clock=Clock(limit, task.clock))
    with task.clock.running():
        outcome = solve_model(task, model, bounds=bounds, first_plan=first_plan, solver=solver)
    outcome.details["build_seconds"] = built
    return outcome


def solve_edited(task: Task, model: pyo.ConcreteModel, *, bounds: bool = False, **others: Any) -> Outcome:
    """A user's constraint can force a setup that serves nothing. The plan then shows it."""
    if others:
        raise InputError(f"the option {min(others)!r} does not apply to a model that is built already")
    outcome = solve_model(task, model, bounds=bounds)
    if outcome.plan is not None and outcome.objective is not None:
        whole = read_plan(model, tidy=False)
        tidy, kept = (check(task.instance, plan, task.label) for plan in (outcome.plan, whole))
        if kept.ok and kept.cost != tidy.cost:
            outcome.plan = whole
    return outcome


def _require_options(clock: Any, first_plan: Any) -> None:
    if clock not in ("call", "search"):
        raise InputError(f"clock must be 'call' or 'search', got {clock!r}")
    if isinstance(first_plan, bool) or not isinstance(first_plan, Real) or not float(first_plan) >= 0:
        raise InputError(f"first_plan must be a number of seconds, 0 or more, got {first_plan!r}")


def _compiled(task: Task, model: pyo.ConcreteModel) -> Solver | None:
    """None where separating at the root must come first."""
    written = task.label.formulation
    if written and written.inequalities == "vi-B&C":
        return None
    return Solver(model, task.solver, task.seed)


def solve_model(
    task: Task,
    model: pyo.ConcreteModel,
    *,
    bounds: bool = False,
    first_plan: float = 0.0,
    solver: Solver | None = None,
) -> Outcome:
    outcome, solver = Outcome(), solver or _compiled(task, model)
    if solver is None:
        separation = separate_at_root(model, model.component("inequalities"), task.clock)
        outcome.lp_bound = separation.bound_before
        outcome.details["inequalities_added"] = separation.added
        solver = Solver(model, task.solver, task.seed)
    if bounds and outcome.lp_bound is None:
        outcome.lp_bound = solver.solve(task.clock, relax=solver.integers).bound
    start = None if task.start is None else solver.point(values_of(model, task.start))
    solution = solver.solve(task.clock, start=start)
    outcome.bound, outcome.infeasible = solution.bound, solution.infeasible
    outcome.root_bound, outcome.trace = solution.root_bound, solution.trace
    outcome.details |= {**solver.size, "nodes": solution.nodes}
    if solution.objective is not None:
        polished = solver.polish(solution, task.clock)
        solver.load(polished)
        outcome.plan, outcome.objective, outcome.bound = read_plan(model), polished.objective, polished.bound
    return outcome
