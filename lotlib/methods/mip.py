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
    """Solve the label's formulation as written. Two options let a run outlast its limit, as the thesis's did.

    Args:
        bounds: Also find the LP bound and the bound after root cuts (the thesis's LB^LP and LB^XLP).
        clock: "call", or "search" to start the time limit once the model is built.
        first_plan: How many more seconds a run without a plan may take to find one.
    """
    _require_options(clock, first_plan)
    began, limit = task.clock.elapsed, task.clock.remaining
    with (task.clock if clock == "call" else Clock(None, task.clock)).running():
        solver = _compiled(task, model := build_model(task.instance, task.label, task.variant))
    built = task.clock.elapsed - began
    task = task if clock == "call" else replace(task, clock=Clock(limit, task.clock))
    with task.clock.running():
        outcome = solve_model(task, model, bounds=bounds, first_plan=first_plan, solver=solver)
    outcome.details["build_seconds"] = built
    return outcome if task.variant is None else _with_forced_setups(task, model, outcome)


def solve_edited(task: Task, model: pyo.ConcreteModel, *, bounds: bool = False, **others: Any) -> Outcome:
    """Solve a model that a user has built, and perhaps changed."""
    if others:
        raise InputError(f"the option {min(others)!r} does not apply to a model that is built already")
    return _with_forced_setups(task, model, solve_model(task, model, bounds=bounds))


def _with_forced_setups(task: Task, model: pyo.ConcreteModel, outcome: Outcome) -> Outcome:
    """A user's constraint can force a setup that serves nothing. The plan then shows it."""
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
    """Under vi-B&C, SCIP separates the inequalities in its tree.

    Other solvers need that done at the root first.
    """
    written = task.label.formulation
    separates = written is not None and written.inequalities == "vi-B&C"
    if separates and task.solver != "scip":
        return None
    pool = model.component("inequalities") if separates else None
    return Solver(model, task.solver, task.seed, task.threads, pool=pool)


class _UntilFirstPlan(Clock):
    """Runs out with the clock that it is made from, or else with the first plan or `more` seconds later."""

    def __init__(self, clock: Clock, more: float) -> None:
        super().__init__(clock.remaining + more, clock)
        self.usual, self.has_plan = clock, False

    @property
    def remaining(self) -> float:
        return self.usual.remaining if self.has_plan else super().remaining


def solve_model(
    task: Task,
    model: pyo.ConcreteModel,
    *,
    bounds: bool = False,
    first_plan: float = 0.0,
    solver: Solver | None = None,
) -> Outcome:
    outcome, solver, clock = (
        Outcome(),
        solver or _compiled(task, model),
        _UntilFirstPlan(task.clock, first_plan),
    )
    if solver is None:
        separation = separate_at_root(model, model.component("inequalities"), task.clock)
        outcome.lp_bound = separation.bound_before
        outcome.details["inequalities_added"] = separation.added
        solver = Solver(model, task.solver, task.seed, task.threads)
    if bounds and outcome.lp_bound is None:
        outcome.lp_bound = solver.solve(task.clock, relax=solver.integers, drop=solver.matrix.pooled).bound

    def watch(cost: float | None, bound: float | None) -> None:
        clock.has_plan |= cost is not None
        task.watch(cost, bound)

    start = None if task.start is None else solver.point(values_of(model, task.start))
    solution = solver.solve_exactly(clock, start, watch=watch)
    outcome.bound, outcome.infeasible = solution.bound, solution.infeasible
    outcome.root_bound, outcome.trace = solution.root_bound, solution.trace
    outcome.details |= {**solver.size, "nodes": solution.nodes}
    if solution.separated is not None and solver.matrix.pooled.any():
        outcome.details |= {
            "inequalities_added": solution.separated,
            "added_in_tree": solution.separated_in_tree,
        }
    if solution.unbounded:
        outcome.notes.append(_UNBOUNDED)
    elif solution.objective is not None:
        solver.load(solution)
        outcome.plan, outcome.objective = read_plan(model), solution.objective
    return outcome
