import csv
import json
import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from types import ModuleType

import pandas as pd
import pytest

from lotlib import InputError, Plan, Step, load, solve
from lotlib.cli import main
from lotlib.experiments import (
    Run,
    cache,
    experiment,
    grid,
    read_table,
    rows,
    run_all,
    runner,
    workers,
    write_table,
)
from tests.experiments import measures

LABELS, COSTS = ["CLSP", "PLSP", "CLSPL"], [95, 72.5, 60]  # Table 2-2


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("LOTLIB_CACHE", str(tmp_path))


@pytest.fixture
def solved(monkeypatch):
    """The labels that were really solved in this process."""
    labels = []

    def spy(instance, label, *rest, **settings):
        labels.append(label)
        return solve(instance, label, *rest, **settings)

    monkeypatch.setattr(rows, "solve", spy)
    return labels


def test_rows_hold_the_results_in_order():
    runs = experiment("table-2-2", LABELS, "mip", workers=1, options={"bounds": True}, tag="a")
    assert list(runs["cost"]) == COSTS
    assert list(runs["cost_setup"] + runs["cost_holding"]) == COSTS
    assert [10 * sum(setups) for setups in runs["setups"]] == list(runs["cost_setup"])
    assert [trace[-1][1] for trace in runs["trace"]] == pytest.approx(COSTS)
    assert (runs["lp_bound"] <= runs["bound"]).all() and (runs["detail_variables"] > 0).all()
    assert set(runs["tag"]) == {"a"}


def test_plan_statistics():
    sequence = [("setup", "1", 1), ("run", "1", 1), ("run", "1", 3), ("setup", "2", 3), ("run", "2", 3)]
    plan = Plan(tuple(Step(kind=k, product=j, period=t, duration=1, quantity=1) for k, j, t in sequence))
    assert rows._plan_statistics(load("table-2-2"), plan) == {
        "setups": [1, 1, 0],
        "carry_overs": [2, 0, 0],
        "single_product_periods": [1, 0, 0],
    }


def test_the_key_covers_what_decides_the_result(solved, monkeypatch):
    run = Run("table-2-2", "CLSP", "mip")
    first = run_all([run], workers=1)
    renamed = replace(run, instance=load("table-2-2").replace(name="other"), tag="b", time_limit=60)
    again = run_all([run, renamed], workers=1)
    assert len(solved) == 1
    pd.testing.assert_frame_equal(again[:1], first)
    assert list(again["instance"]) == ["table-2-2", "other"]
    changes = [{"seed": 1}, {"time_limit": 59}, {"changes": {"capacity": 81}}, {"options": {"bounds": True}}]
    run_all([replace(run, **change) for change in [*changes, {"threads": 2}]], workers=1)
    assert len(solved) == 6
    monkeypatch.setattr(cache, "code_digest", lambda: "edited")
    run_all([run], workers=1)
    assert len(solved) == 7
    monkeypatch.setattr(cache, "_solver_version", lambda name: "newer")
    run_all([run], workers=1)
    assert len(solved) == 8


def test_a_damaged_cache_file_is_solved_again(tmp_path):
    experiment("table-2-2", "CLSP", workers=1)
    (stored,) = (tmp_path / "runs").iterdir()
    stored.write_text('{"status": "opt')
    assert list(experiment("table-2-2", "CLSP", workers=1)["cost"]) == [95]


def test_a_cache_file_says_what_it_is(tmp_path, solved):
    experiment("table-2-2", "CLSP", "mip", workers=1)
    (stored,) = (tmp_path / "runs").iterdir()
    content = json.loads(stored.read_text())
    assert content.pop("format_version") == 1
    assert content.pop("run").items() >= {"instance": "table-2-2", "label": "CLSP", "method": "mip"}.items()
    for header, solves in (({}, 1), ({"format_version": 2}, 2)):
        stored.write_text(json.dumps(header | content))
        experiment("table-2-2", "CLSP", "mip", workers=1)
        assert len(solved) == solves


def test_an_interrupted_run_stops_the_batch_and_is_not_kept(solved, monkeypatch):
    spy = rows.solve
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(rows, "solve", lambda *a, **k: replace(spy(*a, **k), interrupted=a[1] == "PLSP"))
        experiment("table-2-2", LABELS, workers=1)
    assert list(experiment("table-2-2", LABELS, workers=1)["cost"]) == COSTS
    assert solved == ["CLSP", "PLSP", "PLSP", "CLSPL"]


def test_a_failed_run_is_a_row_and_is_tried_again(solved):
    for _ in range(2):
        runs = experiment("table-2-2", ["PLANT", "CLSP"], workers=1)
    assert list(runs["status"]) == ["error", "optimal"]
    assert "PLANT needs products with routes" in runs["error"][0]
    assert solved == ["PLANT", "CLSP", "PLANT"]


def test_ignored_rules_do_not_warn():
    assert list(experiment("table-2-2", "CLSP", changes={"batch_size": 7}, workers=1)["cost"]) == [95]


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"instance": "table-9"}, "neither a file"),
        ({"label": "PLPS"}, "unknown model"),
        ({"method": "mipp"}, "unknown method"),
        ({"time_limit": 0}, "above 0"),
        ({"threads": 0}, "threads must"),
        ({"changes": {"setup_tme": 1}}, "setup_time"),
        ({"measure": lambda result: {}}, "top level"),
    ],
)
def test_bad_input_stops_before_the_first_run(fault, message, solved):
    run = Run("table-2-2", "CLSP")
    with pytest.raises(InputError, match=message):
        run_all([run, replace(run, **fault)], workers=1)
    assert solved == []


@pytest.mark.parametrize("where", [{"workers": 0}, {"workers": 2, "executor": object()}, {"worker": 2}])
def test_bad_settings(where):
    with pytest.raises(InputError, match="worker"):
        experiment("table-2-2", **where)


def test_any_executor_will_do():
    with ThreadPoolExecutor(3) as threads:
        assert list(experiment("table-2-2", LABELS, executor=threads)["cost"]) == COSTS


def test_a_dead_worker_costs_one_row():
    design = grid("table-2-2", "CLSP/-/-", measure=measures.process)
    design += grid("table-2-2", "PLSP/-/-", measure=measures.die_under_plsp)
    runs = run_all(design, workers=2)
    assert list(runs["status"]) == ["optimal", "error"]
    assert "died" in runs["error"][1]
    assert runs["pid"][0] != os.getpid()


def test_a_table_survives_csv(tmp_path):
    runs = experiment("table-2-2", ["CLSP", "PLANT"], workers=1, measure=measures.process, tag="NA")
    write_table(runs, tmp_path / "runs.csv")
    pd.testing.assert_frame_equal(
        read_table(tmp_path / "runs.csv").drop(columns="made"), runs.drop(columns="made"), check_dtype=False
    )
    assert read_table(tmp_path / "runs.csv")["made"][0] == runs["made"][0]
    (tmp_path / "runs.csv").write_text((tmp_path / "runs.csv").read_text().replace(",1\n", ",3\n"))
    with pytest.raises(InputError, match="format versions up to 2 only"):
        read_table(tmp_path / "runs.csv")


def test_the_command(tmp_path, capsys):
    words = ["experiment", "table-2-2", "--model", "CLSP", "--model", "PLSP", "--workers", "1"]
    assert main([*words, "--out", str(tmp_path / "runs.csv")]) == 0
    assert "72.50" in capsys.readouterr().out
    assert list(read_table(tmp_path / "runs.csv")["cost"]) == COSTS[:2]
    assert main([*words, "--out", str(tmp_path / "no/runs.csv")]) == 2
    assert main(["experiment", "TS1", "--sample", "2", "--model", "PLANT", "--workers", "1"]) == 1
    assert "TS1/21" in capsys.readouterr().out


def test_compiling_happens_before_the_clock_starts(monkeypatch):
    waited = []
    monkeypatch.setattr("lotlib.compiling.Kernels.ready", lambda _, clock: waited.append(clock))
    monkeypatch.setattr("lotlib.experiments.rows.solve", lambda *args, **options: 1 / 0)
    runs = [Run("table-2-2", "CLSP", method, time_limit=1) for method in ("mip", "lagrangean")]
    run_all(runs, workers=1, cache=False, progress=False)
    assert [clock.remaining for clock in waited] == [0, float("inf")]


def test_text_stays_text_in_a_table(tmp_path):
    tags = ["=1+1", "'=1+1", " @x", "' -1", "'plain", "-"]
    runs = run_all([Run(load("table-2-2").replace(name="+A1"), "CLSP", tag=tag) for tag in tags], workers=1)
    runs = runs.assign(**{"=mine": "=2", "loss": -1.5})
    write_table(runs, tmp_path / "runs.csv")
    with (tmp_path / "runs.csv").open(newline="") as file:
        cells = {cell for row in csv.reader(file) for cell in row}
    assert {cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))} == {"-1.5"}
    back = read_table(tmp_path / "runs.csv")
    for column in ("instance", "tag", "=mine", "loss"):
        assert list(back[column]) == list(runs[column])


def test_each_version_of_a_table_keeps_its_text(tmp_path):
    formats = Path(__file__).parents[1] / "formats"
    assert list(read_table(formats / "2/runs.csv")["tag"]) == ["=1+1"]
    pd.read_csv(formats / "1/runs.csv").assign(tag="'=1").to_csv(tmp_path / "old.csv", index=False)
    assert read_table(tmp_path / "old.csv")[["tag", "threads"]].values.tolist() == [["'=1", 1]]


def test_a_measure_from_a_notebook(monkeypatch):
    cells = ModuleType("__main__")
    monkeypatch.setitem(sys.modules, "__main__", cells)
    exec("rate = 2\ndef times(x): return rate * x\ndef mine(r): return {'x': times(r.cost)}", vars(cells))
    assert list(experiment("table-2-2", "CLSP", "mip", measure=cells.mine, workers=2)["x"]) == [190]
    cells.rate = 3
    assert list(experiment("table-2-2", "CLSP", "mip", measure=cells.mine, workers=1)["x"]) == [285]
    cells.rate = threading.Lock()
    with pytest.raises(InputError, match="mine uses something that cannot be sent"):
        experiment("table-2-2", "CLSP", "mip", measure=cells.mine, workers=2)


def test_the_number_of_processes(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(128), raising=False)
    monkeypatch.setattr(sys, "platform", "win32")
    assert [runner._processes(*case) for case in ((None, 1), (100, 1), (None, 4), (3, 4))] == [61, 61, 32, 3]


def test_every_wait_is_short(monkeypatch):
    waits, wait = [], workers.wait
    monkeypatch.setattr(workers, "wait", lambda *arguments: waits.append(arguments[1]) or wait(*arguments))
    with ThreadPoolExecutor(1) as threads:
        experiment("table-2-2", "CLSP", executor=threads, cache=False)
        monkeypatch.setattr(workers, "_pool", lambda _: nullcontext(threads))
        experiment("table-2-2", "CLSP", workers=2, cache=False)
    assert len(waits) >= 2 and max(waits) < 1
