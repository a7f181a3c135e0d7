"""The shop's one material balance, the limits on stock, and the cost."""

from collections import defaultdict
from typing import Any

import pyomo.environ as pyo

from lotlib.clock import checkpoint
from lotlib.instance import Instance, Product, in_period
from lotlib.instance.needs import least_made, least_stock, most_made
from lotlib.models.machine.core import Model
from lotlib.models.machine.inequalities import WINDOW


def _by_name(shop: Instance) -> dict[str, Product]:
    return {product.name: product for product in shop.products}


def _cells_with(shop: Instance, price: str) -> list[tuple[str, int]]:
    return [(p.name, t) for p in shop.products if getattr(p, price) for t in shop.periods]


def stock_variables(m: Model, shop: Instance) -> None:
    """Stock, and where the data has a price for them, a backlog and lost sales."""
    products = _by_name(shop)
    m.stock = pyo.Var(m.products, [0, *m.periods], within=pyo.NonNegativeReals)
    m.backlog = pyo.Var(_cells_with(shop, "backlog_penalty"), within=pyo.NonNegativeReals)
    m.lost = pyo.Var(
        _cells_with(shop, "lost_sale_cost"), bounds=lambda _, j, t: (0, products[j].demand[t - 1])
    )
    for j, product in products.items():
        m.stock[j, 0].fix(product.initial_stock)

    @m.Expression(m.products, [0, *m.periods])
    def net_stock(m: Model, j: str, t: int) -> Any:
        return m.stock[j, t] - (m.backlog[j, t] if t and products[j].backlog_penalty else 0)


def balance(m: Model, shop: Instance) -> None:
    """(2-2), on stock less backlog, with lead times, open orders, lost sales and the parents' use."""
    products, parents = _by_name(shop), defaultdict(list)
    for parent in shop.products:
        for component in parent.components:
            parents[component.product].append((parent.name, component.quantity))

    @m.Constraint(m.products, m.periods)
    def balance(m: Model, j: str, t: int) -> Any:
        product, started = products[j], t - products[j].lead_time
        arriving = (m.output[j, started] if started >= 1 else 0) + in_period(product.open_orders, t)
        sold = product.demand[t - 1] - (m.lost[j, t] if product.lost_sale_cost else 0)
        used = sum(quantity * m.output[parent, t] for parent, quantity in parents[j])
        return m.net_stock[j, t - 1] + arriving == sold + used + m.net_stock[j, t]


def stock_limits(m: Model, shop: Instance) -> None:
    """A firm safety stock and the final stock from below, which forbid backlog; `max_stock` from above."""
    products = _by_name(shop)
    floors = {(j, t): least_stock(product, t) for j, product in products.items() for t in shop.periods}

    @m.Constraint([cell for cell, floor in floors.items() if floor > 0 or (floor == 0 and cell in m.backlog)])
    def least_stock_is_kept(m: Model, j: str, t: int) -> Any:
        return m.net_stock[j, t] >= floors[j, t]

    @m.Constraint([j for j, product in products.items() if product.max_stock is not None], m.periods)
    def stock_fits_its_limit(m: Model, j: str, t: int) -> Any:
        return m.stock[j, t] <= products[j].max_stock


def safety_stock(m: Model, shop: Instance) -> None:
    """The `shortfall` below a safety stock that has a penalty.

    Where stock and a backlog at once would be cheaper than that penalty, the binary `late` forbids them.
    """
    products, most = _by_name(shop), most_made(shop)
    target = {
        (j, t): in_period(products[j].safety_stock, t) for j, t in _cells_with(shop, "safety_stock_penalty")
    }
    m.shortfall = pyo.Var(list(target), within=pyo.NonNegativeReals)

    @m.Constraint(list(target))
    def stock_or_shortfall(m: Model, j: str, t: int) -> Any:
        return m.stock[j, t] + m.shortfall[j, t] >= target[j, t]

    def tempts(p: Product, t: int) -> bool:
        return p.holding_cost[t - 1] + p.backlog_penalty[t - 1] < p.safety_stock_penalty[t - 1]

    m.late = pyo.Var(
        [(j, t) for j, t in target if (j, t) in m.backlog and tempts(products[j], t)], within=pyo.Binary
    )

    @m.Constraint(m.late.index_set())
    def backlog_is_late(m: Model, j: str, t: int) -> Any:
        return m.backlog[j, t] <= min(sum(products[j].demand[:t]), most[j].total) * m.late[j, t]

    @m.Constraint(m.late.index_set())
    def late_has_no_safety_stock(m: Model, j: str, t: int) -> Any:
        return m.shortfall[j, t] >= target[j, t] * m.late[j, t]


def storage(m: Model, shop: Instance) -> None:
    """All stock shares one warehouse."""

    @m.Constraint(m.periods if shop.storage_limit and any(p.space for p in shop.products) else [])
    def stock_fits_the_warehouse(m: Model, t: int) -> Any:
        return sum(p.space * m.stock[p.name, t] for p in shop.products) <= shop.storage_limit[t - 1]


def total_cost(m: Model, shop: Instance) -> None:
    """(2-1), with every further price of the data."""
    products = _by_name(shop)

    def priced(amounts: Any, price: str) -> Any:
        checkpoint()
        return sum(
            in_period(getattr(products[j], price), t) * amount for (j, t), amount in amounts.items() if t
        )

    lines = list(m.line.values())
    m.setup_cost = pyo.Expression(expr=sum(line.setup_cost for line in lines))
    m.holding_cost = pyo.Expression(expr=priced(m.stock, "holding_cost"))
    m.cost = pyo.Objective(
        expr=m.setup_cost
        + m.holding_cost
        + priced(m.output, "unit_cost")
        + priced(m.backlog, "backlog_penalty")
        + priced(m.lost, "lost_sale_cost")
        + priced(m.shortfall, "safety_stock_penalty")
        + sum((line.setting.machine.overtime_cost or 0) * sum(line.overtime.values()) for line in lines)
    )


def made_before_the_gap(m: Model, shop: Instance) -> None:
    """(6-11) on what must be made: output is `ahead` by all that is due before a line can make it."""
    due = {j: need for j, need in least_made(shop).items() if need[-1] > 0}
    m.ahead = pyo.Var(list(due), m.periods, within=pyo.NonNegativeReals)

    def ahead(j: str, t: int) -> Any:
        return m.ahead[j, t] if t else -due[j][0]

    @m.Constraint(list(due), m.periods)
    def output_runs_ahead(m: Model, j: str, t: int) -> Any:
        return ahead(j, t - 1) + m.output[j, t] == due[j][t] - due[j][t - 1] + ahead(j, t)

    spans = [
        (j, t, u)
        for j in due
        for u in m.periods
        if due[j][u] > due[j][u - 1]
        for t in range(max(u - WINDOW, 0), u)
    ]

    @m.inequalities.Constraint(spans)
    def made_before_the_gap(_: pyo.Block, j: str, t: int, u: int) -> Any:
        checkpoint()
        setups = sum((due[j][u] - due[j][r - 1]) * m.setup[j, r] for r in range(t + 1, u + 1))
        return ahead(j, t) + (due[j][u] - due[j][t]) * m.state[j, t] + setups >= due[j][u] - due[j][t]
