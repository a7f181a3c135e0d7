import pytest

from benchmarks.designs import RACES
from benchmarks.planners import PARTS
from benchmarks.report import race_rows, report
from lotlib.experiments.table import as_table


def runs(*rows):
    columns = ("tag", "status", "seconds", "time_limit", "cost", "bound", "trace")
    return as_table(
        [{"instance": "a", "test_set": "TC1", **dict(zip(columns, row, strict=True))} for row in rows]
    )


def test_a_run_without_a_proof_counts_with_its_limit():
    proof, hurry = race_rows(
        "tc1-plsp",
        runs(
            ("auto", "optimal", 5, 25, 100, 100, []),
            ("thesis", "feasible", 26, 25, 100, 90, [[1, 100.5], [9, 100]]),
            ("hurried", "feasible", 2, 2, 102, 80, []),
        ),
    )
    assert "at least 5.0 times" in proof.measured
    assert (hurry.measured, hurry.rival) == ("0 of 1, worst 2.00%", "1 of 1")


def test_results_that_contradict_each_other_are_refused():
    table = runs(("auto", "optimal", 1, 180, 100, 100, []), ("thesis", "feasible", 30, 30, 99, 90, []))
    with pytest.raises(ValueError, match="a bound lies above"):
        list(race_rows("tc1-all", table))


def test_parts_without_results_are_named(tmp_path):
    assert f"Not measured: {', '.join([*PARTS, *RACES])}, large, waits." in report(tmp_path)


def test_a_line_is_compared_with_the_better_prototype_on_each_seed():
    line = {"tag": "25 x 26, lot rules", "gap": 0.01, "trace": [[0.2, 120]], "sequence": 110, "reinsert": 100}
    (row,) = PARTS["lines-rules"][1](as_table([line | {"cost": cost} for cost in (90, 100.6)]))
    assert row.rival.endswith("-4.7% on average, at worst +0.6%")
