"""The plan checker: replays a plan, recomputes its cost and lists every broken rule in words.

It imports nothing from the models or the methods, so it cannot share their mistakes.
"""

from lotlib.checker.plant import Campaigns
from lotlib.checker.report import Report
from lotlib.checker.sequence import replay
from lotlib.checker.stock import Ledger
from lotlib.checker.timeline import malformed, overtime, timing_faults, utilisation_faults
from lotlib.checker.tolerance import quantity_grains, time_grain
from lotlib.instance import Instance, Station
from lotlib.labels import Label, as_labelled, label_for
from lotlib.plan import Plan

__all__ = ["Report", "check"]


def check(instance: Instance, plan: Plan, label: str | Label | None = None) -> Report:
    """Replay a plan, compute its cost and list every rule that it breaks.

    Args:
        instance: The data.
        plan: A result's plan, or one from `read_plan`.
        label: Whose rules apply. Without one, those that the data describes.

    Returns:
        The report. A broken rule is an entry in it, not an exception.
    """
    rules = label_for(instance, label)
    instance = as_labelled(instance, rules)
    if faults := malformed(instance, plan):
        return Report(tuple(faults))
    costs, running_lots, grains = {"setup": 0.0}, {}, quantity_grains(instance)
    for resource in instance.resources:
        station, steps = Station(instance, resource), plan.on(resource.name)
        grain = time_grain(station, grains)
        if rules.base == "PLANT":
            history = Campaigns(instance, station, steps, grain).history
        else:
            history = replay(instance, station, steps, rules, grains)
        faults += timing_faults(instance, station, steps, grain) + history.faults
        faults += utilisation_faults(instance, station, steps, rules, history, grain)
        costs["setup"] += history.setup_cost
        running_lots.update(history.running_lots)
        if resource.overtime_cost is not None:
            costs["overtime"] = costs.get("overtime", 0.0) + resource.overtime_cost * overtime(
                resource, steps
            )
    ledger = Ledger(instance, plan, rules, running_lots, grains)
    return Report(tuple(faults + ledger.faults), costs | ledger.costs, ledger.stock)
