"""Sox and Gao's (1999) CLSPL with setup times, (A-126) to (A-141) of the thesis's appendix."""

from typing import Any

import pyomo.environ as pyo

from lotlib.clock import checkpoint
from lotlib.models.machine.core import Model
from lotlib.models.machine.setting import Setting

BY_SETUP, BY_LINK = 0, 1
WAYS = (BY_SETUP, BY_LINK)


def shortest_paths(m: Model, s: Setting) -> None:
    """`path[j, t, a, u, b]` makes in t, by way a, the demand up to u - 1, and goes on in u by way b.

    Departures, mostly where the printed indices cannot be read: (A-132) limits the flow through a linked
    node to W. (A-134) bars another product's setup from a period that the flow enters and leaves by a link.
    A path may start by a link, for a machine that is set up at the start. V is the slack of (A-131), and
    the stock balance gives the holding cost that (A-126) puts on the arcs.

    This reading is exact, but its LP bound is weaker than the one in Table 7-11. The original seems to hold
    the link through all of an arc's periods, which would cut off a setup made only to be carried over.
    """
    end = s.horizon + 1
    nodes = [(j, t, a) for j in s.products for t in s.periods for a in WAYS]

    def onward(t: int) -> list[tuple[int, int]]:
        checkpoint()
        return [(u, b) for u in range(t + 1, end) for b in WAYS] + [(end, BY_SETUP)]

    m.path = pyo.Var([(j, t, a, u, b) for j, t, a in nodes for u, b in onward(t)], within=pyo.UnitInterval)
    needed = [j for j in s.products if s.cumulative[j][-1] > 0]
    starts = [(j, t, a) for j, t, a in nodes if j in needed and s.cumulative[j][t - 1] == 0]
    m.start = pyo.Var(starts, within=pyo.UnitInterval)

    def leaving(j: str, t: int, a: int) -> Any:
        return sum(m.path[j, t, a, u, b] for u, b in onward(t))

    @m.Constraint(needed)
    def path_starts_in_time(m: Model, j: str) -> Any:
        return sum(m.start[node] for node in starts if node[0] == j) == 1

    @m.Constraint(nodes)
    def flow_is_kept(m: Model, j: str, t: int, b: int) -> Any:
        arriving = sum(m.path[j, p, a, t, b] for p in range(1, t) for a in WAYS)
        if (j, t, b) in m.start:
            arriving += m.start[j, t, b]
        return arriving == leaving(j, t, b)

    @m.Constraint(nodes)
    def flow_needs_setup_or_link(m: Model, j: str, t: int, a: int) -> Any:
        return leaving(j, t, a) <= (m.setup[j, t] if a == BY_SETUP else m.state[j, t - 1])

    @m.Constraint([(j, k) for j in s.products for k in s.products if j != k], s.periods[:-1])
    def linked_period_has_no_setup(m: Model, j: str, k: str, t: int) -> Any:
        return m.path[j, t, BY_LINK, t + 1, BY_LINK] + m.setup[k, t] <= 1

    @m.Constraint(m.products, m.periods)
    def output_is_its_arcs(m: Model, j: str, t: int) -> Any:
        due = s.cumulative[j]
        return m.output[j, t] == sum(
            (due[u - 1] - due[t - 1]) * m.path[j, t, a, u, b] for a in WAYS for u, b in onward(t)
        )
