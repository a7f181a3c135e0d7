"""The thesis's model (section 7.5.2): a PLSP on split periods, with idling and outages as products.

Departures from the printed equations:

- (7-11) resets the counter with the setups of period t + 1, as (7-12) and (6-19) do; it prints t.
- (7-13) sums over the setups to a product other than j. As printed it sums over those from one, and so
  misses the very changeover that ends j's campaign.
- (7-12) also resets the counters of period 0, or a first campaign would inherit its starting value.
- (7-18) has Z_mjt on its right side; it prints Z_njt.
- The text treats an outage as a product without backlog. Here it is set up once and gets its duration.
"""

import math
from collections.abc import Iterable, Iterator

import pyomo.environ as pyo

from lotlib.clock import checkpoint
from lotlib.instance import Instance
from lotlib.models.plant.line import IDLE, Bucket, Grid, Line, cut, rows
from lotlib.models.plant.spells import Spell, chosen
from lotlib.models.plant.stock import demand_by_bucket

RESTRICTION = "at most one change of state in each of the split periods, where idling counts as a state"


def split_periods(lines: Iterable[Line]) -> Grid:
    """Equal parts of each period, none longer than a campaign or an outage that fits into that period.

    Very short minimums would give endless parts, so there is at most one more than a resource has states.
    """
    lines = list(lines)
    most = 1 + max(len(line.states) for line in lines)
    buckets: list[Bucket] = []
    for period in lines[0].periods.values():
        lengths = [line.minimum[j] for line in lines for j in line.others(IDLE) if line.fits(j, period)]
        parts = math.ceil(
            period.length / max(min(lengths, default=period.length), period.length / most) - 1e-9
        )
        buckets += cut(period, [period.start + period.length * part / parts for part in range(1, parts)])
    return dict(enumerate(buckets, 1))


def add_resource(block: pyo.Block, line: Line, grid: Grid) -> None:
    block.grid = grid
    block.Z = pyo.Var(line.states, [0, *grid], within=pyo.Binary)
    block.Y = Y = pyo.Var(line.changes, list(grid), within=pyo.NonNegativeReals)
    block.XT = XT = pyo.Var(line.states, list(grid), bounds=lambda _, j, t: (0, line.room(j, grid[t])))
    _add_setup_states(block, line, grid)
    _add_minimum_campaigns(block, line, grid)
    block.outage_once = rows({o: sum(_setups_to(block, line, o, t) for t in grid) == 1 for o in line.outages})
    block.outage_length = rows({o: sum(XT[o, t] for t in grid) == line.minimum[o] for o in line.outages})
    block.running = pyo.Expression(line.products, list(grid), rule=lambda _, j, t: XT[j, t])
    block.setup_cost = pyo.Expression(expr=sum(line.cost(i, j) * Y[i, j, t] for i, j, t in Y))


def _setups_to(block: pyo.Block, line: Line, j: str, t: int) -> pyo.NumericValue:
    return sum(block.Y[i, j, t] for i in line.others(j))


def _add_setup_states(block: pyo.Block, line: Line, grid: Grid) -> None:
    """(7-4), (7-7) to (7-9) and (7-14)."""
    Z, Y, XT = block.Z, block.Y, block.XT
    for j in line.states:
        Z[j, 0].fix(int(j == line.initial))
    for o in line.outages:
        for t, bucket in grid.items():
            # An outage that begins in the last period of its window has to be the state at that end.
            closes_here = line.closes_at(o, bucket.end) and line.fits(o, bucket)
            if not (line.may_span(o, bucket.end) or closes_here):
                Z[o, t].fix(0)
    block.capacity = rows({t: sum(XT[j, t] for j in line.states) == grid[t].length for t in grid})
    block.needs_state = rows({(j, t): XT[j, t] <= grid[t].length * (Z[j, t] + Z[j, t - 1]) for j, t in XT})
    block.changeover = rows({(i, j, t): Y[i, j, t] >= Z[j, t] + Z[i, t - 1] - 1 for i, j, t in Y})
    block.one_state = rows({t: sum(Z[j, t] for j in line.states) == 1 for t in grid})
    block.no_repeat = rows({(j, t): _setups_to(block, line, j, t) <= 1 - Z[j, t - 1] for j, t in XT})


def _add_minimum_campaigns(block: pyo.Block, line: Line, grid: Grid) -> None:
    """(7-10) to (7-13). K counts the time of the latest campaign, and starts at the minimum if none runs."""
    XT, minimum, last = block.XT, line.minimum, len(grid)
    K = block.K = pyo.Var(line.products, [0, *grid], within=pyo.NonNegativeReals)
    for j in line.products:
        K[j, 0].setub(minimum[j] - line.owed * (j == line.initial))
    cells = [(j, t) for j in line.products for t in grid]
    longest = {j: minimum[j] + line.horizon for j in line.products}
    setups = {(j, t): _setups_to(block, line, j, t) for j, t in XT}
    block.count_at_most = rows({(j, t): K[j, t] <= K[j, t - 1] + XT[j, t] for j, t in cells})
    block.count_at_least = rows(
        {
            (j, t): K[j, t] >= K[j, t - 1] + XT[j, t] - longest[j] * setups[j, t + 1]
            for j, t in cells
            if t < last
        }
    )
    block.reset_count = rows({(j, t - 1): K[j, t - 1] <= longest[j] * (1 - setups[j, t]) for j, t in cells})
    block.min_campaign = rows(
        {
            (j, t): K[j, t - 1] + XT[j, t] >= minimum[j] * sum(setups[i, t] for i in line.others(j))
            for j, t in cells
        }
    )


def add_inequalities(model: pyo.ConcreteModel, instance: Instance, grid: Grid) -> None:
    """(7-17): what cannot be made in an interval is in stock before it or backlogged after it. And (7-18)."""
    block, cover = model.inequalities, {}
    for product in instance.products:
        j, demand = product.name, demand_by_bucket(product, grid)
        makers = [model.resource[route.resource] for route in product.routes]
        setups = {t: sum(_setups_to(maker, maker.line, j, t) for maker in makers) for t in grid}
        for t in grid:
            checkpoint()
            for last in range(t + 1, len(grid) + 1):
                # Where no demand falls due, the shorter interval already says as much.
                if demand[last]:
                    span = range(t, last + 1)
                    chances = sum(maker.Z[j, t - 1] for maker in makers) + sum(setups[s] for s in span)
                    covered = model.I[j, t - 1] + model.IB[j, last]
                    cover[j, t, last] = covered >= sum(demand[s] for s in span) * (1 - chances)
    block.stock_or_backlog = rows(cover)
    block.setup_gives_state = rows(
        {(m, i, j, t): b.Y[i, j, t] <= b.Z[j, t] for m, b in model.resource.items() for i, j, t in b.Y}
    )


def spells(block: pyo.Block, line: Line) -> Iterator[Spell]:
    for t in block.grid:
        for state in dict.fromkeys(chosen(block.Z, line.states, border) for border in (t - 1, t)):
            yield Spell(state, pyo.value(block.XT[state, t]))
