"""Fig. 6-6: which further batches would still fit into the lots that are already fixed."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from lotlib.instance import Product

MOST_BATCHES = 3


@dataclass
class Run:
    """The part of a fixed lot that lies in one period."""

    item: str
    period: int
    lot: int  # counts the item's setups
    quantity: float
    most: float  # the big-M of its variable


@dataclass(frozen=True)
class Offer:
    """One more batch: where it would be made, and the holding cost until the window starts."""

    parts: tuple[tuple[Run, float], ...]
    cost: float


def offers(
    items: Mapping[str, Product],
    runs: list[Run],
    free: Mapping[int, float],
    lot_room: Mapping[tuple[str, int], float],
) -> dict[str, list[Offer]]:
    """By item, latest first. They all fit together, since each takes its time out of `free`.

    `free` has the unused capacity of every fixed period, and `lot_room` what each lot lacks to its maximum.
    """
    free, lot_room, fixed = dict(free), dict(lot_room), len(free)
    limit = min(MOST_BATCHES, math.ceil(fixed / len(items)))
    run_room = {id(run): run.most - run.quantity for run in runs}
    by_place = {(run.item, run.lot, run.period): run for run in runs}
    found: dict[str, list[Offer]] = {name: [] for name in items}

    def room(run: Run | None) -> float:
        if run is None:
            return 0.0
        return max(0.0, min(free[run.period] / items[run.item].unit_time, run_room[id(run)]))

    for run in sorted(runs, key=lambda run: -run.period):
        item, before = items[run.item], by_place.get((run.item, run.lot, run.period - 1))
        batch = item.batch_size
        while batch and len(found[run.item]) < limit:
            if min(lot_room[run.item, run.lot], room(run) + room(before)) < batch * (1 - 1e-9):
                break
            here = min(batch, room(run))
            parts = [(run, here)] + ([(before, batch - here)] if before and here < batch else [])
            for where, quantity in parts:
                free[where.period] -= item.unit_time * quantity
                run_room[id(where)] -= quantity
            lot_room[run.item, run.lot] -= batch
            # A batch that is split counts as made half a period earlier.
            split = item.holding_cost[run.period - 2] / 2 if len(parts) > 1 else 0.0
            waiting = sum(item.holding_cost[run.period - 1 : fixed - 1]) + split
            found[run.item].append(Offer(tuple(parts), batch * waiting))
    return found
