import subprocess
import sys

import pytest

import lotlib
from lotlib.methods import incumbent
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
