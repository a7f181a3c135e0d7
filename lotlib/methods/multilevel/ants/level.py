"""One level of the decomposition: some items, with what is fixed above them and what is still to come below.

Equation numbers are Summerauer's (2008).
"""

from dataclasses import dataclass

import numpy as np

from lotlib.models.multilevel.network import Network, contents, lead_below, netted
from lotlib.models.multilevel.schedule import Schedule


@dataclass(frozen=True)
class Level:
    """Series cover all items or resources and all periods; only the rows of `items` matter."""

    items: list[int]
    due: np.ndarray  # lot-for-lot production, given the fixed items
    spare: np.ndarray  # the stock that this leaves
    least_ahead: np.ndarray  # output ahead of `due` that demand shifting asks for
    most_ahead: np.ndarray
    setup_cost: np.ndarray  # S (13a)
    unit_load: np.ndarray  # A (14), by item and resource
    setup_load: np.ndarray  # B (15a), by item, resource and period
    free: np.ndarray  # the capacity that the fixed items leave (12b)
    available: np.ndarray  # avC (16a)
    link_cost: np.ndarray  # c^w (34)
    link_taken: np.ndarray  # by resource: a fixed item's state is carried into the period
    disturbed: np.ndarray  # by resource: a fixed item is set up in the period


def level_of(
    network: Network,
    sequence: list[int],
    span: range,
    plan: Schedule,
    weight: np.ndarray,
    shift_at: list[range],
    linked: bool = False,
) -> Level:
    """`span` are positions in the sequence. `plan` counts for the earlier ones, and `weight` is r (13c)."""
    group = np.zeros(len(sequence), int)
    group[sequence[span.start :]], group[sequence[span.stop :]] = 1, 2
    fixed, later, items = group == 0, group == 2, sorted(sequence[span.start : span.stop])
    on = (network.resource[:, None] == np.arange(len(network.capacity))).astype(float)
    made, setups, links = (values * fixed[:, None] for values in (plan.made, plan.setups, plan.links))
    known = network.demand + network.uses.T @ made
    due, spare = _lot_for_lot(network, made, fixed)
    uses_later, is_parent = network.uses * later, network.uses > 0
    # T(i, j, t): a lot of the parent would be the first reason to set the component up
    first_need = (is_parent & later)[:, :, None] & (known == 0)
    parents = np.maximum(is_parent.sum(axis=0), 1)
    chain_cost = contents(network._replace(uses=is_parent / parents)) @ network.setup_cost
    extra_cost = np.einsum("ijt,j->it", first_need, chain_cost / parents)
    unit_load = contents(network._replace(uses=uses_later)) @ (on * network.unit_time[:, None])
    own_setup = on * network.setup_time[:, None]
    chain_setup = contents(network._replace(uses=is_parent * 1.0)) @ own_setup
    sharing = np.maximum((group[:, None] == group) @ (is_parent * 1.0), 1)
    causes = np.where((group == 1)[:, None, None], first_need, (is_parent & later)[:, :, None])
    setup_load = own_setup[:, :, None] + np.einsum("ijt,jm->imt", causes / sharing[:, :, None], chain_setup)
    charged = setups | carried_through(links)
    outside = network.demand * later[:, None]
    available = network.capacity - unit_load.T @ (made + outside)
    available -= np.einsum("imt,it->mt", setup_load, charged | (outside > 0))
    most_ahead = np.maximum(due.sum(axis=1, keepdims=True) - np.cumsum(due, axis=1), 0)
    most_ahead[np.arange(due.shape[1]) < lead_below(network)[:, None]] = 0
    own = np.array([netted(network, j, known[j])[0] * (group[j] == 1) for j in range(len(group))])
    # A link spares each resource one setup a period. Left out, that time piles up as stock in early periods.
    spared = (own_setup.T[:, :, None] * ((own > 0) | (outside > 0))).max(axis=1) * linked
    shifted = shift_demand(network, own, setup_load, available + spared * (on.T @ links == 0), shift_at)
    return Level(
        items=items,
        due=due,
        spare=spare,
        least_ahead=np.clip(np.cumsum(shifted - own, axis=1), 0, most_ahead),
        most_ahead=most_ahead,
        setup_cost=network.setup_cost[:, None] + weight[:, None] * extra_cost,
        unit_load=unit_load,
        setup_load=setup_load,
        free=network.capacity - (on.T * network.unit_time) @ made - own_setup.T @ charged,
        available=available,
        link_cost=(on.T * network.setup_cost * later).max(axis=1)[network.resource],
        link_taken=on.T @ links > 0,
        disturbed=on.T @ setups > 0,
    )


def carried_through(links: np.ndarray) -> np.ndarray:
    """Where a fixed item has its resource to itself. It needs a second setup once another one joins it."""
    return links & np.pad(links[:, 1:], ((0, 0), (0, 1)))


def _lot_for_lot(network: Network, made: np.ndarray, fixed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    due, spare = made.copy(), np.zeros_like(made)
    for j in np.flatnonzero(~fixed).tolist():
        gross = network.demand[j] + network.uses[:, j] @ due
        due[j] = netted(network, j, gross)[0]
        spare[j] = np.maximum(np.cumsum(network.supply[j] + np.roll(due[j], network.lead[j]) - gross), 0)
    return due, spare


def shift_demand(
    network: Network, demand: np.ndarray, setup_load: np.ndarray, available: np.ndarray, windows: list[range]
) -> np.ndarray:
    """From the last window to the second, move what does not fit into the period before it (section 4.1).

    Every demand is taken to need a setup. Items that are cheap to hold for the time they free go first.
    """
    on = network.resource[:, None] == np.arange(len(available))
    demand, unit_load = demand.copy(), contents(network) @ (on * network.unit_time[:, None])
    for window in reversed(windows[1:]):
        for t in window:
            so_far = slice(window.start, t + 1)
            work = unit_load.T @ demand[:, so_far] - available[:, so_far]
            excess = work.sum(axis=1) + np.einsum(
                "imt,it->m", setup_load[:, :, so_far], demand[:, so_far] > 0
            )
            for m in np.flatnonzero(excess > 0):
                users = np.flatnonzero(unit_load[:, m] * demand[:, t])
                for j in users[
                    np.argsort(network.holding_cost[users, t] / unit_load[users, m], kind="stable")
                ]:
                    moved = min(demand[j, t], max(excess[m], 0) / unit_load[j, m])
                    demand[j, t] -= moved
                    demand[j, window.start - 1] += moved
                    excess -= unit_load[j] * moved + setup_load[j, :, t] * (demand[j, t] == 0)
    return demand
