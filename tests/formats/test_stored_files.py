"""Files as a release wrote them, one folder for each format version. Never change them; add a folder."""

from pathlib import Path

import pytest

import lotlib
from lotlib.experiments import read_table
from lotlib.experiments.cache import Store

VERSION_1 = Path(__file__).parent / "1"
VERSION_2 = Path(__file__).parent / "2"


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_instances_and_plans(suffix):
    instance = lotlib.load(VERSION_1 / f"instance.{suffix}")
    assert instance.fingerprint() == lotlib.load("table-3-2").fingerprint()
    report = lotlib.check(
        instance, lotlib.read_plan(VERSION_1 / f"plan.{suffix}", instance), "PLSP/all+POST1"
    )
    assert (report.ok, report.cost) == (True, 75)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_shop_and_its_plan_with_lost_sales(suffix):
    instance = lotlib.load(VERSION_2 / f"instance.{suffix}")
    assert instance == lotlib.load(VERSION_2 / "instance.json")
    plan = lotlib.read_plan(VERSION_2 / f"plan.{suffix}", instance)
    report = lotlib.check(instance, plan)
    assert plan.lost_sales and report.ok and report.cost == pytest.approx(136)


def test_tables_of_runs():
    (run,) = read_table(VERSION_1 / "runs.csv").itertuples()
    assert (run.label, run.cost, sum(run.setups)) == ("PLSP", 72.5, 4)


def test_cached_runs():
    (path,) = (VERSION_1 / "cache").iterdir()
    assert Store(path.parent).get(path.stem)["cost"] == 72.5
