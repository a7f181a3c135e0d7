"""What would have to give on a single machine: some demand, or one of the rules."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyomo.environ as pyo

from lotlib.checker.report import TOLERANCE, number
from lotlib.diagnosis.counting import listed
from lotlib.labels import Formulation, Label
from lotlib.labels.combinations import refusal
from lotlib.methods.task import Task
from lotlib.models import build_model
from lotlib.solver import Solver
from lotlib.units import Units


def unmet_demand(task: Task) -> Iterator[str]:
    """The fewest units of demand to give up, found with a shortage variable in each stock balance."""
    units = Units.suiting(task.instance)
    instance, scale = units.apply(task.instance), max(units.quantity.values())
    # Valid inequalities take it for granted that all demand is met.
    model = build_model(instance, replace(task.label, formulation=Formulation()))
    due = {(p.name, t): d for p in instance.products for t, d in enumerate(p.demand, 1) if d > 0}
    model.unmet = pyo.Var(list(due), bounds=lambda _, j, t: (0, due[j, t]))
    for key in due:
        supply, use = model.balance[key].expr.args
        model.balance[key].set_value(supply + model.unmet[key] == use)
    model.cost.set_value(sum(units.quantity[j] / scale * model.unmet[j, t] for j, t in due))
    solver = Solver(model, task.solver, task.seed)
    solution = solver.solve(task.clock)
    if solution.infeasible:
        yield "Even without any demand these rules cannot be kept: see the utilisation and the initial lot."
    if solution.objective is None:
        return
    solver.load(solver.polish(solution, task.clock))
    unmet = {
        (j, t): var.value * units.quantity[j]
        for (j, t), var in model.unmet.items()
        if var.value > TOLERANCE * due[j, t]
    }
    if not unmet:
        return
    total = number(sum(unmet.values()))
    parts = listed(
        [f"{number(amount)} of {j} in {instance.period_name(t)}" for (j, t), amount in unmet.items()]
    )
    if solution.proven:
        yield f"The least demand that must go unmet is {total} units, for example {parts}."
    else:
        least = number(max(solution.bound or 0.0, 0.0) * scale)
        yield f"Between {least} and {total} units of demand must go unmet. It is enough to give up {parts}."


def looser_rules(task: Task) -> Iterator[str]:
    """Each single change of the rules under which a plan exists."""
    instance = Units.suiting(task.instance).apply(task.instance)
    for change, label in _loosened(task):
        if refusal(label) is None:
            solver = Solver(build_model(instance, label), task.solver, task.seed)
            any_plan = solver.solve(
                task.clock.part(task.clock.remaining / 2), costs=np.zeros(len(solver.variables))
            )
            if any_plan.objective is not None:
                yield f"There is a plan {change} ({label})."


def _loosened(task: Task) -> Iterator[tuple[str, Label]]:
    label = task.label.problem
    if label.has_lot_rules:
        free = replace(label, min_lot=False, max_lot=False, batch=False, flow=False, binds_last_lot=False)
        yield "without the lot rules", free
    if label.utilisation:
        yield "without the minimum utilisation", replace(label, utilisation=None)
    if label.base == "CLSP":
        yield "if setups carry over into the next period", replace(label, base="CLSPL")
    if label.one_setup_in(1):
        post = label.post and "POST1"
        yield (
            "with several setups a period",
            replace(label, base="CLSPL", plsp_periods=0, repeat=None, post=post),
        )
    if not label.post and any(product.setup_time for product in task.instance.products):
        yield "if setups may span periods", replace(label, post="POST1")
