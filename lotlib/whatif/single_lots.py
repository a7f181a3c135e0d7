"""Solving with single quantities fixed: in the built model, and at a planner's size by a search."""

import math
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from lotlib.api import build, solve
from lotlib.checker.report import TOLERANCE
from lotlib.clock import Clock, TimeUp
from lotlib.errors import InputError
from lotlib.instance import Instance, in_period
from lotlib.labels import Label
from lotlib.plan import Plan
from lotlib.result import Result
from lotlib.tallies import Made, made
from lotlib.whatif.sharing import cheapest, result_of
from lotlib.whatif.stand_ins import StandIns

# Up to so many products x periods, the MIP needs no search before it.
_SMALL = 150
# With more choices of a setup, a MIP gives nothing in minutes, and is tried only for want of a plan.
_HUGE = 20_000
_SEARCH_ROUNDS = 3
_ENDLESS_STEP = 60.0  # seconds for each step before the MIP, if there is no limit
_UNSURE = "The frozen lots exceed the demand, which this label's model does not foresee: nothing is proven."


def solve_pinned(
    instance: Instance,
    label: Label,
    start: Plan,
    pins: Made,
    closed: int,
    clock: Clock,
    options: dict[str, Any],
) -> Result:
    """`instance` has only what the label reads. No setup may lie in its first `closed` periods."""
    if (method := options.get("method", "auto")) not in ("auto", "mip"):
        raise InputError(f"single lots are frozen under the methods auto and mip, not {method}")
    is_shop, endless, seed = _is_shop(instance, label), math.isinf(clock.remaining), options.get("seed", 0)
    best, bounds, infeasible, notes = _best([start], instance, label, pins), [], False, []
    is_large = len(instance.products) * instance.horizon > _SMALL
    searches = bool(pins) and is_shop and method == "auto" and is_large
    is_huge = searches and not endless and _choices(instance) > _HUGE

    def share(part: float) -> Clock:
        return clock.part(_ENDLESS_STEP if endless else part * clock.remaining)

    def solved(problem: Any, budget: Clock, **settings: Any) -> Result:
        result = solve(problem, time_limit=max(budget.remaining, 1e-3), **settings)
        if result.interrupted:
            clock.interrupt()
        return result

    with suppress(TimeUp), clock.running():
        if searches:
            search = partial(solved, label="SHOP", method="search", seed=seed, progress=False)
            # What bounds the problem without the frozen lots bounds it with them too.
            bounds.append(search(instance, share(0.2), start=start, iterations=0).bound)
            stand_ins, budget = StandIns(instance, start, pins), share(0.95 if is_huge else 0.6)
            plan = stand_ins.start
            # In rounds, since a plan for the stand-ins can break a rule once they have their own names back.
            for left in range(_SEARCH_ROUNDS, 0, -1):
                turn = budget.part(budget.remaining / left)
                plan = search(stand_ins.instance, turn, start=plan, bound=False).plan or plan
                best = _best([best, stand_ins.restored(plan)], instance, label, pins)
        if best is None or not is_huge:
            exact = solved(_model(instance, label, pins, closed), clock, start=best or start, **options)
            best = _best([best, exact.plan], instance, label, pins)
            if is_shop or not _force_surplus(instance, pins):
                bounds, infeasible = [*bounds, exact.bound], exact.status == "infeasible"
            else:
                notes.append(_UNSURE)
    notes += ["Stopped by Ctrl-C."] * clock.interrupted
    if best is None and not (infeasible or notes):
        notes.append("No plan was found within the time limit.")
    bound = max((b for b in bounds if b is not None), default=None)
    result = replace(result_of(instance, label, method, best, bound, notes), interrupted=clock.interrupted)
    return replace(result, status="infeasible", bound=None) if infeasible and best is None else result


def _is_shop(instance: Instance, label: Label) -> bool:
    """Whether the shop, given only the data that the label reads, is the same problem."""
    if label.post or label.utilisation or label.plsp_periods or label.repeat:
        return False
    sequenced = label.base == "CLSD" and bool(instance.machine.changeovers)
    return sequenced or label.base in ("SHOP", "CLSP", "CLSPL", "MLCLSP", "MLCLSPL")


def _best(plans: list[Any], instance: Instance, label: Label, pins: Made) -> Plan | None:
    def keeps_pins(plan: Plan) -> bool:
        cells = made(plan)
        return all(
            abs(cells.get(cell, 0) - size) <= TOLERANCE * max(size, 1e-3) for cell, size in pins.items()
        )

    fitting = {n: plan for n, plan in enumerate(plans) if plan is not None and keeps_pins(plan)}
    found = cheapest(fitting, instance, label, trim=False)
    return found[1] if found else None


def _choices(instance: Instance) -> int:
    counts = ((len(instance.made_on(resource)), resource.changeovers) for resource in instance.resources)
    return instance.horizon * sum(count**2 if sequenced else count for count, sequenced in counts)


def _model(instance: Instance, label: Label, pins: Made, closed: int) -> Any:
    if not _is_shop(instance, label):
        model = build(instance, str(label))
        for (_, product, period), quantity in pins.items():
            model.output[product, period].fix(quantity)
        return model
    # The big-Ms allow for the demand, and frozen lots may exceed it. So their sum joins the last period's
    # demand, and an open order of the same size meets it.
    extra: dict[str, float] = defaultdict(float)
    for (_, product, _), quantity in pins.items():
        extra[product] += quantity
    last = instance.horizon
    padding = {
        key: {
            j: {last: in_period(getattr(instance.product(j), key), last) + more} for j, more in extra.items()
        }
        for key in ("demand", "open_orders")
    }
    model = build(instance.replace(**padding), "SHOP")
    model.instance = instance
    for product in extra:
        if (product, last) in model.lost:
            model.lost[product, last].setub(instance.product(product).demand[-1])
    for (line, product, period), quantity in pins.items():
        model.line[line].output[product, period].fix(quantity)
    for name, line in model.line.items():
        for (_, period), setup in line.setup.items():
            if period <= closed and not instance.resource(name).capacity[period - 1]:
                setup.fix(0)
    return model


def _force_surplus(instance: Instance, pins: Made) -> bool:
    return any(
        sum(quantity for (_, j, t), quantity in pins.items() if j == product and t >= period)
        > (1 + TOLERANCE) * sum(instance.product(product).net_demand[period - 1 :])
        for _, product, period in pins
    )
