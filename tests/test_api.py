import json
import warnings

import pyomo.environ as pyo
import pytest

import lotlib
from lotlib import InputError, Plan
from lotlib.methods.task import Outcome

EXAMPLE = lotlib.load("table-2-2")


def test_a_built_model_takes_a_further_constraint():
    model = lotlib.build(EXAMPLE, "CLSPL")
    model.one_setup_each = pyo.Constraint(model.periods, rule=lambda m, t: sum(m.setup[:, t]) <= 1)
    assert lotlib.solve(model).cost == 72.5


def test_a_built_model_can_be_solved_again_after_a_change():
    model = lotlib.build(EXAMPLE, "I&L/ext/vi-B&C")
    assert lotlib.solve(model).cost == 60
    model.no_links = pyo.Constraint(expr=sum(model.state.values()) == 0)
    assert lotlib.solve(model).cost == 95


def test_a_nonlinear_constraint_is_named():
    model = lotlib.build(EXAMPLE, "CLSP")
    model.odd = pyo.Constraint(expr=model.output["1", 1] * model.output["2", 1] <= 1)
    with pytest.raises(InputError, match="odd is not linear"):
        lotlib.solve(model)


def test_a_plan_that_fails_the_checker_is_never_feasible(monkeypatch):
    monkeypatch.setattr("lotlib.methods.mip.run", lambda task: Outcome(plan=Plan(), objective=0, bound=0))
    result = lotlib.solve(EXAMPLE, "CLSP", "mip")
    assert (result.status, result.cost, result.plan, result.rejected_plan) == (
        "no_solution",
        None,
        None,
        Plan(),
    )
    assert "period 1: 1 is 20 short" in repr(result)


@pytest.mark.parametrize(
    ("bound", "status", "gap"), [(76, "feasible", 0.25), (None, "feasible", None), (99, "feasible", None)]
)
def test_only_a_bound_that_meets_the_cost_proves_it(monkeypatch, bound, status, gap):
    plan = lotlib.solve(EXAMPLE, "CLSP").plan
    monkeypatch.setattr("lotlib.methods.mip.run", lambda task: Outcome(plan=plan, bound=bound))
    result = lotlib.solve(EXAMPLE, "CLSP", "mip")
    assert (result.status, result.cost, result.gap) == (status, 95, gap)


def test_what_is_not_known_is_null():
    figures = json.loads(json.dumps(lotlib.solve(lotlib.load("footnote-105"), "PLSP").to_dict()))
    assert [figures[key] for key in ("status", "cost", "bound", "gap")] == ["infeasible", None, None, None]


def test_a_result_shows_itself_and_names_stay_text():
    renamed = EXAMPLE.replace(name="demo", products=[EXAMPLE.products[0].replace(name="<b>")])
    result = lotlib.solve(renamed)
    assert str(result).startswith("demo, CLSPL: optimal\ncost 10 (setup 10, holding 0)")
    assert "&lt;b&gt;" in result._repr_html_() and "<b>" not in result._repr_html_()


@pytest.mark.parametrize("label", ["CLSP", "PLSP", "CLSPL", "SoxGao", "CLSD", "GLSP", "DLSP", "PLSP/POST2"])
def test_no_demand_costs_nothing(label):
    result = lotlib.solve(EXAMPLE.replace(demand=0), label)
    assert (result.status, result.cost) == ("optimal", 0)


@pytest.mark.parametrize("money", [1e-7, 1e9])
def test_the_currency_does_not_matter(money):
    result = lotlib.solve(EXAMPLE.replace(setup_cost=10 * money, holding_cost=0.5 * money), "PLSP/-/-")
    assert (result.status, result.cost) == ("optimal", pytest.approx(72.5 * money))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"time_limit": 0}, "above 0, got 0"),
        ({"time_limit": float("nan")}, "above 0, got nan"),
        ({"time_limit": "soon"}, "above 0, got 'soon'"),
        ({"method": "rollin"}, "did you mean 'rolling'"),
        ({"method": "dp", "label": "CLSP"}, "dp solves the PLSP, not the CLSP"),
        ({"seed": -1}, "seed must be a whole number"),
        ({"instance": "table-2-2"}, "lotlib.load reads a name"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        lotlib.solve(**{"instance": EXAMPLE} | arguments)


def test_a_method_that_leaves_an_empty_setup_is_not_charged_for_it(monkeypatch):
    instance = lotlib.load("table-2-2").replace(capacity=500, max_lot=400)
    idle = lotlib.Step(kind="setup", product="1", period=4, duration=instance.products[0].setup_time)
    made = lotlib.read_plan(
        {p.name: [sum(p.demand), 0, 0, 0] for p in instance.products}, instance, "CLSP/max"
    )
    wasteful = lotlib.Plan.from_sequence(instance, [*made, idle])
    monkeypatch.setattr("lotlib.methods.mip.run", lambda task: Outcome(wasteful, 1e6))
    assert lotlib.solve(instance, "CLSP/max", "mip").cost == lotlib.check(instance, made, "CLSP/max").cost


@pytest.mark.parametrize("label", ["PLSP", "CLSPL/all+POST", "CLSD", "MLCLSPL", "SHOP"])
def test_building_asks_for_the_time_at_every_constraint(label, monkeypatch):
    asked = []
    monkeypatch.setattr("lotlib.models.building.checkpoint", lambda: asked.append(1))
    with warnings.catch_warnings(action="ignore"):
        model = lotlib.build(lotlib.load("table-3-2"), label)
    pooled = model.inequalities.component_data_objects(pyo.Constraint)
    assert len(asked) >= model.nconstraints() - len(list(pooled))
