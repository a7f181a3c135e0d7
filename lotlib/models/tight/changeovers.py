"""The PLSP's setup states, written as tightly as their variables allow."""

from typing import Any

from lotlib.models.machine import states
from lotlib.models.machine.core import Model
from lotlib.models.machine.setting import Setting


def one_changeover(m: Model, s: Setting) -> None:
    """A product that comes in set up, or gets a setup, leaves no other product the whole period."""
    states.new_state_needs_setup(m, s)
    states.setup_leaves_its_state(m, s)

    @m.Constraint(m.jobs, m.periods)
    def one_changeover(m: Model, j: str, t: int) -> Any:
        others_stay = sum(m.state[k, t] - m.setup[k, t] for k in m.jobs if k != j)
        return m.state[j, t - 1] + m.setup[j, t] + others_stay <= 1


def output_fits_state(m: Model, s: Setting) -> None:
    """(2-23), with the setup's own time taken off."""

    @m.Constraint(m.jobs, m.periods)
    def output_needs_setup(m: Model, j: str, t: int) -> Any:
        item, most = s.items[j], s.most_output(j, t)
        after_setup = min(most, (s.capacity[t] - item.setup_time) / item.unit_time)
        return m.output[j, t] <= most * m.state[j, t - 1] + after_setup * m.setup[j, t]
