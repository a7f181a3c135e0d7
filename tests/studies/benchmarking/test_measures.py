import math

import pandas as pd
import pytest

from lotlib.experiments import Run, grid
from studies.benchmarking.measures import best_known, excess, problem_of, select, with_increase
from tests.studies.pretend import NO_PLAN, pretend


def test_a_gap_is_relative_to_the_lower_bound_and_unknown_without_one():
    gaps = excess(pd.Series([150.0, 150.0, 150.0, 100 - 1e-9]), pd.Series([100.0, 0.0, math.nan, 100.0]))
    assert [f"{gap:.1f}" for gap in gaps] == ["50.0", "nan", "nan", "0.0"]


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("Kallrath/all/vi-B&C", "PLSP/all+K", True),
        ("Kallrath/all/vi-B&C", "PLSP/all", False),
        ("SoxGao", "SPL/ext/vi-C&B", True),
        ("PLSP/POST1/-", "PLSP/POST2/vi-B&C", True),
        ("PLSP/all+cc1", "PLSP/all+cc2", True),
        ("PLSP/all+cc1", "PLSP/all", False),
        ("Haase", "PLSP/POST1", False),
    ],
)
def test_labels_share_a_problem_only_if_they_share_the_optimum(one, other, same):
    assert (problem_of(one) == problem_of(other)) is same


def test_effort_puts_proofs_before_gaps_before_no_plan():
    ends = {"a": {}, "b": {"cost": 110, "bound": 100}, "c": {"cost": 900, "bound": 100}, "d": NO_PLAN}
    runs = pretend(grid(ends, "PLSP", time_limit=20), lambda run: ends[run.instance])
    assert list(runs["effort"]) == pytest.approx([0.5, 1.1, 2, 2])
    assert list(runs["first_plan"].fillna(-1)) == [2, 2, 2, -1]
    assert list(runs["optimal_plan"].fillna(-1)) == [5, -1, -1, -1]
    assert list(runs["proof"].fillna(-1)) == [10, -1, -1, -1]
    assert runs.loc[1, ["end_gap", "root_gap", "lp_gap"]].tolist() == pytest.approx([10, 37.5, 120])


def test_plans_and_bounds_are_pooled_within_a_problem_and_never_across_changes():
    design = [*grid("a", ["PLSP/max/-", "PLSP/max/vi"]), Run("a", "PLSP/max", changes={"max_lot": 9})]
    ends = {"PLSP/max/-": (110, 80), "PLSP/max/vi": (130, 100), "PLSP/max": (300, 200)}
    best = best_known(pretend(design, lambda run: dict(zip(("cost", "bound"), ends[run.label], strict=True))))
    assert list(best["label"]) == ["PLSP/max/-", "PLSP/max"]
    assert list(best["end_gap"]) == pytest.approx([10, 50])


def test_an_increase_is_over_the_baseline_of_the_same_instance():
    ends = {("b", "PLSP"): {"cost": 200, "bound": 160}, ("a", "PLSP"): {"cost": 100}}
    design = [*grid(["b", "a"], "PLSP"), *grid(["a", "b", "c"], "PLSP/bat")]
    runs = pretend(design, lambda run: ends.get((run.instance, run.label), {"cost": 250}))
    own = with_increase(select(runs, label="PLSP/bat"), select(runs, label="PLSP"))
    assert list(own["increase"].fillna(-1)) == [150, 25, -1]
    assert list(own["least_increase"].fillna(-1)) == [150, 25, -1]
    assert list(own["baseline_gap"].fillna(-1)) == [0, 25, -1]


def test_select_keeps_the_order_of_its_list():
    runs = pretend(grid(["a", "b"], ["CLSP", "PLSP", "CLSPL"]))
    chosen = select(runs, label=["CLSPL", "CLSP"])
    assert list(chosen["label"] + chosen["instance"]) == ["CLSPLa", "CLSPLb", "CLSPa", "CLSPb"]
