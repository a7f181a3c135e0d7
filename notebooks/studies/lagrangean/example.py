"""The rolling example of Tempelmeier and Derstroff (1996), Tables 1 and 2."""

from typing import Any

import numpy as np
import pandas as pd

from lotlib.checker import check
from lotlib.instance import Instance
from lotlib.models.multilevel.network import network_of
from lotlib.models.multilevel.schedule import Schedule
from lotlib.plan import Plan

from .. import published

CYCLE = 3  # periods between two planning runs
# The paper does not give its costs. These are ours.
SETUP_COST, HOLDING_COST = (100, 100, 400), (2, 2, 1)


def printed(table: int) -> pd.DataFrame:
    """Demand d, lots q and stock y of the items, one row a period of the planning window."""
    rows = published("derstroff-rolling").query(f"table == {table} and period >= 1")
    return rows.drop(columns="table").set_index("period").astype(int)


def _window(table: int, stock: list[float], on_order: list[float]) -> Instance:
    rows = printed(table)
    products = [
        {"name": "1", "demand": rows["d1"], "resource": "A", "components": {"3": 1}},
        {"name": "2", "demand": rows["d2"], "resource": "B", "components": {"3": 1}},
        {"name": "3", "demand": 0, "resource": "C", "lead_time": 2, "open_orders": on_order + [0] * 6},
    ]
    for product, setup, holding, level in zip(products, SETUP_COST, HOLDING_COST, stock, strict=True):
        product.update(setup_cost=setup, holding_cost=holding, initial_stock=level)
    return Instance(
        name=f"planning instance {table}",
        period_names=[str(period) for period in rows.index],
        products=products,
        resources=[
            {"name": name, "capacity": time} for name, time in zip("ABC", (175, 175, 500), strict=True)
        ],
    )


def first_window() -> Instance:
    return _window(1, [0, 0, 0], published("derstroff-rolling").query("period < 1")["q3"].tolist())


def second_window(plan: Plan) -> Instance:
    """Periods 4 to 11 with the revised forecast, after three periods of a plan for the first window."""
    first = first_window()
    stock = [levels[CYCLE - 1] for levels in check(first, plan, "MLCLSP").stock.values()]
    return _window(2, stock, plan.output(first)["3"][CYCLE - 2 : CYCLE])


def printed_plan(instance: Instance, table: int) -> Plan:
    made = np.array([printed(table)[f"q{product.name}"] for product in instance.parents_first()], float)
    return Schedule.unlinked(network_of(instance), made).plan(instance)


def replayed(instance: Instance, plan: Plan) -> pd.DataFrame:
    """A plan's lots and the checker's stock, laid out like `printed`."""
    series: dict[str, dict[str, Any]] = {
        "q": plan.output(instance),
        "y": check(instance, plan, "MLCLSP").stock,
    }
    columns = {f"{symbol}{item}": row for symbol, rows in series.items() for item, row in rows.items()}
    return pd.DataFrame(columns, pd.Index(map(int, instance.period_names), name="period")).round(6)
