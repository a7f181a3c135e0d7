"""Quantities, stock, capacity and cost. Plain equation numbers are Stadtler and Suerie's (2000)."""

from typing import Any

import pyomo.environ as pyo

from lotlib.instance import in_period
from lotlib.models.machine.core import Model
from lotlib.models.multilevel.frame import Frame


def setups(m: Model, s: Frame) -> None:
    """`setup` is Y, and `state` the link W into the next period. Without links there is only the first."""
    m.products = pyo.Set(initialize=list(s.products))
    m.periods = pyo.Set(initialize=s.periods)
    m.borders = pyo.Set(initialize=[0, *s.periods], doc="the ends of periods; 0 is the start")
    m.setup = pyo.Var(m.products, m.periods, within=pyo.Binary)
    m.state = pyo.Var(m.products, m.borders, within=pyo.Binary)
    for j, t in m.state:
        if not (s.instance.carry_over if t else s.starts_on(j)):
            m.state[j, t].fix(0)


def lot_sizes(m: Model, s: Frame) -> None:
    """(1.4): `output`, X, needs a setup or a link (Summerauer 2008, equation 23)."""
    m.output = pyo.Var(m.products, m.periods, within=pyo.NonNegativeReals)

    @m.Constraint(m.products, m.periods)
    def needs_setup(m: Model, j: str, t: int) -> Any:
        most = s.largest_new_lot[j, t] * m.setup[j, t] + s.largest_carried_lot[j, t] * m.state[j, t - 1]
        return m.output[j, t] <= most


def demand_shares(m: Model, s: Frame) -> None:
    """Summerauer's (7), (8), (10c) and (10d): `share[j, t, u]` of period u's net demand starts in t.

    `surplus` is output beyond the net demand, which given stock and open orders can make worthwhile.
    """
    due = [cell for cell, demand in s.net_demand.items() if demand > 0]
    m.shares = pyo.Set(dimen=3, initialize=[(j, t, u) for j, u in due for t in range(1, u + 1)])
    m.share = pyo.Var(m.shares, bounds=(0, 1))
    spare = [j for j in s.products if s.surplus[j] > 0]
    m.surplus = pyo.Var(spare, m.periods, within=pyo.NonNegativeReals)
    m.output = pyo.Var(m.products, m.periods, within=pyo.NonNegativeReals)

    @m.Constraint(m.products, m.periods)
    def lot_is_its_shares(m: Model, j: str, t: int) -> Any:
        later = (u for u in range(t, s.horizon + 1) if s.net_demand[j, u] > 0)
        extra = m.surplus[j, t] if s.surplus[j] > 0 else 0
        return m.output[j, t] == sum(s.net_demand[j, u] * m.share[j, t, u] for u in later) + extra

    @m.Constraint(due)
    def demand_is_met(m: Model, j: str, u: int) -> Any:
        return sum(m.share[j, t, u] for t in range(1, u + 1)) == 1

    @m.Constraint(m.shares)
    def needs_setup(m: Model, j: str, t: int, u: int) -> Any:
        return m.share[j, t, u] <= m.setup[j, t] + m.state[j, t - 1]

    @m.Constraint(spare, m.periods)
    def surplus_needs_setup(m: Model, j: str, t: int) -> Any:
        return m.surplus[j, t] <= s.surplus[j] * (m.setup[j, t] + m.state[j, t - 1])


def _arriving(m: Model, s: Frame, j: str, t: int) -> Any:
    started = t - s.products[j].lead_time
    return m.output[j, started] if started >= 1 else 0


def stock_balance(m: Model, s: Frame) -> None:
    """(1.2) for `stock`, I. The lead times are those of Tempelmeier and Derstroff (1996), equation 2."""
    m.stock = pyo.Var(m.products, m.borders, within=pyo.NonNegativeReals)
    for j, product in s.products.items():
        m.stock[j, 0].fix(product.initial_stock)

    @m.Constraint(m.products, m.periods)
    def balance(m: Model, j: str, t: int) -> Any:
        arriving = _arriving(m, s, j, t) + in_period(s.products[j].open_orders, t)
        used = sum(quantity * m.output[parent, t] for parent, quantity in s.parents[j].items())
        return m.stock[j, t - 1] + arriving == s.products[j].demand[t - 1] + used + m.stock[j, t]


def echelon_balance(m: Model, s: Frame) -> None:
    """`echelon_stock`, E, is an item's stock on its own and inside its parents. So each balances alone."""
    m.echelon_stock = pyo.Var(m.products, m.periods, within=pyo.NonNegativeReals)

    @m.Constraint(m.products, m.periods)
    def balance(m: Model, j: str, t: int) -> Any:
        before = m.echelon_stock[j, t - 1] if t > 1 else 0
        return before + _arriving(m, s, j, t) == s.echelon_demand[j, t] + m.echelon_stock[j, t]

    def built_in(parent: str, t: int) -> Any:
        under_way = range(max(1, t - s.products[parent].lead_time + 1), t + 1)
        return m.echelon_stock[parent, t] + sum(m.output[parent, u] for u in under_way)

    @m.Expression(m.products, m.borders)
    def stock(m: Model, j: str, t: int) -> Any:
        if t == 0:
            return s.products[j].initial_stock
        inside = sum(quantity * built_in(parent, t) for parent, quantity in s.parents[j].items())
        return m.echelon_stock[j, t] - inside

    @m.Constraint([j for j in s.products if s.parents[j]], m.periods)
    def covers_parents(m: Model, j: str, t: int) -> Any:
        return m.stock[j, t] >= 0


def capacities(m: Model, s: Frame) -> None:
    """(1.3): work fits each resource, with `overtime`, O, where that has a price."""
    m.flexible = pyo.Set(initialize=[name for name, r in s.resources.items() if r.overtime_cost is not None])
    m.overtime = pyo.Var(m.flexible, m.periods, within=pyo.NonNegativeReals)

    @m.Constraint([r for r in s.resources if s.made_on[r]], m.periods)
    def capacity(m: Model, r: str, t: int) -> Any:
        made_here = [s.products[j] for j in s.made_on[r]]
        work = sum(p.unit_time * m.output[p.name, t] + p.setup_time * m.setup[p.name, t] for p in made_here)
        return work <= s.resources[r].capacity[t - 1] + (m.overtime[r, t] if r in m.flexible else 0)


def costs(m: Model, s: Frame) -> None:
    """(1.1): holding, setup and overtime cost."""
    holding_and_setups = sum(
        product.holding_cost[t - 1] * m.stock[j, t] + product.setup_cost * m.setup[j, t]
        for j, product in s.products.items()
        for t in s.periods
    )
    overtime = sum(s.resources[r].overtime_cost * m.overtime[r, t] for r, t in m.overtime)
    m.cost = pyo.Objective(expr=holding_and_setups + overtime)


def resources(m: Model, s: Frame) -> None:
    """A view of each resource as one machine, on which the CLSPL's own blocks link the lots."""
    m.resource = pyo.Block([r for r in s.resources if s.made_on[r]])
    for r, machine in m.resource.items():
        machine.setting, machine.jobs = s.as_machine(r), pyo.Set(initialize=s.made_on[r])
        vars(machine).update(periods=m.periods, borders=m.borders, setup=m.setup, state=m.state)
