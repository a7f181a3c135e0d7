import matplotlib.pyplot as plt
import pandas as pd
import pytest

from lotlib.data import factors, names
from lotlib.experiments import grid
from studies import estimate
from studies.benchmarking.charts import bars, progress
from studies.benchmarking.measures import with_increase
from studies.benchmarking.summaries import (
    LEVELS,
    against,
    by_factor,
    certainty,
    means_against,
    overall,
    speed,
    thesis,
)
from studies.rolling_heuristic.tables import quality
from tests.studies.pretend import NO_PLAN, pretend


@pytest.fixture
def three_runs():
    ends = {"a": {}, "b": {"cost": 120, "bound": 100, "trace": [[80, 120]]}, "c": NO_PLAN}
    return pretend(grid(ends, "PLSP/-/vi-B&C", time_limit=180), lambda run: ends[run.instance])


def test_by_factor_averages_each_level():
    def cost(run):
        levels = factors(run.instance)
        return {"cost": levels.utilisation + 300 * levels.tbo + 12 * (levels.setup_time == "high")}

    means = by_factor(pretend(grid(names("TC1"), "PLSP"), cost), "cost").loc["PLSP"]
    assert [cell.mean for cell in means] == [781, 791, 801, 391, 691, 1291, 791, 791, 785, 797]
    assert [cell.n for cell in means] == [60] * 6 + [90] * 4


def test_speed_counts_all_runs_but_times_only_those_that_got_there(three_runs):
    row = speed(three_runs).iloc[0]
    assert list(row.iloc[:6]) == pytest.approx([100 * n / 3 for n in (0, 1, 1, 2, 2, 1)])
    assert (row["first plan (s)"].mean, row["proof (s)"].mean) == (49, 90)
    assert (row["gap mean"].mean, row["gap max"]) == pytest.approx((10, 20))


def test_a_plan_from_the_wait_after_the_limit_is_no_plan_in_the_limit():
    found_at = {"in time": 59, "late": 61}
    design = grid(found_at, "PLSP", "mip", time_limit=60, options={"first_plan": 60}, tag="small/MIP")
    runs = pretend(design, lambda run: {"bound": 90, "trace": [[found_at[run.instance], 100]]})
    assert speed(runs).iloc[0]["plan in the limit"] == 50
    assert quality(runs, "end_gap").iloc[0]["plan in the limit"] == 50


def test_against_puts_ours_beneath_the_published_row(three_runs):
    table = against(thesis("7-23").iloc[:1], speed(three_runs))
    assert table["proven"].to_dict() == {
        ("PLSP/-/vi-B&C", "thesis"): "100.0",
        ("PLSP/-/vi-B&C", "ours"): "33.3",
    }
    with pytest.raises(KeyError, match="PLSP/max"):
        against("7-23", speed(three_runs))


def test_means_by_factor_come_with_their_number_of_instances():
    costs = {"TC1/X11117A": 10, "TC1/X11118A": 30, "TC1/X11217A": 50}  # TBO low, low and medium
    runs = pretend(grid(costs, "PLSP"), lambda run: {"cost": costs[run.instance]})
    table = means_against(thesis("7-45").iloc[:1], by_factor(runs, "cost"))["TBO"]
    assert table.loc["instances"].to_numpy().tolist() == [["60", "60", "60"], ["2", "1", "0"]]
    assert list(table.loc["PLSP", "ours"]) == ["20.0", "50.0", "–"]


def test_rows_on_different_samples_show_the_smallest_and_the_largest():
    design = [*grid(["TC1/X11117A", "TC1/X11118A", "TC1/X11217A"], "PLSP"), *grid("TC1/X11117A", "CLSPL")]
    table = means_against(thesis("7-45").iloc[:1], by_factor(pretend(design), "cost"))["TBO"]
    assert list(table.loc["instances", "ours"]) == ["1 to 2", "1", "0"]


def test_counts_beside_means_stay_whole(three_runs):
    ours = pd.DataFrame({"runs": [3], "cost": [estimate(three_runs["cost"])]}, dtype=object)
    assert list(means_against(pd.DataFrame({"runs": [5], "cost": [1.0]}), ours).iloc[1]) == ["3", "110.0"]


def test_certainty_gives_the_range_that_both_bounds_allow(three_runs):
    baseline = pretend(grid(["a", "b", "c"], "CLSPL"), lambda run: {"cost": 80, "bound": 50})
    assert list(certainty(with_increase(three_runs, baseline), "label").iloc[0]) == [2, 1, 37.5, 25, 120]


def test_progress_counts_the_runs_within_each_gap(three_runs):
    _, right = progress(three_runs, "title")
    assert right.lines[0].get_xydata()[:3].ravel().tolist() == pytest.approx([0, 0, 0, 1, 20, 2])
    plt.close()


def test_bars_mark_a_missing_value():
    ax = bars(pd.DataFrame({"gap": [1.5, None]}, index=["a", "b"]), "%", "title")
    assert [text.get_text() for text in ax.texts] == ["1.5", "–"]
    plt.close()


@pytest.mark.parametrize("number", ["7-24", "7-25", "7-27", "7-44", "7-46", "7-48", "7-49", "7-50"])
def test_every_factor_of_a_published_table_gives_the_same_overall_mean(number):
    """The design is balanced, so a column that slipped while being typed would show here."""
    table = thesis(number).drop(index=thesis(number).filter(like="largest", axis=0).index)
    by_each = table.T.groupby({column: factor for column, (factor, _) in LEVELS.items()}).mean()
    assert (by_each.max() - by_each.min()).max() < 0.16


def test_published_tables_agree_where_they_overlap():
    assert overall("7-24")["mean PLSP/all"] == pytest.approx(
        thesis("7-35").at["TC1", "increase mean"], abs=0.05
    )
    assert thesis("7-23").loc["PLSP/all/vi-B&C"].equals(thesis("7-29").loc["PLSP/all/vi-B&C"])
    assert thesis("7-42")[["Haase same", "Haase failed"]].sum().tolist() == [14, 26]
