"""The MIP for one level and one window of periods (Summerauer 2008, equations 11, 12, 17, 18 and 29 to 34).

Stock is written as `ahead`, the output beyond lot-for-lot. That is (12a), with room for lead times.
"""

from typing import Any, cast

import numpy as np
import pyomo.environ as pyo

from lotlib.methods.multilevel.ants.level import Level
from lotlib.models.machine import states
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
    model.products, model.periods = pyo.Set(initialize=level.items), pyo.Set(initialize=window)
    model.output = pyo.Var(model.products, model.periods, within=pyo.NonNegativeReals)
    model.setup = pyo.Var(model.products, model.periods, within=pyo.Binary)
    model.state = pyo.Var(model.products, range(window.start - 1, window.stop), within=pyo.Binary)
    for j, t in model.state:
        if t < window.start:
            may_link = plan.links[j, window.start]
        else:
            may_link = linked and t < window[-1] and not level.link_taken[network.resource[j], t + 1]
        if not may_link:
            model.state[j, t].fix(0)
    ahead = np.cumsum(plan.made - level.due, axis=1).clip(0)
    _stock(model, network, level, window, ahead)
    carried_in = ahead[:, window.start - 1] if window.start else np.zeros(len(ahead))
    (_demand_shares if plant_location else _big_m)(model, level, window, carried_in)
    _capacities(model, network, level, window)
    if linked:
        _links(model, network, level)
    inside = network.uses[:, level.items] @ network.holding_cost[level.items]
    holding = np.pad(network.holding_cost, ((0, 0), (0, network.lead.max())))
    unshifted_cost = _FEARED * network.overtime_cost[network.resource] * network.unit_time / len(window)
    model.cost = pyo.Objective(
        expr=sum(
            level.setup_cost[j, t] * model.setup[j, t]
            + (holding[j, t + network.lead[j]] - inside[j, t]) * model.ahead[j, t]
            + level.link_cost[j] * (t > window.start) * model.state[j, t - 1]
            for j, t in model.output
        )
        + sum(
            network.overtime_cost[m] * (model.overtime[m, t] + _FEARED * model.feared[m, t])
            for m, t in model.overtime
        )
        + sum(unshifted_cost[j] * model.unshifted[j, t] for j, t in model.unshifted)
    )
    return model


def _stock(model: Any, network: Network, level: Level, window: range, ahead: np.ndarray) -> None:
    model.ahead = pyo.Var(model.products, model.periods, bounds=lambda _, j, t: (0, level.most_ahead[j, t]))
    shifted = [(j, t) for j, t in model.ahead if level.least_ahead[j, t] > 0]
    model.unshifted = pyo.Var(shifted, within=pyo.NonNegativeReals)

    @model.Constraint(shifted)
    def demand_is_shifted(m: Any, j: int, t: int) -> Any:
        return m.ahead[j, t] + m.unshifted[j, t] >= level.least_ahead[j, t]

    def lead_of(j: int, t: int) -> Any:
        # Beyond the window an item is at most as far ahead as at its end.
        return 0.0 if t < 0 else ahead[j, t] if t < window.start else model.ahead[j, min(t, window[-1])]

    model.balance, model.covers_parents = pyo.ConstraintList(), pyo.ConstraintList()
    for j in level.items:
        for t in window:
            model.balance.add(model.ahead[j, t] == lead_of(j, t - 1) + model.output[j, t] - level.due[j, t])
        parents, lead = [p for p in level.items if network.uses[p, j]], int(network.lead[j])
        for t in range(window.start, min(window.stop + lead, ahead.shape[1])) if parents else ():
            used = sum(network.uses[p, j] * lead_of(p, t) for p in parents)
            model.covers_parents.add(used - lead_of(j, t - lead) <= level.spare[j, t])


def _big_m(model: Any, level: Level, window: range, carried_in: np.ndarray) -> None:
    @model.Constraint(model.products, model.periods)
    def needs_setup(m: Any, j: int, t: int) -> Any:
        return m.output[j, t] <= (level.due[j, t] + level.most_ahead[j, t]) * (
            m.setup[j, t] + m.state[j, t - 1]
        )


def _demand_shares(model: Any, level: Level, window: range, carried_in: np.ndarray) -> None:
    """His Z for the window's demand; `beyond` is what demand shifting brings in from later windows."""
    net = np.diff((np.cumsum(level.due[:, window], axis=1) - carried_in[:, None]).clip(0), axis=1, prepend=0)
    due = {(j, s): net[j, s - window.start] for j, s in model.output if net[j, s - window.start] > 1e-9}
    model.share = pyo.Var([(j, t, s) for j, s in due for t in window if t <= s], bounds=(0, 1))
    model.beyond = pyo.Var(model.products, model.periods, within=pyo.NonNegativeReals)
    model.shares = pyo.ConstraintList()
    for j, t in model.output:
        set_up, served = (
            model.setup[j, t] + model.state[j, t - 1],
            [s for s in window if s >= t and (j, s) in due],
        )
        model.shares.add(
            model.output[j, t] == sum(due[j, s] * model.share[j, t, s] for s in served) + model.beyond[j, t]
        )
        model.shares.add(model.beyond[j, t] <= level.most_ahead[j, window[-1]] * set_up)
        for s in served:
            model.shares.add(model.share[j, t, s] <= set_up)
    for j, s in due:
        model.shares.add(sum(model.share[j, t, s] for t in window if t <= s) == 1)


def _capacities(model: Any, network: Network, level: Level, window: range) -> None:
    """(12b) for the level's own work, and (12c) for that of its components as well."""
    touched = np.flatnonzero(level.unit_load[level.items].any(axis=0)).tolist()
    model.overtime = pyo.Var(touched, model.periods, within=pyo.NonNegativeReals)
    model.feared = pyo.Var(touched, model.periods, within=pyo.NonNegativeReals)
    model.capacity = pyo.ConstraintList()
    for m in touched:
        made_here = [j for j in level.items if network.resource[j] == m]
        users = [j for j in level.items if level.unit_load[j, m]]
        so_far = 0.0
        for t in window:
            work = sum(
                network.unit_time[j] * model.output[j, t] + network.setup_time[j] * model.setup[j, t]
                for j in made_here
            )
            model.capacity.add(work - model.overtime[m, t] <= level.free[m, t])
            caused = sum(
                level.unit_load[j, m] * model.output[j, t] + level.setup_load[j, m, t] * model.setup[j, t]
                for j in users
            )
            so_far = so_far + caused - model.overtime[m, t] - model.feared[m, t]
            model.capacity.add(so_far <= level.available[m, window.start : t + 1].sum())


def _links(model: Any, network: Network, level: Level) -> None:
    """(30) to (33) are the CLSPL's own blocks, on each resource. A fixed item's setup ends a state too."""
    model.resource = pyo.Block(sorted({int(network.resource[j]) for j in level.items}))
    for m, machine in model.resource.items():
        machine.jobs = pyo.Set(initialize=[j for j in level.items if network.resource[j] == m])
        vars(machine).update(periods=model.periods, setup=model.setup, state=model.state)
        for block in (states.at_most_one_state, states.extended_links):
            block(machine, cast(Any, None))  # they read no data
        for (_, t), through in machine.through.items():
            through.setub(int(not level.disturbed[m, t]))
