"""An instance as arrays, and the facts about its requirements that models and heuristics share.

Rows are items, parents before their components; columns are periods, counted from 0.
"""

from typing import NamedTuple

import numpy as np

from lotlib.instance import Instance

NOTHING = -1
_NOISE = 1e-13


class Network(NamedTuple):
    """Only arrays, so that compiled code can take it."""

    uses: np.ndarray  # [parent, component]: the quantity that goes into one unit
    lead: np.ndarray
    resource: np.ndarray
    unit_time: np.ndarray
    setup_time: np.ndarray
    setup_cost: np.ndarray
    holding_cost: np.ndarray
    demand: np.ndarray
    supply: np.ndarray  # open orders, with the initial stock in the first period
    capacity: np.ndarray
    overtime_cost: np.ndarray  # infinite where overtime is forbidden
    initial_setup: np.ndarray  # by resource: an item, or NOTHING


def network_of(instance: Instance) -> Network:
    products = instance.parents_first()
    row = {product.name: j for j, product in enumerate(products)}
    machine = {resource.name: m for m, resource in enumerate(instance.resources)}
    uses = np.zeros((len(products), len(products)))
    supply = np.zeros((len(products), instance.horizon))
    for j, product in enumerate(products):
        for component in product.components:
            uses[j, row[component.product]] = component.quantity
        supply[j] = product.open_orders or 0.0
        supply[j, 0] += product.initial_stock
    return Network(
        uses=uses,
        lead=np.array([min(p.lead_time, instance.horizon) for p in products], np.int64),
        resource=np.array([machine.get(p.resource or "", 0) for p in products], np.int64),
        unit_time=np.array([p.unit_time for p in products]),
        setup_time=np.array([p.setup_time for p in products]),
        setup_cost=np.array([p.setup_cost for p in products]),
        holding_cost=np.array([p.holding_cost for p in products]),
        demand=np.array([p.demand for p in products]),
        supply=supply,
        capacity=np.array([r.capacity for r in instance.resources]),
        overtime_cost=np.array(
            [np.inf if r.overtime_cost is None else r.overtime_cost for r in instance.resources]
        ),
        initial_setup=np.array(
            [row.get(r.initial_setup or "", NOTHING) for r in instance.resources], np.int64
        ),
    )


def netted(network: Network, j: int, gross: np.ndarray) -> tuple[np.ndarray, float]:
    """What item j must start in each period at the latest, and how much is due before any lot can arrive."""
    missing = np.cumsum(gross - network.supply[j])
    missing[missing < _NOISE * gross.sum()] = 0.0
    due = np.diff(np.maximum.accumulate(missing), prepend=0.0)
    due[due < _NOISE * gross.sum()] = 0.0
    lead = network.lead[j]
    return np.concatenate([due[lead:], np.zeros(lead)]), float(due[:lead].sum())


def lot_for_lot(network: Network) -> tuple[np.ndarray, np.ndarray]:
    """The net requirements, which no plan's cumulative output is ever below, and each item's shortage."""
    made, short = np.zeros_like(network.demand), np.zeros(len(network.lead))
    for j in range(len(made)):
        made[j], short[j] = netted(network, j, network.demand[j] + network.uses[:, j] @ made)
    return made, short


def stock_of(network: Network, made: np.ndarray) -> np.ndarray:
    """At each period end, with shortages negative."""
    started = np.arange(made.shape[1]) - network.lead[:, None]
    arriving = np.where(started >= 0, np.take_along_axis(made, np.maximum(started, 0), axis=1), 0.0)
    return np.cumsum(network.supply + arriving - network.demand - network.uses.T @ made, axis=1)


def grains(network: Network) -> np.ndarray:
    """A column with the smallest demand for each item, its parents' included. Less than that is noise."""
    least = np.where(network.demand > 0, network.demand, np.inf).min(axis=1)
    for parent, component in np.argwhere(network.uses):
        least[component] = min(least[component], network.uses[parent, component] * least[parent])
    return least[:, None]


def unit_costs(network: Network) -> np.ndarray:
    """What a unit started in a period adds to the holding cost: its own to the end, less its components'.

    This is the echelon cost e_k (T - t + 1) of Tempelmeier and Derstroff (1996), equation 9.
    """
    horizon = network.demand.shape[1]
    to_end = np.pad(np.cumsum(network.holding_cost[:, ::-1], axis=1)[:, ::-1], ((0, 0), (0, 1)))
    arrival = np.minimum(np.arange(horizon) + network.lead[:, None], horizon)
    return np.take_along_axis(to_end, arrival, axis=1) - network.uses @ to_end[:, :-1]


def idle_cost(network: Network) -> float:
    """The constant beside `unit_costs`: the holding cost of making nothing, with shortages negative."""
    return float((network.holding_cost * np.cumsum(network.supply - network.demand, axis=1)).sum())


def surplus_limits(network: Network) -> np.ndarray:
    """How much of each item some optimal plan makes beyond its net requirements, at most.

    There are three reasons to make more. Turning given stock into a parent can lower the holding cost. A
    parent's surplus needs components. And a parent that is made early cannot wait for an open order.
    """
    items = len(network.lead)
    pays = (unit_costs(network) < -_NOISE * network.holding_cost.sum(axis=1, keepdims=True)).any(axis=1)
    from_given_stock, surplus = np.zeros(items), np.zeros(items)
    for j in reversed(range(items)):
        parts = np.flatnonzero(network.uses[j])
        given = network.supply[parts].sum(axis=1) + from_given_stock[parts]
        from_given_stock[j] = (given / network.uses[j, parts]).sum()
    for j in range(items):
        orders = network.supply[j, 1:].sum() if network.uses[:, j].any() else 0.0
        surplus[j] = pays[j] * from_given_stock[j] + network.uses[:, j] @ surplus + orders
    return surplus


def levels(network: Network) -> np.ndarray:
    """Low-level codes: 0 for end items, else one more than the deepest parent."""
    level = np.zeros(len(network.lead), np.int64)
    for parent, component in np.argwhere(network.uses):
        level[component] = max(level[component], level[parent] + 1)
    return level


def lead_below(network: Network) -> np.ndarray:
    """The longest chain of lead times among each item's components. Until then, it lives on given stock."""
    below = np.zeros_like(network.lead)
    for parent, component in np.argwhere(network.uses)[::-1]:
        below[parent] = max(below[parent], below[component] + network.lead[component])
    return below


def contents(network: Network) -> np.ndarray:
    """[item, part]: how much of the part is in one unit of the item, over all levels and itself included."""
    total = np.eye(len(network.lead))
    for j in reversed(range(len(total))):
        parts = np.flatnonzero(network.uses[j])
        total[j] += network.uses[j, parts] @ total[parts]
    return total
