"""The MIP for one level and one window of periods (Summerauer 2008, equations 11, 12, 17, 18 and 29 to 34).

Stock is written as A, the output ahead of lot-for-lot production. That is (12a), with room for lead times.
"""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from lotlib.methods.multilevel.ants.level import Level
from lotlib.models.multilevel.network import Network
from lotlib.models.multilevel.schedule import Schedule

# Shifting and (12c) assume a setup for every demand, so they can fear overtime that need not come.
# It costs only this share of real overtime, which is thus never worked to avoid it.
_FEARED = 0.5


def subproblem(
    network: Network, level: Level, window: range, plan: Schedule, plant_location: bool, linked: bool
) -> pyo.ConcreteModel:
    """`plan` is fixed before the window. The network must have a price for all overtime."""
    model = pyo.ConcreteModel()
    model.J, model.T = pyo.Set(initialize=level.items), pyo.Set(initialize=window)
    model.X = pyo.Var(model.J, model.T, within=pyo.NonNegativeReals)
    model.Y = pyo.Var(model.J, model.T, within=pyo.Binary)
    model.W = pyo.Var(model.J, model.T, within=pyo.Binary)
    for j, t in model.W:
        if (
            (not plan.links[j, t])
            if t == window.start
            else (not linked or level.link_taken[network.resource[j], t])
        ):
            model.W[j, t].fix(0)
    ahead = np.cumsum(plan.made - level.due, axis=1).clip(0)
    _stock(model, network, level, window, ahead)
    carried_in = ahead[:, window.start - 1] if window.start else np.zeros(len(ahead))
    (_demand_shares if plant_location else _big_m)(model, level, window, carried_in)
    _capacities(model, network, level, window)
    if linked:
        _links(model, network, level, window)
    inside = network.uses[:, level.items] @ network.holding_cost[level.items]
    holding = np.pad(network.holding_cost, ((0, 0), (0, network.lead.max())))
    unshifted_cost = _FEARED * network.overtime_cost[network.resource] * network.unit_time / len(window)
    model.cost = pyo.Objective(
        expr=sum(
            level.setup_cost[j, t] * model.Y[j, t]
            + (holding[j, t + network.lead[j]] - inside[j, t]) * model.A[j, t]
            + level.link_cost[j] * (t > window.start) * model.W[j, t]
            for j, t in model.X
        )
        + sum(network.overtime_cost[m] * (model.O[m, t] + _FEARED * model.feared[m, t]) for m, t in model.O)
        + sum(unshifted_cost[j] * model.unshifted[j, t] for j, t in model.unshifted)
    )
    return model


def _stock(model: Any, network: Network, level: Level, window: range, ahead: np.ndarray) -> None:
    model.A = pyo.Var(model.J, model.T, bounds=lambda _, j, t: (0, level.most_ahead[j, t]))
    shifted = [(j, t) for j, t in model.A if level.least_ahead[j, t] > 0]
    model.unshifted = pyo.Var(shifted, within=pyo.NonNegativeReals)

    @model.Constraint(shifted)
    def demand_is_shifted(m: Any, j: int, t: int) -> Any:
        return m.A[j, t] + m.unshifted[j, t] >= level.least_ahead[j, t]

    def lead_of(j: int, t: int) -> Any:
        # Beyond the window an item is at most as far ahead as at its end.
        return 0.0 if t < 0 else ahead[j, t] if t < window.start else model.A[j, min(t, window[-1])]

    model.balance, model.covers_parents = pyo.ConstraintList(), pyo.ConstraintList()
    for j in level.items:
        for t in window:
            model.balance.add(model.A[j, t] == lead_of(j, t - 1) + model.X[j, t] - level.due[j, t])
        parents, lead = [p for p in level.items if network.uses[p, j]], int(network.lead[j])
        for t in range(window.start, min(window.stop + lead, ahead.shape[1])) if parents else ():
            used = sum(network.uses[p, j] * lead_of(p, t) for p in parents)
            model.covers_parents.add(used - lead_of(j, t - lead) <= level.spare[j, t])


def _big_m(model: Any, level: Level, window: range, carried_in: np.ndarray) -> None:
    @model.Constraint(model.J, model.T)
    def needs_setup(m: Any, j: int, t: int) -> Any:
        return m.X[j, t] <= (level.due[j, t] + level.most_ahead[j, t]) * (m.Y[j, t] + m.W[j, t])


def _demand_shares(model: Any, level: Level, window: range, carried_in: np.ndarray) -> None:
    """Z for the window's demand; `beyond` is what demand shifting brings in from later windows."""
    net = np.diff((np.cumsum(level.due[:, window], axis=1) - carried_in[:, None]).clip(0), axis=1, prepend=0)
    due = {(j, s): net[j, s - window.start] for j, s in model.X if net[j, s - window.start] > 1e-9}
    model.Z = pyo.Var([(j, t, s) for j, s in due for t in window if t <= s], bounds=(0, 1))
    model.beyond = pyo.Var(model.J, model.T, within=pyo.NonNegativeReals)
    model.shares = pyo.ConstraintList()
    for j, t in model.X:
        set_up, served = model.Y[j, t] + model.W[j, t], [s for s in window if s >= t and (j, s) in due]
        model.shares.add(
            model.X[j, t] == sum(due[j, s] * model.Z[j, t, s] for s in served) + model.beyond[j, t]
        )
        model.shares.add(model.beyond[j, t] <= level.most_ahead[j, window[-1]] * set_up)
        for s in served:
            model.shares.add(model.Z[j, t, s] <= set_up)
    for j, s in due:
        model.shares.add(sum(model.Z[j, t, s] for t in window if t <= s) == 1)


def _capacities(model: Any, network: Network, level: Level, window: range) -> None:
    """(12b) for the level's own work, and (12c) for that of its components as well."""
    touched = np.flatnonzero(level.unit_load[level.items].any(axis=0)).tolist()
    model.O = pyo.Var(touched, model.T, within=pyo.NonNegativeReals)
    model.feared = pyo.Var(touched, model.T, within=pyo.NonNegativeReals)
    model.capacity = pyo.ConstraintList()
    for m in touched:
        made_here = [j for j in level.items if network.resource[j] == m]
        users = [j for j in level.items if level.unit_load[j, m]]
        so_far = 0.0
        for t in window:
            work = sum(
                network.unit_time[j] * model.X[j, t] + network.setup_time[j] * model.Y[j, t]
                for j in made_here
            )
            model.capacity.add(work - model.O[m, t] <= level.free[m, t])
            caused = sum(
                level.unit_load[j, m] * model.X[j, t] + level.setup_load[j, m, t] * model.Y[j, t]
                for j in users
            )
            so_far = so_far + caused - model.O[m, t] - model.feared[m, t]
            model.capacity.add(so_far <= level.available[m, window.start : t + 1].sum())


def _links(model: Any, network: Network, level: Level, window: range) -> None:
    """(30) to (33). Q, his qq, says that an item has its resource to itself."""
    model.Q = pyo.Var(
        model.J, window[:-1], bounds=lambda _, j, t: (0, int(not level.disturbed[network.resource[j], t]))
    )
    model.links = pyo.ConstraintList()
    for j, t in model.X:
        rivals = [k for k in level.items if network.resource[k] == network.resource[j] and k != j]
        model.links.add(
            model.Y[j, t] + model.W[j, t] + sum(model.Q[k, t] for k in rivals if t < window[-1]) <= 1
        )
        if t < window[-1]:
            model.links.add(model.W[j, t + 1] <= model.Y[j, t] + model.Q[j, t])
            model.links.add(model.Q[j, t] <= model.W[j, t])
            model.links.add(model.Q[j, t] <= model.W[j, t + 1])
        if rivals and j < min(rivals):
            model.links.add(sum(model.W[k, t] for k in (j, *rivals)) <= 1)
