"""Seeded packaging lines of the size that a planner brings. All of this data is synthetic.

Weeks have 120 hours, a few of them fewer. Demand is skewed and seasonal, and comes off whole pallets.
"""

import math
import random
from typing import Any

from lotlib.instance import Instance

_SOURCE = "synthetic packaging line"
_PALLETS = (48, 60, 72, 96, 120)
_FACTORY_LOADS = (0.8, 0.7, 0.55)


def line(
    products: int,
    periods: int,
    seed: int | str,
    rules: bool = True,
    changeovers: bool = False,
    load: float = 0.72,
) -> Instance:
    """A synthetic packing line with weekly periods.

    Args:
        products: How many products.
        periods: How many weeks.
        seed: The same seed and size give the same data.
        rules: Add whole pallets and a minimum lot.
        changeovers: Let a change within a family of products take a quarter of the cost and time.
        load: The share of its time that its runs fill.
    """
    draw = random.Random(f"{products}x{periods}/{seed}")
    hours = [96 if t > 1 and draw.random() < 0.12 else 120 for t in range(periods)]
    rows = [_product(draw, f"SKU-{j + 1:03}", products, periods, rules) for j in range(products)]
    scale = load * sum(hours) / sum(row["unit_time"] * sum(row["demand"]) for row in rows)
    for row in rows:
        row["unit_time"] = float(f"{row['unit_time'] * scale:.4g}")
    family = [draw.randrange(max(2, products // 5)) for _ in rows]
    cheap = [
        {"source": a["name"], "target": b["name"], "cost": b["setup_cost"] / 4, "time": b["setup_time"] / 4}
        for a, of_a in zip(rows, family, strict=True)
        for b, of_b in zip(rows, family, strict=True)
        if changeovers and a is not b and of_a == of_b
    ]
    name = f"line-{products}x{periods}-{seed}"
    return Instance(name=name, source=_SOURCE, capacity=hours, products=rows, changeovers=cheap)


def _product(draw: random.Random, name: str, products: int, periods: int, rules: bool) -> dict[str, Any]:
    pallet = draw.choice(_PALLETS)
    mean, phase = pallet * min(draw.lognormvariate(0.6, 0.7), 8), draw.random()
    share_without_demand = draw.choice([0, 0, 0.15, 0.4])
    season = [1 + 0.25 * math.sin(2 * math.pi * (t / 52 + phase)) for t in range(periods)]
    demand = [
        0 if draw.random() < share_without_demand else round(mean * s * draw.uniform(0.6, 1.4))
        for s in season
    ]
    row = {
        "name": name,
        "demand": demand,
        "initial_stock": round(sum(demand[:2]) * draw.uniform(0.5, 1.5)),
        "setup_cost": draw.randrange(150, 900, 10),
        "holding_cost": round(draw.uniform(15, 60) / pallet, 3),
        "setup_time": round(draw.uniform(20, 75) / products, 2),
        "unit_time": draw.uniform(0.7, 1.4) / pallet,
    }
    least = pallet * draw.randint(2, 4)
    draw.random()  # part of the stream that the benchmark's prototypes were measured on
    return row | {"batch_size": pallet, "min_lot": least} if rules else row


def factory_lines(products: int, periods: int, seed: int) -> list[Instance]:
    """The three lines of `factory`, each on its own. Their plans together are a plan of the factory."""
    return [
        line(products, periods, f"{seed}/{k}", changeovers=True, load=load)
        for k, load in enumerate(_FACTORY_LOADS)
    ]


def factory(products: int, periods: int, seed: int) -> Instance:
    """Three lines of so many products each, with overtime and late delivery.

    Every third product may also run, more slowly, on the next line.

    Args:
        products: How many products a line.
        periods: How many weeks.
        seed: The same seed and size give the same data.
    """
    rows, resources = [], []
    for k, alone in enumerate(factory_lines(products, periods, seed)):
        home, other = f"L{k + 1}", f"L{(k + 1) % 3 + 1}"
        cheap = [
            c.replace(source=f"{home}-{c.source}", target=f"{home}-{c.target}")
            for c in alone.machine.changeovers
        ]
        resources.append(
            alone.machine.replace(name=home, overtime_cost=90, max_overtime=16, changeovers=cheap)
        )
        for j, product in enumerate(alone.products):
            lines = [{"resource": home}, {"resource": other, "unit_time": product.unit_time * 1.2}]
            rows.append(
                product.replace(
                    name=f"{home}-{product.name}",
                    lines=lines if j % 3 == 0 else lines[:1],
                    backlog_penalty=round(8 * product.holding_cost[0], 3),
                )
            )
    return Instance(
        name=f"factory-{products}x{periods}-{seed}", source=_SOURCE, products=rows, resources=resources
    )


def two_levels(products: int, periods: int, seed: int) -> Instance:
    """The factory with a mixer before it, which makes one bulk in batches for every five packed products.

    Args:
        products: How many products a line.
        periods: How many weeks.
        seed: The same seed and size give the same data.
    """
    packing = factory(products, periods, seed)
    packed, bulks = [], []
    groups = [packing.products[first : first + 5] for first in range(0, len(packing.products), 5)]
    for number, group in enumerate(groups, 1):
        name, weekly = f"bulk-{number:02}", sum(sum(product.demand) for product in group) / periods
        batch = max(100, round(weekly / 2, -2))
        packed += [product.replace(components={name: 1}) for product in group]
        bulks.append(
            {
                "name": name, "resource": "mixer", "demand": 0, "setup_cost": 400, "holding_cost": 0.1,
                "setup_time": 18 / len(groups), "unit_time": 80 / len(groups) / max(weekly, 1),
                "batch_size": batch, "max_lot": 8 * batch, "initial_stock": 3 * batch,
            }
        )  # fmt: skip
    return packing.replace(
        name=f"two-levels-{products}x{periods}-{seed}",
        products=[*packed, *bulks],
        resources=[*packing.resources, {"name": "mixer", "capacity": 120}],
    )
