"""What would have to give: some demand, some time, a limit on stock, or one of the rules."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pyomo.environ as pyo

from lotlib.checker.report import TOLERANCE, number
from lotlib.diagnosis.counting import listed
from lotlib.instance import Instance
from lotlib.labels import Formulation, Label, as_labelled
from lotlib.labels.combinations import refusal
from lotlib.labels.label import SINGLE_MACHINE
from lotlib.labels.matching import SHOP
from lotlib.methods.task import Task
from lotlib.models import build_model, shop
from lotlib.models.building import assemble
from lotlib.solver import Solver
from lotlib.units import Units

NO_HELP = "Giving up demand alone does not help."
Question = Callable[[Task], Iterator[str]]


@dataclass(frozen=True)
class _Give:
    """One place that may give: by how much, in a model's units, and what that is in a planner's."""

    amount: Any
    unit: float
    place: str


def questions(task: Task) -> list[Question]:
    instance, label = task.instance, task.label
    limits = {
        "capacity": _is_a_shop(label),
        "least stock": any(
            p.final_stock is not None or (p.safety_stock and not p.safety_stock_penalty)
            for p in instance.products
        ),
        "max_stock": any(p.max_stock is not None for p in instance.products),
        "storage_limit": bool(instance.storage_limit),
    }
    kinds = [kind for kind, applies in limits.items() if applies]
    return [unmet_demand, *(partial(least_change, kinds=[kind]) for kind in kinds), looser_rules]


def _is_a_shop(label: Label) -> bool:
    """Whether the shop's model on the data that the label reads is the label's problem."""
    beyond = label.flow or label.post or label.utilisation or label.plsp_periods
    return label.base not in SINGLE_MACHINE or (label.base in ("CLSP", "CLSPL", "CLSD") and not beyond)


def _bare_model(instance: Instance, label: Label) -> pyo.ConcreteModel:
    """Valid inequalities take it for granted that all demand is met."""
    if label.base in SINGLE_MACHINE:
        return build_model(instance, replace(label, formulation=Formulation()))
    return assemble(instance, SHOP, instance, shop.BLOCKS)


def _unmet(model: Any, instance: Instance, units: Units) -> list[_Give]:
    firm = [p for p in instance.products if not p.lost_sale_cost]
    due = {(p.name, t): demand for p in firm for t, demand in enumerate(p.demand, 1) if demand > 0}
    model.unmet = pyo.Var(list(due), bounds=lambda _, j, t: (0, due[j, t]))
    for key in due:
        supply, use = model.balance[key].expr.args
        model.balance[key].set_value(supply + model.unmet[key] == use)
    return [
        _Give(model.unmet[j, t], units.quantity[j], f"of {j} in {instance.period_name(t)}") for j, t in due
    ]


def _least(task: Task, model: Any, gives: list[_Give]) -> tuple[Any, list[tuple[float, str]]]:
    """The solution with the least total, and the places that give in it."""
    scale = max((give.unit for give in gives), default=1.0)
    model.cost.set_value(sum(give.unit / scale * give.amount for give in gives))
    solver = Solver(model, task.solver, task.seed)
    solution = solver.solve_exactly(task.clock)
    if solution.objective is None:
        return solution, []
    solver.load(solution)
    solution.bound = max(solution.bound or 0.0, 0.0) * scale
    return solution, [(g.amount.value * g.unit, g.place) for g in gives if g.amount.value > TOLERANCE]


def _told(found: list[tuple[float, str]]) -> tuple[str, str]:
    parts = [f"{number(amount)} {place}" for amount, place in found]
    return number(sum(amount for amount, _ in found)), listed(parts)


def unmet_demand(task: Task) -> Iterator[str]:
    """The fewest units of demand to give up, found with a shortage variable in each stock balance."""
    units = Units.suiting(task.instance)
    model = _bare_model(instance := units.apply(task.instance), task.label)
    solution, found = _least(task, model, _unmet(model, instance, units))
    total, parts = _told(found)
    if solution.infeasible and task.label.base in SINGLE_MACHINE:
        yield "Even without any demand these rules cannot be kept: see the utilisation and the initial lot."
    elif solution.infeasible:
        yield NO_HELP
    elif found and solution.proven:
        yield f"The least demand that must go unmet is {total} units, for example {parts}."
    elif found:
        yield (
            f"Between {number(solution.bound)} and {total} units of demand must go unmet. It is enough to "
            f"give up {parts}."
        )


def least_change(task: Task, kinds: list[str]) -> Iterator[str]:
    """The least by which limits of these kinds must give, with all else as it is."""
    units = Units.suiting(task.instance)
    instance = loose = units.apply(task.instance)
    if "capacity" in kinds:  # the model's big-Ms rest on the time that there is
        loose = _with(instance, "resources", overtime_cost=0.0, max_overtime=())
    model = assemble(loose, SHOP, loose, shop.BLOCKS)
    model.give, model.giving = pyo.VarList(within=pyo.NonNegativeReals), pyo.ConstraintList()
    gives = _unmet(model, instance, units) if "demand" in kinds else []
    for kind in set(kinds) - {"demand"}:
        for beyond, unit, place in _limits(kind, model, instance, units):
            model.giving.add(beyond <= (amount := model.give.add()))
            gives.append(_Give(amount, unit, place))
    solution, found = _least(task, model, sorted(gives, key=lambda give: give.place) if kinds[1:] else gives)
    total, parts = _told(found)
    if found and kinds[1:]:
        yield f"No single kind of change helps. These do together: {parts}."
    elif found:
        least = "The least that helps is" if solution.proven else "It is enough to allow"
        yield f"There is a plan with {_CHANGES[kinds[0]]}. {least} {total} in all, for example {parts}."


_CHANGES = {
    "capacity": "more capacity",
    "least stock": "less safety_stock or final_stock",
    "max_stock": "a higher max_stock",
    "storage_limit": "a higher storage_limit",
}


def _limits(kind: str, model: Any, instance: Instance, units: Units) -> Iterator[tuple[Any, float, str]]:
    """Lift the limits of one kind, and give for each how far it is exceeded, with its unit and its place."""
    when = instance.period_name
    if kind == "capacity":
        for name, line in model.line.items():
            for t, overtime in line.overtime.items():
                if (most := instance.resource(name).most_overtime(t)) < np.inf:
                    yield overtime - most, units.time, f"more time on {name} in {when(t)}"
    elif kind == "least stock":
        for (j, t), row in model.least_stock_is_kept.items():
            row.deactivate()
            yield row.lower - row.body, units.quantity[j], f"less stock of {j} in {when(t)}"
    elif kind == "max_stock":
        for (j, t), row in model.stock_fits_its_limit.items():
            row.deactivate()
            yield row.body - row.upper, units.quantity[j], f"more stock of {j} in {when(t)}"
    else:
        for t, row in model.stock_fits_the_warehouse.items():
            row.deactivate()
            yield row.body - row.upper, 1.0, f"more room in {when(t)}"


def several_changes(task: Task) -> Iterator[str]:
    if task.label.base not in SINGLE_MACHINE:
        yield from least_change(task, ["demand", *_CHANGES])


def looser_rules(task: Task) -> Iterator[str]:
    """Each single change of the rules under which a plan exists."""
    instance = Units.suiting(task.instance).apply(task.instance)
    for change, loose, label in _loosened(instance, task.label.problem):
        if refusal(label) is None:
            solver = Solver(build_model(as_labelled(loose, label), label), task.solver, task.seed)
            any_plan = solver.solve(
                task.clock.part(task.clock.remaining / 2), costs=np.zeros(len(solver.variables))
            )
            if any_plan.objective is not None:
                yield f"There is a plan {change}" + f" ({label})" * (label != task.label.problem) + "."


def _with(instance: Instance, group: str, **changes: Any) -> Instance:
    """These changes to all its products, or all its resources, without validating them again."""
    parts = tuple(part.model_copy(update=changes) for part in getattr(instance, group))
    return instance.model_copy(update={group: parts})


def _loosened(instance: Instance, label: Label) -> Iterator[tuple[str, Instance, Label]]:
    if label.has_lot_rules:
        free = replace(label, min_lot=False, max_lot=False, batch=False, flow=False, binds_last_lot=False)
        yield "without the lot rules", instance, free
    if label.utilisation:
        yield "without the minimum utilisation", instance, replace(label, utilisation=None)
    if label.base in ("CLSP", "MLCLSP"):
        yield "if setups carry over into the next period", instance, replace(label, base=f"{label.base}L")
    if label.one_setup_in(1):
        several = replace(label, base="CLSPL", plsp_periods=0, repeat=None, post=label.post and "POST1")
        yield "with several setups a period", instance, several
    if not label.post and any(product.setup_time for product in instance.products):
        yield "if setups may span periods", instance, replace(label, post="POST1")
    if any(product.lead_time for product in instance.products):
        yield "without the lead times", _with(instance, "products", lead_time=0), label
    if label != SHOP:
        return
    for key in ("min_lot", "max_lot", "batch_size"):
        if ruled := [product.name for product in instance.products if getattr(product, key)]:
            yield f"without the {key} of {listed(ruled)}", _with(instance, "products", **{key: None}), label
    if any(resource.changeovers for resource in instance.resources):
        yield "without the changeovers", _with(instance, "resources", changeovers=()), label
    for key, looser in (("carry_over", True), ("whole_last_lot", False)):
        if getattr(instance, key) != looser:
            yield f"with {key}={looser}", instance.model_copy(update={key: looser}), label
