"""Minimum utilisation (section 6.1.4). Switching off is a setup for the idle product OFF."""

from typing import Any

import pyomo.environ as pyo

from lotlib.models.machine.core import Model, over_jobs
from lotlib.models.machine.setting import OFF, Setting


def _rate(s: Setting) -> float:
    return s.label.utilisation.rate if s.label.utilisation else 0.0


def _work(m: Model, s: Setting, t: int) -> Any:
    return sum(item.unit_time * m.output[j, t] for j, item in s.items.items())


def always_on(m: Model, s: Setting) -> None:
    """On, (6-96).

    Our POST blocks give no setup more than its time, which (6-97) and (6-98) ask for.
    """

    @m.Constraint(m.periods)
    def minimum_utilisation(m: Model, t: int) -> Any:
        return _work(m, s, t) >= _rate(s) * (s.capacity[t] - m.setup_time[t])


def off_by_product(m: Model, s: Setting) -> None:
    """Off1, (6-92), or (6-95) where a product can leave a period by a new setup."""

    @m.Constraint([j for j in s.items if j != OFF], m.periods)
    def minimum_utilisation(m: Model, j: str, t: int) -> Any:
        all_period = m.state[j, t - 1] + m.state[j, t] - 1
        if s.label.base == "CLSPL" or s.may_repeat_in(t):
            all_period -= over_jobs(m, m.setup, t)
        return s.items[j].unit_time * m.output[j, t] >= _rate(s) * s.capacity[t] * all_period


def off_by_period(m: Model, s: Setting) -> None:
    """Off2, (6-93) and (6-94). A machine that has not been set up yet is off too."""
    m.off_time = pyo.Var(m.periods, within=pyo.NonNegativeReals)

    @m.Constraint(m.periods)
    def minimum_utilisation(m: Model, t: int) -> Any:
        undisturbed = 1 - over_jobs(m, m.setup, t) - (m.setting_up[t] if s.label.post else 0)
        return m.off_time[t] + _work(m, s, t) / _rate(s) >= s.capacity[t] * undisturbed

    @m.Constraint(m.periods)
    def off_time_needs_off_state(m: Model, t: int) -> Any:
        return m.off_time[t] <= s.capacity[t] * (m.state[OFF, t] + m.unset[t])
