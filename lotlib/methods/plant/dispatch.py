"""A plan by rule of thumb, for when the solver runs out of time: make next what runs out first."""

from bisect import bisect_right
from collections import defaultdict
from itertools import accumulate, product

from lotlib.checker import check
from lotlib.clock import Clock
from lotlib.instance import Instance, Resource
from lotlib.instance.plant import outage_starts
from lotlib.models.plant.line import IDLE, Line
from lotlib.models.plant.spells import Spell, steps_from
from lotlib.plan import Plan

_PERIODS_COVERED = (4, 2, 8, 1)
_SHARES_OF_MAX_RATE = (1.0, 0.75)


def dispatch(plant: Instance, clock: Clock) -> tuple[float, Plan] | None:
    """The cheapest of a few such plans, with its cost. None if they all break a rule, as by being late."""
    drafts = []
    for periods, share in product(_PERIODS_COVERED, _SHARES_OF_MAX_RATE):
        schedules = _schedules(plant, periods, share)
        plan = Plan(tuple(step for s in schedules for step in steps_from(s.line, s.spells, s.made)))
        report = check(plant, plan)
        if report.ok and report.cost is not None:
            drafts.append((report.cost, plan))
        if clock.expired:
            break
    return min(drafts, key=lambda draft: draft[0], default=None)


class _Needs:
    """What must have been made of each product by each period end, and what has been planned."""

    def __init__(self, plant: Instance) -> None:
        self.total = {
            p.name: list(accumulate(p.demand, initial=p.safety_stock - p.initial_stock))[1:]
            for p in plant.products
        }
        self.planned = dict.fromkeys(self.total, 0.0)

    def periods_met(self, name: str) -> int:
        return bisect_right(self.total[name], self.planned[name] * (1 + 1e-9))

    def missing(self, name: str, periods: int) -> float:
        """The quantity for this many periods from the first one that is short."""
        return self.total[name][: self.periods_met(name) + periods][-1] - self.planned[name]


class _Schedule:
    def __init__(self, plant: Instance, resource: Resource, needs: _Needs) -> None:
        self.line, self.needs = Line(plant, resource), needs
        self.outages = list((outage_starts(plant.products, resource) or {}).items())
        self.now, self.spells = 0.0, [Spell(self.line.initial, 0.0)]
        self.made: dict[tuple[str, int], float] = defaultdict(float)
        if self.line.owed:
            first = self.line.initial
            self.add(first, min(self.line.owed, self.line.horizon), self.line.routes[first].max_rate)

    def add(self, state: str, length: float, rate: float = 0.0) -> None:
        if rate:
            self.needs.planned[state] += rate * length
            for t, period in self.line.periods.items():
                shared = min(self.now + length, period.end) - max(self.now, period.start)
                self.made[state, t] += rate * max(shared, 0.0)
        self.spells.append(Spell(state, length))
        self.now += length

    def advance(self, periods: int, share: float) -> None:
        """Add one campaign, or else wait for the next outage and do it."""
        line, needs, state = self.line, self.needs, self.spells[-1].state
        free = (self.outages[0][1] if self.outages else line.horizon) - self.now
        least = {j: 0.0 if j == state else line.minimum[j] for j in line.products}
        wanted = [j for j in line.products if needs.periods_met(j) < len(line.periods)]
        possible = [j for j in wanted if least[j] <= free or not self.outages]
        if possible and free > line.rounding:
            j = min(possible, key=lambda j: (needs.periods_met(j), line.cost(state, j)))
            route, missing = line.routes[j], needs.missing(j, periods)
            pace = max(share * route.max_rate, route.min_rate)
            length = min(free, max(least[j], missing / pace, 10 * line.rounding))
            self.add(j, length, min(max(missing / length, route.min_rate), route.max_rate))
            return
        if free > line.rounding:
            self.add(IDLE, free)
        if self.outages:
            name, _ = self.outages.pop(0)
            self.add(name, line.minimum[name])


def _schedules(plant: Instance, periods: int, share: float) -> list[_Schedule]:
    needs = _Needs(plant)
    schedules = [_Schedule(plant, resource, needs) for resource in plant.resources]
    while unfinished := [s for s in schedules if s.line.horizon - s.now > s.line.rounding]:
        min(unfinished, key=lambda schedule: schedule.now).advance(periods, share)
    return schedules
