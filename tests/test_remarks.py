"""A default that decides a result is named, with its switch."""

import pytest

from lotlib import IgnoredDataWarning, Instance, solve


def one(demand, **more):
    product = {"name": "A", "demand": demand, "setup_cost": 50, "holding_cost": 1, **more}
    return Instance(capacity=1000, products=[product])


def said(*arguments):
    return " ".join(solve(*arguments).notes)


def test_one_setup_for_the_whole_horizon():
    assert "CLSP or carry_over=False" in said(one([90, 120, 80]))
    assert said(one([90, 120, 80]), "CLSPL") == said(one([90, 120, 80]).replace(carry_over=False)) == ""


@pytest.mark.parametrize(
    ("rule", "words"), [("min_lot", "below its minimum of 50"), ("batch_size", "not whole batches")]
)
def test_a_last_lot_that_is_exempt(rule, words):
    instance = one([5], **{rule: 50})
    assert words in said(instance) and "+K" in said(instance) and "whole_last_lot" in said(instance)
    assert said(instance.replace(whole_last_lot=True)) == said(one([50], **{rule: 50})) == ""


def test_a_plant_that_stops_to_avoid_a_changeover():
    routes = [{"resource": "r", "max_rate": 1}]
    products = [
        {"name": n, "demand": [5], "setup_cost": 20, "holding_cost": 0, "routes": routes} for n in "AB"
    ]
    reactor = {"name": "r", "capacity": [10], "initial_setup": "A"}
    plant = Instance(
        resources=[reactor | {"changeovers": [{"source": "A", "target": "B", "cost": 500}]}],
        products=products,
    )
    assert "changeover from A to B at 500" in said(plant) and "startup_cost" in said(plant)
    assert said(plant.replace(startup_cost=900)) == ""


def test_what_a_label_leaves_out_is_in_the_notes_too():
    with pytest.warns(IgnoredDataWarning, match="unit_cost"):
        assert "CLSP ignores this data of instance: backlog_penalty, unit_cost" in said(
            one([5], backlog_penalty=1, unit_cost=2), "CLSP"
        )


def test_what_is_infeasible_has_no_bound():
    result = solve(one([5, 30]).replace(capacity=10), "CLSP")
    assert (result.status, result.bound) == ("infeasible", None)
