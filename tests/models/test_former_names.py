"""Programs written against the first release find every part of a built model under its name and index."""

import json
from pathlib import Path

import pyomo.environ as pyo
import pytest

from lotlib import Instance, build, load, solve
from lotlib.models import build_model
from lotlib.solver import Solver

# Written by the first release: each component of some models, with its last index
RELEASED = (Path(__file__).parents[1] / "formats" / "model-names.jsonl").read_text().splitlines()
ONE = Instance(
    capacity=100, products=[{"name": "A", "demand": [10, 10, 10], "setup_cost": 50, "holding_cost": 1}]
)


@pytest.mark.filterwarnings("ignore::lotlib.IgnoredDataWarning")
@pytest.mark.parametrize(
    "released", [json.loads(line) for line in RELEASED], ids=lambda released: released["label"]
)
def test_every_released_component_is_there(released):
    model = build(load(released["instance"]), released["label"])
    for name, index in released["last_index"].items():
        component = model.find_component(name)
        assert component is not None, name
        assert index is None or (tuple(index) if isinstance(index, list) else index) in component, name


@pytest.mark.parametrize("label", ["MLCLSPL/I&L/uss", "MLCLSP"])
def test_former_names_add_nothing_to_the_model(label):
    built = build(ONE, label)
    bare = build_model(built.setting.instance, built.label)
    for model in (built, built.clone()):
        assert (model.nvariables(), model.nconstraints()) == (bare.nvariables(), bare.nconstraints())
        assert Solver(model).size == Solver(bare).size


def test_former_names_are_the_same_variables():
    model = build(ONE, "MLCLSPL")
    assert model.X["A", 2] is model.output["A", 2] and model.W["A", 2] is model.state["A", 1]
    model.no_link = pyo.Constraint(model.J, model.T, rule=lambda m, j, t: m.W[j, t] == 0)
    model.little = pyo.Constraint(expr=sum(model.I["A", :]) <= 10)
    assert solve(model).cost == pytest.approx(110)
    assert sum(model.Y[j, t].value for j, t in model.Y) == pytest.approx(2)


@pytest.mark.parametrize("links", ["basis", "ext", "uss"])
def test_a_former_constraint_can_be_switched_off(links):
    model = build(ONE.replace(demand=[0, 10, 10]), f"MLCLSPL/I&L/{links}")
    assert solve(model).objective == pytest.approx(50)
    model.link_needs_state.deactivate()
    assert solve(model).objective == pytest.approx(0)
