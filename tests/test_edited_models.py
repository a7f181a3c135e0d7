"""Status, bound and gap of a model that a user has changed refer to that model."""

import pyomo.environ as pyo
import pytest

from lotlib import InputError, Instance, build, solve


def product(name, demand, setup_cost=50, **more):
    return {"name": name, "demand": demand, "setup_cost": setup_cost, "holding_cost": 1, **more}


@pytest.fixture(params=["CLSP", "MLCLSP"])
def model(request):
    return build(Instance(capacity=100, products=[product("A", [10, 10, 10])]), request.param)


@pytest.mark.parametrize(("factor", "shift"), [(0.5, 0), (1, -1000), (1, 1e4), (3, -240)])
def test_a_proof_holds_for_the_models_own_objective(model, factor, shift):
    model.cost.set_value(factor * model.cost.expr + shift)
    result = solve(model)
    assert (result.status, result.cost, result.gap) == ("optimal", 80, 0)
    assert result.objective == pytest.approx(80 * factor + shift) == result.bound
    assert "refer to the objective" in " ".join(result.notes)


def test_a_constant_in_the_objective_proves_nothing():
    demand = [[20 + (7 * j + 13 * t * j) % 41 for t in range(15)] for j in range(14)]
    products = [product(f"P{j}", row, 200 + 9 * j, setup_time=15) for j, row in enumerate(demand)]
    model = build(Instance(capacity=800, products=products), "CLSP/I&L/-")
    model.cost.set_value(model.cost.expr + 1e4)
    result = solve(model, gap=0.3)
    assert result.status == "feasible" and result.objective == pytest.approx(result.cost + 1e4)
    assert result.gap == pytest.approx(result.objective / result.bound - 1) and result.gap > 0


def test_a_forced_setup_is_in_the_plan(model):
    model.forced = pyo.Constraint(expr=model.setup["A", 2] == 1)
    model.idle = pyo.Constraint(expr=model.output["A", 2] == 0)
    result = solve(model)
    assert (result.status, result.cost, result.objective) == ("optimal", 130, 130)
    assert [step.period for step in result.plan if step.kind == "setup"] == [1, 2]


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_unbounded_is_not_infeasible(model, solver):
    model.free = pyo.Var()
    model.cost.set_value(model.cost.expr - model.free)
    result = solve(model, solver=solver)
    assert result.status == "no_solution" and "unbounded" in result.notes[0]


def test_output_beyond_the_big_m_is_explained(model):
    model.output["A", 1].fix(45)
    result = solve(model)
    assert (result.status, result.bound) == ("infeasible", None) and "big-M" in result.notes[0]


def test_a_model_of_ones_own_is_refused_with_a_way_out():
    with pytest.raises(InputError, match="SolverFactory"):
        solve(pyo.ConcreteModel())
