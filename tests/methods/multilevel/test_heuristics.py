import numpy as np
import pytest

import lotlib
from lotlib import InputError, Instance
from lotlib.clock import Clock
from lotlib.methods.multilevel.annealing import Annealer
from lotlib.models.multilevel.network import network_of
from tests.tiny_multilevel import optimum, tiny_multilevel

FEW_ANTS = {"iterations": 1, "ants": 1, "first_ants": 1}
EXAMPLE = "TD-synthetic/g5147131"


def solve(instance, label, method, **options):
    return lotlib.solve(instance, label, method, time_limit=None, **options)


def assert_sound(result, best):
    """The plan passes the checker at the claimed cost, and no claim contradicts the optimum."""
    assert result.rejected_plan is None, result.notes
    if best is None:
        assert result.plan is None
        return
    assert result.status != "infeasible"
    assert not any("bound lay above" in note for note in result.notes)
    assert (result.bound or 0) <= best + 1e-3
    if result.plan is not None:
        assert result.cost == pytest.approx(result.objective, abs=1e-6)
        assert result.cost >= best - 1e-3


@pytest.mark.parametrize(
    ("method", "options", "seeds"),
    [("lagrangean", {}, 30), ("lagrangean", {"tidy": False}, 30), ("ants", FEW_ANTS, 20)],
)
def test_heuristics_are_sound_and_nearly_always_find_a_plan(method, options, seeds):
    missed = 0
    for seed in range(seeds):
        result = solve(tiny_multilevel(seed), "MLCLSP", method, **options)
        assert_sound(result, optimum(seed))
        missed += optimum(seed) is not None and result.plan is None
    assert missed <= 2


@pytest.mark.parametrize("linked", [False, True])
def test_annealed_schedules_that_fit_pass_the_checker(linked):
    fitting = 0
    for seed in filter(lambda seed: optimum(seed) is not None, range(30)):
        instance = tiny_multilevel(seed)
        network = network_of(instance)
        schedule = Annealer(network, linked, seed).cool(Clock(), 3000)
        if (cost := schedule.cost(network)) < np.inf:
            report = lotlib.check(instance, schedule.plan(instance), "MLCLSPL" if linked else "MLCLSP")
            assert (report.violations, report.cost) == ((), pytest.approx(cost))
            fitting += 1
    assert fitting >= 12


@pytest.mark.parametrize("seed", range(10))
def test_auto_proves_tiny_instances(seed):
    result = solve(tiny_multilevel(seed), "MLCLSP", "auto")
    assert result.status == ("infeasible" if optimum(seed) is None else "optimal")
    assert result.cost == pytest.approx(optimum(seed), abs=1e-3)


@pytest.mark.parametrize("label", ["MLCLSP", "MLCLSPL"])
@pytest.mark.parametrize(("start", "seed"), [("annealing", 1), ("lagrangean", 2), ("relax-fix", 4)])
def test_fix_and_optimize_reaches_tiny_optima(label, start, seed):
    instance = tiny_multilevel(seed)
    result, best = solve(instance, label, "fix-optimize", start=start), solve(instance, label, "mip").cost
    assert_sound(result, best)
    assert best is not None and result.cost == pytest.approx(best)


def test_lagrangean_bounds_close_in_without_a_solver(monkeypatch):
    instance = lotlib.load(EXAMPLE)
    best = solve(instance, "MLCLSP", "auto").cost
    monkeypatch.setattr("highspy.Highs", None)
    details = solve(instance, "MLCLSP", "lagrangean").details
    upper, lower = details["upper_bounds"], details["lower_bounds"]
    assert lower[0] < lower[-1] <= best <= upper[-1] + 1e-6
    assert upper[-1] <= 1.05 * best


def test_lead_times_and_initial_stock_leave_a_useful_bound():
    result = solve(lotlib.load("TB-synthetic/3GA1111"), "MLCLSP", "lagrangean", iterations=5)
    assert 0.5 * result.cost < result.bound <= result.cost


def test_without_capacity_limits_one_level_is_solved_by_wagner_whitin():
    demand = [69, 29, 36, 61, 61, 26, 34, 67, 45, 67, 79, 56]
    instance = Instance(
        capacity=999, products=[{"name": "A", "demand": demand, "setup_cost": 100, "holding_cost": 1}]
    )
    result = solve(instance, "CLSP", "lagrangean")
    assert (result.status, result.cost) == ("optimal", pytest.approx(solve(instance, "MLCLSP", "mip").cost))


@pytest.mark.parametrize(("label", "cost"), [("CLSP", 95), ("CLSPL", 60), ("CLSPL/SPL/ext", 60)])
def test_ants_solve_table_2_2(label, cost):
    result = solve(lotlib.load("table-2-2"), label, "ants", iterations=1, ants=1, first_ants=6)
    assert result.cost == pytest.approx(cost)


@pytest.mark.parametrize("label", ["MLCLSPL", "MLCLSPL/SPL"])
def test_linked_ants_pass_the_checker(label):
    results = [solve(tiny_multilevel(seed), label, "ants", **FEW_ANTS) for seed in range(8)]
    assert not any(result.rejected_plan for result in results)
    planned = [result for result in results if result.plan]
    assert planned and [r.cost for r in planned] == pytest.approx([r.objective for r in planned])


def two_products(capacity, **data):
    products = [{"name": name, "setup_cost": cost, **data} for name, cost in (("dear", 100), ("cheap", 10))]
    return Instance(capacity=capacity, products=products)


def test_no_ant_takes_a_link_that_an_earlier_level_holds():
    instance = two_products(100, demand=[10] * 6, holding_cost=20)
    result = solve(instance, "CLSPL", "ants", iterations=1, ants=1, first_ants=8)
    assert result.cost == pytest.approx(solve(instance, "CLSPL", "mip").cost)


def test_ants_find_a_plan_where_a_setup_for_every_demand_would_not_fit():
    instance = two_products(30, demand=[0] + [10] * 29, holding_cost=1, setup_time=12)
    assert solve(instance, "CLSPL", "ants", iterations=1, ants=1, first_ants=2).cost is not None


@pytest.mark.filterwarnings("ignore::lotlib.IgnoredDataWarning")
@pytest.mark.parametrize(("method", "options"), [("lagrangean", {}), ("ants", FEW_ANTS)])
def test_a_single_level_label_uses_no_overtime(method, options):
    product = {"name": "A", "demand": [0, 20], "setup_cost": 50, "holding_cost": 1}
    instance = Instance(capacity=10, overtime_cost=0.1, products=[product])
    assert solve(instance, "CLSP", method, **options).cost == pytest.approx(110)


def test_ants_are_seeded():
    instance = lotlib.load("TD-synthetic/k0011221")
    first, again, other = (solve(instance, "MLCLSP", "ants", seed=seed, **FEW_ANTS) for seed in (1, 1, 2))
    assert first.plan == again.plan != other.plan


@pytest.mark.filterwarnings("ignore::lotlib.IgnoredDataWarning")
@pytest.mark.parametrize(
    ("label", "method", "options", "message"),
    [
        ("CLSP/min", "lagrangean", {}, "rules min"),
        ("CLSPL/bat", "ants", {}, "rules bat"),
        ("CLSPL/POST1", "ants", {}, "rules POST1"),
        ("MLCLSPL", "lagrangean", {}, "not the MLCLSPL"),
        ("MLCLSP/echelon", "ants", {}, "not echelon"),
        ("MLCLSPL/uss", "ants", {}, "not uss"),
        ("MLCLSP/I&L/vi-C&B", "ants", {}, "vi-C&B"),
        ("MLCLSP", "ants", {"ants": 0}, "ants must be a whole number"),
        ("MLCLSP", "lagrangean", {"tidy": "no"}, "tidy must be True or False"),
        ("MLCLSP", "fix-optimize", {"start": "lagrangian"}, "did you mean 'lagrangean'"),
    ],
)
def test_refusals(label, method, options, message):
    with pytest.raises(InputError, match=message):
        solve(lotlib.load("table-3-2"), label, method, **options)


@pytest.mark.parametrize("label", ["MLCLSP/I&L", "MLCLSPL/I&L/basis", "MLCLSPL/I&L/uss"])
def test_a_plan_cut_short_pays_for_no_empty_setup(label):
    result = lotlib.solve(
        lotlib.load("A+/K501130"), label, "mip", time_limit=0.5, clock="search", first_plan=20
    )
    for resource in result.instance.resources:
        steps = result.plan.on(resource.name)
        assert all(
            b is not None and b.kind == "run"
            for a, b in zip(steps, [*steps[1:], None], strict=True)
            if a.kind == "setup"
        )


def test_auto_is_no_worse_than_the_lagrangean_heuristic():
    instance = lotlib.load("TD-synthetic/g8065241")
    alone, auto = (
        lotlib.solve(instance, "MLCLSP", "lagrangean"),
        lotlib.solve(instance, "MLCLSP", time_limit=4),
    )
    assert auto.cost <= alone.cost and auto.bound >= alone.bound
