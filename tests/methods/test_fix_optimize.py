import numpy as np
import pytest

import lotlib
from lotlib.clock import Clock
from lotlib.labels import parse_label
from lotlib.methods import fix_optimize
from lotlib.methods.incumbent import Incumbent
from lotlib.methods.multilevel import starts
from lotlib.methods.neighbourhoods import Grid
from lotlib.methods.search import first_plan
from lotlib.methods.task import Task
from tests.exhaustive import optimum
from tests.tiny import tiny_instance

pytestmark = pytest.mark.filterwarnings("ignore::lotlib.IgnoredDataWarning")


@pytest.fixture(autouse=True)
def no_diagnosis(monkeypatch):
    """Explaining why a case is infeasible takes longer than solving it."""
    monkeypatch.setattr("lotlib.diagnosis.explain", lambda task: [])


@pytest.mark.parametrize(
    "label",
    [
        "CLSP",
        "CLSP/all",
        "PLSP/all+cc1/vi-C&B",
        "PLSP/POST2",
        "PLSP/Off2(100)",
        "CLSPL/all+flow",
        "CLSPL/SPL/ext/-",
    ],
)
def test_its_plan_and_bound_enclose_the_optimum(label, monkeypatch):
    monkeypatch.setattr(fix_optimize, "PATIENCE", 2)
    for seed in range(2):
        instance = tiny_instance(seed, long_setups="POST" in label)
        result, best = lotlib.solve(instance, label, "fix-optimize"), optimum(instance, label)
        if best is None:
            assert result.status == "infeasible"
        else:
            assert result.bound - 1e-6 <= best <= result.cost + 1e-6


def test_sweeps_improve_the_first_plan():
    task = Task(lotlib.load("TC1-synthetic/X11217A"), parse_label("CLSPL"), Clock())
    best = Incumbent(task, first_plan(task, Clock(0)))
    before = best.outcome.objective
    fix_optimize.sweep(best, task.clock)
    assert lotlib.check(task.instance, best.outcome.plan, "CLSPL").cost == best.outcome.objective < before
    costs = [cost for _, cost in best.outcome.trace]
    assert costs == sorted(costs, reverse=True)


@pytest.mark.parametrize("label", ["MLCLSPL", "SHOP"])
def test_neighbourhoods_follow_the_structure_and_improve_a_plan(label):
    instance = lotlib.load("TD-synthetic/g0041331").replace(carry_over=True, overtime_cost=1000)
    task = Task(instance, parse_label(label), Clock())
    first = starts.opening(task)
    before, best = first.objective, Incumbent(task, first)
    grid, random = Grid(best), np.random.default_rng(0)

    def freed(kind):
        return [instance.products[j] for j in set(grid.product[grid.draw(kind, 16, random)])]

    for _ in range(10):
        one, other = freed("structure")
        pairs = {(p.name, component.product) for p in (one, other) for component in p.components}
        assert pairs & {(one.name, other.name), (other.name, one.name)}
        assert set(freed("resource")) in [set(instance.made_on(r)) for r in instance.resources]
    completed = best.cost
    fix_optimize.explore(best, task.clock, patience=2)
    assert lotlib.check(instance, first.plan, label).cost == first.objective < min(before, completed)
    assert first.trace[-1][1] == pytest.approx(first.objective)


def test_one_machine_has_no_named_starts():
    with pytest.raises(lotlib.InputError, match="is for the MLCLSP"):
        lotlib.solve(lotlib.load("table-2-2"), "CLSP", "fix-optimize", start="annealing")
