"""Cutting what a plan for more demand makes too much, so that a rush order cannot show as a saving."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from lotlib.checker.report import TOLERANCE
from lotlib.instance import Instance, Product, in_period
from lotlib.plan import Plan, Step


def lots_of(steps: list[Step]) -> list[list[Step]]:
    """Of one resource: the runs of its initial setup, and then each setup with its runs."""
    lots: list[list[Step]] = [[]]
    for step in steps:
        if step.kind == "setup":
            lots.append([])
        lots[-1].append(step)
    return lots


def without_surplus(plan: Plan, instance: Instance, stock: Mapping[str, Sequence[float]]) -> Plan | None:
    """The earliest runs shrink first, within the lot rules. None if none can. The steps need new times."""
    lots = {resource.name: lots_of(plan.on(resource.name)) for resource in instance.resources}
    runs: dict[str, list[tuple[list[Step], int]]] = {product.name: [] for product in instance.products}
    for lot in (lot for on_line in lots.values() for lot in on_line):
        for place, step in enumerate(lot):
            if step.kind == "run":
                runs[step.product].append((lot, place))
    spare = {
        p.name: [level - _wanted(p, t) for t, level in enumerate(stock[p.name], 1)] for p in instance.products
    }
    has_shrunk = False
    for product in instance.parents_first():
        for lot, place in sorted(runs[product.name], key=lambda run: run[0][run[1]].period):
            run, size = lot[place], sum(step.quantity for step in lot)
            arrival = run.period - 1 + product.lead_time
            cut = _allowed(product, min([run.quantity, *spare[product.name][arrival:]]), size)
            if cut > TOLERANCE * size:
                has_shrunk, lot[place] = True, replace(run, quantity=run.quantity - cut)
                spare[product.name][arrival:] = [level - cut for level in spare[product.name][arrival:]]
                for part in product.components:
                    later = spare[part.product][run.period - 1 :]
                    spare[part.product][run.period - 1 :] = [level + part.quantity * cut for level in later]
    steps = []
    for resource in instance.resources:
        for lot in lots[resource.name]:
            kept = [step for step in lot if step.kind != "run" or step.quantity]
            # Between changeovers an empty lot may be the cheaper way, so it stays unless it is too small.
            is_empty = len(kept) == 1 < len(lot) and kept[0].kind == "setup"
            if not is_empty or (resource.changeovers and not instance.product(kept[0].product).min_lot):
                steps += kept
    return Plan(tuple(steps), plan.lost_sales) if has_shrunk else None


def _wanted(product: Product, period: int) -> float:
    final = product.final_stock if period == len(product.demand) else None
    return max(in_period(product.safety_stock, period), final or 0.0)


def _allowed(product: Product, wish: float, size: float) -> float:
    """How much of the wish a lot of this size can lose: all of it, or what leaves it within its rules."""
    if wish >= size:
        return size
    cut, batch = min(wish, size - (product.min_lot or 0.0)), product.batch_size
    return min(cut, batch * math.floor(cut / batch + 1e-9)) if batch else cut
