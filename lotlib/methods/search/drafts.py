"""Lists of lots to start from: built by a rule of thumb, or read from an earlier plan.

They may have faults.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from lotlib.clock import checkpoint
from lotlib.instance import Instance
from lotlib.instance.record import LARGEST_NUMBER
from lotlib.methods.search.shop import NONE, Material, Shop, levels_of, need_of
from lotlib.plan import Plan


@dataclass
class Lot:
    product: int
    line: int
    period: int
    quantity: float
    last: int = 0  # the last period with output, where an earlier plan says so
    first_output: int = 0
    goes_on: bool = False  # it is the lot that the machine starts with


@dataclass
class Draft:
    """On each line, the lots come in the order of this list."""

    overtime: np.ndarray
    lots: list[Lot] = field(default_factory=list)


def by_rule(shop: Shop, material: Material, eagerness: float = 1.0, thrift: float = 0.5) -> Draft:
    """By level and period: make what is due, then let lots cover more periods while time is free.

    A lot grows while a period more costs less holding than `eagerness` times its share of a setup, which at 1
    is the rule of Silver and Meal (1973). A period buys the overtime that it lacks beyond the share `thrift`
    of what earlier ones leave.
    """
    draft, gross, level = Draft(np.zeros(shop.slots.shape)), material.gross.copy(), levels_of(shop)
    load = np.zeros(shop.slots.shape)
    for depth in range(level.max() + 1):
        products = np.flatnonzero(level == depth)
        lots = _one_level(shop, products, need_of(gross, shop.items["lead"]), load, eagerness)
        for lot in lots:
            item = shop.items[lot.product]
            for part in shop.parts[item["first_part"] : item["last_part"]]:
                gross[part["product"], lot.period :] += part["quantity"] * lot.quantity
        draft.lots = lots + draft.lots
    draft.lots = _in_order(shop, draft.lots)
    for line, slots in enumerate(shop.slots):
        spare = 0.0
        for t in range(1, len(slots)):
            spare += slots[t]["capacity"] - load[line, t]
            draft.overtime[line, t] = min(max(-spare, 0.0), slots[t]["most_overtime"])
            spare = min(max(spare, 0.0), LARGEST_NUMBER) * thrift
    return draft


def _one_level(
    shop: Shop, products: np.ndarray, needs: np.ndarray, load: np.ndarray, eagerness: float
) -> list[Lot]:
    horizon, capacity = int(shop.rules[0]["horizon"]), shop.slots["capacity"]
    need, rate = needs.tolist(), shop.rate.tolist()
    batch, smallest, largest, noise = (
        shop.items[key].tolist() for key in ("batch", "smallest", "largest", "noise")
    )
    unit_time, setup_time = shop.routes["unit_time"], shop.routes["setup_time"]
    homes = np.where(unit_time > 0, unit_time, np.inf).argmin(axis=0).tolist()
    made, lots = [0.0] * len(need), []

    def lawful(j: int, size: float) -> float:
        size = min(max(size, smallest[j]), largest[j])
        if not batch[j]:
            return size
        return batch[j] * min(math.ceil(size / batch[j] - 1e-9), np.floor(largest[j] / batch[j] + 1e-9))

    def grow(lot: Lot, size: float) -> None:
        load[lot.line, lot.period] += (size - lot.quantity) * unit_time[lot.line, lot.product]
        made[lot.product] += size - lot.quantity
        lot.quantity = size

    def next_step(lot: Lot) -> tuple[float, float]:
        """The size that covers one more period, and its saving a period for the time that it takes."""
        j, t = lot.product, lot.period
        u = next((u for u in range(t + 1, horizon + 1) if need[j][u] > made[j] + noise[j]), 0)
        size = lawful(j, lot.quantity + need[j][u] - made[j])
        if not u or size <= lot.quantity:
            return 0.0, size
        holding = sum((need[j][s] - need[j][s - 1]) * (rate[j][t] - rate[j][s]) for s in range(t + 1, u))
        setup = max(shop.setup_cost[lot.line, j, t], 0.5 * shop.rules[0]["cost_scale"])
        gain = (eagerness * setup + holding) / (u - t) - (size - lot.quantity) * (rate[j][t] - rate[j][u])
        return gain / (u - t + 1) / ((size - lot.quantity) * unit_time[lot.line, j]), size

    for t in range(1, horizon + 1):
        checkpoint()
        opened = []
        for j in products.tolist():
            while need[j][t] > made[j] + noise[j]:
                lots.append(lot := Lot(j, homes[j], t, 0.0))
                load[lot.line, t] += setup_time[lot.line, j]
                grow(lot, lawful(j, need[j][t] - made[j]))
                if need[j][t] <= made[j] + noise[j]:
                    opened.append(lot)
        steps = [(*next_step(lot), lot) for lot in opened if eagerness]
        while steps := sorted((step for step in steps if step[0] > 0), key=lambda step: -step[0]):
            grown = []
            for _, size, lot in steps:
                time = (size - lot.quantity) * unit_time[lot.line, lot.product]
                if eagerness > 1 or load[lot.line, t] + time <= capacity[lot.line, t]:
                    grow(lot, size)
                    grown.append(lot)
            steps = [(*next_step(lot), lot) for lot in grown]
    return lots


def _in_order(shop: Shop, lots: list[Lot]) -> list[Lot]:
    """By period, and on a line with changeovers always on to the nearest product."""
    groups: dict[tuple[int, int], list[Lot]] = defaultdict(list)
    for lot in lots:
        groups[lot.period, lot.line].append(lot)
    ordered, latest = [], shop.lines["first"].tolist()
    for (period, line), group in sorted(groups.items(), key=lambda pair: pair[0]):
        table = shop.lines[line]["table"]
        while group:
            products = np.array([lot.product for lot in group])
            if table == NONE or latest[line] == NONE:
                group.sort(key=lambda lot: lot.product != latest[line])
                chosen, group = (group, []) if table == NONE else (group[:1], group[1:])
            else:
                own = shop.setup_cost[line, products, period]
                listed = shop.changeovers["cost"][table, latest[line], products]
                saving = np.where(
                    products == latest[line], np.inf, own - np.where(np.isnan(listed), own, listed)
                )
                chosen = [group.pop(int(saving.argmax()))]
            ordered += chosen
            latest[line] = chosen[-1].product
    return ordered


def from_plan(shop: Shop, material: Material, instance: Instance, plan: Plan) -> Draft:
    """The plan's lots, as far as the data still has their products, lines and periods."""
    draft, horizon = Draft(np.zeros(shop.slots.shape)), instance.horizon
    row = {product.name: j for j, product in enumerate(instance.parents_first())}
    for line, resource in enumerate(instance.resources):
        lot, load = None, np.zeros(horizon + 1)
        for step in plan.on(resource.name):
            j, t = row.get(step.product, NONE), step.period
            if (
                j == NONE
                or t not in instance.periods
                or not shop.routes[line, j]["unit_time"]
                or step.unfinished
            ):
                continue
            if step.kind == "setup" or lot is None or lot.product != j:
                goes_on = lot is None and step.kind == "run" and j == shop.lines[line]["first"]
                draft.lots.append(lot := Lot(j, line, int(t), 0.0, int(t), goes_on=goes_on))
            if step.kind == "run" and 0 < step.quantity < math.inf:
                lot.quantity, lot.last, lot.first_output = (
                    lot.quantity + step.quantity,
                    int(t),
                    lot.first_output or int(t),
                )
            load[int(t)] = max(load[int(t)], step.end)
        slots = shop.slots[line]
        draft.overtime[line] = np.minimum((load - slots["capacity"]).clip(0.0), slots["most_overtime"])
    for sale in plan.lost_sales:
        j = row.get(sale.product, NONE)
        if j != NONE and shop.items[j]["may_lapse"] and shop.items[j]["lead"] < sale.period <= horizon:
            draft.lots.append(Lot(j, NONE, int(sale.period - shop.items[j]["lead"]), sale.quantity))
    covered = {lot.product for lot in draft.lots if lot.quantity}
    draft.lots = [lot for lot in draft.lots if lot.quantity or lot.product in covered]
    if len(covered) < len(row):
        draft.lots += [lot for lot in by_rule(shop, material).lots if lot.product not in covered]
    draft.lots.sort(key=lambda lot: lot.period)
    need, made = need_of(material.gross, shop.items["lead"]), [0.0] * len(row)
    for lot in draft.lots:
        # A lot that is now due sooner goes there by itself. It would otherwise push all the lots before it.
        item = shop.items[lot.product]
        if not item["may_wait"]:
            lot.period = min(
                lot.period, int(np.searchsorted(need[lot.product], made[lot.product] + 100 * item["noise"]))
            )
        made[lot.product] += lot.quantity
    draft.lots.sort(key=lambda lot: lot.period)
    return draft
