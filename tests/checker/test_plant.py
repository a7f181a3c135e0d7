from dataclasses import replace

import pytest

from lotlib import Plan, Step, check
from tests.plants import outage, plant_of, product

PLANT = plant_of(
    product("A", [8, 4], rates=(1, 2), minimum=5, holding_cost=[1, 2], initial_stock=3),
    product(
        "B", [5, 6], rates=(1, 3), minimum=4, setup_cost=20, holding_cost=1,
        backlog_penalty=7, safety_stock=2, safety_stock_penalty=[0, 5],
    ),
    capacity=[10, 10], initial_setup="A", initial_campaign=1, startup_cost=100,
    changeovers=[{"source": "A", "target": "B", "cost": 3}], outages=[outage("repair", 3, 7, 14)],
)  # fmt: skip


def step(kind, name, period, start, duration=0, quantity=0):
    return Step(
        kind=kind,
        product=name,
        period=period,
        start=start,
        duration=duration,
        quantity=quantity,
        resource="R",
    )


STEPS = {
    "A": step("run", "A", 1, 0, 5, 9),
    "to B": step("setup", "B", 1, 5),
    "B": step("run", "B", 1, 5, 4, 4),
    "repair 1": step("outage", "repair", 1, 9, 1),
    "repair 2": step("outage", "repair", 2, 0, 2),
    "restart": step("setup", "B", 2, 7),
    "last B": step("run", "B", 2, 7, 3, 8),
}


def changed(changes):
    """The good plan with some steps altered, dropped (None) or replaced by a list."""
    steps = []
    for name, original in STEPS.items():
        change = changes.get(name, {})
        steps += [replace(original, **change)] if isinstance(change, dict) else change or []
    return Plan(tuple(steps))


def test_costs_of_a_good_plan_whose_last_campaign_is_cut_off_by_the_horizon():
    report = check(PLANT, changed({}))
    assert report.ok
    holding = 1 * (3 + 9 / 2) + 2 * 4 + 4 / 2 + 8 / 2
    assert report.costs == {"setup": 3 + 100, "holding": holding, "safety_stock": 5, "backlog": 7}
    assert report.stock == {"A": (4, 0), "B": (-1, 1)}


def test_a_stop_of_no_length_turns_a_changeover_into_a_start():
    report = check(PLANT, changed({"to B": [step("off", "", 1, 5), STEPS["to B"]]}))
    assert (report.ok, report.costs["setup"]) == (True, 200)


def test_without_a_startup_cost_a_start_costs_the_products_setup():
    assert check(PLANT.replace(startup_cost=None), changed({})).costs["setup"] == 3 + 20


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"A": {"quantity": 11}}, "makes 11, but its rates allow 5 to 10"),
        ({"B": {"quantity": 3}}, "makes 3, but its rates allow 4 to 12"),
        ({"A": {"quantity": 8}}, "period 2: A is 1 short"),
        ({"B": {"duration": 3}}, "campaign of B lasts 3, below the minimum of 4"),
        ({"A": {"duration": 3, "quantity": 6}}, "campaign of A lasts 4, below the minimum of 5"),
        ({"A": None}, "campaign of A lasts 1"),
        ({"last B": {"duration": 2.9}}, "campaign of B lasts 2.9"),
        ({"to B": None}, "B runs without a setup while the resource is set up for A"),
        ({"restart": None}, "B runs without a setup while the resource has stopped"),
        ({"A": [step("run", "A", 1, 0, 4, 8), step("run", "A", 1, 4.5, 0.5, 1)]}, "A runs without a setup"),
        ({"to B": [STEPS["to B"]] * 2}, "B is set up although it is running"),
        ({"restart": {"start": 6, "duration": 1}}, "a plant's setups take none"),
        ({"A": {"duration": 6}}, "starts before the step before ends"),
        ({"last B": {"duration": 4}}, "the capacity is 10"),
        ({"repair 1": None, "repair 2": None}, "repair does not take place"),
        ({"repair 2": {"duration": 1}}, "repair takes 3, but gets 2"),
        ({"repair 2": {"duration": 3}}, "repair takes 3, but gets 4"),
        ({"repair 2": {"start": 1}}, "repair is interrupted"),
        ({"repair 1": None, "repair 2": {"start": 2, "duration": 3}}, "from 12 to 15, outside its window"),
        (
            {"to B": None, "B": None, "repair 1": {"start": 6, "duration": 3}, "repair 2": None},
            "from 6 to 9, outside",
        ),
        ({"B": {"product": "C"}}, "does not make 'C'"),
    ],
)
def test_broken_plan_is_caught(changes, message):
    violations = check(PLANT, changed(changes)).violations
    assert any(message in violation for violation in violations), violations
