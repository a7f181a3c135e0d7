"""Notes on defaults that decided a result, each with the switch that changes it."""

from collections.abc import Iterator
from itertools import pairwise

from lotlib.checker.report import TOLERANCE, number
from lotlib.checker.sequence import is_whole, place
from lotlib.instance import Instance, Resource, Station
from lotlib.labels import Label, as_labelled
from lotlib.plan import Plan, Step

_MOST_NOTES = 3


def remarks(instance: Instance, label: Label, plan: Plan, label_was_given: bool) -> list[str]:
    instance, found = as_labelled(instance, label), list[str]()
    for resource in instance.resources:
        steps = plan.on(resource.name)
        if label.base == "PLANT":
            found += _dodged_changeovers(instance, resource, steps)
            continue
        if not label_was_given:
            found += _lasting_setup(instance, resource, steps)
        found += _exempt_last_lot(instance, resource, steps)
    return found[:_MOST_NOTES] + [f"Notes of this kind that are not shown: {len(found) - _MOST_NOTES}."] * (
        len(found) > _MOST_NOTES
    )


def _on(instance: Instance, resource: Resource) -> str:
    return f" on {resource.name}" if len(instance.resources) > 1 else ""


def _lasting_setup(instance: Instance, resource: Resource, steps: list[Step]) -> Iterator[str]:
    runs = [step for step in steps if step.kind == "run" and step.quantity]
    setups = sum(step.kind == "setup" for step in steps)
    if (
        instance.carry_over
        and setups <= 1
        and len({run.period for run in runs}) > 1 == len({r.product for r in runs})
    ):
        yield (
            f"One setup for {runs[0].product}{_on(instance, resource)} lasts through the horizon. If "
            f"every period with output pays a setup, use the label {'ML' * instance.is_multi_level}CLSP "
            "or carry_over=False."
        )


def _exempt_last_lot(instance: Instance, resource: Resource, steps: list[Step]) -> Iterator[str]:
    name, size = resource.initial_setup, resource.initial_lot
    for step in steps:
        if step.kind == "run":
            size += step.quantity
        else:
            name, size = step.product if step.kind == "setup" else None, 0.0
    if name is None or instance.whole_last_lot:
        return
    product = instance.product(name)
    if product.min_lot and size < product.min_lot * (1 - TOLERANCE):
        breach = f"below its minimum of {number(product.min_lot)}"
    elif product.batch_size and not is_whole(size, product.batch_size, TOLERANCE * size):
        breach = f"not whole batches of {number(product.batch_size)}"
    else:
        return
    yield (
        f"The last lot{_on(instance, resource)}, {number(size)} of {name}, is {breach}: it may go on "
        "after the horizon. +K in the label, or whole_last_lot=True, binds it too."
    )


def _dodged_changeovers(instance: Instance, resource: Resource, steps: list[Step]) -> Iterator[str]:
    """A stop, even one of no length, makes the next setup a start from nothing."""
    station, running = Station(instance, resource), resource.initial_setup
    opening = Step(kind="run", product=running or "", period=1, duration=0.0)
    instant = TOLERANCE * max(resource.capacity)
    for before, step in pairwise([opening, *steps]):
        if step.kind == "outage":
            running = None
        elif step.kind == "setup":
            gap = sum(resource.capacity[before.period - 1 : step.period - 1]) + step.start - before.end
            cost, own = (station.setup(source, step.product, step.period)[0] for source in (running, None))
            paid = own if resource.startup_cost is None else resource.startup_cost
            if (
                (before.kind == "off" or gap > instant)
                and running != step.product
                and cost > paid
                and running
            ):
                yield (
                    f"In {place(instance, resource, step.period)}, a stop avoids the changeover from "
                    f"{running} to {step.product} at {number(cost)}: a start after a stop costs "
                    f"{number(paid)}. The resource's startup_cost sets that price."
                )
            running = step.product
