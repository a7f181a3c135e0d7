"""What a window assumes about the periods after it (section 6.2.3)."""

import math
from collections.abc import Sequence
from statistics import fmean

from lotlib.instance import Instance, Product
from lotlib.labels import Label

ANTICIPATIONS = ("min", "mean", "max")


def expected_setup_time(
    instance: Instance, label: Label, option: str, period: int, past: Sequence[float]
) -> float:
    """The capacity to set aside in a period after the window. `past` has the fixed periods' setup times."""
    if option == "min":
        return 0.0
    if option == "mean":
        economic = sum(product.setup_time / _economic_cycle(product) for product in instance.products)
        expected = fmean(past) if len(past) > 4 else economic
    elif label.one_setup_in(period):
        expected = max(product.setup_time for product in instance.products)
    else:
        expected = sum(sorted(p.setup_time for p in instance.products if p.demand[period - 1] > 0)[1:])
    return min(expected, instance.capacity[period - 1])


def _economic_cycle(product: Product) -> float:
    """The time between orders by the EOQ formula, in periods and at least 1."""
    holding = fmean(product.holding_cost) * fmean(product.demand)
    return max(1.0, math.sqrt(2 * product.setup_cost / holding)) if holding else math.inf


def cost_after_bonus(product: Product, period: int, last: int) -> float:
    """What to charge for a setup in a window that ends with `last`.

    If the Silver-Meal lot from this period reaches beyond the window, the window pays only for its share of
    that lot's periods. The share covers holding cost too, so what the model charges for that is taken off.
    """
    demand = product.net_demand
    holding, carried = [0.0], 0.0  # holding[n - 1]: of a lot that covers n periods
    for index in range(period, len(demand)):
        carried += product.holding_cost[index - 1]
        longer = holding[-1] + carried * demand[index]
        if (product.setup_cost + longer) / (len(holding) + 1) > (product.setup_cost + holding[-1]) / len(
            holding
        ):
            break
        holding.append(longer)
    inside = last - period + 1
    if inside >= len(holding):
        return product.setup_cost
    share = inside / len(holding) * (product.setup_cost + holding[-1]) - holding[inside - 1]
    return min(product.setup_cost, max(0.0, share))
