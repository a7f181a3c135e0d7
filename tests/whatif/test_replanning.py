"""Against the built model of the whole instance with the frozen variables fixed."""

import json
import os
import random
from collections import defaultdict
from pathlib import Path

import pytest

import lotlib
from lotlib import InputError, Instance
from lotlib.data.lines import factory
from lotlib.whatif import compare, example, replan, roll_forward, scaled
from lotlib.whatif.stand_ins import StandIns

CASES = [
    json.loads(line)
    for line in (Path(__file__).parents[1] / "reference/shop-cases.jsonl").read_text().splitlines()
]
CASES = [case["instance"] for case in CASES if case["optimum"] is not None]
EVERY = 1 if os.environ.get("LOTLIB_DRAWS") else 15


def made(plan, freeze, lots):
    cells = defaultdict(float)
    for step in plan:
        if step.quantity and (step.period <= freeze or (step.product, step.period) in lots):
            cells[step.resource, step.product, step.period] += step.quantity
    return cells


def fixed_optimum(instance, plan, freeze, lots):
    # More demand in the last period, all met by an open order, lifts the big-Ms that rest on the demand.
    last = instance.horizon
    more = {
        key: {p.name: {last: (getattr(p, key) or [0])[-1] + 60} for p in instance.products}
        for key in ("demand", "open_orders")
    }
    model = lotlib.build(instance.replace(**more), "SHOP")
    model.instance = instance
    for (j, t), lost in model.lost.items():
        lost.setub(instance.product(j).demand[t - 1])
    quantities = made(plan, freeze, lots)
    for name, line in model.line.items():
        setups = [(s.product, s.period) for s in plan.on(name) if s.kind == "setup"]
        for (j, t), output in line.output.items():
            if t <= freeze or (j, t) in lots:
                output.fix(quantities[name, j, t])
            if t <= freeze:
                line.setup[j, t].fix(int((j, t) in setups))
        for t, variable, value in _order(instance, line, name, setups):
            if t <= freeze:
                variable.fix(value)
    return lotlib.solve(model)


def _order(instance, line, name, setups):
    """The states, or the changeovers, that the order of the setups implies."""
    first = instance.resource(name).initial_setup
    if line.component("changeover") is not None:
        before = [(first or "", 1), *setups]
        arcs = {
            (i if instance.carry_over or s == t else "", j, t)
            for (i, s), (j, t) in zip(before, setups, strict=False)
        }
        return [(t, arc, int((i, j, t) in arcs)) for (i, j, t), arc in line.changeover.items()]
    if not instance.carry_over:
        return []
    state = {t: [first, *(j for j, s in setups if s <= t)][-1] for t in instance.periods}
    # A model without lot rules may forget a state that it does not need.
    return [(t, line.state[j, t], 0) for j, t in line.output if state[t] != j]


def changed(instance, rng):
    product, period = rng.choice(instance.products), rng.choice(instance.periods)
    return rng.choice(
        [
            instance.replace(demand={product.name: {period: product.demand[period - 1] + 2}}),
            scaled(instance, demand={product.name: 0}),
            scaled(instance, setup_time=0, unit_time=0.5, holding_cost=3),
            scaled(instance, setup_cost=4, capacity={period: 0.7}),
        ]
    )


@pytest.mark.filterwarnings("ignore::lotlib.IgnoredDataWarning")
@pytest.mark.parametrize("number", range(0, len(CASES), EVERY))
def test_frozen_periods_and_lots_of_every_key(number):
    rng, old = random.Random(number), Instance.from_dict(CASES[number])
    plan = lotlib.solve(scaled(old, holding_cost=rng.choice([0.1, 1, 8])), method="mip", label="SHOP").plan
    cells = [(p.name, t) for p in old.products for t in old.periods]
    for instance, freeze, count in [
        (old, 1, 0),
        (changed(old, rng), 1, 0),
        (changed(old, rng), 0, 2),
        (changed(old, rng), 1, 1),
    ]:
        freeze, lots = freeze and rng.choice(old.periods), rng.sample(cells, count)
        result, expected = (
            replan(instance, plan, freeze=freeze, lots=lots),
            fixed_optimum(instance, plan, freeze, lots),
        )
        assert result.status == ("infeasible" if expected.plan is None else "optimal"), (freeze, lots, result)
        if result.plan is not None:
            assert (
                result.cost == pytest.approx(expected.objective) == lotlib.check(instance, result.plan).cost
            )
            assert made(result.plan, freeze, lots) == pytest.approx(made(plan, freeze, lots))
            now, before = (
                [(s.kind, s.product) for r in old.resources for s in p.on(r.name) if s.period <= freeze]
                for p in (result.plan, plan)
            )
            assert now == before


@pytest.mark.filterwarnings("ignore::lotlib.IgnoredDataWarning")
@pytest.mark.filterwarnings("ignore:the backlog of")
@pytest.mark.parametrize("number", range(1, len(CASES), EVERY))
def test_the_rest_of_a_plan_goes_on_from_the_rolled_instance(number):
    instance = Instance.from_dict(CASES[number])
    result = lotlib.solve(instance, "SHOP", "mip")
    for done in instance.periods[:-1]:
        rolled = roll_forward(instance, result, done)
        rest = lotlib.whatif.forward.within(result.plan, instance.periods[done:], -done)
        report = lotlib.check(rolled, rest)
        assert report.ok, report
        assert all(
            report.stock[j] == pytest.approx(levels[done:], abs=1e-6)
            for j, levels in result.report.stock.items()
        )
        assert Instance.from_dict(rolled.to_dict()) == rolled


@pytest.mark.filterwarnings("ignore::lotlib.IgnoredDataWarning")
@pytest.mark.parametrize(
    "label", ["CLSP/all", "PLSP/all", "PLSP/min+K", "CSLP", "CLSPL/PLSP(2)", "PLSP/Off1(50)", "MLCLSP"]
)
def test_freezing_a_part_of_an_optimum_keeps_the_optimum(label):
    best = lotlib.solve(
        lotlib.load("table-3-2").replace(capacity=160 if label == "CSLP" else 80, initial_stock=20), label
    )
    for frozen in ({"freeze": 1}, {"freeze": 3}, {"freeze": 1, "lots": [("1", 3)]}):
        result = replan(best.instance, best, **frozen)
        assert (result.label, result.cost) == (best.label, pytest.approx(best.cost))
        assert result.status == "optimal" or "nothing is proven" in result.notes[1]


@pytest.mark.filterwarnings("ignore::lotlib.IgnoredDataWarning")
@pytest.mark.parametrize("number", range(2, len(CASES), EVERY))
def test_a_plan_for_the_stand_ins_keeps_the_frozen_lots(number):
    instance = Instance.from_dict(CASES[number])
    best = lotlib.solve(instance, "SHOP", "mip")
    pins = dict(list(made(best.plan, instance.horizon, ()).items())[::2])
    stand_ins = StandIns(instance, best.plan, pins)
    assert lotlib.check(stand_ins.instance, stand_ins.start).ok
    found = stand_ins.restored(lotlib.solve(stand_ins.instance, "SHOP", "mip").plan)
    assert pins == pytest.approx({cell: made(found, instance.horizon, ())[cell] for cell in pins})


def test_a_large_factory_is_replanned_on_new_data():
    old = factory(8, 12, 1)
    plan = lotlib.solve(old, method="search", time_limit=0.5).plan
    lots = [(step.product, step.period) for step in plan if step.kind == "run" and step.period > 3][::9]
    new = scaled(old, setup_time=0.9, demand={old.products[0].name: 1.5})
    result = replan(new, plan, freeze=3, lots=lots, time_limit=2)
    assert result.plan is not None and lotlib.check(new, result.plan).ok
    assert made(result.plan, 3, lots) == pytest.approx(made(plan, 3, lots))


def shop(**keys):
    return Instance(
        capacity=10, products=[{"name": "A", "demand": [4, 4, 4], "setup_cost": 9, "holding_cost": 1, **keys}]
    )


def planned(instance, *quantities):
    return lotlib.read_plan({"A": quantities}, instance)


def test_rolling_carries_stock_lot_and_output_under_way():
    instance = shop(lead_time=1, initial_stock=5, batch_size=6, setup_cost=[9, 8, 7])
    rolled = roll_forward(instance, planned(shop(), 8, 4, 0), 1)
    (product,) = rolled.products
    assert (product.initial_stock, product.open_orders, product.setup_cost) == (1, (8, 0), (8, 7))
    assert (rolled.machine.initial_setup, rolled.machine.initial_lot, rolled.period_names) == (
        "A",
        8,
        ("period 2", "period 3"),
    )


def test_rolling_after_more_was_sold_than_planned():
    plan = planned(shop(), 4, 4, 4)
    busy = {"demand": [7, 4, 4]}
    assert roll_forward(shop(**busy, backlog_penalty=1), plan, 2).products[0].demand == (7,)
    assert roll_forward(shop(**busy, lost_sale_cost=1), plan, 2).products[0].demand == (4,)
    with pytest.warns(UserWarning, match="the backlog of A is now demand of period 3"):
        roll_forward(shop(**busy, backlog_penalty=1, lost_sale_cost=1), plan, 2)
    with pytest.raises(InputError, match="period 1: the plan leaves A 3 short"):
        roll_forward(shop(**busy), plan, 2)
    refused = replan(shop(**busy), plan, freeze=1)
    assert refused.status == "infeasible" and "period 1: A is 3 short" in refused.notes


def test_a_frozen_backlog_stays_owed():
    # Giving up is free in period 2, but only that period's own 4 units: 4 late once, and one setup.
    instance = shop(demand=[4, 4, 0], backlog_penalty=5, lost_sale_cost=[99, 0, 0])
    assert replan(instance, planned(instance, 0, 8, 0), freeze=1).cost == 29


def test_a_frozen_lot_outlives_its_cancelled_order():
    result = replan(shop(demand=[4, 0, 0]), planned(shop(), 4, 8, 0), lots=[("A", 2)])
    assert (result.status, result.cost) == ("optimal", 9 + 8 + 8)


def test_a_comparison_leaves_a_frozen_plan_alone():
    frozen = replan(shop(), planned(shop(), 10, 2, 0), freeze=1)
    unproven = lotlib.Result(**{**vars(frozen), "status": "feasible", "bound": None})
    assert compare(lotlib.solve(shop().replace(capacity=9)), unproven).costs["cost"].tolist() == [9, 17]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda plan: replan(shop(), plan, freeze=4), "no period 4"),
        (lambda plan: replan(shop(), plan, lots=("A", 1)), "list of .product, period."),
        (lambda plan: replan(shop(), plan, lots=[("B", 1)]), "unknown product 'B'"),
        (lambda plan: replan(shop(), plan, lots=[("A", 1, "L9")]), "'L9' does not make"),
        (lambda plan: replan(shop(), plan, time_limit=0), "above 0"),
        (lambda plan: replan(shop(), "plan.xlsx"), "read_plan reads a file"),
        (lambda plan: replan(example(), plan, freeze=1), "does not belong to"),
        (lambda plan: roll_forward(shop(), plan, 3), "none would be left"),
        (lambda plan: roll_forward(shop(batch_size=4), plan, 1, "PLSP/bat+flow"), "holds back"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(InputError, match=cause):
        call(planned(shop(), 4, 4, 4))
