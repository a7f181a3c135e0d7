"""Output, stock and the objective, which all formulations of the plant share."""

from collections.abc import Mapping

import pyomo.environ as pyo

from lotlib.instance import Instance, Product
from lotlib.models.plant.line import Grid, Line, rows


def add_rates(block: pyo.Block, line: Line, grid: Grid) -> None:
    """Turn running time into the quantity X: (6-99), which is (7-5) and (7-6)."""
    X = block.X = pyo.Var(line.products, list(grid), within=pyo.NonNegativeReals)
    block.min_rate = rows({(j, t): X[j, t] >= line.routes[j].min_rate * block.running[j, t] for j, t in X})
    block.max_rate = rows({(j, t): X[j, t] <= line.routes[j].max_rate * block.running[j, t] for j, t in X})


def period_ends(grid: Grid) -> dict[int, int]:
    """The last bucket of each period."""
    return {bucket.period: t for t, bucket in grid.items()}


def demand_by_bucket(product: Product, grid: Grid) -> Mapping[int, float]:
    return dict.fromkeys(grid, 0.0) | {t: product.demand[s - 1] for s, t in period_ends(grid).items()}


def add_stock(model: pyo.ConcreteModel, instance: Instance, grid: Grid) -> None:
    """Stock I, backlog IB and the shortfall ISSV below the safety stock: (7-2), (7-3) and objective (7-1).

    The benchmarks also have a variable for shipments. Substituting it away leaves the same balance.
    """
    products, ends = {product.name: product for product in instance.products}, period_ends(grid)
    I = model.I = pyo.Var(list(products), [0, *grid], within=pyo.NonNegativeReals)
    IB = model.IB = pyo.Var(list(products), [0, *grid], within=pyo.NonNegativeReals)
    for j, product in products.items():
        I[j, 0].fix(product.initial_stock)
        for t in [0] if product.backlog_penalty else [0, *grid]:
            IB[j, t].fix(0)
    made = {
        (j, t): sum(model.resource[route.resource].X[j, t] for route in product.routes)
        for j, product in products.items()
        for t in grid
    }
    model.balance = rows({
        (j, t): I[j, t - 1] - IB[j, t - 1] + made[j, t] == I[j, t] - IB[j, t] + demand
        for j, product in products.items()
        for t, demand in demand_by_bucket(product, grid).items()
    })  # fmt: skip
    watched = {
        (j, s): penalty
        for j, product in products.items()
        for s, penalty in enumerate(product.safety_stock_penalty, 1)
        if penalty and product.safety_stock
    }
    ISSV = model.ISSV = pyo.Var(list(watched), within=pyo.NonNegativeReals)
    model.safety_stock = rows(
        {(j, s): ISSV[j, s] >= products[j].safety_stock - I[j, ends[s]] for j, s in watched}
    )
    _serve_demand_first(model, instance, watched, ends)
    model.cost = pyo.Objective(
        expr=sum(block.setup_cost for block in model.resource.values())
        + sum(p.holding_cost[s - 1] * I[j, ends.get(s - 1, 0)] for j, p in products.items() for s in ends)
        + sum(products[j].holding_cost[grid[t].period - 1] / 2 * made[j, t] for j, t in made)
        + sum(penalty * ISSV[key] for key, penalty in watched.items())
        + sum(
            penalty * IB[j, ends[s]]
            for j, product in products.items()
            for s, penalty in enumerate(product.backlog_penalty, 1)
        )
    )


def _serve_demand_first(
    model: pyo.ConcreteModel, instance: Instance, watched: dict[tuple[str, int], float], ends: dict[int, int]
) -> None:
    """Where a shortfall costs more than a backlog, (7-2) would let stock sit while customers wait."""
    products = {product.name: product for product in instance.products}
    tempting = [
        (j, s)
        for (j, s), penalty in watched.items()
        if products[j].backlog_penalty and penalty > products[j].backlog_penalty[s - 1]
    ]
    late = model.late = pyo.Var(tempting, within=pyo.Binary)
    model.backlog_only_if_late = rows(
        {(j, s): model.IB[j, ends[s]] <= sum(products[j].demand[:s]) * late[j, s] for j, s in tempting}
    )
    model.no_stock_if_late = rows(
        {(j, s): model.ISSV[j, s] >= products[j].safety_stock * late[j, s] for j, s in tempting}
    )
