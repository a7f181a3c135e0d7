"""Three ways to carry one setup state per resource across each period end. Numbers are Suerie's (2005)."""

from typing import Any

import pyomo.environ as pyo

from lotlib.models.multilevel.frame import Frame


def _shared(model: pyo.ConcreteModel, data: Frame) -> None:
    model.early = pyo.Set(initialize=range(1, data.last))
    model.used = pyo.Set(initialize=[m for m in model.M if data.made_on[m]])

    @model.Constraint(model.used, model.early)
    def one_link(m: Any, resource: str, t: int) -> Any:
        return sum(m.W[j, t + 1] for j in data.made_on[resource]) <= 1


def _link_needs_state(model: pyo.ConcreteModel) -> None:
    @model.Constraint(model.J, model.early)
    def link_needs_state(m: Any, j: str, t: int) -> Any:
        return m.W[j, t + 1] <= m.Y[j, t] + m.W[j, t]


def basis(model: pyo.ConcreteModel, data: Frame) -> None:
    """(2-28) to (2-31). V: the resource has no setup in the period."""
    _shared(model, data)
    _link_needs_state(model)
    model.V = pyo.Var(model.used, model.early, bounds=(0, 1))

    @model.Constraint(model.J, model.early)
    def passes_through(m: Any, j: str, t: int) -> Any:
        return m.W[j, t] + m.W[j, t + 1] <= 1 + m.V[data.resource_of[j], t]

    @model.Constraint(model.J, model.early)
    def undisturbed(m: Any, j: str, t: int) -> Any:
        return m.Y[j, t] + m.V[data.resource_of[j], t] <= 1


def ext(model: pyo.ConcreteModel, data: Frame) -> None:
    """(6-5) to (6-8), which are Summerauer's (24) to (28). VV: the product has the resource to itself."""
    _shared(model, data)
    model.VV = pyo.Var(model.J, model.early, bounds=(0, 1))

    @model.Constraint(model.J, model.T)
    def one_way_in(m: Any, j: str, t: int) -> Any:
        others = [k for k in data.made_on[data.resource_of[j]] if k != j and t < data.last]
        return m.Y[j, t] + m.W[j, t] + sum(m.VV[k, t] for k in others) <= 1

    @model.Constraint(model.J, model.early)
    def link_needs_state(m: Any, j: str, t: int) -> Any:
        return m.W[j, t + 1] <= m.Y[j, t] + m.VV[j, t]

    @model.Constraint(model.J, model.early, [0, 1])
    def passes_through(m: Any, j: str, t: int, step: int) -> Any:
        return m.VV[j, t] <= m.W[j, t + step]


def uss(model: pyo.ConcreteModel, data: Frame) -> None:
    """Unique setup states, (6-16) and (6-17). A resource may stay unset until its first setup."""
    _shared(model, data)
    _link_needs_state(model)
    for resource in data.resources.values():
        if resource.initial_setup is not None:
            model.W[resource.initial_setup, 1].fix(1)

    @model.Constraint(model.J, model.early, ["Y", "W"])
    def state_is_kept(m: Any, j: str, t: int, cause: str) -> Any:
        return sum(m.W[k, t + 1] for k in data.made_on[data.resource_of[j]]) >= m.component(cause)[j, t]

    pairs = [(j, k) for names in data.made_on.values() for j in names for k in names if j != k]

    @model.Constraint(pyo.Set(dimen=2, initialize=pairs), model.early)
    def passes_through(m: Any, j: str, k: str, t: int) -> Any:
        return m.W[j, t] + m.W[j, t + 1] - m.Y[j, t] + m.Y[k, t] <= 2
