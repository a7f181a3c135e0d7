import csv
from pathlib import Path

import numpy as np
import pytest

import lotlib
from lotlib.clock import Clock
from lotlib.labels import parse_label
from lotlib.methods import dp
from lotlib.methods.dp.lots import Lots
from lotlib.methods.dp.partials import Partials, undominated
from lotlib.methods.dp.relaxation import Relaxation
from lotlib.methods.dp.search import Sweep
from lotlib.methods.dp.timeline import Timeline
from lotlib.methods.task import Task
from tests.exhaustive import optimum
from tests.tiny import reference_cases, tiny_instance

pytestmark = pytest.mark.filterwarnings("ignore::lotlib.IgnoredDataWarning")


@pytest.fixture(autouse=True)
def no_diagnosis(monkeypatch):
    """Explaining why a case is infeasible takes longer than solving it."""
    monkeypatch.setattr("lotlib.diagnosis.explain", lambda task: [])


RULES = [
    "bat",
    "all",
    "max+bat",
    "min+bat+K",
    "all+K",
    "all+cc1",
    "all+flow",
    "max+bat+flow+K",
    "all+flow+cc2",
]
RULES += ["all+POST2", "max+bat+POST1+K", "all+flow+cc2+POST1", "bat+flow+POST1"]
MEDIUM = "TC1-synthetic/X11429A"


def assert_solved(result, expected):
    assert result.status == ("infeasible" if expected is None else "optimal"), result
    assert result.cost == pytest.approx(expected) and result.objective == pytest.approx(expected)


def test_reference_cases():
    cases = [case for case in reference_cases() if case[0].startswith(("PLSP/all", "PLSP/bat"))]
    assert len(cases) == 175
    for label, instance, expected in cases:
        assert_solved(lotlib.solve(instance, label, "dp"), expected)


@pytest.mark.parametrize("rules", RULES)
def test_it_agrees_with_exhaustive_search(rules):
    label = f"PLSP/{rules}"
    for seed in range(6):
        instance = tiny_instance(100 * RULES.index(rules) + seed, long_setups="POST" in rules)
        assert_solved(lotlib.solve(instance, label, "dp"), optimum(instance, label))


def uneven_instance(seed):
    random = np.random.default_rng(seed)
    products = [
        {
            "name": name,
            "demand": random.uniform(0, 9, 7) * (np.arange(7) > position) * (random.random(7) < 0.7),
            "setup_cost": random.uniform(0, 40),
            "holding_cost": random.uniform(0, 2, 7),
            "setup_time": random.uniform(0, 9),
            "unit_time": random.uniform(0.4, 1.6),
            "initial_stock": random.uniform(0, 4),
            "batch_size": random.uniform(2, 5),
            "min_lot": random.uniform(0, 8),
            "max_lot": random.uniform(13, 20),
        }
        for position, name in enumerate("ABC")
    ]
    start = {"initial_setup": "B", "initial_lot": random.uniform(0, 9)} if seed % 2 else {}
    return lotlib.Instance(capacity=random.uniform(12, 30, 7), products=products, **start)


@pytest.mark.parametrize(("seed", "rules"), list(enumerate(RULES[::2])))
def test_it_agrees_with_the_mip_on_fractional_data(seed, rules):
    instance, label = uneven_instance(seed), f"PLSP/{rules}"
    assert_solved(lotlib.solve(instance, label, "dp"), lotlib.solve(instance, label, "mip").cost)


@pytest.mark.parametrize(("seed", "rules"), list(enumerate(RULES[1::2])))
def test_prices_raise_the_bound_but_never_past_the_optimum(seed, rules):
    lots = Lots(uneven_instance(seed + 50), parse_label(f"PLSP/{rules}"), 1e7)
    relaxation = Relaxation(Timeline(lots))
    unpriced, first = Sweep(relaxation, 10**6, np.inf, 1e9), relaxation.best.total
    unpriced.run(Clock())
    relaxation.improve(40, np.inf, Clock())
    priced = Sweep(relaxation, 10**6, unpriced.cost + 1e-3, 1e9)
    priced.run(Clock())
    assert first <= relaxation.best.total <= unpriced.cost + 1e-6
    assert priced.cost == pytest.approx(unpriced.cost) and priced.extended <= unpriced.extended


def test_a_lot_that_nobody_needs_parts_two_others():
    wanted = {
        "name": "A",
        "demand": [4, 0, 4],
        "setup_cost": 1,
        "holding_cost": 1,
        "batch_size": 2,
        "max_lot": 4,
    }
    unwanted = wanted | {"name": "B", "demand": 0, "min_lot": 2}
    result = lotlib.solve(lotlib.Instance(capacity=6, products=[wanted, unwanted]), "PLSP/all", "dp")
    assert_solved(result, 3 + 2)


def test_only_a_later_and_cheaper_twin_dominates():
    key = np.array([[1, 2], [1, 2], [1, 2], [2, 1], [1, 2]])
    time, cost = np.array([5.0, 4, 3, 0, 5]), np.array([9.0, 9.5, 8, 99, 9])
    assert sorted(undominated(Partials(key, time, cost, cost, key), [], 1e-9)) == [0, 2, 3]


def test_the_memory_cap_gives_a_plan_and_a_valid_bound_but_no_proof(monkeypatch):
    instance = lotlib.load(MEDIUM)
    exact = lotlib.solve(instance, "PLSP/all", "dp")
    monkeypatch.setattr(dp, "_BYTES_A_CELL", 1e-3)  # so that the tables fit, and only the search does not
    capped = lotlib.solve(instance, "PLSP/all", "dp", memory_gb=5e-5)
    assert (capped.status, exact.status) == ("feasible", "optimal")
    assert capped.bound <= exact.cost <= capped.cost and "memory cap" in capped.notes[0]


def test_too_many_batches_give_a_plan_without_a_bound():
    result = lotlib.solve(lotlib.load(MEDIUM).replace(batch_size=2), "PLSP/all", "dp")
    assert (result.status, result.bound) == ("feasible", None) and "too many batches" in result.notes[0]


def test_an_interrupted_search_keeps_its_plan_and_a_valid_bound(monkeypatch):
    task, improve = Task(lotlib.load(MEDIUM), parse_label("PLSP/all"), Clock()), Relaxation.improve
    best = dp.run(task).objective

    def interrupting(relaxation, steps, known_cost, clock):
        improve(relaxation, steps, known_cost, clock)
        if known_cost < np.inf:
            clock.interrupt()

    monkeypatch.setattr(Relaxation, "improve", interrupting)
    outcome = dp.run(task)
    assert outcome.bound < best <= outcome.objective + 1e-6
    assert lotlib.check(task.instance, outcome.plan, "PLSP/all").cost == pytest.approx(outcome.objective)


@pytest.mark.parametrize(
    ("label", "changes", "options", "cause"),
    [
        ("PLSP/minmax", {}, {}, "batch sizes"),
        ("PLSP/all+On(50)", {}, {}, "minimum utilisation"),
        ("PLSP/all/vi-C&B", {}, {}, "no formulation"),
        ("PLSP/all", {"batch_size": {"2": None}}, {}, "product '2' has no batch_size"),
        ("PLSP/all", {}, {"memory_gb": 0}, "memory_gb"),
        ("PLSP/all", {}, {"memory_gb": "2"}, "memory_gb"),
    ],
)
def test_it_refuses_by_name(label, changes, options, cause):
    with pytest.raises(lotlib.InputError, match=cause):
        lotlib.solve(lotlib.load(MEDIUM).replace(**changes), label, "dp", **options)


@pytest.mark.original
def test_the_reference_optima_of_tc1():
    with (Path(__file__).parents[2] / "reference" / "optima.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["model"] in ("PLSP/bat", "PLSP/all")][::17]
    assert len(rows) == 5
    for row in rows:
        assert_solved(lotlib.solve(lotlib.load(row["instance"]), row["model"], "dp"), float(row["optimum"]))
