"""Every key of the shop in tables, workbooks and DataFrames."""

import io
import json
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import lotlib
from lotlib import InputError, Instance, instance_to_frame, read_instance, write_instance

REFERENCE = Path(__file__).parents[2] / "reference"
CASES = [
    Instance.from_dict(json.loads(line)["instance"])
    for name in ("shop-cases.jsonl", "field.jsonl")
    for line in (REFERENCE / name).read_text(encoding="utf-8").splitlines()
]
EVERYTHING = lotlib.load(Path(__file__).parents[2] / "formats/2/instance.json").replace(name="instance")

SHEETS = {
    "Products": "product,setup_cost,holding_cost,line\nred,9,1,\nwhite,8,2,paint 1\nframe,7,3,saw",
    "Routing": "product,machine,rate (units/h)\nred,paint 1,2\nred,paint 2,4",
    "Demand": "product,May,June\nred,6,5\nwhite,4,3",
    "Unit cost": "product,May,June\nred,2,3",
    "Capacity (h)": "line,May,June\npaint 1,20,21\npaint 2,22,23\nsaw,unlimited,unlimited",
    "Lines": "line,overtime_cost,max_overtime,initial_setup\npaint 1,5,4,white",
    "BOM": "parent,component,quantity\nred,frame,2",
    "Changeover cost": "from/to,red,white\nred,-,30\nwhite,5,-",
    "Changeovers": "from,to,time (min)\nred,white,90",
    "Settings": "setting,value\ncarry_over,no\nstorage limit,50",
}


def frames(sheets):
    return {title: pd.read_csv(io.StringIO(text)) for title, text in sheets.items()}


def test_the_reference_cases_read_back_from_csv_and_data_frames(tmp_path):
    for instance in (*CASES[::2], EVERYTHING):
        write_instance(instance, path := tmp_path / "instance.csv")
        for source in (path, pd.read_csv(path), instance_to_frame(instance)):
            assert read_instance(source) == instance


def test_they_read_back_from_workbooks(tmp_path):
    for instance in (*CASES[1::8], EVERYTHING):
        write_instance(instance, path := tmp_path / "instance.xlsx")
        assert read_instance(path) == read_instance(pd.read_excel(path, sheet_name=None)) == instance


def test_the_sample_has_every_key():
    plant_keys = {"routes", "initial_campaign", "startup_cost", "outages", "source"}
    parts = (EVERYTHING.replace(name="all"), *EVERYTHING.products, *EVERYTHING.resources)
    used = {key for part in parts for key in part.model_dump(exclude_defaults=True)}
    assert used == {key for part in parts for key in type(part).model_fields} - plant_keys


def test_a_sheet_for_each_subject(tmp_path):
    lines = [{"resource": "paint 1", "unit_time": 0.5}, {"resource": "paint 2", "unit_time": 0.25}]
    changeovers = [
        {"source": "red", "target": "white", "cost": 30, "time": 1.5},
        {"source": "white", "target": "red", "cost": 5},
    ]
    first = {"overtime_cost": 5, "max_overtime": 4, "initial_setup": "white", "changeovers": changeovers}
    red = {"lines": lines, "unit_cost": [2, 3], "components": {"frame": 2}}
    expected = Instance(
        period_names=["May", "June"],
        carry_over=False,
        storage_limit=50,
        products=[
            {"name": "red", "demand": [6, 5], "setup_cost": 9, "holding_cost": 1, **red},
            {"name": "white", "demand": [4, 3], "setup_cost": 8, "holding_cost": 2, "resource": "paint 1"},
            {"name": "frame", "demand": 0, "setup_cost": 7, "holding_cost": 3, "resource": "saw"},
        ],
        resources=[
            {"name": "paint 1", "capacity": [20, 21], **first},
            {"name": "paint 2", "capacity": [22, 23]},
            {"name": "saw", "capacity": "unlimited"},
        ],
    )
    assert read_instance(frames(SHEETS)) == expected
    with pd.ExcelWriter(tmp_path / "instance.xlsx") as writer:
        for title, frame in frames(SHEETS).items():
            frame.to_excel(writer, sheet_name=title, index=False)
    assert read_instance(tmp_path / "instance.xlsx") == expected


def test_a_row_for_each_line_and_a_column_as_the_default():
    table = (
        "product,key,line,setup_cost,holding_cost,unit_time,1,2\nA,,fast,9,1,1,5,6\nA,,slow,9,,2,,\n"
        "A,holding cost,,,,,,4\nCapacity fast,,,,,,10,10\nslow,capacity,,,,,20,20\n"
    )
    instance = read_instance(pd.read_csv(io.StringIO(table)))
    assert [instance.on(r, instance.products[0]).unit_time for r in instance.resources] == [1, 2]
    assert instance.products[0].holding_cost == (1, 4)
    assert [(r.name, r.capacity) for r in instance.resources] == [("fast", (10, 10)), ("slow", (20, 20))]


def test_a_long_table_has_its_keys_by_period():
    rows = {"product": "A", "period": [1, 2], "demand": [3, 4], "holding_cost": 1, "capacity": "unlimited"}
    more = {"setup_cost": [5, 6], "unit_cost": 2, "open_orders": [None, 7], "carry_over": "no"}
    instance = read_instance(pd.DataFrame(rows | more))
    (product,) = instance.products
    assert (product.setup_cost, product.unit_cost, product.open_orders) == ((5, 6), (2, 2), (0, 7))
    assert not instance.carry_over


@pytest.mark.parametrize(
    ("title", "old", "new", "cause"),
    [
        ("BOM", "frame", "fraem", "sheet 'BOM'.*did you mean 'frame'"),
        ("Routing", "paint 2", "paint 3", "resource 'paint 3' has no capacity"),
        ("Unit cost", "2,3", "2,", "period 'June' has no unit_cost"),
        ("Changeovers", "red,white,90", "red,white,90\nred,white,80", "duplicate"),
        ("Changeovers", "time (min)", "tme", "tme"),
        ("Settings", "no", "perhaps", "yes or no"),
        ("Lines", "white", "frame", "not made there"),
    ],
)
def test_faults_name_their_cause(title, old, new, cause):
    sheets = SHEETS | {title: SHEETS[title].replace(old, new)}
    with pytest.raises(InputError, match=cause):
        read_instance(frames(sheets))


def test_no_name_becomes_a_formula(tmp_path):
    text = json.dumps(EVERYTHING.to_dict())
    for name in ("red", "frame", "paint", "May"):
        text = text.replace(f'"{name}"', f'"={name}"')
    instance = Instance.from_dict(json.loads(text))
    for suffix in ("csv", "xlsx"):
        write_instance(instance, tmp_path / f"instance.{suffix}")
        assert read_instance(tmp_path / f"instance.{suffix}") == instance
    assert read_instance(pd.read_csv(tmp_path / "instance.csv")) == instance
    assert "=" not in (tmp_path / "instance.csv").read_text().replace("'=", "")
    assert "f" not in {
        c.data_type for row in openpyxl.load_workbook(tmp_path / "instance.xlsx").active for c in row
    }
