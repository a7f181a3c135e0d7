"""Quantities, stock, capacity and cost. Plain equation numbers are Stadtler and Suerie's (2000)."""

from typing import Any

import pyomo.environ as pyo

from lotlib.models.multilevel.frame import Frame


def setups(model: pyo.ConcreteModel, data: Frame) -> None:
    """Y: a setup in the period. W: the state is carried into it; without links, only the initial one."""
    model.J = pyo.Set(initialize=list(data.products))
    model.M = pyo.Set(initialize=list(data.resources))
    model.T = pyo.RangeSet(data.last)
    model.Y = pyo.Var(model.J, model.T, within=pyo.Binary)
    model.W = pyo.Var(model.J, model.T, within=pyo.Binary)
    for j, t in model.W:
        if (t == 1 and not data.starts_set_up(j)) or (t > 1 and not data.instance.carry_over):
            model.W[j, t].fix(0)


def lot_sizes(model: pyo.ConcreteModel, data: Frame) -> None:
    """X, which needs a setup (1.4) or a link (Summerauer 2008, equation 23)."""
    model.X = pyo.Var(model.J, model.T, within=pyo.NonNegativeReals)

    @model.Constraint(model.J, model.T)
    def needs_setup(m: Any, j: str, t: int) -> Any:
        return (
            m.X[j, t] <= data.largest_new_lot[j, t] * m.Y[j, t] + data.largest_carried_lot[j, t] * m.W[j, t]
        )


def demand_shares(model: pyo.ConcreteModel, data: Frame) -> None:
    """Z, the share of period s's net demand that starts in t (Summerauer 2008, equations 7, 8, 10c, 10d).

    `surplus` is output beyond the net demand, which given stock and open orders can make worthwhile.
    """
    due = [cell for cell, demand in data.net_demand.items() if demand > 0]
    model.shares = pyo.Set(dimen=3, initialize=[(j, t, s) for j, s in due for t in range(1, s + 1)])
    model.Z = pyo.Var(model.shares, bounds=(0, 1))
    spare = [j for j in model.J if data.surplus[j] > 0]
    model.surplus = pyo.Var(spare, model.T, within=pyo.NonNegativeReals)
    model.X = pyo.Var(model.J, model.T, within=pyo.NonNegativeReals)

    @model.Constraint(model.J, model.T)
    def lot_is_its_shares(m: Any, j: str, t: int) -> Any:
        later = (s for s in range(t, data.last + 1) if data.net_demand[j, s] > 0)
        extra = m.surplus[j, t] if data.surplus[j] > 0 else 0
        return m.X[j, t] == sum(data.net_demand[j, s] * m.Z[j, t, s] for s in later) + extra

    @model.Constraint(due)
    def demand_is_met(m: Any, j: str, s: int) -> Any:
        return sum(m.Z[j, t, s] for t in range(1, s + 1)) == 1

    @model.Constraint(model.shares)
    def needs_setup(m: Any, j: str, t: int, s: int) -> Any:
        return m.Z[j, t, s] <= m.Y[j, t] + m.W[j, t]

    @model.Constraint(spare, model.T)
    def surplus_needs_setup(m: Any, j: str, t: int) -> Any:
        return m.surplus[j, t] <= data.surplus[j] * (m.Y[j, t] + m.W[j, t])


def _arriving(model: Any, data: Frame, j: str, t: int) -> Any:
    started = t - data.products[j].lead_time
    return model.X[j, started] if started >= 1 else 0


def stock_balance(model: pyo.ConcreteModel, data: Frame) -> None:
    """I (1.2), with the lead times of Tempelmeier and Derstroff (1996), equation 2."""
    model.I = pyo.Var(model.J, model.T, within=pyo.NonNegativeReals)

    @model.Constraint(model.J, model.T)
    def balance(m: Any, j: str, t: int) -> Any:
        used = sum(quantity * m.X[parent, t] for parent, quantity in data.parents[j].items())
        before = m.I[j, t - 1] if t > 1 else 0
        return before + _arriving(m, data, j, t) == data.outside_demand[j, t] + used + m.I[j, t]


def echelon_balance(model: pyo.ConcreteModel, data: Frame) -> None:
    """E: an item's stock on its own and inside its parents. Each item then balances alone, and I follows."""
    model.E = pyo.Var(model.J, model.T, within=pyo.NonNegativeReals)

    @model.Constraint(model.J, model.T)
    def balance(m: Any, j: str, t: int) -> Any:
        before = m.E[j, t - 1] if t > 1 else 0
        return before + _arriving(m, data, j, t) == data.echelon_demand[j, t] + m.E[j, t]

    def built_in(parent: str, t: int) -> Any:
        under_way = range(max(1, t - data.products[parent].lead_time + 1), t + 1)
        return model.E[parent, t] + sum(model.X[parent, s] for s in under_way)

    @model.Expression(model.J, model.T)
    def I(m: Any, j: str, t: int) -> Any:  # noqa: E743
        return m.E[j, t] - sum(quantity * built_in(parent, t) for parent, quantity in data.parents[j].items())

    @model.Constraint([j for j in model.J if data.parents[j]], model.T)
    def covers_parents(m: Any, j: str, t: int) -> Any:
        return m.I[j, t] >= 0


def capacities(model: pyo.ConcreteModel, data: Frame) -> None:
    """Work fits each resource, with overtime O where it has a price (1.3)."""
    model.flexible = pyo.Set(initialize=[m for m, r in data.resources.items() if r.overtime_cost is not None])
    model.O = pyo.Var(model.flexible, model.T, within=pyo.NonNegativeReals)

    @model.Constraint([m for m in model.M if data.made_on[m]], model.T)
    def capacity(m: Any, resource: str, t: int) -> Any:
        products = [data.products[j] for j in data.made_on[resource]]
        work = sum(p.unit_time * m.X[p.name, t] + p.setup_time * m.Y[p.name, t] for p in products)
        overtime = m.O[resource, t] if resource in m.flexible else 0
        return work <= data.resources[resource].capacity[t - 1] + overtime


def costs(model: pyo.ConcreteModel, data: Frame) -> None:
    """Holding, setup and overtime cost (1.1)."""
    model.cost = pyo.Objective(
        expr=sum(
            product.holding_cost[t - 1] * model.I[j, t] + product.setup_cost * model.Y[j, t]
            for j, product in data.products.items()
            for t in model.T
        )
        + sum(data.resources[m].overtime_cost * model.O[m, t] for m, t in model.O)
    )
