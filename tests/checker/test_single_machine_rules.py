"""Each kind of broken plan, written by hand."""

import re
from dataclasses import replace

import pytest

from lotlib import Instance, Plan, Step, check

INSTANCE = Instance(
    capacity=[10, 10, 10],
    products=[
        {"name": "A", "demand": [4, 2, 0], "setup_cost": 5, "holding_cost": [1, 2, 3], "setup_time": 2}
        | {"min_lot": 5, "max_lot": 8, "batch_size": 3},
        {"name": "B", "demand": [0, 0, 2], "setup_cost": 7, "holding_cost": 1, "setup_time": 3}
        | {"min_lot": 4, "batch_size": 4},
    ],
)


def plan(text, instance=INSTANCE):
    """| ends a period. A is a setup, A4 a run of 4, B:1 a piece of a setup and B:1> an unfinished one."""
    steps = []
    for period, words in enumerate(text.split("|"), 1):
        for word in words.split():
            name, rest = word[0], word[1:]
            if word == "off":
                steps.append(Step(kind="off", product="", period=period, duration=0))
            elif rest[:1].isdigit():
                steps.append(
                    Step(kind="run", product=name, period=period, duration=int(rest), quantity=int(rest))
                )
            else:
                time = int(rest[1]) if rest else instance.product(name).setup_time
                steps.append(
                    Step(kind="setup", product=name, period=period, duration=time, unfinished=">" in rest)
                )
    return Plan.from_sequence(instance, steps)


@pytest.mark.parametrize(
    ("label", "text", "costs"),
    [
        ("PLSP/all", "A A5 | A1 | B B2", {"setup": 12, "holding": 1}),
        ("CLSP", "A A6 | | B B3", {"setup": 12, "holding": 3}),
        ("PLSP/POST1", "A A4 | A2 B:1> | B:2 B2", {"setup": 12, "holding": 0}),
        ("CLSPL", "A A4 | A2 B A | B B2", {"setup": 24, "holding": 0}),
        ("PLSP/bat+flow", "A A6 | | B B5", {"setup": 12, "holding": 4}),
        ("PLSP/Off1(90)", "A A6 | off | B B2", {"setup": 12, "holding": 2}),
    ],
)
def test_good_plans_and_their_costs(label, text, costs):
    report = check(INSTANCE, plan(text), label)
    assert (report.violations, report.costs) == ((), costs)


@pytest.mark.parametrize(
    ("label", "text", "message"),
    [
        ("PLSP", "A A3 | A3 | B B2", "period 1: A is 1 short"),
        ("PLSP", "A A9 | | B B2", "period 1: the work takes 11, but the capacity is 10"),
        ("PLSP", "A A6 | | B2", "period 3: B runs while the machine is set up for A"),
        ("PLSP", "A6 | | B B2", "period 1: A runs while the machine is set up for nothing"),
        ("CLSP", "A A4 | A2 | B B2", "period 2: A runs while the machine is set up for nothing"),
        ("PLSP", "A A6 | | B:2 B2", "the setup for B takes 3, but gets 2"),
        ("PLSP", "A A4 B | A A2 | B B2", "period 1: 2 setups finish"),
        ("CLSPL/PLSP(1)", "A A4 B | A A2 | B B2", "period 1: 2 setups finish"),
        ("CLSPL", "A A2 A A4 | | B B2", "A is set up 2 times"),
        ("PLSP", "A A4 | A A2 | B B2", "A follows itself"),
        ("PLSP/POST1", "A A4 A:1> | A:1 A2 | B B2", "A follows itself"),
        ("PLSP", "A A6 | B:1> | B:2 B2", "crosses the end of the period, which needs POST"),
        ("PLSP/POST1", "A A4 B:1> | A2 | B:2 B2", "A runs in the middle of the setup for B"),
        ("CLSPL/POST1", "A A6 B:1> | A | B:2 B2", "a setup for A interrupts the one for B"),
        ("PLSP/POST1", "A A6 | | B B2 A:1>", "the setup for A never finishes"),
        ("CLSPL/min", "A A4 | A A5 | B B2", "period 1: .* 4 units, below the minimum of 5"),
        ("PLSP/max", "A A8 | A1 | B B2", "9 units, above the maximum of 8"),
        ("PLSP/bat", "A A7 | | B B2", "7 units, not a whole number of batches of 3"),
        ("PLSP/min+K", "A A6 | | B B2", "period 3: .* below the minimum of 4"),
        ("PLSP/bat+flow", "A A5 | A1 | B B4", "period 1: A is 1 short"),
        ("PLSP/On(50)", "A A6 | A4 | B B4", "period 2: production fills 4 of the 10"),
        ("PLSP/Off2(50)", "A A6 | | B B2", "period 2: production fills 0 of the 10"),
        ("PLSP", "A A6 | off | B B2", "switched off, which only Off1 and Off2 allow"),
        ("PLSP/Off1(10)", "A A4 | off A2 | B B2", "A runs while the machine is set up for nothing"),
        ("CSLP", "A A4 | A2 B | B2", "more than one product"),
        ("DLSP", "A A8 | | B B2", "period 3: production fills 2 of the 7"),
        ("DLSP", "A A8 | | A10", "A runs while the machine is set up for nothing"),
        ("GLSP(1)", "A A4 | A2 B | B2", "more than the 1 micro-periods"),
    ],
)
def test_broken_plans(label, text, message):
    report = check(INSTANCE, plan(text), label)
    assert any(re.search(message, violation) for violation in report.violations), report


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"start": 1}, "starts before the step before ends"),
        ({"duration": 1}, "6 units of A take 6, but the run lasts 1"),
        ({"quantity": -1}, "its quantity is -1"),
        ({"quantity": float("nan")}, "its quantity is nan"),
        ({"period": 4}, "outside the horizon"),
        ({"product": "Z"}, "does not make 'Z'"),
        ({"resource": "oven"}, "no resource 'oven'"),
    ],
)
def test_broken_steps(changes, message):
    setup, run, *rest = plan("A A6 | | B B2")
    assert message in repr(check(INSTANCE, Plan((setup, replace(run, **changes), *rest)), "PLSP"))


def test_the_initial_lot_counts_towards_the_rules():
    started = INSTANCE.replace(initial_setup="A", initial_lot=3)
    assert check(started, plan("A6 | | B B2"), "PLSP/bat").ok
    assert "9 units, above the maximum" in repr(check(started, plan("A6 | | B B2"), "PLSP/max"))


def test_changeovers_set_cost_and_time():
    instance = INSTANCE.replace(changeovers=[{"source": "A", "target": "B", "cost": 1, "time": 5}])
    assert check(instance, plan("A A6 | | B:5 B2"), "CLSD").costs["setup"] == 6
    assert not check(instance, plan("A A6 | | B B2"), "CLSD").ok
