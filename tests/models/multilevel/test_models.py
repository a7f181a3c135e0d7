import pyomo.environ as pyo
import pytest

import lotlib
from lotlib import Instance
from tests.tiny import reference_cases
from tests.tiny_multilevel import optimum, tiny_multilevel

FORMS = ["I&L/-", "SPL", "echelon/vi-B&C", "I&L/vi-C&B", "echelon/-", "SPL/vi-B&C"]
LINKED_FORMS = ["I&L/basis", "SPL/ext/vi-C&B", "echelon/uss/vi-B&C"]


@pytest.mark.parametrize("seed", range(30))
def test_formulations_reach_the_optimum_of_a_model_without_tight_bounds(seed):
    for form in FORMS[seed % 2 :: 2]:
        result = lotlib.solve(tiny_multilevel(seed), f"MLCLSP/{form}")
        assert result.status == ("infeasible" if optimum(seed) is None else "optimal")
        assert result.cost == pytest.approx(optimum(seed), abs=1e-3)


@pytest.mark.parametrize("seed", range(10))
def test_linked_formulations_agree_and_links_never_cost_more(seed):
    results = [lotlib.solve(tiny_multilevel(seed), f"MLCLSPL/{form}") for form in LINKED_FORMS]
    assert {result.status for result in results} in ({"optimal"}, {"infeasible"})
    assert [result.cost for result in results] == pytest.approx([results[0].cost] * 3)
    assert optimum(seed) is None or results[0].cost <= optimum(seed) + 1e-3


@pytest.mark.filterwarnings("ignore::lotlib.IgnoredDataWarning")
@pytest.mark.parametrize("form", LINKED_FORMS)
def test_one_level_with_links_is_the_clspl(form):
    cases = [case for case in reference_cases() if case[0] == "CLSPL"][LINKED_FORMS.index(form) :: 3]
    assert cases
    for _, instance, cost in cases:
        assert lotlib.solve(instance, f"MLCLSPL/{form}").cost == pytest.approx(cost)


@pytest.mark.parametrize("form", FORMS[:4])
def test_using_up_a_dear_component_pays_without_any_demand(form):
    products = [
        {"name": "jam", "demand": [0, 0, 0], "setup_cost": 5, "holding_cost": 1, "components": {"fruit": 2}},
        {"name": "fruit", "demand": 0, "setup_cost": 5, "holding_cost": 4, "initial_stock": 20},
    ]
    result = lotlib.solve(Instance(capacity=100, products=products), f"MLCLSP/{form}")
    assert result.cost == pytest.approx(5 + 3 * 10)


@pytest.mark.parametrize("form", FORMS[:4])
def test_a_parent_made_early_cannot_wait_for_an_open_order(form):
    products = [
        {"name": "P", "demand": [0, 10], "setup_cost": 1, "holding_cost": 2, "components": {"C": 1}},
        {"name": "C", "demand": 0, "setup_cost": 3, "holding_cost": 1, "open_orders": [0, 10]},
    ]
    result = lotlib.solve(Instance(capacity=[20, 0], products=products), f"MLCLSP/{form}")
    assert result.cost == pytest.approx(1 + 3 + 2 * 10 + 10)


def test_inequalities_raise_the_lp_bound():
    instance = lotlib.load("TD-synthetic/g0041331")
    plain, tight = (lotlib.solve(instance, f"MLCLSP/I&L/{cuts}", bounds=True) for cuts in ("-", "vi-C&B"))
    assert plain.lp_bound < 0.95 * tight.lp_bound
    assert tight.lp_bound <= plain.cost + 1e-6


def test_a_built_model_takes_further_constraints():
    model = lotlib.build(lotlib.load("TD-synthetic/g0041331"), "MLCLSP")
    model.no_stock = pyo.Constraint(model.T, rule=lambda m, t: m.I["1", t] == 0)
    assert lotlib.solve(model).report.stock["1"] == (0, 0, 0, 0)


@pytest.mark.original
@pytest.mark.parametrize(
    ("name", "cost"),
    [("g0041111", 2201.778), ("g0061111", 56016.334), ("g0061311", 56000), ("g0151311", 324640)],
)
def test_reference_optima(name, cost):
    result = lotlib.solve(lotlib.load(f"TD/{name}"), "MLCLSP", "mip", time_limit=None)
    assert (result.status, result.cost) == ("optimal", pytest.approx(cost, abs=1e-3))
