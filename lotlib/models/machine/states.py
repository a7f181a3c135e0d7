"""Setup states at period borders: the CLSP, the small-bucket models and the CLSPL."""

from typing import Any

import pyomo.environ as pyo

from lotlib.models.machine.core import Model, over_jobs, setups_of_others
from lotlib.models.machine.setting import Setting


def no_carry_over(m: Model, s: Setting) -> None:
    """The CLSP loses its setup at every period end."""
    for j in s.items:
        for t in s.periods:
            m.state[j, t].fix(0)


def at_most_one_state(m: Model, _: Setting) -> None:
    """(2-9), (2-16), (2-24) and (2-28)."""

    @m.Constraint(m.periods)
    def at_most_one_state(m: Model, t: int) -> Any:
        return over_jobs(m, m.state, t) <= 1


def unique_state(m: Model, s: Setting) -> None:
    """(6-1), (6-16), (6-52), (6-62) and (6-83): each border has exactly one state.

    As printed this forces a setup into period 1. Here the machine may stay `unset` until something is due.
    """
    m.unset = pyo.Var(m.borders, within=pyo.UnitInterval)
    m.unset[0].fix(int(s.machine.initial_setup is None))
    for t in s.periods:
        if s.machine.initial_setup or any(due[t] > 0 for due in s.cumulative.values()):
            m.unset[t].fix(0)
    open_periods = [t for t in s.periods if not m.unset[t].fixed]

    @m.Constraint(m.periods)
    def one_state(m: Model, t: int) -> Any:
        return over_jobs(m, m.state, t) + m.unset[t] + (m.setting_up[t] if s.label.post else 0) == 1

    @m.Constraint(open_periods)
    def unset_only_at_first(m: Model, t: int) -> Any:
        return m.unset[t] <= m.unset[t - 1]

    @m.Constraint(m.jobs, open_periods)
    def setup_ends_unset(m: Model, j: str, t: int) -> Any:
        return m.unset[t] + m.setup[j, t] <= 1


def new_state_needs_setup(m: Model, _: Setting) -> None:
    """(2-10), (2-17), (2-25) and (2-29)."""

    @m.Constraint(m.jobs, m.periods)
    def new_state_needs_setup(m: Model, j: str, t: int) -> Any:
        return m.setup[j, t] >= m.state[j, t] - m.state[j, t - 1]


def all_or_nothing(m: Model, s: Setting) -> None:
    """The DLSP's (2-8). The thesis has no setup times here; ours come out of the period's output."""

    @m.Constraint(m.jobs, m.periods)
    def all_or_nothing(m: Model, j: str, t: int) -> Any:
        item = s.items[j]
        used = item.unit_time * m.output[j, t] + item.setup_time * m.setup[j, t]
        return used == s.capacity[t] * m.state[j, t]


def one_product_a_period(m: Model, s: Setting) -> None:
    """The CSLP's (2-15)."""

    @m.Constraint(m.jobs, m.periods)
    def output_needs_setup(m: Model, j: str, t: int) -> Any:
        return m.output[j, t] <= s.capacity[t] / s.items[j].unit_time * m.state[j, t]


def two_products_a_period(m: Model, s: Setting) -> None:
    """The PLSP's (2-23), with the smaller big-M of (6-2)."""

    @m.Constraint(m.jobs, m.periods)
    def output_needs_setup(m: Model, j: str, t: int) -> Any:
        return m.output[j, t] <= m.most_output[j, t] * (m.state[j, t] + m.state[j, t - 1])


def setup_leaves_its_state(m: Model, _: Setting, within: pyo.Block | None = None) -> None:
    """(6-4)."""

    @(m if within is None else within).Constraint(m.jobs, m.periods)
    def setup_leaves_its_state(_: pyo.Block, j: str, t: int) -> Any:
        return m.setup[j, t] <= m.state[j, t]


def one_setup_a_period(m: Model, s: Setting) -> None:
    """What makes a period a small bucket where the states alone do not say so."""

    @m.Constraint([t for t in s.periods if s.label.one_setup_in(t)])
    def one_setup_a_period(m: Model, t: int) -> Any:
        return over_jobs(m, m.setup, t) <= 1


def no_repeat(m: Model, s: Setting) -> None:
    """(6-28): no product follows itself.

    While a setup spans a border there is no state to look at, so under POST `latest` remembers the product.
    """
    periods = [t for t in s.periods if not s.may_repeat_in(t)]
    if s.label.post:
        m.latest = pyo.Var(m.jobs, [0, *periods], within=pyo.UnitInterval)
        for j in s.items:
            m.latest[j, 0].fix(int(s.starts_on(j)))

        @m.Constraint(m.jobs, periods)
        def setup_is_remembered(m: Model, j: str, t: int) -> Any:
            return m.latest[j, t] >= m.setup[j, t]

        @m.Constraint(m.jobs, periods)
        def remembered_until_next_setup(m: Model, j: str, t: int) -> Any:
            return m.latest[j, t] >= m.latest[j, t - 1] - setups_of_others(m, j, t)

    @m.Constraint(m.jobs, periods)
    def no_repeat(m: Model, j: str, t: int) -> Any:
        return m.setup[j, t] <= 1 - (m.latest if s.label.post else m.state)[j, t - 1]


def twin_follows_its_product(m: Model, s: Setting) -> None:
    """(6-35), which takes the symmetry out of cc1."""

    @m.Constraint(list(s.twins), m.periods)
    def twin_follows_its_product(m: Model, j: str, t: int) -> Any:
        return m.setup[s.twins[j], t] <= m.state[j, t - 1]


def optional_links(m: Model, s: Setting) -> None:
    """In the basis and ext forms a link may go unused: the initial one too, and none leaves the horizon."""
    for j in s.items:
        m.state[j, s.horizon].fix(0)
        if s.starts_on(j):
            m.state[j, 0].unfix()


def basis_links(m: Model, _: Setting) -> None:
    """(2-30) and (2-31): a state passes through a period only if that period has no setup."""
    m.single_product = pyo.Var(m.periods, within=pyo.NonNegativeReals)

    @m.Constraint(m.jobs, m.periods)
    def passing_through(m: Model, j: str, t: int) -> Any:
        return m.state[j, t] + m.state[j, t - 1] <= 1 + m.single_product[t]

    @m.Constraint(m.jobs, m.periods)
    def single_product_has_no_setup(m: Model, j: str, t: int) -> Any:
        return m.setup[j, t] + m.single_product[t] <= 1


def extended_links(m: Model, _: Setting) -> None:
    """(6-5) to (6-8): `through[j, t]`, the thesis's VV, says that j alone holds the machine all period."""
    m.through = pyo.Var(m.jobs, m.periods, within=pyo.NonNegativeReals)

    @m.Constraint(m.jobs, m.periods)
    def one_way_in(m: Model, j: str, t: int) -> Any:
        return m.setup[j, t] + m.state[j, t - 1] + sum(m.through[k, t] for k in m.jobs if k != j) <= 1

    @m.Constraint(m.jobs, m.periods)
    def link_has_a_source(m: Model, j: str, t: int) -> Any:
        return m.state[j, t] <= m.setup[j, t] + m.through[j, t]

    @m.Constraint(m.jobs, m.periods, (1, 0))
    def through_needs_both_links(m: Model, j: str, t: int, back: int) -> Any:
        return m.through[j, t] <= m.state[j, t - back]


def unique_links(m: Model, s: Setting) -> None:
    """(6-17): a state that meets another product's setup needs a new setup to leave the period."""

    @m.Constraint([(j, k) for j in s.items for k in s.items if j != k], m.periods)
    def other_setup_ends_state(m: Model, j: str, k: str, t: int) -> Any:
        return m.state[j, t - 1] + m.state[j, t] - m.setup[j, t] + m.setup[k, t] <= 2


def compact_unique_links(m: Model, _: Setting) -> None:
    """The rule of (6-17) in the manner of `extended_links`: tighter, and linear in the number of products."""
    m.kept = pyo.Var(m.jobs, m.periods, within=pyo.NonNegativeReals)

    @m.Constraint(m.jobs, m.periods)
    def state_is_new_or_kept(m: Model, j: str, t: int) -> Any:
        return m.state[j, t] <= m.setup[j, t] + m.kept[j, t]

    @m.Constraint(m.jobs, m.periods)
    def kept_state_came_in(m: Model, j: str, t: int) -> Any:
        return m.kept[j, t] <= m.state[j, t - 1]

    @m.Constraint(m.periods)
    def setup_keeps_no_state(m: Model, t: int) -> Any:
        return over_jobs(m, m.kept, t) + m.any_setup[t] <= 1
