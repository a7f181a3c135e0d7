import json

import openpyxl
import pytest

import lotlib
from lotlib import InputError, check
from lotlib.data.files import read_plan, write_plan

SHOP = lotlib.Instance(
    period_names=["May", "June", "July"],
    capacity=60,
    products=[
        {"name": "=A", "demand": [20, 30, 0], "setup_cost": 10, "holding_cost": 1, "setup_time": 10},
        {"name": "007", "demand": [10, 0, 60], "setup_cost": 7, "holding_cost": 1, "setup_time": 10},
    ],
)


@pytest.fixture
def read(tmp_path):
    def read(text, label=None, instance=SHOP, suffix=".csv"):
        (tmp_path / f"plan{suffix}").write_text(text)
        return read_plan(tmp_path / f"plan{suffix}", instance, label)

    return read


def outline(plan):
    return [(step.period, step.kind, step.product) for step in plan]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
@pytest.mark.parametrize(
    ("instance", "label"),
    [
        (SHOP, "CLSPL"),
        (SHOP.replace(period_names=["2", "3", "1"]), "CLSPL"),
        (SHOP.replace(demand=0), "CLSP"),
        (lotlib.load("footnote-105"), "PLSP/POST"),
        (lotlib.load("table-2-2"), "PLSP/Off1(90)"),
    ],
    ids=["odd names", "numbers as period names", "empty", "long setups", "switch-offs"],
)
def test_exported_plans_read_back(tmp_path, instance, label, suffix):
    result = lotlib.solve(instance, label, "mip")
    write_plan(result, tmp_path / f"plan{suffix}")
    plan = read_plan(tmp_path / f"plan{suffix}", instance, label)
    assert outline(plan) == outline(result.plan)
    report = check(instance, plan, label)
    assert report.ok and report.cost == pytest.approx(result.cost)


def test_a_workbook_has_quantities_and_costs_and_no_formula(tmp_path):
    result = lotlib.solve(SHOP)
    write_plan(result, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert dict(book["summary"].values)["cost"] == result.cost
    assert list(book["quantities"].values)[1] == ("=A", *result.quantities().loc["=A"])
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]


def test_quantities_alone_get_the_best_order_and_a_setup_ahead_of_a_full_period(read):
    plan = read("product,May,June,July\n=A,20,30,\n007,10,0,60\n")
    assert outline(plan) == [
        (1, "setup", "007"), (1, "run", "007"), (1, "setup", "=A"), (1, "run", "=A"),
        (2, "run", "=A"), (2, "setup", "007"), (3, "run", "007"),
    ]  # fmt: skip
    report = check(SHOP, plan)
    assert report.ok and report.cost == 7 + 10 + 7


def test_a_list_keeps_its_order(read):
    plan = read("Period;Item;Qty\nmay;=a;20\n1;007;10\nJune;=A;30\nJuly;007;60\n")
    report = check(SHOP, plan)
    assert report.ok and report.cost == 10 + 7 + 10 + 7


def test_the_clsp_sets_up_in_every_period(read):
    report = check(SHOP, read("product,1,2,3\n=A,20,30,0\n007,10,0,60\n", "CLSP"), "CLSP")
    assert report.violations == ("July: the work takes 70, but the capacity is 60",)


def test_a_plan_that_names_some_setups_gets_no_more(read):
    plan = read("period,kind,product,quantity\n1,setup,=A,\n1,run,=A,20\n1,run,007,10\n")
    assert "May: 007 runs while the machine is set up for =A" in check(SHOP, plan).violations


def test_start_times_decide_the_order(read):
    plan = read("period,kind,product,quantity,start\n1,run,=A,20,10\n1,setup,=A,,0\n")
    assert [(step.kind, step.start, step.end) for step in plan] == [("setup", 0, 10), ("run", 10, 30)]


def test_a_long_setup_fills_its_periods(read):
    rows = "period,kind,product,quantity,unfinished\n1,setup,1,,yes\n2,setup,1,,\n2,run,1,50,\n"
    assert [step.duration for step in read(rows, "PLSP/POST", lotlib.load("footnote-105"))] == [80, 20, 50]


@pytest.mark.parametrize("label", ["CLSP", "CLSPL", "PLSP"])
def test_the_quantities_of_an_optimal_plan_give_back_its_cost(read, label):
    instance = lotlib.load("table-2-2")
    result = lotlib.solve(instance, label)
    made = result.quantities()
    for plan in (
        read_plan(made, instance, label),
        read(made.to_csv(sep=";"), label, instance),
        read(json.dumps(result.plan.output(instance)), label, instance, ".json"),
    ):
        report = check(instance, plan, label)
        assert report.ok and report.cost == pytest.approx(result.cost)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("period,product,quantity\n1,070,5", "row 2: unknown product '070'"),
        ("period,product,quantity\n4,007,5", "row 2: unknown period '4'"),
        ("period,product,quantity\n1,007,-5", "row 2: column quantity: must be 0 or more, got -5"),
        ("period,product,quantty\n1,007,5", "did you mean 'quantity'"),
        ("period,product,quantity,kind\n1,007,5,wash", "got 'wash'"),
        ("period,product,quantity,kind\n1,007,5,setup", "only a run has a quantity"),
        ("period,product,quantity,format_version\n1,007,5,3", "format_version is '3'"),
        ("product,May,June\n007,1,2", "2 periods, but instance has 3"),
        ("product,1,2,3\n007,1,2,3\n007,1,2,3", "row 3: product '007' is a duplicate"),
        ('{"format_version": 3, "steps": []}', "format_version is 3"),
        ('{"status": "infeasible", "plan": null}', "holds no plan"),
        ('{"007": [1, 2, 3], "=A": [1]}', "'=A' has 1 quantities"),
        ('{"steps": [{"period": 1, "product": "007", "quantity": "x"}]}', "row 1: column quantity"),
    ],
)
def test_bad_plans_name_the_cause(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text, suffix=".txt")
