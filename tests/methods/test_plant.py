from dataclasses import replace

import pytest

import lotlib
from lotlib import Instance
from lotlib.clock import Clock
from lotlib.methods import plant as method
from lotlib.methods.plant.dispatch import dispatch
from lotlib.methods.task import Outcome
from tests.plants import outage, plant_of, product, random_plant


def two_groups(demand=4, **fields):
    products = [
        product("A", [2, 2]),
        product("B", [demand, 0], on="S", minimum=3, **fields),
        product("C", [0, 1], on="S", backlog_penalty=50),
    ]
    busy = {"initial_setup": "B", "initial_campaign": 1, "outages": [outage("x", 2, 0, 9)]}
    return Instance(
        products=products, resources=[{"name": "R", "capacity": 5}, {"name": "S", "capacity": 5, **busy}]
    )


def test_the_site_falls_into_the_five_instances():
    def content(plant):
        return plant.products, plant.resources

    groups = [content(group) for group in method.independent_groups(lotlib.load("KM"))]
    assert groups == [content(lotlib.load(name)) for name in ("KM2", "KM1", "KM4", "KM5", "KM3")]


def test_a_chain_of_shared_products_is_one_group():
    def on(*resources):
        return {"routes": [{"resource": name, "max_rate": 1} for name in resources]}

    products = [product(name, [1]) | on(*makers) for name, makers in (("A", "PQ"), ("B", "RS"), ("C", "QR"))]
    plant = Instance(products=products, resources=[{"name": name, "capacity": 5} for name in "PQRS"])
    assert method.independent_groups(plant) == [plant]


def test_groups_apart_cost_what_one_model_costs():
    apart, together = lotlib.solve(two_groups(), bounds=True), lotlib.solve(lotlib.build(two_groups()))
    assert (apart.status, apart.cost, apart.details["groups"]) == ("optimal", together.cost, 2)
    assert apart.lp_bound <= apart.cost == pytest.approx(apart.trace[-1][1])


def test_an_infeasible_group_is_named():
    result = lotlib.solve(two_groups(demand=6))
    assert result.status == "infeasible"
    assert "resource S" in result.notes[0]


def test_a_formulations_restriction_is_not_called_infeasibility():
    plant = plant_of(product("A", [8]), capacity=[10], outages=[outage("x", 2, 4, 6)])
    assert lotlib.solve(plant).cost == 20
    result = lotlib.solve(plant, "PLANT/Lee")
    assert (result.status, result.bound) == ("no_solution", None)
    assert "restriction" in result.notes[0]


def test_a_group_without_time_gets_a_plan_by_rule_of_thumb(monkeypatch):
    solve = method._solve

    def only_the_small_group(task, bounds):
        return solve(task, bounds) if len(task.instance.products) == 1 else Outcome()

    monkeypatch.setattr(method, "_solve", only_the_small_group)
    result = lotlib.solve(two_groups(backlog_penalty=1))
    assert (result.status, result.bound) == ("feasible", 10)
    assert "resource S comes from a rule of thumb" in result.notes[0]
    assert lotlib.solve(two_groups(), "PLANT/Lee").status == "no_solution"


def test_the_rule_of_thumb_always_has_a_plan_if_demand_may_wait():
    for seed in range(60):
        plant = random_plant(seed, resources=1 + seed % 2).replace(backlog_penalty=5)
        cost, plan = dispatch(plant, Clock())
        assert lotlib.check(plant, plan).cost == cost


def test_the_rule_of_thumb_offers_no_late_plan_if_demand_may_not_wait():
    assert dispatch(two_groups(demand=6), Clock()) is None


def test_time_left_over_goes_to_a_group_that_ran_out(monkeypatch):
    solve, shares = method._solve, []

    def unproven_at_first(task, bounds):
        shares.append(task.clock.remaining)
        outcome = solve(task, bounds)
        return replace(outcome, bound=0.0) if len(shares) == 1 else outcome

    monkeypatch.setattr(method, "_solve", unproven_at_first)
    assert lotlib.solve(two_groups(), time_limit=1000).status == "optimal"
    assert shares == pytest.approx([500, 1000, 1000], rel=0.1)


@pytest.mark.parametrize(("hour", "mass"), [(3600, 1000), (1 / 8760, 1e-6)])
def test_units_do_not_matter(hour, mass):
    data = lotlib.load("KM2").to_dict()
    data["resources"][0]["capacity"] = [length * hour for length in data["resources"][0]["capacity"]]
    for item in data["products"]:
        item |= {key: item[key] * mass for key in ("initial_stock", "safety_stock")}
        item["demand"] = [amount * mass for amount in item["demand"]]
        for key in ("holding_cost", "safety_stock_penalty", "backlog_penalty"):
            item[key] = [price / mass for price in item[key]]
        route = item["routes"][0]
        route |= {key: route[key] * mass / hour for key in ("min_rate", "max_rate")}
        route["min_campaign"] *= hour
    result = lotlib.solve(Instance.from_dict(data))
    assert (result.status, round(result.cost)) == ("optimal", 16_704)
