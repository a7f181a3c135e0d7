"""Seeded tiny shops with whole numbers that mix every key, and the stored cases with known optima."""

import json
import random
from pathlib import Path

from lotlib import Instance

FEATURES = (
    "rules", "changeovers", "backlog", "lost_sales", "safety", "final_stock", "storage", "lines",
    "components", "overtime", "period_costs", "initial", "no_carry_over", "whole_last_lot",
)  # fmt: skip


def stored_cases(name):
    """(label, instance, optimum), each optimum found by methods independent of lotlib."""
    lines = (Path(__file__).parent / "reference" / f"{name}.jsonl").read_text().splitlines()
    return [(c.get("label"), Instance(**c["instance"]), c["optimum"]) for c in map(json.loads, lines)]


def random_shop(seed, count=2, horizon=3, time=4, features=4):
    """All unit times are 1, and so are the components' quantities."""
    draw = random.Random(seed)
    has = set(draw.sample(FEATURES, draw.randint(1, features)))
    names, lines = [chr(65 + j) for j in range(count)], ["L1", "L2"][: 1 + ("lines" in has)]

    def series(low, high):
        return [draw.randint(low, high) for _ in range(horizon)]

    def maybe(feature):
        return feature in has and draw.random() < 0.7

    products = []
    for name in names:
        p = {
            "name": name,
            "demand": series(0, 2),
            "setup_cost": draw.randint(0, 9),
            "holding_cost": series(0, 3),
        }
        p |= {
            "setup_time": draw.randint(0, 1),
            "initial_stock": draw.choice([0, 0, 1, 2]),
            "resource": lines[-1],
        }
        if maybe("rules"):
            batch, least = draw.randint(1, 2), draw.randint(0, 3)
            rules = {
                "batch_size": batch,
                "min_lot": least,
                "max_lot": max(least + least % batch, 2) + draw.randint(0, 3),
            }
            p |= {key: value for key, value in rules.items() if draw.random() < 0.7}
        if maybe("backlog") and (name == names[0] or "components" not in has):
            p["backlog_penalty"] = series(0, 5)
        if maybe("lost_sales"):
            p["lost_sale_cost"] = series(0, 8)
        if maybe("safety"):
            p |= {"safety_stock": series(0, 2)} | (
                {"safety_stock_penalty": series(0, 9)} if draw.random() < 0.6 else {}
            )
        if maybe("final_stock"):
            p["final_stock"] = draw.randint(0, 2)
        if maybe("storage"):
            p["max_stock"] = draw.randint(1, 4)
        if maybe("period_costs"):
            p |= {"setup_cost": series(0, 9), "unit_cost": series(0, 4)}
        if name == names[0] and "lines" in has:
            p |= {
                "resource": None,
                "lines": [{"resource": "L1", "setup_cost": draw.randint(0, 9)}, {"resource": "L2"}],
            }
        if "components" in has and name != names[-1] and (name == names[0] or draw.random() < 0.4):
            p["components"] = {names[-1]: 1}
        if maybe("components") and draw.random() < 0.5:
            p |= {"lead_time": 1, "open_orders": series(0, 1), "initial_stock": 3}
        products.append(p)
    resources = [{"name": line, "capacity": series(time // 2, time)} for line in lines]
    if "overtime" in has:
        resources[-1] |= {"overtime_cost": draw.randint(0, 4), "max_overtime": series(0, 2)}
    if "changeovers" in has:
        pairs = [(a, b) for a in names for b in names if a != b and draw.random() < 0.8] or [names[:2]]
        resources[-1]["changeovers"] = [
            {
                "source": a,
                "target": b,
                "cost": draw.choice([None, *range(9)]),
                "time": draw.choice([None, 0, 1, 2]),
            }
            for a, b in pairs
        ]
    if "initial" in has:
        resources[-1] |= {"initial_setup": draw.choice(names), "initial_lot": draw.randint(0, 2)}
    return Instance(
        name=f"shop-{seed}-{'+'.join(sorted(has))}",
        products=products,
        resources=resources,
        storage_limit=series(2, 3 * count) if "storage" in has else (),
        carry_over="no_carry_over" not in has,
        whole_last_lot="whole_last_lot" in has,
    )
