import numpy as np
import pytest

import lotlib
from lotlib.clock import Clock
from lotlib.labels import parse_label
from lotlib.methods.starts import first_plan
from lotlib.methods.starts.prices import Arrays, relax
from lotlib.methods.task import Task
from tests.tiny import tiny_instance

pytestmark = pytest.mark.filterwarnings("ignore::lotlib.IgnoredDataWarning")


def start(instance, label):
    outcome = first_plan(Task(instance, parse_label(label), Clock()))
    if outcome.plan is not None:
        report = lotlib.check(instance, outcome.plan, label)
        assert report.ok and report.cost == pytest.approx(outcome.objective), report
    return outcome


@pytest.mark.parametrize("label", ["CLSP", "CLSPL", "CLSPL/POST1", "CLSPL/all", "PLSP/minmax", "PLSP/POST2"])
def test_plans_keep_the_rules_and_bounds_are_valid(label):
    plans = 0
    for seed in range(10):
        instance = tiny_instance(seed)
        outcome = start(instance, label)
        plans += outcome.plan is not None
        assert not outcome.infeasible
        if outcome.bound is not None:
            best = lotlib.solve(instance, label, "mip").cost if outcome.plan else None
            assert best is None or outcome.bound <= best + 1e-6
    assert plans >= 3


def test_one_product_with_ample_capacity_is_wagner_and_whitins_problem():
    demand = [69, 29, 36, 61, 61, 26, 34, 67, 45, 67, 79, 56]
    product = {"name": "A", "demand": demand, "setup_cost": 100, "holding_cost": 1}
    instance = lotlib.Instance(capacity=1000, products=[product])
    relaxed = relax(Arrays(instance, carry_over=False), np.zeros(12), np.zeros(12))
    assert relaxed.bound == pytest.approx(lotlib.solve(instance, "CLSP", "mip").cost)


def test_a_tight_instance_of_30_products_gets_a_close_plan():
    outcome = start(lotlib.load("TT9-synthetic/X31429A"), "CLSPL")
    assert outcome.bound < outcome.objective < 1.15 * outcome.bound
