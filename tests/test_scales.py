"""Units, a huge number for "no limit" and a demand of 1 beside a million change no answer."""

import itertools
import random

import numpy as np
import pytest

from lotlib import Instance, Plan, Step, check, load, read_plan, solve
from tests.plants import random_plant
from tests.shops import random_shop
from tests.tiny import tiny_instance

pytestmark = pytest.mark.filterwarnings("ignore::lotlib.IgnoredDataWarning")

# How each key changes with the units of quantity, time and money
POWERS = {
    (
        1,
        0,
        0,
    ): "demand initial_stock min_lot max_lot batch_size open_orders safety_stock final_stock max_stock "
    "initial_lot storage_limit",
    (-1, 0, 1): "holding_cost excess_cost safety_stock_penalty backlog_penalty lost_sale_cost unit_cost",
    (
        0,
        1,
        0,
    ): "capacity setup_time time max_overtime min_campaign initial_campaign duration "
    "earliest_start latest_end",
    (0, 0, 1): "setup_cost cost startup_cost",
    (-1, 1, 0): "unit_time",
    (1, -1, 0): "min_rate max_rate",
    (0, -1, 1): "overtime_cost",
}


@pytest.fixture(autouse=True)
def no_diagnosis(monkeypatch):
    monkeypatch.setattr("lotlib.diagnosis.explain", lambda task: [])


def product(name, demand, holding_cost=1, **more):
    return {"name": name, "demand": demand, "setup_cost": 50, "holding_cost": holding_cost, **more}


def restated(instance, *units):
    factor = {
        key: float(np.prod(np.power(units, powers)))
        for powers, keys in POWERS.items()
        for key in keys.split()
    }
    factor["unit_time"] = 1 if instance.is_plant else factor["unit_time"]

    def walk(value, key=None):
        if isinstance(value, dict):
            return {name: walk(entry, name) for name, entry in value.items()}
        if isinstance(value, list | tuple):
            return [walk(entry, key) for entry in value]
        return value * factor[key] if key in factor and value is not None else value

    return Instance(**walk(instance.model_dump()))


KINDS = {
    "machine": lambda seed: (
        tiny_instance(seed),
        ["CLSP/all", "PLSP/all+flow", "CLSD/min", "CSLP", "GLSP", "CLSPL/POST"][seed % 6],
    ),
    "multi-level": lambda seed: (
        random_shop(seed, count=3, time=8).replace(
            lines=(), resource=None, setup_cost=7, resources=[{"capacity": 9}], components={"A": {"C": 1}}
        ),
        "MLCLSPL",
    ),
    "shop": lambda seed: (random_shop(seed), None),
    "plant": lambda seed: (random_plant(seed), None),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(8))
def test_units_change_no_answer(kind, seed):
    instance, label = KINDS[kind](seed)
    draw = random.Random(seed)
    units = [10.0 ** draw.randint(*span) for span in ((-5, 8), (-3, 5), (-3, 6))]
    plain, other = solve(instance, label), solve(restated(instance, *units), label)
    assert other.status == plain.status != "feasible"
    assert other.cost == (plain.cost and pytest.approx(plain.cost * units[2], rel=1e-6))


def wagner_whitin(item):
    """By trying every pattern of setups."""
    demand, best = item["demand"], np.inf
    for pattern in itertools.product((0, 1), repeat=len(demand)):
        made_in = [max((s for s in range(t + 1) if pattern[s]), default=-np.inf) for t in range(len(demand))]
        holding = sum(d * (t - s) for t, (d, s) in enumerate(zip(demand, made_in, strict=True)) if d)
        best = min(best, 50 * sum(pattern) + item["holding_cost"] * holding)
    return best


@pytest.mark.parametrize(
    ("label", "method"),
    [("CLSP", "auto"), ("CLSP/I&L", "mip"), ("MLCLSP", "auto"), ("MLCLSP/I&L", "mip"), ("SHOP", "auto")],
)
@pytest.mark.parametrize("seed", range(5))
def test_single_units_beside_millions(label, method, seed):
    draw, huge = random.Random(seed), 10.0 ** (5 + seed)
    items = [product(name, draw.sample([1, 0, 1, 2, huge], 4), draw.choice([1, 100])) for name in "AB"]
    result = solve(Instance(capacity=3 * huge, products=items, carry_over=False), label, method)
    assert (result.status, result.cost) == ("optimal", pytest.approx(sum(map(wagner_whitin, items))))


@pytest.mark.parametrize(
    ("demand", "holding", "label", "cost"),
    [([1, 1e9], 1, "MLCLSP", 100), ([1, 0, 1, 1e7], 100, "MLCLSP/I&L", 150)],
)
def test_a_tiny_demand_gets_its_setup(demand, holding, label, cost):
    result = solve(Instance(capacity=3 * max(demand), products=[product("A", demand, holding)]), label)
    assert (result.status, result.cost) == ("optimal", cost)


@pytest.mark.parametrize(
    "label", ["CLSP", "CSLP", "PLSP/all", "CLSPL/all+POST", "CLSD", "GLSP", "MLCLSPL", "SHOP"]
)
@pytest.mark.parametrize("huge", [99_999_999, 1e15, "unlimited"])
def test_capacity_that_cannot_be_used_changes_nothing(label, huge):
    instance = load("table-2-2" if label == "CSLP" else "table-3-2")
    for shape in (lambda c: c, lambda c: [80, 80, 80, c]):
        ample, result = (solve(instance.replace(capacity=shape(c)), label) for c in (999, huge))
        assert (result.status, result.cost) == (ample.status, ample.cost and pytest.approx(ample.cost))


@pytest.mark.parametrize("label", ["PLSP/all/vi", "CLSPL/all", "SHOP"])
def test_a_huge_maximum_lot_is_none(label):
    instance = load("table-3-2")
    assert solve(instance.replace(max_lot=1e14), label).cost == pytest.approx(
        solve(instance.replace(max_lot=None), label).cost
    )


@pytest.mark.parametrize("batch", [1e-6, 1e-4])
def test_a_tiny_batch(batch):
    result = solve(load("table-2-2").replace(batch_size=batch), "PLSP/bat+flow/-", time_limit=10)
    assert result.cost == pytest.approx(72.5, abs=0.01)


@pytest.mark.parametrize("label", ["CLSP", "MLCLSP", "SHOP"])
@pytest.mark.parametrize(
    ("capacity", "demand", "made", "fault"),
    [
        (2e7, [2, 1e7], [0, 1e7], "period 1: A is 2 short"),
        (2e9, [1e9, 1], [1e9, 0], "period 2: A is 1 short"),
        (2e9, [1, 1e9], [1e9, 0], "period 2: A is 1 short"),
        ([10, 1e8], [60, 0], [60, 0], "the work takes 60, but the capacity is 10"),
    ],
)
def test_the_checker_sees_small_faults_beside_large_numbers(label, capacity, demand, made, fault):
    instance = Instance(capacity=capacity, products=[product("A", demand)])
    assert fault in repr(check(instance, read_plan({"A": made}, instance, label), label))


@pytest.mark.parametrize("number", [np.float64, np.float32, np.int64])
def test_the_checker_takes_numpys_numbers(number):
    def report(kind):
        at = {"product": "A", "period": np.int64(1)}
        steps = (
            Step(kind="setup", duration=kind(0), **at),
            Step(kind="run", duration=kind(10), quantity=kind(10), **at),
        )
        return check(Instance(capacity=100, products=[product("A", [10], max_lot=5)]), Plan(steps))

    assert report(number) == report(float) and "above the maximum of 5" in repr(report(number))
