import pytest

import lotlib
from lotlib.clock import Clock
from lotlib.labels import parse_label
from lotlib.models import build_model, read_plan
from lotlib.models.tight import build_tight
from lotlib.solver import Solver
from tests.exhaustive import optimum
from tests.tiny import tiny_instance

LABELS = ["PLSP", "PLSP/min", "PLSP/max", "PLSP/minmax+K", "PLSP/POST2", "PLSP/cc1+POST1"]


@pytest.mark.parametrize("label", LABELS)
def test_it_agrees_with_exhaustive_search(label):
    for seed in range(6):
        instance = tiny_instance(100 * LABELS.index(label) + seed, long_setups="POST" in label)
        model = build_tight(instance, parse_label(label))
        solver = Solver(model)
        solution = solver.solve(Clock())
        assert solution.objective == pytest.approx(optimum(instance, label), abs=1e-5)
        if solution.objective is not None:
            solver.load(solver.polish(solution, Clock()))
            report = lotlib.check(instance, read_plan(model), label)
            assert report.ok and report.cost == pytest.approx(solution.objective, abs=1e-5), report


def test_off_spans_raise_the_lp_bound():
    instance = lotlib.load("TC1-synthetic/X11429A")
    thesis = Solver(build_model(instance, parse_label("PLSP/-/vi-C&B")))
    tight = Solver(build_tight(instance, parse_label("PLSP")))
    lower, higher = (solver.solve(Clock(), relax=solver.integers).bound for solver in (thesis, tight))
    assert higher > 1.01 * lower
