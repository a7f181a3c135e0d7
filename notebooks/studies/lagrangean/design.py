"""The runs behind the Lagrangean heuristic's notebook."""

import math
from functools import partial
from typing import Any

from lotlib.api import solve
from lotlib.checker import check
from lotlib.clock import Clock
from lotlib.data.multilevel import derstroff
from lotlib.data.multilevel.design import utilisation
from lotlib.experiments import Run, grid
from lotlib.methods.multilevel.lagrangean import iterate
from lotlib.methods.multilevel.lagrangean.shop import shop_of
from lotlib.models.multilevel.network import network_of
from lotlib.result import Result

from ..benchmarking.sizes import UNTIMED_LIMIT, derstroff_sample

ITERATIONS = (1, 2, 3, 5, 10, 15, 20, 30, 40, 50)
UNTIMED = {"small": 0.08, "tight": 0.2, "C": 0.4, "D": 0.8, "E": 1.8, "large": 0.8, "loading": 1.2}
LOADING_SAMPLE = {"A": 300, "B": 300, "C": 60, "D": 60, "E": 30}
# Section 4 raises class B's target utilisations of 50, 70 and 90% by these points.
RAISES = {99: 9, 100: 10}
_PLAIN: dict[str, Any] = {"tidy": False}


def convergence(result: Result) -> dict[str, float | None]:
    """The best cost after some numbers of iterations."""
    costs = result.details.get("upper_bounds") or [math.inf]
    reached = {count: costs[min(count, len(costs)) - 1] for count in ITERATIONS}
    return {f"after_{count}": round(cost, 3) if cost < math.inf else None for count, cost in reached.items()}


def when_tighter(result: Result) -> dict[str, str]:
    """With capacities cut to the raised utilisations: the plain heuristic "found" or "missed" a plan."""
    instance, found = result.instance, {}
    usual = utilisation(int(instance.name[-3]), len(instance.resources))
    for target, points in RAISES.items():
        capacity = {
            resource.name: [time * share / (share + points / 100) for time in resource.capacity]
            for resource, share in zip(instance.resources, usual, strict=True)
        }
        tight = instance.replace(capacity=capacity)
        if solve(tight, "MLCLSP", "lagrangean", time_limit=None, **_PLAIN).cost is not None:
            found[f"at_{target}"] = "found"
        else:
            exists = solve(tight, "MLCLSP", "mip", time_limit=None).cost is not None
            found[f"at_{target}"] = "missed" if exists else "infeasible"
    return found


def other_loading(result: Result) -> dict[str, float | None]:
    """The plain heuristic's cost where finite loading departs from Figure 3 in one rule, or in both."""
    network = network_of(result.instance)
    shop = shop_of(network)
    end_items_first = shop._replace(resource_orders=shop.resource_orders[[0, 0]])
    shops = {
        "end_items_first": end_items_first,
        "shifts_compete": shop._replace(shifts_compete=True),
        "both": end_items_first._replace(shifts_compete=True),
    }
    found = {rule: iterate(network, Clock(), tidy=False, shop=changed) for rule, changed in shops.items()}
    for rule, bounds in found.items():
        if bounds.schedule and not check(result.instance, bounds.schedule.plan(result.instance), "MLCLSP").ok:
            raise RuntimeError(f"the checker rejects the plan of the rule {rule}")
    costs = {rule: bounds.upper for rule, bounds in found.items()}
    costs["both_after_1"] = found["both"].upper_bounds[0]
    return {rule: round(cost, 3) if cost < math.inf else None for rule, cost in costs.items()}


def design(profile: str) -> list[Run]:
    """`sample` and `thesis` are the same runs. The heuristic ends by its count of iterations."""
    if profile == "quick":
        chosen = {letter: derstroff_sample(letter, 2, "TD-synthetic") for letter in "AB"}
    else:
        chosen = {letter: [f"TD/{name}" for name in derstroff.names(letter)] for letter in "ABCDE"}
    runs = []
    for letter, instances in chosen.items():
        some = partial(grid, instances, "MLCLSP", time_limit=UNTIMED_LIMIT)
        small = letter in "AB"
        runs += some("lagrangean", measure=convergence, tag=f"{'small' if small else 'large'}/tidied")
        runs += some(
            "lagrangean", measure=convergence, options=_PLAIN, tag=f"{'small' if small else letter}/plain"
        )
        if small:
            runs += some("auto", tag="small/optimum")
        if letter == "B" and profile != "quick":
            runs += some("lagrangean", measure=when_tighter, options=_PLAIN, tag="tight")
        if profile != "quick":
            sample = derstroff_sample(letter, LOADING_SAMPLE[letter])
            runs += grid(
                sample,
                "MLCLSP",
                "lagrangean",
                time_limit=UNTIMED_LIMIT,
                measure=other_loading,
                options=_PLAIN,
                tag="loading",
            )
    return runs
