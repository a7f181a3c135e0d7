"""Files as planners keep them: the stored ones, and others of the same kinds."""

import datetime as dt
import io
import json
import warnings
from pathlib import Path

import openpyxl
import pytest
from openpyxl.styles import PatternFill

from lotlib import InputError, Instance, read_instance
from lotlib.data.files import workbooks

FOLDER = Path(__file__).with_name("planners")
CASES = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))

HEAD = "product,setup_cost,holding_cost,setup_time,unit_time"
A, B, CAPACITY = "A,100,0.5,1.5,0.05", "B,80,0.25,0.75,0.1", "capacity,,,,"
WIDE = f"{HEAD},W1,W2,W3\n{A},2000,0,3000\n{B},1000,4000,0\n{CAPACITY},400,420,380\n"
PRODUCTS = f"{HEAD}\n{A}\n{B}"
DEMAND, HOURS = "product,W1,W2,W3\nA,2000,0,3000\nB,1000,4000,0", "period,capacity\nW1,400\nW2,420\nW3,380"
LONG = f"{HEAD},period,demand,capacity\n{A},W3,3000,380\n{B},W2,4000,420\n{A},W1,2000,400\n{B},W1,1000,400\n"
EXPECTED = Instance(
    capacity=[400, 420, 380],
    products=[
        {"name": "A", "demand": [2000, 0, 3000], "setup_cost": 100, "holding_cost": 0.5},
        {"name": "B", "demand": [1000, 4000, 0], "setup_cost": 80, "holding_cost": 0.25},
    ],
).replace(setup_time={"A": 1.5, "B": 0.75}, unit_time={"A": 0.05, "B": 0.1})


def read(path, **options):
    """The instance without its names, and all that was warned of."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        instance = read_instance(path, **options)
    return instance.replace(name="instance", period_names=()), " ".join(str(w.message) for w in caught)


def saved(folder, content):
    (folder / "file").write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / "file"


def edit(text, *pairs):
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


def column(text, place, *cells):
    rows = [line.split(",") for line in text.splitlines()]
    return "\n".join(
        ",".join([*row[:place], str(cell), *row[place:]]) for row, cell in zip(rows, cells, strict=True)
    )


def book(change=None, **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, text in sheets.items():
        sheet = workbook.create_sheet(title.replace("_", " "))
        for line in text.split("\n"):
            sheet.append(
                [float(c) if c.replace(".", "", 1).isdigit() else c or None for c in line.split(",")]
            )
    if change:
        change(workbook.worksheets[0])
    workbook.save(file := io.BytesIO())
    return file.getvalue()


def put(**cells):
    def change(sheet):
        for place, value in cells.items():
            sheet[place] = value

    return change


def merge(*ranges):
    return lambda sheet: [sheet.merge_cells(cells) for cells in ranges]


def periods(text, *names):
    return edit(text, "W1", "<1>", "W2", "<2>", "W3", names[2], "<1>", names[0], "<2>", names[1])


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_stored_files(case):
    try:
        instance, warned = read(FOLDER / case["file"])
    except InputError as error:
        assert case["outcome"] in ("refuse", "either")
        assert case["mention"] in str(error).replace(case["file"], "")
    else:
        assert case["outcome"] != "refuse" and instance == Instance(**case["instance"])
        assert case["outcome"] != "warn" or case["mention"] in warned


IN_HOURS = edit(WIDE, "capacity", "capacity (h)")
SAME = {
    **{
        f"total column {word}": column(WIDE, 8, word, 5000, 5000, 1200)
        for word in ("Gesamt", "Totale", "YTD", "Σ")
    },
    "total column first": column(WIDE, 5, "Year total", 5000, 5000, ""),
    "average column": column(WIDE, 8, "Average", 1667, 1667, 400),
    "subtotal rows": edit(
        WIDE, "\nB", "\nSubtotal jams,100,,,,2000,0,3000\nB", "\ncap", "\nTotal others,,,,,1000,4000,0\ncap"
    ),
    "total row first": edit(WIDE, "\nA", "\nGesamt,180,0.75,,,3000,4000,3000\nA"),
    "totals in a long table": LONG + "A total,,,,,,5000,\nB,,,,,Total,5000,\nGrand total,,,,,,10000,\n",
    "total below the products' sheet": book(
        Products=PRODUCTS + "\nTotal,180,0.75,2.25,0.15", Demand=DEMAND, Capacity=HOURS
    ),
    "periods written as 1.0": periods(LONG, "1.0", "2.0", "3.0"),
    "row of units": edit(IN_HOURS, "W3\n", "W3\n,$,$,min,h,pcs,pcs,pcs\n", "1.5", "90", "0.75", "45"),
    "named row of units": edit(WIDE, "W3\n", "W3\nUnit,EUR,EUR/pc,h,h/pc,,,\n"),
    "thousands in the row of units": edit(
        WIDE, "W3\n", "W3\n,EUR,EUR/pc,,,'000,'000,'000\n", "000,0,3000", ",0,3", "1000,4000", "1,4"
    ),
    "seconds a unit": edit(
        IN_HOURS, "unit_time", "Cycle time [s]", "setup_time", "setup_time_h", "0.05", "180", "0.1", "360"
    ),
    "minutes without brackets": edit(
        IN_HOURS,
        "unit_time",
        "Time per unit in minutes",
        "setup_time",
        "Rüstzeit in Std",
        "0.05",
        "3",
        "0.1",
        "6",
    ),
    "hours a thousand": edit(IN_HOURS, "unit_time", "unit_time (h/1000 pcs)", "0.05", "50", "0.1", "100"),
    "units per hour": edit(WIDE, "unit_time", "Units per hour", "0.05", "20", "0.1", "10"),
    "German rate": edit(IN_HOURS, "unit_time", "Leistung (Stk/Std)", "0.05", "20", "0.1", "10"),
    "a rate that is a time": edit(IN_HOURS, "unit_time", "Rate (h/unit)"),
    "units in the cells": edit(IN_HOURS, "1.5", "90 min", "0.75", "0.75 h"),
    "cells of the clock": book(
        put(D2=dt.time(1, 30), D3=dt.timedelta(minutes=45), F4=dt.timedelta(hours=400)), data=IN_HOURS
    ),
    "cost a hundred": edit(
        WIDE, "holding_cost", "holding_cost (EUR per 100 units)", "0.5", "50", "0.25", "25"
    ),
    "cost in thousands": edit(WIDE, "setup_cost", "Setup cost (kEUR)", ",100,", ",0.1,", ",80,", ",0.08,"),
    "cost a year": edit(WIDE, "holding_cost", "Holding cost per unit per year", "0.5", "26", "0.25", "13"),
    "cost a week": edit(WIDE, "holding_cost", "holding cost (€/unit/week)", "capacity", "Capacity (h/week)"),
    "per cent of a value": column(
        edit(WIDE, "holding_cost", "holding_cost (% p.a.)", "0.5", "26", "0.25", "26"),
        5,
        "Unit value",
        100,
        50,
        "",
    ),
    "Spanish": edit(
        WIDE,
        HEAD,
        "Producto,Coste de preparación,Coste de almacenamiento,Tiempo de preparación,Tiempo unitario",
        "capacity",
        "Capacidad",
    ),
    "German without umlauts": edit(
        WIDE, HEAD, "Artikel-Nr.,Ruestkosten,Lagerkosten,Ruestzeit,Stueckzeit", "capacity", "Kapazitaet"
    ),
    "name before the code": column(edit(WIDE, "product", "Item code"), 0, "Product name", "Jam", "Jam", ""),
    "capacity under the names": column(
        edit(WIDE, "product", "SKU", "capacity", ""), 1, "Name", "Jam", "Jam", "Capacity"
    ),
    "order lines with remarks": column(column(LONG, 0, "Order no", 1, 2, 3, 4), 1, "Customer", *"wxyz"),
    **{
        f"long, {names[0]}": periods(LONG, *names)
        for names in [
            ("Nov", "Dec", "Jan"),
            ("Februar", "März", "April"),
            ("déc. 2026", "janv. 2027", "févr. 2027"),
            ("KW 51", "KW 52", "KW 1"),
            ("2026-W52", "2026-W53", "2027-W01"),
            ("KW 52/2027", "KW 1/2028", "KW 2/2028"),
            ("2026-11", "2026-12", "2027-01"),
            ("202652", "202653", "202701"),
            ("2027-01-31", "2027-02-28", "2027-03-31"),
            ("2027-01-07", "2027-01-08", "2027-01-11"),
            ("2026 Q4", "2027 Q1", "2027 Q2"),
        ]
    },
    "year and week": column(
        periods(edit(LONG, "period", "week"), "51", "52", "1"), 5, "year", 2028, 2027, 2027, 2027
    ),
    "weeks below a month": book(
        merge("A1:A2", "B1:B2", "F1:G1"), data=edit(WIDE, "W1,W2,W3", "May,,June\n,,,,,1,2,1")
    ),
    "product merged down": book(
        merge("A2:A3", "A4:A5"),
        data=f"{HEAD},period,demand,capacity\n{A},1,2000,400\n,,,,,3,3000,380\n{B},1,1000,\n,,,,,2,4000,420",
    ),
    "sheets in German": book(
        Artikel=PRODUCTS, Bedarf=DEMAND, Kapazität="Woche,Stunden\nW1,400\nW2,420\nW3,380", Info="Stand: Mai"
    ),
    "capacity across": book(Capacity="period,W1,W2,W3\nhours,400,420,380", Items=PRODUCTS, Forecast=DEMAND),
    "capacity below the demand": book(
        Products=PRODUCTS,
        Demand=f"Spring 2027\n\n{DEMAND}\nTotal,3000,4000,3000\nAvailable hours,400,420,380",
    ),
    "order sheet": book(
        Products=PRODUCTS, Orders="item,week,qty\nb,2,4000\nA,3,3000\nA,1,2000\nB,1,1000", Capacity=HOURS
    ),
    "a column a product": book(
        Products=PRODUCTS, Demand="week,A,B\nW1,2000,1000\nW2,0,4000\nW3,3000,0", Capacity=HOURS
    ),
    "demand with an empty corner": book(
        Products=PRODUCTS, Demand=DEMAND.removeprefix("product"), Capacity=HOURS
    ),
    "demand with descriptions": book(
        Products=PRODUCTS, Demand=column(DEMAND, 1, "Description", "Jam", "Jelly"), Capacity=HOURS
    ),
    "times on their own sheet": book(
        Costs="product,setup_cost,holding_cost\nA,100,0.5\nB,80,0.25",
        Times="product,setup_time,unit_time\nA,1.5,0.05\nB,0.75,0.1",
        Demand=DEMAND,
        Capacity=HOURS,
    ),
    "a far cell that is only coloured": book(
        lambda sheet: [
            setattr(sheet.cell(row, 16384), "fill", PatternFill("solid", "FF0000")) for row in range(1, 1000)
        ],
        data=WIDE,
    ),
}


@pytest.mark.parametrize("kind", SAME)
def test_what_a_file_states_needs_no_warning(kind, tmp_path):
    assert read(saved(tmp_path, SAME[kind])) == (EXPECTED, "")


def hide_column(sheet):
    sheet.column_dimensions["G"].hidden = True


WARNED = {
    "'Q1' adds up": column(periods(WIDE, "Jan", "Feb", "Mar"), 8, "Q1", 5000, 5000, 1200),
    "'Insgesammelt' adds up": column(WIDE, 5, "Insgesammelt", 5000, 5000, ""),
    "('Jams') adds up": edit(WIDE, "\nA", "\nJams,,,,,3000,4000,3000\nA"),
    "'Status' is unknown": column(WIDE, 1, "Status", "new", "old", ""),
    "no column for W3": periods(WIDE, "W1", "W2", "W4"),
    "'W3' comes before 'W2'": periods(WIDE, "W1", "W3", "W2"),
    "'Easter' is taken as a period": periods(WIDE, "W1", "Easter", "W3"),
    "hidden columns": book(hide_column, data=WIDE),
    "title 'Demand in thousands' scales nothing": f"Demand in thousands\n{WIDE}",
    "taken to be in hours": edit(WIDE, "1.5", "1:30", "0.75", "0:45"),
    "taken to be in minutes": edit(WIDE, "setup_time", "setup_time (min)"),
    "'10' and '20' count as neighbours": periods(LONG, "10", "20", "30"),
    "'Net filling hours' is taken to be the capacity": edit(WIDE, "capacity", "Net filling hours"),
    "'Jars/min' is taken to be the rate": edit(
        IN_HOURS,
        "setup_time",
        "setup_time (h)",
        "unit_time",
        "Jars/min",
        "0.05",
        str(1 / 3),
        "0.1",
        str(1 / 6),
    ),
    "only sheet 'data' is read": book(data=WIDE, Stock="product,opening stock\nZ,3\nB,4"),
    "added up": edit(LONG, "4000,420", "1500,420") + f"{B},W2,2500,420",
    "one product": edit(LONG, "B,80,0.25,0.75,0.1,W1", "b,80,0.25,0.75,0.1,W1"),
    "'Last year' is skipped": book(data=WIDE, Last_year=edit(DEMAND, "2000", "7")),
    "'Prices' is skipped": book(data=WIDE, Prices="product,price\nA,3\nB,4"),
    "'Sheet2' is taken to hold the demand": book(Sheet1=PRODUCTS, Sheet2=DEMAND, Sheet3=HOURS),
    "'Price' is unknown": book(Products=column(PRODUCTS, 2, "Price", 3, 4), Demand=DEMAND, Capacity=HOURS),
    "no column for W4": book(Products=PRODUCTS, Demand=DEMAND, Capacity=HOURS + "\nW4,400"),
}


@pytest.mark.parametrize("said", WARNED)
def test_every_guess_is_announced(said, tmp_path):
    instance, warned = read(saved(tmp_path, WARNED[said]))
    assert instance == EXPECTED and said in warned


def per_cent(sheet):
    sheet["B2"].number_format = "0.0%"


REFUSED = {
    "'Pallet' has no capacity": column(WIDE, 8, "Pallet", 48, 24, 0),
    "'Cases per 1 pallet' has no capacity": column(WIDE, 5, "Cases per 1 pallet", 48, 24, "-"),
    "'Total setup time' may be a total": edit(WIDE, "setup_time", "Total setup time"),
    "'Total Care': setup_cost is missing": WIDE + "Total Care,,1,,,5,6,7",
    "setup_cost.*in %": book(per_cent, data=WIDE),
    "holding_cost is in %.*of what": edit(WIDE, "0.5", "2%"),
    "for how long": column(edit(WIDE, "0.5", "2%"), 5, "unit_value", 9, 9, ""),
    "counts in years": periods(edit(WIDE, "holding_cost", "holding_cost (per year)"), "1", "2", "3"),
    "counts in days, but the periods are weeks": edit(WIDE, "capacity", "capacity (h/day)"),
    "no fixed length": edit(WIDE, "capacity", "capacity (shifts)", "setup_time", "setup_time (h)"),
    "capacity must name its own": edit(WIDE, "unit_time", "unit_time (s)", "setup_time", "setup_time (h)"),
    "unit_time.*names no unit": edit(IN_HOURS, "setup_time", "setup_time (min)"),
    "rate must be above 0": edit(WIDE, "unit_time", "rate (units/h)", "0.05", "0"),
    "unit_time is 0.05 in one row and 0.1": column(WIDE, 5, "rate (units/h)", 10, 10, ""),
    "quantities need the same unit": edit(
        LONG, "demand", "demand (t)", "holding_cost", "holding_cost (EUR/kg)"
    ),
    "the period W4": periods(LONG, "W2", "W3", "W5"),
    "the period Q2 2027": periods(LONG, "Q4 2026", "Q1 2027", "Q3 2027"),
    "unknown product 'Z'.*--sheet": book(data=WIDE, Washing="from,to,cost\nA,Z,4"),
    "is a quantity": edit(WIDE, "capacity", "Capacity (units)", "setup_time", "setup_time (h)"),
    "in some cells, but not in all": edit(LONG, "A,100,0.5,1.5,0.05,W3", "A,100,0.5%,1.5,0.05,W3"),
    "the period March": periods(LONG, "Jan", "Feb", "Apr"),
    "the period February 2027": periods(LONG, "2026-12-01", "2027-01-01", "2027-03-01"),
    "the period 2026-W53": periods(LONG, "2026-W52", "2027-W01", "2027-W02"),
    "the period 18.01.2027": periods(LONG, "04.01.2027", "11.01.2027", "25.01.2027"),
    "demand in column 'W1'.*merged": book(merge("F2:F3"), data=WIDE),
    "capacity in column 'W2'.*merged": book(merge("F4:H4"), data=WIDE),
    "'holding_cost'.*merged": book(merge("B2:C2"), data=WIDE),
    "#REF!": book(put(G2="#REF!"), data=WIDE),
    "sheet 'Demand'.*unknown product 'C'": book(
        Products=PRODUCTS, Demand=DEMAND + "\nC,1,2,3", Capacity=HOURS
    ),
    "'W3' has no capacity": book(Products=PRODUCTS, Demand=DEMAND, Capacity=HOURS.removesuffix("\nW3,380")),
    "several sheets hold a demand": book(Products=PRODUCTS, Demand=DEMAND, Forecast=DEMAND, Capacity=HOURS),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_cannot_be_known_is_refused(cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        read(saved(tmp_path, REFUSED[cause]))


@pytest.mark.parametrize("name", ["Total Care", "Mean bean"])
def test_a_product_is_no_total_for_having_its_neighbours_demand(name, tmp_path):
    for content in (WIDE + f"{name},80,1,,,1000,4000,0", LONG + f"{name},80,1,,,W1,1000,400"):
        assert read(saved(tmp_path, content))[0].product(name).demand[0] == 1000


def test_a_total_that_does_not_add_up_is_announced(tmp_path):
    assert "no sum of the others" in read(saved(tmp_path, WIDE + "Total,180,1,,,3001,4000,3000"))[1]


def test_a_sheet_is_chosen_among_several_demands(tmp_path):
    content = book(Products=PRODUCTS, Demand=edit(DEMAND, "2000", "7"), Forecast=DEMAND, Capacity=HOURS)
    assert read(saved(tmp_path, content), sheet="Forecast")[0] == EXPECTED


@pytest.mark.parametrize("name", ["Total Care", "Hours", "Summer mix", "Capacity booster"])
def test_a_product_may_be_named_like_a_special_row(name, tmp_path):
    for content in (
        edit(WIDE, "\nB", f"\n{name}"),
        book(Products=edit(PRODUCTS, "B", name), Demand=edit(DEMAND, "B", name), Capacity=HOURS),
    ):
        assert read(saved(tmp_path, content))[0].product(name).demand == (1000, 4000, 0)


def test_a_week_without_orders_is_filled_in_where_its_capacity_is_known(tmp_path):
    content = book(Products=PRODUCTS, Orders="product,week,qty\nA,1,5\nB,3,6\nB,4,7", Settings="capacity,40")
    instance, warned = read(saved(tmp_path, content))
    assert [product.demand for product in instance.products] == [(5, 0, 0, 0), (0, 0, 6, 7)]
    assert instance.capacity == (40,) * 4 and "no row names 2" in warned


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_other_workbooks_show_what_bare_values_hide(suffix):
    """LibreOffice saved these from one xlsx workbook."""
    (grid,) = workbooks.grids_of((FOLDER / f"looks.{suffix}").read_bytes())
    assert grid.rows[0] == ["2%", "2027-03-01", "1:30:00", "#DIV/0!", "007", "a  b"]
    assert [row[0] for row in grid.rows[1:]] == [3, 3, 5]
    assert (grid.merged, grid.hidden_rows, grid.hidden_columns) == ({(2, 0): "down"}, {3}, {1})
