"""Completing a plan made by hand, which may leave out times, setups and the order within a period."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import groupby

from lotlib.data.files.lost_sales import cheapest_lost_sales
from lotlib.data.files.setups import Run, with_setups
from lotlib.errors import InputError
from lotlib.instance import Instance, Station
from lotlib.labels import Label
from lotlib.plan import LostSale, Plan, Step

LOST_SALE = "lost_sale"


@dataclass(frozen=True)
class Draft:
    kind: str  # that of a step, or LOST_SALE
    product: str
    period: int
    resource: str
    quantity: float | None = None
    start: float | None = None
    duration: float | None = None
    unfinished: bool = False


def complete(instance: Instance, label: Label, drafts: list[Draft], in_order: bool) -> Plan:
    """If no draft is a setup or has a start time, the setups and the lost sales that the runs need are added.

    The instance has only the data that the label reads.
    """
    lost = [LostSale(d.product, d.period, d.quantity) for d in drafts if d.kind == LOST_SALE and d.quantity]
    work = [draft for draft in drafts if draft.kind != LOST_SALE]
    only_runs = all(draft.kind == "run" and draft.start is None for draft in work)
    steps: list[Step] = []
    for resource in instance.resources:
        station = Station(instance, resource)
        periods = _by_period(
            instance, (d for d in work if d.resource == resource.name and (d.quantity or not only_runs))
        )
        if only_runs and not instance.is_plant:
            periods = _set_up(instance, station, label, periods, in_order)
        steps += _timed(instance, station, periods)
    plan = Plan(tuple(steps), tuple(lost))
    if only_runs and len(work) == len(drafts):
        return Plan(plan.steps, tuple(cheapest_lost_sales(instance, plan.output(instance))))
    return plan


def _by_period(instance: Instance, drafts: Iterable[Draft]) -> list[list[Draft]]:
    periods: list[list[Draft]] = [[] for _ in instance.periods]
    for draft in drafts:
        periods[draft.period - 1].append(draft)
    return periods


def _set_up(
    instance: Instance, station: Station, label: Label, periods: list[list[Draft]], in_order: bool
) -> list[list[Draft]]:
    runs = [[Run(d.product, d.quantity or 0.0, d.duration) for d in drafts] for drafts in periods]
    return [
        [
            Draft("setup", move, period, station.name)
            if isinstance(move, str)
            else Draft("run", move.product, period, station.name, move.quantity, duration=move.duration)
            for move in moves
        ]
        for period, moves in enumerate(with_setups(instance, station, label, runs, in_order), 1)
    ]


def _in_time_order(drafts: list[Draft], capacity: float) -> list[Draft]:
    if any(draft.start is None for draft in drafts):
        return drafts
    scale = min(capacity, max((draft.start or 0.0 for draft in drafts), default=0.0)) or 1
    return sorted(drafts, key=lambda draft: round((draft.start or 0.0) / scale, 9))


def _timed(instance: Instance, station: Station, periods: list[list[Draft]]) -> list[Step]:
    steps, state, spent = [], station.resource.initial_setup, 0.0
    for drafts, capacity in zip(periods, station.resource.capacity, strict=True):
        now = 0.0
        for draft in _in_time_order(drafts, capacity):
            start, duration = draft.start, draft.duration
            if duration is None and (instance.is_plant or draft.kind == "outage"):
                raise InputError(f"the {draft.kind} of {draft.product!r} needs a duration")
            if duration is None and draft.kind == "run":
                duration = station.products[draft.product].unit_time * (draft.quantity or 0.0)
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
            times = {"start": start, "duration": duration, "quantity": draft.quantity or 0.0}
            steps.append(Step(**{**vars(draft), **times}))
            now = start + duration
        state = state if instance.carry_over else None
    return steps


def retimed(instance: Instance, drafts: list[Draft]) -> list[Draft]:
    """Where a run's quantity no longer fits its duration, the period's times are left to be filled in."""
    stations = {resource.name: Station(instance, resource) for resource in instance.resources}

    def is_stale(draft: Draft) -> bool:
        product = stations[draft.resource].products.get(draft.product) if draft.kind == "run" else None
        return bool(
            product
            and draft.duration is not None
            and not math.isclose(draft.duration, product.unit_time * (draft.quantity or 0.0), rel_tol=1e-6)
        )

    result = [draft for draft in drafts if draft.kind == LOST_SALE]
    work = sorted(
        (draft for draft in drafts if draft.kind != LOST_SALE), key=lambda d: (d.resource, d.period)
    )
    for _, group in groupby(work, key=lambda d: (d.resource, d.period)):
        steps = _in_time_order(list(group), math.inf)
        if not instance.is_plant and any(is_stale(step) or step.start is None for step in steps):
            steps = [
                replace(step, start=None, duration=None if is_stale(step) else step.duration)
                for step in steps
            ]
        result += steps
    return result
