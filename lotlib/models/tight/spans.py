"""Off spans: for each lot, the period in which it ends and the period of the product's next setup.

Knowing both, the model knows how much stock the lot must leave behind, and how much of that cannot be
made in its last periods. This implies the inequalities (6-3), with far fewer nonzeros.
"""

from typing import Any

import pyomo.environ as pyo

from lotlib.clock import checkpoint
from lotlib.models.machine.core import Model
from lotlib.models.machine.setting import Setting


def lot_ends(m: Model, _: Setting) -> None:
    """`ends[j, t]`: a lot of j ends in period t. At 0, the machine starts without one."""

    @m.Expression(m.jobs, m.borders)
    def ends(m: Model, j: str, t: int) -> Any:
        return (m.state[j, t - 1] + m.setup[j, t] if t else 1) - m.state[j, t]


def off_spans(m: Model, s: Setting) -> None:
    """For the PLSP in which no product follows itself. `span[j, t, u]` with u past the horizon never ends."""
    never = s.horizon + 1
    m.span = pyo.Var(m.jobs, [(t, u) for t in m.borders for u in range(t + 1, never + 1)], bounds=(0, 1))
    # The part of the stock that lasts until the next setup. The rest is made ahead.
    m.bridge = pyo.Var(m.jobs, m.borders, within=pyo.NonNegativeReals)

    def spans_from(j: str, t: int, weight: Any) -> Any:
        checkpoint()
        return sum(weight(u) * m.span[j, t, u] for u in range(t + 1, never + 1))

    @m.Constraint(m.jobs, m.borders)
    def span_follows_lot(m: Model, j: str, t: int) -> Any:
        return spans_from(j, t, lambda _: 1) == m.ends[j, t]

    @m.Constraint(m.jobs, m.periods)
    def setup_follows_span(m: Model, j: str, u: int) -> Any:
        return sum(m.span[j, t, u] for t in range(u)) == m.setup[j, u]

    @m.Constraint(m.jobs, m.borders)
    def bridge_lasts_the_span(m: Model, j: str, t: int) -> Any:
        due = s.cumulative[j]
        new = spans_from(j, t, lambda u: due[u - 1] - due[t])
        if t == 0:
            return m.bridge[j, t] == new
        drawn = s.net_demand[j][t] * (1 - m.state[j, t - 1] - m.setup[j, t])
        return m.bridge[j, t] == m.bridge[j, t - 1] - drawn + new

    def made_ahead(j: str, t: int, end: int) -> Any:
        """By the end of t, for a lot that ends one or two periods later. At most one such lot exists."""
        item, due = s.items[j], s.cumulative[j]
        others = [other.setup_time for k, other in s.items.items() if k != j]
        changeover = 0.0 if s.label.post else min(others, default=0.0)
        time = sum(s.capacity[r] for r in range(t + 1, end + 1)) - changeover
        most = max(time, 0.0) / item.unit_time
        return spans_from(j, end, lambda u: max(0.0, due[u - 1] - due[t] - most))

    @m.Constraint(m.jobs, m.borders)
    def stock_covers_span(m: Model, j: str, t: int) -> Any:
        ahead = sum(made_ahead(j, t, end) for end in (t + 1, t + 2) if end < never)
        return m.stock[j, t] >= s.unused_initial_stock(j, t) + m.bridge[j, t] + ahead


def lot_flow(m: Model, s: Setting) -> None:
    """Minimum and maximum lots without the big-M of (6-18) to (6-21): output flows into the lot that ends."""
    ruled = [j for j, item in s.items.items() if item.min_lot or item.max_lot]
    m.lot = pyo.Var(ruled, m.borders, within=pyo.NonNegativeReals)
    m.finished = pyo.Var(ruled, m.periods, within=pyo.NonNegativeReals)
    for j in ruled:
        m.lot[j, 0].fix(s.initial_lot(j))

    @m.Constraint(ruled, m.periods)
    def lot_grows_or_ends(m: Model, j: str, t: int) -> Any:
        return m.lot[j, t - 1] + m.output[j, t] == m.lot[j, t] + m.finished[j, t]

    @m.Constraint(ruled, m.periods)
    def only_a_running_lot_is_open(m: Model, j: str, t: int) -> Any:
        return m.lot[j, t] <= s.most_in_lot(j) * m.state[j, t]

    @m.Constraint(ruled, m.periods)
    def maximum_lot(m: Model, j: str, t: int) -> Any:
        return m.finished[j, t] <= s.most_in_lot(j) * m.ends[j, t]

    @m.Constraint(ruled, m.periods)
    def minimum_lot(m: Model, j: str, t: int) -> Any:
        return m.finished[j, t] >= s.smallest_lot(j) * m.ends[j, t]

    @m.Constraint(ruled if s.label.binds_last_lot else [])
    def minimum_last_lot(m: Model, j: str) -> Any:
        return m.lot[j, s.horizon] >= s.smallest_lot(j) * m.state[j, s.horizon]
