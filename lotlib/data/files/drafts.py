"""Completing a plan made by hand, which may leave out times, setups and the order within a period."""

from dataclasses import dataclass, replace
from itertools import pairwise

from lotlib.errors import InputError
from lotlib.instance import Instance, Resource
from lotlib.labels import Label
from lotlib.plan import Kind, Plan, Step

State = str | None  # the product that the resource is set up for
Score = tuple[int, float, int]  # broken rules, setup cost, setups made ahead of their period


@dataclass(frozen=True)
class Draft:
    kind: Kind
    product: str
    period: int
    resource: str
    quantity: float | None = None
    start: float | None = None
    duration: float | None = None
    unfinished: bool = False


def complete(instance: Instance, label: Label, drafts: list[Draft], in_order: bool) -> Plan:
    """If no draft is a setup or has a start time, the setups that the runs need are added."""
    only_runs = all(draft.kind == "run" and draft.start is None for draft in drafts)
    steps: list[Step] = []
    for resource in instance.resources:
        periods: list[list[Draft]] = [[] for _ in instance.periods]
        for draft in drafts:
            if draft.resource == resource.name and (draft.quantity or not only_runs):
                periods[draft.period - 1].append(draft)
        if only_runs and not instance.is_plant:
            periods = _Setups(instance, resource, label, in_order).add_to(periods)
        steps += _timed(instance, resource, label, periods)
    return Plan(tuple(steps))


def _timed(instance: Instance, resource: Resource, label: Label, periods: list[list[Draft]]) -> list[Step]:
    products = {product.name: product for product in instance.products}
    steps, state, spent = [], resource.initial_setup, 0.0
    for drafts, capacity in zip(periods, resource.capacity, strict=True):
        now = 0.0
        if all(draft.start is not None for draft in drafts):
            drafts = sorted(drafts, key=lambda draft: round((draft.start or 0.0) / (capacity or 1), 9))
        for draft in drafts:
            start, duration = draft.start, draft.duration
            if duration is None and (instance.is_plant or draft.kind == "outage"):
                raise InputError(f"the {draft.kind} of {draft.product!r} needs a duration")
            if duration is None and draft.kind == "run":
                duration = products[draft.product].unit_time * (draft.quantity or 0.0)
            if duration is None and draft.kind == "setup":
                follows = state if label.base in ("CLSD", "GLSP") else None
                duration = max(0.0, resource.changeover(follows, products[draft.product])[1] - spent)
                duration = min(duration, max(0.0, capacity - now)) if draft.unfinished else duration
            duration = duration or 0.0
            if start is None:
                start = max(now, capacity - duration) if draft.unfinished else now
            if draft.kind == "setup":
                state, spent = (state, spent + duration) if draft.unfinished else (draft.product, 0.0)
            times = {"start": start, "duration": duration, "quantity": draft.quantity or 0.0}
            steps.append(Step(**{**vars(draft), **times}))
            now = start + duration
    return steps


class _Setups:
    """Picks the setup state at each period end that breaks the fewest rules, then costs the least.

    It weighs the capacity and the limit of one setup a period, not lot rules or changeover matrices.
    """

    def __init__(self, instance: Instance, resource: Resource, label: Label, in_order: bool) -> None:
        self.products = {product.name: product for product in instance.products}
        self.resource, self.label, self.in_order = resource, label, in_order
        self.carries_over = label.base not in ("CLSP", "MLCLSP")

    def add_to(self, periods: list[list[Draft]]) -> list[list[Draft]]:
        best: dict[State, tuple[Score, list[State]]] = {}
        best[self.resource.initial_setup] = ((0, 0.0, 0), [self.resource.initial_setup])
        for period, runs in enumerate(periods, 1):
            coming = next((later for later in periods[period:] if later), [])
            wanted = [run.product for run in (coming[:1] if self.in_order else coming)]
            reached: dict[State, tuple[Score, list[State]]] = {}
            for state, ((faults, cost, early), path) in best.items():
                for end, added in self._endings(state, runs, period, wanted).items():
                    score = (faults + added[0], cost + added[1], early + added[2])
                    if end not in reached or score < reached[end][0]:
                        reached[end] = (score, [*path, end])
            best = reached
        _, path = min(best.values(), key=lambda found: found[0])
        return [self._sequence(path[t - 1], runs, t, path[t]) for t, runs in enumerate(periods, 1)]

    def _ordered(self, state: State, runs: list[Draft], end: State) -> list[Draft]:
        return runs if self.in_order else sorted(runs, key=lambda r: (r.product != state, r.product == end))

    def _endings(self, state: State, runs: list[Draft], period: int, wanted: list[str]) -> dict[State, Score]:
        names = [state, *(run.product for run in self._ordered(state, runs, None))]
        needed = [self.products[name] for before, name in pairwise(names) if name and name != before]
        busy = sum(self.products[run.product].unit_time * (run.quantity or 0.0) for run in runs)
        busy += sum(product.setup_time for product in needed)
        cost = sum(product.setup_cost for product in needed)
        free = {names[-1], *(product.name for product in needed if not self.in_order)}
        endings: dict[State, Score] = {}
        for end in (names[-1], *wanted) if self.carries_over else (None,):
            extra = [] if end is None or end in free else [self.products[end]]
            overfull = busy + sum(p.setup_time for p in extra) > self.resource.capacity[period - 1] * (
                1 + 1e-9
            )
            crowded = self.label.one_setup_in(period) and len(needed) + len(extra) > 1
            endings[end] = (overfull + crowded, cost + sum(p.setup_cost for p in extra), len(extra))
        return endings

    def _sequence(self, state: State, runs: list[Draft], period: int, end: State) -> list[Draft]:
        drafts = []
        for run in self._ordered(state, runs, end):
            if run.product != state:
                drafts.append(replace(run, kind="setup", quantity=None, duration=None))
            drafts.append(run)
            state = run.product
        if end is not None and end != state:
            drafts.append(Draft("setup", end, period, self.resource.name))
        return drafts
