"""The Lagrangean relaxation of the plain CLSP and CLSPL, for all products at once.

Each product plans alone and pays for machine time and for each link that it takes. One that keeps its
setup through a whole period pays for all of that period's time, as in (6-15).
"""

from dataclasses import dataclass

import numpy as np

from lotlib.clock import checkpoint
from lotlib.instance import Instance

# What a product does in a period
_NOTHING, _SETUP, _SETUP_AND_LINK, _LINK_ENDS, _THROUGH = range(5)


class Arrays:
    """The instance by [product, period], with periods counted from 0."""

    def __init__(self, instance: Instance, carry_over: bool) -> None:
        products = instance.products
        self.carry_over = carry_over
        self.capacity = np.array(instance.capacity)
        self.demand = np.array([p.net_demand for p in products])
        self.setup_cost = np.array([p.setup_cost for p in products])
        self.setup_time = np.array([p.setup_time for p in products])
        self.unit_time = np.array([p.unit_time for p in products])
        self.starts_on = np.array([p.name == instance.machine.initial_setup for p in products])
        holding = np.array([p.holding_cost for p in products])
        # A unit is charged for being held to the end of the horizon, and demand earns a refund.
        self.held = np.cumsum(holding[:, ::-1], axis=1)[:, ::-1]
        self.refund = float((holding * [np.cumsum(p.demand) - p.initial_stock for p in products]).sum())
        self.cumulative = np.pad(np.cumsum(self.demand, axis=1), ((0, 0), (1, 0)))


@dataclass
class Relaxed:
    bound: float
    excess: np.ndarray  # two rows: time beyond the capacity, and links beyond one, out of each period


def relax(data: Arrays, time_price: np.ndarray, link_price: np.ndarray) -> Relaxed:
    """Wagner and Whitin's recursion, with a second state for arriving set up."""
    count, horizon = data.demand.shape
    everyone = np.arange(count)
    # By [arrives set up, product, first period whose demand is not yet made]
    future = np.zeros((2, count, horizon + 1))
    actions, covers = [], []
    for t in range(horizon - 1, -1, -1):
        checkpoint()
        setup = (data.setup_cost + time_price[t] * data.setup_time)[:, None]
        link = link_price[t] if data.carry_over else np.inf
        lots = data.cumulative[:, t + 1 :] - data.cumulative[:, t : t + 1]
        holding = lots * data.held[:, t : t + 1]
        priced = holding + lots * (time_price[t] * data.unit_time[:, None])
        # Making a lot and then: losing the setup, passing it on, passing it on with the period paid for.
        choices = np.array([priced, priced, holding]) + future[[0, 1, 1], :, t + 1 :]
        covers.append(choices.argmin(axis=2) + t + 1)
        after = future[[0, 1, 1], :, t:]
        after[:, :, 0] = choices.min(axis=2)
        idle = future[0, :, t:].copy()
        idle[:, 0] = np.where(data.demand[:, t] > 0, np.inf, idle[:, 1])
        through = after[2] + link + time_price[t] * data.capacity[t]
        options = np.array([idle, after[0] + setup, after[1] + setup + link, after[0], through])
        actions.append(np.array([options[:3].argmin(axis=0), options.argmin(axis=0)], np.int8))
        future[0, :, t:], future[1, :, t:] = options[:3].min(axis=0), options.min(axis=0)
    linked, uncovered = data.starts_on.astype(int), np.zeros(count, int)
    bound = future[linked, everyone, 0].sum() - time_price @ data.capacity - link_price.sum() - data.refund
    excess = np.zeros((2, horizon))
    for t, (action_by_state, cover) in enumerate(zip(actions[::-1], covers[::-1], strict=True)):
        action = action_by_state[linked, everyone, uncovered - t]
        made_until = cover[np.array([0, 0, 1, 0, 2])[action], everyone]
        until = np.where(uncovered > t, uncovered, np.where(action == _NOTHING, t + 1, made_until))
        output = data.cumulative[everyone, until] - data.cumulative[everyone, uncovered]
        work = output * data.unit_time + data.setup_time * ((action == _SETUP) | (action == _SETUP_AND_LINK))
        linked, uncovered = ((action == _SETUP_AND_LINK) | (action == _THROUGH)).astype(int), until
        used = np.where(action == _THROUGH, data.capacity[t], work).sum()
        excess[:, t] = used - data.capacity[t], linked.sum() - 1
    return Relaxed(float(bound), excess)
