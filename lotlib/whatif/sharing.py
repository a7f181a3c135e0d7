"""Trying one scenario's plan on another, so that the luck of a search cannot reverse the sign of a change."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from lotlib.checker import check
from lotlib.checker.report import number
from lotlib.checker.timeline import malformed
from lotlib.clock import Clock
from lotlib.instance import Instance, Station
from lotlib.labels import Label, as_labelled, label_for
from lotlib.methods.task import Outcome, Task
from lotlib.plan import Plan, Step
from lotlib.result import Result
from lotlib.verdict import judged
from lotlib.whatif.surplus import without_surplus

Key = TypeVar("Key")

_CHEAPER = 1 - 1e-10


def result_of(
    instance: Instance,
    label: Label,
    method: str,
    plan: Plan | None,
    bound: float | None = None,
    notes: Iterable[str] = (),
) -> Result:
    """The checker's cost of a plan, and the status that the bound gives it."""
    if plan is None:
        known: dict[str, Any] = {"method": method, "bound": bound, "notes": tuple(notes)}
        return Result(instance=instance, label=str(label), status="no_solution", seconds=0.0, **known)
    outcome = Outcome(plan=plan, bound=bound, notes=list(notes))
    return judged(Task(instance, label, Clock()), method, outcome, edited=False, label_was_given=True)


def refitted(plan: Plan, instance: Instance, label: Label) -> Plan:
    """The same lots in the same order, with this instance's times, and no more given up than it allows."""
    if instance.is_plant or malformed(instance, plan):
        return plan
    data = as_labelled(instance, label)
    steps = [
        step for r in data.resources for step in _retimed(plan.on(r.name), Station(data, r), data.carry_over)
    ]
    most = {product.name: product.demand for product in data.products if product.lost_sale_cost}
    lost = [
        replace(sale, quantity=min(sale.quantity, most[sale.product][sale.period - 1]))
        for sale in plan.lost_sales
        if sale.product in most
    ]
    return Plan.from_sequence(data, steps, [sale for sale in lost if sale.quantity])


def _retimed(steps: list[Step], station: Station, carry_over: bool) -> Iterator[Step]:
    state, period = station.resource.initial_setup, 1
    pieces: list[Step] = []  # of a setup that spans periods
    for step in steps:
        state, period = state if carry_over or step.period == period else None, step.period
        if step.kind == "run":
            yield replace(step, duration=station.products[step.product].unit_time * step.quantity)
        elif step.kind != "setup":
            state = None
            yield step
        elif step.unfinished:
            pieces.append(step)
        else:
            _, time = station.setup(state, step.product, period)
            share = min(1, time / (sum(piece.duration for piece in (*pieces, step)) or 1))
            begun = [replace(piece, duration=share * piece.duration) for piece in pieces]
            yield from begun
            yield replace(step, duration=max(0.0, time - sum(piece.duration for piece in begun)))
            state, pieces = step.product, []
    yield from pieces


def cheapest(
    plans: Mapping[Key, Plan], instance: Instance, label: Label, trim: bool = True
) -> tuple[Key, Plan, float] | None:
    """Of the plans that keep this problem's rules once refitted, the cheapest, with its key and its cost.

    With `trim`, each is also tried without what it makes too much.
    """
    best, data = None, as_labelled(instance, label)
    for key, plan in plans.items():
        fitted = refitted(plan, instance, label)
        tried = [(fitted, report := check(instance, fitted, label))]
        may_shrink = trim and report.stock and not instance.is_plant
        if may_shrink and (less := without_surplus(fitted, data, report.stock)) is not None:
            tried.append((less := refitted(less, instance, label), check(instance, less, label)))
        for candidate, report in tried:
            if report.ok and report.cost is not None and (best is None or report.cost < best[2]):
                best = (key, candidate, report.cost)
    return best


def has_own_rules(result: Result) -> bool:
    """Whether its plan had to keep more than the checker knows of, so that no other may take its place."""
    written = label_for(result.instance, result.label).formulation
    return result.edited or "frozen" in result.details or bool(written and (written.printed or written.rival))


def improved(result: Result, plans: Mapping[str, Plan]) -> Result:
    """The result, with the best of these plans if that keeps its rules and is cheaper than its own."""
    if result.status in ("optimal", "infeasible") or has_own_rules(result):
        return result
    label = label_for(result.instance, result.label)
    best = cheapest(plans, result.instance, label)
    if best is None or (result.cost is not None and best[2] >= _CHEAPER * result.cost):
        return result
    own = "no plan" if result.cost is None else f"one of cost {number(result.cost)}"
    note = f"Took over the plan of {best[0]}; its own search found {own}."
    better = result_of(result.instance, label, result.method, best[1], result.bound, [note])
    return replace(better, seconds=result.seconds, interrupted=result.interrupted)


def shared(results: Mapping[Key, Result], prefix: str = "") -> dict[Key, Result]:
    """Each result, improved by the plans of the others.

    Two methods or formulations on the same problem are compared as such, so neither takes the other's plan.
    """
    problems = {key: (label_for(r.instance, r.label).problem, r.instance) for key, r in results.items()}
    ways = {key: (r.method, r.label) for key, r in results.items()}

    def offered(to: Key) -> dict[str, Plan]:
        others = (
            key for key in results if key != to and (problems[key] != problems[to] or ways[key] == ways[to])
        )
        return {f"{prefix}{key}": plan for key in others if (plan := results[key].plan) is not None}

    return {key: improved(result, offered(key)) for key, result in results.items()}
