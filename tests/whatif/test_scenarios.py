from dataclasses import replace

import matplotlib.pyplot as plt
import pytest

import lotlib
from lotlib import InputError
from lotlib.whatif import compare, example, scaled, sweep, sweeps

# Two lots cost 20. One lot costs 10 for its setup and 4 for stock, and needs a capacity of 9.
SHOP = lotlib.Instance(
    capacity=9, products=[{"name": "<b>$A$", "demand": [5, 4], "setup_cost": 10, "holding_cost": 1}]
)


def test_scaling_leaves_the_original_untouched():
    shop = example()
    changed = scaled(shop, capacity=1.1, demand={"gloss": 2}, batch_size=0.5)
    assert changed.capacity == (66,) * 5
    assert [p.demand[1] for p in changed.products] == [30, 50, 0]
    assert [p.batch_size for p in changed.products] == [20, 15, None]
    assert shop == example()


def test_changeovers_scale_with_the_setup_of_their_target():
    changeovers = [
        {"source": "gloss", "target": "primer", "cost": 8},
        {"source": "primer", "target": "gloss", "cost": 3},
    ]
    changed = scaled(example().replace(changeovers=changeovers), setup_cost={"primer": 2}, setup_time=3)
    assert [(c.cost, c.time) for c in changed.machine.changeovers] == [(16, None), (3, None)]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: scaled(SHOP, capcity=2), "did you mean 'capacity'"),
        (lambda: scaled(SHOP, capacity=-1), "got -1"),
        (lambda: scaled(SHOP, demand="double"), "got 'double'"),
        (lambda: scaled(SHOP, demand={"Z": 2}), "unknown product 'Z'"),
        (lambda: scaled(SHOP, batch_size=2), "has no batch_size"),
        (lambda: sweep(SHOP, "capacity", []), "list of numbers"),
        (lambda: sweep(SHOP, "capacity", [9, -1]), "capacity -1: "),
        (lambda: compare(SHOP, SHOP), "must be a Result"),
        (compare, "at least two"),
    ],
)
def test_bad_scenarios(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_a_comparison_shows_cost_parts_and_what_moved():
    today, tight, closed = (lotlib.solve(SHOP.replace(capacity=c), "CLSP") for c in (9, 5, 1))
    comparison = compare(today, tight=tight, closed=closed)
    costs = comparison.costs
    assert costs.loc["tight", ["cost", "setup", "holding", "setups", "change"]].tolist() == [20, 20, 0, 2, 6]
    assert costs.loc["closed", "cost":].isna().all()
    assert comparison.moves[["period", "before", "after"]].values.tolist() == [
        ["period 1", 9, 5],
        ["period 2", 0, 4],
    ]
    assert "+42.9%" in repr(comparison) and "closed: By the end of period 1" in repr(comparison)
    assert "<b>" not in comparison._repr_html_() + comparison.moves_html()
    assert compare(closed, today).moves.empty


def test_an_unproven_cost_shows_its_gap():
    result = lotlib.solve(SHOP, "CLSP")
    unproven = replace(result, status="feasible", bound=10)
    assert "40.00%" in repr(compare(result, unproven))
    ax = sweeps.Sweep("capacity", {1: result, 2: unproven}).plot()
    assert ax.collections[0].get_segments()[0].tolist() == [[2, 10], [2, 14]]
    plt.close()


def test_a_sweep_and_its_curve():
    curve = sweep(SHOP, "capacity", [9, 4, 5], "CLSP")
    assert curve.table["cost"].fillna(-1).to_dict() == {9: 14, 4: -1, 5: 20}
    lines = {line.get_label(): line for line in curve.plot().lines}
    assert list(lines["total"].get_ydata()[1:]) == [20, 14] and list(lines["no plan exists"].get_xdata()) == [
        4
    ]
    plt.close()
    assert sweep(SHOP, "setup_cost", [0.1, 2], "CLSP", relative=True, only="<b>$A$").table[
        "cost"
    ].tolist() == [2, 24]


def test_ctrl_c_ends_a_sweep(monkeypatch):
    def interrupted_at_6(instance, label, start):
        return replace(lotlib.solve(instance, label), interrupted=instance.capacity[0] == 6)

    monkeypatch.setattr(sweeps, "solve", interrupted_at_6)
    assert list(sweep(SHOP, "capacity", [5, 6, 7]).results) == [5, 6]


EVERYTHING = lotlib.Instance(
    storage_limit=[80, 90],
    resources=[
        {
            "name": "L1",
            "capacity": [40, "unlimited"],
            "overtime_cost": 3,
            "max_overtime": 4,
            "initial_setup": "A",
            "initial_lot": 2,
            "changeovers": [{"source": "A", "target": "B", "cost": 1, "time": 1}],
        },
        {"name": "L2", "capacity": 30},
    ],
    products=[
        {
            "name": "A",
            "demand": [4, 6],
            "setup_cost": [8, 9],
            "holding_cost": 1,
            "setup_time": 1,
            "initial_stock": 1,
            "min_lot": 2,
            "max_lot": 20,
            "batch_size": 2,
            "unit_cost": 1,
            "backlog_penalty": 5,
            "lost_sale_cost": 9,
            "safety_stock": [1, 2],
            "safety_stock_penalty": 2,
            "final_stock": 1,
            "max_stock": 30,
            "space": 2,
            "components": {"B": 2},
            "lead_time": 1,
            "open_orders": [3, 0],
            "lines": ["L1", {"resource": "L2", "unit_time": 2, "setup_time": 3, "setup_cost": [4, 5]}],
        },
        {"name": "B", "demand": 0, "setup_cost": 2, "holding_cost": 1, "resource": "L1"},
    ],
)


def numbers(content, path=()):
    if isinstance(content, dict | list):
        entries = content.items() if isinstance(content, dict) else enumerate(content)
        return {
            place: value for key, entry in entries for place, value in numbers(entry, (*path, key)).items()
        }
    return {path: content} if isinstance(content, int | float) and path != ("format_version",) else {}


BEFORE = numbers(EVERYTHING.model_dump(mode="json"))
KEYS = sorted(
    {[key for key in path if isinstance(key, str)][len(path) > 2] for path, value in BEFORE.items() if value}
    - {"lines", "carry_over"}
)


@pytest.mark.parametrize("key", KEYS)
def test_every_amount_scales_and_nothing_else_does(key):
    follows = {"setup_cost": "cost", "setup_time": "time"}.get(key)
    doubled = {path: value * 2 if key in path or follows in path else value for path, value in BEFORE.items()}
    assert numbers(scaled(EVERYTHING, **{key: 2}).model_dump(mode="json")) == doubled


def test_single_periods_scale():
    changed = scaled(
        EVERYTHING, capacity={2: 0}, setup_cost={"A": {1: 2}, "B": {2: 3}}, storage_limit={1: 0.5}
    )
    assert [r.capacity for r in changed.resources] == [(40, 0), (30, 0)] and changed.storage_limit == (40, 90)
    a, b = changed.products
    assert (a.setup_cost, a.lines[1].setup_cost, b.setup_cost) == ((16, 9), (8, 5), (2, 6))


@pytest.mark.parametrize(
    ("parameter", "values", "options", "costs"),
    [
        ("carry_over", [True, False], {}, [10, 14]),
        ("capacity", [5, "unlimited"], {"label": "CLSP"}, [20, 14]),
        ("capacity", [4, 0], {"period": 2}, [10, 14]),
        ("min_lot", [None, 12], {"label": "CLSP/min+K"}, [14, 0]),
        ("storage_limit", [0, 4], {"label": "SHOP"}, [10, 10]),
        ("demand", {"flat": [4, 4], "$_late$": [0, 12]}, {"only": "<b>$A$"}, [10, 13]),
    ],
)
def test_sweeps_over_other_values(parameter, values, options, costs):
    curve = sweep(SHOP, parameter, values, **options)
    assert curve.table["cost"].fillna(0).tolist() == costs
    curve.plot().figure.canvas.draw()
    plt.close()
