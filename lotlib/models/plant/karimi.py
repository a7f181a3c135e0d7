"""Karimi and McDonald (1997), model M2, as (A-65) to (A-95): slots of free length inside each period.

W_js is the state in slot s. Y_ijs is the transition at the end of that slot, so Y_jjs means that j goes on.
Slot 0 holds the initial state. Departures from the printed equations:

- (A-67) and (A-68) are the two margins of Y_ijs: its row sums give W_is and its column sums W_j,s+1.
- (A-72) to (A-79) and (A-86) print Y with varying or missing indices. Each must mean Y_jj.
- (A-78) holds in short periods too. There it repeats (A-72), and it covers the initial campaign.
- (A-79) is written for the first slot of each later period only, as (A-76) leaves the others empty.
- The campaign in the last slot goes on beyond the horizon. (A-88) to (A-90) are bounds on PT.
"""

from collections.abc import Iterator

import pyomo.environ as pyo

from lotlib.clock import checkpoint
from lotlib.models.building import on_each_resource
from lotlib.models.machine.core import Model
from lotlib.models.plant.line import Bucket, Line, rows
from lotlib.models.plant.slots import karimi_slots
from lotlib.models.plant.spells import Spell, chosen

RESTRICTION = "a fixed number of slots in each period, where idling takes a slot"


@on_each_resource
def slot_states(m: Model, line: Line) -> None:
    """One state a slot, with (A-67) and (A-68). `state` is W, `setup` is Y and `time` is XT."""
    grid = line.grid
    period_of = m.period_of = dict(
        enumerate((p for p in grid.values() for _ in range(karimi_slots(line, p))), 1)
    )
    slots = m.slots = list(period_of)
    W = m.state = pyo.Var(line.states, [0, *slots], within=pyo.Binary)
    Y = m.setup = pyo.Var(line.states, line.states, [0, *slots[:-1]], within=pyo.NonNegativeReals)
    XT = m.time = pyo.Var(line.states, slots, within=pyo.NonNegativeReals)
    for j in line.states:
        W[j, 0].fix(int(j == line.initial))
    for j, s in XT:
        if not line.room(j, period_of[s]):
            W[j, s].fix(0)
    m.goes_on = pyo.Expression(list(W), rule=lambda _, j, s: Y[j, j, s] if s < slots[-1] else W[j, s])
    m.one_state = rows({s: sum(W[j, s] for j in line.states) == 1 for s in slots})
    m.leaving = rows({(i, s): W[i, s - 1] == sum(Y[i, j, s - 1] for j in line.states) for i, s in XT})
    m.entering = rows({(j, s): W[j, s] == sum(Y[i, j, s - 1] for i in line.states) for j, s in XT})
    m.running = pyo.Expression(
        line.products,
        list(grid),
        rule=lambda _, j, t: sum(XT[j, s] for s in slots if period_of[s].period == t),
    )
    m.setup_cost = pyo.Expression(expr=sum(line.cost(i, j) * Y[i, j, s] for i, j, s in Y))


@on_each_resource
def timing(m: Model, line: Line) -> None:
    """(A-71), (A-74) to (A-77): a state that goes on fills its period, and leaves the spare slots empty."""
    W, XT, goes_on, period_of = m.state, m.time, m.goes_on, m.period_of
    PT = m.ends_at = pyo.Var([0, *period_of])
    PT[0].fix(0)
    opens = {s for s, period in period_of.items() if period_of.get(s - 1) != period}
    closes = {s for s, period in period_of.items() if period_of.get(s + 1) != period}
    for s, period in period_of.items():
        PT[s].bounds = (period.end if s in closes else period.start, period.end)
    m.slot_end = rows({s: PT[s] == PT[s - 1] + sum(XT[j, s] for j in line.states) for s in period_of})
    m.spare_slots_last = rows(
        {(j, s): goes_on[j, s] >= goes_on[j, s - 1] for j, s in XT if s not in opens and s not in closes}
    )
    m.needs_state = rows(
        {
            (j, s): XT[j, s] <= period_of[s].length * (W[j, s] - int(s not in opens) * goes_on[j, s - 1])
            for j, s in XT
        }
    )
    m.fills_period = rows({(j, s): XT[j, s] + PT[s - 1] >= period_of[s].end * goes_on[j, s] for j, s in XT})


@on_each_resource
def minimum_campaigns(m: Model, line: Line) -> None:
    """(A-72), (A-73): the slots that a new campaign must reach. (A-78), (A-79): its length where it ends."""
    goes_on, period_of, reach, length = m.goes_on, m.period_of, {}, {}
    first_slots = [s for s, period in period_of.items() if period_of.get(s - 1) != period]
    for j in line.products:
        for s in [0] * (j == line.initial) + m.slots:
            checkpoint()
            begins = m.state[j, s] - goes_on[j, s - 1] if s else 1
            minimum, home = (line.minimum[j], period_of[s]) if s else (line.owed, Bucket(0, 0.0, 0.0))
            later = [r for r in first_slots if r > s]
            sure = [r for r in later if period_of[r].start - home.start < minimum - line.rounding]
            for r in range(s + 1, max(sure, default=s) + 1):
                reach[j, s, r] = goes_on[j, r - 1] >= begins
            for r in [s, *(r for r in later if period_of[r].start - home.end < minimum)] * (minimum > 0):
                time = sum(m.time[j, p] for p in range(max(s, 1), r + 1))
                length[j, s, r] = time >= minimum * (begins - goes_on[j, r])
    m.campaign_reach, m.min_campaign = rows(reach), rows(length)


@on_each_resource
def outages(m: Model, line: Line) -> None:
    """(A-84) to (A-87)."""
    W, PT, windows, period_of = m.state, m.ends_at, line.windows, m.period_of
    cells = [(o, s) for o in line.outages for s in period_of if not W[o, s].fixed]
    m.window_closes = rows(
        {(o, s): PT[s] <= windows[o][1] * W[o, s] + period_of[s].end * (1 - W[o, s]) for o, s in cells}
    )
    m.window_opens = rows({(o, s): PT[s - 1] >= windows[o][0] * W[o, s] for o, s in cells})
    m.outage_once = rows(
        {o: sum(W[o, s] - m.goes_on[o, s - 1] for s in period_of) == 1 for o in line.outages}
    )
    m.outage_length = rows({o: sum(m.time[o, s] for s in period_of) >= line.minimum[o] for o in line.outages})


BLOCKS = [slot_states, timing, minimum_campaigns, outages]


def spells(m: Model, line: Line) -> Iterator[Spell]:
    for s in m.slots:
        state = chosen(m.state, line.states, s)
        yield Spell(state, pyo.value(m.time[state, s]))
