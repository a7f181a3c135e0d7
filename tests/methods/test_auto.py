import subprocess
import sys

import pytest

import lotlib
from lotlib.clock import Clock
from lotlib.labels import Label
from lotlib.methods import incumbent, starts
from lotlib.methods.task import Outcome, Task
from tests.exhaustive import optimum
from tests.tiny import reference_cases, tiny_instance

pytestmark = pytest.mark.filterwarnings("ignore::lotlib.IgnoredDataWarning")


@pytest.fixture(autouse=True)
def no_diagnosis(monkeypatch):
    """Explaining why a case is infeasible takes longer than solving it."""
    monkeypatch.setattr("lotlib.diagnosis.explain", lambda task: [])


LABELS = ["CLSP", "CLSP/all", "DLSP", "CSLP", "CLSD", "GLSP(2)", "PLSP", "PLSP/minmax", "PLSP/minmax+cc1"]
LABELS += ["PLSP/POST2", "PLSP/min+POST1", "PLSP/Off1(100)", "CLSPL", "CLSPL/all+flow", "CLSPL/POST1"]
LABELS += ["CLSPL/minmax+PLSP(2)", "CLSPL/On(100)"]


def assert_solved(result, expected):
    assert result.status == ("infeasible" if expected is None else "optimal"), result
    assert result.cost == pytest.approx(expected)


def test_reference_cases():
    for label, instance, expected in reference_cases()[::23]:
        assert_solved(lotlib.solve(instance, label), expected)


@pytest.mark.parametrize("label", LABELS)
def test_it_agrees_with_exhaustive_search(label):
    for seed in range(2):
        instance = tiny_instance(100 * LABELS.index(label) + seed, long_setups="POST" in label)
        assert_solved(lotlib.solve(instance, label), optimum(instance, label))


def test_a_product_without_a_batch_size_goes_to_the_mip():
    instance = lotlib.load("table-3-2").replace(batch_size=20)
    mixed = instance.replace(batch_size={instance.products[0].name: None})
    assert lotlib.solve(instance, "PLSP/bat").details["route"] == "dp"
    for label in ("PLSP/bat", "PLSP/bat+flow"):
        result = lotlib.solve(mixed, label)
        assert result.details["route"] == "mip"
        assert_solved(result, lotlib.solve(mixed, label, "mip").cost)


def test_a_proven_plan_is_the_same_every_time():
    instance = lotlib.load("TC1-synthetic/X11117A")
    first, second = (lotlib.solve(instance, "CLSPL") for _ in range(2))
    assert first.status == "optimal" and first.plan == second.plan


@pytest.mark.parametrize("label", ["PLSP", "CLSPL"])
def test_ctrl_c_while_the_model_is_built_keeps_the_first_plan(label, monkeypatch):
    start = incumbent.Incumbent.__init__

    def interrupted(self, task, outcome):
        task.clock.interrupt()
        start(self, task, outcome)

    monkeypatch.setattr(incumbent.Incumbent, "__init__", interrupted)
    result = lotlib.solve(lotlib.load("TC1-synthetic/X11429A"), label)
    assert result.status == "feasible" and result.interrupted


def test_the_dp_route_does_not_wait_for_pyomo():
    solve = "lotlib.solve(lotlib.load('table-3-2').replace(batch_size=20), 'PLSP/bat').cost"
    code = f"import sys, lotlib; print({solve}, 'pyomo' in sys.modules)"
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "75.0 False\n"
    )


@pytest.mark.parametrize("name", ["TC1-synthetic/X11117A", "TL1-synthetic/X11218B", "TL1-synthetic/X12427C"])
def test_probing_rules_periods_out_and_keeps_the_optimum(name):
    whole = lotlib.load(name)
    products = [product.replace(demand=product.demand[:8], holding_cost=1) for product in whole.products]
    instance = whole.replace(products=products, capacity=1.3 * whole.capacity[0])
    task = Task(instance, Label("CLSPL"), Clock())
    model = incumbent.Incumbent(task, starts.priced_start(task))
    rows = len(model.solver.constraints)
    model.narrow(Clock())
    through = model.solver.columns(model.model.through.values())
    assert (model.solver.matrix.upper[through] == 0).any() and len(model.solver.constraints) < rows
    model.solve(Clock())
    expected = lotlib.solve(instance, "CLSPL/I&L/uss/-").cost
    assert model.outcome.objective == pytest.approx(expected) == model.outcome.bound
    assert_solved(lotlib.solve(instance, "CLSPL"), expected)


def test_probing_keeps_a_single_product_period_that_the_first_plan_lacks():
    common = {"setup_cost": 100, "holding_cost": 1, "setup_time": 1}
    products = [{"name": "A", "demand": [50] * 6, **common}, {"name": "B", "demand": [5] * 6, **common}]
    instance = lotlib.Instance(products=products, capacity=90)
    start = lotlib.solve(instance, "CLSP")
    model = incumbent.Incumbent(Task(instance, Label("CLSPL"), Clock()), Outcome(start.plan, start.cost))
    model.narrow(Clock())
    model.solve(Clock())
    assert model.outcome.objective == pytest.approx(lotlib.solve(instance, "CLSPL/I&L/uss/-").cost)
    assert sum(var.value for var in model.model.through.values()) >= 1
