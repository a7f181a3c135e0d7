import csv
import os
from pathlib import Path

import numpy as np
import pytest

from lotlib import Instance, load, solve
from lotlib.data import factors, names, sample
from lotlib.data.derived import aggregated
from lotlib.data.long_setups import has_plan

with (Path(__file__).parents[1] / "reference/optima.csv").open() as file:
    OPTIMA = {
        (row["instance"], row["model"]): float(row["optimum"])
        for row in csv.DictReader(file)
        if row["instance"].startswith(("TT1/", "TL"))
    }
QUICK = [("TT1/G38", "CLSP"), *(key for key in OPTIMA if key[0].startswith("TL"))]


def demand(instance):
    return np.array([product.demand for product in instance.products])


@pytest.mark.original
@pytest.mark.parametrize(("name", "label"), OPTIMA if os.environ.get("LOTLIB_ALL_OPTIMA") else QUICK)
def test_reference_optima(name, label):
    result = solve(load(name), label, time_limit=None)
    assert (result.status, result.cost) == ("optimal", pytest.approx(OPTIMA[name, label], abs=1e-3))


@pytest.mark.original
@pytest.mark.parametrize("test_set", [f"TT{k}" for k in range(1, 10)])
def test_every_original_reads_and_has_the_size_of_its_look_alike(test_set):
    look_alike = load(names(f"{test_set}-synthetic")[0])
    assert {demand(load(name)).shape for name in names(test_set)} == {demand(look_alike).shape}


@pytest.mark.original
@pytest.mark.parametrize("name", sample("TT7", 12) + sample("TT9", 3))
def test_look_alikes_have_the_capacity_and_ranges_of_the_originals(name):
    real, drawn = load(name), load(name.replace("/", "-synthetic/"))
    assert drawn.capacity[0] == pytest.approx(real.capacity[0], abs=1)
    assert demand(drawn).mean() == pytest.approx(demand(real).mean(), rel=0.2)
    for key in ("setup_cost", "setup_time"):
        ours, theirs = (np.mean([getattr(p, key) for p in side.products]) for side in (drawn, real))
        assert ours == pytest.approx(theirs, rel=0.5)


def test_the_authors_files_differ_from_his_text_in_two_ways():
    items = load("TT7-synthetic/X11117A").replace(holding_cost={"1": 0.8, "2": 0.9, "3": 0.8, "4": 0.8})
    files, text = aggregated(items), aggregated(items, as_text=True)
    each = demand(items)
    assert (demand(text) == [each[:4].sum(0), each[4:8].sum(0), each[8], each[9]]).all()
    assert (demand(files)[:, :-1] == demand(text)[:, :-1]).all()
    assert (demand(files)[:, -1] == each[:4, -1]).all()
    assert (text.products[0].holding_cost[0], files.products[0].holding_cost[0]) == (0.825, 0.83)
    assert files.products[1].setup_time == sum(item.setup_time for item in items.products[4:8])


@pytest.mark.parametrize(
    ("test_set", "parent", "repeats", "delays"),
    [
        ("TC1", "TL1-synthetic/X11117A", 1, [0, 1, 2, 3]),
        ("TC4", "TL1-synthetic/X11117A", 2, [0, 1, 2, 3]),
        ("TC2", "TL2-synthetic/X21117A", 1, [5, 4, 3, 2, 1, 0]),
        ("TC5", "TL2-synthetic/X21117A", 2, [5, 4, 3, 2, 1, 0]),
    ],
)
def test_tc_moves_early_demand_to_the_end(test_set, parent, repeats, delays):
    instance, before = load(test_set + parent[3:]), np.tile(demand(load(parent)), repeats)
    for row, old, delay in zip(demand(instance), before, delays, strict=True):
        assert list(row) == [0] * delay + [*old[delay:-1], old[-1] + old[:delay].sum()]
    rules = [(product.min_lot, product.max_lot, product.batch_size) for product in instance.products]
    assert rules == [(1000, 3000, 250)] * 2 + [(250, 3000, 250)] * (len(delays) - 2)


def test_ts_follows_table_7_40():
    for number in range(1, 81):
        instance = load(f"TS{1 + (number > 40)}/{number}")
        quiet = 3 + (11 <= number <= 15 or 31 <= number <= 35) + 2 * (number > 40) + (51 <= number <= 55)
        low, high = (10, 30) if (number - 1) % 40 < 20 else (8, 24)
        times = [[40] * 3, [80] * 3, [120] * 3, [40, 80, 120]][(number - 1) % 20 // 5]
        assert demand(instance).shape == (3, 15 if number <= 40 else 30)
        assert not demand(instance)[:, :quiet].any()
        assert low <= demand(instance)[:, quiet:].min() < demand(instance).max() <= high
        assert [product.setup_time for product in instance.products] == times


def test_the_search_for_a_plan_agrees_with_the_mip():
    random, verdicts = np.random.RandomState(0), []
    for count, quiet, most in [(2, 3, 70)] * 6 + [(3, 4, 70)]:
        rows = np.pad(random.randint(10, most, (count, 6 - count)), ((0, 0), (quiet, 0))).tolist()
        common = {"holding_cost": 0, "setup_cost": 0, "setup_time": 120}
        products = [{"name": j, "demand": row, **common} for j, row in enumerate(rows)]
        status = solve(Instance(capacity=100, products=products), "PLSP/POST2/-", time_limit=None).status
        verdicts.append(has_plan(rows, 100, 120))
        assert verdicts[-1] == (status == "optimal")
    assert set(verdicts) == {True, False}


def test_seeded_instances_never_change():
    seeded = ["TS1/1", "TS1/14", "TS2/80", "TT1-synthetic/F1", "TC5-synthetic/X22429E"]
    assert [int(demand(load(name)).sum()) for name in seeded] == [722, 596, 1174, 8698, 66946]


def test_factors_of_a_name():
    assert factors("tc2/x22418c") == (20, "high", 4, "low", 85, "C")
