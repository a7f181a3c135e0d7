"""Period-overlapping setups, POST (section 6.1.3).

`setting_up[t]` is 1 where a setup is going on at the end of period t. POST1 counts progress in time, not
in shares of the setup time, so that a setup may have length zero.
"""

from typing import Any

import pyomo.environ as pyo

from lotlib.models.machine.core import Model, over_jobs, setups_of_others
from lotlib.models.machine.setting import OFF, Setting


def pending_setups(m: Model, s: Setting) -> None:
    """ZS and KS of POST1, with (6-56) and (6-89). No setup is left unfinished at the horizon."""
    m.pending = pyo.Var(m.jobs, m.borders, within=pyo.Binary)
    m.progress = pyo.Var(m.jobs, m.borders, within=pyo.NonNegativeReals)
    for j, t in m.pending:
        if t in (0, s.horizon) or j == OFF:
            m.pending[j, t].fix(0)
            m.progress[j, t].fix(0)

    @m.Expression(m.periods)
    def setting_up(m: Model, t: int) -> Any:
        return over_jobs(m, m.pending, t)

    @m.Constraint(m.jobs, m.periods)
    def progress_needs_pending_setup(m: Model, j: str, t: int) -> Any:
        return m.progress[j, t] <= s.items[j].setup_time * m.pending[j, t]


def small_bucket_post1(m: Model, s: Setting) -> None:
    """(6-54), (6-55) and (6-58): `spent` is ST."""
    m.spent = pyo.Var(m.jobs, m.periods, within=pyo.NonNegativeReals)

    @m.Constraint(m.jobs, m.periods)
    def progress_adds_up(m: Model, j: str, t: int) -> Any:
        return (
            m.progress[j, t - 1] + m.spent[j, t] == s.items[j].setup_time * m.setup[j, t] + m.progress[j, t]
        )

    @m.Constraint(m.jobs, m.periods)
    def finished_setup_resets_progress(m: Model, j: str, t: int) -> Any:
        return m.progress[j, t] <= s.items[j].setup_time * (1 - over_jobs(m, m.setup, t)) + m.spent[j, t]

    @m.Constraint(m.jobs, m.periods)
    def time_needs_a_setup(m: Model, j: str, t: int) -> Any:
        return m.spent[j, t] <= s.capacity[t] * (m.setup[j, t] + m.pending[j, t])

    @m.Expression(m.periods)
    def setup_time(m: Model, t: int) -> Any:
        return over_jobs(m, m.spent, t)


def big_bucket_post1(m: Model, s: Setting) -> None:
    """(6-84), (6-85), (6-87) and (6-88): `spent_finishing` is ST^b and `spent_pending` is ST^e."""
    m.spent_finishing = pyo.Var(m.jobs, m.periods, within=pyo.NonNegativeReals)
    m.spent_pending = pyo.Var(m.jobs, m.periods, within=pyo.NonNegativeReals)

    @m.Constraint(m.jobs, m.periods)
    def finishing_time_needs_setup(m: Model, j: str, t: int) -> Any:
        return m.spent_finishing[j, t] <= min(s.capacity[t], s.items[j].setup_time) * m.setup[j, t]

    @m.Constraint(m.jobs, m.periods)
    def pending_time_needs_pending_setup(m: Model, j: str, t: int) -> Any:
        return m.spent_pending[j, t] <= min(s.capacity[t], s.items[j].setup_time) * m.pending[j, t]

    @m.Constraint(m.jobs, m.periods)
    def progress_adds_up(m: Model, j: str, t: int) -> Any:
        spent = m.spent_finishing[j, t] + m.spent_pending[j, t]
        return m.progress[j, t - 1] + spent == s.items[j].setup_time * m.setup[j, t] + m.progress[j, t]

    @m.Constraint(m.jobs, m.periods)
    def finished_setup_resets_progress(m: Model, j: str, t: int) -> Any:
        return m.progress[j, t] <= s.items[j].setup_time * (1 - m.setup[j, t]) + m.spent_pending[j, t]

    @m.Expression(m.periods)
    def setup_time(m: Model, t: int) -> Any:
        return over_jobs(m, m.spent_finishing, t) + over_jobs(m, m.spent_pending, t)


def undisturbed_setups(m: Model, s: Setting) -> None:
    """Not in the thesis, whose CLSPL lets other products in during a long setup (fault 4)."""
    later = s.periods[1:]

    @m.Constraint(m.jobs, later)
    def pending_setup_goes_on(m: Model, j: str, t: int) -> Any:
        return m.pending[j, t - 1] <= m.setup[j, t] + m.pending[j, t]

    @m.Constraint(m.jobs, later)
    def pending_setup_finishes_first(m: Model, j: str, t: int) -> Any:
        return m.any_setup[t] + m.pending[j, t - 1] <= 1 + m.setup[j, t]

    big_buckets = [t for t in later if not s.label.one_setup_in(t)]

    @m.Constraint([(j, k) for j in s.items for k in s.items if j != k], big_buckets)
    def first_setup_is_not_also_last(m: Model, j: str, k: str, t: int) -> Any:
        return m.pending[j, t - 1] + m.state[j, t] + m.setup[k, t] <= 2


def other_setup_ends_state(m: Model, _: Setting) -> None:
    """(6-57) and (6-66)."""

    @m.Constraint(m.jobs, m.periods)
    def other_setup_ends_state(m: Model, j: str, t: int) -> Any:
        return m.state[j, t] <= 1 - setups_of_others(m, j, t)


def periods_spanned(s: Setting, j: str, t: int) -> int:
    """(6-73): the most periods that a setup finishing in t is spread over. Period 0 ends the search."""
    missing, span = s.items[j].setup_time, 1
    while missing > 0 and span <= t:
        missing -= s.capacity.get(t - span, missing)
        span += 1
    return span


def anonymous_pending_setup(m: Model, s: Setting) -> None:
    """Z_0 of POST2: some setup is going on. The states make it binary."""
    m.setting_up = pyo.Var(m.borders, within=pyo.UnitInterval)
    m.setting_up[0].fix(0)
    m.setting_up[s.horizon].fix(0)

    @m.Constraint(m.periods)
    def pending_setup_goes_on(m: Model, t: int) -> Any:
        finished = sum(m.setup[j, t] for j in s.items if j != OFF)
        return m.setting_up[t - 1] <= finished + m.setting_up[t]

    @m.Constraint([j for j in s.items if j == OFF], m.periods)
    def no_switching_off_meanwhile(m: Model, j: str, t: int) -> Any:
        return m.setting_up[t - 1] + m.setup[j, t] <= 1


def post2(m: Model, s: Setting) -> None:
    """(6-64), (6-65) and (6-67): `finishing_share` is Y^1 and `pending_share` is Y^2."""
    m.finishing_share = pyo.Var(m.jobs, m.periods, within=pyo.NonNegativeReals)
    m.pending_share = pyo.Var(m.jobs, m.borders, within=pyo.NonNegativeReals)
    for j in s.items:
        m.pending_share[j, 0].fix(0)

    @m.Constraint(m.jobs, m.periods)
    def setup_gets_its_time(m: Model, j: str, t: int) -> Any:
        before = range(t + 1 - periods_spanned(s, j, t), t)
        return m.setup[j, t] <= m.finishing_share[j, t] + sum(m.pending_share[j, u] for u in before)

    @m.Constraint(m.periods)
    def pending_share_ends_state(m: Model, t: int) -> Any:
        return over_jobs(m, m.pending_share, t) <= m.setting_up[t]

    @m.Constraint(m.jobs, m.periods)
    def pending_setup_finishes_first(m: Model, j: str, t: int) -> Any:
        return m.setup[j, t] <= 1 - sum(m.pending_share[k, t - 1] for k in s.items if k != j)

    @m.Expression(m.periods)
    def setup_time(m: Model, t: int) -> Any:
        shares = {j: m.finishing_share[j, t] + m.pending_share[j, t] for j in s.items}
        return sum(item.setup_time * shares[j] for j, item in s.items.items())


def long_setups_keep_apart(m: Model, s: Setting) -> None:
    """(6-68), in its form (6-74) for capacities that fall."""
    span = {(j, t): periods_spanned(s, j, t) for j in s.items for t in s.periods}

    @m.Constraint(m.jobs, m.periods)
    def long_setups_keep_apart(m: Model, j: str, t: int) -> Any:
        too_soon = [u for u in s.periods[t - 1 :] if u - span[j, u] + 2 < t]
        if too_soon in ([], [t]):
            return pyo.Constraint.Skip
        return setups_of_others(m, j, t) + sum(m.setup[j, u] for u in too_soon) <= 1


def exact_shares(m: Model, s: Setting) -> None:
    """(6-75) and (6-76), for capacities that rise and under a minimum utilisation."""
    m.share_so_far = pyo.Var(m.jobs, m.borders, within=pyo.NonNegativeReals)
    for j in s.items:
        m.share_so_far[j, 0].fix(0)
        m.share_so_far[j, s.horizon].fix(0)

    @m.Constraint(m.jobs, m.periods)
    def shares_add_up(m: Model, j: str, t: int) -> Any:
        gathered = m.share_so_far[j, t - 1] + m.finishing_share[j, t] + m.pending_share[j, t - 1]
        return gathered == m.setup[j, t] + m.share_so_far[j, t]

    @m.Constraint(m.jobs, m.periods)
    def finished_setup_resets_shares(m: Model, j: str, t: int) -> Any:
        return m.share_so_far[j, t] <= 1 - over_jobs(m, m.setup, t)
