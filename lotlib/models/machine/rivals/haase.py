"""A reconstruction of Haase's (1994) PLSP with overlapping setups. It is faulty on purpose.

The thesis does not print the model, so this is not Haase's text. Footnote 105 names two faults of such
models. This one has the first, time counted twice, but never produces without any setup time.
It keeps (2-20), (2-21), (2-25), (6-51), (6-62), (6-63), (6-66) and
one setup a period, and adds, with sp from (6-73):

    (H1)  st_j Y_jt <= sum of ST_js over s = t - sp_jt + 1 .. t      a setup looks back for its time
    (H2)  ST_jt <= c_t (Y_jt + Z_0t)                                 starting a setup ends the running lot

Nothing in (H1) says which setup a piece of time belongs to. Once the window spans three periods, one piece
can serve two setups, and so a product can run after a setup that got too little time of its own.
"""

from typing import Any

import pyomo.environ as pyo

from lotlib.models.machine.core import Model
from lotlib.models.machine.overlap import periods_spanned
from lotlib.models.machine.setting import Setting


def look_back_window(m: Model, s: Setting) -> None:
    """(H1) and (H2): a setup finds its time, `spent`, in the periods before it."""
    m.spent = pyo.Var(m.jobs, m.periods, within=pyo.NonNegativeReals)

    @m.Constraint(m.jobs, m.periods)
    def setup_gets_its_time(m: Model, j: str, t: int) -> Any:
        window = range(max(1, t + 1 - periods_spanned(s, j, t)), t + 1)
        return s.items[j].setup_time * m.setup[j, t] <= sum(m.spent[j, u] for u in window)

    @m.Constraint(m.jobs, m.periods)
    def starting_a_setup_ends_the_lot(m: Model, j: str, t: int) -> Any:
        return m.spent[j, t] <= s.capacity[t] * (m.setup[j, t] + m.setting_up[t])

    @m.Expression(m.periods)
    def setup_time(m: Model, t: int) -> Any:
        return sum(m.spent[:, t])
