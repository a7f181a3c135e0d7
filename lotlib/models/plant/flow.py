"""The changeover flow: lotlib's own formulation, and the only one that can express every plan.

Periods are cut only where an outage's window opens or closes. In each such bucket the resource walks from
the state Z_i,t-1 to the state Z_jt, and the integer Y_ijt counts its changeovers from i to j. A state may
`stay` for the whole bucket. Otherwise its time there is the `head` that ends the incoming spell, the `body`
of any number of complete `visits`, and the `tail` that begins the outgoing spell.
"""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

import pyomo.environ as pyo

from lotlib.models.building import on_each_resource
from lotlib.models.machine.core import Model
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


@on_each_resource
def walks(m: Model, line: Line) -> None:
    """Each state is entered and left as often as its spells require. `state` is Z and `setup` is Y."""
    grid = m.grid = _buckets(line)
    most = {(j, t): _most_visits(line, j, grid[t]) for j in line.states for t in grid}
    cells, counts = list(most), pyo.NonNegativeIntegers
    Z = m.state = pyo.Var(line.states, [0, *grid], within=pyo.Binary)
    stay = m.stay = pyo.Var(cells, within=pyo.UnitInterval)
    visits = m.visits = pyo.Var(cells, within=counts, bounds=lambda _, j, t: (0, most[j, t]))
    Y = m.setup = pyo.Var(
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
    m.setup_cost = pyo.Expression(expr=sum(line.cost(i, j) * Y[i, j, t] for i, j, t in Y))
    leave = m.leave = pyo.Expression(cells, rule=lambda _, j, t: Z[j, t - 1] - stay[j, t])
    enter = m.enter = pyo.Expression(cells, rule=lambda _, j, t: Z[j, t] - stay[j, t])
    m.inflow = rows(
        {(j, t): sum(Y[i, j, t] for i in line.others(j)) == enter[j, t] + visits[j, t] for j, t in cells}
    )
    m.outflow = rows(
        {(j, t): sum(Y[j, k, t] for k in line.others(j)) == leave[j, t] + visits[j, t] for j, t in cells}
    )


@on_each_resource
def times(m: Model, line: Line) -> None:
    """The `time` in a state is a whole bucket, or a head, a body and a tail."""
    grid = m.grid
    cells, c = list(m.stay), {t: bucket.length for t, bucket in grid.items()}
    head, body, tail = (pyo.Var(cells, within=pyo.NonNegativeReals) for _ in range(3))
    m.head, m.body, m.tail = head, body, tail
    XT = m.time = pyo.Expression(
        cells, rule=lambda _, j, t: c[t] * m.stay[j, t] + head[j, t] + body[j, t] + tail[j, t]
    )
    longest = {(j, t): line.minimum[j] if j in line.windows else c[t] for j, t in cells}
    m.capacity = rows({t: sum(XT[j, t] for j in line.states) == c[t] for t in grid})
    m.head_if_left = rows({(j, t): head[j, t] <= c[t] * m.leave[j, t] for j, t in cells})
    m.tail_if_entered = rows({(j, t): tail[j, t] <= c[t] * m.enter[j, t] for j, t in cells})
    m.body_if_visited = rows({cell: body[cell] <= longest[cell] * m.visits[cell] for cell in cells})

    @m.Expression(line.products, list(line.periods))
    def running(_: Model, j: str, period: int) -> Any:
        return sum(XT[j, t] for t in grid if grid[t].period == period)


@on_each_resource
def minimum_campaigns(m: Model, line: Line) -> None:
    """At a border a spell owes the rest of its minimum: `fresh` if it began in the bucket, else `old`."""
    grid, minimum, stay = m.grid, line.minimum, m.stay
    cells = [(j, t) for j, t in stay if minimum[j]]
    m.fresh, m.old = fresh, old = [pyo.Var(cells, within=pyo.NonNegativeReals) for _ in range(2)]
    owed = {(j, t): fresh[j, t] + old[j, t] for j, t in cells}
    owed |= {(j, 0): line.owed * (j == line.initial) for j in line.states}
    m.long_visits = rows({(j, t): m.body[j, t] >= minimum[j] * m.visits[j, t] for j, t in cells})
    m.owes = rows({(j, t): m.tail[j, t] + fresh[j, t] >= minimum[j] * m.enter[j, t] for j, t in cells})
    m.pays = rows({
        (j, t): m.head[j, t] + min(grid[t].length, minimum[j]) * stay[j, t] + old[j, t] >= owed[j, t - 1]
        for j, t in cells
    })  # fmt: skip
    m.defers = rows({(j, t): old[j, t] <= max(0, minimum[j] - grid[t].length) * stay[j, t] for j, t in cells})


@on_each_resource
def connection(m: Model, line: Line) -> None:
    """No setup cycles: the incoming state hands the bucket's remaining time on along the changeovers."""
    c = {t: m.grid[t].length for t in m.grid if any(m.visits[j, t].ub for j in line.others(IDLE))}
    left = m.time_left = pyo.Var(line.changes, list(c), within=pyo.NonNegativeReals)
    m.along_changeovers = rows({(i, j, t): left[i, j, t] <= c[t] * m.setup[i, j, t] for i, j, t in left})
    m.time_used = rows({
        (j, t): c[t] * m.leave[j, t] + sum(left[i, j, t] - left[j, i, t] for i in line.others(j))
        == m.head[j, t] + m.body[j, t] + m.tail[j, t]
        for j in line.states
        for t in c
    })  # fmt: skip


@on_each_resource
def outages(m: Model, line: Line) -> None:
    """Each outage begins once and gets its duration."""
    begins = {o: sum(m.enter[o, t] + m.visits[o, t] for t in m.grid) for o in line.outages}
    m.outage_once = rows({o: begins[o] == 1 for o in line.outages})
    m.outage_length = rows({o: sum(m.time[o, t] for t in m.grid) == line.minimum[o] for o in line.outages})


BLOCKS = [walks, times, minimum_campaigns, connection, outages]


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


def spells(m: Model, line: Line) -> Iterator[Spell]:
    for t, bucket in m.grid.items():
        first = chosen(m.state, line.states, t - 1)
        if pyo.value(m.stay[first, t]) > 0.5:
            yield Spell(first, bucket.length)
            continue
        _, *middle, last = _walk(first, Counter({c: round(pyo.value(m.setup[*c, t])) for c in line.changes}))
        yield Spell(first, pyo.value(m.head[first, t]))
        yield from (Spell(j, pyo.value(m.body[j, t]) / middle.count(j)) for j in middle)
        yield Spell(last, pyo.value(m.tail[last, t]))
