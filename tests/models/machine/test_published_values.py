from itertools import combinations

import pyomo.environ as pyo
import pytest

import lotlib
from lotlib.clock import Clock
from lotlib.solver import Solver

pytestmark = pytest.mark.filterwarnings("ignore::lotlib.IgnoredDataWarning")

TABLE_7_10 = [
    f"{variables}/{links}/{inequalities}"
    for variables in ("I&L", "SPL")
    for links in ("basis", "ext", "uss")
    for inequalities in ("-", "vi-C&B", "vi-B&C")
]


@pytest.mark.parametrize(
    ("name", "label", "cost"),
    [
        *[("table-2-2", label, 95) for label in ("CLSP", "CLSP/I&L", "CLSP/SPL")],
        ("table-2-2", "PLSP", 72.5),
        *[
            ("table-2-2", label, 60)
            for label in ("CLSPL", "CLSD", "GLSP", "SoxGao", "Gopalakrishnan", *TABLE_7_10)
        ],
        ("table-3-2", "PLSP", 40),
        ("table-3-2", "PLSP/min", 45),
        ("table-3-2", "PLSP/max", 45),
        ("table-3-2", "PLSP/bat", 75),
        ("table-3-2", "PLSP/bat/vi-C&B", 75),
        ("table-3-2", "PLSP/bat+flow", 100),
        ("table-3-2", "PLSP/bat+flow/vi-B&C+pp", 100),
        ("table-3-2", "PLSP/bat/printed", 80),
        ("table-3-2", "CLSP/min", 140),
        ("table-3-2", "CLSP/min+K", 155),
        *[("footnote-105", label, 220) for label in ("PLSP/POST1", "PLSP/POST2/-", "CLSPL/POST1")],
    ],
)
def test_examples_of_the_thesis(name, label, cost):
    result = lotlib.solve(lotlib.load(name), label)
    assert (result.status, result.cost, result.bound, result.gap) == ("optimal", cost, cost, 0)


def test_haase_goes_wrong_on_footnote_105():
    result = lotlib.solve(lotlib.load("footnote-105"), "Haase")
    assert (result.status, result.cost, result.plan) == ("no_solution", None, None)
    assert result.objective < 220
    assert "the setup for 1 takes 100, but gets" in result.report.violations[0]


def test_table_6_1():
    cuts = lotlib.build(lotlib.load("table-6-1"), "I&L/ext/vi-C&B").inequalities
    single_periods = {(j, t) for j, t, last in cuts.no_single_product if t == last}
    assert single_periods == {("1", 2), ("2", 2), ("3", 2), ("1", 3), ("3", 3)}
    assert [t for t, last in cuts.no_single_product_at_all if t == last] == [2]


def relaxation(label):
    model = lotlib.build(lotlib.load("TL1-synthetic/X11219C"), label)
    solver = Solver(model)
    solution = solver.solve(Clock(), relax=solver.integers)
    solver.load(solution)
    return model, solution.bound


def test_each_refinement_tightens_the_relaxation():
    bounds = [relaxation(label)[1] for label in ("I&L/basis/-", "I&L/ext/-", "SPL/ext/-", "SPL/ext/vi-C&B")]
    assert bounds == sorted(set(bounds))


def test_6_13_to_6_15_imply_6_12():
    def worst_violation(label):
        m, _ = relaxation(label)
        products, capacity = m.setting.products, m.setting.capacity
        return max(
            pyo.value(
                sum(
                    p.unit_time * m.output[j, t] + p.setup_time * m.setup[j, t]
                    for j, p in products.items()
                    if j not in alone
                )
                - capacity[t] * (1 - sum(m.through[k, t] for k in alone))
            )
            for size in range(1, len(products))
            for alone in combinations(products, size)
            for t in m.periods
        )

    assert worst_violation("I&L/ext/vi-C&B") < 1e-6 < worst_violation("I&L/ext/-")
