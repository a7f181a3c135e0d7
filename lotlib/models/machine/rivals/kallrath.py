"""Kallrath's (1999) campaigns on the thesis's PLSP, (A-52) to (A-64) of the appendix."""

from typing import Any

import pyomo.environ as pyo

from lotlib.clock import checkpoint
from lotlib.models.machine.core import Model
from lotlib.models.machine.setting import Setting


def numbered_campaigns(m: Model, s: Setting) -> None:
    """(A-52) to (A-64): `belongs[j, t, n]`, Ca, says that period t is in j's n-th campaign; `part` is Xa.

    Departures: binaries stand in for the SOS1 sets, and whether a campaign took place for the
    semi-continuous Xn. The thesis allows six campaigns a product, as does `Kallrath(6)`. That can cut off the
    optimum, so otherwise there is room for one every second period. Campaign 0 is the lot that the machine
    starts with.
    """

    def numbers(t: int) -> range:
        return range(min((t + 1) // 2, s.written.campaigns or s.horizon) + 1)

    cells = [(j, t, n) for j in s.items for t in s.periods for n in numbers(t)]
    campaigns = [(j, n) for j in s.items for n in numbers(s.horizon) if n or s.starts_on(j)]
    m.belongs = pyo.Var(cells, within=pyo.Binary, dense=False)
    m.part = pyo.Var(cells, within=pyo.NonNegativeReals, dense=False)
    m.batches = pyo.Var(
        [(j, n) for j, n in campaigns if s.items[j].batch_size], within=pyo.NonNegativeIntegers
    )

    @m.Constraint(m.jobs, m.periods)
    def one_campaign(m: Model, j: str, t: int) -> Any:
        checkpoint()
        return sum(m.belongs[j, t, n] for n in numbers(t)) == 1

    @m.Constraint(m.jobs, m.periods)
    def campaign_counts_setups(m: Model, j: str, t: int) -> Any:
        checkpoint()
        return sum(n * m.belongs[j, t, n] for n in numbers(t)) == sum(m.setup[j, u] for u in range(1, t + 1))

    @m.Constraint(cells)
    def part_needs_campaign(m: Model, j: str, t: int, n: int) -> Any:
        checkpoint()
        return m.part[j, t, n] <= m.most_output[j, t] * m.belongs[j, t, n]

    @m.Constraint(cells)
    def part_is_at_most_output(m: Model, j: str, t: int, n: int) -> Any:
        checkpoint()
        return m.part[j, t, n] <= m.output[j, t]

    @m.Constraint(cells)
    def active_part_is_all_output(m: Model, j: str, t: int, n: int) -> Any:
        checkpoint()
        return m.part[j, t, n] >= m.output[j, t] - m.most_output[j, t] * (1 - m.belongs[j, t, n])

    @m.Expression(campaigns)
    def campaign_size(m: Model, j: str, n: int) -> Any:
        made_before = 0.0 if n else s.initial_lot(j)
        return made_before + sum(m.part[j, t, n] for t in s.periods if n in numbers(t))

    @m.Constraint([(j, n) for j, n in campaigns if s.items[j].min_lot])
    def minimum_lot(m: Model, j: str, n: int) -> Any:
        took_place = sum(m.belongs[j, s.horizon, later] for later in numbers(s.horizon)[n:])
        return m.campaign_size[j, n] >= (s.items[j].min_lot or 0.0) * took_place

    @m.Constraint([(j, n) for j, n in campaigns if s.items[j].max_lot])
    def maximum_lot(m: Model, j: str, n: int) -> Any:
        return m.campaign_size[j, n] <= s.items[j].max_lot

    @m.Constraint(m.batches.index_set())
    def lot_in_batches(m: Model, j: str, n: int) -> Any:
        return m.campaign_size[j, n] == s.items[j].batch_size * m.batches[j, n]
