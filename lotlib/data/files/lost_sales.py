"""The demand to give up, when only the quantities made are known."""

import math
from collections.abc import Iterator
from itertools import accumulate

from lotlib.instance import Instance, Product, in_period
from lotlib.plan import LostSale, Plan
from lotlib.tallies import consumed

# A convex cost of all that has been given up so far, as pieces (slope, length) from 0 upwards. A slope counts
# broken rules first, then money.
Slope = tuple[int, float]
Pieces = list[tuple[Slope, float]]


def with_cheapest_lost_sales(instance: Instance, plan: Plan) -> Plan:
    """For each product on its own, so a storage limit is not weighed."""
    made, used, sales = plan.output(instance), consumed(instance, plan), []
    for product in (product for product in instance.products if product.lost_sale_cost):
        arriving = [0.0] * min(product.lead_time, instance.horizon) + made[product.name]
        changes = (
            arriving[t - 1] + in_period(product.open_orders, t) - (demand + used[product.name][t - 1])
            for t, demand in enumerate(product.demand, 1)
        )
        levels = list(accumulate(changes, initial=product.initial_stock))[1:]
        for period, quantity in enumerate(_given_up(product, levels), 1):
            if quantity > 1e-9 * product.demand[period - 1]:
                sales.append(LostSale(product.name, period, quantity))
    return Plan(plan.steps, tuple(sales))


def _given_up(product: Product, levels: list[float]) -> list[float]:
    pieces: Pieces = []
    thresholds = []  # beyond this total, it is cheapest to give up the period's own demand
    for period, level in enumerate(levels, 1):
        price: Slope = (0, product.lost_sale_cost[period - 1])
        thresholds.append(sum(length for slope, length in pieces if slope < price))
        pieces = sorted([*pieces, (price, product.demand[period - 1])])
        for bound, rise in _kinks(product, period, period == len(levels)):
            pieces = _raised(pieces, bound - level, rise)
    total, lost = sum(length for slope, length in pieces if slope < (0, -1e-12)), []
    for threshold, demand in zip(thresholds[::-1], product.demand[::-1], strict=True):
        lost.append(min(max(total - threshold, 0.0), demand))
        total -= lost[-1]
    return lost[::-1]


def _kinks(product: Product, period: int, is_last: bool) -> Iterator[tuple[float, Slope]]:
    """The stock levels above which a unit more costs that much more."""

    def floor(level: float, prices: tuple[float, ...]) -> Iterator[tuple[float, Slope]]:
        faults, money = (0, prices[period - 1]) if prices else (1, 0.0)
        yield -math.inf, (-faults, -money)
        yield level, (faults, money)

    yield from floor(0.0, product.backlog_penalty)
    yield 0.0, (0, product.holding_cost[period - 1])
    if safety := in_period(product.safety_stock, period):
        # The penalty stops growing at a stock of 0. To keep the cost convex, it is taken to go on.
        yield from floor(safety, product.safety_stock_penalty)
    if is_last and product.final_stock is not None:
        yield from floor(product.final_stock, ())
    if product.max_stock is not None:
        yield product.max_stock, (1, 0.0)


def _raised(pieces: Pieces, start: float, rise: Slope) -> Pieces:
    raised, position = [], 0.0
    for slope, length in pieces:
        below = min(max(start - position, 0.0), length)
        raised += [(slope, below), ((slope[0] + rise[0], slope[1] + rise[1]), length - below)]
        position += length
    return [piece for piece in raised if piece[1] > 0]
