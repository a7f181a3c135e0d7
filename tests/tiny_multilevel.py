"""Seeded tiny multi-level instances, and their optimum by a model that shares nothing with lotlib's."""

import random
from functools import cache

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from lotlib import Instance


@cache
def tiny_multilevel(seed):
    """Lead times, initial stock and setups, open orders, overtime, and dear components."""
    draw = random.Random(seed)
    horizon, names = draw.choice([3, 4, 5]), "ABCD"[: draw.choice([3, 4])]
    resources = [
        {
            "name": name,
            "capacity": [draw.choice([15, 25, 40, 80]) for _ in range(horizon)],
            "overtime_cost": draw.choice([None, None, 3, 50]),
        }
        for name in "MN"
    ]
    products = []
    for j, name in enumerate(names):
        wanted = j == 0 or draw.random() < 0.4
        products.append(
            {
                "name": name,
                "resource": draw.choice("MN"),
                "demand": [
                    draw.randint(0, 6) * (wanted and draw.random() < 0.3 + 0.3 * t) for t in range(horizon)
                ],
                "setup_cost": draw.choice([0, 5, 20, 60]),
                "setup_time": draw.choice([0, 2, 6]),
                "unit_time": draw.choice([0.5, 1, 2]),
                "holding_cost": draw.choice([0, 1, 2, 7, [draw.randint(0, 5) for _ in range(horizon)]]),
                "components": {k: draw.choice([0.5, 1, 2]) for k in names[j + 1 :] if draw.random() < 0.55},
                "lead_time": draw.choice([0, 0, 0, 1, 2]) if j else int(draw.random() < 0.15),
                "initial_stock": draw.choice([0, 0, 5, 14]),
                "open_orders": [draw.choice([0, 0, 8]) * (seed % 2) for _ in range(horizon)],
            }
        )
    if draw.random() < 0.4:
        first = draw.choice(products)
        resources["MN".index(first["resource"])]["initial_setup"] = first["name"]
    draw.shuffle(products)
    return Instance(name=f"tiny {seed}", products=products, resources=resources)


@cache
def optimum(seed):
    """The MLCLSP's, or None if it is infeasible. The big-M is far above any quantity that could pay."""
    instance = tiny_multilevel(seed)
    products, resources, horizon = instance.products, instance.resources, instance.horizon
    size = len(products) * horizon
    x, y, stock = np.arange(3 * size).reshape(3, len(products), horizon)
    overtime = 3 * size + np.arange(2 * horizon).reshape(2, horizon)
    cost, upper, rows = np.zeros(overtime.max() + 1), np.full(overtime.max() + 1, np.inf), []

    def row(terms, low, high):
        coefficients = np.zeros(len(cost))
        for column, value in terms:
            coefficients[column] += value
        rows.append(LinearConstraint(coefficients, low, high))

    for t in range(horizon):
        for j, p in enumerate(products):
            cost[y[j, t]], cost[stock[j, t]], upper[y[j, t]] = p.setup_cost, p.holding_cost[t], 1
            terms = [
                (x[k, t], -c.quantity)
                for k, q in enumerate(products)
                for c in q.components
                if c.product == p.name
            ]
            terms += [(stock[j, t], -1)] + [(stock[j, t - 1], 1)] * (t > 0)
            terms += [(x[j, t - p.lead_time], 1)] if t >= p.lead_time else []
            need = p.demand[t] - p.open_orders[t] - p.initial_stock * (t == 0)
            row(terms, need, need)
            if t or instance.resource(p.resource).initial_setup != p.name:
                row([(x[j, t], 1), (y[j, t], -2000)], -np.inf, 0)
        for m, r in enumerate(resources):
            cost[overtime[m, t]], upper[overtime[m, t]] = (
                r.overtime_cost or 0,
                np.inf if r.overtime_cost else 0,
            )
            here = [(j, p) for j, p in enumerate(products) if p.resource == r.name]
            work = [term for j, p in here for term in ((x[j, t], p.unit_time), (y[j, t], p.setup_time))]
            row([*work, (overtime[m, t], -1)], -np.inf, r.capacity[t])
    integer = np.isin(np.arange(len(cost)), y)
    found = milp(
        cost, constraints=rows, integrality=integer, bounds=Bounds(0, upper), options={"mip_rel_gap": 0}
    )
    return found.fun if found.success else None
