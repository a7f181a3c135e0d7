"""The (l,S) inequalities, on each item's output ahead of its net requirements."""

from itertools import accumulate
from typing import Any

import pyomo.environ as pyo

from lotlib.clock import checkpoint
from lotlib.models.machine.core import Model
from lotlib.models.machine.inequalities import WINDOW
from lotlib.models.multilevel.frame import Frame


def stock_or_setup(m: Model, s: Frame) -> None:
    """Suerie's (6-11), on echelon quantities: what is due before the next setup must be made already."""
    m.ahead = pyo.Var(m.products, m.periods, within=pyo.NonNegativeReals)

    @m.Constraint(m.products, m.periods)
    def ahead_balance(m: Model, j: str, t: int) -> Any:
        return (m.ahead[j, t - 1] if t > 1 else 0) + m.output[j, t] == s.net_demand[j, t] + m.ahead[j, t]

    spans = [
        (j, first, last)
        for (j, last), demand in s.net_demand.items()
        if demand > 0
        for first in range(max(1, last - WINDOW + 1), last + 1)
    ]

    @m.inequalities.Constraint(pyo.Set(dimen=3, initialize=spans))
    def stock_or_setup(_: pyo.Block, j: str, first: int, last: int) -> Any:
        checkpoint()
        backwards = range(last, first - 1, -1)
        due = dict(zip(backwards, accumulate(s.net_demand[j, t] for t in backwards), strict=True))
        covered = due[first] * m.state[j, first - 1] + sum(due[t] * m.setup[j, t] for t in backwards)
        return (m.ahead[j, first - 1] if first > 1 else 0) + covered >= due[first]
