"""The data of the Lagrangean heuristic's compiled parts."""

from typing import NamedTuple

import numpy as np

from lotlib.methods.multilevel.arcs import neighbours
from lotlib.models.multilevel.network import Network, contents, lead_below, lot_for_lot, unit_costs
from lotlib.models.multilevel.schedule import initial_links


class Shop(NamedTuple):
    """Series are by item or resource, and then by period."""

    uses: np.ndarray
    parent_start: np.ndarray
    parents: np.ndarray
    part_start: np.ndarray
    parts: np.ndarray
    lead: np.ndarray
    lead_below: np.ndarray  # the longest chain of lead times among an item's components
    resource: np.ndarray
    unit_time: np.ndarray
    setup_time: np.ndarray  # by period, as the initial setup is free
    setup_cost: np.ndarray
    unit_cost: np.ndarray
    outside: np.ndarray  # external demand less supply
    net: np.ndarray
    noise: np.ndarray  # for each item, the quantity that counts as none
    capacity: np.ndarray
    resource_orders: np.ndarray  # M_S for forward passes and M_P for backward passes
    shifts_compete: bool = False  # the paper tries multi-item shifts only when no single item can move


def shop_of(network: Network) -> Shop:
    charged, net = ~initial_links(network), lot_for_lot(network)[0]
    inside, resources = contents(network) > 0, len(network.capacity)
    items_on = np.maximum(np.bincount(network.resource, minlength=resources), 1)
    # By the mean number of successors, and of predecessors, of each resource's items
    orders = [np.bincount(network.resource, inside.sum(axis=side), resources) / items_on for side in (0, 1)]
    return Shop(
        network.uses,
        *neighbours(network.uses.T),
        *neighbours(network.uses),
        network.lead,
        lead_below(network),
        network.resource,
        network.unit_time,
        network.setup_time[:, None] * charged,
        network.setup_cost[:, None] * charged,
        unit_costs(network),
        network.demand - network.supply,
        net,
        1e-11 * (net + network.supply).sum(axis=1) + 1e-100,
        network.capacity,
        np.argsort(orders, axis=1, kind="stable"),
    )
