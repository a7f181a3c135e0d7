"""A change never shows with the wrong sign, however unlucky a search was."""

from dataclasses import replace

import pytest

import lotlib
from lotlib import Instance, Result
from lotlib.data.lines import line
from lotlib.labels import label_for
from lotlib.whatif import Comparison, compare, scaled, sweep, sweeps

# Without carry-over, one lot costs 14 and needs a capacity of 11. Two lots cost 20.
SHOP = Instance(
    capacity=11,
    carry_over=False,
    products=[{"name": "A", "demand": [5, 4], "setup_cost": 10, "holding_cost": 1, "setup_time": 2}],
)


def found(instance, quantities, bound=None, label="CLSP"):
    """As a search might leave it."""
    known = {"instance": instance, "label": label, "method": "search", "seconds": 1, "bound": bound}
    if quantities is None:
        return Result(status="no_solution", **known)
    plan = lotlib.read_plan({"A": quantities}, instance, label)
    report = lotlib.check(instance, plan, label)
    return Result(status="feasible", plan=plan, report=report, cost=report.cost, **known)


@pytest.mark.parametrize(
    "easier", [{"capacity": 2}, {"setup_time": 0.5}, {"unit_time": 0.5}, {"setup_cost": 0.9}]
)
@pytest.mark.parametrize("own", [[5, 4], None])
def test_an_easier_scenario_takes_over_the_better_plan(easier, own):
    comparison = compare(today=found(SHOP, [9, 0]), easier=found(scaled(SHOP, **easier), own))
    result = comparison.results["easier"]
    assert comparison.costs.loc["easier", "change"] <= 0 and "Took over the plan of today" in result.notes[0]
    assert result.status == "feasible" and lotlib.check(result.instance, result.plan).cost == result.cost


def test_the_baseline_takes_over_too_but_only_what_it_may():
    lucky = found(SHOP.replace(capacity=20), [9, 0])
    assert compare(found(SHOP, [5, 4], bound=14), lucky).costs["status"].tolist() == ["optimal", "feasible"]
    assert compare(found(SHOP.replace(capacity=10), [5, 4]), lucky).costs["cost"].tolist() == [20, 14]
    assert compare(replace(found(SHOP, [5, 4]), edited=True), lucky).costs["cost"].tolist() == [20, 14]
    for method, costs in (("search", [14, 14]), ("mip", [20, 14])):
        assert (
            compare(found(SHOP, [5, 4]), replace(found(SHOP, [9, 0]), method=method)).costs["cost"].tolist()
            == costs
        )


@pytest.mark.parametrize(
    ("rules", "made"), [({}, [9, 0]), ({"batch_size": 5}, [10, 0]), ({"min_lot": 12}, [12, 0])]
)
def test_a_rush_order_does_not_show_as_a_saving(rules, made):
    roomy = SHOP.replace(capacity=30, whole_last_lot=True, **rules)
    label = str(label_for(roomy, None))
    today = found(roomy, [15, 15] if rules else [5, 4], label=label)
    comparison = compare(today, found(roomy.replace(demand=[11, 4]), [15, 0], label=label))
    assert comparison.results["baseline"].quantities().loc["A"].tolist() == made


@pytest.mark.parametrize("seed", range(3))
def test_a_plan_for_more_demand_gives_one_for_less_that_costs_no_more(seed):
    usual = line(6, 8, seed, rules=False, changeovers=seed == 1).replace(
        initial_stock=0, capacity=400, safety_stock=5 * seed
    )
    busy = lotlib.solve(
        scaled(usual, demand={"SKU-002": 1.5, "SKU-004": {3: 4}}), method="search", time_limit=0.2
    )
    unlucky = Result(instance=usual, label=busy.label, method="search", status="no_solution", seconds=1)
    assert compare(unlucky, busy).costs["change"].iloc[1] >= 0


def test_setups_that_may_span_periods_cost_no_more():
    carried = SHOP.replace(carry_over=True)
    results = found(carried, [5, 4], label="CLSPL"), found(carried, [9, 0], label="CLSPL/POST1")
    assert compare(*results).costs["cost"].tolist() == [10, 10]


@pytest.mark.parametrize(
    ("bounds", "least", "most", "verdict"),
    [
        ((13, 15), 1, 7, "dearer"),
        ((13, 12), -2, 7, "too close to tell"),
        ((None, 14), 0, 20, "too close to tell"),
    ],
)
def test_a_change_has_the_range_that_the_bounds_allow(bounds, least, most, verdict):
    today, tight = found(SHOP, [9, 0], bounds[0]), found(SHOP.replace(capacity=8), [5, 4], bounds[1])
    columns = ["change", "least change", "most change", "verdict"]
    assert compare(today, tight).costs[columns].values.tolist() == [
        [0, 0, 0, "no change"],
        [6, least, most, verdict],
    ]
    assert compare(tight, today).costs[columns].values[1].tolist() == [
        -6,
        -most,
        -least,
        verdict.replace("dearer", "cheaper"),
    ]
    assert (
        f"to +{most}" in repr(compare(today, tight))
        and verdict in Comparison({"a": today, "b": tight})._repr_html_()
    )


def test_a_sweep_starts_from_the_best_plan_that_fits_and_shares_the_later_ones(monkeypatch):
    starts = []

    def lucky_at_12(instance, label, start):
        starts.append(start and start.output(instance)["A"])
        return found(instance, [9, 0] if instance.capacity[0] == 12 else [5, 4])

    monkeypatch.setattr(sweeps, "solve", lucky_at_12)
    assert sweep(SHOP, "capacity", [20, 12, 8, 15]).table["cost"].tolist() == [14, 14, 20, 14]
    assert starts == [None, [5, 4], [5, 4], [9, 0]]


def test_more_capacity_is_never_dearer_at_a_short_time_limit():
    curve = sweep(line(12, 13, 1, rules=False), "capacity", [1.2, 0.9, 1.1, 1], relative=True, time_limit=0.3)
    costs = curve.table["cost"].fillna(float("inf")).sort_index().tolist()
    assert costs == sorted(costs, reverse=True)
