"""The plan checker: replays a plan, recomputes its cost and lists every broken rule in words.

It imports nothing from the models or the methods, so it cannot share their mistakes.
"""

from lotlib.checker.report import Report
from lotlib.checker.sequence import replay
from lotlib.checker.stock import stock_and_costs
from lotlib.checker.timeline import malformed_steps, overtime, timing_faults, utilisation_faults
from lotlib.instance import Instance
from lotlib.labels import Label, label_for
from lotlib.plan import Plan

__all__ = ["Report", "check"]


def check(instance: Instance, plan: Plan, label: str | Label | None = None) -> Report:
    """Audit a plan under a label's rules; without a label, under those that the data describes."""
    rules = label_for(instance, label)
    if faults := malformed_steps(instance, plan):
        return Report(tuple(faults))
    if rules.base == "PLANT":
        from lotlib.checker.plant import check_plant

        return check_plant(instance, plan)
    costs = {"setup": 0.0}
    running_lots = {}
    for resource in instance.resources:
        steps = plan.on(resource.name)
        history = replay(instance, resource, steps, rules)
        faults += timing_faults(instance, resource, steps, rules) + history.faults
        faults += utilisation_faults(instance, resource, steps, rules, history)
        costs["setup"] += history.setup_cost
        running_lots.update(history.running_lots)
        if (extra := overtime(resource, steps, rules)) is not None:
            costs["overtime"] = costs.get("overtime", 0.0) + extra
    stock, stock_costs, shortages = stock_and_costs(instance, plan, rules, running_lots)
    return Report(tuple(faults + shortages), costs | stock_costs, stock)
