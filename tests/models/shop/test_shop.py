"""The shop against stored optima and exhaustive search, and how labels meet its keys."""

import pyomo.environ as pyo
import pytest

import lotlib
from lotlib import IgnoredDataWarning, InputError, Instance, LostSale, Plan, build, check, solve
from tests.exhaustive_shop import optimum
from tests.shops import random_shop, stored_cases
from tests.tiny import tiny_instance


@pytest.fixture(autouse=True)
def no_diagnosis(monkeypatch):
    monkeypatch.setattr("lotlib.diagnosis.explain", lambda task: [])


def assert_solved(result, expected):
    assert result.status == ("infeasible" if expected is None else "optimal"), result
    assert result.cost == (expected and pytest.approx(expected)), result


@pytest.mark.parametrize("part", range(4))
def test_the_stored_cases(part):
    for label, instance, expected in (stored_cases("shop-cases") + stored_cases("field"))[part::4]:
        assert_solved(solve(instance, label), expected)


@pytest.mark.parametrize("part", range(4))
def test_random_mixes_against_exhaustive_search(part):
    for seed in range(part, 120, 4):
        result, best = solve(shop := random_shop(seed), "SHOP", "mip"), optimum(shop)
        if all(step.quantity == round(step.quantity) for step in result.plan or ()):
            assert_solved(result, best)
        else:  # half units can pay where a bill of materials meets lost sales, and the search tries none
            assert result.status == "optimal" and result.cost <= best + 1e-6


@pytest.mark.parametrize("seed", range(6))
def test_shop_has_the_optimum_of_the_label_that_says_the_same(seed):
    instance = tiny_instance(seed).replace(excess_cost=0)
    for same in (
        instance,
        instance.replace(changeovers=(), carry_over=seed % 2 == 0, whole_last_lot=seed > 2),
    ):
        described = solve(same)
        assert described.label != "SHOP"
        assert_solved(solve(same, "shop"), described.cost)


def one(**keys):
    product = {"name": "A", "demand": [2, 9, 8], "setup_cost": 25, "holding_cost": 2}
    return Instance(capacity=10, products=[product]).replace(**keys)


def test_older_data_keeps_its_label_where_the_shop_cannot_be_solved():
    late = one(backlog_penalty=1)
    assert solve(late).label == "SHOP"
    with pytest.warns(IgnoredDataWarning, match="backlog_penalty"):
        assert str(build(late).label) == solve(late, method="rolling").label == "CLSPL"
    assert str(build(one(unit_cost=1)).label) == "SHOP"
    with pytest.raises(InputError, match="not the SHOP"):
        solve(one(unit_cost=1), method="rolling")


@pytest.mark.parametrize(
    ("keys", "label", "message"),
    [
        (
            {"resources": [{"name": n, "capacity": 9} for n in "XY"], "lines": ["X", "Y"]},
            "PLSP",
            "several lines",
        ),
        ({"setup_cost": [1, 2, 3]}, "CLSP", "setup_cost by period"),
        ({"capacity": "unlimited"}, "DLSP", "unlimited"),
        ({}, "SHOP/min", "SHOP alone"),
    ],
)
def test_what_a_label_cannot_express_is_refused_by_name(keys, label, message):
    with pytest.raises(InputError, match=message):
        solve(one(**keys), label)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"resources": [{"name": "X"}]}, 'write "unlimited"'),
        ({"lines": ["Z"]}, "unknown resource 'Z'"),
        ({"lines": ["machine", "machine"]}, "duplicate"),
        ({"lines": ["machine"], "resource": "machine"}, "not both"),
        ({"setup_cost": [1, 2]}, "setup_cost has 2 values for 3 periods"),
        ({"storage_limit": [1, -2, 3]}, "storage_limit, period 2"),
        ({"demand": {"A": {4: 1}}}, "no period 4"),
        ({"routes": [{"resource": "machine", "max_rate": 1}], "unit_cost": 1}, "plant .* has no unit_cost"),
    ],
)
def test_bad_data(keys, message):
    with pytest.raises(InputError, match=message):
        one(**keys)


def test_one_number_stays_a_float_and_one_period_can_change():
    product = one(safety_stock=3).products[0]
    assert (product.setup_cost, product.safety_stock) == (25.0, 3.0)
    changed = one(setup_cost={2: 5}, demand={"A": {3: 1}}, capacity={1: "unlimited"})
    assert (changed.products[0].setup_cost, changed.products[0].demand) == ((25, 5, 25), (2, 9, 1))
    assert Instance.from_dict(changed.to_dict()) == changed
    assert (one().to_dict()["format_version"], changed.to_dict()["format_version"]) == (1, 2)


@pytest.mark.parametrize(
    ("keys", "fault"),
    [
        ({"safety_stock": [0, 9, 0]}, "period 2: A has a stock of 8, below its safety stock of 9"),
        ({"final_stock": 1}, "period 3: A ends at 0, below its final stock of 1"),
        ({"max_stock": 10}, "period 1: A has a stock of 17, above its maximum of 10"),
        ({"storage_limit": 20, "space": 2}, "period 1: the stock takes 34 of room"),
        ({"capacity": 10, "overtime_cost": 1, "max_overtime": 5}, "with at most 5 of overtime"),
        ({"min_lot": 30, "whole_last_lot": True}, "below the minimum of 30"),
    ],
)
def test_the_checker_knows_every_limit(keys, fault):
    plan = lotlib.read_plan({"A": [19, 0, 0]}, one(capacity=50))
    assert check(one(capacity=50), plan).ok and fault in repr(check(one(**{"capacity": 50} | keys), plan))


def test_only_demand_with_a_price_can_be_given_up():
    everything = Plan(lost_sales=tuple(LostSale("A", t, d) for t, d in enumerate([2, 9, 8], 1)))
    assert check(one(lost_sale_cost=[1, 0, 2]), everything).cost == 18
    assert "needs a lost_sale_cost" in repr(check(one(), everything))
    assert "but the demand is 2" in repr(
        check(one(lost_sale_cost=1), Plan(lost_sales=(LostSale("A", 1, 19),)))
    )


def test_the_built_model_can_be_edited():
    model = build(one(unit_cost=[0, 5, 5]))
    assert solve(model).plan.output(model.instance)["A"][0] == 10
    model.less = pyo.Constraint(expr=model.line["machine"].output["A", 1] <= 4)
    assert solve(model).plan.output(model.instance)["A"][0] == pytest.approx(4)
