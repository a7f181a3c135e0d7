import pandas as pd
import pytest

import lotlib
from lotlib.studies import lagrangean, published
from lotlib.studies.ant_system import tables
from lotlib.studies.lagrangean import example
from lotlib.studies.lagrangean.design import ITERATIONS


def test_the_rolling_example_hands_over_the_printed_stock_and_orders():
    second = example.second_window(example.printed_plan(example.first_window(), 1))
    assert [product.initial_stock for product in second.products] == [118, 47, 175]
    assert second.product("3").open_orders[:3] == (0, 422, 0)
    assert lotlib.check(second, example.printed_plan(second, 2), "MLCLSP").ok


def test_the_heuristic_plans_both_windows():
    first = example.first_window()
    for window in (first, example.second_window(example.printed_plan(first, 1))):
        found, best = (
            lotlib.solve(window, "MLCLSP", method, time_limit=None) for method in ("lagrangean", "mip")
        )
        assert found.bound - 1e-6 <= best.cost <= found.cost + 1e-6


def test_deviations_are_from_the_optimum_or_from_the_bound():
    runs = pd.DataFrame(
        [
            ("TD/g0041111", "small/optimum", "auto", "optimal", 100, 100),
            ("TD/g0041111", "small/plain", "lagrangean", "feasible", 110, 50),
            ("TD/g0061111", "large/tidied", "lagrangean", "feasible", 200, 150),
        ],
        columns=["instance", "tag", "method", "status", "cost", "bound"],
    ).assign(**{f"after_{count}": 300 for count in ITERATIONS})
    rows = lagrangean.deviations(runs)
    assert rows["deviation"].tolist() == pytest.approx([10, 25])
    assert rows["after_1"].tolist() == pytest.approx([200, 50])


def test_the_printed_tables_add_up_to_their_overall_means():
    for _, rows in published("derstroff-deviations").groupby("class"):
        cells = rows[rows["cv"] != "mean"][list("12345")]
        assert cells.to_numpy().mean() == pytest.approx(rows["mean"].iloc[-1], abs=0.011)


def test_the_appendix_has_our_names():
    appendix = tables.appendix()
    assert appendix.index.is_unique and len(appendix) == 600 + 150 + 540 + 60
    assert appendix.loc[["TD/g0151311", "TL1/X11117A", "B+/G511130"], "cost"].tolist() == [
        324640,
        5553,
        102677,
    ]
