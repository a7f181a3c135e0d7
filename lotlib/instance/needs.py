"""How much of each product a plan must make at least, and how much an optimal plan needs at most."""

import math
from itertools import accumulate
from typing import NamedTuple

from lotlib.clock import checkpoint
from lotlib.instance.instance import Instance
from lotlib.instance.parts import Product
from lotlib.instance.record import in_period

_ROUNDING = 1e-12


class Most(NamedTuple):
    lot: float
    total: float


def round_up(quantity: float, batch: float) -> float:
    return batch * math.ceil(quantity / batch - 1e-9)


def smallest_lot(product: Product) -> float:
    """The least that a lot bound by the rules can have, if it has anything."""
    least = product.min_lot or 0.0
    return round_up(least, product.batch_size) if product.batch_size else least


def least_stock(product: Product, period: int) -> float:
    """The net stock that every plan has at the end of a period; minus infinity where a backlog is allowed."""
    safety = 0.0 if product.safety_stock_penalty else in_period(product.safety_stock, period)
    if period == len(product.demand) and product.final_stock is not None:
        return max(safety, product.final_stock)
    return -math.inf if product.backlog_penalty and not safety else safety


def least_made(instance: Instance) -> dict[str, list[float]]:
    """[product][t]: what every plan has made by the end of period t.

    At 0 it is what no lot can bring in time.
    """
    used = {
        p.name: [0.0] * instance.horizon if p.lost_sale_cost else list(accumulate(p.demand))
        for p in instance.products
    }
    need = {}
    for product in instance.parents_first():
        checkpoint()
        supply, due = product.initial_stock, [0.0]
        for period, gone in enumerate(used[product.name], 1):
            supply += in_period(product.open_orders, period)
            lacking = gone + least_stock(product, period) - supply
            due.append(max(due[-1], lacking if lacking > _ROUNDING * supply else 0.0))
        need[product.name] = [due[min(t + product.lead_time, instance.horizon)] for t in range(len(due))]
        for component in product.components:
            for t in instance.periods:
                used[component.product][t - 1] += component.quantity * need[product.name][t]
    return need


def most_made(instance: Instance) -> dict[str, Most]:
    """Some optimal plan stays within these, unless a rule fills the machine's time.

    There are three reasons to make more than demand, safety stock and parents take. A lot rule can force it.
    A lot can be made only to part two others. And a parent can use up components that are dearer to hold, or
    have no room.
    """
    order = instance.parents_first()
    by_name = {product.name: product for product in order}
    forced, kept, outlet = {}, {}, dict[str, float]()
    for product in reversed(order):
        checkpoint()
        lots = (instance.horizon + 1) * max(len(product.lines), 1)
        forced[product.name] = lots * max(smallest_lot(product), product.batch_size or 0.0)
        safety = product.safety_stock
        kept[product.name] = max(
            *(safety if isinstance(safety, tuple) else [safety]), product.final_stock or 0.0
        )
        outlet[product.name] = 0.0
        for component in product.components:
            part = by_name[component.product]
            spare = (
                part.initial_stock
                + sum(part.open_orders)
                + forced[part.name]
                + kept[part.name]
                + outlet[part.name]
            )
            outlet[product.name] += spare / component.quantity
    taken, most = dict.fromkeys(by_name, 0.0), {}
    for product in order:
        wanted = sum(product.demand) + kept[product.name] + outlet[product.name] + taken[product.name]
        lot = max(wanted + (product.batch_size or 0.0), smallest_lot(product))
        most[product.name] = Most(lot, wanted + forced[product.name])
        for component in product.components:
            taken[component.product] += component.quantity * most[product.name].total
    return most
