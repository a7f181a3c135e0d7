"""The search and its bound, against exhaustive search, stored optima and the checker."""

import math

import numpy as np
import pytest

import lotlib
from lotlib import InputError, solve
from lotlib.clock import Clock
from lotlib.data.lines import factory, line, two_levels
from lotlib.labels import as_labelled, label_for, parse_label
from lotlib.methods import prices, search
from lotlib.methods.search.annealing import Climate
from lotlib.methods.search.shop import shop_of
from lotlib.methods.task import Outcome, Task
from tests.exhaustive import optimum
from tests.shops import random_shop, stored_cases
from tests.tiny import reference_cases, tiny_instance

pytestmark = pytest.mark.filterwarnings("ignore::lotlib.IgnoredDataWarning")


def searched(instance, label=None, iterations=20_000, bound=False, **settings):
    return solve(instance, label, "search", iterations=iterations, bound=bound, time_limit=None, **settings)


def searcher_of(instance, label=None):
    rules = label_for(instance, label)
    return search.Searcher(Task(as_labelled(instance, rules), rules, Clock()), Outcome())


def with_maximum(instance, weeks):
    def largest(p):
        return max(p.min_lot, p.batch_size * math.ceil(weeks * np.mean(p.demand) / p.batch_size))

    return instance.replace(max_lot={p.name: largest(p) for p in instance.products})


def long_and_stocked():
    instance = line(8, 60, 1, load=0.6)
    return instance.replace(initial_stock={p.name: sum(p.demand[:10]) for p in instance.products})


LINE, SEQUENCED = line(25, 26, 1), line(25, 26, 1, changeovers=True)
PROBLEMS = {
    "CLSP": (LINE, "CLSP"),
    "CLSP with rules": (with_maximum(LINE, 2), "CLSP/all+K"),
    "flow": (LINE, "CLSPL/all+flow+K"),
    "POST": (LINE, "CLSPL/all+POST"),
    "maximum and changeovers": (with_maximum(SEQUENCED, 1.5), None),
    "rules on some": (SEQUENCED.replace(batch_size={"SKU-001": None}, min_lot={"SKU-002": None}), None),
    "initial state": (SEQUENCED.replace(initial_setup="SKU-003", initial_lot=17), None),
    "PLSP": (long_and_stocked(), "PLSP/all"),
    "PLSP with POST": (long_and_stocked(), "PLSP/min+K+POST2"),
    "no carry-over": (SEQUENCED.replace(carry_over=False), None),
    "lost sales": (SEQUENCED.replace(lost_sale_cost=3, capacity=80), None),
    "backlog": (SEQUENCED.replace(backlog_penalty=1, capacity=85), None),
    "safety stock": (SEQUENCED.replace(safety_stock=40, safety_stock_penalty=2, final_stock=50), None),
    "storage": (LINE.replace(storage_limit=[9000] * 2 + [4500] * 24), None),
    "unit cost": (LINE.replace(unit_cost=[1 + (t % 6 > 3) for t in range(26)]), None),
    "factory": (factory(20, 26, 1), None),
    "two levels": (two_levels(20, 26, 1), None),
}


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_planners_size_gets_a_plan(problem):
    assert searched(*PROBLEMS[problem], iterations=200_000).status == "feasible"


def test_plans_and_bounds_enclose_the_known_optima():
    cases = [case for case in reference_cases()[::12] if search.applies_to(parse_label(case[0]))]
    cases = [
        (label, instance, best) for label, instance, best in cases + stored_cases("shop-cases")[::3] if best
    ]
    results = [(searched(instance, label, 5_000, bound=True), best) for label, instance, best in cases]
    assert all((r.bound or 0) <= best + 1e-6 and (r.cost or math.inf) >= best - 1e-6 for r, best in results)
    assert not any("dropped" in note for r, _ in results for note in r.notes)
    assert np.mean([r.cost == pytest.approx(best) for r, best in results]) > 0.7
    assert np.mean([(r.bound or 0) > 0.8 * best for r, best in results]) > 0.5


@pytest.mark.parametrize(
    "label", ["CLSP/all", "CLSD/all+K", "CLSPL/all+flow", "PLSP/all+cc2+POST1", "CLSPL/min"]
)
def test_the_bound_holds_at_any_prices(label):
    """Not only at those that the steps reach, where the search's own cost would stop them."""
    for seed in range(8):
        rules = parse_label(label)
        instance = as_labelled(tiny_instance(seed, long_setups="POST" in label), rules)
        relaxation = prices.relaxation_of(instance, rules, *shop_of(instance, rules))
        if (best := optimum(instance, label)) is not None:
            relaxation.improve(Clock(), 2 * best + 10, lambda **_: None, steps=150)
            assert relaxation.bound <= best + 1e-6


def test_the_bound_knows_lot_rules_and_changeovers():
    ruled = searched(LINE, iterations=300_000, bound=True)
    assert ruled.gap < 0.015 and ruled.bound > searched(LINE, "CLSPL", 100_000).cost
    assert searched(line(25, 26, 1, rules=False, changeovers=True), iterations=300_000, bound=True).gap < 0.1


def test_without_a_bound_it_is_none():
    assert searched(LINE).bound is None


@pytest.mark.parametrize("seed", range(40))
def test_moves_keep_the_books_that_the_checker_would(seed):
    instance = random_shop(seed, count=4, horizon=8, time=14, features=7)
    searcher = searcher_of(instance)
    state = searcher.state
    for _ in range(4):
        state.best.record["cost"] = math.inf
        state.anneal(1_500, Climate(1.0, 50.0, 0.3, 1, 8))
        if state.best_cost < math.inf:
            report = lotlib.check(instance, state.best_plan(searcher.task.instance))
            # Overtime that is bought and not used is all that the checker does not charge.
            assert report.ok and report.cost <= state.best_cost + 1e-6
            assert "overtime" in report.costs or report.cost == pytest.approx(state.best_cost)


def test_seed_and_iterations_decide_the_plan():
    first, again, other = (searched(SEQUENCED, seed=seed) for seed in (3, 3, 4))
    assert first.plan == again.plan != other.plan and first.details["moves"] == 20_000


def test_python_and_compiled_code_make_the_same_moves(monkeypatch):
    def cost():
        state = searcher_of(line(5, 8, 1, changeovers=True)).state
        state.anneal(150, Climate(50.0, 100.0, 0.3, 1, 8))
        return state.cost

    compiled = cost()
    monkeypatch.setattr(search.KERNELS, "_is_ready", False)
    assert cost() == pytest.approx(compiled)


@pytest.fixture(scope="module")
def good():
    return searched(SEQUENCED, iterations=400_000)


def test_a_start_that_keeps_the_rules_is_never_lost(good):
    for method, options in (("search", {"iterations": 0, "bound": False}), ("mip", {"time_limit": 0.2})):
        assert solve(SEQUENCED.replace(capacity=130), None, method, start=good, **options).cost <= good.cost


@pytest.mark.parametrize(
    "change",
    [
        {"capacity": {12: 0}},
        {"demand": {"SKU-005": {6: 900}}},
        {"batch_size": {"SKU-001": 50}},
        {"products": SEQUENCED.products[:-1], "changeovers": ()},
        {"products": [*SEQUENCED.products, SEQUENCED.products[0].replace(name="new")]},
    ],
    ids=["lost week", "rush order", "batch size", "fewer products", "new product"],
)
def test_a_start_is_mended_for_other_data(good, change):
    changed = SEQUENCED.replace(**change)
    assert not lotlib.check(changed, good.plan).ok
    mended = searched(changed, start=good.plan, iterations=30_000)
    assert mended.plan is not None
    assert "changeovers" in change or mended.cost < (searched(changed, iterations=30_000).cost or math.inf)


@pytest.mark.parametrize(
    ("label", "options", "message"),
    [
        ("PLSP/On(70)", {}, "minimum utilisation"),
        ("CLSP/I&L", {}, "no formulation"),
        ("GLSP", {}, "not the GLSP"),
        ("CLSP", {"iterations": -1}, "iterations must be"),
        ("CLSP", {"start": [1]}, "start must be a Plan"),
        ("CLSP", {"gap": 5}, "gap must be a share"),
    ],
)
def test_refusals(label, options, message):
    with pytest.raises(InputError, match=message):
        solve(lotlib.load("table-3-2"), label, "search", **options)


def test_an_empty_lot_can_be_the_way_into_a_product():
    products = [
        {"name": name, "demand": demand, "setup_cost": cost, "holding_cost": 1}
        for name, demand, cost in (("gate", [0, 0, 5], 10), ("dear", [5, 0, 0], 100))
    ]
    instance = lotlib.Instance(
        capacity=9, products=products, changeovers=[{"source": "gate", "target": "dear", "cost": 1}]
    )
    assert (
        searched(instance.replace(holding_cost=9)).cost
        == solve(instance.replace(holding_cost=9), method="mip").cost
        == 21
    )
