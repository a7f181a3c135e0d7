"""Output, stock and the objective, which all formulations of the plant share."""

from typing import Any

import pyomo.environ as pyo

from lotlib.models.building import on_each_resource
from lotlib.models.machine.core import Model
from lotlib.models.plant.line import Line
from lotlib.models.plant.setting import Plant


def resources(m: Model, s: Plant) -> None:
    """A part of the model for each resource. Its `setting` is that resource's `Line`."""
    m.products = pyo.Set(initialize=list(s.products))
    m.periods = pyo.Set(initialize=list(s.grid))
    m.resource = pyo.Block(list(s.lines))
    for name, line in s.lines.items():
        m.resource[name].setting = line
    del m.inequalities  # their rows come after those of the resources
    m.inequalities = pyo.Block()


@on_each_resource
def rates(m: Model, line: Line) -> None:
    """(7-5) and (7-6), which are (6-99): running time becomes `output`, X."""
    m.output = pyo.Var(line.products, list(line.grid), within=pyo.NonNegativeReals)

    @m.Constraint(m.output.index_set())
    def min_rate(m: Model, j: str, t: int) -> Any:
        return m.output[j, t] >= line.routes[j].min_rate * m.running[j, t]

    @m.Constraint(m.output.index_set())
    def max_rate(m: Model, j: str, t: int) -> Any:
        return m.output[j, t] <= line.routes[j].max_rate * m.running[j, t]


def stock_balance(m: Model, s: Plant) -> None:
    """(7-2), for `stock`, I, and `backlog`, IB.

    The benchmarks also have a variable for shipments. Substituting it away leaves the same balance.
    """
    m.stock = pyo.Var(m.products, [0, *s.grid], within=pyo.NonNegativeReals)
    m.backlog = pyo.Var(m.products, [0, *s.grid], within=pyo.NonNegativeReals)
    for j, product in s.products.items():
        m.stock[j, 0].fix(product.initial_stock)
        for t in [0] if product.backlog_penalty else [0, *s.grid]:
            m.backlog[j, t].fix(0)

    @m.Expression(m.products, m.periods)
    def output(m: Model, j: str, t: int) -> Any:
        return sum(m.resource[route.resource].output[j, t] for route in s.products[j].routes)

    @m.Constraint(m.products, m.periods)
    def balance(m: Model, j: str, t: int) -> Any:
        before = m.stock[j, t - 1] - m.backlog[j, t - 1]
        return before + m.output[j, t] - m.stock[j, t] + m.backlog[j, t] == s.demand(j, t)


def safety_stock(m: Model, s: Plant) -> None:
    """(7-3): the `shortfall`, ISSV, below the safety stock at the end of each whole period u."""
    watched = [
        (j, u)
        for j, product in s.products.items()
        for u, penalty in enumerate(product.safety_stock_penalty, 1)
        if penalty and product.safety_stock
    ]
    m.shortfall = pyo.Var(watched, within=pyo.NonNegativeReals)

    @m.Constraint(watched)
    def safety_stock(m: Model, j: str, u: int) -> Any:
        return m.shortfall[j, u] >= s.products[j].safety_stock - m.stock[j, s.end_of[u]]


def demand_is_served_first(m: Model, s: Plant) -> None:
    """Not in the thesis. Where a shortfall costs more than a backlog, stock would sit as customers wait."""
    tempting = [
        (j, u)
        for j, u in m.shortfall
        if (p := s.products[j]).backlog_penalty and p.safety_stock_penalty[u - 1] > p.backlog_penalty[u - 1]
    ]
    m.late = pyo.Var(tempting, within=pyo.Binary)

    @m.Constraint(tempting)
    def backlog_only_if_late(m: Model, j: str, u: int) -> Any:
        return m.backlog[j, s.end_of[u]] <= sum(s.products[j].demand[:u]) * m.late[j, u]

    @m.Constraint(tempting)
    def no_stock_if_late(m: Model, j: str, u: int) -> Any:
        return m.shortfall[j, u] >= s.products[j].safety_stock * m.late[j, u]


def total_cost(m: Model, s: Plant) -> None:
    """(7-1). Holding is charged on a period's opening stock and on half of its output."""
    products, end_of = s.products, s.end_of
    m.cost = pyo.Objective(
        expr=sum(resource.setup_cost for resource in m.resource.values())
        + sum(
            products[j].holding_cost[u - 1] * m.stock[j, end_of.get(u - 1, 0)]
            for j in products
            for u in end_of
        )
        + sum(products[j].holding_cost[s.grid[t].period - 1] / 2 * m.output[j, t] for j, t in m.output)
        + sum(products[j].safety_stock_penalty[u - 1] * m.shortfall[j, u] for j, u in m.shortfall)
        + sum(
            penalty * m.backlog[j, end_of[u]]
            for j, product in products.items()
            for u, penalty in enumerate(product.backlog_penalty, 1)
        )
    )
