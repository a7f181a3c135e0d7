"""The thesis's model (section 7.5.2): a PLSP on split periods, with idling and outages as products.

Departures from the printed equations:

- (7-11) resets the counter with the setups of period t + 1, as (7-12) and (6-19) do; it prints t.
- (7-13) sums over the setups to a product other than j. As printed it sums over those from one, and so
  misses the very changeover that ends j's campaign.
- (7-12) also resets the counters of period 0, or a first campaign would inherit its starting value.
- (7-18) has Z_mjt on its right side; it prints Z_njt.
- The text treats an outage as a product without backlog. Here it is set up once and gets its duration.
"""

from collections.abc import Iterator
from typing import Any

import pyomo.environ as pyo

from lotlib.clock import checkpoint
from lotlib.models.building import on_each_resource
from lotlib.models.machine.core import Model
from lotlib.models.plant.line import Line
from lotlib.models.plant.setting import Plant
from lotlib.models.plant.spells import Spell, chosen

RESTRICTION = "at most one change of state in each of the split periods, where idling counts as a state"


@on_each_resource
def variables(m: Model, line: Line) -> None:
    """`state` is Z, `setup[i, j, t]` is Y, from state i to j, and `time` is XT, the time in a state."""
    grid = line.grid
    m.periods = pyo.Set(initialize=list(grid))
    m.state = pyo.Var(line.states, [0, *grid], within=pyo.Binary)
    m.setup = pyo.Var(line.changes, m.periods, within=pyo.NonNegativeReals)
    m.time = pyo.Var(line.states, m.periods, bounds=lambda _, j, t: (0, line.room(j, grid[t])))
    for j in line.states:
        m.state[j, 0].fix(int(j == line.initial))
    m.running = pyo.Expression(line.products, m.periods, rule=lambda m, j, t: m.time[j, t])
    m.setup_cost = pyo.Expression(expr=sum(line.cost(i, j) * m.setup[i, j, t] for i, j, t in m.setup))

    @m.Expression(line.states, m.periods)
    def setups_to(m: Model, j: str, t: int) -> Any:
        return sum(m.setup[i, j, t] for i in line.others(j))


@on_each_resource
def setup_states(m: Model, line: Line) -> None:
    """(7-4), (7-7) to (7-9) and (7-14)."""

    @m.Constraint(m.periods)
    def capacity(m: Model, t: int) -> Any:
        return sum(m.time[j, t] for j in line.states) == line.grid[t].length

    @m.Constraint(line.states, m.periods)
    def needs_state(m: Model, j: str, t: int) -> Any:
        return m.time[j, t] <= line.grid[t].length * (m.state[j, t] + m.state[j, t - 1])

    @m.Constraint(line.changes, m.periods)
    def changeover(m: Model, i: str, j: str, t: int) -> Any:
        return m.setup[i, j, t] >= m.state[j, t] + m.state[i, t - 1] - 1

    @m.Constraint(m.periods)
    def one_state(m: Model, t: int) -> Any:
        return sum(m.state[j, t] for j in line.states) == 1

    @m.Constraint(line.states, m.periods)
    def no_repeat(m: Model, j: str, t: int) -> Any:
        return m.setups_to[j, t] <= 1 - m.state[j, t - 1]


@on_each_resource
def minimum_campaigns(m: Model, line: Line) -> None:
    """(7-10) to (7-13). `campaign`, K, times the latest one, and starts at the minimum if none runs."""
    m.campaign = pyo.Var(line.products, [0, *line.grid], within=pyo.NonNegativeReals)
    for j in line.products:
        m.campaign[j, 0].setub(line.minimum[j] - line.owed * (j == line.initial))
    longest = {j: line.minimum[j] + line.horizon for j in line.products}

    @m.Constraint(line.products, m.periods)
    def count_at_most(m: Model, j: str, t: int) -> Any:
        return m.campaign[j, t] <= m.campaign[j, t - 1] + m.time[j, t]

    @m.Constraint(line.products, range(1, len(line.grid)))
    def count_at_least(m: Model, j: str, t: int) -> Any:
        return m.campaign[j, t] >= m.campaign[j, t - 1] + m.time[j, t] - longest[j] * m.setups_to[j, t + 1]

    @m.Constraint(line.products, range(len(line.grid)))
    def reset_count(m: Model, j: str, t: int) -> Any:
        return m.campaign[j, t] <= longest[j] * (1 - m.setups_to[j, t + 1])

    @m.Constraint(line.products, m.periods)
    def min_campaign(m: Model, j: str, t: int) -> Any:
        ends = sum(m.setups_to[i, t] for i in line.others(j))
        return m.campaign[j, t - 1] + m.time[j, t] >= line.minimum[j] * ends


@on_each_resource
def outages(m: Model, line: Line) -> None:
    """An outage is a product that is set up once, inside its window, and gets its duration."""
    for o in line.outages:
        for t, bucket in line.grid.items():
            # An outage that begins in the last period of its window has to be the state at that end.
            closes_here = line.closes_at(o, bucket.end) and line.fits(o, bucket)
            if not (line.may_span(o, bucket.end) or closes_here):
                m.state[o, t].fix(0)

    @m.Constraint(line.outages)
    def outage_once(m: Model, o: str) -> Any:
        return sum(m.setups_to[o, t] for t in m.periods) == 1

    @m.Constraint(line.outages)
    def outage_length(m: Model, o: str) -> Any:
        return sum(m.time[o, t] for t in m.periods) == line.minimum[o]


def stock_or_backlog(m: Model, s: Plant) -> None:
    """(7-17): what cannot be made in an interval is in stock before it or backlogged after it."""
    # Where no demand falls due, the shorter interval already says as much.
    spans = [
        (j, t, last) for j in s.products for t in s.grid for last in s.grid if last > t and s.demand(j, last)
    ]

    @m.inequalities.Constraint(spans)
    def stock_or_backlog(_: pyo.Block, j: str, t: int, last: int) -> Any:
        checkpoint()
        makers, span = [m.resource[route.resource] for route in s.products[j].routes], range(t, last + 1)
        chances = sum(r.state[j, t - 1] for r in makers) + sum(
            r.setups_to[j, u] for u in span for r in makers
        )
        return m.stock[j, t - 1] + m.backlog[j, last] >= sum(s.demand(j, u) for u in span) * (1 - chances)


def setup_gives_state(m: Model, _: Plant) -> None:
    """(7-18)."""

    @m.inequalities.Constraint([(r, *index) for r in m.resource for index in m.resource[r].setup])
    def setup_gives_state(_: pyo.Block, r: str, i: str, j: str, t: int) -> Any:
        checkpoint()
        return m.resource[r].setup[i, j, t] <= m.resource[r].state[j, t]


BLOCKS = [variables, setup_states, minimum_campaigns, outages]
INEQUALITIES = [stock_or_backlog, setup_gives_state]


def spells(m: Model, line: Line) -> Iterator[Spell]:
    for t in line.grid:
        for state in dict.fromkeys(chosen(m.state, line.states, border) for border in (t - 1, t)):
            yield Spell(state, pyo.value(m.time[state, t]))
