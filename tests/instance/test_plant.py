import random
from itertools import permutations

import pytest

import lotlib
from lotlib import InputError, Instance
from lotlib.instance.plant import outage_starts
from tests.plants import outage, plant_of, product

A, B = product("A", [1, 1], minimum=6), product("B", [1, 1])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"routes": []}, "product 'B': no resource makes it"),
        ({"routes": [{"resource": "S", "max_rate": 1}]}, "unknown resource 'S'"),
        ({"routes": [{"resource": "R", "max_rate": 1}] * 2}, "2 routes on resource 'R'"),
        (
            {"routes": [{"resource": "R", "min_rate": 3, "max_rate": 2}]},
            "'B'.*min_rate 3 is above max_rate 2",
        ),
        ({"safety_stock": 5}, "needs a safety_stock_penalty"),
        *(
            ({key: 2}, f"product 'B': a plant has no {key}")
            for key in (
                "setup_time",
                "unit_time",
                "min_lot",
                "max_lot",
                "batch_size",
                "excess_cost",
                "lead_time",
            )
        ),
        ({"open_orders": [0, 3]}, "a plant has no open_orders"),
        ({"components": {"A": 1}}, "a plant has no components"),
        ({"resource": "R"}, "a plant has no resource"),
    ],
)
def test_bad_product_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        plant_of(A, B | changes, capacity=[10, 10])


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"outages": [outage("x", 5, 2, 6)]}, "outage 'x'.*5 does not fit its window from 2 to 6"),
        ({"outages": [outage("x", 1, 8, 3)]}, "does not fit its window"),
        ({"outages": [outage("x", 5, 17, 40)]}, "'x'.*the horizon ends at 20"),
        ({"outages": [outage("x", 5, 0, 8)], "initial_setup": "A"}, "campaign of 'A' runs until 6"),
        ({"outages": [outage("x", 5, 0, 9), outage("y", 5, 0, 9)]}, "'x', 'y'.*take 10 between 0 and 9"),
        ({"outages": [outage("x", 6, 0, 10), outage("y", 2, 4, 6)]}, "in no order do the outages 'x', 'y'"),
        ({"outages": [outage("x", 1, 0, 9)] * 2}, "'x' shares its name"),
        ({"outages": [outage("A", 1, 0, 9)]}, "'A' shares its name"),
        ({"changeovers": [{"source": "A", "target": "B", "time": 1}]}, "changeovers take no time"),
        ({"changeovers": [{"source": "A", "target": "A", "cost": 1}]}, "follows itself"),
        ({"initial_campaign": 3}, "needs an initial_setup"),
        ({"initial_setup": "A", "initial_lot": 3}, "a plant has no initial_lot"),
        ({"overtime_cost": 0}, "a plant has no overtime_cost"),
        ({"capacity": [10, 0]}, "length of each period"),
    ],
)
def test_bad_resource_is_refused(fields, message):
    with pytest.raises(InputError, match=message):
        plant_of(A, B, **{"capacity": [10, 10], **fields})


@pytest.mark.parametrize(
    ("second", "makes", "message"),
    [
        ({"capacity": [10, 9]}, "S", "the same on all resources"),
        ({}, "R", "resource 'S': no product has a route on it"),
        ({"initial_setup": "A"}, "S", "initial_setup 'A' has no route on it"),
        ({"changeovers": [{"source": "A", "target": "B", "cost": 1}]}, "S", "product 'A' has no route"),
    ],
)
def test_resources_must_agree_with_the_routes(second, makes, message):
    resources = [{"name": "R", "capacity": 10}, {"name": "S", "capacity": 10, **second}]
    with pytest.raises(InputError, match=message):
        Instance(products=[A, product("B", [1, 1], on=makes)], resources=resources)


def test_values_that_say_nothing_are_accepted():
    assert plant_of(A | {"min_lot": 0, "open_orders": 0, "setup_time": 0}, capacity=[10, 10]).is_plant


def fits_in_order(outages):
    now = 0
    for job in outages:
        now = max(now, job["earliest_start"]) + job["duration"]
        if now > min(job["latest_end"], 20):
            return False
    return True


def test_outages_are_refused_exactly_when_no_order_fits():
    draw, verdicts = random.Random(1), set()
    for _ in range(150):
        starts = [(draw.randint(1, 4), draw.randint(0, 14)) for _ in range(4)]
        outages = [outage(f"o{k}", d, s, s + d + draw.randint(0, 6)) for k, (d, s) in enumerate(starts)]
        possible = any(map(fits_in_order, permutations(outages)))
        verdicts.add(possible)
        if possible:
            plant = plant_of(B, capacity=[10, 10], outages=outages)
            assert fits_in_order(
                outages[int(name[1])] for name in outage_starts(plant.products, plant.machine)
            )
        else:
            with pytest.raises(InputError, match="outages"):
                plant_of(B, capacity=[10, 10], outages=outages)
    assert verdicts == {True, False}


def test_a_plant_survives_its_json_form():
    site = lotlib.load("KM")
    assert Instance.from_dict(site.to_dict()) == site
