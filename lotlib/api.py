"""`build` and `solve`: from an instance and a label to a checked Result."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from lotlib.clock import Clock, TimeUp
from lotlib.errors import InputError
from lotlib.instance import Instance, require_instance
from lotlib.labels import Label, Variant, as_labelled, label_for, split_variant
from lotlib.methods import find_method, solves_shop
from lotlib.methods.task import Outcome, Task
from lotlib.plan import Plan
from lotlib.progress import Progress
from lotlib.result import Result
from lotlib.units import Units, without_idle_limits
from lotlib.verdict import judged

if TYPE_CHECKING:
    import pyomo.environ as pyo

DEFAULT_TIME_LIMIT = 60.0
# Kept back from the method, for each product and period, to write and check its plan.
_SECONDS_A_CELL = 2.5e-5


def build(instance: Instance, label: str | Variant | None = None) -> "pyo.ConcreteModel":
    """The label's Pyomo model. Change it as you like, then pass it to `solve`.

    Args:
        instance: The data.
        label: A label or a `Variant`. Without one it is the problem that the data describes. For data that
            format version 1 can hold, that is the nearest of the thesis's models; "SHOP" leaves nothing out.
    """
    from lotlib.models import build_model
    from lotlib.models.former_names import add_former_names

    require_instance(instance)
    text, variant = split_variant(label)
    rules = label_for(instance, text, warn=True, shop=False)
    model = build_model(_as_solved(instance, rules), rules, variant)
    model.instance = instance
    add_former_names(model)
    return model


def solve(
    instance: "Instance | pyo.ConcreteModel",
    label: str | Variant | None = None,
    method: str = "auto",
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    solver: str = "highs",
    seed: int = 0,
    start: Plan | Result | str | None = None,
    gap: float = 0.0,
    threads: int = 1,
    progress: bool | None = None,
    **options: Any,
) -> Result:
    """Solve an instance, and check the plan. Ctrl-C ends the search and keeps the best plan.

    Args:
        instance: The data, or a model from `build`.
        label: The problem, such as "PLSP/all", or a `Variant`. Without one, it is all that the data says.
        method: One of auto, mip, search, dp, fix-optimize, rolling, lagrangean and ants.
        time_limit: Seconds for the whole call. None lifts it.
        solver: The name of a solver that Pyomo knows.
        seed: For the solver and the heuristics.
        start: An earlier plan or result, which is mended if the data has changed. If it keeps every rule, the
            result is no dearer. For the multi-level fix-optimize it may also name a heuristic.
        gap: Stop once the plan is proven to lie within this share of the optimum, such as 0.01.
        threads: For the solver.
        progress: Whether to show time, cost and gap after two seconds. By default only a terminal or a
            notebook that someone is using shows them.
        **options: These go to the method.
    """
    clock = Clock(seconds_of(time_limit))
    model = None
    if not isinstance(instance, Instance) and isinstance(getattr(instance, "instance", None), Instance):
        if label is not None or method not in ("auto", "mip"):
            raise InputError("a model from lotlib.build has its label already, and is solved as a MIP")
        model, instance = instance, instance.instance
    elif hasattr(instance, "component_objects"):
        raise InputError(
            "lotlib cannot read a plan from a Pyomo model that it has not built. Add your constraints to one "
            "from lotlib.build, or solve yours with pyomo.environ.SolverFactory('appsi_highs')"
        )
    require_instance(instance)
    _require_settings(solver, seed, gap, threads, progress)
    method = str(method).lower()
    text, variant = split_variant(label)
    if variant is not None:
        variant.require_mip(method)
    rules: Label = (
        label_for(instance, text, warn=True, shop=solves_shop(method)) if model is None else model.label
    )
    edited = model is not None or variant is not None
    if method == "auto" and (rules.formulation is not None or edited):
        method = "mip"
    if isinstance(start, str):
        options, start = {**options, "start": start}, None
    earlier, watcher = _plan_of(start), Progress(clock, gap)
    task = Task(
        instance, rules, clock, solver.lower(), int(seed), int(threads), earlier, watcher.note, variant
    )
    with clock.running(), watcher.shown(progress):
        run: Callable[..., Outcome] = find_method(method, rules, options)
        try:
            if model is None:
                outcome = _in_suitable_units(partial(run, **options), task)
            else:
                from lotlib.methods.mip import solve_edited

                outcome = solve_edited(task, model, **options)
        except TimeUp:
            outcome = Outcome(out_of_time=True)
        if watcher.reached:
            outcome.notes.append(f"Stopped within the gap of {gap:.2%} that was asked for.")
        return judged(task, method, outcome, edited=edited, label_was_given=label is not None)


def _as_solved(instance: Instance, label: Label) -> Instance:
    return without_idle_limits(as_labelled(instance, label), label)


def _in_suitable_units(run: Callable[[Task], Outcome], task: Task) -> Outcome:
    instance, left = _as_solved(task.instance, task.label), task.clock.remaining
    if task.variant is not None:  # the numbers in a user's blocks are in the user's units
        return run(replace(task, instance=instance))
    units = Units.suiting(instance)
    reserve = min(_SECONDS_A_CELL * len(instance.products) * instance.horizon, left / 2)
    clock, start = task.clock.part(left - reserve), task.start and units.restate(task.start)
    with clock.running():
        outcome = run(replace(task, instance=units.apply(instance), clock=clock, start=start))
    if outcome.plan is not None:
        outcome.plan = units.restore(outcome.plan)
    outcome.out_of_time = clock.expired
    return outcome


def _plan_of(start: object) -> Plan | None:
    if isinstance(start, Result):
        return start.plan
    if start is not None and not isinstance(start, Plan):
        raise InputError(
            f"start must be a Plan or a Result, got {start!r:.60}; lotlib.read_plan reads a file"
        )
    return start


def _require_settings(solver: Any, seed: Any, gap: Any, threads: Any, progress: Any) -> None:
    if isinstance(seed, bool) or not hasattr(seed, "__index__") or not 0 <= seed < 2**31:
        raise InputError(f"the seed must be a whole number from 0 to {2**31 - 1}, got {seed!r}")
    if isinstance(threads, bool) or not hasattr(threads, "__index__") or threads < 1:
        raise InputError(f"threads must be a whole number, 1 or more, got {threads!r}")
    if isinstance(gap, bool) or not hasattr(gap, "__float__") or not 0 <= gap < 1:
        raise InputError(f"gap must be a share from 0 to below 1, such as 0.01 for 1%, got {gap!r}")
    if progress is not None and not isinstance(progress, bool):
        raise InputError(f"progress must be True, False or None, got {progress!r}")
    if str(solver).lower() != "highs":
        from lotlib.solver.others import open_solver

        open_solver(str(solver).lower())


def seconds_of(limit: Any) -> float:
    if limit is None:
        return math.inf
    if isinstance(limit, bool) or not hasattr(limit, "__float__") or not limit > 0:
        raise InputError(f"the time limit must be a number of seconds above 0, got {limit!r}")
    return float(limit)
