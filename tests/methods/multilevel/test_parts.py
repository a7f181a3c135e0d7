import numpy as np
import pytest

import lotlib
from lotlib import Instance
from lotlib.methods.multilevel.ants.colony import LEAST_TRAIL, MOST_PERIODS, MOST_TRAIL, Ant, Colony
from lotlib.methods.multilevel.ants.decomposition import spans
from lotlib.methods.multilevel.ants.level import level_of, shift_demand
from lotlib.methods.multilevel.lagrangean.shifts import COST, loading_of, most_shiftable, shift, undo
from lotlib.methods.multilevel.lagrangean.shop import shop_of
from lotlib.models.multilevel.network import network_of
from lotlib.models.multilevel.schedule import Schedule


def chain(demand=(10, 10, 10), capacity=100):
    """A from B from C, each on a resource of its own."""
    parts = {"A": {"B": 2}, "B": {"C": 1}, "C": {}}
    products = [
        {
            "name": name,
            "resource": name,
            "components": parts[name],
            "demand": list(demand) if name == "A" else 0,
        }
        | {"setup_cost": 10 * k, "setup_time": k, "holding_cost": 9 / k**2}
        for k, name in enumerate("ABC", 1)
    ]
    return network_of(
        Instance(products=products, resources=[{"name": name, "capacity": capacity} for name in "ABC"])
    )


def test_a_multi_item_shift_takes_the_components_along_and_can_be_undone():
    network = chain()
    shop = shop_of(network)
    loading = loading_of(network, shop, shop.net.copy())
    assert most_shiftable(shop, loading, 0, 2, 1, False) == 0
    assert shift(shop, loading, 0, 2, 1, 10.0, True)
    assert loading.made.tolist() == [[10, 20, 0], [20, 40, 0], [20, 40, 0]]
    assert loading.change[COST] == pytest.approx(10 * 9 - 60)
    undo(shop, loading)
    assert (loading.made == shop.net).all()


def test_a_later_component_puts_its_parents_off():
    network = chain()
    shop = shop_of(network)
    loading = loading_of(network, shop, np.array([[30.0, 0, 0], [60, 0, 0], [60, 0, 0]]))
    assert most_shiftable(shop, loading, 2, 0, 1, True) == 40
    assert shift(shop, loading, 2, 0, 1, 40.0, True)
    assert loading.made.tolist() == [[10, 20, 0], [20, 40, 0], [20, 40, 0]]


def test_spans_are_those_of_summerauers_figure_2():
    assert spans(5, 3, 1 / 3) == [range(3), range(2, 5)]
    assert spans(8, 5, 2 / 5) == [range(5), range(3, 8)]
    assert spans(4, 9, 0.6) == [range(4)]


def test_a_level_bears_its_components_costs_and_loads():
    network, nothing = chain(), np.zeros((3, 3))
    level = level_of(network, [0, 1, 2], range(1), Schedule.unlinked(network, nothing), np.full(3, 0.5), [])
    assert level.setup_cost[0].tolist() == [10 + 0.5 * (20 + 30)] * 3
    assert level.unit_load[0].tolist() == [1, 2, 2]
    assert level.setup_load[0, :, 0].tolist() == [1, 2, 3]


def test_demand_that_overloads_a_component_moves_before_its_window():
    network = chain(demand=(0, 0, 40), capacity=50)
    shifted = shift_demand(
        network, network.demand, np.zeros((3, 3, 3)), network.capacity, [range(2), range(2, 3)]
    )
    assert shifted[0].tolist() == [0, 15, 25]


def test_weights_run_from_first_to_last_item():
    assert Ant([2, 0, 1], 0.4, 0.5, 1, 2).weights() == pytest.approx([0.4, 0.2, 0.6])


def test_the_colony_learns_the_best_sequence_within_its_limits():
    network = network_of(lotlib.load("TD-synthetic/g0061121"))
    colony = Colony(network, seed=0)
    best = colony.explorer()

    def distance(ant):
        position = np.argsort(ant.sequence)
        assert all(position[parent] < position[part] for parent, part in np.argwhere(network.uses))
        assert ant.periods <= MOST_PERIODS[ant.items - 1]
        return np.abs(position - np.argsort(best.sequence)).mean()

    before = np.mean([distance(colony.follower(best)) for _ in range(10)])
    for _ in range(100):
        colony.reinforce(best, 1.0)
    assert np.mean([distance(colony.follower(best)) for _ in range(10)]) < 0.7 * before
    assert (colony.trail.min(), colony.trail.max()) == pytest.approx((LEAST_TRAIL, MOST_TRAIL))


def test_demand_shifting_counts_on_the_setup_that_a_link_spares():
    product = {"name": "A", "demand": [0, 0, 8, 8], "setup_cost": 1, "holding_cost": 1, "setup_time": 4}
    network = network_of(lotlib.Instance(capacity=10, products=[product]))
    nothing, windows = Schedule.unlinked(network, np.zeros((1, 4))), [range(2), range(2, 4)]
    ahead = [
        level_of(network, [0], range(1), nothing, np.zeros(1), windows, linked) for linked in (False, True)
    ]
    assert [level.least_ahead[0].tolist() for level in ahead] == [[0, 4, 2, 0], [0, 0, 0, 0]]
