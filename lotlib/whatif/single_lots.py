"""Solving with single quantities fixed: in the built model, and at a planner's size by a search."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from lotlib.api import build, solve
from lotlib.checker.report import TOLERANCE
from lotlib.clock import Clock, TimeUp
from lotlib.errors import InputError
from lotlib.instance import Instance, in_period
from lotlib.labels import Label
from lotlib.plan import Plan
from lotlib.result import Result
from lotlib.whatif.sharing import cheapest, result_of
from lotlib.whatif.stand_ins import Pins, StandIns

# Up to so many products x periods, the MIP needs no search before it.
_SMALL = 150
_SEARCH_SHARE, _SEARCH_ROUNDS, _LONGEST_SEARCH = 0.5, 3, 60.0
_UNSURE = "The frozen lots exceed the demand, which this label's model does not foresee: nothing is proven."


def solve_pinned(
    instance: Instance,
    label: Label,
    start: Plan,
    pins: Pins,
    closed: int,
    clock: Clock,
    options: dict[str, Any],
) -> Result:
    """`instance` has only what the label reads. No setup may lie in its first `closed` periods."""
    if options.get("method", "auto") not in ("auto", "mip"):
        raise InputError(f"single lots are frozen under the methods auto and mip, not {options['method']}")
    plans, interrupted = [start], False
    if (
        pins
        and _is_shop(instance, label)
        and options.get("method") != "mip"
        and len(instance.products) * instance.horizon > _SMALL
    ):
        budget = clock.part(min(_LONGEST_SEARCH, _SEARCH_SHARE * clock.remaining))
        plans += _searched(StandIns(instance, start, pins), budget, options)
    best = _best(plans, instance, label, pins)
    bound, infeasible, notes = None, False, []
    with suppress(TimeUp), clock.running():
        model = _model(instance, label, pins, closed)
        exact = solve(model, start=best or start, time_limit=max(clock.remaining, 1e-3), **options)
        best, interrupted = _best([best, exact.plan], instance, label, pins), exact.interrupted
        if _is_shop(instance, label) or not _force_surplus(instance, pins):
            bound, infeasible = exact.bound, exact.status == "infeasible"
        else:
            notes.append(_UNSURE)
    interrupted |= clock.interrupted
    notes += ["Stopped by Ctrl-C."] * interrupted
    if best is not None:
        return replace(result_of(instance, label, "mip", best, bound, notes), interrupted=interrupted)
    return Result(
        instance=instance,
        label=str(label),
        method="mip",
        status="infeasible" if infeasible else "no_solution",
        seconds=clock.elapsed,
        bound=bound,
        interrupted=interrupted,
        notes=tuple(notes if infeasible or notes else ["No plan was found within the time limit."]),
    )


def _is_shop(instance: Instance, label: Label) -> bool:
    """Whether the shop, given only the data that the label reads, is the same problem."""
    beyond = label.post or label.utilisation or label.plsp_periods
    sequenced = label.base == "CLSD" and bool(instance.machine.changeovers)
    return (sequenced or label.base in ("SHOP", "CLSP", "CLSPL", "MLCLSP", "MLCLSPL")) and not (
        beyond or label.repeat
    )


def _best(plans: list[Any], instance: Instance, label: Label, pins: Pins) -> Plan | None:
    def keeps_pins(plan: Plan) -> bool:
        made: Pins = defaultdict(float)
        for step in plan:
            made[step.resource, step.product, step.period] += step.quantity
        return all(
            abs(made[cell] - quantity) <= TOLERANCE * max(quantity, 1e-3) for cell, quantity in pins.items()
        )

    found = cheapest(
        {n: plan for n, plan in enumerate(plans) if plan is not None and keeps_pins(plan)}, instance, label
    )
    return found[1] if found else None


def _searched(stand_ins: StandIns, clock: Clock, options: dict[str, Any]) -> Iterator[Plan]:
    """In rounds, since a plan for the stand-ins can break a rule once they have their own names back."""
    plan, seed = stand_ins.start, options.get("seed", 0)
    for rounds_left in range(_SEARCH_ROUNDS, 0, -1):
        if clock.expired:
            return
        seconds = clock.remaining / rounds_left
        found = solve(
            stand_ins.instance, "SHOP", "search", start=plan, time_limit=seconds, seed=seed, progress=False
        )
        if found.interrupted:
            clock.interrupt()
        if found.plan is not None:
            plan = found.plan
            yield stand_ins.restored(plan)


def _model(instance: Instance, label: Label, pins: Pins, closed: int) -> Any:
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


def _force_surplus(instance: Instance, pins: Pins) -> bool:
    return any(
        sum(quantity for (_, j, t), quantity in pins.items() if j == product and t >= period)
        > (1 + TOLERANCE) * sum(instance.product(product).net_demand[period - 1 :])
        for _, product, period in pins
    )
