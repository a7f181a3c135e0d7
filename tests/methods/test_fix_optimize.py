import pytest

import lotlib
from lotlib.clock import Clock
from lotlib.labels import parse_label
from lotlib.methods import fix_optimize
from lotlib.methods.incumbent import Incumbent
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
