"""Rules about time: one thing at once, within the capacity, and busy enough."""

import math
from numbers import Integral, Real

from lotlib.checker.report import number
from lotlib.checker.sequence import History, by_period, place
from lotlib.checker.tolerance import slack
from lotlib.instance import Instance, Resource, Station
from lotlib.labels import Label
from lotlib.plan import LostSale, Plan, Step


def malformed(instance: Instance, plan: Plan) -> list[str]:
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
        faults += _bad_numbers(instance, at, step, "start", "duration", "quantity")
    names = {product.name for product in instance.products}
    for position, sale in enumerate(plan.lost_sales, 1):
        if sale.product not in names:
            faults.append(f"lost sale {position}: there is no product {sale.product!r}")
        faults += _bad_numbers(instance, f"lost sale {position}", sale, "quantity")
    return faults


def _bad_numbers(instance: Instance, at: str, entry: Step | LostSale, *names: str) -> list[str]:
    faults = []
    if not isinstance(entry.period, int | Integral):
        faults.append(f"{at}: its period is {entry.period!r}, not a whole number")
    elif entry.period not in instance.periods:
        faults.append(f"{at}: period {entry.period} is outside the horizon of {instance.horizon}")
    for name in names:
        value = getattr(entry, name)
        if not isinstance(value, float | Real) or not 0 <= float(value) < math.inf:
            faults.append(f"{at}: its {name} is {value}, not a number of 0 or more")
    return faults


def timing_faults(instance: Instance, station: Station, steps: list[Step], grain: float) -> list[str]:
    resource, faults = station.resource, []
    for period, inside in by_period(steps).items():
        at, busy_until = place(instance, resource, period), 0.0
        for step in inside:
            if step.start < busy_until - slack(busy_until, grain):
                faults.append(f"{at}: the {step.kind} of {step.product} starts before the step before ends")
            busy_until = max(busy_until, step.end)
            if step.kind != "run" or (product := station.products[step.product]).routes:
                continue
            needed = product.unit_time * step.quantity
            if step.duration < needed - slack(needed, grain):
                faults.append(
                    f"{at}: {number(step.quantity)} units of {step.product} take {number(needed)}, "
                    f"but the run lasts {number(step.duration)}"
                )
        capacity, extra = resource.capacity[period - 1], resource.most_overtime(period)
        if busy_until > capacity + extra + slack(busy_until, grain):
            faults.append(
                f"{at}: the work takes {number(busy_until)}, but the capacity is {number(capacity)}"
                + (
                    f", with at most {number(extra)} of overtime"
                    if resource.overtime_cost is not None
                    else ""
                )
            )
    return faults


def overtime(resource: Resource, steps: list[Step]) -> float:
    """The time worked beyond the capacity."""
    ends = ((max(s.end for s in inside), resource.capacity[t - 1]) for t, inside in by_period(steps).items())
    return sum(end - capacity for end, capacity in ends if end > capacity * (1 + 1e-9))


def utilisation_faults(
    instance: Instance, station: Station, steps: list[Step], label: Label, history: History, grain: float
) -> list[str]:
    """Periods that are too empty: for the DLSP's all-or-nothing rule, or for a minimum utilisation."""
    if label.utilisation is None and label.base != "DLSP":
        return []
    rate = label.utilisation.rate if label.utilisation else 1.0
    resource, periods, faults = station.resource, by_period(steps), []
    for period, capacity in enumerate(resource.capacity, 1):
        inside = periods.get(period, [])
        if label.utilisation is None:
            exempt = not inside
        else:
            undisturbed = period in history.set_up_at_start and all(step.kind == "run" for step in inside)
            exempt = label.utilisation.may_switch_off and not undisturbed
        setting_up = sum(step.duration for step in inside if step.kind == "setup")
        work = sum(station.products[s.product].unit_time * s.quantity for s in inside if s.kind == "run")
        if not exempt and work < rate * (capacity - setting_up) - slack(capacity, grain):
            faults.append(
                f"{place(instance, resource, period)}: production fills {number(work)} of the "
                f"{number(capacity - setting_up)} available, below the required utilisation of {rate:.0%}"
            )
    return faults
