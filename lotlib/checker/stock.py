"""Rules about material: one balance for each product, the limits on its stock, and what all that costs."""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate

from lotlib.checker.report import TOLERANCE, number
from lotlib.checker.sequence import is_whole
from lotlib.checker.tolerance import least, slack
from lotlib.instance import Instance, Product, in_period
from lotlib.labels import Label
from lotlib.plan import Plan

_PLANT_PARTS = ("holding", "safety_stock", "backlog")
_NOISE = 1e-3  # of the slack


class Ledger:
    """`stock` is net stock at each period end, so a backlog or a shortage is negative."""

    def __init__(
        self,
        instance: Instance,
        plan: Plan,
        label: Label,
        running_lots: dict[tuple[str, int], float],
        grains: dict[str, float],
    ) -> None:
        self.instance, self.label, self.running_lots, self.grains = instance, label, running_lots, grains
        self.faults: list[str] = []
        self.costs = dict.fromkeys(_PLANT_PARTS if label.base == "PLANT" else ("holding",), 0.0)
        self.stock: dict[str, tuple[float, ...]] = {}
        self.made = plan.output(instance)
        self.needed = {product.name: list(product.demand) for product in instance.products}
        for parent in instance.products:
            for component in parent.components:
                for index, quantity in enumerate(self.made[parent.name]):
                    self.needed[component.product][index] += component.quantity * quantity
        self.lost = {name: [0.0] * instance.horizon for name in self.made}
        for sale in plan.lost_sales:
            self.lost[sale.product][sale.period - 1] += sale.quantity
        for product in instance.products:
            levels, leeway = self.balance(product)
            self.stock[product.name] = levels
            self.check_lost_sales(product)
            self.check_levels(product, levels, leeway)
            self.price(product, levels)
        self.check_storage()

    def fault(self, period: int, text: str) -> None:
        self.faults.append(f"{self.instance.period_name(period)}: {text}")

    def balance(self, product: Product) -> tuple[tuple[float, ...], list[float]]:
        """The net stock, and the slack of each period."""
        made, needed, lost = (flow[product.name] for flow in (self.made, self.needed, self.lost))
        level, levels = product.initial_stock, []
        for index, need in enumerate(needed):
            arriving = made[index - product.lead_time] if index >= product.lead_time else 0.0
            level += arriving + in_period(product.open_orders, index + 1) + lost[index] - need
            levels.append(level)
        grain = self.grains[product.name]
        leeway = [slack(size, grain) for size in accumulate(map(max, needed, made), max)]
        if self.label.flow and product.batch_size:
            machine = self.instance.machine
            lots = [self.running_lots.get((product.name, period), 0.0) for period in self.instance.periods]
            begun = machine.initial_lot * (machine.initial_setup == product.name)
            levels = _without_held_back(levels, made, lots, begun, product.batch_size, leeway[-1])
        pairs = zip(levels, leeway, strict=True)
        return tuple(0.0 if abs(level) < _NOISE * room else float(level) for level, room in pairs), leeway

    def check_lost_sales(self, product: Product) -> None:
        for period, (lost, demand) in enumerate(zip(self.lost[product.name], product.demand, strict=True), 1):
            if lost and not product.lost_sale_cost:
                self.fault(
                    period,
                    f"{number(lost)} of {product.name} is given up, which needs a lost_sale_cost and "
                    "the SHOP",
                )
            elif lost > demand + slack(demand, self.grains[product.name]):
                self.fault(
                    period,
                    f"{number(lost)} of {product.name} is given up, but the demand is {number(demand)}",
                )

    def check_levels(self, product: Product, levels: Sequence[float], leeway: Sequence[float]) -> None:
        name, final, most = product.name, product.final_stock, product.max_stock
        for period, (level, room) in enumerate(zip(levels, leeway, strict=True), 1):
            safety = 0.0 if product.safety_stock_penalty else in_period(product.safety_stock, period)
            ending = final is not None and period == len(levels)
            if level < -room and not product.backlog_penalty:
                self.fault(
                    period,
                    f"{name} is {number(-level)} short" + ", and has no backlog" * bool(product.routes),
                )
            elif safety and level < safety - max(room, slack(safety, self.grains[name])):
                self.fault(
                    period,
                    f"{name} has a stock of {number(level)}, below its safety stock of {number(safety)}",
                )
            elif ending and level < (final or 0.0) - max(room, slack(final or 0.0, self.grains[name])):
                self.fault(
                    period, f"{name} ends at {number(level)}, below its final stock of {number(final or 0.0)}"
                )
            if most is not None and level > most + max(room, slack(most, self.grains[name])):
                self.fault(
                    period, f"{name} has a stock of {number(level)}, above its maximum of {number(most)}"
                )

    def check_storage(self) -> None:
        products = self.instance.products
        grain = least(*(product.space * self.grains[product.name] for product in products if product.space))
        for period, limit in enumerate(self.instance.storage_limit, 1):
            taken = sum(p.space * max(self.stock[p.name][period - 1], 0.0) for p in products)
            if taken > limit + max(slack(taken, grain), TOLERANCE * limit):
                self.fault(
                    period,
                    f"the stock takes {number(taken)} of room, but the storage limit is {number(limit)}",
                )

    def price(self, product: Product, levels: Sequence[float]) -> None:
        made, on_hand = self.made[product.name], [max(level, 0.0) for level in levels]
        if product.routes:  # a plant pays for the stock that opens a period, and for half of its output
            self.charge("holding", product.holding_cost, [product.initial_stock, *on_hand[:-1]])
            self.charge("holding", product.holding_cost, (quantity / 2 for quantity in made))
        else:
            self.charge("holding", product.holding_cost, on_hand)
        if product.excess_cost:
            self.charge("excess", [product.excess_cost], on_hand[-1:])
        if any(product.unit_cost):
            self.charge("production", product.unit_cost, made)
        if product.safety_stock:
            below = (
                max(in_period(product.safety_stock, t) - level, 0.0) for t, level in enumerate(on_hand, 1)
            )
            self.charge("safety_stock", product.safety_stock_penalty, below)
        self.charge("backlog", product.backlog_penalty, (max(-level, 0.0) for level in levels))
        self.charge("lost_sales", product.lost_sale_cost, self.lost[product.name])

    def charge(self, part: str, prices: Sequence[float], amounts: Iterable[float]) -> None:
        if prices:
            cost = sum(price * amount for price, amount in zip(prices, amounts, strict=True))
            self.costs[part] = self.costs.get(part, 0.0) + float(cost)


def _without_held_back(
    levels: list[float], made: list[float], lots: list[float], begun: float, batch: float, leeway: float
) -> list[float]:
    """Batch flow: the running lot keeps its unfinished batch, or a finished one that is not needed yet."""

    def unfinished(lot: float) -> float:
        return 0.0 if is_whole(lot, batch, leeway) else math.fmod(lot, batch)

    held = at_start = unfinished(begun)
    released = []
    for level, output, lot in zip(levels, made, lots, strict=True):
        in_reactor, held = held + output, unfinished(lot)
        if held == 0 and min(lot, in_reactor, level + at_start) >= batch - min(leeway, batch / 2):
            held = batch
        released.append(level + at_start - held)
    return released
