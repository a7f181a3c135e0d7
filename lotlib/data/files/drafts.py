"""The steps of a plan made by hand, which may lack times, and filling those in."""

import math
from itertools import groupby
from typing import NamedTuple

from lotlib.errors import InputError
from lotlib.instance import Instance, Station
from lotlib.plan import Step

LOST_SALE = "lost_sale"


class Draft(NamedTuple):
    kind: str  # that of a step, or LOST_SALE
    product: str
    period: int
    resource: str
    quantity: float = 0.0
    start: float | None = None
    duration: float | None = None
    unfinished: bool = False


def _in_time_order(drafts: list[Draft], capacity: float) -> list[Draft]:
    if any(draft.start is None for draft in drafts):
        return drafts
    scale = min(capacity, max((draft.start or 0.0 for draft in drafts), default=0.0)) or 1
    return sorted(drafts, key=lambda draft: round((draft.start or 0.0) / scale, 9))


def timed(instance: Instance, station: Station, periods: list[list[Draft]]) -> list[Step]:
    steps, state, spent = [], station.resource.initial_setup, 0.0
    for drafts, capacity in zip(periods, station.resource.capacity, strict=True):
        now = 0.0
        for draft in _in_time_order(drafts, capacity):
            start, duration = draft.start, draft.duration
            if duration is None and (instance.is_plant or draft.kind == "outage"):
                raise InputError(f"the {draft.kind} of {draft.product!r} needs a duration")
            if duration is None and draft.kind == "run":
                duration = station.products[draft.product].unit_time * draft.quantity
            if duration is None and draft.kind == "setup":
                duration = max(0.0, station.setup(state, draft.product, draft.period)[1] - spent)
                duration = min(duration, max(0.0, capacity - now)) if draft.unfinished else duration
            duration = duration or 0.0
            if start is None:
                start = max(now, capacity - duration) if draft.unfinished and capacity < math.inf else now
            if draft.kind == "setup":
                state, spent = (state, spent + duration) if draft.unfinished else (draft.product, 0.0)
            elif draft.kind == "off":
                state = None
            steps.append(Step(**draft._replace(start=start, duration=duration)._asdict()))
            now = start + duration
        state = state if instance.carry_over else None
    return steps


def retimed(instance: Instance, drafts: list[Draft]) -> list[Draft]:
    """Where a run's quantity no longer fits its duration, the period's times are left to be filled in."""
    stations = {resource.name: Station(instance, resource) for resource in instance.resources}

    def is_stale(draft: Draft) -> bool:
        product = stations[draft.resource].products.get(draft.product)
        if draft.kind != "run" or product is None or draft.duration is None:
            return False
        return not math.isclose(draft.duration, product.unit_time * draft.quantity, rel_tol=1e-6)

    result = [draft for draft in drafts if draft.kind == LOST_SALE]
    work = sorted((d for d in drafts if d.kind != LOST_SALE), key=lambda d: (d.resource, d.period))
    for _, group in groupby(work, key=lambda d: (d.resource, d.period)):
        steps = _in_time_order(list(group), math.inf)
        if not instance.is_plant and any(is_stale(step) or step.start is None for step in steps):
            steps = [s._replace(start=None, duration=None if is_stale(s) else s.duration) for s in steps]
        result += steps
    return result
