"""`build` and `solve`: from an instance and a label to a checked Result."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from lotlib.checker import check
from lotlib.clock import Clock, TimeUp
from lotlib.errors import InputError
from lotlib.instance import Instance
from lotlib.labels import Label, label_for
from lotlib.methods import find_method
from lotlib.methods.task import Outcome, Task
from lotlib.result import Result, Status
from lotlib.units import Units

if TYPE_CHECKING:
    import pyomo.environ as pyo

DEFAULT_TIME_LIMIT = 60.0
# A bound this close to the checked cost proves it.
_PROVEN = 2e-7


def build(instance: Instance, label: str | None = None) -> "pyo.ConcreteModel":
    """The label's Pyomo model. Change it as you like, then pass it to `solve`."""
    from lotlib.models import build_model

    _require_instance(instance)
    return build_model(instance, label_for(instance, label, warn=True))


def solve(
    instance: "Instance | pyo.ConcreteModel",
    label: str | None = None,
    method: str = "auto",
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    solver: str = "highs",
    seed: int = 0,
    **options: Any,
) -> Result:
    """Solve an instance, or a model from `build`, and check the plan.

    Without a label, the problem is the one that the data describes. `time_limit` bounds the whole call,
    in seconds; None lifts it. Ctrl-C ends the search and keeps the best plan. `options` go to the method.
    """
    clock = Clock(_seconds(time_limit))
    model = None
    if not isinstance(instance, Instance) and isinstance(getattr(instance, "instance", None), Instance):
        if label is not None or method not in ("auto", "mip"):
            raise InputError("a model from lotlib.build has its label already, and is solved as a MIP")
        model, instance = instance, instance.instance
    _require_instance(instance)
    rules: Label = label_for(instance, label, warn=True) if model is None else model.label
    method = str(method).lower()
    _require_settings(solver, seed)
    if method == "auto" and (rules.formulation is not None or model is not None):
        method = "mip"
    with clock.running():
        run: Callable[..., Outcome] = find_method(method, rules, options)
        units = Units.suiting(instance) if model is None else Units(1.0, {})
        if model is not None:
            from lotlib.methods.mip import solve_model

            run = partial(solve_model, model=model)
        task = Task(units.apply(instance), rules, clock, solver.lower(), int(seed))
        try:
            outcome = run(task, **options)
        except TimeUp:
            outcome = Outcome()
        if outcome.plan is not None:
            outcome.plan = units.restore(outcome.plan)
        return _checked(replace(task, instance=instance), method, outcome, own_model=model is not None)


def _require_instance(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, got {instance!r:.60}; lotlib.load reads a name or a path")


def _require_settings(solver: Any, seed: Any) -> None:
    if isinstance(seed, bool) or not hasattr(seed, "__index__") or not 0 <= seed < 2**31:
        raise InputError(f"the seed must be a whole number from 0 to {2**31 - 1}, got {seed!r}")
    if str(solver).lower() != "highs":
        from lotlib.solver.others import open_solver

        open_solver(str(solver).lower())


def _seconds(limit: Any) -> float:
    if limit is None:
        return math.inf
    if isinstance(limit, bool) or not hasattr(limit, "__float__") or not limit > 0:
        raise InputError(f"the time limit must be a number of seconds above 0, got {limit!r}")
    return float(limit)


def _checked(task: Task, method: str, outcome: Outcome, own_model: bool) -> Result:
    written = task.label.formulation
    faulty = written is not None and (written.printed or written.rival == "Haase")
    report = None if outcome.plan is None else check(task.instance, outcome.plan, task.label)
    cost = report.cost if report is not None and report.ok else None
    bound = None if outcome.bound is None else max(outcome.bound, 0.0)
    notes = list(outcome.notes)
    status: Status
    if cost is not None:
        slack = _PROVEN * cost + 1e-9
        if bound is not None and bound > cost + 50 * slack and not (faulty or own_model):
            notes.append("The method's bound lay above the checked cost of its own plan, so it was dropped.")
            bound = None
        status = "optimal" if bound is not None and bound >= cost - slack else "feasible"
        bound = cost if status == "optimal" else bound
    else:
        status = "infeasible" if outcome.infeasible else "no_solution"
        if report is not None:
            notes.append(f"The method's plan was rejected. {report!r}")
        elif not outcome.infeasible and task.clock.expired and not task.clock.interrupted:
            notes.append("No plan was found within the time limit.")
        elif outcome.infeasible and not (faulty or own_model):
            notes += _reasons(task)
    if faulty:
        notes.append("This model has known faults: status and bound are its verdict, not the problem's.")
    if task.clock.interrupted:
        notes.append("Stopped by Ctrl-C.")
    return Result(
        instance=task.instance,
        label=str(task.label),
        method=method,
        status=status,
        cost=cost,
        bound=bound,
        plan=outcome.plan if cost is not None else None,
        rejected_plan=outcome.plan if cost is None else None,
        report=report,
        objective=outcome.objective,
        lp_bound=outcome.lp_bound,
        root_bound=outcome.root_bound,
        trace=tuple(outcome.trace),
        interrupted=task.clock.interrupted,
        notes=tuple(notes),
        details=outcome.details,
        seconds=task.clock.elapsed,
    )


def _reasons(task: Task) -> list[str]:
    from lotlib.diagnosis import explain

    try:
        return explain(task)
    except TimeUp:
        return []
