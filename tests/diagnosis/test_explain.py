import pytest

import lotlib
from lotlib import Instance
from lotlib.clock import Clock
from lotlib.diagnosis import explain
from lotlib.diagnosis.counting import reasons
from lotlib.labels import parse_label
from lotlib.methods.task import Task
from tests.shops import stored_cases
from tests.tiny import reference_cases


def product(name, demand, **more):
    return {"name": name, "demand": demand, "setup_cost": 1, "holding_cost": 1, **more}


def notes(instance, label=None):
    result = lotlib.solve(instance, label, "mip")
    assert result.status == "infeasible"
    return " ".join(result.notes)


def test_the_period_that_lacks_capacity_and_the_least_unmet_demand():
    products = [product("A", [10, 50, 0], setup_time=5), product("B", [0, 20, 90], setup_time=5, unit_time=2)]
    said = notes(Instance(period_names=["May", "June", "July"], capacity=50, products=products))
    assert "By the end of June, capacity is at least 10 short" in said
    assert "takes 100 to make and 10 to set up for, and 100 is available. By July it is 140 short." in said
    # 150 of time make all 60 of A and, after two setups, 40 of the 110 of B.
    assert "must go unmet is 70 units" in said


def test_a_setup_that_is_longer_than_a_period():
    said = notes(lotlib.load("footnote-105"), "PLSP")
    assert "The setup for 1 takes 100, longer than any period" in said
    assert "There is a plan if setups may span periods (PLSP/POST1)" in said


def test_products_that_compete_for_the_one_setup():
    products = [product("A", [5, 0]), product("B", [3, 0]), product("C", [0, 9])]
    said = notes(Instance(capacity=50, products=products), "PLSP")
    assert "period 1, 2 setups are needed, for A and B" in said
    assert "is 3 units, for example 3 of B in period 1" in said and "(CLSPL)" in said


def test_lot_rules_that_no_sum_shows():
    products = [product("A", [5], min_lot=30), product("B", [4], min_lot=30)]
    said = notes(Instance(capacity=20, products=products))
    assert "is 4 units" in said and "without the lot rules (CLSPL)" in said and "short" not in said


def test_rules_that_fail_without_any_demand():
    instance = Instance(capacity=[20, 20], products=[product("A", [0, 5], max_lot=5)])
    assert "Even without any demand" in notes(instance, "PLSP/max+On(100)")


def test_unmet_demand_is_in_the_planners_units():
    products = [product("A", [3e6], unit_time=0.001), product("B", [500], unit_time=1)]
    assert "is 500 units, for example 500 of B" in notes(Instance(capacity=3000, products=products))
    assert "is 1,000,500 units" in notes(Instance(capacity=2000, products=products))


def test_components_load_their_own_resource():
    instance = Instance(
        resources=[{"name": "mill", "capacity": [25, 25]}, {"name": "oven", "capacity": [99, 99]}],
        products=[
            product("bread", [0, 20], resource="oven", components={"flour": 2}),
            product("flour", 0, resource="mill", lead_time=1, initial_stock=5),
        ],
    )
    assert "Resource mill: By the end of period 1, capacity is at least 10 short" in notes(instance)
    assert not reasons(instance.replace(overtime_cost=1), parse_label("MLCLSP"))
    assert (
        "35 units of flour are lacking"
        in reasons(instance.replace(lead_time={"flour": 2}), parse_label("MLCLSP"))[0]
    )


def test_a_plant_that_is_too_slow():
    routes = [{"resource": "machine", "max_rate": 2}]
    plant = Instance(capacity=[10, 10], products=[product("A", [5, 40], routes=routes)])
    assert "45 units of A are due, but its routes together make at most 40" in notes(plant)


def test_the_sums_need_no_time():
    task = Task(lotlib.load("footnote-105"), parse_label("PLSP"), Clock(0))
    (reason,) = explain(task)
    assert "longer than any period" in reason


@pytest.mark.parametrize("has_plan", [True, False])
def test_sums_never_blame_an_instance_that_has_a_plan(has_plan):
    cases = [
        (label, instance) for label, instance, best in reference_cases() if (best is not None) == has_plan
    ]
    blamed = [bool(reasons(instance, parse_label(label))) for label, instance in cases]
    assert sum(blamed) == 0 if has_plan else sum(blamed) > len(cases) / 2


def shop(**keys):
    return Instance(capacity=10, products=[product("A", [0, 0, 25])], whole_last_lot=True).replace(**keys)


@pytest.mark.parametrize(
    ("keys", "remedy"),
    [
        (
            {"max_stock": 12},
            "higher max_stock. The least that helps is 3 in all, for example 3 more stock of A in period 2",
        ),
        ({"storage_limit": 20, "space": 2}, "10 more room in period 2"),
        ({"safety_stock": [14, 0, 0]}, "4 less stock of A in period 1"),
        ({"final_stock": 9, "backlog_penalty": 1}, "4 less stock of A in period 3"),
        (
            {"capacity": 5, "overtime_cost": 1, "max_overtime": 2},
            "more capacity. The least that helps is 4 in all",
        ),
        ({"min_lot": 40, "unit_cost": 1}, "with whole_last_lot=False"),
        ({"batch_size": 40, "unit_cost": 1}, "without the batch_size of A"),
        ({"lead_time": 1}, "without the lead times"),
        ({"setup_time": 3, "carry_over": False, "unit_cost": 1}, "with carry_over=True"),
        ({"initial_stock": 9, "max_stock": 5, "storage_limit": 4}, "No single kind of change helps"),
    ],
)
def test_the_least_change_that_helps_a_shop(keys, remedy):
    assert remedy in notes(shop(**keys))


def test_sums_never_blame_a_shop_that_has_a_plan():
    assert not any(
        reasons(shop, parse_label("SHOP")) for _, shop, best in stored_cases("shop-cases") if best is not None
    )
