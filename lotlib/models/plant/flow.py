"""The changeover flow: lotlib's own formulation, and the only one that can express every plan.

Periods are cut only where an outage's window opens or closes. In each such bucket the resource walks from
the state Z_i,t-1 to the state Z_jt, and the integer Y_ijt counts its changeovers from i to j. A state may
`stay` for the whole bucket. Otherwise its time there is the `head` that ends the incoming spell, the `body`
of any number of complete `visits`, and the `tail` that begins the outgoing spell.
"""

import math
from collections import Counter
from collections.abc import Iterator

import pyomo.environ as pyo

from lotlib.models.plant.line import IDLE, Bucket, Grid, Line, cut, rows
from lotlib.models.plant.spells import Spell, chosen

RESTRICTION = None


def _buckets(line: Line) -> Grid:
    edges = sorted({edge for window in line.windows.values() for edge in window})
    buckets = []
    for period in line.periods.values():
        inside: list[float] = []
        for edge in edges:
            if max([period.start, *inside]) + line.rounding < edge < period.end - line.rounding:
                inside.append(edge)
        buckets += cut(period, inside)
    return dict(enumerate(buckets, 1))


def _most_visits(line: Line, state: str, bucket: Bucket) -> int:
    """How often some optimal plan begins and ends the state inside the bucket, at most.

    A loop from a state back to it can be cut out at no cost, unless it holds the only visit to another state.
    So there are no more visits than states. A campaign as long as the bucket counts as leaving in the next.
    """
    if state in line.windows:
        return int(line.room(state, bucket) > 0 and line.fits(state, bucket))
    if state == IDLE:
        return min(len(line.states), 1 + sum(_most_visits(line, j, bucket) for j in line.others(IDLE)))
    if line.minimum[state] * len(line.states) < bucket.length:
        return len(line.states)
    return max(0, math.ceil(bucket.length / line.minimum[state] - 1e-9) - 1)


def add_resource(block: pyo.Block, line: Line, periods: Grid) -> None:
    grid = block.grid = _buckets(line)
    _add_walks(block, line, grid)
    _add_times(block, line, grid)
    _add_minimum_campaigns(block, line, grid)
    _add_connection(block, line, grid)
    XT, Y = block.XT, block.Y
    block.outage_once = rows(
        {o: sum(block.enter[o, t] + block.visits[o, t] for t in grid) == 1 for o in line.outages}
    )
    block.outage_length = rows({o: sum(XT[o, t] for t in grid) == line.minimum[o] for o in line.outages})
    block.running = pyo.Expression(
        line.products, list(periods), rule=lambda _, j, s: sum(XT[j, t] for t in grid if grid[t].period == s)
    )
    block.setup_cost = pyo.Expression(expr=sum(line.cost(i, j) * Y[i, j, t] for i, j, t in Y))


def _add_walks(block: pyo.Block, line: Line, grid: Grid) -> None:
    """Each state is entered and left as often as its spells require."""
    most = {(j, t): _most_visits(line, j, grid[t]) for j in line.states for t in grid}
    cells, counts = list(most), pyo.NonNegativeIntegers
    Z = block.Z = pyo.Var(line.states, [0, *grid], within=pyo.Binary)
    stay = block.stay = pyo.Var(cells, within=pyo.UnitInterval)
    visits = block.visits = pyo.Var(cells, within=counts, bounds=lambda _, j, t: (0, most[j, t]))
    Y = block.Y = pyo.Var(
        line.changes,
        list(grid),
        within=counts,
        bounds=lambda _, i, j, t: (0, 1 + min(most[i, t], most[j, t])),
    )
    for j in line.states:
        Z[j, 0].fix(int(j == line.initial))
    for j, t in cells:
        if not line.may_span(j, grid[t].end):
            Z[j, t].fix(0)
    leave = block.leave = pyo.Expression(cells, rule=lambda _, j, t: Z[j, t - 1] - stay[j, t])
    enter = block.enter = pyo.Expression(cells, rule=lambda _, j, t: Z[j, t] - stay[j, t])
    block.inflow = rows(
        {(j, t): sum(Y[i, j, t] for i in line.others(j)) == enter[j, t] + visits[j, t] for j, t in cells}
    )
    block.outflow = rows(
        {(j, t): sum(Y[j, k, t] for k in line.others(j)) == leave[j, t] + visits[j, t] for j, t in cells}
    )


def _add_times(block: pyo.Block, line: Line, grid: Grid) -> None:
    cells, c = list(block.stay), {t: bucket.length for t, bucket in grid.items()}
    head, body, tail = (pyo.Var(cells, within=pyo.NonNegativeReals) for _ in range(3))
    block.head, block.body, block.tail = head, body, tail
    XT = block.XT = pyo.Expression(
        cells, rule=lambda _, j, t: c[t] * block.stay[j, t] + head[j, t] + body[j, t] + tail[j, t]
    )
    longest = {(j, t): line.minimum[j] if j in line.windows else c[t] for j, t in cells}
    block.capacity = rows({t: sum(XT[j, t] for j in line.states) == c[t] for t in grid})
    block.head_if_left = rows({(j, t): head[j, t] <= c[t] * block.leave[j, t] for j, t in cells})
    block.tail_if_entered = rows({(j, t): tail[j, t] <= c[t] * block.enter[j, t] for j, t in cells})
    block.body_if_visited = rows({cell: body[cell] <= longest[cell] * block.visits[cell] for cell in cells})


def _add_minimum_campaigns(block: pyo.Block, line: Line, grid: Grid) -> None:
    """At a border a spell owes the rest of its minimum: `fresh` if it began in the bucket, else `old`."""
    minimum, stay = line.minimum, block.stay
    cells = [(j, t) for j, t in stay if minimum[j]]
    block.fresh, block.old = fresh, old = [pyo.Var(cells, within=pyo.NonNegativeReals) for _ in range(2)]
    owed = {(j, t): fresh[j, t] + old[j, t] for j, t in cells}
    owed |= {(j, 0): line.owed * (j == line.initial) for j in line.states}
    block.long_visits = rows({(j, t): block.body[j, t] >= minimum[j] * block.visits[j, t] for j, t in cells})
    block.owes = rows(
        {(j, t): block.tail[j, t] + fresh[j, t] >= minimum[j] * block.enter[j, t] for j, t in cells}
    )
    block.pays = rows({
        (j, t): block.head[j, t] + min(grid[t].length, minimum[j]) * stay[j, t] + old[j, t] >= owed[j, t - 1]
        for j, t in cells
    })  # fmt: skip
    block.defers = rows(
        {(j, t): old[j, t] <= max(0, minimum[j] - grid[t].length) * stay[j, t] for j, t in cells}
    )


def _add_connection(block: pyo.Block, line: Line, grid: Grid) -> None:
    """No setup cycles: the incoming state hands the bucket's remaining time on along the changeovers."""
    c = {t: grid[t].length for t in grid if any(block.visits[j, t].ub for j in line.others(IDLE))}
    left = block.time_left = pyo.Var(line.changes, list(c), within=pyo.NonNegativeReals)
    block.along_changeovers = rows({(i, j, t): left[i, j, t] <= c[t] * block.Y[i, j, t] for i, j, t in left})
    block.time_used = rows({
        (j, t): c[t] * block.leave[j, t] + sum(left[i, j, t] - left[j, i, t] for i in line.others(j))
        == block.head[j, t] + block.body[j, t] + block.tail[j, t]
        for j in line.states
        for t in c
    })  # fmt: skip


def _walk(first: str, changes: Counter[tuple[str, str]]) -> list[str]:
    """A walk that uses each changeover as often as it is counted (Hierholzer's algorithm)."""
    path, walk = [first], []
    while path:
        change = next(((i, j) for (i, j), count in changes.items() if count and i == path[-1]), None)
        if change is None:
            walk.append(path.pop())
        else:
            changes[change] -= 1
            path.append(change[1])
    return walk[::-1]


def spells(block: pyo.Block, line: Line) -> Iterator[Spell]:
    for t, bucket in block.grid.items():
        first = chosen(block.Z, line.states, t - 1)
        if pyo.value(block.stay[first, t]) > 0.5:
            yield Spell(first, bucket.length)
            continue
        _, *middle, last = _walk(first, Counter({c: round(pyo.value(block.Y[*c, t])) for c in line.changes}))
        yield Spell(first, pyo.value(block.head[first, t]))
        yield from (Spell(j, pyo.value(block.body[j, t]) / middle.count(j)) for j in middle)
        yield Spell(last, pyo.value(block.tail[last, t]))
