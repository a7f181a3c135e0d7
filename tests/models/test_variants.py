"""A formulation is a list of blocks, which a user can print, read and change."""

import inspect
import subprocess
import sys
from functools import partial

import pandas as pd
import pyomo.environ as pyo
import pytest

from lotlib import InputError, Instance, Variant, build, load, solve
from lotlib.experiments import Run, experiment
from lotlib.experiments.cache import key_of
from lotlib.models import blocks, show
from lotlib.models.machine import core, printed, states

# One lot costs 50 + 30 for holding, and three cost 150.
ONE = Instance(
    capacity=100, products=[{"name": "A", "demand": [10, 10, 10], "setup_cost": 50, "holding_cost": 1}]
)


def warehouse(m, s, room=10):
    @m.Constraint(m.periods, doc="Pyomo's options work too")
    def warehouse_holds_the_stock(m, t):
        return sum(m.stock[j, t] for j in m.products) <= room


def rows(model):
    return [row.name for row in model.component_data_objects(pyo.Constraint)]


@pytest.mark.parametrize("label", ["CLSPL/ext/vi", "PLSP/all/-", "MLCLSPL/SPL/uss/vi", "SHOP"])
@pytest.mark.filterwarnings("ignore::lotlib.IgnoredDataWarning")
def test_the_listed_blocks_are_those_that_build_applies(label):
    instance = load("table-3-2")
    built, model = build(instance, label), pyo.ConcreteModel()
    model.inequalities = pyo.Block()
    for block in blocks(instance, label):
        block(model, built.setting)
    assert sorted(rows(model)) == sorted(rows(built)) != []


@pytest.mark.parametrize("label", ["PLANT", "PLANT/vi", "PLANT/Lee/printed"])
def test_a_plants_blocks_can_be_varied(label):
    def nothing_early(m, s):
        m.nothing_early = pyo.Constraint(m.products, rule=lambda m, j: m.output[j, 1] == 0)

    plant = load("KM1")
    changed = rows(build(plant, Variant("v", label, add=[nothing_early], without=["outages"])))
    usual = rows(build(plant, label))
    assert {name.partition("[")[0] for name in set(changed) - set(usual)} == {"nothing_early"}
    assert all("outage_" in name for name in set(usual) - set(changed))


def test_multi_level_links_are_the_machines():
    free = Variant("v", "MLCLSPL/I&L/ext", without=[states.extended_links])
    late = ONE.replace(demand=[0, 10, 10])
    assert (solve(late, free.label).objective, solve(late, free).objective) == pytest.approx((50, 0))


def test_one_printed_fault_can_be_put_back():
    a = {"name": "A", "demand": [1, 0], "batch_size": 2, "setup_cost": 10, "holding_cost": 1}
    instance = Instance(capacity=2, products=[a, a | {"name": "B", "demand": [0, 1], "batch_size": None}])
    fault = Variant("fault 1", "PLSP/bat/-", add=[printed.big_m], without=[core.big_m])
    assert (solve(instance, fault.label).cost, solve(instance, fault).status) == (21, "infeasible")


def test_blocks_print_with_their_equations():
    lines = [line.split(maxsplit=1) for line in repr(blocks(ONE, "CLSPL/ext/-")).splitlines()]
    assert ["states.extended_links", "(6-5) to (6-8)"] in lines
    assert len(lines) == len(blocks(ONE, "CLSPL/ext/-"))


def test_show_displays_the_source(capsys):
    show(core.capacity, [warehouse])
    source = inspect.getsource(core.capacity) + "\n\n" + inspect.getsource(warehouse)
    assert capsys.readouterr().out == source
    with pytest.raises(InputError, match="show takes functions"):
        show("capacity")


@pytest.mark.parametrize("label", ["CLSP", "SHOP"])
@pytest.mark.parametrize("unit", [1, 1e7])
def test_an_added_block_binds_in_the_users_units(label, unit):
    instance = ONE.replace(
        demand=[10 * unit] * 3, holding_cost=1 / unit, capacity=100 * unit, carry_over=False
    )
    variant = Variant("small", label, add=[partial(warehouse, room=10 * unit)])
    for result in (solve(instance, variant), solve(build(instance, variant))):
        assert (result.status, result.cost) == ("optimal", pytest.approx(110))


def test_an_added_block_comes_last_or_in_the_place_of_its_namesake():
    def whole_setups(m, s):
        m.setup_time = pyo.Expression(m.periods, rule=lambda m, t: 85 * m.setup["A", t])

    variant = Variant("slow", "CLSP/I&L/-", [warehouse, whole_setups], ["no_carry_over", core.whole_setups])
    usual = [block for block in blocks(ONE, variant.label) if block is not states.no_carry_over]
    swapped = [whole_setups if block is core.whole_setups else block for block in usual]
    assert blocks(ONE, variant) == [*swapped, warehouse]
    assert solve(ONE, Variant("slow", "CLSP", [whole_setups], ["whole_setups"])).objective == pytest.approx(
        115  # two lots of 15
    )


def test_the_plan_of_a_loose_variant_is_rejected():
    result = solve(
        ONE.replace(capacity=15), Variant("loose", "CLSP/I&L/-", without=[core.output_needs_setup])
    )
    assert result.status == "no_solution" and result.rejected_plan is not None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: solve(ONE, Variant("v", "CLSP", without=[states.no_repeat])),
            "CLSP has no block states.no_r",
        ),
        (lambda: experiment(ONE, Variant("v", "CLSP", without=["capacty"])), "has no block capacty"),
        (lambda: build(ONE, Variant("v", "CLSP", without=["whole_setups"])), "uses 'setup_time'"),
        (lambda: solve(ONE, Variant("v", "CLSP"), "search"), "solved as a MIP"),
        (lambda: experiment(ONE, Variant("v", "CLSP"), "search"), "solved as a MIP"),
        (lambda: Variant("v", "CLSP", add=warehouse), "add must be a list"),
        (lambda: Variant("v", "CLSP", add=["capacity"]), "add takes functions"),
        (lambda: Variant("v", "CLPS"), "unknown model"),
    ],
)
def test_a_misfit_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_the_cache_key_follows_the_blocks_and_what_they_read():
    def key(code, **names):
        cell = {"__name__": "a notebook", **names}
        exec(code, cell)
        return key_of(Run(ONE, Variant("v", "CLSP", add=[cell["block"]])), "")

    def table(middle):
        return pd.Series([0] * 100 + [middle] + [0] * 100)

    reads, encloses = "def block(m, s): room", "block = (lambda room: lambda m, s: room)(size)"
    keys = [
        *(key(f"def block(m, s): return {number}") for number in (1, 2)),
        *(key(reads, room=room) for room in (1, 2, table(1), table(2))),
        *(key(encloses, size=size) for size in (1, 2)),
        *(key("", block=partial(warehouse, room=room)) for room in (1, 2)),
        *(key_of(Run(ONE, Variant("v", "CLSP", without=left)), "") for left in ([], ["capacity"])),
    ]
    assert len(set(keys)) == len(keys) and key(reads, room=table(1)) in keys


def test_blocks_without_a_file_reach_the_workers():
    code = f"""
import lotlib
{inspect.getsource(warehouse)}
instance = lotlib.Instance(**{ONE.model_dump(exclude_defaults=True)!r})
mine = lotlib.Variant("mine", "CLSP", add=[warehouse], without=["stock_covers_gap"])
runs = lotlib.experiments.experiment(instance, ["CLSP", mine], "mip", workers=2, cache=False, progress=False)
print(dict(zip(runs["label"], runs["cost"].round())))
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout == "{'CLSP': 80.0, 'mine': 110.0}\n", done.stderr
