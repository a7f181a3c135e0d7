"""Seeded tiny instances with whole numbers, for comparisons with the exhaustive search."""

import json
import random
from pathlib import Path

from lotlib import Instance


def reference_cases():
    """(label, instance, optimum), each found twice by methods independent of lotlib."""
    lines = (Path(__file__).parent / "reference" / "tiny-cases.jsonl").read_text().splitlines()
    return [(c["model"], Instance.from_dict(c["instance"]), c["optimum"]) for c in map(json.loads, lines)]


def tiny_instance(seed, long_setups=False, even=False):
    """Varying capacity and holding cost, idle periods, zero-length setups, initial stock, setup and lot.

    With `even`, capacities and setup times are even, so that half of any free time is a whole number.
    """
    draw = random.Random(seed)
    step = 2 if even else 1
    horizon, count = draw.choice([(3, 2), (4, 2), (4, 2), (5, 2), (3, 3), (4, 1)])
    level = draw.choice([4, 6] if even else [3, 4, 5, 6])
    capacity = [level] * horizon
    if draw.random() < 0.6:
        capacity = [draw.choice([0, *range(2, 7, step), level, 6]) for _ in range(horizon)]
    if draw.random() < 0.2:
        capacity.sort(reverse=True)
    products = [_product(draw, name, horizon, long_setups, step) for name in "ABC"[:count]]
    machine = {"capacity": capacity}
    if draw.random() < 0.4:
        first = draw.choice(products)
        machine |= {"initial_setup": first["name"], "initial_lot": draw.randint(0, first["max_lot"])}
    names = [product["name"] for product in products]
    machine["changeovers"] = [
        {"source": i, "target": j, "cost": draw.randint(0, 12), "time": draw.randint(0, 2)}
        for i in names
        for j in names
        if i != j
    ]
    return Instance(name=f"tiny-{seed}", products=products, **machine)


def _product(draw, name, horizon, long_setups, step):
    batch, least = draw.randint(1, 3), draw.randint(0, 4)
    quiet = draw.randint(0, 2) + long_setups
    demand = [0 if t < quiet else draw.choice([0, 0, 1, 1, 2, 3]) for t in range(horizon)]
    return {
        "name": name,
        "demand": demand,
        "setup_cost": draw.randint(0, 8),
        "holding_cost": [draw.randint(0, 4) for _ in demand] if draw.random() < 0.5 else draw.randint(1, 4),
        "setup_time": draw.choice(range(0, 8 if long_setups else 3, step)),
        "initial_stock": draw.choice([0, 0, 0, 1, 3]),
        "min_lot": least,
        "batch_size": batch,
        "max_lot": max(batch, -(-least // batch) * batch) + draw.randint(0, 2),
        "excess_cost": draw.choice([0, 0, 2]),
    }
