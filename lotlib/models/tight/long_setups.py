"""POST for the PLSP without lot rules: POST1's variables, with the setup in progress as one more state."""

from typing import Any

from lotlib.models.machine import overlap, states
from lotlib.models.machine.core import Model, over_jobs, setups_of_others
from lotlib.models.machine.setting import Setting


def setups_in_progress(m: Model, s: Setting) -> None:
    """The time spent on a setup follows from its progress, so it needs no variable."""
    overlap.pending_setups(m, s)

    @m.Expression(m.jobs, m.periods)
    def spent(m: Model, j: str, t: int) -> Any:
        return s.items[j].setup_time * m.setup[j, t] + m.progress[j, t] - m.progress[j, t - 1]

    @m.Expression(m.periods)
    def setup_time(m: Model, t: int) -> Any:
        return over_jobs(m, m.spent, t)

    @m.Constraint(m.jobs, m.periods)
    def progress_is_kept(m: Model, j: str, t: int) -> Any:
        return m.spent[j, t] >= 0

    @m.Constraint(m.jobs, m.periods)
    def pending_setup_goes_on(m: Model, j: str, t: int) -> Any:
        return m.pending[j, t - 1] <= m.setup[j, t] + m.pending[j, t]

    @m.Constraint(m.jobs, m.periods)
    def pending_setup_finishes_first(m: Model, j: str, t: int) -> Any:
        return m.pending[j, t - 1] + setups_of_others(m, j, t) <= 1


def states_between_setups(m: Model, s: Setting) -> None:
    states.unique_state(m, s)
    states.new_state_needs_setup(m, s)
    states.one_setup_a_period(m, s)
    overlap.other_setup_ends_state(m, s)

    @m.Constraint(m.jobs, m.periods)
    def no_repeat(m: Model, j: str, t: int) -> Any:
        return m.state[j, t - 1] + m.setup[j, t] <= 1

    @m.Constraint(m.jobs, m.periods)
    def time_needs_a_state(m: Model, j: str, t: int) -> Any:
        used = s.items[j].unit_time * m.output[j, t] + m.spent[j, t]
        return used <= s.capacity[t] * (m.state[j, t - 1] + m.setup[j, t] + m.pending[j, t])
