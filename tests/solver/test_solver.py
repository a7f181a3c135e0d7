import os
import signal
import threading

import pyomo.environ as pyo
import pytest

import lotlib
from lotlib import InputError
from lotlib.clock import Clock
from lotlib.solver import Solver, highs, others, separate_at_root


def cover():
    """Integer optimum 7 at (1, 1); LP optimum 6.2 at (0, 1.4)."""
    model = pyo.ConcreteModel()
    model.x = pyo.Var([0, 1], within=pyo.NonNegativeIntegers)
    model.enough = pyo.Constraint(expr=3 * model.x[0] + 5 * model.x[1] >= 7)
    model.cost = pyo.Objective(expr=2 + 2 * model.x[0] + 3 * model.x[1])
    return model


@pytest.fixture(params=["highs", "scip", "appsi_highs"])
def name(request):
    if request.param == "scip":
        pytest.importorskip("pyscipopt")
    return request.param


@pytest.fixture(params=["highs", "scip"])
def searcher(request):
    if request.param == "scip":
        pytest.importorskip("pyscipopt")
    return request.param


def test_fix_relax_and_costs(name):
    model = cover()
    solver = Solver(model, name)
    assert solver.solve(Clock(60)).objective == pytest.approx(7)
    assert solver.solve(Clock(), relax=solver.integers).bound == pytest.approx(6.2)
    assert solver.solve(Clock(), fix=solver.point([(model.x[1], 0)])).objective == pytest.approx(8)
    assert solver.solve(Clock(), costs=solver.point([(model.x[1], 1)])).objective == pytest.approx(4)
    assert solver.solve(Clock(), fix=solver.point([(x, 0) for x in model.x.values()])).infeasible


def test_solvers_agree(name):
    result = lotlib.solve(lotlib.load("table-3-2"), "PLSP/all+flow/vi-B&C", solver=name)
    assert (result.status, result.cost) == ("optimal", lotlib.solve(result.instance, "PLSP/all+flow").cost)


@pytest.mark.parametrize("method", ["auto", "mip", "dp"])
def test_an_unknown_solver_is_bad_input(method):
    with pytest.raises(InputError, match="'nonesuch' is not installed"):
        lotlib.solve(lotlib.load("table-3-2"), "PLSP/all", method, solver="nonesuch")


def test_a_misspelt_option_is_refused():
    with pytest.raises(InputError, match="mip_rel_gpa"):
        Solver(cover()).solve(Clock(), options={"mip_rel_gpa": 0.1})


def test_separation_reaches_the_bound_of_all_inequalities_with_fewer():
    instance = lotlib.load("TL1-synthetic/X11219C")
    model = lotlib.build(instance, "I&L/ext/vi-B&C")
    everything = Solver(model)
    separation = separate_at_root(model, model.inequalities, Clock())
    assert separation.bound_before < separation.bound_after
    assert separation.bound_after == pytest.approx(everything.solve(Clock(), relax=everything.integers).bound)
    assert Solver(model).size["constraints"] < 0.7 * everything.size["constraints"]


def test_bounds_and_trace():
    result = lotlib.solve(lotlib.load("table-2-2"), "I&L/basis/-", bounds=True)
    assert 0 < result.lp_bound < result.root_bound <= result.cost + 1e-6
    times, costs = zip(*result.trace, strict=True)
    assert list(times) == sorted(times) and list(costs) == sorted(costs, reverse=True)
    assert costs[-1] == pytest.approx(60)


def test_a_time_limit_without_a_plan_is_a_status(caplog):
    result = lotlib.solve(lotlib.load("TT9-synthetic/X31429C"), "SPL/uss/vi-C&B", time_limit=0.05)
    assert (result.status, result.cost, result.bound, result.gap) == ("no_solution", None, None, None)
    assert caplog.records == []


def test_ctrl_c_keeps_the_best_plan(monkeypatch):
    listen = highs.Session._listen

    def press_ctrl_c_at_first_plan(session, progress):
        listen(session, progress)
        press = threading.Timer(0, os.kill, (os.getpid(), signal.SIGINT))
        session.highs.cbMipImprovingSolution.subscribe(lambda _: press.ident or press.start())

    monkeypatch.setattr(highs.Session, "_listen", press_ctrl_c_at_first_plan)
    handler = signal.getsignal(signal.SIGINT)
    result = lotlib.solve(lotlib.load("TT2-synthetic/G61"), "I&L/basis/-", time_limit=None)
    assert result.interrupted and result.status == "feasible" and result.report.ok
    assert signal.getsignal(signal.SIGINT) is handler


def test_an_earlier_solve_with_other_threads_does_no_harm():
    solver = pyo.SolverFactory("appsi_highs")
    solver.highs_options["threads"] = 2
    solver.solve(cover(), load_solutions=False)
    assert lotlib.solve(lotlib.load("table-2-2"), "CLSP/I&L").cost == 95


def hard():
    products = [
        {
            "name": f"P{j}",
            "demand": [20 + (7 * j + 13 * t * j) % 41 for t in range(15)],
            "setup_cost": 200 + 9 * j,
            "holding_cost": 1,
            "setup_time": 15,
        }
        for j in range(14)
    ]
    return lotlib.build(lotlib.Instance(capacity=800, products=products), "CLSP/I&L/-")


@pytest.mark.parametrize("within", [pyo.Reals, pyo.NonNegativeIntegers])
def test_unbounded_is_told_from_infeasible(name, within):
    model = cover()
    model.v = pyo.Var(within=within)
    model.cost.set_value(model.cost.expr - model.v)
    found = Solver(model, name).solve_exactly(Clock())
    assert (found.unbounded, found.infeasible, found.objective, found.bound) == (True, False, None, None)
    model.odd = pyo.Constraint(expr=2 * model.x[0] + 4 * model.x[1] == 7)
    found = Solver(model, name).solve(Clock())
    assert (found.unbounded, found.infeasible) == (False, True)
    model.odd.set_value(model.v <= 3)
    found = Solver(model, name).solve(Clock())
    assert not found.unbounded and found.objective == pytest.approx(4)


def test_ctrl_c_stops_the_search_and_watch_sees_it(searcher):
    solver, clock, seen = Solver(hard(), searcher), Clock(), []

    def press_once_both_are_known(objective, bound):
        seen.append((objective, bound))
        if None not in seen[-1] and sum(None not in pair for pair in seen) == 1:
            os.kill(os.getpid(), signal.SIGINT)

    with clock.running():
        found = solver.solve_exactly(clock, watch=press_once_both_are_known)
    assert clock.interrupted and not found.proven and found.bound < found.objective
    objectives, bounds = ([x for x in column if x is not None] for column in zip(*seen, strict=True))
    assert objectives == sorted(objectives, reverse=True) and bounds == sorted(bounds)


def test_a_second_thread_solves_while_the_first_does(searcher):
    clock, started = Clock(), threading.Event()
    solver = Solver(hard(), searcher)
    first = threading.Thread(target=solver.solve, args=[clock], kwargs={"watch": lambda *_: started.set()})
    first.start()
    try:
        assert started.wait(60)
        assert Solver(cover(), searcher, threads=2).solve(Clock(20)).objective == pytest.approx(7)
        assert first.is_alive()
    finally:
        clock.interrupt()
        first.join()


def test_scip_separates_the_pool_below_the_root():
    pytest.importorskip("pyscipopt")
    instance = lotlib.load("TC1-synthetic/X11219C").replace(min_lot=None, max_lot=None, batch_size=None)
    model = lotlib.build(instance, "PLSP/-/vi-B&C")
    solver, clock = Solver(model, "scip", pool=model.inequalities), Clock()
    found = solver.solve(clock, options={"mip_max_nodes": 8})
    assert 0 < found.separated_in_tree < found.separated < solver.matrix.pooled.sum()
    without = solver.solve(clock, relax=solver.integers, drop=solver.matrix.pooled).bound
    assert without < found.root_bound <= found.bound and found.nodes > 1


def test_the_pool_binds_under_every_solver(name):
    model = cover()
    model.pool = pyo.Block()
    model.pool.none = pyo.Constraint(expr=model.x[1] <= 0)
    assert Solver(model, name, pool=model.pool).solve(Clock()).objective == pytest.approx(8)


class Recorder:
    """Stands in for one of Pyomo's older interfaces."""

    def __init__(self, installed=True):
        self.installed, self.options = installed, None

    def available(self, exception_flag):
        return self.installed

    def solve(self, model, options, **_):
        self.options = options
        raise RuntimeError("the licence has expired")


@pytest.mark.parametrize(
    ("solver", "seconds", "rest"),
    [
        ("cbc", "sec", {"timeMode": "elapsed", "threads": 3, "randomCbcSeed": 8}),
        ("xpress", "timelimit", {"threads": 3, "randomseed": 7}),
        ("cplex", "timelimit", {"threads": 3, "randomseed": 7}),
        ("gurobi", "TimeLimit", {"Threads": 3, "Seed": 7}),
    ],
)
def test_other_solvers_get_the_settings_and_their_errors_are_quoted(solver, seconds, rest, monkeypatch):
    recorder = Recorder()
    # Of CPLEX there is only the Python package.
    monkeypatch.setattr(pyo, "SolverFactory", lambda name: Recorder(False) if name == "cplex" else recorder)
    with pytest.raises(InputError, match=f"'{solver}' failed: the licence has expired"):
        Solver(cover(), solver, seed=7, threads=3).solve(Clock(500))
    assert 0 < recorder.options[seconds] <= 500 and recorder.options.items() >= rest.items()


def test_a_wait_for_pyomo_is_named():
    with others._ONE_AT_A_TIME, pytest.warns(UserWarning, match="another thread"):
        assert Solver(cover(), "appsi_highs").solve(Clock(0.05)).objective is None
