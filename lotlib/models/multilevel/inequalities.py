"""The (l,S) inequalities, on each item's output ahead of its net requirements."""

from itertools import accumulate
from typing import Any

import pyomo.environ as pyo

from lotlib.clock import checkpoint
from lotlib.models.multilevel.frame import Frame

# Lots seldom cover more periods than this, and the inequalities grow with its square.
REACH = 8


def stock_or_setup(model: pyo.ConcreteModel, data: Frame, reach: int = REACH) -> None:
    """What is due before the next setup must be made already: Suerie's (6-11), on echelon quantities."""
    model.ahead = pyo.Var(model.J, model.T, within=pyo.NonNegativeReals)

    @model.Constraint(model.J, model.T)
    def ahead_balance(m: Any, j: str, t: int) -> Any:
        return (m.ahead[j, t - 1] if t > 1 else 0) + m.X[j, t] == data.net_demand[j, t] + m.ahead[j, t]

    spans = [
        (j, first, last)
        for (j, last), demand in data.net_demand.items()
        if demand > 0
        for first in range(max(1, last - reach + 1), last + 1)
    ]

    @model.inequalities.Constraint(pyo.Set(dimen=3, initialize=spans))
    def stock_or_setup(_: Any, j: str, first: int, last: int) -> Any:
        checkpoint()
        backwards = range(last, first - 1, -1)
        due = dict(zip(backwards, accumulate(data.net_demand[j, s] for s in backwards), strict=True))
        covered = due[first] * model.W[j, first] + sum(due[s] * model.Y[j, s] for s in backwards)
        return (model.ahead[j, first - 1] if first > 1 else 0) + covered >= due[first]
