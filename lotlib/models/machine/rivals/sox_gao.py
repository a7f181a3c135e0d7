"""Sox and Gao's (1999) CLSPL with setup times, (A-126) to (A-141) of the thesis's appendix."""

from typing import Any

import pyomo.environ as pyo

from lotlib.clock import checkpoint
from lotlib.models.machine.core import Model
from lotlib.models.machine.setting import Setting

# How a path enters a period. RENEWED is by a link too, from a setup at which the path made nothing.
BY_SETUP, BY_LINK, RENEWED = 0, 1, 2
WAYS = (BY_SETUP, BY_LINK)


def shortest_paths(m: Model, s: Setting) -> None:
    """(A-126) to (A-141): `path[j, t, a, u, b]` makes in t, by way a, the demand up to u - 1, and goes on
    in u by way b.

    The last index of (A-132) and (A-134) cannot be read; we take an arc that ends by a link to hold the setup
    state through all its periods. That alone cuts off a setup made only to be carried over, so such flow is
    ours: `renewal[j, r, u]` takes the setup V in r and holds the state until u. A path may start by a link,
    for a machine that is set up at the start. The stock balance gives the holding cost of (A-126).
    """
    end = s.horizon + 1
    nodes = [(j, t, a) for j in s.products for t in s.periods for a in WAYS]

    def onward(t: int) -> list[tuple[int, int]]:
        checkpoint()
        inside = [(u, b) for u in range(t + 1, end) for b in WAYS]
        return [*inside, *((u, RENEWED) for u in range(t + 2, end)), (end, BY_SETUP)]

    m.path = pyo.Var([(j, t, a, u, b) for j, t, a in nodes for u, b in onward(t)], within=pyo.UnitInterval)
    m.renewal = pyo.Var(
        [(j, r, u) for j in s.products for r in range(2, end) for u in range(r + 1, end)],
        within=pyo.UnitInterval,
    )
    needed = [j for j in s.products if s.cumulative[j][-1] > 0]
    starts = [
        (j, t, a)
        for j, t, a in nodes
        if j in needed and s.cumulative[j][t - 1] == 0 and (t == 1 or a == BY_SETUP)
    ]
    m.start = pyo.Var(starts, within=pyo.UnitInterval)

    def leaving(j: str, t: int, a: int) -> Any:
        return sum(m.path[j, t, a, u, b] for u, b in onward(t))

    def renewed_into(j: str, u: int) -> Any:
        return sum(m.path[j, t, a, u, RENEWED] for t in range(1, u - 1) for a in WAYS)

    def holding(j: str, before: int, until: int) -> Any:
        """The flow that holds j's state from an earlier period than `before` into `until` or beyond."""
        checkpoint()
        spans = [(t, u) for t in range(1, before) for u in range(until, end)]
        linked = sum(m.path[j, t, a, u, BY_LINK] for t, u in spans for a in WAYS)
        return linked + sum(m.renewal[j, t, u] for t, u in spans if t > 1)

    @m.Constraint(needed)
    def path_starts_in_time(m: Model, j: str) -> Any:
        return sum(m.start[node] for node in starts if node[0] == j) == 1

    @m.Constraint(nodes)
    def flow_is_kept(m: Model, j: str, t: int, b: int) -> Any:
        arriving = sum(m.path[j, p, a, t, b] for p in range(1, t) for a in WAYS)
        if b == BY_LINK:
            arriving += renewed_into(j, t)
        if (j, t, b) in m.start:
            arriving += m.start[j, t, b]
        return arriving == leaving(j, t, b)

    @m.Constraint(m.products, range(3, end))
    def renewed_link_has_its_setup(m: Model, j: str, u: int) -> Any:
        return renewed_into(j, u) == sum(m.renewal[j, r, u] for r in range(2, u))

    @m.Constraint(m.products, m.periods)
    def flow_needs_setup(m: Model, j: str, t: int) -> Any:
        renewing = sum(m.renewal[j, t, u] for u in range(t + 1, end) if t > 1)
        return leaving(j, t, BY_SETUP) + renewing <= m.setup[j, t]

    @m.Constraint(m.products, m.periods)
    def flow_needs_link(m: Model, j: str, t: int) -> Any:
        return (holding(j, t, t) if t > 1 else leaving(j, t, BY_LINK)) <= m.state[j, t - 1]

    # A variable, so that the long sum is not repeated for every other product.
    m.passing = pyo.Var(m.products, s.periods[1:-1], within=pyo.UnitInterval)

    @m.Constraint(m.products, s.periods[1:-1])
    def flow_passes_period(m: Model, j: str, t: int) -> Any:
        return m.passing[j, t] == holding(j, t, t + 1)

    @m.Constraint([(j, k) for j in s.products for k in s.products if j != k], s.periods[1:-1])
    def passed_period_has_no_setup(m: Model, j: str, k: str, t: int) -> Any:
        return m.passing[j, t] + m.setup[k, t] <= 1

    @m.Constraint(m.products, m.periods)
    def output_is_its_arcs(m: Model, j: str, t: int) -> Any:
        due = s.cumulative[j]
        return m.output[j, t] == sum(
            (due[u - 1] - due[t - 1]) * m.path[j, t, a, u, b] for a in WAYS for u, b in onward(t)
        )
