"""Ierapetritou et al. (1999), as (A-18) to (A-51): tasks that start at event points.

V_je says that j starts at event e; an event without a task is idle time. Each period's first event lies on
its border and continues the task before it, and one more event closes the horizon. Departures:

- (A-28) and (A-29) compare task i at event e + 1 with task l at event e; they print i on both sides.
- (A-43) has its signs mended: it must bind where a task is active at z events in a row and at neither
  neighbour. z goes as far as a campaign can be too short, not only to 4.
- Outages are kept in order among themselves. (A-39) and (A-40) order them against products only.
- The start-up variable of (A-34) to (A-36) is split by product, whose costs may differ.
- Stock is balanced at the period ends, where all costs arise, not at every event. W of (A-19) is substituted.
"""

from collections.abc import Iterator

import pyomo.environ as pyo

from lotlib.clock import checkpoint
from lotlib.models.building import on_each_resource
from lotlib.models.machine.core import Model
from lotlib.models.plant.line import IDLE, Bucket, Line, rows
from lotlib.models.plant.slots import ierapetritou_slots
from lotlib.models.plant.spells import Spell

RESTRICTION = "a fixed number of event points in each period, where idling takes an event"


@on_each_resource
def event_points(m: Model, line: Line) -> None:
    """At most one task starts at each event point. `state` is V."""
    grid = line.grid
    periods = [period for period in grid.values() for _ in range(ierapetritou_slots(line, period))]
    closing = Bucket(len(grid) + 1, line.horizon, line.horizon)
    period_of = m.period_of = dict(enumerate([*periods, closing], 1))
    events = m.events = list(period_of)
    tasks = m.tasks = {
        e: [j for j in line.others(IDLE) if j in line.routes or line.room(j, period_of[e])] for e in events
    }
    cells = [(j, e) for e in events for j in tasks[e]]
    V = m.state = pyo.Var([(j, 0) for j in line.products] + cells, within=pyo.Binary)
    for j in line.products:
        V[j, 0].fix(int(j == line.initial))
    m.start, m.end = (pyo.Var(cells, bounds=(0, line.horizon)) for _ in range(2))
    m.length = pyo.Expression(cells, rule=lambda _, j, e: m.end[j, e] - m.start[j, e])
    m.one_task = rows({e: sum(V[j, e] for j in tasks[e]) <= 1 for e in events})
    m.running = pyo.Expression(
        line.products,
        list(grid),
        rule=lambda _, j, t: sum(m.length[j, e] for e in events if period_of[e].period == t),
    )


@on_each_resource
def timing(m: Model, line: Line) -> None:
    """(A-26) to (A-30), (A-39), (A-40) and (A-44)."""
    V, start, end, period_of, horizon = m.state, m.start, m.end, m.period_of, line.horizon
    runs = [(j, e) for j in line.products for e in m.events]
    m.needs_task = rows({(j, e): m.length[j, e] <= horizon * V[j, e] for j, e in runs})
    m.ends_after_start = rows({(j, e): m.length[j, e] >= 0 for j, e in runs})
    in_a_row = [(l, i, e) for e in m.events[:-1] for l in m.tasks[e] for i in m.tasks[e + 1]]
    m.in_order = rows({(l, i, e): start[i, e + 1] >= end[l, e] for l, i, e in in_a_row})
    m.no_gap = rows({
        (l, i, e): start[i, e + 1] <= end[l, e] + horizon * (2 - V[i, e + 1] - V[l, e])
        for l, i, e in in_a_row
        if l in line.routes and i in line.routes
    })  # fmt: skip
    borders = [(j, e) for j, e in runs if period_of.get(e - 1) != period_of[e]]
    m.crosses_border = rows({(j, e): V[j, e] == V[j, e - 1] for j, e in borders})
    m.on_border = rows({(j, e): start[j, e] == period_of[e].start for j, e in borders})


@on_each_resource
def transitions(m: Model, line: Line) -> None:
    """(A-31) to (A-36). `setup` is Y."""
    V, events = m.state, m.events
    changes = [(i, l) for i in line.products for l in line.products if i != l]
    Y = m.setup = pyo.Var([(i, l, e) for i, l in changes for e in events], within=pyo.NonNegativeReals)
    m.change_from = rows({(i, l, e): Y[i, l, e] <= V[i, e - 1] for i, l, e in Y})
    m.change_to = rows({(i, l, e): Y[i, l, e] <= V[l, e] for i, l, e in Y})
    m.changeover = rows({(i, l, e): Y[i, l, e] >= V[i, e - 1] + V[l, e] - 1 for i, l, e in Y})
    startup = m.startup = pyo.Var(line.products, events, within=pyo.NonNegativeReals)
    busy = {e: sum(V[j, e] for j in line.products) for e in [0, *events]}
    startups = {e: sum(startup[j, e] for j in line.products) for e in events}
    m.starts_up = rows({e: startups[e] >= busy[e] - busy[e - 1] for e in events})
    m.startup_to = rows({(j, e): startup[j, e] <= V[j, e] for j, e in startup})
    m.startup_from = rows({e: startups[e] <= 1 - busy[e - 1] for e in events})
    m.setup_cost = pyo.Expression(
        expr=sum(line.cost(i, l) * Y[i, l, e] for i, l, e in Y)
        + sum(line.cost(IDLE, j) * startup[j, e] for j, e in startup)
    )


@on_each_resource
def outages(m: Model, line: Line) -> None:
    """(A-37), (A-38), (A-41) and (A-42)."""
    V, start, windows, duration = m.state, m.start, line.windows, line.minimum
    cells = [(o, e) for o, e in start if o in windows]
    m.outage_once = rows({o: sum(V[cell] for cell in cells if cell[0] == o) == 1 for o in windows})
    m.outage_length = rows({(o, e): m.length[o, e] == duration[o] * V[o, e] for o, e in cells})
    m.window_opens = rows({(o, e): start[o, e] >= windows[o][0] * V[o, e] for o, e in cells})
    m.window_closes = rows(
        {(o, e): start[o, e] <= windows[o][1] - duration[o] + line.horizon * (1 - V[o, e]) for o, e in cells}
    )


@on_each_resource
def minimum_campaigns(m: Model, line: Line) -> None:
    """(A-43), for a campaign from event `first` to event `last`. Event 1 continues the initial campaign."""
    V, period_of, relations = m.state, m.period_of, {}
    for j in line.products:
        checkpoint()
        for first in m.events:
            minimum = line.owed * (j == line.initial) if first == 1 else line.minimum[j]
            for last in range(first, len(m.events) - 1):
                if not minimum or period_of[last].start - period_of[first].end >= minimum:
                    break
                span = range(first, last + 1)
                neighbours = V[j, last + 1] + (V[j, first - 1] if first > 1 else 0)
                mismatches = len(span) - sum(V[j, e] for e in span) + neighbours
                time = sum(m.length[j, e] for e in span)
                relations[j, first, last] = time >= minimum - max(line.horizon, minimum) * mismatches
    m.min_campaign = rows(relations)


BLOCKS = [event_points, timing, transitions, outages, minimum_campaigns]


def spells(m: Model, line: Line) -> Iterator[Spell]:
    now = 0.0
    for e in m.events:
        active = [j for j in m.tasks[e] if pyo.value(m.state[j, e]) > 0.5]
        start = pyo.value(m.start[active[0], e]) if active else now
        if not active or start > now + line.rounding:
            yield Spell(IDLE, start - now)
            now = start
        for j in active:
            end = max(now, pyo.value(m.end[j, e]))
            yield Spell(j, end - now)
            now = end
    if now < line.horizon - line.rounding:
        yield Spell(IDLE, line.horizon - now)
