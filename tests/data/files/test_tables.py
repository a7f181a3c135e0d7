import datetime as dt
import io
import zipfile

import openpyxl
import pandas as pd
import pytest

from lotlib import InputError, Instance
from lotlib.data.files import ReadingWarning, facts, read_instance, text, workbooks

CLEAN = """product,setup_cost,holding_cost,setup_time,batch_size,week 1,week 2,week 3
Crème,1200,0.5,10,20,0,2500,30
B,10,1,12.5,,20,25,0
capacity,,,,,80,9000,80
"""
EXPECTED = Instance(
    name="plant",
    period_names=["week 1", "week 2", "week 3"],
    capacity=[80, 9000, 80],
    products=[
        {
            "name": "Crème",
            "demand": [0, 2500, 30],
            "setup_cost": 1200,
            "holding_cost": 0.5,
            "setup_time": 10,
            "batch_size": 20,
        },
        {"name": "B", "demand": [20, 25, 0], "setup_cost": 10, "holding_cost": 1, "setup_time": 12.5},
    ],
)
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
LONG = """product,period,demand,setup_cost,holding_cost,setup_time,batch_size,capacity
Crème,week 3,30,1200,0.5,10,20,80
B,week 1,20,10,1,12.5,,80
Crème,week 2,2500,,,,,9000
B,week 2,25,10,1,12.5,,9000
"""


@pytest.fixture
def read(tmp_path):
    def read(content, suffix=".csv", **options):
        path = tmp_path / f"plant{suffix}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_instance(path, **options)

    return read


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def cells(table=CLEAN):
    def typed(cell):
        return float(cell) if cell[:1].isdigit() else cell or None

    return [[typed(cell) for cell in line.split(",")] for line in table.splitlines()]


SAME = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "decimal commas": GERMAN,
    "thousands points": GERMAN.replace("1200", "1.200").replace("2500", "2.500,00"),
    "thousands spaces": GERMAN.replace("2500", "2\xa0500").replace("9000", "9\u202f000"),
    "thousands commas": CLEAN.replace("2500", '"2,500"'),
    "Swiss thousands": CLEAN.replace(",", ";").replace("2500", "2'500"),
    "quoted decimal commas": CLEAN.replace("0.5", '"0,5"').replace("12.5", '"12,5"'),
    "currency": GERMAN.replace("1200", "1.200,00 €"),
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "title": "Product demand; plant 2, spring\nProduct,all\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,,,,,,\n\n"),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "headings": CLEAN.replace("product,setup_cost,holding_cost", " Item ,Set-up Cost (€),HoldingCost"),
    "spaces": CLEAN.replace(",", " , "),
    "empty demand": CLEAN.replace(",0,", ",,").replace(",0\n", ",-\n"),
    "decomposed accent": CLEAN.replace("è", "e\u0300"),
    "capacity first": "\n".join(
        CLEAN.replace("capacity", "Capacity [h]").splitlines()[i] for i in (0, 3, 1, 2)
    ),
    "total row": CLEAN + "Total,1210,1.5,,,20,2525,30\n",
    "total row with the capacity": CLEAN + "Total,1210,1.5,22.5,20,100,11525,110\n",
    "total column": "".join(
        f"{line},{x}\n" for line, x in zip(CLEAN.splitlines(), ("Total", 1, 2, 3), strict=True)
    ),
    "long": LONG,
    "on its side": "\n".join(
        map(",".join, zip(*(line.split(",") for line in CLEAN.splitlines()), strict=True))
    ),
    "long with capacity rows": "".join(line.rsplit(",", 1)[0] + "\n" for line in LONG.splitlines())
    + "capacity,week 1,80,,,,\ncapacity,week 2,9000,,,,\ncapacity,week 3,80,,,,\n",
    "workbook": workbook(notes=[["Read me"]], data=[["Title"], [], *cells()]),
    "long workbook": workbook(data=cells(LONG)),
}


@pytest.mark.parametrize("form", SAME)
def test_files_as_people_save_them_give_the_clean_instance(read, form):
    assert read(SAME[form]) == EXPECTED


@pytest.mark.parametrize(
    ("name", "encoding"), [("Crème", "cp1252"), ("Белая краска", "cp1251"), ("白いペンキ", "cp932")]
)
def test_a_guessed_code_page_is_announced(read, name, encoding):
    with pytest.warns(ReadingWarning, match=encoding):
        assert read(CLEAN.replace("Crème", name).encode(encoding)).products[0].name == name


def test_periods_that_count_down_are_announced(read):
    with pytest.warns(ReadingWarning, match="'week 3' comes before 'week 1'"):
        instance = read(CLEAN.replace("week 1,week 2,week 3", "week 3,week 2,week 1"))
    assert instance.products[0].demand == (0, 2500, 30)


def test_options_settle_what_is_ambiguous(read):
    assert read(CLEAN.replace("Crème", "Žluť").encode("cp1250"), encoding="cp1250").products[0].name == "Žluť"
    doubtful = "product;setup_cost;holding_cost;1\nA;1.200;1;5\ncapacity;;;9"
    with pytest.raises(InputError, match=r"'1.200' is ambiguous.*--decimal"):
        read(doubtful)
    assert read(doubtful, decimal="comma").products[0].setup_cost == 1200
    assert read(doubtful, decimal="point").products[0].setup_cost == 1.2
    two = workbook(old=cells(CLEAN.replace("2500", "1")), new=cells())
    with pytest.raises(InputError, match=r"several sheets.*old, new"):
        read(two, ".xlsx")
    assert read(two, ".xlsx", sheet="new") == EXPECTED


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (CLEAN.replace("25,0\n", "25\n"), "row 3 has 7 of 8 cells"),
        (CLEAN + "Source: sales\n", "Source: sales"),
        (CLEAN.replace("product", "Erzeugnis"), "'Erzeugnis' is taken to hold the products"),
    ],
)
def test_assumptions_are_announced(read, content, said):
    with pytest.warns(ReadingWarning, match=said):
        assert read(content) == EXPECTED


@pytest.mark.parametrize("name", ["NA", "007", "1e3", "TRUE", "null", "Total", "#4"])
def test_names_stay_text(read, name):
    assert read(CLEAN.replace("B,", f"{name},")).products[1].name == name


def test_a_workbook_shows_its_dates_and_leading_zeros(read):
    rows = cells()
    rows[0][5:], rows[2][0] = [dt.datetime(2025, 1, day) for day in (6, 13, 20)], 7
    book = openpyxl.load_workbook(io.BytesIO(workbook(data=rows)))
    book.active["A3"].number_format = "000"
    book.save(saved := io.BytesIO())
    instance = read(saved.getvalue(), ".xlsx")
    assert instance.period_names == ("2025-01-06", "2025-01-13", "2025-01-20")
    assert instance.products[1].name == "007"


REFUSED = {
    r"'B'.*'week 2'.*got -25": CLEAN.replace(",25,", ",-25,"),
    r"'B'.*'setup_time'.*'soon'": CLEAN.replace("12.5", "soon"),
    r"'B'.*'nan'": CLEAN.replace(",25,", ",nan,"),
    r"'B'.*1e999": CLEAN.replace(",25,", ",1e999,"),
    r"'B' is a duplicate": CLEAN.replace("Crème", "B"),
    r"'setup_tme' \(did you mean 'setup_time'": CLEAN.replace("setup_time", "setup_tme"),
    r"'price' has no capacity": CLEAN.replace("setup_time", "price"),
    r"lead_time.*integer": CLEAN.replace("setup_time", "Lead time"),
    r"capacity row is missing: add": CLEAN.rsplit("capacity", 1)[0],
    r"capacity row is missing.*'capcity'": CLEAN.replace("capacity", "capcity"),
    r"duplicate of the capacity row": CLEAN + "capacity,,,,,1,1,1\n",
    r"capacity row has 80 under setup_cost": CLEAN.replace(",,,,,80,9000,80", ",80,9000,80,,,,"),
    r"'week 2' has no capacity": CLEAN.replace("9000", ""),
    r"'Crème'.*batch_size 20 is above max_lot 10": CLEAN.replace("setup_time", "max_lot"),
    r"holding_cost is missing from the header": CLEAN.replace("holding_cost", "notes"),
    r"'B': setup_cost is missing": CLEAN.replace("B,10", "B,"),
    r"'week 1' is a duplicate": CLEAN.replace("week 2", "week 1"),
    r"column 7 has no heading": CLEAN.replace("week 2", ""),
    r"row 2 has more cells": CLEAN.replace("0.5", "0,5"),
    r"row 3 has no product name": CLEAN.replace("B,", ","),
    r"row 3 is one cell": CLEAN.replace("B,10,1,12.5,,20,25,0", "B;10;1;12;;20;25;0"),
    r"'12.5' is not a number with a decimal comma, as in '0,5'": GERMAN.replace("12,5", "12.5"),
    r"same unit": CLEAN.replace("setup_time", "setup time (min)").replace("capacity", "capacity (days)"),
    r"line 3 has a letter that is not UTF-8": CLEAN.replace("Crème", "Crème brûlée")
    .encode()
    .replace(b"B,", b"\xe9,"),
    r"is empty": "",
    r"no header row": "1,2\n3,4",
    r"no products": CLEAN.splitlines()[0],
    r"not a text file": b"\x89PNG\0\0\0\rIHDR" + bytes(range(256)),
    r"save it as plain .xlsx": b"\xd0\xcf\x11\xe0",
    r"not a readable xlsx": workbook(data=cells())[:500],
    r"never calculated": workbook(data=cells(CLEAN.replace("2500", "=50*50"))),
    r"'B': setup_cost is 10 in one row and 11": LONG.replace("25,10", "25,11"),
    r"capacity is 8000 in one row and 9000": LONG.replace(",,9000\nB", ",,8000\nB"),
    r"order of the periods.*unclear": LONG.replace("week 1", "x")
    .replace("week 2", "y")
    .replace("week 3", "z")
    + "C,x,1,1,1,,,\n",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_bad_tables_name_the_file_and_the_cause(read, cause):
    with pytest.raises(InputError, match=rf"plant.csv: .*{cause}"):
        read(REFUSED[cause])


@pytest.mark.parametrize(
    "periods",
    [
        ("9", "10", "11"),
        ("W9", "W10", "W11"),
        ("2024-12-30", "2025-01-06", "2025-01-13"),
        ("30.12.24", "06.01.25", "13.01.25"),
        ("12/30/2024", "1/6/2025", "1/13/2025"),
        ("Dec 2024", "Jan 2025", "Feb 2025"),
    ],
)
def test_long_tables_sort_their_periods(read, periods):
    content = LONG
    for week, name in zip(EXPECTED.period_names, periods, strict=True):
        content = content.replace(week, name)
    assert read(content) == EXPECTED.replace(period_names=periods)


@pytest.mark.parametrize("periods", [("week 52", "week 1", "week 2"), ("Nov", "Dec", "Jan")])
def test_long_tables_keep_an_order_that_only_the_rows_tell(read, periods):
    rows = [f"{name},{period},{t},1,1,9" for name in "AB" for t, period in enumerate(periods)]
    instance = read("\n".join(["product,period,demand,setup_cost,holding_cost,capacity", *rows[1:]]))
    assert instance.period_names == periods


def test_the_initial_setup_is_a_column(read):
    instance = read(
        "product,setup_cost,holding_cost,initial_setup,initial_lot,1\nA,1,1,,,5\nB,1,1,x,7,5\ncapacity,,,,,20"
    )
    assert (instance.machine.initial_setup, instance.machine.initial_lot) == ("B", 7)


@pytest.mark.parametrize(
    "frame",
    [
        pd.read_csv(io.StringIO(CLEAN)),
        pd.read_csv(io.StringIO(CLEAN), index_col=0),
        pd.read_csv(io.StringIO(CLEAN), index_col=0).rename_axis(None),
        pd.read_csv(io.StringIO(CLEAN)).convert_dtypes(),
        pd.read_csv(io.StringIO(CLEAN + ",,,,,,,\n"), dtype=str),
        pd.read_csv(io.StringIO(LONG)),
        pd.read_csv(io.StringIO(LONG), index_col=[0, 1]),
    ],
)
def test_data_frames_and_their_csv_files(read, frame):
    assert read_instance(frame).replace(name="plant") == EXPECTED
    assert read(frame.dropna(how="all").to_csv()) == EXPECTED


def test_a_name_that_pandas_lost_is_explained():
    with pytest.raises(InputError, match="keep_default_na"):
        read_instance(pd.read_csv(io.StringIO(CLEAN.replace("B,", "NA,"))))


def test_limits(read, monkeypatch):
    with pytest.raises(InputError, match="size limit of 25 MB"):
        read(b" " * (text.MOST_BYTES + 1))
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("sheet.xml", b" " * (workbooks.MOST_UNPACKED_BYTES + 1))
    with pytest.raises(InputError, match=r"unpacked.*50 MB"):
        read(packed.getvalue())
    monkeypatch.setattr(facts, "MOST_CELLS", 5)
    for content in (CLEAN, LONG):
        with pytest.raises(InputError, match="2 products x 3 periods is beyond the limit"):
            read(content)


def test_a_period_may_be_called_like_a_column_of_the_shop(tmp_path):
    (tmp_path / "shop.csv").write_text(
        "product,setup_cost,holding_cost,before,after\nA,5,1,2,3\ncapacity,,,9,9\n"
    )
    assert read_instance(tmp_path / "shop.csv").period_names == ("before", "after")
