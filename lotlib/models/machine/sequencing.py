"""Sequence-dependent setups: the CLSD and the GLSP.

As printed, neither can start: Z_j0 = 0 in (2-44) and (2-53) leaves no state to change over from. Here
NOTHING is that state, and leaving it costs the product's own setup cost and time.

The largest variables are made as the constraints use them (`dense=False`), so that a time limit can step in.
"""

from typing import Any

import pyomo.environ as pyo

from lotlib.clock import checkpoint
from lotlib.models.machine.core import Model, over_jobs
from lotlib.models.machine.setting import Setting

NOTHING = ""


def _changeovers(s: Setting) -> list[tuple[str, str]]:
    return [(i, j) for i in (NOTHING, *s.items) for j in s.items if i != j]


def priced_changeovers(m: Model, s: Setting) -> None:
    """The setup terms of (2-36) and (2-38), or (2-45) and (2-47), from `changeover[i, j, t]`."""
    pairs = _changeovers(s)

    def total(t: int, term: int) -> Any:
        checkpoint()
        return sum(s.station.setup(i, j, t)[term] * m.changeover[i, j, t] for i, j in pairs)

    m.setup_cost = pyo.Expression(expr=sum(total(t, 0) for t in s.periods))
    m.setup_time = pyo.Expression(m.periods, rule=lambda _, t: total(t, 1))

    @m.Constraint(m.jobs, m.periods)
    def setup_is_a_changeover(m: Model, j: str, t: int) -> Any:
        return m.setup[j, t] == sum(m.changeover[i, j, t] for i in (NOTHING, *s.items) if i != j)


def changeover_tour(m: Model, s: Setting) -> None:
    """The CLSD's (2-41) and (2-42), the latter with F_it on its right side.

    A changeover back to the period's first product is exempt from (2-42). Without that, the CLSD could not
    do all that the CLSPL does. Without carry-over, the tour's end is `final` and no state.
    """
    pairs = _changeovers(s)
    m.changeover = pyo.Var(pairs, m.periods, within=pyo.Binary, dense=False)
    m.position = pyo.Var(m.jobs, m.periods, bounds=(0, len(s.items) - 1))
    carried = s.instance.carry_over
    if not carried:
        m.final = pyo.Var(m.jobs, m.periods, within=pyo.UnitInterval)

    @m.Constraint([NOTHING, *s.items], m.periods)
    def states_flow(m: Model, k: str, t: int) -> Any:
        leaving = sum(m.changeover[k, j, t] for j in s.items if j != k)
        if k != NOTHING:
            return m.setup[k, t] + m.state[k, t - 1] == leaving + (m.state if carried else m.final)[k, t]
        return (
            m.unset[t - 1] == leaving + m.unset[t] if carried else leaving + over_jobs(m, m.state, t - 1) <= 1
        )

    @m.Constraint([(i, j) for i, j in pairs if i != NOTHING], m.periods)
    def no_subtour(m: Model, i: str, j: str, t: int) -> Any:
        lifted = len(s.items) * (1 - m.changeover[i, j, t] + m.state[j, t - 1])
        return m.position[j, t] >= m.position[i, t] + 1 - lifted


def micro_periods(m: Model, s: Setting) -> None:
    """The GLSP's (2-48) to (2-50). Micro-periods are numbered through the horizon."""
    count = s.label.micro_periods or len(s.items) + 1
    inside = {t: range((t - 1) * count + 1, t * count + 1) for t in s.periods}
    m.period_of = {slot: t for t in s.periods for slot in inside[t]}
    states, pairs, slots = [NOTHING, *s.items], _changeovers(s), list(m.period_of)
    m.micro_state = pyo.Var(states, [0, *slots], within=pyo.Binary, dense=False)
    m.micro_output = pyo.Var(m.jobs, slots, within=pyo.NonNegativeReals, dense=False)
    m.micro_changeover = pyo.Var(pairs, slots, within=pyo.NonNegativeReals, dense=False)
    m.setup.domain = pyo.NonNegativeReals  # a product may be set up several times in a period
    for j in states:
        m.micro_state[j, 0].fix(int(j == (s.machine.initial_setup or NOTHING)))

    @m.Constraint(slots)
    def one_micro_state(m: Model, slot: int) -> Any:
        return sum(m.micro_state[j, slot] for j in states) == 1

    @m.Constraint(slots)
    def unset_only_at_first(m: Model, slot: int) -> Any:
        return m.micro_state[NOTHING, slot] <= m.micro_state[NOTHING, slot - 1]

    @m.Constraint(m.jobs, slots)
    def output_needs_setup(m: Model, j: str, slot: int) -> Any:
        return m.micro_output[j, slot] <= m.most_output[j, m.period_of[slot]] * m.micro_state[j, slot]

    @m.Constraint(pairs, slots)
    def change_of_state_is_a_changeover(m: Model, i: str, j: str, slot: int) -> Any:
        return m.micro_changeover[i, j, slot] >= m.micro_state[i, slot - 1] + m.micro_state[j, slot] - 1

    @m.Expression(pairs, m.periods)
    def changeover(m: Model, i: str, j: str, t: int) -> Any:
        return sum(m.micro_changeover[i, j, slot] for slot in inside[t])

    @m.Constraint(m.jobs, m.periods)
    def output_adds_up(m: Model, j: str, t: int) -> Any:
        return m.output[j, t] == sum(m.micro_output[j, slot] for slot in inside[t])

    @m.Constraint(m.jobs, m.periods)
    def state_is_the_last_micro_state(m: Model, j: str, t: int) -> Any:
        return m.state[j, t] == m.micro_state[j, t * count]


def micro_minimum_lots(m: Model, s: Setting) -> None:
    """(2-51), which wants the whole minimum in a lot's first micro-period. Here a lot may take several."""
    least = {j: item.min_lot for j, item in s.items.items() if item.min_lot}
    slots = list(m.period_of)
    m.towards_minimum = pyo.Var(list(least), [0, *slots], within=pyo.NonNegativeReals)
    for j in least:
        m.towards_minimum[j, 0].fix(s.initial_lot(j))

    @m.Constraint(list(least), slots)
    def lot_grows(m: Model, j: str, slot: int) -> Any:
        return m.towards_minimum[j, slot] <= m.towards_minimum[j, slot - 1] + m.micro_output[j, slot]

    @m.Constraint(list(least), slots)
    def lot_needs_state(m: Model, j: str, slot: int) -> Any:
        return m.towards_minimum[j, slot] <= least[j] * m.micro_state[j, slot]

    @m.Constraint(list(least), [0, *slots] if s.label.binds_last_lot else [0, *slots[:-1]])
    def minimum_lot(m: Model, j: str, slot: int) -> Any:
        goes_on = m.micro_state[j, slot + 1] if slot < slots[-1] else 0
        return m.towards_minimum[j, slot] >= least[j] * (m.micro_state[j, slot] - goes_on)
