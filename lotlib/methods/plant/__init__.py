"""Solve a plant, one independent group of resources after another."""

import math
from collections import Counter
from dataclasses import replace

from lotlib.clock import TimeUp
from lotlib.instance import Instance
from lotlib.methods.mip import solve_model
from lotlib.methods.plant.dispatch import dispatch
from lotlib.methods.task import Outcome, Task, unwatched
from lotlib.models import build_model
from lotlib.models.plant import restriction, setup_cycles
from lotlib.plan import Plan
from lotlib.solver.solution import PROOF_GAP


def run(task: Task, *, bounds: bool = False) -> Outcome:
    """Solve a plant as MIPs. A label without a formulation gets the changeover flow.

    Args:
        bounds: Also find the LP bound.
    """
    # A variant's blocks may tie any resources together.
    groups = [task.instance] if task.variant else independent_groups(task.instance)
    outcomes, seconds = [_draft(task, group) for group in groups], [0.0] * len(groups)
    watch = task.watch if len(groups) == 1 else unwatched
    # The second round hands what quick groups left over to those that ran out of time.
    for _ in range(2):
        waiting = [index for index, outcome in enumerate(outcomes) if not _settled(outcome)]
        for position, index in enumerate(waiting):
            share = task.clock.remaining / (len(waiting) - position)
            if share > 1.5 * seconds[index] and not any(outcome.infeasible for outcome in outcomes):
                so_far = _joined(groups, outcomes)
                task.watch(so_far.objective, so_far.bound)
                part = replace(task, instance=groups[index], clock=task.clock.part(share), watch=watch)
                outcomes[index], seconds[index] = _better(outcomes[index], _solve(part, bounds)), share
    return _qualified(task, _joined(groups, outcomes))


def independent_groups(plant: Instance) -> list[Instance]:
    """The parts of a plant that share no product, the smallest first."""
    groups = [{resource.name} for resource in plant.resources]
    for product in plant.products:
        makers = {route.resource for route in product.routes}
        linked = makers.union(*(group for group in groups if group & makers))
        groups = [group for group in groups if not group & makers] + [linked]
    parts = [
        plant.replace(
            resources=[resource for resource in plant.resources if resource.name in group],
            products=[product for product in plant.products if product.routes[0].resource in group],
        )
        for group in groups
    ]
    return sorted(parts, key=lambda p: sum((len(p.made_on(r)) + len(r.outages)) ** 2 for r in p.resources))


def _solve(task: Task, bounds: bool) -> Outcome:
    try:
        model = build_model(task.instance, task.label, task.variant)
        outcome = solve_model(task, model, bounds=bounds)
    except TimeUp:
        return Outcome()
    if outcome.plan is not None:
        outcome.notes += setup_cycles(model)
    return outcome


def _settled(outcome: Outcome) -> bool:
    if outcome.objective is None or outcome.bound is None:
        return outcome.infeasible
    return outcome.objective - outcome.bound <= 10 * PROOF_GAP * outcome.objective + 1e-9


def _better(earlier: Outcome, later: Outcome) -> Outcome:
    """The later attempt, with the earlier one's plan or bound where that is better."""
    best = replace(later if later.details else earlier, trace=earlier.trace + later.trace)
    best.infeasible &= earlier.plan is None
    best.bound = max((o.bound for o in (earlier, later) if o.bound is not None), default=None)
    to_beat = math.inf if later.objective is None else later.objective
    if earlier.objective is not None and earlier.objective < to_beat and not _settled(best):
        best.plan, best.objective, best.notes = earlier.plan, earlier.objective, earlier.notes
    return best


def _draft(task: Task, group: Instance) -> Outcome:
    """A plan to fall back on. A published formulation has to find its own."""
    found = dispatch(group, task.clock) if not (task.label.formulation or task.variant) else None
    if found is None:
        return Outcome()
    cost, plan = found
    note = f"Time ran out, and the plan for {_names(group)} comes from a rule of thumb."
    return Outcome(plan, cost, trace=[(task.clock.elapsed, cost)], notes=[note])


def _names(group: Instance) -> str:
    return f"resource{'s' * (len(group.resources) > 1)} " + ", ".join(r.name for r in group.resources)


def _joined(groups: list[Instance], outcomes: list[Outcome]) -> Outcome:
    def total(figure: str) -> float | None:
        values = [getattr(outcome, figure) for outcome in outcomes]
        return None if None in values else sum(values)

    whole = Outcome(notes=[note for outcome in outcomes for note in outcome.notes])
    counts: Counter[str] = Counter()
    for group, outcome in zip(groups, outcomes, strict=True):
        counts.update({name: value for name, value in outcome.details.items() if isinstance(value, int)})
        if outcome.infeasible:
            where = [f"The trouble lies with {_names(group)}."] * (len(groups) > 1)
            return Outcome(infeasible=True, notes=where)
    whole.details = {**counts, "groups": len(groups)}
    whole.objective, whole.lp_bound, whole.root_bound = map(total, ("objective", "lp_bound", "root_bound"))
    # No cost is negative, so a group without a bound adds 0 to the others'.
    known = [outcome.bound for outcome in outcomes if outcome.bound is not None]
    whole.bound = sum(max(bound, 0.0) for bound in known) if known else None
    if whole.objective is not None:
        whole.plan = Plan(tuple(step for outcome in outcomes for step in outcome.plan or ()))
        whole.trace = _joined_trace(outcomes)
    return whole


def _joined_trace(outcomes: list[Outcome]) -> list[tuple[float, float]]:
    """The whole plant has a cost from the moment that every group has a plan."""
    best: dict[int, float] = {}
    trace = []
    for moment, cost, index in sorted((*point, i) for i, o in enumerate(outcomes) for point in o.trace):
        if index not in best or cost < best[index]:
            best[index] = cost
            if len(best) == len(outcomes):
                trace.append((moment, sum(best.values())))
    return trace


def _qualified(task: Task, outcome: Outcome) -> Outcome:
    """A published formulation's verdict is about the plans that it can express, not about all plans."""
    limit = restriction(task.label)
    if limit is None:
        return outcome
    if outcome.infeasible:
        note = f"No plan fits this formulation's restriction: {limit}. The label PLANT has no restriction."
        return Outcome(notes=[note, *outcome.notes])
    outcome.notes.append(f"Status and bound hold under this formulation's restriction: {limit}.")
    return outcome
