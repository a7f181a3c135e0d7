from pathlib import Path

import pandas as pd
import pytest

from lotlib.data import names
from lotlib.experiments.table import as_table
from studies import recorded
from studies.clsp_vs_clspl import NOTEBOOK, tables


def test_the_recording_covers_tt1_and_brackets_the_reference_optima():
    optima = pd.read_csv(Path(__file__).parents[1] / "reference/optima.csv", index_col="instance")
    for model in ("CLSP", "CLSPL"):
        runs = tables.solved(recorded(NOTEBOOK), model.lower())
        assert list(runs.index) == names("TT1")
        known = runs.join(optima.loc[optima["model"] == model, "optimum"], how="inner")
        assert len(known) >= 5
        assert known["optimum"].between(known["bound"] - 1e-3, known["cost"] + 1e-3).all()


def test_the_saving_its_parts_and_its_limits():
    rows = [
        {"instance": "a", "tag": "clsp", "cost": 200, "bound": 160, "cost_setup": 150, "cost_holding": 50},
        {"instance": "a", "tag": "clspl", "cost": 120, "bound": 100, "cost_setup": 60, "cost_holding": 60},
        {"instance": "b", "tag": "clsp", "cost": 1, "bound": 1, "cost_setup": 1, "cost_holding": 0},
        {"instance": "b", "tag": "clspl", "status": "no_solution"},
    ]
    (found,) = tables.savings(as_table(rows)).to_dict("records")
    expected = {"saving": 40, "least": 25, "most": 50, "saving in holding cost": -5, "setup share CLSP": 75}
    assert {key: found[key] for key in expected} == pytest.approx(expected)


def test_counts_by_set_and_by_demand_profile():
    counts = {"setups": [1, 3, 4, 6, 7, 7, 7, 13], "carry_overs": [0] * 8, "single_product_periods": [2] * 8}
    runs = as_table([{"instance": "TL3/X31117A", "test_set": "TL3", "tag": "sets", "cost": 1, **counts}])
    whole = tables.table_7_5(runs).loc["TL3"]
    assert (whole["setups"], whole["single-product periods"]) == (6, 16)
    groups = tables.table_7_6(runs).loc["TL3", "setups"]
    assert groups.to_dict() == {"high": 2, "medium": 5, "low": 8.5}
