import pytest

import lotlib
from lotlib import InputError, Instance, Product
from lotlib.labels import parse_label
from lotlib.methods.rolling.anticipation import cost_after_bonus, expected_setup_time
from lotlib.methods.rolling.purchases import Run, offers
from lotlib.methods.rolling.windows import Shape, Window, time_weights
from tests.tiny import reference_cases

pytestmark = pytest.mark.filterwarnings("ignore::lotlib.IgnoredDataWarning")


def test_windows_roll_by_their_stride_and_the_last_is_not_relaxed():
    assert Shape(4, 1, 2).windows(9) == [Window(0, 3, 4), Window(2, 5, 6), Window(4, 9, 9)]
    assert Shape(6, 2, 2).windows(5) == [Window(0, 5, 5)]


def test_time_falls_from_125_to_75_per_cent_except_in_the_last_step():
    assert time_weights(5) == [1.25, 1.125, 1.0, 0.875, 1.25]


def test_anticipated_setup_times():
    instance = lotlib.load("table-2-2").replace(setup_time={"1": 4, "2": 6, "3": 9}, setup_cost=0)

    def expected(label, option, past=()):
        return expected_setup_time(instance, parse_label(label), option, 4, past)

    assert [expected("CLSPL", option) for option in ("min", "mean", "max")] == [0, 19, 15]
    assert expected("PLSP", "max") == 9
    assert expected("CLSPL", "mean", past=[10, 0, 10, 0, 5]) == 5


def test_bonus_charges_the_windows_share_of_a_silver_meal_lot():
    # Lots of 1 to 5 periods cost 80, 45, 36.7, 35 and 36 a period.
    product = Product(name="A", demand=[10] * 9, setup_cost=80, holding_cost=[1] * 9)
    assert [cost_after_bonus(product, period, last=4) for period in (1, 2, 3, 4)] == [80, 75, 60, 35]


def test_offered_batches_share_the_free_capacity_and_respect_the_maximum():
    item = Product(name="A", demand=[0] * 6, setup_cost=1, holding_cost=[2] * 6, batch_size=10)
    runs = [Run("A", 1, 1, 10, 99), Run("A", 3, 2, 5, 99), Run("A", 4, 2, 5, 99), Run("B", 4, 1, 10, 99)]
    free = {1: 35, 2: 0, 3: 6, 4: 14, 5: 0, 6: 0}
    found = offers({"A": item, "B": item}, runs, free, {("A", 1): 5, ("A", 2): 50, ("B", 1): 50})
    assert [[(run.period, quantity) for run, quantity in offer.parts] for offer in found["A"]] == [
        [(4, 10)],
        [(4, 4), (3, 6)],
    ]
    assert [offer.cost for offer in found["A"]] == [40, 50]
    assert found["B"] == []


@pytest.mark.parametrize("variant", ["var", "fix1"])
def test_plans_and_bounds_enclose_the_reference_optima(variant):
    cases = [c for c in reference_cases() if variant == "var" or "all" in c[0] or "bat" in c[0]]
    for label, instance, optimum in cases[:: 12 if variant == "var" else 10]:
        result = lotlib.solve(instance, label, "rolling", window="2/0/1", variant=variant)
        if optimum is None:
            assert result.status == "infeasible"
        else:
            assert result.bound - 1e-6 <= optimum <= result.cost + 1e-6, (label, result)


def test_fix_buys_a_batch_that_the_first_window_left_out():
    instance = Instance(
        capacity=[30, 10, 10, 10],
        products=[
            {"name": "A", "demand": [10, 0, 0, 10], "setup_cost": 100, "holding_cost": 1, "batch_size": 10},
            {"name": "B", "demand": [0, 10, 10, 0], "setup_cost": 100, "holding_cost": 1, "batch_size": 10},
        ],
    )
    result = lotlib.solve(instance, "PLSP/bat", "rolling", window="1/0/0", variant="fix", backtrack=False)
    assert result.plan.output(instance)["A"] == [20, 0, 0, 0]
    assert result.cost == 230


def test_a_dead_end_is_no_proof_of_infeasibility_and_backtracking_leaves_it():
    products = [{"name": n, "demand": [0, 0, 5], "setup_cost": 1, "holding_cost": 1} for n in "ABC"]
    instance = Instance(capacity=[20] * 3, products=products)
    assert lotlib.solve(instance, "PLSP", "rolling", window="1/0/0", backtrack=False).status == "no_solution"
    assert lotlib.solve(instance, "PLSP", "rolling", window="1/0/0").plan is not None


@pytest.mark.parametrize("label", ["SPL/ext/vi-B&C", "PLSP/all+cc1+Off2(50)", "CLSPL/min+POST1+PLSP(3)"])
def test_a_multiple_run_is_as_good_as_its_best_part(label):
    instance = lotlib.load("table-3-2")
    instance = instance.replace(
        capacity=[90] * 6, holding_cost=1, demand={"1": [0, 25] * 3, "2": [20, 30] * 3}
    )
    options = {"anticipation": "mean", "bonus": True}
    costs = [lotlib.solve(instance, label, "rolling", window=w, **options).cost for w in ("2/0/0", "3/1/1")]
    assert lotlib.solve(instance, label, "rolling", window="2/0/0,3/1/1", **options).cost == min(costs)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": "4/3/2"}, "6-100"),
        ({"window": "six"}, "length/relaxed/overlap"),
        ({"variant": "fix"}, "needs a label with bat"),
        ({"anticipation": "median"}, "min, mean, max"),
        ({"windw": "4/0/2"}, "no option 'windw'"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        lotlib.solve(lotlib.load("table-2-2"), "PLSP", "rolling", **options)
