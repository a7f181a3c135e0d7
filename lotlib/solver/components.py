"""Which parts of a Pyomo model a matrix can hold. Anything not known to be safe is refused by name."""

from typing import Any

import pyomo.environ as pyo
from pyomo.core.base.set import SetOf

from lotlib.errors import InputError

_COMPILED = (pyo.Var, pyo.Constraint, pyo.Objective, pyo.Block)
_RESTRICT_NOTHING = (pyo.Param, pyo.Set, pyo.RangeSet, SetOf, pyo.Expression, pyo.BuildAction, pyo.BuildCheck)
_GDP = "Apply pyo.TransformationFactory('gdp.bigm') to the model first"
_ADVICE = {
    "Disjunct": _GDP,
    "Disjunction": _GDP,
    "LogicalConstraint": "Apply the transformations 'contrib.logical_to_disjunctive' and 'gdp.bigm' first",
    "SOSConstraint": "Use binary variables; a Piecewise does so with pw_repn='INC'",
}


def require_known_components(model: pyo.Block) -> None:
    for component in model.component_objects(active=True, descend_into=pyo.Block):
        kind = component.ctype
        if kind in _COMPILED or kind in _RESTRICT_NOTHING:
            continue
        if kind is pyo.Suffix and component.local_name != "sosno":  # that one declares SOS constraints
            continue
        parts = component.values() if component.is_indexed() else [component]
        if kind is pyo.BooleanVar:
            for part in parts:
                _require_same_as_binary(part)
        elif any(getattr(part, "active", True) for part in parts):
            advice = _ADVICE.get(kind.__name__, "State it as linear constraints")
            raise InputError(
                f"{component.name}: lotlib cannot solve a model with a {kind.__name__}. {advice}"
            )


def _require_same_as_binary(boolean: Any) -> None:
    binary = boolean.get_associated_binary()
    if boolean.fixed and binary is not None and not (binary.fixed and binary.value == boolean.value):
        raise InputError(f"{boolean.name} is fixed, but its binary variable is not: fix {binary.name} too")


def require_own_variable(var: Any, model: pyo.Block, user: Any) -> None:
    outermost = _outermost(var)
    if outermost is not _outermost(model):
        what = "a variable that is not part" if outermost is None else f"{var.name}, which is no variable"
        raise InputError(
            f"{user.name} uses {what} of this model. Is it from a model built earlier, or was it deleted?"
        )


def _outermost(part: Any) -> Any:
    """None where a container has been garbage-collected. Pyomo's `model()` fails on that."""
    while part.parent_component() is not None:
        if (block := part.parent_block()) is None:
            return part
        part = block
    return None


def is_whole(var: Any) -> bool:
    """Whether the domain is a range of integers rather than an interval."""
    first, last, step = var.domain.get_interval() or (None, None, None)
    if step == 0:
        return False
    if step == 1 and all(end is None or end == int(end) for end in (first, last)):
        return True
    raise InputError(
        f"{var.name}: its domain {var.domain} is neither an interval nor a range of consecutive integers. "
        "For multiples of a number, multiply an integer variable by it"
    )


def require_possible_value(var: Any) -> None:
    """A fixed variable becomes a constant, so nothing else would hold it to its bounds."""
    value, (low, high) = var.value, var.bounds
    if value is None:
        return  # refused where it is used
    slack = 1e-6 * max(1.0, abs(value))
    if (low is not None and value < low - slack) or (high is not None and value > high + slack):
        raise InputError(f"{var.name} is fixed at {value:g}, outside its bounds {low} and {high}")
    if is_whole(var) and abs(value - round(value)) > 1e-5:
        raise InputError(f"{var.name} is fixed at {value:g}, but must be a whole number")


def only_objective(model: pyo.Block) -> Any:
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1:
        names = ", ".join(objective.name for objective in objectives) or "none"
        raise InputError(f"the model needs exactly one active objective, to be minimised; it has {names}")
    if objectives[0].sense != pyo.minimize:
        raise InputError(f"{objectives[0].name} is maximised. It must be minimised, so change its sign")
    return objectives[0]
