"""What is amiss in a student's Pyomo model, in words. It goes by the variable names that the sheets give."""

from collections.abc import Iterator
from typing import Any

import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from lotlib.checker import check
from lotlib.checker.report import number
from lotlib.classroom.sheet import same
from lotlib.data.files import read_plan
from lotlib.instance import Instance

Values = dict[tuple[str, int], float]  # by product and period


def slip_in(model: pyo.ConcreteModel, instance: Instance, label: str, made: dict[str, list[float]]) -> str:
    """The first fault in a solved model's own setups, in its plan, or in its costs. Empty if none shows."""
    setup = _values(model, "setup", instance)
    carry = _values(model, "carry", instance) if label == "CLSPL" else dict.fromkeys(setup, 0.0)
    if setup and carry and (fault := next(_setup_faults(made, setup, carry, label), "")):
        return fault
    report = check(instance, read_plan(made, instance, label), label)
    if not report.ok:
        return repr(report)
    if not setup:
        return f"The plan costs {number(report.cost or 0)}. Does your objective count all setups and stock?"
    objective = next(model.component_data_objects(pyo.Objective, active=True))
    for_setups = sum(
        price * var.value for var, price in _terms(objective.expr) if var.parent_component() is model.setup
    )
    parts = {
        "setup": (for_setups, sum(instance.product(j).setup_cost * y for (j, _), y in setup.items())),
        "holding": (pyo.value(objective) - for_setups, report.costs["holding"]),
    }
    return " ".join(
        f"The {part} cost is {number(due)}, but your objective counts {number(round(counted, 6))}."
        for part, (counted, due) in parts.items()
        if not same(counted, due)
    )


def _setup_faults(made: dict[str, list[float]], setup: Values, carry: Values, label: str) -> Iterator[str]:
    for name, values in (("setup", setup), ("carry", carry)):
        for (j, t), value in values.items():
            if value not in (0, 1):
                yield f"{name}[{j}, {t}] is {number(value)}, but it must be 0 or 1."
    for j, t in setup:
        if made[j][t - 1] and not setup[j, t] and not carry[j, t]:
            zero = f"setup[{j}, {t}] and carry[{j}, {t}] are" if label == "CLSPL" else f"setup[{j}, {t}] is"
            yield f"It makes {number(made[j][t - 1])} of {j} in period {t} without a setup: {zero} 0."
    for j, t in filter(carry.get, carry):
        if len(states := [k for k in made if carry[k, t]]) > 1:
            yield f"The machine enters period {t} set up for {' and '.join(states)} at once."
        if t == 1:
            yield f"It carries {j} into period 1, but the machine starts set up for nothing."
        elif not setup[j, t - 1] and not carry[j, t - 1]:
            yield f"It carries {j} into period {t}, but the machine was not set up for {j} in period {t - 1}."
        elif not setup[j, t - 1] and (others := [k for k in made if setup[k, t - 1]]):
            yield f"It carries {j} through period {t - 1}, though {others[0]} is set up in that period."


def loose_big_m(model: pyo.ConcreteModel, instance: Instance) -> str:
    """A remark on the big-M that most exceeds the demand still to come. Empty if none does."""
    limits: Values = {}
    for row in model.component_data_objects(pyo.Constraint, active=True):
        terms = {(var.parent_component().name, var.index()): factor for var, factor in _terms(row.body)}
        if len(places := {place for _, place in terms}) == 1:
            (place,) = places
            if terms.get(("output", place), 0) * terms.get(("setup", place), 0) < 0:
                big_m = -terms["setup", place] / terms["output", place]
                limits[place] = min(big_m, limits.get(place, big_m))
    excess = {(j, t): m - sum(instance.product(j).demand[t - 1 :]) for (j, t), m in limits.items()}
    if max(excess.values(), default=0) < 1e-6:
        return ""
    j, t = max(excess, key=excess.__getitem__)
    useful = sum(instance.product(j).demand[t - 1 :])
    return f"your big-M for {j} in period {t} is {number(limits[j, t])}, where {number(useful)} would do."


def _values(model: pyo.ConcreteModel, name: str, instance: Instance) -> Values:
    """Empty unless the model has this variable for every product and period."""
    var, places = model.component(name), [(p.name, t) for p in instance.products for t in instance.periods]
    if not isinstance(var, pyo.Var) or any(place not in var for place in places):
        return {}
    return {place: round(var[place].value or 0.0, 6) for place in places}


def _terms(expression: Any) -> Iterator[tuple[Any, float]]:
    linear = generate_standard_repn(expression)
    return zip(linear.linear_vars, linear.linear_coefs, strict=True)
