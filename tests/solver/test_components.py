"""What a user adds to a built model is honoured, or refused by name."""

import gc
import math

import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction
from pyomo.mpec import Complementarity, complements

import lotlib
from lotlib import InputError
from lotlib.clock import Clock
from lotlib.solver import Solver


def built():
    """One lot of 30 costs 80. With at most 20 in period 1, two lots cost 110."""
    product = {"name": "A", "demand": [10, 10, 10], "setup_cost": 50, "holding_cost": 1}
    return lotlib.build(lotlib.Instance(capacity=100, products=[product]), "CLSP")


def sos(m, x):
    m.mine = pyo.SOSConstraint(rule=lambda m: [m.stock["A", 1], m.stock["A", 2]], sos=1)


def disjunction(m, x):
    x.setub(40)
    m.mine = Disjunction(expr=[[x <= 10], [x == 20]])


def logical(m, x):
    m.b = pyo.BooleanVar()
    m.b.associate_binary_var(m.setup["A", 2])
    m.mine = pyo.LogicalConstraint(expr=m.b.equivalent_to(True))


def fixed_boolean(m, x):
    m.mine = pyo.BooleanVar()
    m.mine.associate_binary_var(m.setup["A", 2])
    m.mine.fix(True)


def piecewise(m, x, **form):
    x.setub(40)
    m.z = pyo.Var(bounds=(0, 0))
    m.mine = pyo.Piecewise(m.z, x, pw_pts=[0, 10, 30, 40], f_rule=[0, 0, 9, 0], pw_constr_type="EQ", **form)


def nested_sos(m, x):
    m.mine = pyo.Block([1, 2])
    m.mine[2].deep = pyo.SOSConstraint(var=m.stock, sos=1)


def adding(make):
    return lambda m, x: m.add_component("mine", make(m, x))


def with_unset_parameter(m, x):
    m.limit = pyo.Param(mutable=True)
    m.mine = pyo.Constraint(expr=x <= m.limit)


def maximised(m, x):
    m.cost.deactivate()
    m.mine = pyo.Objective(expr=x, sense=pyo.maximize)


def fixed_outside(m, x):
    m.mine = pyo.Var(bounds=(0, 1))
    m.mine.fix(2, skip_validation=True)


REFUSED = [
    sos,
    disjunction,
    logical,
    fixed_boolean,
    piecewise,
    nested_sos,
    with_unset_parameter,
    maximised,
    fixed_outside,
    adding(lambda m, x: pyo.Var(within=pyo.RangeSet(0, 40, 20))),
    adding(lambda m, x: pyo.Var(within=pyo.RangeSet(0.5, 3.5, 1))),
    adding(lambda m, x: pyo.Var(within=pyo.Set(initialize=[0, 7, 20]))),
    adding(lambda m, x: pyo.Objective(expr=x)),
    adding(lambda m, x: pyo.Constraint(expr=x * x <= 400)),
    adding(lambda m, x: pyo.Constraint(expr=math.nan * x <= 1)),
    adding(lambda m, x: Complementarity(expr=complements(x >= 0, m.stock["A", 1] >= 0))),
]


@pytest.mark.parametrize("edit", REFUSED)
def test_refused_by_name(edit):
    model = built()
    edit(model, model.output["A", 1])
    with pytest.raises(InputError, match="mine"):
        Solver(model)


def in_an_indexed_block(other):
    other.b = pyo.Block([1])
    other.b[1].v = pyo.Var([1])
    return other.b[1].v[1], other.b[1]


@pytest.mark.parametrize("collected", [False, True])
@pytest.mark.parametrize(
    "take",
    [
        lambda other: (other.output["A", 1], None),
        lambda other: (other.output["A", 1], other.output),
        in_an_indexed_block,
    ],
    ids=["alone", "with its indexed variable", "with its block"],
)
def test_a_variable_of_another_model_is_refused_whatever_is_left_of_that_model(take, collected):
    model, other = built(), built()
    var, _kept = take(other)
    model.mine = pyo.Constraint(expr=var <= 20)
    name = "" if collected else var.name
    if collected:
        del other
        gc.collect()
    with pytest.raises(InputError, match=r"mine uses .* a model built earlier") as refusal:
        Solver(model)
    assert name in str(refusal.value)
    assert "Unattached" not in str(refusal.value)


def test_a_deleted_variable_is_refused():
    model = built()
    model.extra = pyo.Var([1])
    model.mine = pyo.Constraint(expr=model.extra[1] <= 20)
    model.del_component("extra")
    gc.collect()
    with pytest.raises(InputError, match=r"mine uses .* was it deleted"):
        Solver(model)


def in_a_block(m, x):
    m.mine = pyo.Block()
    m.mine.v = pyo.Var(within=pyo.RangeSet(0, 2))
    m.mine.c = pyo.Constraint(expr=x == 10 * m.mine.v)


def transformed_disjunction(m, x):
    disjunction(m, x)
    pyo.TransformationFactory("gdp.bigm").apply_to(m)


def transformed_logic(m, x):
    logical(m, x)
    for step in ("contrib.logical_to_disjunctive", "gdp.bigm"):
        pyo.TransformationFactory(step).apply_to(m)


def switched_off(m, x):
    sos(m, x)
    m.mine.deactivate()
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)


def binary_piecewise(m, x):
    piecewise(m, x, pw_repn="INC")
    x.setub(39)


@pytest.mark.parametrize(
    ("edit", "optimum"),
    [
        (in_a_block, 110),
        (transformed_disjunction, 110),
        (transformed_logic, 110),
        (binary_piecewise, 110),
        (adding(lambda m, x: pyo.Constraint(expr=1e-10 * x <= 2e-9)), 110),
        (switched_off, 80),
    ],
)
def test_honoured(edit, optimum):
    model = built()
    edit(model, model.output["A", 1])
    assert Solver(model).solve(Clock()).objective == pytest.approx(optimum)
