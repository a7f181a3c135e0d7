"""Rules about material: demand and components are there on time, and stock is paid for."""

import math

from lotlib.checker.report import TOLERANCE, number
from lotlib.instance import Instance, Product
from lotlib.labels import Label
from lotlib.plan import Plan


def stock_and_costs(
    instance: Instance, plan: Plan, label: Label, running_lots: dict[tuple[str, int], float]
) -> tuple[dict[str, tuple[float, ...]], dict[str, float], list[str]]:
    """End-of-period stock by product, its costs by part, and the shortages in words."""
    made = plan.output(instance)
    needed = {product.name: list(product.demand) for product in instance.products}
    for parent in instance.products:
        for component in parent.components:
            for index, quantity in enumerate(made[parent.name]):
                needed[component.product][index] += component.quantity * quantity
    stock, shortages, costs = {}, [], {"holding": 0.0}
    for product in instance.products:
        slack = TOLERANCE * max(*needed[product.name], *made[product.name])
        levels = _levels(product, made[product.name], needed[product.name])
        if label.flow and product.batch_size:
            lots = [running_lots.get((product.name, period), 0.0) for period in instance.periods]
            begun = instance.machine.initial_lot * (instance.machine.initial_setup == product.name)
            levels = _without_held_back(levels, made[product.name], lots, begun, product.batch_size, slack)
        for period, level in enumerate(levels, 1):
            if level < -slack:
                shortages.append(f"{instance.period_name(period)}: {product.name} is {number(-level)} short")
        stock[product.name] = tuple(0.0 if abs(level) < slack * 1e-3 else level for level in levels)
        on_hand = [max(level, 0.0) for level in stock[product.name]]
        costs["holding"] += sum(h * level for h, level in zip(product.holding_cost, on_hand, strict=True))
        if label.utilisation and product.excess_cost:
            costs["excess"] = costs.get("excess", 0.0) + product.excess_cost * on_hand[-1]
    return stock, costs, shortages


def _levels(product: Product, made: list[float], needed: list[float]) -> list[float]:
    level, levels = product.initial_stock, []
    for index, need in enumerate(needed):
        arriving = made[index - product.lead_time] if index >= product.lead_time else 0.0
        level += arriving + (product.open_orders[index] if product.open_orders else 0.0) - need
        levels.append(level)
    return levels


def _without_held_back(
    levels: list[float], made: list[float], lots: list[float], begun: float, batch: float, slack: float
) -> list[float]:
    """Batch flow: the running lot keeps its unfinished batch, or a finished one that is not needed yet."""

    def unfinished(lot: float) -> float:
        return 0.0 if abs(lot - batch * round(lot / batch)) <= slack else math.fmod(lot, batch)

    held = at_start = unfinished(begun)
    released = []
    for level, output, lot in zip(levels, made, lots, strict=True):
        in_reactor, held = held + output, unfinished(lot)
        if held == 0 and min(lot, in_reactor, level + at_start) >= batch - slack:
            held = batch
        released.append(level + at_start - held)
    return released
