import json
from datetime import datetime, timedelta

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lotlib
from lotlib import InputError
from lotlib.data.files import read_instance, write_instance
from lotlib.data.files.instances import STARTER, instance_from_bytes
from lotlib.data.multilevel import write_prn

JSON = '{"capacity": 80,\n "products": [{"name": "Ä", "demand": [5, 6], "setup_cost": 1, "holding_cost": 2}]}'
ODD_NAMES = ["=1+1", "+A", "'=x", "007", "NA", 'a,"b";c', "塗料"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
@pytest.mark.parametrize("name", ["shop.json", "shop.JSON", "shop.txt"])
def test_json_in_any_unicode_encoding(tmp_path, encoding, name):
    (tmp_path / name).write_text(JSON, encoding=encoding)
    assert lotlib.load(tmp_path / name) == lotlib.Instance(name="shop", **json.loads(JSON))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (JSON.replace("6]", "6"), r"line 2, column \d+: not valid JSON"),
        (JSON.replace('"holding_cost"', '"setup_cost"'), "'setup_cost' of 'Ä' is a duplicate"),
        (JSON.replace("6]", "NaN]"), "'Ä': demand, period 2.*nan"),
        (JSON.replace("6]", "Infinity]"), "demand.*inf"),
        (JSON.replace("80", "9" * 5000), "too long"),
        ("[" * 100_000, "nested too deeply"),
        ("[1]", "an instance is an object"),
    ],
    ids=range(7),
)
def test_bad_json_names_the_cause(tmp_path, content, cause):
    (tmp_path / "shop.json").write_text(content, encoding="utf-8")
    with pytest.raises(InputError, match=f"shop.json: .*{cause}"):
        read_instance(tmp_path / "shop.json")


def test_a_missing_file_and_a_wrong_type(tmp_path):
    with pytest.raises(InputError, match=r"gone.csv: cannot read it"):
        read_instance(tmp_path / "gone.csv")
    with pytest.raises(InputError, match="a path or a DataFrame"):
        read_instance(5)


def test_a_folder_is_read_as_prn_files(tmp_path):
    instance = lotlib.load("A+/G501130")
    write_prn(instance, tmp_path / "plant")
    assert [p.demand for p in read_instance(tmp_path / "plant").products] == [
        p.demand for p in instance.products
    ]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
def test_written_instances_read_back(tmp_path, suffix):
    products = [
        {"name": name, "demand": [0.125, 1e7], "setup_cost": 0, "holding_cost": 1e-5} for name in ODD_NAMES
    ]
    odd = lotlib.Instance(name="copy", capacity=[0, 3], products=products, initial_setup="007", initial_lot=4)
    for instance in (odd, read_instance(STARTER).replace(name="copy")):
        write_instance(instance, tmp_path / f"copy{suffix}")
        assert read_instance(tmp_path / f"copy{suffix}") == instance


def test_names_are_never_formulas(tmp_path):
    instance = lotlib.Instance(
        capacity=9, products=[{"name": "=1+1", "demand": 1, "setup_cost": 1, "holding_cost": 1}]
    )
    write_instance(instance, tmp_path / "x.csv")
    write_instance(instance, tmp_path / "x.xlsx")
    assert (tmp_path / "x.csv").read_text().splitlines()[1].startswith("'=1+1,")
    cell = openpyxl.load_workbook(tmp_path / "x.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_a_table_that_would_lose_data_is_not_written(tmp_path):
    with pytest.raises(InputError, match=r"use .json"):
        write_instance(lotlib.load("KM1"), tmp_path / "x.csv")
    assert not list(tmp_path.iterdir())


def test_a_year_of_hours_reads_back_from_csv(tmp_path):
    hours = [f"{datetime(2027, 1, 1) + timedelta(hours=hour):%Y-%m-%d %H:%M}" for hour in range(8760)]
    instance = lotlib.Instance(name="x", **json.loads(JSON.replace("[5, 6]", "5")), period_names=hours)
    write_instance(instance, tmp_path / "x.csv")
    assert read_instance(tmp_path / "x.csv") == instance


def test_a_workbook_wider_than_excel_allows_is_not_written(tmp_path):
    instance = lotlib.Instance(**json.loads(JSON.replace("[5, 6]", str([5] * 16_376))))
    with pytest.raises(InputError, match=r"16,385 columns.*limit is 16,384"):
        write_instance(instance, tmp_path / "x.xlsx")
    assert not list(tmp_path.iterdir())


@pytest.mark.filterwarnings("ignore::lotlib.data.files.ReadingWarning")
@settings(max_examples=150)
@given(st.data())
def test_a_damaged_file_gives_an_instance_or_an_input_error(data):
    long = b"product,period,demand,setup_cost,holding_cost,capacity\nA,1,5,1,1,9\nA,2,5,1,1,9\nB,1,5,1,1,9\n"
    content = data.draw(st.sampled_from([STARTER.read_bytes(), long, JSON.encode()]))
    pieces = st.sampled_from(
        [b"", b",", b"\n", b'"', b";", b"-", b"capacity", b"total", b"\xff"]
    ) | st.binary(max_size=3)
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(content)))
        content = content[:start] + data.draw(pieces) + content[start + data.draw(st.integers(0, 12)) :]
    try:
        assert instance_from_bytes(content, STARTER.with_suffix(".txt")).products
    except InputError as error:
        assert str(error)
