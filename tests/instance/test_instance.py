import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lotlib
from lotlib import InputError, Instance, Product, Resource
from tests.tiny import tiny_instance


def product(**changes):
    return {"name": "A", "demand": [1, 2], "setup_cost": 3, "holding_cost": 1} | changes


def test_a_number_stands_for_every_period():
    instance = Instance(capacity=80, products=[product(), Product(**product(name="B", demand=4))])
    assert instance.capacity == (80, 80)
    assert instance.product("B").demand == (4, 4)
    assert instance.product("B").holding_cost == (1, 1)


def test_numpy_values_are_welcome():
    instance = Instance(
        capacity=np.int64(9), products=[product(demand=np.array([1, 2]), setup_cost=np.float32(2))]
    )
    assert instance == Instance(capacity=[9, 9], products=[product(setup_cost=2)])


def test_replace_leaves_the_original_alone():
    original = lotlib.load("table-2-2")
    changed = original.replace(capacity=90, setup_time={"2": 5}, name="roomier")
    assert (changed.capacity, [p.setup_time for p in changed.products]) == ((90,) * 4, [10, 5, 10])
    assert original == lotlib.load("table-2-2")
    with pytest.raises(ValueError, match="frozen"):
        original.name = "other"


def test_the_fingerprint_follows_the_data_and_not_the_name():
    instance = lotlib.load("table-2-2")
    assert instance.replace(name="x").fingerprint() == instance.fingerprint()
    assert instance.replace(capacity=81).fingerprint() != instance.fingerprint()


@given(st.integers(0, 10_000))
def test_json_round_trip(seed):
    instance = tiny_instance(seed)
    assert Instance.from_dict(json.loads(json.dumps(instance.to_dict()))) == instance


def test_a_later_format_is_refused():
    with pytest.raises(InputError, match="format_version is 3"):
        Instance.from_dict({"format_version": 3, "capacity": 5, "products": [product()]})


def test_net_demand_uses_up_the_initial_stock():
    assert Product(**product(demand=[4, 0, 4, 4], initial_stock=5)).net_demand == (0, 0, 3, 4)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"demand": [1, -2]}, "product 'A': demand, period 2: .* got -2"),
        ({"demand": [1, math.nan]}, "demand, period 2: .*nan"),
        ({"demand": [1, True]}, "demand, period 2: must be a number, got True"),
        ({"demand": [1, 2, 3]}, "demand has 3 values for 2 periods"),
        ({"holding_cost": [1]}, "holding_cost has 1 values for 2 periods"),
        ({"setup_cost": "ten"}, "setup_cost: .* got 'ten'"),
        ({"setup_tme": 1}, "unknown key 'setup_tme' \\(did you mean 'setup_time'"),
        ({"unit_time": 0}, "unit_time: must be greater than 0"),
        ({"min_lot": 9, "max_lot": 5}, "min_lot 9 is above max_lot 5"),
        ({"batch_size": 9, "max_lot": 5}, "batch_size 9 is above max_lot 5"),
        ({"min_lot": 5, "max_lot": 7, "batch_size": 4}, "no multiple of batch_size 4"),
        ({"resource": "oven"}, "unknown resource 'oven'"),
        ({"components": {"Z": 1}}, "unknown component 'Z'"),
        ({"components": {"A": 1}}, "cycle: A -> A"),
    ],
)
def test_bad_products(changes, message):
    with pytest.raises(InputError, match=message):
        Instance(capacity=[5, 5], products=[product(**changes)])


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"products": [product()]}, "capacity is missing"),
        ({"capacity": 5, "products": []}, "at least one entry"),
        ({"capacity": 5, "products": [product(), product()]}, "'A' is a duplicate"),
        ({"capacity": 5, "products": [{"name": "A", "demand": [1]}]}, "'A': setup_cost is missing"),
        ({"capacty": 5, "products": [product()]}, "did you mean 'capacity'"),
        ({"capacity": 5, "products": [product()], "initial_setup": "B"}, "'B' is not a product"),
        ({"capacity": 5, "products": [product()], "initial_lot": 2}, "needs an initial_setup"),
        ({"capacity": 5, "products": [product()], "period_names": ["May"]}, "1 names for 2 periods"),
        ({"capacity": [1] * 1001, "products": [product()] * 1000}, "beyond the limit"),
        (
            {"resources": [Resource(name=n, capacity=5) for n in "xy"], "products": [product()]},
            "no resource makes it",
        ),
    ],
)
def test_bad_instances(fields, message):
    with pytest.raises(InputError, match=message):
        Instance(**fields)
