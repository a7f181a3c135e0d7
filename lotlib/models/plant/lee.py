"""Lee et al. (2002), as (A-96) to (A-125): a sequence of states inside each unsplit period.

U_jt says that state j occurs in period t, and Z_jt that it is the last one there. Departures:

- (A-100) sums Y over all pairs of states; it prints t for i. (A-120) is (A-103) in period 1.
- In (A-121) a changeover from i to j puts j behind i, as the meaning of F requires; it prints Y_ji.
- (A-119) limits an outage's time in a period but not its place there. Where a window opens or closes in a
  period that could hold the whole outage, start times keep it inside. They are not in the appendix.

`PLANT/Lee/printed` is the paper's model. It lacks (A-121) and the start times, either of which forbids
setup cycles.
"""

from collections.abc import Iterator

import pyomo.environ as pyo

from lotlib.models.building import on_each_resource
from lotlib.models.machine.core import Model
from lotlib.models.plant.line import IDLE, Line, rows
from lotlib.models.plant.spells import Spell, chosen

RESTRICTION = "no product, nor idling, comes twice in a period, counting the state at its start"


def _may_reach(line: Line, outage: str, border: float) -> bool:
    """Whether the outage can be the last state before this border."""
    return line.may_span(outage, border) or line.closes_at(outage, border)


@on_each_resource
def variables(m: Model, line: Line) -> None:
    """`occurs` is U, `state` is Z, `setup` is Y and `time` is XT."""
    grid = line.grid
    m.states = {
        t: [j for j in line.states if line.room(j, period) or _may_reach(line, j, period.start)]
        for t, period in grid.items()
    }
    cells = [(j, t) for t in grid for j in m.states[t]]
    m.occurs = pyo.Var(cells, within=pyo.Binary)
    Z = m.state = pyo.Var(line.states, [0, *grid], within=pyo.Binary)
    Y = m.setup = pyo.Var([(i, j, t) for i, t in cells for j in m.states[t] if i != j], within=pyo.Binary)
    XT = m.time = pyo.Var(cells, bounds=lambda _, j, t: (0, line.room(j, grid[t])))
    for j in line.states:
        Z[j, 0].fix(int(j == line.initial))
    for o in line.outages:
        for t, period in grid.items():
            if not _may_reach(line, o, period.end):
                Z[o, t].fix(0)
    m.running = pyo.Expression(line.products, list(grid), rule=lambda _, j, t: XT[j, t])
    m.setup_cost = pyo.Expression(expr=sum(line.cost(i, j) * Y[i, j, t] for i, j, t in Y))


@on_each_resource
def sequence(m: Model, line: Line) -> None:
    """(A-97) to (A-105)."""
    U, Z, Y, XT, states, grid = m.occurs, m.state, m.setup, m.time, m.states, line.grid
    leaving = {(j, t): sum(Y[j, k, t] for k in states[t] if k != j) for j, t in U}
    entering = {(j, t): sum(Y[i, j, t] for i in states[t] if i != j) for j, t in U}
    present = {t: sum(U[j, t] for j in states[t]) for t in grid}
    m.last_occurs = rows({(j, t): Z[j, t] <= U[j, t] for j, t in U})
    m.first_occurs = rows({(j, t): Z[j, t - 1] <= U[j, t] for j, t in U})
    m.change_occurs = rows({(i, j, t): Y[i, j, t] + Y[j, i, t] <= U[j, t] for i, j, t in Y})
    m.change_count = rows({t: sum(leaving[j, t] for j in states[t]) == present[t] - 1 for t in grid})
    m.some_state = rows({t: present[t] >= 1 for t in grid})
    m.last_state = rows({(j, t): Z[j, t] == U[j, t] - leaving[j, t] for j, t in U})
    m.no_return = rows({(j, t): entering[j, t] <= 1 - Z[j, t - 1] for j, t in U})
    m.capacity = rows({t: sum(XT[j, t] for j in states[t]) == grid[t].length for t in grid})
    m.needs_state = rows({(j, t): XT[j, t] <= grid[t].length * U[j, t] for j, t in U})


@on_each_resource
def campaigns(m: Model, line: Line) -> None:
    """(A-106) to (A-109). `campaign`, K, is the time of the campaign that runs at the end of a period."""
    U, Z, XT, minimum, grid = m.occurs, m.state, m.time, line.minimum, line.grid
    K = m.campaign = pyo.Var(line.products, [0, *grid], within=pyo.NonNegativeReals)
    for j in line.products:
        K[j, 0].fix((minimum[j] - line.owed) * (j == line.initial))
    cells = [(j, t) for j in line.products for t in grid]
    big = max(line.horizon, *minimum.values())
    m.fills_period = rows({
        (j, t): XT[j, t] >= grid[t].length * (Z[j, t - 1] + Z[j, t] - 1)
        for j in [IDLE, *line.products]
        for t in grid
    })  # fmt: skip
    m.reset_count = rows({(j, t): K[j, t] <= big * Z[j, t] for j, t in cells})
    m.count = rows({(j, t): K[j, t] <= K[j, t - 1] + XT[j, t] + big * (1 - Z[j, t]) for j, t in cells})
    m.min_campaign = rows(
        {(j, t): K[j, t - 1] + XT[j, t] >= minimum[j] * U[j, t] - big * Z[j, t] for j, t in cells}
    )


@on_each_resource
def outages(m: Model, line: Line) -> None:
    """Each outage begins once and gets its duration."""
    U, Z, XT, grid = m.occurs, m.state, m.time, line.grid
    m.outage_once = rows({
        o: sum(U[o, t] - int(t < len(grid)) * Z[o, t] for t in grid if (o, t) in U) == 1 for o in line.outages
    })  # fmt: skip
    m.outage_length = rows(
        {o: sum(XT[o, t] for t in grid if (o, t) in XT) == line.minimum[o] for o in line.outages}
    )


@on_each_resource
def no_setup_cycles(m: Model, line: Line) -> None:
    """(A-121), which the paper lacks: a changeover leads to a later `position`, F."""
    Y = m.setup
    F = m.position = pyo.Var(list(m.occurs), within=pyo.NonNegativeReals)
    m.no_cycle = rows(
        {(i, j, t): F[j, t] >= F[i, t] + 1 - (len(line.states) + 1) * (1 - Y[i, j, t]) for i, j, t in Y}
    )


@on_each_resource
def start_times(m: Model, line: Line) -> None:
    """In neither source: start times, where they decide whether an outage keeps its window."""
    U, Y, XT, grid = m.occurs, m.setup, m.time, line.grid
    loose = [
        (o, t)
        for o, t in U
        if o in line.windows
        and line.fits(o, grid[t])
        and line.room(o, grid[t]) < grid[t].length - line.rounding
    ]
    timed = {t: grid[t].length for _, t in loose}
    start = m.start = pyo.Var([(j, t) for j, t in U if t in timed], bounds=lambda _, j, t: (0, timed[t]))
    m.first_starts = rows({(j, t): start[j, t] <= timed[t] * (1 - m.state[j, t - 1]) for j, t in start})
    m.back_to_back = rows({
        (i, j, t, sign): sign * (start[j, t] - start[i, t] - XT[i, t]) <= 2 * timed[t] * (1 - Y[i, j, t])
        for i, j, t in Y
        if t in timed
        for sign in (1, -1)
    })  # fmt: skip
    opens, closes = ({(o, t): line.windows[o][side] - grid[t].start for o, t in loose} for side in (0, 1))
    m.window_opens = rows({cell: start[cell] >= opens[cell] * U[cell] for cell in loose})
    m.window_closes = rows({cell: start[cell] + XT[cell] <= closes[cell] for cell in loose})


AS_PRINTED = [variables, sequence, campaigns, outages]
BLOCKS = [*AS_PRINTED, no_setup_cycles, start_times]


def _follow(m: Model, first: str, t: int) -> list[str]:
    chain = [first]
    while following := [
        j for j in m.states[t] if j not in chain and pyo.value(m.setup[chain[-1], j, t]) > 0.5
    ]:
        chain.append(following[0])
    return chain


def _chains(m: Model, line: Line, t: int) -> list[list[str]]:
    """The period's sequence, followed by any cycles, each from a product if it has one."""
    chains = [_follow(m, chosen(m.state, line.states, t - 1), t)]
    for j in sorted(m.states[t], key=lambda state: state not in line.routes):
        if pyo.value(m.occurs[j, t]) > 0.5 and all(j not in chain for chain in chains):
            chains.append(_follow(m, j, t))
    return chains


def setup_cycles(m: Model, line: Line) -> list[tuple[int, list[str]]]:
    """Closed loops of changeovers that nothing leads into, with their periods."""
    return [(t, cycle) for t in m.states for cycle in _chains(m, line, t)[1:]]


def spells(m: Model, line: Line) -> Iterator[Spell]:
    """A cycle has no place in the sequence. It is put behind the first state, and the checker objects."""
    for t in m.states:
        (first, *rest), *cycles = _chains(m, line, t)
        for j in [first, *(j for cycle in cycles for j in cycle), *rest]:
            yield Spell(j, pyo.value(m.time[j, t]), set_up=all(j != cycle[0] for cycle in cycles))
