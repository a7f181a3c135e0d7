"""The workbook for the shop floor, edits to it, and grids of quantities under the SHOP."""

import json
import random
from itertools import product
from pathlib import Path

import openpyxl
import pytest

import lotlib
from lotlib import InputError, Instance, LostSale, Plan, ReadingWarning, check, read_plan, write_plan
from lotlib.cli import main

TESTS = Path(__file__).parents[2]
FORMATS = TESTS / "formats"
LINE = Instance(
    name="=1+1",
    period_names=["May", "=June", "July"],
    capacity=100,
    products=[
        {"name": "=A", "demand": [20, 30, 0], "setup_cost": 50, "holding_cost": 1, "setup_time": 10},
        {"name": "B", "demand": [10, 0, 60], "setup_cost": 70, "holding_cost": 2, "setup_time": 10},
    ],
)
MADE = {"=A": [20, 30, 0], "B": [10, 0, 60]}  # B, =A | =A, set up B | B, at 70 + 50 + 70


def result_of(instance, plan, label):
    report = check(instance, plan, label)
    figures = {"method": "auto", "status": "feasible", "seconds": 0, "cost": report.cost}
    return lotlib.Result(instance=instance, label=label, plan=plan, report=report, **figures)


@pytest.fixture
def edited(tmp_path):
    def edited(**sheets):
        write_plan(result_of(LINE, read_plan(MADE, LINE), "CLSPL"), tmp_path / "plan.xlsx")
        book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
        for title, cells in sheets.items():
            for place, value in cells.items():
                book[title][place] = value
        book.save(tmp_path / "plan.xlsx")
        return tmp_path / "plan.xlsx"

    return edited


def test_the_sheets_of_a_line(edited):
    book = openpyxl.load_workbook(edited())
    shown = [sheet for sheet in book if sheet.sheet_state == "visible"]
    assert [sheet.title for sheet in shown] == ["plan", "summary", "lots", "quantities", "stock", "load"]
    assert book.active.title == "summary" and dict(book.active.values)["cost"] == 190
    assert [row[:6] for row in list(book["lots"].values)[1:]] == [
        (1, "machine", "May", "B", 10, 10),
        (2, "machine", "May", "=A", 20, 50),
        (2, "machine", "=June", "=A", 30, None),
        (3, "machine", "July", "B", 60, 60),
    ]
    assert list(book["load"].values)[1] == ("machine", "May", 2, 20, 30, 50, 100, 0.5)
    cells = [cell for sheet in shown for row in sheet for cell in row if cell.value is not None]
    assert all(sheet.freeze_panes for sheet in shown) and "f" not in {cell.data_type for cell in cells}
    assert "General" not in {cell.number_format for cell in cells if cell.data_type == "n"}


def test_the_sheets_of_a_shop_show_its_limits(tmp_path):
    costs = {"setup_cost": 1, "holding_cost": 1}
    instance = Instance(
        storage_limit=9,
        resources=[
            {"name": "L1", "capacity": 5, "overtime_cost": 1},
            {"name": "L2", "capacity": "unlimited"},
        ],
        products=[
            {
                "name": "A",
                "demand": [4, 9],
                "lines": ["L1", "L2"],
                "backlog_penalty": 1,
                "max_stock": 3,
                **costs,
            },
            {
                "name": "B",
                "demand": [2, 2],
                "resource": "L2",
                "lost_sale_cost": 1,
                "safety_stock": 1,
                **costs,
            },
        ],
    )
    plan = read_plan({"A": {"L1": [7, 0], "L2": [0, 1]}, "B": [3, 0]}, instance)
    write_plan(result_of(instance, plan, "SHOP"), tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert list(book["quantities"].values)[1:] == [("A", "L1", 7, 0), ("A", "L2", 0, 1), ("B", "L2", 3, 0)]
    stock = {row[:2]: row[2:] for row in book["stock"].values}
    assert (stock["A", "stock"], stock["A", "backlog"], stock["A", "max stock"]) == ((3, -5), (0, 5), (3, 3))
    assert (stock["B", "lost sales"], stock["B", "safety stock"]) == ((0, 2), (1, 1))
    assert stock["all products", "room taken"] == (4, 1)
    assert [row[8] for row in book["load"].values] == ["overtime", 2, 0, 0, 0]
    assert read_plan(tmp_path / "plan.xlsx", instance) == plan
    book["quantities"]["C4"] = 4
    book.save(tmp_path / "plan.xlsx")
    with pytest.warns(ReadingWarning, match="B in period 1 on L2 is 4"):
        assert sum(sale.quantity for sale in read_plan(tmp_path / "plan.xlsx", instance).lost_sales) == 1


@pytest.mark.parametrize(
    ("sheet", "cells", "cost"),
    [
        ("quantities", {"B2": 25, "C2": 25}, 190 + 5),
        ("quantities", {"B2": 50, "C2": 0}, 50 + 70 + 30),
        ("quantities", {"C3": 60, "D3": None}, 50 + 70 + 50 + 120),
        ("lots", {"E3": 25, "E4": 25}, 190 + 5),
        ("lots", {"C5": "2"}, 190 + 120),
    ],
)
def test_the_edited_sheet_is_priced(edited, sheet, cells, cost):
    with pytest.warns(ReadingWarning, match=f"sheet '{sheet}' was edited"):
        report = check(LINE, read_plan(edited(**{sheet: cells}), LINE))
    assert report.ok and report.cost == cost


def test_an_edit_is_not_credited_with_a_better_order(tmp_path):
    runs = [(1, "=A", 20), (1, "B", 10), (2, "=A", 30), (3, "B", 60)]
    wasteful = read_plan([{"period": t, "product": name, "quantity": made} for t, name, made in runs], LINE)
    write_plan(result_of(LINE, wasteful, "CLSPL"), tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    book["quantities"]["D3"] = 61
    book.save(tmp_path / "plan.xlsx")
    with pytest.warns(ReadingWarning, match="setups are kept"):
        assert check(LINE, read_plan(tmp_path / "plan.xlsx", LINE)).cost == 2 * (50 + 70) + 2


def test_the_command_line_chooses_a_sheet(edited, tmp_path, capsys):
    lotlib.write_instance(LINE, tmp_path / "line.json")
    words = ["check", str(tmp_path / "line.json"), str(edited(plan={"E3": 15}, quantities={"B3": 0}))]
    assert [
        main(words + more) for more in ([], ["--plan-sheet", "plan"], ["--plan-sheet", "quantities"])
    ] == [2, 0, 1]
    assert "disagree" in capsys.readouterr().err


def test_a_product_set_to_zero_is_short(edited):
    with pytest.warns(ReadingWarning, match="B in May is 0 in 'quantities' and 10 in 'plan'"):
        report = check(LINE, read_plan(edited(quantities={"B3": 0, "D3": 0}), LINE))
    assert "May: B is 10 short" in report.violations and report.costs["setup"] == 50


def test_an_edited_step_gets_new_times(edited):
    report = check(LINE, read_plan(edited(plan={"E3": 15}), LINE))
    assert report.ok and report.cost == 190 + 2 * 5 * 3


def test_sheets_that_disagree_are_refused_until_one_is_chosen(edited):
    path = edited(plan={"E3": 15}, quantities={"B3": 12})
    with pytest.raises(InputError, match=r"disagree: B in May is 15 in 'plan' and 12 in 'quantities'"):
        read_plan(path, LINE)
    costs = [check(LINE, read_plan(path, LINE, sheet=sheet)).cost for sheet in ("plan", "quantities", "lots")]
    assert costs == [190 + 30, 190 + 12, 190]
    assert check(LINE, read_plan(edited(plan={"E3": 15}, quantities={"B3": 15}), LINE)).cost == 190 + 30


def test_an_edit_that_is_not_read_is_announced(edited):
    with pytest.warns(ReadingWarning, match="lot size"):
        assert check(LINE, read_plan(edited(lots={"F2": 99}), LINE)).cost == 190


def test_an_edited_workbook_of_version_1_cannot_say_which_sheet_counts(tmp_path):
    book, instance = openpyxl.load_workbook(FORMATS / "1/plan.xlsx"), lotlib.load("table-3-2")
    book["quantities"]["B2"] = 77
    book.save(tmp_path / "plan.xlsx")
    with pytest.raises(InputError, match="disagree"):
        read_plan(tmp_path / "plan.xlsx", instance)
    assert read_plan(tmp_path / "plan.xlsx", instance, sheet="quantities").output(instance)["1"][0] == 77


def test_a_grid_must_name_the_line_where_there_are_several():
    instance = lotlib.load(FORMATS / "2/instance.json")
    with pytest.raises(InputError, match=r"name the resource for 'red'.*paint or dip"):
        read_plan({"red": [1, 2, 3]}, instance)
    with pytest.raises(InputError, match="'saw' does not make 'red'"):
        read_plan({"red": {"saw": [1, 2, 3]}}, instance)


def test_the_quantities_of_a_shops_optimum_give_it_back():
    lines = (TESTS / "reference/shop-cases.jsonl").read_text(encoding="utf-8").splitlines()
    for case in map(json.loads, lines[3::12]):
        if case["optimum"] is not None:
            instance = Instance.from_dict(case["instance"])
            grid = lotlib.solve(instance, "SHOP", "mip").quantities(by_resource=True)
            report = check(instance, read_plan(grid, instance, "SHOP"), "SHOP")
            assert report.ok and report.cost == pytest.approx(case["optimum"], abs=1e-4)


@pytest.mark.parametrize("seed", range(30))
def test_the_lost_sales_are_the_cheapest_of_all(seed):
    draw = random.Random(seed)

    def series(most):
        return [draw.randint(0, most) for _ in range(3)]

    extra = draw.choice([{}, {"backlog_penalty": series(5)}, {"safety_stock": 1, "safety_stock_penalty": 4}])
    terms = {"demand": series(3), "setup_cost": 1, "holding_cost": series(2), "lost_sale_cost": series(9)}
    instance = Instance(capacity=9, products=[{"name": "A", **terms, **extra}])
    plan = read_plan({"A": series(2)}, instance)
    choices = product(*(range(demand + 1) for demand in terms["demand"]))
    rivals = [Plan(plan.steps, tuple(LostSale("A", t, q) for t, q in enumerate(c, 1))) for c in choices]
    reports = [check(instance, rival) for rival in (plan, *rivals)]
    assert reports[0].ok and reports[0].cost == min(report.cost for report in reports[1:] if report.ok)


@pytest.mark.parametrize(("products", "periods", "is_whole"), [(25, 26, True), (101, 61, False)])
def test_a_large_result_shows_every_week_or_says_what_it_leaves_out(products, periods, is_whole):
    terms = {"demand": [1] * periods, "setup_cost": 1, "holding_cost": 1}
    instance = Instance(capacity=999, products=[{"name": f"<{j}>", **terms} for j in range(products)])
    result = result_of(instance, read_plan({"<12>": range(1001, 1001 + periods)}, instance), "CLSPL")
    for shown in (str(result), result._repr_html_()):
        assert all(f"1,0{week:02}" in shown for week in range(1, 27)) and "..." not in shown
        assert ("100 of 101 products and 60 of 61 periods" in shown) != is_whole
    assert "&lt;12&gt;" in result._repr_html_() and max(map(len, str(result).splitlines())) <= 120
