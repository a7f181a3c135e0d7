import random

import pyomo.environ as pyo
import pytest

from lotlib.clock import Clock
from lotlib.solver import Solver, exact


@pytest.fixture(params=["highs", "scip"])
def name(request):
    if request.param == "scip":
        pytest.importorskip("pyscipopt")
    return request.param


def big_m_model(demand, setup, holding):
    m, periods = pyo.ConcreteModel(), range(len(demand))
    m.output = pyo.Var(periods, within=pyo.NonNegativeReals)
    m.stock = pyo.Var(periods, within=pyo.NonNegativeReals)
    m.setup = pyo.Var(periods, within=pyo.Binary)
    m.rows = pyo.ConstraintList()
    for t in periods:
        m.rows.add((m.stock[t - 1] if t else 0) + m.output[t] == demand[t] + m.stock[t])
        m.rows.add(m.output[t] <= sum(demand[t:]) * m.setup[t])
    m.cost = pyo.Objective(expr=sum(setup * m.setup[t] + holding * m.stock[t] for t in periods))
    return m


def wagner_whitin(demand, setup, holding):
    best = [0]
    for end in range(1, len(demand) + 1):
        lots = [demand[first:end] for first in range(end)]
        costs = [setup * any(lot) + holding * sum(age * d for age, d in enumerate(lot)) for lot in lots]
        best.append(min(before + cost for before, cost in zip(best, costs, strict=True)))
    return best[-1]


@pytest.mark.parametrize("huge", [1e6, 1e7, 1e9, 1e11])
def test_single_units_beside_a_huge_demand(name, huge):
    draw = random.Random(huge)
    for _ in range(5):
        data = [1, *draw.choices([0, 1, 2, 5], k=4), huge], 50, draw.choice([1, 30, 100])
        found = Solver(big_m_model(*data), name).solve_exactly(Clock())
        assert found.proven
        assert (found.objective, found.bound) == pytest.approx((wagner_whitin(*data),) * 2)


def test_branching_alone_is_enough(name, monkeypatch):
    monkeypatch.setattr(exact, "_TIGHT", {})
    data = [1, 0, 1, 2, 1e7], 50, 30
    found = Solver(big_m_model(*data), name).solve_exactly(Clock())
    assert found.proven and found.objective == pytest.approx(wagner_whitin(*data))


def test_a_plan_that_exists_only_within_the_tolerance_is_none(name):
    model = big_m_model([1, 1, 1e8], 50, 1)
    model.stock[0].setub(0)
    model.stock[1].setub(0)
    model.rows.add(sum(model.setup.values()) <= 2.5)
    assert Solver(model, name).solve_exactly(Clock()).infeasible


def test_when_time_runs_out_the_point_is_real_and_the_bound_holds():
    data = [1, 0, 1, 2, 1e7], 50, 100
    solver, clock = Solver(big_m_model(*data)), Clock()

    def last_run(*arguments):
        found = solver._run("highs", *arguments)
        clock.interrupt()
        return found

    found = exact.solve_exactly(last_run, last_run, solver.matrix, clock, None, {}, None)
    assert not found.proven and found.bound < wagner_whitin(*data) <= found.objective + 1e-6


def test_an_ordinary_model_is_solved_once(name, monkeypatch):
    data = [20, 50, 10, 50, 50, 10, 20, 40], 100, 1
    solver, runs = Solver(big_m_model(*data), name), []
    run = solver._run
    monkeypatch.setattr(solver, "_run", lambda *arguments: runs.append(1) or run(*arguments))
    assert solver.solve_exactly(Clock()).objective == pytest.approx(wagner_whitin(*data))
    assert len(runs) == 1
