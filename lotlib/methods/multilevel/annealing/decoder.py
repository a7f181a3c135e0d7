"""From a pattern of setups to quantities: work backwards in time, and make everything as late as it fits.

A pattern gives each period's items a key, OFF for no setup. Lower keys get the capacity first; what does not
fit falls to the item's previous setup. The first period makes whatever is left, at a penalty for overload.
"""

from typing import NamedTuple

import numpy as np

from lotlib.compiling import kernel
from lotlib.methods.multilevel.arcs import neighbours
from lotlib.models.multilevel.network import NOTHING, Network, levels, lot_for_lot, unit_costs

OFF = 1e30


class Problem(NamedTuple):
    """Arrays by period and then by item or resource, the order in which they are read."""

    parent_start: np.ndarray
    parents: np.ndarray
    part_start: np.ndarray
    parts: np.ndarray
    quantity: np.ndarray  # beside `parents`
    level: np.ndarray
    lead: np.ndarray
    resource: np.ndarray
    unit_time: np.ndarray
    setup_time: np.ndarray
    setup_cost: np.ndarray
    unit_cost: np.ndarray
    outside: np.ndarray  # external demand less supply, up to the arrival of the period's lot
    least_before: np.ndarray  # net requirements before the period
    capacity: np.ndarray
    initial_setup: np.ndarray
    awaited: np.ndarray  # components with open orders, which can run short between their setups
    linked: bool


class State(NamedTuple):
    key: np.ndarray
    order: np.ndarray  # each period's items by key, ended by NOTHING
    made_before: np.ndarray  # has a last row with the totals
    link: np.ndarray  # the item carried into the period, by resource; has a last row of NOTHING
    score: np.ndarray  # each period's cost, and its overload or shortage in units of time


def problem_of(network: Network, linked: bool) -> Problem:
    horizon = network.demand.shape[1]
    outside, net = (
        np.pad(np.cumsum(series, axis=1), ((0, 0), (1, 0)))
        for series in (network.demand - network.supply, lot_for_lot(network)[0])
    )
    arrival = np.minimum(np.arange(horizon) + network.lead[:, None], horizon)
    return Problem(
        *neighbours(network.uses.T),
        *neighbours(network.uses),
        network.uses.T[network.uses.T > 0],
        levels(network),
        network.lead,
        network.resource,
        network.unit_time,
        network.setup_time,
        network.setup_cost,
        unit_costs(network).T.copy(),
        np.take_along_axis(outside, arrival, axis=1).T.copy(),
        net.T.copy(),
        network.capacity.T.copy(),
        network.initial_setup,
        np.flatnonzero(network.supply[:, 1:].any(axis=1) & network.uses.any(axis=0)),
        linked,
    )


def state_of(problem: Problem) -> State:
    """The lot-for-lot pattern, still to be decoded."""
    horizon, items = problem.unit_cost.shape
    key = np.where(np.diff(problem.least_before, axis=0) > 0, problem.level + 0.5, OFF)
    key[0] = problem.level + 0.5
    link = np.full((horizon + 1, problem.capacity.shape[1]), NOTHING)
    order = np.full((horizon, items + 1), NOTHING)
    return State(key, order, problem.least_before.copy(), link, np.zeros((horizon, 2)))


@kernel(forceinline=True)
def sort_period(key: np.ndarray, order: np.ndarray, t: int) -> None:
    count = 0
    for j in range(key.shape[1]):
        if key[t, j] < OFF:
            place = count
            while place and key[t, order[t, place - 1]] > key[t, j]:
                order[t, place] = order[t, place - 1]
                place -= 1
            order[t, place] = j
            count += 1
    order[t, count] = NOTHING


@kernel(forceinline=True)
def _needed_before(p: Problem, made_before: np.ndarray, j: int, t: int) -> float:
    arrival, need = min(t + p.lead[j], len(made_before) - 1), p.outside[t, j]
    for arc in range(p.parent_start[j], p.parent_start[j + 1]):
        need += p.quantity[arc] * made_before[arrival, p.parents[arc]]
    return max(need, p.least_before[t, j])


@kernel(forceinline=True)
def _choose_links(p: Problem, s: State, t: int) -> None:
    """Carry in the dearest setup that both periods have. One that is also carried out must be alone."""
    for m in range(s.link.shape[1]):
        s.link[t, m] = NOTHING if t else p.initial_setup[m]
    for place in range(s.key.shape[1] if t else 0):
        j = s.order[t, place]
        if j == NOTHING:
            break
        m = p.resource[j]
        rival, leaving = s.link[t, m], s.link[t + 1, m]
        if s.key[t - 1, j] < OFF and (
            rival in (NOTHING, leaving) or (j != leaving and p.setup_cost[j] > p.setup_cost[rival])
        ):
            s.link[t, m] = j


@kernel(forceinline=True)
def decode_period(p: Problem, s: State, t: int, free: np.ndarray, passing: np.ndarray) -> None:
    """Fill in period t, given the later ones. `free` and `passing` are scratch space by resource."""
    made_before, cost, excess = s.made_before, 0.0, 0.0
    for j in range(s.key.shape[1]):
        made_before[t, j] = made_before[t + 1, j]
    if p.linked or t == 0:
        _choose_links(p, s, t)
    for m in range(len(free)):
        free[m], leaving = p.capacity[t, m], s.link[t + 1, m]
        passing[m] = leaving != NOTHING and leaving == s.link[t, m]
        if leaving != NOTHING and not passing[m]:
            free[m] -= p.setup_time[leaving]
            cost += p.setup_cost[leaving]
    for place in range(s.key.shape[1]):
        j = s.order[t, place]
        if j == NOTHING:
            break
        m, leaving = p.resource[j], s.link[t + 1, p.resource[j]]
        setup_time = setup_cost = 0.0
        sets_up = j != leaving and j != s.link[t, m]
        if sets_up:
            setup_time, setup_cost = p.setup_time[j], p.setup_cost[j]
            if passing[m]:
                setup_time += p.setup_time[leaving]
                setup_cost += p.setup_cost[leaving]
        lot = made_before[t, j]
        if t:
            lot = min(lot - _needed_before(p, made_before, j, t), (free[m] - setup_time) / p.unit_time[j])
        if lot > 1e-11 * made_before[-1, j]:
            made_before[t, j] -= lot
            free[m] -= setup_time + p.unit_time[j] * lot
            cost += setup_cost + p.unit_cost[t, j] * lot
            passing[m] = passing[m] and not sets_up
    for m in range(len(free)):
        excess += max(0.0, -free[m] - 1e-10 * p.capacity[t, m])
    for place in range(len(p.awaited) if t else s.key.shape[1]):
        j = p.awaited[place] if t else place
        short = _needed_before(p, made_before, j, t) - made_before[t, j]
        excess += p.unit_time[j] * max(0.0, short - 1e-10 * made_before[-1, j])
    s.score[t, 0], s.score[t, 1] = cost, excess
