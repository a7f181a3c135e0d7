"""Rules about time: one thing at once, within the capacity, and busy enough."""

import math
from collections import defaultdict

from lotlib.checker.report import TOLERANCE, number
from lotlib.checker.sequence import History, place
from lotlib.instance import Instance, Resource
from lotlib.labels import Label
from lotlib.labels.label import MULTI_LEVEL
from lotlib.plan import Plan, Step


def malformed_steps(instance: Instance, plan: Plan) -> list[str]:
    """Faults that make a replay impossible."""
    made = {r.name: {product.name for product in instance.made_on(r)} for r in instance.resources}
    outages = {r.name: {outage.name for outage in r.outages} for r in instance.resources}
    faults = []
    for position, step in enumerate(plan, 1):
        at = f"step {position}"
        if step.resource not in made:
            faults.append(f"{at}: there is no resource {step.resource!r}")
        elif step.kind not in ("setup", "run", "off", "outage"):
            faults.append(f"{at}: {step.kind!r} is not a kind of step")
        elif step.kind == "outage" and step.product not in outages[step.resource]:
            faults.append(f"{at}: resource {step.resource!r} has no outage {step.product!r}")
        elif step.kind in ("setup", "run") and step.product not in made[step.resource]:
            faults.append(f"{at}: resource {step.resource!r} does not make {step.product!r}")
        if step.period not in instance.periods:
            faults.append(f"{at}: period {step.period} is outside the horizon of {instance.horizon}")
        for name in ("start", "duration", "quantity"):
            if not 0 <= getattr(step, name) < math.inf:
                faults.append(f"{at}: its {name} is {getattr(step, name)}, not a number of 0 or more")
    return faults


def by_period(steps: list[Step]) -> dict[int, list[Step]]:
    periods = defaultdict(list)
    for step in steps:
        periods[step.period].append(step)
    return periods


def _allows_overtime(resource: Resource, label: Label) -> bool:
    return label.base in MULTI_LEVEL and resource.overtime_cost is not None


def timing_faults(instance: Instance, resource: Resource, steps: list[Step], label: Label) -> list[str]:
    slack = TOLERANCE * max(resource.capacity)
    unit_time = {product.name: product.unit_time for product in instance.products}
    faults = []
    for period, inside in by_period(steps).items():
        at, busy_until = place(instance, resource, period), 0.0
        for step in inside:
            if step.start < busy_until - slack:
                faults.append(f"{at}: the {step.kind} of {step.product} starts before the step before ends")
            busy_until = max(busy_until, step.end)
            needed = unit_time[step.product] * step.quantity if step.kind == "run" else 0.0
            if label.base != "PLANT" and step.duration < needed - slack:
                faults.append(
                    f"{at}: {number(step.quantity)} units of {step.product} take {number(needed)}, "
                    f"but the run lasts {number(step.duration)}"
                )
        capacity = resource.capacity[period - 1]
        if busy_until > capacity + slack and not _allows_overtime(resource, label):
            faults.append(
                f"{at}: the work takes {number(busy_until)}, but the capacity is {number(capacity)}"
            )
    return faults


def overtime(resource: Resource, steps: list[Step], label: Label) -> float | None:
    """The cost of work beyond the capacity, or None where overtime does not exist."""
    if resource.overtime_cost is None or not _allows_overtime(resource, label):
        return None
    beyond = [max(s.end for s in inside) - resource.capacity[t - 1] for t, inside in by_period(steps).items()]
    return resource.overtime_cost * sum(time for time in beyond if time > 1e-9 * max(resource.capacity))


def utilisation_faults(
    instance: Instance, resource: Resource, steps: list[Step], label: Label, history: History
) -> list[str]:
    """Periods that are too empty: for the DLSP's all-or-nothing rule, or for a minimum utilisation."""
    if label.utilisation is None and label.base != "DLSP":
        return []
    rate = label.utilisation.rate if label.utilisation else 1.0
    periods, faults = by_period(steps), []
    for period, capacity in enumerate(resource.capacity, 1):
        inside = periods.get(period, [])
        if label.utilisation is None:
            exempt = not inside
        else:
            undisturbed = period in history.set_up_at_start and all(step.kind == "run" for step in inside)
            exempt = label.utilisation.may_switch_off and not undisturbed
        setting_up = sum(step.duration for step in inside if step.kind == "setup")
        work = sum(instance.product(s.product).unit_time * s.quantity for s in inside if s.kind == "run")
        if not exempt and work < rate * (capacity - setting_up) - TOLERANCE * max(resource.capacity):
            faults.append(
                f"{place(instance, resource, period)}: production fills {number(work)} of the "
                f"{number(capacity - setting_up)} available, below the required utilisation of {rate:.0%}"
            )
    return faults
