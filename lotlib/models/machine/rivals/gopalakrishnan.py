"""Gopalakrishnan's (2000) CLSPL, (A-4) to (A-17) of the thesis's appendix."""

from typing import Any

import pyomo.environ as pyo

from lotlib.models.machine.core import Model
from lotlib.models.machine.setting import Setting


def first_and_last_products(m: Model, s: Setting) -> None:
    """(A-4) to (A-17): `made` is U, `carried` S, `closing_setup` V, `first` alpha, `final` beta,
    `state` gamma.

    Departures: (A-11), (A-12), (A-14) and (A-15) have U where Y is printed, since a product that is carried
    over has no setup and could never be first. (A-13) is an inequality, or period 1 would need a setup.
    """
    for name in ("made", "carried", "first", "final"):
        m.add_component(name, pyo.Var(m.jobs, m.periods, within=pyo.Binary))
    m.closing_setup = pyo.Var(m.jobs, m.periods, within=pyo.NonNegativeReals)
    m.busy = pyo.Var(m.periods, within=pyo.NonNegativeReals)
    m.several = pyo.Var(m.periods, within=pyo.UnitInterval)
    m.setup.domain = pyo.NonNegativeReals
    ends = {"first": m.first, "final": m.final}

    @m.Constraint(m.jobs, m.periods)
    def output_needs_setup(m: Model, j: str, t: int) -> Any:
        return m.output[j, t] <= m.most_output[j, t] * m.made[j, t]

    @m.Constraint(m.jobs, m.periods)
    def setups_are_counted(m: Model, j: str, t: int) -> Any:
        return m.setup[j, t] == m.made[j, t] - m.carried[j, t] + m.closing_setup[j, t]

    @m.Constraint(m.jobs, m.periods)
    def carried_product_comes_first(m: Model, j: str, t: int) -> Any:
        return 2 * m.carried[j, t] <= m.state[j, t - 1] + m.first[j, t]

    @m.Constraint(m.jobs, m.periods)
    def other_state_needs_closing_setup(m: Model, j: str, t: int) -> Any:
        return m.closing_setup[j, t] >= m.state[j, t] - m.final[j, t]

    @m.Constraint(list(ends), m.periods)
    def busy_period_has_ends(m: Model, end: str, t: int) -> Any:
        return m.busy[t] <= sum(ends[end][:, t])

    @m.Constraint(list(ends), m.periods)
    def one_product_at_each_end(_: Model, end: str, t: int) -> Any:
        return sum(ends[end][:, t]) <= 1

    @m.Constraint(list(ends), m.jobs, m.periods)
    def ends_are_made(m: Model, end: str, j: str, t: int) -> Any:
        return ends[end][j, t] <= m.made[j, t]

    @m.Constraint(m.jobs, m.periods)
    def both_ends_only_if_alone(m: Model, j: str, t: int) -> Any:
        return m.first[j, t] + m.final[j, t] <= 2 - m.several[t]

    @m.Constraint(m.jobs, m.periods)
    def making_is_busy(m: Model, j: str, t: int) -> Any:
        return m.made[j, t] <= m.busy[t]

    @m.Constraint(m.periods)
    def several_are_noticed(m: Model, t: int) -> Any:
        return sum(m.made[:, t]) - 1 <= (len(s.items) - 1) * m.several[t]
